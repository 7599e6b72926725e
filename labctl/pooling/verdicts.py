"""The verdict rule. It sees the tests and nothing of the strategy that chose them.

A run stores the version of the rule that it started under. Never change what a released version
decides: add the next one to `RULES`.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from labctl.pooling.evidence import Bools, Floats, Test
from labctl.pooling.posterior import Posterior, Weighed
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
    if recipe.exact:
        return _judge_exact(tests, len(priors), recipe.confirm_rejects)
    return _judge_fallible(tests, priors, recipe)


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


def _judge_fallible(tests: Sequence[Test], priors: Floats, recipe: Recipe) -> list[Decision]:
    weights, chances = weigh_evidence(tests, priors, recipe)
    cleared, failed_alone = np.zeros((2, len(priors)), dtype=bool)
    cleared[[part for pool, passed in tests if passed for part in pool]] = True
    failed_alone[[pool[0] for pool, passed in tests if not passed and len(pool) == 1]] = True
    if recipe.design is None:
        passed, failed = within_limits(weights, failed_alone, recipe)
    else:  # The limits were checked before the run, for the design as a whole, read in this way.
        passed, failed = cleared & ~failed_alone, failed_alone
    return [
        Decision(Verdict.PASS if good else Verdict.FAIL if bad else Verdict.HOLD, probability)
        for good, bad, probability in zip(passed, failed, chances.tolist(), strict=True)
    ]


def weigh_evidence(tests: Sequence[Test], priors: Floats, recipe: Recipe) -> Weighed:
    posterior = Posterior(len(priors), recipe)
    posterior.add([test.pool for test in tests], [test.passed for test in tests])
    return posterior.weigh(priors)


def passing_weight(recipe: Recipe) -> float:
    """Half the limit, because the weights are approximate, and an escape is the worse mistake."""
    return math.log(recipe.max_escape_rate / 2)


def within_limits(
    weights: Floats, failed_alone: Bools, recipe: Recipe, margin: float = 0
) -> tuple[Bools, Bools]:
    """Which parts may pass, and which may fail.

    By Wald's inequality, evidence that is 100 times likelier for a good part turns up for at most
    1% of defective ones, however the tests were chosen. The same holds the other way round.
    Both need the other parts' priors to be about right, which `Posterior.weigh` sees to.
    """
    passed = weights <= passing_weight(recipe) - margin
    failed = weights >= -math.log(recipe.max_false_reject_rate) + margin
    return passed, failed & (failed_alone | (not recipe.confirm_rejects))
