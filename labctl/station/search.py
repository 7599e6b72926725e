"""Finding runs by whatever a person has to hand: an id, a lot, a product, a name or a serial."""

from contextlib import suppress
from dataclasses import dataclass

from labctl.store import RunFilter, RunSummary, Store
from labctl.store.stats import By
from labctl_schemas.errors import InputError
from labctl_schemas.record import RunRecord

RECENT_RUNS = 500


@dataclass(frozen=True, slots=True)
class Matches:
    runs: list[RunSummary]  # Newest first.
    serial: str | None = None  # If the text is a serial.
    only: RunRecord | None = None  # If the text is a run's id, or a serial of just one run.


def search(store: Store, text: str) -> Matches:
    """A whole id, lot or serial is found however old. Part of a word, among the recent runs."""
    stories = store.trace(text) if text else []
    of_lot = store.runs(RunFilter(lot=text)) if text else []
    recent = [
        run
        for run in store.runs(limit=RECENT_RUNS)
        if any(
            text.casefold() in (word or "").casefold()
            for word in (run.run, run.lot, run.product, run.operator)
        )
    ]
    found = {run.run: run for run in (*(story.run for story in stories), *of_lot, *recent)}
    only = None
    with suppress(InputError):
        only = store.run(stories[0].run.run if stories and len(found) == 1 else text)
    runs = sorted(found.values(), key=lambda run: run.started_at, reverse=True)
    return Matches(runs, text if stories else None, only)


@dataclass(frozen=True, slots=True)
class Yields:
    title: str
    points: list[tuple[str, float]]  # When, and the share of parts that passed. Oldest first.


def yields(store: Store) -> Yields:
    """Of the latest real runs: by day, or by run while there is only one day to show."""
    real = store.runs(RunFilter(simulated=False), RECENT_RUNS)
    runs = [run for run in reversed(real) if not run.voided and run.passed + run.failed]
    days = store.stats(By.DAY, RunFilter(since=runs[0].started_at)) if runs else []
    by_day = [(day.name, share) for day in days if (share := day.first_pass_yield) is not None]
    if len(by_day) > 1:
        return Yields("First-pass yield by day", by_day)
    by_run = [
        (f"{r.started_at.astimezone():%H:%M}", r.passed / (r.passed + r.failed)) for r in runs
    ]
    return Yields("Yield by run", by_run)
