"""The ways to screen a batch side by side, and the choice among them."""

from dataclasses import dataclass

from labctl.pooling.learning import hazard
from labctl.pooling.loads import Loads
from labctl.pooling.nested_table import nested_table
from labctl_schemas.recipe import Recipe


@dataclass(frozen=True)
class Alternative:
    """One way to screen the batch. Figures are for the whole batch, and leave out controls."""

    name: str
    design: str | None  # For a full load. None where the pools depend on the evidence.
    expected_tests: float
    standard_error: float  # Of expected_tests. 0 where it is computed and not simulated.
    large_n_tests: float | None  # By the paper's Theorem 1.
    p95_tests: float
    max_stages: int | None  # For one load.
    expected_stages: float
    seconds: float
    information_rate: float  # The counting bound over expected_tests: the paper's "rate".
    escape_rate: float
    false_reject_rate: float
    meets_limits: bool
    chosen: bool
    recipe: Recipe  # Screens this way.


def choose(recipe: Recipe, loads: Loads) -> Recipe:
    return recipe


def forecast(method: Recipe, loads: Loads) -> Alternative:
    tests = nested_table(hazard(loads.rate), loads.parts, True).expected_tests(loads.parts)
    return Alternative(
        "Nested", None, tests, 0, None, tests, None, tests, tests, 1, 0, 0, True, True, method
    )


def compare(recipe: Recipe, loads: Loads, chosen: Alternative) -> list[Alternative]:
    return [chosen]
