"""What the audit commands share: opening the database, and a progress bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from labctl.cli.output import err, say
from labctl_schemas.errors import InputError

if TYPE_CHECKING:
    from labctl.store import Store


Db = Annotated[
    str | None,
    Option(
        "--db",
        metavar="FILE|URL",
        help="A station's file or the plant's URL. Default: LABCTL_DB, else this station's.",
    ),
]
Run = Annotated[str, Argument(help="The run's id.")]


def existing(db: str | None) -> Path | str:
    """The database, which a mistyped name must not create."""
    from labctl.store.store import locate

    place = locate(db)
    if isinstance(place, Path) and _absent(place):
        raise InputError(f"There is no database at {place}. Check --db and LABCTL_DB.")
    return place


def reading(db: str | None) -> "Store":
    """The database, to read. A station that has not run anything yet has an empty history."""
    from labctl.store import Store
    from labctl.store.store import locate

    place = existing(db) if db else locate(None)
    if isinstance(place, Path) and _absent(place):
        say(f"There is no database at {place} yet.")
    return Store.open(place, read_only=True)


@contextmanager
def progress_bar(doing: str) -> Iterator[Callable[[int, int], None]]:
    """A function to tell how much is done, and of how much. The bar shows only on a terminal."""
    from rich.progress import Progress

    hidden = not err.is_terminal
    with Progress(console=err, transient=True, disable=hidden, redirect_stdout=False) as bar:
        task = bar.add_task(doing, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _absent(path: Path) -> bool:
    try:
        return not path.exists()
    except OSError:  # Opening it says why.
        return False
