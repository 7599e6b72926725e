"""Forecasts for one load, from seeded batches."""

import math
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from labctl.pooling.evidence import Bools, Floats, Test
from labctl.pooling.forecasts.figures import Forecast, summarise
from labctl.pooling.sampling import draw_batches
from labctl.pooling.simulator import simulate
from labctl.pooling.strategies.methods import strategy_for
from labctl.pooling.strategies.strategy import Problem
from labctl_schemas.design import Design
from labctl_schemas.recipe import Recipe

# Effort is counted in work and not in time, so that a plan is the same on every machine.
# One unit is of the order of a second (see docs/figures.md). By whether tests are exact and
# whether stages are limited, these are the millionths for a stage, a test and a part in a pool.
_WORK = {
    (True, False): (60, 0, 0.7),
    (True, True): (300, 8, 0.6),
    (False, False): (180, 0, 3),
    (False, True): (1500, 10, 4),
}
_SIMULATED_PARTS = 2e6  # In a unit of work, by the array simulator.


def try_design(design: Design, recipe: Recipe, rates: Floats, effort: float) -> Forecast:
    seats = len(rates) * sum(rounds for rounds, _ in design.pooled)
    shuffles_later = any(rounds > 1 for rounds, _ in design.pooled[1:])
    batches = int(min(max(effort * _SIMULATED_PARTS / seats, 3), 500 if shuffles_later else 4000))
    random = np.random.default_rng(2)
    defective, weights = _batches(rates, batches, recipe, random)
    runs = simulate(design, defective, recipe, random)
    stages = np.count_nonzero(runs.entering, axis=1)
    summary = summarise(runs.tests.astype(float), stages.astype(float), defective, weights, rates)
    return replace(summary, good_in_last=float(weights @ runs.good_in_last))


def try_strategy(problem: Problem, rates: Floats, effort: float) -> Forecast:
    recipe, size = problem.recipe, problem.size
    step = math.ceil(size / _enough_parts(recipe, max(rates.mean(), problem.belief.rate), effort))
    kept = np.argsort(problem.weights, kind="stable")[step // 2 :: step]
    risks = problem.risks and [problem.risks[part] for part in kept]
    problem, rates = replace(problem, weights=problem.weights[kept], risks=risks), rates[kept]

    random = np.random.default_rng(3)
    work = _screen(problem, draw_batches(rates, 1, random)[0][-1], 0).work
    defective, weights = _batches(rates, int(min(max(effort / work, 3), 1500)), recipe, random)
    runs = np.array([_screen(problem, row, seed) for seed, row in enumerate(defective)], float)
    summary = summarise(runs[:, 0], runs[:, 1], defective, weights, rates)
    whole = summary.times(size / len(kept))
    return whole if recipe.max_stages is None else replace(whole, stages=summary.stages)


def _enough_parts(recipe: Recipe, rate: float, effort: float) -> float:
    """Past so many defects, tests grow in step with the load, so a share of it will do."""
    defects, most = (250, 20_000) if recipe.exact else (80 if recipe.max_stages else 25, 4000)
    return min(max(defects * min(1, 5 * effort) / rate, 100), most)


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
