"""First-pass yield and tests saved, with a p-chart's limits."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
from itertools import groupby
from operator import attrgetter
from typing import Any

from sqlalchemy import Connection

from labctl.store.cells import text_of
from labctl.store.queries import RunFilter, execute

THREE_SIGMA = 0.00135  # The chance beyond each limit of a Shewhart chart.
FALSE_ALARMS = 0.025  # The most, on either side, for a whole chart of many points.
DRIFT_DAYS = 8  # The Western Electric rule: this many in a row on one side of the centre.

# A part's first pass is its first judgement as this product, real and simulated apart.
_COUNTS = """
SELECT run, {socket} AS socket, count(*) AS parts, sum(first) AS first,
  sum(CASE WHEN judged = 'PASS' THEN first ELSE 0 END) AS passed
FROM (
  SELECT v.run, v.socket, v.judged, CASE WHEN EXISTS (
    SELECT 1 FROM verdicts e
    WHERE e.serial = v.serial AND e.run <> v.run AND (e.judged_at, e.run) < (v.judged_at, v.run)
      AND coalesce(e.product, '') = coalesce(v.product, '')
      AND e.simulated = v.simulated AND e.voided = 0
  ) THEN 0 ELSE 1 END AS first
  FROM verdicts v
  WHERE v.judged IS NOT NULL AND v.run IN (SELECT run FROM runs WHERE voided = 0 AND {where})
  {fence}
) parts
GROUP BY 1, 2 ORDER BY 1, 2
"""
# Keeps the subquery whole, so that `first` is worked out once for each part.
_FENCE = {"sqlite": "LIMIT -1 OFFSET 0", "postgresql": "OFFSET 0"}


class By(StrEnum):
    PRODUCT = "product"
    DAY = "day"  # On which the run started, in this computer's time zone.
    OPERATOR = "operator"  # Who started the run.
    RIG = "rig"
    SOCKET = "socket"


class Flag(StrEnum):
    HIGH = "high"  # More rejects than chance explains.
    LOW = "low"  # Fewer: a bypass that is stuck closed passes every part.
    DRIFT = "drift"


@dataclass(frozen=True, slots=True)
class Group:
    """One point of a p-chart. A reject is a part that did not PASS when it was first tested."""

    name: str  # Empty for runs with no product. For a socket, the rig.
    socket: int | None
    parts: int  # Judged, retests included.
    tests_saved: float  # Controls count against it. A run's saving is shared among its parts.
    first_tested: int
    first_passed: int
    centre: float  # The reject rate to expect of this group's mix of products,
    lower: float  # and the limits that chance keeps it within.
    upper: float
    flag: Flag | None

    @property
    def first_pass_yield(self) -> float | None:
        return self.first_passed / self.first_tested if self.first_tested else None

    @property
    def reject_rate(self) -> float | None:
        return 1 - self.first_passed / self.first_tested if self.first_tested else None

    @property
    def label(self) -> str:
        return (self.name or "(none)") + ("" if self.socket is None else f" socket {self.socket}")


@dataclass(slots=True)
class _Tally:
    parts: int = 0
    saved: float = 0
    passed: int = 0
    mix: Counter[object] = field(default_factory=Counter)  # First-tested parts of each stratum.


def stats(connection: Connection, wanted: Sequence[By], chosen: RunFilter) -> dict[By, list[Group]]:
    """Each grouping, in order of name. Voided runs never count, simulated ones only if chosen."""
    groupings = {by: _Grouping(by) for by in wanted}
    chosen = replace(chosen, simulated=bool(chosen.simulated))
    for run, rows in _counts(connection, chosen, By.SOCKET in wanted):
        for grouping in groupings.values():
            grouping.add(run, rows)
    return {by: grouping.chart() for by, grouping in groupings.items()}


class _Grouping:
    def __init__(self, by: By) -> None:
        self._by = by
        self._groups: dict[tuple[str, int], _Tally] = defaultdict(_Tally)
        self._tested, self._rejected = Counter[object](), Counter[object]()

    def add(self, run: Any, rows: Sequence[Any]) -> None:
        # Products differ by nature, so each is measured against itself, and a socket against
        # the other sockets of its rig.
        by_socket = self._by is By.SOCKET
        stratum = (run.product, run.rig) if by_socket else run.product
        name = _name(run, self._by)
        saving = 1 - run.spent / sum(row.parts for row in rows)
        for _, socket, parts, first, passed in rows:
            self._tested[stratum] += first
            self._rejected[stratum] += first - passed
            tally = self._groups[name, socket if by_socket else 0]
            tally.parts += parts
            tally.saved += saving * parts
            tally.passed += passed
            tally.mix[stratum] += first

    def chart(self) -> list[Group]:
        rates = {key: self._rejected[key] / count for key, count in (+self._tested).items()}
        points = list(_with_limits(dict(sorted(self._groups.items())), rates))
        return list(_flag_drift(points)) if self._by is By.DAY else points


def _counts(
    connection: Connection, chosen: RunFilter, by_socket: bool
) -> Iterator[tuple[Any, list[Any]]]:
    """Each run that has verdicts, with its counts."""
    where, values = chosen.where()
    query = f"""
        SELECT run, started_at, product, operator, rig, tests + control_tests AS spent
        FROM runs WHERE {where}
    """
    runs = {row.run: row for row in execute(connection, query, **values)}
    fence = _FENCE[connection.dialect.name]
    query = _COUNTS.format(socket="socket" if by_socket else "0", where=where, fence=fence)
    for run, rows in groupby(execute(connection, query, **values), attrgetter("run")):
        yield runs[run], list(rows)


def _name(run: Any, by: By) -> str:
    if by is By.DAY:
        return datetime.fromisoformat(run.started_at).astimezone().date().isoformat()
    return text_of(getattr(run, By.RIG if by is By.SOCKET else by) or "")


def _with_limits(
    groups: dict[tuple[str, int], _Tally], rates: dict[object, float]
) -> Iterator[Group]:
    """Limits are binomial quantiles: the usual p ± 3σ cries wolf where rejects are few.

    They assume that parts fail independently. For a mix of products they are slightly wide.
    """
    if not groups:
        return
    import numpy as np
    from scipy.stats import binom

    sizes = [max(tally.mix.total(), 1) for tally in groups.values()]
    centres = [
        min(sum(count * rates[stratum] for stratum, count in (+tally.mix).items()) / size, 1)
        for tally, size in zip(groups.values(), sizes, strict=True)
    ]
    tail = min(THREE_SIGMA, FALSE_ALARMS / len(groups))
    fewest, most = np.array([binom.ppf(tail, sizes, centres), binom.isf(tail, sizes, centres)])
    for i, ((name, socket), tally) in enumerate(groups.items()):
        tested = tally.mix.total()
        rejects = tested - tally.passed
        flag = Flag.HIGH if rejects > most[i] else Flag.LOW if rejects < fewest[i] else None
        limits = float(fewest[i] / sizes[i]), float(most[i] / sizes[i])
        counts = tally.parts, tally.saved, tested, tally.passed
        yield Group(name, socket or None, *counts, centres[i], *limits, flag)


def _flag_drift(days: list[Group]) -> Iterator[Group]:
    """Flag the eighth day in a row with more rejects than the centre, and each one after."""
    streak = 0
    for day in days:
        if day.first_tested:
            above = day.first_tested - day.first_passed > day.centre * day.first_tested + 1e-9
            streak = streak + 1 if above else 0
        drifting = streak >= DRIFT_DAYS and day.first_tested and not day.flag
        yield replace(day, flag=Flag.DRIFT) if drifting else day
