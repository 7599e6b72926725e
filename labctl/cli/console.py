"""`labctl` alone, and `labctl demo`: the ways into the console."""

import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from labctl.cli import options
from labctl.cli.output import Exit, say
from labctl_schemas.errors import InputError
from labctl_schemas.rig_file import SIM

if TYPE_CHECKING:
    from labctl.console.app import ConsoleApp


@options.with_recipe_options
def console(
    context: typer.Context,
    recipe: options.RecipeOptions,
    rig: Annotated[
        str | None, Option(metavar="FILE|sim", help="A rig file, or sim. Default: ask.")
    ] = None,
    operator: options.Operator = None,
    lot: Annotated[str | None, Option(metavar="NAME", help="The lot of each batch.")] = None,
    seed: options.Seed = None,
    sim_defects: options.SimDefects = None,
    db: options.Db = None,
) -> None:
    """Pooled testing for the factory floor. With no command, open the operator's console."""
    if command := context.invoked_subcommand:
        # Ignoring `labctl --db F run …` would put the run in another database.
        given = (recipe.file, rig, operator, lot, seed, sim_defects, db)
        if recipe.typed or any(value is not None for value in given):
            raise InputError(f"Options go after the command: labctl {command} --option …")
        return
    if not _has_terminal():
        raise InputError(
            "The console needs a terminal. In a script, use labctl run. For more: labctl --help"
        )
    from labctl.console.app import ConsoleApp
    from labctl.files.parts import read_defective
    from labctl.station.setup import Setup
    from labctl.store import Store

    if sim_defects and rig not in (None, SIM):
        raise InputError("--sim-defects is only for --rig sim.")
    setup = Setup(
        operator=options.operator_or_login(operator) if rig else operator or "",
        flags=recipe.typed,
        seed=seed,
        sim_defects=read_defective(sim_defects) if sim_defects else None,
    ).with_recipe(recipe.file)
    setup = setup.with_rig(rig) if rig else setup
    with Store.open(db) as store:
        _open(ConsoleApp(store, setup, lot))


def demo(as_json: options.Json = False) -> None:
    """Screen a sample batch of light bulbs on the simulated rig."""
    from labctl.cli.run import finish
    from labctl.station import start_run
    from labctl.station.demo import demo_job, demo_store

    with demo_store() as store:
        if as_json or not _has_terminal():
            finish(start_run(store, demo_job(paced=False)), as_json)
        else:
            from labctl.console.app import ConsoleApp

            _open(ConsoleApp.demo(store, demo_job(paced=True)))


def _has_terminal() -> bool:
    with suppress(AttributeError, ValueError):  # A stream may be missing, or closed.
        streams = (sys.stdin, sys.stdout, sys.stderr)
        return all(stream.isatty() for stream in streams) and os.environ.get("TERM") != "dumb"
    return False


def _open(app: "ConsoleApp") -> None:
    """Run the console, then say what it left undone."""
    from labctl.console.terminal import run_console
    from labctl.station.live import LiveRun

    run_console(app)
    if app.return_code:
        raise typer.Exit(app.return_code)
    live = app.live
    if live and app.interrupted and not app.is_demo:
        if live.unsafe:
            say(live.unsafe, "bold red")
        if isinstance(live, LiveRun) and live.record and live.record.open_load:
            say(f"The run is stopped. To go on: labctl resume {live.record.run}")
            raise typer.Exit(Exit.STOPPED)
