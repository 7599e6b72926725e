"""What one method will take on a batch: computed where that can be done, and else simulated."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from labctl.pooling.evidence import Floats
from labctl.pooling.forecasts.figures import Forecast
from labctl.pooling.forecasts.trials import try_design, try_strategy
from labctl.pooling.learning import RateBelief, hazard
from labctl.pooling.loads import Loads
from labctl.pooling.strategies.lookahead import entropy
from labctl.pooling.strategies.methods import design_for
from labctl.pooling.strategies.nested_table import nested_table
from labctl.pooling.strategies.strategy import Problem
from labctl_schemas.recipe import Recipe

_ALIKE = 1.4  # Loads whose entropy differs by less than this factor.


class _Sample(NamedTuple):
    load: int
    copies: float  # The loads that it stands for.
    share: float  # Of the whole batch's work.


def forecast(
    method: Recipe, loads: Loads, effort: float, true_rate: float | None = None
) -> Forecast:
    """The whole batch, with defects at the planned rate or else at `true_rate`."""
    belief = RateBelief.start(loads.rate, method.learns)
    rates = loads.rates if true_rate is None else -np.expm1(-loads.weights * hazard(true_rate))
    parts = [
        _forecast_load(
            loads.problem(index, method, belief, 0),
            rates[loads.ranges[index]],
            effort * share,
            as_planned=true_rate is None,
        ).times(copies)
        for index, copies, share in _samples(loads)
    ]
    return sum(parts[1:], parts[0])


def _samples(loads: Loads) -> Iterator[_Sample]:
    """One load for each group of loads that are alike in size and in what there is to find out."""
    starts = [each.start for each in loads.ranges]
    bits = 1 + np.add.reduceat(entropy(loads.rates), starts)
    kinds = np.round(np.log(bits) / math.log(_ALIKE))
    if len(loads.ranges[-1]) < len(loads.ranges[0]):
        kinds[-1] = -1
    for kind in np.unique(kinds):
        group = np.flatnonzero(kinds == kind)
        index = int(group[np.abs(bits[group] - bits[group].mean()).argmin()])
        total = float(bits[group].sum())
        yield _Sample(index, round(total / float(bits[index]), 9), total / float(bits.sum()))


def _forecast_load(problem: Problem, rates: Floats, effort: float, as_planned: bool) -> Forecast:
    recipe = problem.recipe
    if design := design_for(problem):
        return try_design(design, recipe, rates, effort)
    if recipe.exact and (recipe.max_stages == 1 or problem.size == 1):
        return Forecast(problem.size, 0, 0, problem.size, 1)
    if not (recipe.exact and recipe.max_stages is None and problem.risks is None and as_planned):
        return try_strategy(problem, rates, effort)
    table = nested_table(problem.belief.hazard, problem.max_pool, recipe.confirm_rejects)
    tests = table.expected_tests(problem.size)
    spread = try_strategy(problem, rates, effort / 4)
    # On a large load only the spread is worth simulating. On a small one a percentile is a count.
    p95 = spread.p95 + (tests - spread.tests if tests > 50 else 0)
    return replace(spread, tests=tests, standard_error=0, p95=p95, stages=tests)
