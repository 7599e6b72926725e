"""What one method will take on a batch: computed where that can be done, and else simulated."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import numpy as np

from labctl.pooling.evidence import Bools, Floats, Test
from labctl.pooling.learning import RateBelief, hazard
from labctl.pooling.loads import Loads
from labctl.pooling.lookahead import entropy
from labctl.pooling.methods import design_for, strategy_for
from labctl.pooling.nested_table import nested_table
from labctl.pooling.sampling import draw_batches
from labctl.pooling.simulator import simulate
from labctl.pooling.strategy import Problem
from labctl_schemas.design import Design
from labctl_schemas.recipe import Recipe

# Effort is counted in work and not in time, so that a plan is the same on every machine.
# One unit is about a second on the machine in docs/figures.md. By whether tests are exact and
# whether stages are limited, these are the millionths for a stage, a test and a part in a pool.
_WORK = {
    (True, False): (60, 0, 0.7),
    (True, True): (300, 8, 0.6),
    (False, False): (180, 0, 3),
    (False, True): (1500, 10, 4),
}
_SIMULATED_PARTS = 2e6  # In a unit of work, by the array simulator.
_ALIKE = 1.4  # Loads whose entropy differs by less than this factor.
_Z95 = 1.645


@dataclass(frozen=True)
class Forecast:
    tests: float
    standard_error: float
    variance: float  # Of the tests, from batch to batch.
    p95: float
    stages: float
    good_in_last: float = 0  # For a design: the good parts that reach its last stage.

    def times(self, copies: float) -> "Forecast":
        """For that many such loads. The error is shared by all of them; their luck is not."""
        if copies == 1:
            return self
        tests, variance = self.tests * copies, self.variance * copies
        p95 = tests + _Z95 * math.sqrt(variance)
        error, stages, good = (
            copies * x for x in (self.standard_error, self.stages, self.good_in_last)
        )
        return Forecast(tests, error, variance, p95, stages, good)

    def __add__(self, other: "Forecast") -> "Forecast":
        tests, variance = self.tests + other.tests, self.variance + other.variance
        return Forecast(
            tests,
            math.hypot(self.standard_error, other.standard_error),
            variance,
            tests + _Z95 * math.sqrt(variance),
            self.stages + other.stages,
            self.good_in_last + other.good_in_last,
        )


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
        return _forecast_design(design, recipe, rates, effort)
    if recipe.exact and (recipe.max_stages == 1 or problem.size == 1):
        return Forecast(problem.size, 0, 0, problem.size, 1)
    if not (recipe.exact and recipe.max_stages is None and problem.risks is None and as_planned):
        return _forecast_strategy(problem, rates, effort)
    table = nested_table(problem.belief.hazard, problem.max_pool, recipe.confirm_rejects)
    tests = table.expected_tests(problem.size)
    spread = _forecast_strategy(problem, rates, effort / 4)
    p95 = max(tests, spread.p95 + (tests - spread.tests) * (tests > 50))
    return replace(spread, tests=tests, standard_error=0, p95=p95, stages=tests)


def _forecast_design(design: Design, recipe: Recipe, rates: Floats, effort: float) -> Forecast:
    seats = len(rates) * sum(rounds for rounds, _ in design.pooled)
    shuffles_later = any(rounds > 1 for rounds, _ in design.pooled[1:])
    batches = int(min(max(effort * _SIMULATED_PARTS / seats, 3), 500 if shuffles_later else 4000))
    random = np.random.default_rng(2)
    defective, weights = _batches(rates, batches, recipe, random)
    runs = simulate(design, defective, recipe, random)
    stages = np.count_nonzero(runs.entering, axis=1)
    summary = _summarise(runs.tests.astype(float), stages.astype(float), defective, weights, rates)
    return replace(summary, good_in_last=float(weights @ runs.good_in_last))


def _forecast_strategy(problem: Problem, rates: Floats, effort: float) -> Forecast:
    recipe, size = problem.recipe, problem.size
    # Past a few hundred defects, tests grow in step with the load, so a share of it will do.
    enough = (250 if recipe.exact else 80 if recipe.max_stages else 25) / max(
        rates.mean(), problem.belief.rate
    )
    step = math.ceil(
        size / min(max(enough * min(1, 10 * effort), 100), 20_000 if recipe.exact else 4000)
    )
    kept = np.argsort(problem.weights, kind="stable")[step // 2 :: step]
    risks = problem.risks and [problem.risks[part] for part in kept]
    problem, rates = replace(problem, weights=problem.weights[kept], risks=risks), rates[kept]

    random = np.random.default_rng(3)
    work = _screen(problem, draw_batches(rates, 1, random)[0][-1], 0).work
    defective, weights = _batches(rates, int(min(max(effort / work, 3), 1500)), recipe, random)
    runs = np.array([_screen(problem, row, seed) for seed, row in enumerate(defective)], float)
    summary = _summarise(runs[:, 0], runs[:, 1], defective, weights, rates)
    whole = summary.times(size / len(kept))
    return whole if recipe.max_stages is None else replace(whole, stages=summary.stages)


def _batches(
    rates: Floats, batches: int, recipe: Recipe, random: np.random.Generator
) -> tuple[Bools, Floats]:
    defective, weights = draw_batches(rates, batches, random)
    if recipe.exact or defective[0].any():
        return defective, weights
    # If tests err, even a batch without defects does not always go the same way.
    repeats = np.ones(len(weights), dtype=np.int64)
    repeats[0] = math.ceil(batches * weights[0] / 2)
    return defective.repeat(repeats, axis=0), (weights / repeats).repeat(repeats)


class _Screened(NamedTuple):
    tests: int
    stages: int
    work: float


def _screen(problem: Problem, defective: Bools, seed: int) -> _Screened:
    """One simulated load."""
    recipe, strategy = problem.recipe, strategy_for(replace(problem, seed=(seed,)))
    bad, luck = set(np.flatnonzero(defective).tolist()), Random(seed).random
    passing = (1 - recipe.sensitivity, recipe.specificity)
    tests = seats = 0
    while pools := strategy.choose():
        strategy.observe([Test(pool, luck() < passing[bad.isdisjoint(pool)]) for pool in pools])
        tests, seats = tests + len(pools), seats + sum(map(len, pools))
    stages = len(strategy.evidence.stages)
    per_stage, per_test, per_seat = _WORK[recipe.exact, recipe.max_stages is not None]
    return _Screened(
        tests, stages, 1e-6 * (stages * per_stage + tests * per_test + seats * per_seat)
    )


def _summarise(
    tests: Floats, stages: Floats, defective: Bools, weights: Floats, rates: Floats
) -> Forecast:
    """The number of defects explains most of the spread, and its distribution is known."""
    defects = defective.sum(1) - rates.sum()
    centred, mean = defects - weights @ defects, float(weights @ tests)
    slope = float(weights @ (centred * tests) / (weights @ centred**2 + 1e-12))
    residuals = tests - mean - slope * centred
    # Neighbouring strata are alike, so their differences show the noise without the trend.
    noise = np.diff(residuals) ** 2 / 2 * (defects[:-1] > -rates.sum())
    error = math.sqrt(weights[1:] ** 2 @ noise + (len(tests) > 1 and weights[0] ** 2 * noise[0]))
    variance = slope**2 * float(rates @ (1 - rates)) + float(weights @ residuals**2)
    mean -= slope * float(weights @ defects)
    p95 = mean + _Z95 * math.sqrt(variance)
    if len(tests) >= 40:
        order = tests.argsort()
        p95 = float(tests[order][weights[order].cumsum().searchsorted(0.95)])
    return Forecast(mean, error, variance, p95, float(weights @ stages))
