"""How far a run has come: the state of each socket, and the time left.

This is for the eye only. Verdicts never depend on it.
"""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from statistics import fmean

from labctl_schemas.facts import Placement, Verdict
from labctl_schemas.record import LoadRecord, RunRecord

_PACE_TESTS = 30  # The pace is that of the latest tests.


class SocketState(StrEnum):
    EMPTY = "empty"
    WAITING = "waiting"
    TESTING = "testing"
    CLEARED = "cleared"
    SUSPECT = "suspect"
    PASS = Verdict.PASS.value
    FAIL = Verdict.FAIL.value
    HOLD = Verdict.HOLD.value
    DISABLED = "disabled"
    GOOD = "good"  # These two are what a rig check finds.
    STUCK = "stuck"


@dataclass(frozen=True, slots=True)
class Progress:
    fraction: float
    seconds_left: float  # Of testing. Loading takes as long as the operator does.


def evidence_states(load: LoadRecord, under_test: Collection[int] = ()) -> dict[int, SocketState]:
    """By socket, what the readings suggest. None is a verdict: those wait for the controls."""
    cleared, suspect, rejected = _sort(load)
    states = {
        part.socket: SocketState.SUSPECT
        if part.position in rejected or part.position in suspect
        else SocketState.CLEARED
        if part.position in cleared
        else SocketState.WAITING
        for part in load.parts
    }
    return states | dict.fromkeys(under_test, SocketState.TESTING)


def verdict_states(record: RunRecord, load: LoadRecord) -> dict[int, SocketState]:
    return {part.socket: SocketState(record.verdict(part.position)) for part in load.parts}


def to_pull(record: RunRecord, load: LoadRecord) -> list[Placement]:
    return [part for part in load.parts if record.verdict(part.position) is not Verdict.PASS]


def progress(record: RunRecord, planned_tests: float) -> Progress:
    """By the plan's figure at first, and by the run's own as the plan is overtaken."""
    done = record.tests + record.control_tests
    load = record.open_load
    if load is None:
        return Progress(1, 0)
    pools = load.pools
    unread = sum(not pool.readings for pool in pools)
    done_here = len(pools) - unread + len(load.controls)
    judged = load.parts[0].position
    per_part = (done - done_here) / judged if judged else planned_tests / len(record.parts)
    left_here = per_part * len(load.parts) - done_here
    if left_here < 0:
        cleared, _, rejected = _sort(load)
        settled = len(cleared | rejected)
        left_here = (len(load.parts) - settled) * done_here / max(settled, 1)
    later_parts = len(record.parts) - judged - len(load.parts)
    left = max(left_here, unread + 1) + per_part * later_parts
    return Progress(done / (done + left), left * _pace(record))


def _sort(load: LoadRecord) -> tuple[set[int], set[int], set[int]]:
    """The positions that passed, that share the blame for a failed pool, and that failed alone."""
    pools = load.pools
    failed = [pool.positions for pool in pools if pool.passed is False]
    rejected = {positions[0] for positions in failed if len(positions) == 1}
    cleared = set[int]().union(*(pool.positions for pool in pools if pool.passed))
    return cleared, set[int]().union(*filter(rejected.isdisjoint, failed)) - cleared, rejected


def _pace(record: RunRecord) -> float:
    """Seconds for a test. The longest gaps are left out: they are pauses and loading."""
    stage = next((load.stages[-1] for load in reversed(record.loads) if load.stages), [])
    read = len(record.pools) - sum(not pool.readings for pool in stage)
    latest = record.pools[max(read - _PACE_TESTS, 0) : read]
    times = sorted(pool.readings[0].at for pool in latest if pool.readings)
    gaps = sorted((later - earlier).total_seconds() for earlier, later in pairwise(times))
    usual = gaps[: len(gaps) * 4 // 5]
    return fmean(usual) if usual else record.start.recipe.test_seconds
