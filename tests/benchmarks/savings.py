"""Tests per part against the paper's best family, on independent parts at a known rate."""

import math
import random

import labctl
from labctl.pooling.theory import counting_bound
from labctl_schemas.design import FAMILIES
from tests.benchmarks.sampling import mean_tests, table

DEFECTS = 6000  # Simulated for each figure of the first table.
SWEEP = 150


def measured(parts, rate, defects, **recipe):
    """Our strategy, the best family within the same limits, and our forecast."""
    plan = labctl.plan(parts, labctl.Recipe(defect_rate=rate, learn=False, **recipe))
    count = min(max(math.ceil(defects / (parts * rate)), 6), defects)
    families = [each for each in plan.alternatives if each.name in FAMILIES]
    best = min(families, key=lambda each: each.expected_tests)
    theirs = mean_tests(labctl.plan(parts, best.recipe), rate, count)
    return mean_tests(plan, rate, count), theirs, plan.expected_tests


def headline(parts, rate, forecast_errors):
    yield from (f"{parts:,}", f"{rate:.0%}")
    for stages in (2, 3, 4, None):
        (ours, _), (theirs, _), forecast = measured(parts, rate, DEFECTS, max_stages=stages)
        forecast_errors.append(abs(forecast / ours - 1))
        yield f"{theirs / parts:.4f} / **{ours / parts:.4f}** ({ours / theirs - 1:+.0%})"
    recipe = labctl.Recipe(defect_rate=rate, learn=False, confirm_rejects=False)
    inferred, _ = mean_tests(labctl.plan(parts, recipe), rate, round(DEFECTS / (parts * rate)))
    yield from (f"**{inferred / parts:.4f}**", f"{counting_bound(rate):.4f}")


def sweep():
    """Recipes drawn at random: 10 to 10,000 parts, 0.1% to 35%, and any limits."""
    rng, ratios, worse = random.Random(1), [], 0
    for _ in range(SWEEP):
        parts, rate = round(10 * 1000 ** rng.random() ** 1.5), 0.001 * 350 ** rng.random()
        limits = {
            "max_stages": rng.choice([2, 3, 4, 6, None]),
            "max_pool": rng.choice([3, 8, 16, 64, None, None]),
        }
        (ours, error), (theirs, their_error), _ = measured(parts, rate, 400, **limits)
        ratios.append(ours / min(theirs, parts))
        worse += ours > min(theirs, parts) + 2 * math.hypot(error, their_error)
    yield SWEEP, *(f"{x - 1:+.1%}" for x in (min(ratios), sum(ratios) / SWEEP, max(ratios))), worse


def main() -> None:
    errors = []
    header = ["n", "p", "2 stages", "3 stages", "4 stages", "No limit", "Rejects inferred", "Bound"]
    table(header, (headline(n, p, errors) for n in (100, 1000) for p in (0.01, 0.02, 0.05)))
    print(f"The plans' `expected_tests` were at most {max(errors):.1%} from these averages.\n")
    table(["Random recipes", "Best", "Mean", "Worst", "Worse by two standard errors"], sweep())


if __name__ == "__main__":
    main()
