"""One way to screen a batch, with the figures that an engineer compares."""

from dataclasses import dataclass

from labctl.pooling import theory
from labctl.pooling.forecasts.forecast import forecast
from labctl.pooling.learning import RateBelief
from labctl.pooling.loads import Loads
from labctl.pooling.strategies.methods import design_for
from labctl_schemas.design import FAMILIES
from labctl_schemas.recipe import Recipe

ONE_BY_ONE = "One by one"


@dataclass(frozen=True)
class Alternative:
    """Figures are for the whole batch, and leave out controls."""

    name: str
    design: str | None  # For a full load. None where the pools depend on the evidence.
    expected_tests: float
    standard_error: float  # Of expected_tests. 0 where it is computed and not simulated.
    large_n_tests: float | None  # By the paper's Theorem 1, for a fixed design.
    p95_tests: float
    max_stages: int | None  # For one load.
    expected_stages: float
    seconds: float
    information_rate: float  # The counting bound over expected_tests: the paper's "rate".
    escape_rate: float  # Our strategies retest, so for them these two are upper bounds.
    false_reject_rate: float
    meets_limits: bool
    chosen: bool
    recipe: Recipe  # Screens this way.


def describe(method: Recipe, loads: Loads, effort: float, chosen: bool = False) -> Alternative:
    figures = forecast(method, loads, effort)
    design = design_for(loads.problem(0, method, RateBelief.start(loads.rate, False), 0))
    sensitivity, specificity = method.sensitivity, method.specificity
    large_n, escapes, rejects = None, 0.0, 0.0
    if design is not None:
        escapes = theory.escape_rate(design, sensitivity)
        large_n = theory.tests_per_part(design, loads.rate) * loads.parts
        rejects = (1 - specificity) * figures.good_in_last / max(loads.parts * (1 - loads.rate), 1)
        nested = theory.nested_figures(design, loads.rate, sensitivity, specificity)
        if nested and not method.exact:
            large_n, rejects = nested.tests_per_part * loads.parts, nested.false_reject_rate
    elif not method.exact:
        escapes, rejects = method.max_escape_rate * (sensitivity < 1), method.max_false_reject_rate
    return Alternative(
        name=name_of(method),
        design=str(design) if design else None,
        expected_tests=figures.tests,
        standard_error=figures.standard_error,
        large_n_tests=large_n,
        p95_tests=figures.p95,
        max_stages=design.stages if design else method.max_stages,
        expected_stages=figures.stages,
        seconds=figures.tests * method.test_seconds + figures.stages * method.stage_seconds,
        information_rate=loads.counting_bound / figures.tests,
        escape_rate=escapes,
        false_reject_rate=rejects,
        meets_limits=escapes <= method.max_escape_rate + 1e-12
        and rejects <= method.max_false_reject_rate + 1e-12,
        chosen=chosen,
        recipe=method,
    )


def name_of(method: Recipe) -> str:
    if method.design is not None:
        return method.design if method.design in FAMILIES else "Your design"
    if method.max_stages is None:
        return "Nested" if method.exact else "Sequential"
    return ONE_BY_ONE if method.max_stages == 1 else f"Adaptive-{method.max_stages}"
