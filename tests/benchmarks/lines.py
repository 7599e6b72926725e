"""Unknown rates, unequal risks and tests that err.

Give it a parts list with a `defective` column, in production order, to measure a real line too.
"""

import random
import sys
from collections import Counter
from pathlib import Path

import numpy as np

import labctl
from labctl.files.parts import read_batch, read_defective
from labctl.pooling.estimate import estimate_from_counts
from labctl_schemas.design import FAMILIES
from tests.benchmarks.sampling import batches, mean_tests, table
from tests.pooling.fixtures import average_tests, erring, exact


def told(rate, parts, risks=None, **recipe):
    return labctl.plan(parts, labctl.Recipe(defect_rate=rate, **recipe), risks=risks)


def learning(parts, rate):
    count = min(round(3000 / (parts * rate)), 1000)
    knowing, from_one, from_right = (
        mean_tests(plan, rate, count)[0]
        for plan in (told(rate, parts, learn=False), told(0.01, parts), told(rate, parts))
    )
    costs = (f"{tests:,.1f} ({tests / knowing - 1:+.1%})" for tests in (from_one, from_right))
    return f"{parts:,}", f"{rate:.1%}", f"{knowing:,.1f}", *costs


def real_line(path):
    serials = [part.serial for part in read_batch(path).parts]
    defective = read_defective(path)
    parts, rate = len(serials), len(defective) / len(serials)

    def tests(plan):
        return np.mean([plan.screen(serials, exact(defective), seed).tests for seed in range(10)])

    family = min(tests(told(rate, parts, design=name)) for name in FAMILIES)
    figures = (family, tests(told(rate, parts, learn=False)), tests(told(0.01, parts)))
    return path.name, f"{parts:,}", f"{rate:.1%}", *(f"{each:.0f}" for each in figures)


def risks(stages):
    given = np.random.default_rng(1).permutation(np.repeat([0.2, 0.005], [50, 450]))
    mean, each = (
        average_tests(told(given.mean(), 500, known, max_stages=stages), given, 500)
        for known in (None, given)
    )
    return stages or "none", f"{mean:.1f}", f"{each:.1f}", f"{1 - each / mean:.0%}"


def errors(sensitivity, specificity, rate, true_rate, other):
    plan = told(rate, 100, sensitivity=sensitivity, specificity=specificity, **other)
    rng, seen = random.Random(1), Counter()
    for bad in batches(100, true_rate, round(60 / true_rate)):
        outcome = plan.screen(range(100), erring(bad, plan.recipe, rng))
        seen.update(parts=100, bad=len(bad), tests=outcome.tests, held=len(outcome.held))
        seen.update(escaped=len(bad & {*outcome.passed}), rejected=len({*outcome.failed} - bad))
    escapes = estimate_from_counts(seen["escaped"], seen["bad"])
    rejects = estimate_from_counts(seen["rejected"], seen["parts"] - seen["bad"])
    return (
        f"{sensitivity:.1%}, {specificity:.1%}",
        f"{rate:.0%}" + f", really {true_rate:.0%}" * (true_rate != rate),
        ", ".join(f"`{name}` {str(value).lower()}" for name, value in other.items()),
        f"{seen['tests'] / seen['parts']:.3f}",
        f"{escapes.rate:.2%} ({escapes.high:.2%})",
        f"{rejects.rate:.3%} ({rejects.high:.3%})",
        f"{seen['held'] / seen['parts']:.2%}",
    )


ERRORS = [
    (
        0.95,
        0.98,
        0.02,
        0.02,
        {"design": "1x16,1x4", "max_escape_rate": 0.2, "max_false_reject_rate": 0.01},
    ),
    (0.95, 0.98, 0.02, 0.02, {}),
    (0.95, 0.98, 0.02, 0.02, {"max_pool": 16}),
    (0.95, 0.98, 0.02, 0.02, {"max_stages": 4}),
    (0.95, 0.98, 0.02, 0.06, {}),
    (0.95, 0.98, 0.02, 0.06, {"learn": False}),
    (0.95, 0.98, 0.02, 0.6, {"learn": False}),
    (0.8, 0.95, 0.05, 0.05, {}),
    (0.999, 0.9, 0.05, 0.05, {"confirm_rejects": False}),
    (0.9, 0.9, 0.05, 0.05, {"max_escape_rate": 0.05, "max_false_reject_rate": 0.01}),
    (0.9, 0.99, 0.05, 0.05, {"max_escape_rate": 0.002, "max_false_reject_rate": 0.0002}),
]


def main(*lines: str) -> None:
    header = ["n", "True rate", "Told it", "Learning from 1%", "Learning from the true rate"]
    table(header, (learning(n, p) for n in (400, 4000) for p in (0.002, 0.01, 0.05, 0.25)))
    if lines:
        header = [
            "Line",
            "n",
            "Rate",
            "Best family, told it",
            "Nested, told it",
            "Learning from 1%",
        ]
        table(header, (real_line(Path(line)) for line in lines))
    table(["Stage limit", "Told the mean", "Told each risk", "Saved"], map(risks, (None, 3)))
    header = ["Sensitivity, specificity", "Rate", "Recipe", "Tests per part", "Escapes"]
    table([*header, "False rejects", "HOLD"], (errors(*case) for case in ERRORS))


if __name__ == "__main__":
    main(*sys.argv[1:])
