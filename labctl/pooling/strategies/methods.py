"""Which strategy screens a load. A method is a recipe that pins `design` or `max_stages`."""

from labctl.pooling.strategies.families import best_design
from labctl.pooling.strategies.fixed import FixedDesign
from labctl.pooling.strategies.lookahead import first_stage
from labctl.pooling.strategies.nested import Nested
from labctl.pooling.strategies.retesting import Retesting, Sequential
from labctl.pooling.strategies.splitting import Splitting, table_for
from labctl.pooling.strategies.staged import Staged
from labctl.pooling.strategies.strategy import Problem, Strategy
from labctl_schemas.design import Design, Family
from labctl_schemas.recipe import Recipe


def design_for(problem: Problem) -> Design | None:
    """The recipe's fixed design, with a family's sizes optimised for this load."""
    fixed = problem.recipe.fixed
    if isinstance(fixed, Family):
        return best_design(fixed, problem.size, problem.belief.rate, problem.max_pool)
    return fixed


def strategy_for(problem: Problem) -> Strategy:
    limited = problem.recipe.max_stages is not None
    if design := design_for(problem):
        return FixedDesign(problem, design)
    if not problem.recipe.exact:
        return Retesting(problem) if limited else Sequential(problem)
    if not limited:
        return Nested(problem)
    if not problem.identical:
        return Staged(problem)
    rate = float(problem.priors(problem.belief)[0])
    return best_staged(problem.recipe, problem.size, rate)[0](problem)


def best_staged(recipe: Recipe, parts: int, rate: float) -> tuple[type[Staged], float]:
    """The better strategy for identical parts under the stage limit, and about its tests."""
    stages, max_pool = recipe.max_stages or 1, min(recipe.max_pool or parts, parts)
    if stages == 1 or max_pool == 1:
        return Staged, parts
    overlapping = first_stage(parts, rate, stages, max_pool, recipe.confirm_rejects)
    splitting = table_for(rate, stages, max_pool, recipe.confirm_rejects).fresh(parts)[0]
    # One figure is exact. The other is a model's, which flatters small pools and small loads.
    size = parts * overlapping.rounds / overlapping.pools
    margin = 0.97 if size > 12 else 0.94 if size > 5.5 or overlapping.rounds == 1 else 0.92
    if stages == 2 and overlapping.rounds > 1 and recipe.confirm_rejects:
        margin = 1  # With single parts next, the model has nothing to guess.
    elif stages > 2 and parts < 20:
        margin = 0
    if overlapping.tests < margin * splitting:
        return Staged, overlapping.tests
    return Splitting, splitting
