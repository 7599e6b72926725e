"""The method that a plan follows: the quickest that keeps the recipe's limits."""

from functools import cache

from labctl.pooling.forecasts.alternative import describe
from labctl.pooling.forecasts.forecast import forecast
from labctl.pooling.learning import LOWEST_RATE, hazard
from labctl.pooling.loads import Loads
from labctl.pooling.strategies import repeats
from labctl.pooling.strategies.methods import best_staged
from labctl.pooling.strategies.nested_table import nested_table
from labctl_schemas.errors import InputError
from labctl_schemas.recipe import Recipe
from labctl_schemas.settings import percent

_STAGE_COUNTS = (1, 2, 3, 4, 6, 9)


def choose(recipe: Recipe, loads: Loads) -> Recipe:
    """The recipe, with `max_stages` set to what the plan will really use."""
    if not recipe.exact:
        _check_limits(recipe, loads)
    if recipe.design is not None:
        return recipe
    if not pooling_pays(recipe, loads):
        # Our strategies test one by one of their own accord, until a load shows a lower rate.
        may_learn = recipe.learns and len(loads.ranges) > 1 and not recipe.stage_seconds
        return recipe if may_learn and recipe.max_pool != 1 else recipe.replace(max_stages=1)
    if not recipe.stage_seconds:
        return recipe

    @cache
    def seconds(method: Recipe) -> float:
        figures = forecast(method, loads, effort=0.04)
        return figures.tests * recipe.test_seconds + figures.stages * recipe.stage_seconds

    # The time falls and then rises with the number of stages, so stop once it has clearly risen.
    *fewer, best = with_fewer_stages(recipe, _STAGE_COUNTS)
    for before, method in zip([None, *fewer], fewer, strict=False):
        best = min(best, method, key=seconds)
        if before and seconds(method) > 1.05 * seconds(before):
            break
    return best


def with_fewer_stages(recipe: Recipe, counts: tuple[int, ...]) -> list[Recipe]:
    """Our strategy at each of these stage counts that the limit allows, and at the limit."""
    limit = recipe.max_stages
    allowed = [count for count in counts if limit is None or count < limit]
    return [recipe.replace(design=None, max_stages=stages) for stages in (*allowed, limit)]


def pooling_pays(recipe: Recipe, loads: Loads) -> bool:
    """At the planned rate, for the safest parts."""
    if recipe.design is not None or not recipe.exact:
        return recipe.max_stages != 1
    size, safest = len(loads.ranges[0]), max(float(loads.rates.min()), LOWEST_RATE)
    if recipe.max_stages is None:
        largest = min(recipe.max_pool or size, size)
        tests = nested_table(hazard(safest), largest, recipe.confirm_rejects).expected_tests(size)
    else:
        tests = best_staged(recipe, size, safest)[1]
    return tests < size * (1 - 1e-6)


def _check_limits(recipe: Recipe, loads: Loads) -> None:
    if recipe.design is not None:
        design = describe(recipe, loads, effort=0.2)
        if design.meets_limits:
            return
        cause, remedy = f"design: {recipe.design}", "Leave design out, so that parts are retested"
        escapes, rejects = design.escape_rate, design.false_reject_rate
    elif recipe.max_stages is None or repeats.can_decide(recipe):
        return
    else:
        cause = (
            f"max_stages: {recipe.max_stages} stages, with {repeats.MOST_TESTS} tests of a part,"
        )
        remedy = "Improve the test"
        escapes, rejects = repeats.best_rates(recipe)
    raise InputError(
        f"{cause} cannot meet max_escape_rate {percent(recipe.max_escape_rate)} "
        f"and max_false_reject_rate {percent(recipe.max_false_reject_rate)}. "
        f"It could reach an escape rate of {percent(escapes)} "
        f"and a false-reject rate of {percent(rejects)}. {remedy}, or raise the limits."
    )
