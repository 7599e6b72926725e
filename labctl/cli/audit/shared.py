"""What the audit commands share: opening the database, the filters, and a progress bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from labctl.cli.output import err, say
from labctl_schemas.errors import InputError
from labctl_schemas.record import Status

if TYPE_CHECKING:
    from labctl.store import RunFilter, Store


def _filter(flag: str, metavar: str | None, about: str) -> Any:
    return Option(flag, metavar=metavar, help=about, show_default=False, rich_help_panel="Filters")


Db = Annotated[
    str | None,
    Option(
        "--db",
        metavar="FILE|URL",
        help="A station's file or the plant's URL. Default: LABCTL_DB, else this station's.",
    ),
]
Run = Annotated[str, Argument(help="The run's id.")]
Since = Annotated[str | None, _filter("--since", "DATE", "From this day or time: 2026-03-02.")]
Until = Annotated[str | None, _filter("--until", "DATE", "Through this day, or up to this time.")]
Product = Annotated[str | None, _filter("--product", "NAME", "Of this product.")]
Lot = Annotated[str | None, _filter("--lot", "NAME", "Of this lot.")]
Operator = Annotated[str | None, _filter("--operator", "NAME", "Started or resumed by this name.")]
Rig = Annotated[str | None, _filter("--rig", "NAME", "On the rig of this name.")]
State = Annotated[Status | None, _filter("--status", None, "A killed run is still running.")]
Simulated = Annotated[bool | None, _filter("--simulated/--real", None, "Only runs of this kind.")]


def run_filter(since: str | None, until: str | None, *others: Any) -> "RunFilter":
    """From the filters above, in their order."""
    from labctl.store import RunFilter

    return RunFilter(_moment(since, "--since", 0), _moment(until, "--until", 1), *others)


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


def _moment(text: str | None, flag: str, days_later: int) -> datetime | None:
    """A time with no offset is local. A day alone means midnight, so many days later."""
    if text is None:
        return None
    with suppress(ValueError, OverflowError, OSError):
        day = date.fromisoformat(text) + timedelta(days_later)
        return datetime.combine(day, time()).astimezone(UTC)
    with suppress(ValueError, OverflowError, OSError):
        return datetime.fromisoformat(text).astimezone(UTC)
    raise InputError(f"{flag}: {text!r} is not a date. Write 2026-03-02, or 2026-03-02T14:30.")
