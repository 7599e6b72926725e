"""Looking up runs and verdicts."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, fields
from datetime import datetime
from operator import call
from typing import Any, TypeVar

from sqlalchemy import Connection, CursorResult, text

from labctl.store.cells import readers_of, to_cell
from labctl.store.chain import read_facts
from labctl_schemas.facts import RigChecked, Verdict
from labctl_schemas.record import RunRecord, Status
from labctl_schemas.tables import records, rig_checked

RECENT_PARTS = 2_000
T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class RunFilter:
    """Which runs to look at. None matches any."""

    since: datetime | None = None  # Started at or after this time,
    until: datetime | None = None  # and before this one.
    product: str | None = None
    lot: str | None = None
    operator: str | None = None  # Who started or resumed it.
    rig: str | None = None
    status: Status | None = None
    simulated: bool | None = None

    def where(self) -> tuple[str, dict[str, object]]:
        """A condition on the view `runs`, and its parameters."""
        special = {
            "since": "runs.started_at >= :since",
            "until": "runs.started_at < :until",
            "operator": "(runs.operator = :operator OR runs.run IN "
            "(SELECT run FROM run_resumed WHERE operator = :operator))",
        }
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        given = {name: value for name, value in values.items() if value is not None}
        conditions = [special.get(name, f"runs.{name} = :{name}") for name in given]
        return " AND ".join(conditions) or "1 = 1", given


@dataclass(frozen=True, slots=True)
class RunSummary:
    """One row of the view `runs`."""

    run: str
    status: Status
    started_at: datetime
    product: str | None
    lot: str | None
    operator: str
    rig: str
    station: str
    simulated: bool
    voided: bool
    parts: int
    passed: int
    failed: int

    @property
    def held(self) -> int:
        return self.parts - self.passed - self.failed


@dataclass(frozen=True, slots=True)
class PartVerdict:
    """One part in one run: a row of the view `verdicts`."""

    serial: str
    run: str
    position: int
    load: int
    socket: int
    verdict: Verdict  # As it stands: after a supervisor settled it, or voided the run.
    judged: Verdict | None  # By the evidence. None until the load's verdicts are released.
    probability: float | None
    judged_at: datetime | None
    settled_by: str | None
    settled_because: str | None
    settled_at: datetime | None
    started_at: datetime
    product: str | None
    lot: str | None
    operator: str
    rig: str
    simulated: bool
    voided: bool

    @property
    def at(self) -> datetime:
        return self.settled_at or self.judged_at or self.started_at


def execute(connection: Connection, query: str, **values: object) -> CursorResult[Any]:
    return connection.execute(text(query), {name: to_cell(v) for name, v in values.items()})


def fetch(connection: Connection, kind: type[T], source: str, **values: object) -> Iterator[T]:
    """A dataclass for each row. `source` is the query from after its FROM."""
    readers = readers_of(kind)  # type: ignore[arg-type]
    rows = execute(connection, f"SELECT {', '.join(readers)} FROM {source}", **values).all()
    return (kind(*map(call, readers.values(), row)) for row in rows)


def load_run(connection: Connection, run: str) -> RunRecord | None:
    history = read_facts(connection, records.c.run == to_cell(run))
    if not history:
        return None
    record = RunRecord.replay(run, history)
    named = {position for pool in record.pools for position in pool.positions}
    if not named.union(record.judgements, record.settlements) <= set(range(len(record.parts))):
        raise ValueError("a position is beyond the batch")
    return record


def list_runs(connection: Connection, chosen: RunFilter, limit: int | None) -> list[RunSummary]:
    where, values = chosen.where()
    source = f"runs WHERE {where} ORDER BY started_at DESC"
    if limit is not None:
        source += f" LIMIT {limit:d}"
    return list(fetch(connection, RunSummary, source, **values))


def run_ids(connection: Connection, chosen: RunFilter) -> list[str]:
    where, values = chosen.where()
    query = f"SELECT run FROM runs WHERE {where} ORDER BY started_at"
    return list(execute(connection, query, **values).scalars())


def verdicts_of(connection: Connection, serial: str) -> list[PartVerdict]:
    source = "verdicts WHERE serial = :serial ORDER BY coalesce(judged_at, started_at)"
    return list(fetch(connection, PartVerdict, source, serial=serial))


def passed_in_sockets(
    connection: Connection,
    rig: str,
    simulated: bool,
    sockets: Collection[int],
    since: datetime | None,
) -> list[PartVerdict]:
    if not sockets:
        return []
    source = f"""
        verdicts WHERE rig = :rig AND simulated = :simulated AND verdict = 'PASS'
        AND run IN (SELECT run FROM load_judged WHERE at >= :since) AND judged_at >= :since
        AND socket IN ({", ".join(f"{socket:d}" for socket in sockets)})
        ORDER BY judged_at, position
    """
    return list(
        fetch(connection, PartVerdict, source, rig=rig, simulated=simulated, since=since or "")
    )


def recent_counts(connection: Connection, product: str | None) -> tuple[int, int]:
    query = """
        SELECT failed, passed FROM runs WHERE product = :product AND simulated = 0
        ORDER BY started_at DESC
    """
    failed = decided = 0
    with execute(connection, query, product=product) as runs:
        for run in runs:
            failed += run.failed
            decided += run.failed + run.passed
            if decided >= RECENT_PARTS:
                break
    return failed, decided


def rig_checks(connection: Connection, rig: str, simulated: bool) -> list[RigChecked]:
    ours = rig_checked.alias()
    chosen = ours.select().where(
        ours.c.chain == records.c.chain,
        ours.c.seq == records.c.seq,
        ours.c.rig_name == to_cell(rig),
        ours.c.simulated == int(simulated),
    )
    found = read_facts(connection, records.c.run.is_(None), chosen.exists())
    return [fact for fact in reversed(found) if isinstance(fact, RigChecked)]
