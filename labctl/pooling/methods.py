"""The ways to screen a load. Each is a recipe that pins `design` or `max_stages`."""

from labctl.pooling.families import best_design
from labctl.pooling.fixed import ONE_BY_ONE, FixedDesign
from labctl.pooling.nested import Nested
from labctl.pooling.strategy import Problem, Strategy
from labctl_schemas.design import FAMILIES, Design


def strategy_for(problem: Problem) -> Strategy:
    recipe = problem.recipe
    fixed = recipe.fixed
    if isinstance(fixed, Design):
        return FixedDesign(problem, fixed)
    if fixed is None and recipe.max_stages is None:
        return Nested(problem)
    if recipe.max_stages == 1:
        return FixedDesign(problem, ONE_BY_ONE)
    family = fixed or FAMILIES["RP-Two"]
    return FixedDesign(problem, best_design(family, problem.belief.rate, problem.max_pool))
