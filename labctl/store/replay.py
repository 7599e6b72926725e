"""Living through a stored run again, to see that each record follows from those before it."""

import math
from collections.abc import Callable, Sequence

from labctl.store.cells import to_cell
from labctl.store.codec import KINDS, Record
from labctl_schemas import facts
from labctl_schemas.facts import Judgement, Verdict
from labctl_schemas.record import LoadRecord, RunRecord

Judge = Callable[[RunRecord, LoadRecord, float], Sequence[Judgement]]

TOLERANCE = 1e-6  # Probabilities come from an iteration, whose last digits vary between machines.


class Unsound(Exception):
    """A record does not follow from those before it."""


def replay(run: RunRecord | None, record: Record, judge: Judge) -> RunRecord:
    """The run after one more of its records, or `Unsound`."""
    fact = record.fact()
    for column, copy in KINDS[record.kind].copies.items():
        if record.rows[0][column] != to_cell(copy(fact)):
            raise Unsound(f"its column {column} disagrees with the rest of it")
    if run is None and isinstance(fact, facts.RunStarted):
        return RunRecord(str(record.run), fact)
    if run is None or isinstance(fact, facts.RunStarted):
        raise Unsound("a run starts once, with its first record")
    if isinstance(fact, facts.LoadJudged):
        _check_verdicts(run, fact, judge)
    if isinstance(fact, facts.HoldSettled):
        judged = run.judgements.get(fact.position)
        if judged is None or judged.verdict is not Verdict.HOLD:
            raise Unsound("it settles a part that the evidence did not leave on HOLD")
    if isinstance(fact, facts.PoolRead) and run.loads[run.pools[fact.pool - 1].load - 1].judged:
        raise Unsound("it is a reading from after its load was judged")
    run.apply(fact)
    return run


def _check_verdicts(run: RunRecord, fact: facts.LoadJudged, judge: Judge) -> None:
    load = run.loads[fact.load - 1]
    # If tests err, a control is read several times, and one that is right ends on a right reading.
    latest = {each.control: each for each in load.controls}.values()
    right = {each.passed for each in latest if each.closing and each.correct}
    if right != {True, False}:
        raise Unsound(f"load {load.number} was judged without its two closing controls right")
    derived = sorted(judge(run, load, fact.prior_rate), key=lambda each: each.position)
    if [each.position for each in derived] != [each.position for each in fact.judgements]:
        raise Unsound(f"its verdicts are not those of the parts in load {load.number}")
    for stored, again in zip(fact.judgements, derived, strict=True):
        close = math.isclose(stored.probability or 0, again.probability or 0, abs_tol=TOLERANCE)
        if stored.verdict is not again.verdict or not close:
            serial = run.parts[stored.position].serial
            raise Unsound(
                f"{serial} is stored as {_spell(stored)}, but the readings give {_spell(again)}"
            )


def _spell(judgement: Judgement) -> str:
    chance = "" if judgement.probability is None else f" (p = {judgement.probability:.6f})"
    return f"{judgement.verdict}{chance}"
