"""One part's story in each run that held it, without loading any run whole."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection

from labctl.store.cells import text_of
from labctl.store.codec import from_row
from labctl.store.queries import PartVerdict, RunSummary, execute, fetch, verdicts_of
from labctl_schemas.facts import ControlRead, Verdict
from labctl_schemas.record import RunRecord

_POOLS = """
SELECT g.stage, p.pool, p.positions, t.passed, t.value, t.at,
  (SELECT count(*) FROM load_voided v
   WHERE v.run = g.run AND v.load = g.load AND v.seq > g.seq) AS voids
FROM stage_planned g
CROSS JOIN planned_pools p
CROSS JOIN pool_read t
WHERE g.run = :run AND g.load = :load AND p.chain = g.chain AND p.seq = g.seq
  AND replace(replace(p.positions, '[', ','), ']', ',') LIKE :pattern
  AND t.run = g.run AND t.pool = p.pool
ORDER BY t.seq
"""


@dataclass(frozen=True, slots=True)
class ReadPool:
    """A pool that was tested, with its latest reading."""

    pool: int
    load: int
    stage: int
    parts: tuple[str, ...]  # Serials.
    passed: bool
    value: float | None
    read_at: datetime
    corrections: int  # How many earlier readings this one supersedes.
    voided: bool


@dataclass(frozen=True, slots=True)
class PartTrace:
    part: PartVerdict
    run: RunSummary
    pools: tuple[ReadPool, ...]  # Those that held the part, in test order.
    decided_by: ReadPool | None  # None for a HOLD, and with imperfect tests, which all weigh in.
    controls: tuple[ControlRead, ...]  # The run's last before the part's load, and the load's own.


def read_pools(record: RunRecord) -> list[ReadPool]:
    """Every pool of the run that was tested, in test order."""
    pools = [
        ReadPool(
            pool.number,
            pool.load,
            pool.stage,
            tuple(record.parts[position].serial for position in pool.positions),
            pool.readings[-1].passed,
            pool.readings[-1].value,
            pool.readings[-1].at,
            len(pool.readings) - 1,
            pool.voided,
        )
        for pool in record.pools
        if pool.readings
    ]
    return sorted(pools, key=_test_order)


def trace(connection: Connection, serial: str) -> list[PartTrace]:
    stories = []
    for part in verdicts_of(connection, serial):
        [run] = fetch(connection, RunSummary, "runs WHERE run = :run", run=part.run)
        pools = _pools(connection, part)
        decided_by = _decisive(connection, part, [pool for pool in pools if not pool.voided])
        stories.append(PartTrace(part, run, pools, decided_by, _controls(connection, part)))
    return stories


def _test_order(pool: ReadPool) -> tuple[int, datetime]:
    return pool.stage, pool.read_at


def _pools(connection: Connection, part: PartVerdict) -> tuple[ReadPool, ...]:
    pattern = f"%,{part.position},%"
    readings: dict[int, list[Any]] = {}
    for row in execute(connection, _POOLS, run=part.run, load=part.load, pattern=pattern):
        readings.setdefault(row.pool, []).append(row)
    pools = (
        ReadPool(
            last.pool,
            part.load,
            last.stage,
            _serials(connection, part.run, json.loads(last.positions)),
            bool(last.passed),
            None if last.value is None else float(last.value),
            datetime.fromisoformat(last.at),
            len(earlier),
            bool(last.voids),
        )
        for *earlier, last in readings.values()
    )
    return tuple(sorted(pools, key=_test_order))


def _serials(connection: Connection, run: str, positions: Collection[int]) -> tuple[str, ...]:
    query = f"""
        SELECT p.position, p.serial FROM run_started s CROSS JOIN placements p
        WHERE s.run = :run AND p.chain = s.chain AND p.seq = s.seq
          AND p.position IN ({", ".join(f"{position:d}" for position in positions)})
    """
    found = {row.position: row.serial for row in execute(connection, query, run=run)}
    return tuple(text_of(found[position]) for position in positions)


def _decisive(
    connection: Connection, part: PartVerdict, pools: Sequence[ReadPool]
) -> ReadPool | None:
    if part.probability is not None or part.judged in (None, Verdict.HOLD):
        return None
    if part.judged is Verdict.PASS:
        return next((pool for pool in pools if pool.passed), None)

    def cleared(serial: str) -> bool:
        query = "SELECT judged FROM verdicts WHERE serial = :serial AND run = :run"
        judged: str = execute(connection, query, serial=serial, run=part.run).scalar_one()
        return judged == Verdict.PASS

    for pool in sorted(pools, key=lambda pool: len(pool.parts)):
        if not pool.passed and all(cleared(other) for other in pool.parts if other != part.serial):
            return pool
    return None


def _controls(connection: Connection, part: PartVerdict) -> tuple[ControlRead, ...]:
    """A load has opening controls only at a start or a resume. Else the load before closed."""
    query = """
        SELECT * FROM control_read WHERE run = :run AND load IN (:load - 1, :load) ORDER BY seq
    """
    rows = execute(connection, query, run=part.run, load=part.load).mappings()
    controls = [from_row(ControlRead, row) for row in rows]
    own = [control for control in controls if control.load == part.load]
    if own and own[0].closing:
        latest = {each.control: each for each in controls if each.load < part.load and each.closing}
        return (*latest.values(), *own)
    return tuple(own)
