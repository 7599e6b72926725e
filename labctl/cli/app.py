"""Every command, and the one place where labctl's errors become a message and an exit status."""

from collections.abc import Callable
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


# Plain help, because Rich's panels cut our longer flags short on a screen of 80 columns.
app = typer.Typer(
    cls=_Commands, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
app.callback(invoke_without_command=True)(console.console)
own: list[Callable[..., None]] = [console.demo, plan.plan, run.run, run.resume, study.study]
for command in [*own, init.init, *audit.COMMANDS]:
    app.command()(command)
app.add_typer(rig.app, name="rig")
