"""Which strategy screens a load. A method is a recipe that pins `design` or `max_stages`."""

from labctl.pooling.families import best_design
from labctl.pooling.fixed import FixedDesign
from labctl.pooling.nested import Nested
from labctl.pooling.retesting import Retesting, Sequential
from labctl.pooling.staged import Staged
from labctl.pooling.strategy import Problem, Strategy
from labctl_schemas.design import Design, Family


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
    if problem.recipe.exact:
        return Staged(problem) if limited else Nested(problem)
    return Retesting(problem) if limited else Sequential(problem)
