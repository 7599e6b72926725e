"""Every command, and the one place where labctl's errors become a message and an exit status."""

from typing import Any

import typer
from typer.core import TyperGroup

from labctl.cli import audit, console, init, plan, rig, run, study
from labctl.cli.output import Exit, say, without_passwords
from labctl_schemas.errors import LabctlError, Stopped


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except LabctlError as error:
            say(str(error), style="bold red")
            raise typer.Exit(
                Exit.STOPPED if isinstance(error, Stopped) else Exit.BAD_INPUT
            ) from None
        except Exception as error:  # A usage error quotes the input. Its class varies with Typer.
            if hasattr(error, "message"):
                error.message = without_passwords(str(error.message))
            raise


app = typer.Typer(cls=_Commands, add_completion=False, pretty_exceptions_enable=False)
app.callback(invoke_without_command=True)(console.console)

screening = "Screening"
app.command(rich_help_panel=screening)(console.demo)
app.command(rich_help_panel=screening)(plan.plan)
app.command(rich_help_panel=screening)(run.run)
app.command(rich_help_panel=screening)(run.resume)
app.command(rich_help_panel=screening)(study.study)
app.command(rich_help_panel="Setting up")(init.init)
app.add_typer(rig.app, name="rig", rich_help_panel="Setting up")
audit.register(app)
