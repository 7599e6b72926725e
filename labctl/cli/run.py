"""`labctl run` and `labctl resume`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from labctl.cli import options
from labctl.cli.output import Exit, say, show_json
from labctl.cli.results import run_json, show_run
from labctl_schemas.errors import InputError, RigFault
from labctl_schemas.facts import Verdict
from labctl_schemas.record import RunRecord
from labctl_schemas.rig_file import SIM, RigFile


@options.with_recipe_options
def run(
    parts_file: Annotated[Path, Argument(help="The serials: CSV, TSV, xlsx or a scanner's dump.")],
    rig: Annotated[str, Option("--rig", metavar="FILE|sim", help="A rig file, or sim.")],
    recipe: options.RecipeOptions,
    operator: options.Operator = None,
    lot: Annotated[str | None, Option(metavar="NAME", help="The batch's lot.")] = None,
    seed: options.Seed = None,
    sim_defects: options.SimDefects = None,
    serial_column: options.SerialColumn = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Screen a batch, and say which parts to pull."""
    from labctl.files.parts import read_batch, read_defective

    resolved = recipe.resolve()
    batch = read_batch(
        parts_file,
        serial_column=serial_column,
        sheet=sheet,
        encoding=encoding,
        lot=lot,
        serial_pattern=resolved.serial_pattern,
        note=say,
    )

    # These take half a second to import, which a refused file need not wait for.
    from labctl.cli.terminal import Terminal
    from labctl.station import Job, sim_rig, start_run
    from labctl.station.job import new_seed
    from labctl.store import Store

    seed = new_seed() if seed is None else seed
    if rig == SIM:
        defective = None
        if sim_defects == parts_file:
            defective = read_defective(
                parts_file, serial_column=serial_column, sheet=sheet, encoding=encoding
            )
        elif sim_defects:
            defective = read_defective(sim_defects, encoding=encoding, note=say)
        rig_file = sim_rig(len(batch.parts), resolved, seed, defective)
    elif sim_defects:
        raise InputError("--sim-defects is only for --rig sim.")
    else:
        rig_file = RigFile.read(rig)
    job = Job(batch, resolved, rig_file, options.operator_or_login(operator), seed)
    terminal = Terminal()
    with Store.open(db) as store, terminal.attending():
        record = start_run(store, job, terminal)
    finish(record, as_json)


def resume(
    run: Annotated[str, Argument(help="The run's id.")],
    rig: Annotated[
        Path | None, Option(metavar="FILE", help="The rig's file, if its port has changed.")
    ] = None,
    operator: options.Operator = None,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Go on with a run that was stopped or killed."""
    from labctl.cli.terminal import Terminal
    from labctl.station import resume_run
    from labctl.store import Store

    rig_file = None if rig is None or str(rig) == SIM else RigFile.read(rig)
    terminal = Terminal()
    with Store.open(db) as store, terminal.attending():
        try:
            record = resume_run(store, run, options.operator_or_login(operator), terminal, rig_file)
        except RigFault as fault:
            record = store.run(run)
            record.stop_reason = str(fault)
    finish(record, as_json)


def finish(record: RunRecord, as_json: bool) -> None:
    """Print the result, and exit with its status."""
    from labctl.station.summary import rate_alert

    with suppress(OSError):  # After a hang-up there is nowhere to print.
        if as_json:
            show_json(run_json(record))
        else:
            show_run(record)
    if alert := rate_alert(record):
        say(alert, style="bold yellow")
    if record.stop_reason:
        say(f"{record.stop_reason.rstrip('.')}. To go on: labctl resume {record.run}", "bold red")
    raise typer.Exit(Exit.STOPPED if record.parts_with(Verdict.HOLD) else Exit.DONE)
