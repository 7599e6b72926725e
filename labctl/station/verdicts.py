"""From a load's stored readings to its verdicts. A run and an audit both go this way."""

from collections.abc import Sequence

from labctl.pooling.evidence import Test
from labctl.pooling.verdicts import RULES, rule_priors
from labctl_schemas.errors import StoreError
from labctl_schemas.facts import Judgement
from labctl_schemas.record import LoadRecord, PoolRecord, RunRecord


def as_test(load: LoadRecord, pool: PoolRecord, passed: bool) -> Test:
    """With each part as its index in the load."""
    first = load.parts[0].position
    return Test(tuple(position - first for position in pool.positions), passed)


def tests_of(load: LoadRecord, pools: Sequence[PoolRecord]) -> list[Test]:
    return [as_test(load, pool, pool.passed) for pool in pools if pool.passed is not None]


def judge_load(record: RunRecord, load: LoadRecord, prior_rate: float) -> tuple[Judgement, ...]:
    """Judge by the rule that the run started under."""
    start = record.start
    if start.rule not in RULES:
        raise StoreError(
            f"{record.run} is judged by verdict rule {start.rule}, from labctl {start.version}. "
            "Upgrade labctl."
        )
    tests = tests_of(load, load.pools)
    priors = rule_priors([part.risk for part in load.parts], prior_rate)
    decisions = RULES[start.rule](tests, priors, start.recipe)
    return tuple(
        Judgement(part.position, *decision)
        for part, decision in zip(load.parts, decisions, strict=True)
    )
