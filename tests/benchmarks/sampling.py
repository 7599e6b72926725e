"""Averages over independent parts, through the public API, with less noise than plain draws.

Batch k of m holds the number of defects at a random quantile between k/m and (k+1)/m of the
binomial distribution. This shares no code with the planner's own forecasts.
"""

import numpy as np
from scipy.stats import binom

from tests.pooling.fixtures import exact


def batches(parts, rate, count):
    random = np.random.default_rng((parts, round(rate * 1e6)))
    for defects in binom.ppf((np.arange(count) + random.random(count)) / count, parts, rate):
        yield set(random.choice(parts, int(defects), replace=False).tolist())


def mean_tests(plan, rate, count):
    """The mean and its standard error. Every plan gets the same batches."""
    tests = np.array(
        [
            plan.screen(range(plan.parts), exact(defective), seed).tests
            for seed, defective in enumerate(batches(plan.parts, rate, count))
        ]
    )
    return tests.mean(), np.sqrt((np.diff(tests) ** 2).mean() / 2 / count)


def table(header, rows):
    print("| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
