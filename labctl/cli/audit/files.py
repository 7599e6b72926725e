"""`labctl report`, `labctl export` and `labctl backup`."""

import codecs
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from labctl.cli.audit import shared
from labctl.cli.audit.filters import with_filters
from labctl.cli.output import say, show
from labctl_schemas.errors import InputError
from labctl_schemas.text import clean

if TYPE_CHECKING:
    from labctl.store import RunFilter


def report(
    run: shared.Run,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Default: RUN.html.")
    ] = None,
    db: shared.Db = None,
) -> None:
    """Write a run as one HTML page to print. For a manual rig it has the next worksheet."""
    from labctl.files.report import write_report

    path = output or Path(f"{clean(run).upper()}.html")
    with shared.reading(db) as store:
        write_report(store, run, path)
    show(str(path))


@with_filters()
def export(
    chosen: "RunFilter",
    runs: Annotated[
        list[str] | None, Argument(help="The runs' ids. Default: all that match the filters.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Default: standard output.")
    ] = None,
    form: Annotated[
        str | None,
        Option("--format", metavar="NAME", help="csv, xlsx, junit or json. Default: by the name."),
    ] = None,
    db: shared.Db = None,
) -> None:
    """Write runs as CSV, xlsx, JUnit XML or JSON."""
    from labctl.files.export import FORMATS, export
    from labctl.files.saving import saving

    form = (form or (output.suffix[1:] if output else "csv")).lower()
    form = "junit" if form == "xml" else form
    if form not in FORMATS:
        raise InputError(
            f"There is no export format {form!r}. Give --format one of {', '.join(FORMATS)}."
        )
    if form == "xlsx" and output is None:
        raise InputError("An xlsx export needs a file: --output FILE.xlsx")
    with shared.reading(db) as store, shared.progress_bar("Exporting") as progress:
        named = {store.run(run).run for run in runs or ()}
        found = [run for run in store.run_ids(chosen) if run in named or not runs]
        with saving(output) if output else nullcontext(sys.stdout.buffer) as file:
            if output and form == "csv":
                file.write(codecs.BOM_UTF8)  # Without it, Excel reads UTF-8 as a code page.
            export(store, _counted(found, progress), form, file)
    say(f"Runs exported: {len(found):,}.")


def backup(
    file: Annotated[Path, Argument(help="The copy's name. It must not exist yet.")],
    db: shared.Db = None,
) -> None:
    """Copy the database to one consistent file, even during a run."""
    from labctl.store import Store

    with Store.open(shared.existing(db), read_only=True) as store:
        store.backup(file)
    show(str(file))


def _counted(runs: list[str], progress: Callable[[int, int], None]) -> Iterator[str]:
    for done, run in enumerate(runs):
        progress(done, len(runs))
        yield run
