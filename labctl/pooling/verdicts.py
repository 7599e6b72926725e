"""The verdict rule. It sees the tests and nothing of the strategy that chose them.

A run stores the version of the rule that it started under. Never change what a released version
decides: add the next one to `RULES`.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from labctl.pooling.evidence import Floats, Test
from labctl_schemas.facts import Verdict
from labctl_schemas.recipe import Recipe


class Decision(NamedTuple):
    verdict: Verdict
    probability: float | None = None  # That the part is defective. None with exact tests.


def rule_priors(risks: Sequence[float | None], rate: float) -> Floats:
    """Each part's own risk, or else the rate."""
    return np.array([rate if risk is None else risk for risk in risks])


def judge(tests: Sequence[Test], priors: Floats, recipe: Recipe) -> list[Decision]:
    """A decision for each part of a load. Priors matter only if tests err."""
    return _judge_exact(tests, len(priors), recipe.confirm_rejects)


RULES: dict[int, Callable[[Sequence[Test], Floats, Recipe], list[Decision]]] = {1: judge}
RULE = max(RULES)


def _judge_exact(tests: Sequence[Test], size: int, confirm_rejects: bool) -> list[Decision]:
    cleared = {part for pool, passed in tests if passed for part in pool}
    rejected = {pool[0] for pool, passed in tests if not passed and len(pool) == 1}
    if not confirm_rejects:
        suspects = (set(pool) - cleared for pool, passed in tests if not passed)
        rejected.update(*(parts for parts in suspects if len(parts) == 1))
    doubted = {part for test in contradictions(tests) for part in test.pool}
    failed, passed, held = (Decision(each) for each in (Verdict.FAIL, Verdict.PASS, Verdict.HOLD))
    return [
        failed if part in rejected else passed if part in cleared and part not in doubted else held
        for part in range(size)
    ]


def contradictions(tests: Sequence[Test]) -> list[Test]:
    """The failed pools whose parts all passed elsewhere, and none of which failed alone."""
    good = {part for pool, passed in tests if passed for part in pool}
    good -= {pool[0] for pool, passed in tests if not passed and len(pool) == 1}
    return [test for test in tests if not test.passed and good.issuperset(test.pool)]
