"""`labctl runs`, `labctl show` and `labctl trace`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from labctl.cli import options, output
from labctl.cli.audit import shared
from labctl.cli.audit.filters import with_filters
from labctl.cli.output import say, show_json, table
from labctl.cli.results import run_json, show_run
from labctl_schemas.facts import ControlRead
from labctl_schemas.settings import percent

if TYPE_CHECKING:
    from labctl.files.documents import Event
    from labctl.store import PartTrace, ReadPool, RunFilter, RunSummary

SCREENFUL = 50  # The most runs or stages that a table lists unasked.
FEW = 4  # The most serials that it lists for a pool.


@with_filters()
def runs(
    chosen: "RunFilter",
    limit: Annotated[
        int | None,
        Option(min=1, max=10**9, metavar="N", help="The newest N. Default: 50, or all in JSON."),
    ] = None,
    db: shared.Db = None,
    as_json: options.Json = False,
) -> None:
    """List the runs, newest first."""
    from labctl.files.documents import as_dict, jsonable

    most = limit or (None if as_json else SCREENFUL)
    with shared.reading(db) as store:
        found = store.runs(chosen, most and most + 1)
    if as_json:
        show_json(jsonable([as_dict(run) | {"held": run.held} for run in found[:most]]))
        return
    if not found:
        say("No run matches.")
        return
    _show_runs(found[:most])
    if most and len(found) > most:
        say(f"These are the newest {most}. For more, use --limit or a filter.")


def show(
    run: shared.Run,
    pools: Annotated[bool, Option("--pools", help="List every pool and control.")] = False,
    db: shared.Db = None,
    as_json: options.Json = False,
) -> None:
    """Show a run: its verdicts, and the evidence for them."""
    from labctl.files import documents
    from labctl.store.trace import read_pools

    with shared.reading(db) as store:
        record = store.run(run)
    read, controls = read_pools(record), documents.controls_of(record)
    events, start = documents.events(record), record.start
    if as_json:
        more = documents.about_run(record) | documents.how_run(record)
        more |= documents.evidence(read, controls) | {"events": events}
        show_json(documents.jsonable(run_json(record) | more))
        return
    show_run(record)
    output.show("")
    output.show(
        f"Started {documents.local_time(start.at)} by {start.operator} on {start.rig.name}. "
        f"Product {start.recipe.product or 'none'}, lot {start.lot or 'none'}."
    )
    design = start.recipe.design or "the best strategy"
    output.show(f"Planned with {design}, seed {start.seed}, by labctl {start.version}.")
    _show_events(events)
    if pools:
        _show_tests(read, controls)
        return
    stages = [
        [s.load, s.stage, s.tests, s.sizes, s.failed, "voided" if s.voided else ""]
        for s in documents.stage_rows(read)
    ]
    if 0 < len(stages) <= SCREENFUL:
        output.show("")
        output.show(table([">Load", ">Stage", ">Pools", ">Size", ">Failed", ""], stages))
    say(f"For every pool and control: labctl show {record.run} --pools")


def trace(
    serial: Annotated[str, Argument(help="The part's serial.")],
    db: shared.Db = None,
    as_json: options.Json = False,
) -> None:
    """Tell a part's whole story. That is each run, its pools, and the test that decided it."""
    from labctl.files.documents import jsonable

    with shared.reading(db) as store:
        stories = store.trace(serial)
    if not stories:
        say(f"No run held {serial}. A serial must match exactly, in case and leading zeros too.")
    if as_json:
        show_json(jsonable([_story_json(story) for story in stories]))
        return
    for number, story in enumerate(stories):
        if number:
            output.show("")
        _tell(story)


def _show_runs(found: "list[RunSummary]") -> None:
    from labctl.files.documents import local_time

    narrow = output.out.is_terminal and output.out.width < 120
    names = ["lot"] if narrow else ["product", "lot", "operator", "rig"]
    rows = (
        [
            run.run,
            local_time(run.started_at, "minutes"),
            *(getattr(run, name) for name in names),
            *(run.passed, run.failed, run.held, _state(run)),
        ]
        for run in found
    )
    headers = ["Run", "Started", *map(str.title, names), ">PASS", ">FAIL", ">HOLD", "Status"]
    listing = table(headers, rows)
    listing.columns[0].no_wrap = True
    output.show(listing)


def _story_json(story: "PartTrace") -> dict[str, Any]:
    from labctl.files.documents import as_dict, evidence

    return {
        **as_dict(story.part),
        "status": story.run.status,
        "station": story.run.station,
        "decided_by": story.decided_by and story.decided_by.pool,
        **evidence(list(story.pools), list(story.controls)),
    }


def _tell(story: "PartTrace") -> None:
    from labctl.files.documents import local_time

    part, run = story.part, story.run
    output.show(f"{part.serial}: {part.verdict} in run {part.run} ({_state(run)})", style="bold")
    output.show(f"Product {part.product or 'none'}, lot {part.lot or 'none'}, by {part.operator}.")
    output.show(f"Rig {part.rig} at station {run.station}, load {part.load}, socket {part.socket}.")
    if part.judged_at:
        output.show(f"Judged {part.judged} at {local_time(part.judged_at)}: {_why(story)}.")
    else:
        output.show(f"Started at {local_time(part.started_at)}, but its load was not finished.")
    if part.settled_at:
        when = local_time(part.settled_at)
        output.show(f"Settled by {part.settled_by} at {when}: {part.settled_because}")
    if part.voided:
        output.show(f"The run was voided. For the reason: labctl show {part.run}")
    _show_tests(story.pools, story.controls, story.decided_by)


def _why(story: "PartTrace") -> str:
    pool, chance = story.decided_by, story.part.probability
    if chance is not None:
        return f"the chance that it is defective is {percent(chance)}"
    if pool is None:
        return "the evidence supports neither PASS nor FAIL"
    result = "passed" if pool.passed else "failed"
    if len(pool.parts) == 1:
        return f"it {result} alone, as pool {pool.pool}"
    others = "" if pool.passed else ", and its other parts passed elsewhere"
    return f"pool {pool.pool} held it and {result}{others}"


def _state(run: "RunSummary") -> str:
    return run.status + ", SIMULATED" * run.simulated + ", VOIDED" * run.voided


def _show_events(events: "list[Event]") -> None:
    from labctl.files.documents import local_time

    for each in events:
        by, why = f" by {each.name}" * bool(each.name), f": {each.reason}" * bool(each.reason)
        output.show(f"{local_time(each.at)}  {each.event}{by}{why}")


def _show_tests(
    pools: "Iterable[ReadPool]", controls: Iterable[ControlRead], decisive: "ReadPool | None" = None
) -> None:
    """Pools and controls in the order in which they were read."""
    from labctl.files.documents import local_time

    def reading(passed: bool, value: float | None) -> str:
        return ("passed" if passed else "failed") + ("" if value is None else f" ({value:.4g})")

    rows: list[tuple[Any, ...]] = [
        (c.at, "control", c.control, reading(c.passed, c.value), "right" if c.correct else "WRONG")
        for c in controls
    ]
    for pool in pools:
        notes = {"decisive": pool == decisive, "corrected": pool.corrections, "voided": pool.voided}
        parts = " ".join(pool.parts) if len(pool.parts) <= FEW else f"{len(pool.parts)} parts"
        note = ", ".join(word for word, applies in notes.items() if applies)
        result = reading(pool.passed, pool.value)
        rows.append((pool.read_at, f"pool {pool.pool}", parts, result, note))
    if rows:
        rows.sort(key=lambda row: row[0])
        output.show("")
        timed = ([local_time(at), *rest] for at, *rest in rows)
        output.show(table(["Time", "Test", "Of", "Reading", ""], timed))
