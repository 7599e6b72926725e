"""The ways to screen a batch side by side, and what a wrong guess at the rate costs each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labctl.pooling.forecasts.alternative import Alternative, describe
from labctl.pooling.forecasts.choice import with_fewer_stages
from labctl.pooling.forecasts.forecast import forecast
from labctl.pooling.loads import Loads
from labctl.pooling.theory import counting_bound
from labctl_schemas.design import FAMILIES
from labctl_schemas.recipe import Recipe


@dataclass(frozen=True)
class Curve:
    """The tests per part that a method takes at each real defect rate."""

    name: str
    rates: tuple[float, ...]
    tests_per_part: tuple[float, ...]


def compare(recipe: Recipe, loads: Loads, chosen: Alternative) -> list[Alternative]:
    """One by one, the families, and our strategies, as far as the recipe's limits allow."""
    one_by_one, *ours = with_fewer_stages(recipe, (1, 2, 3, 4))
    families = [
        recipe.replace(design=name)
        for name, family in FAMILIES.items()
        if family.stages <= (recipe.max_stages or family.stages)
    ]
    rows = [
        chosen if _same(method, chosen.recipe) else describe(method, loads, effort)
        for methods, effort in (([one_by_one, *families], 0.5), (ours, 0.3))
        for method in methods
    ]
    return rows if chosen in rows else [*rows, chosen]


def wrong_guess(loads: Loads, alternatives: Sequence[Alternative]) -> list[Curve]:
    """The chosen method, the same without learning, the best family, and the bound."""
    planned = min(max(loads.rate, 0.001), 0.5)
    rates = tuple(np.geomspace(planned / 5, min(planned * 8, 0.6), 9).tolist())
    chosen = next(each for each in alternatives if each.chosen)
    methods = {chosen.name: chosen.recipe}
    if chosen.recipe.learns and chosen.max_stages != 1:
        methods[f"{chosen.name}, not learning"] = chosen.recipe.replace(learn=False)
    if families := [each for each in alternatives if each.name in FAMILIES]:
        best = min(families, key=lambda each: each.seconds)
        methods[best.name] = best.recipe
    # As one load's worth: what learning carries from load to load is left out.
    curves = [
        Curve(
            name, rates, tuple(forecast(method, loads, 0.07, p).tests / loads.parts for p in rates)
        )
        for name, method in methods.items()
    ]
    return [*curves, Curve("Counting bound", rates, tuple(map(counting_bound, rates)))]


def _same(one: Recipe, other: Recipe) -> bool:
    return one.design == other.design and (bool(one.design) or one.max_stages == other.max_stages)
