"""A forecast, and how simulated batches add up to one."""

import math
from dataclasses import dataclass

import numpy as np

from labctl.pooling.evidence import Bools, Floats

_Z95 = 1.645


@dataclass(frozen=True)
class Forecast:
    tests: float
    standard_error: float
    variance: float  # Of the tests, from batch to batch.
    p95: float
    stages: float
    good_in_last: float = 0  # For a design: the good parts that reach its last stage.

    def times(self, copies: float) -> "Forecast":
        """For that many such loads. The error is shared by all of them; their luck is not."""
        if copies == 1:
            return self
        tests, variance = self.tests * copies, self.variance * copies
        p95 = tests + _Z95 * math.sqrt(variance)
        error, stages, good = (
            copies * x for x in (self.standard_error, self.stages, self.good_in_last)
        )
        return Forecast(tests, error, variance, p95, stages, good)

    def __add__(self, other: "Forecast") -> "Forecast":
        tests, variance = self.tests + other.tests, self.variance + other.variance
        return Forecast(
            tests,
            math.hypot(self.standard_error, other.standard_error),
            variance,
            tests + _Z95 * math.sqrt(variance),
            self.stages + other.stages,
            self.good_in_last + other.good_in_last,
        )


def summarise(
    tests: Floats, stages: Floats, defective: Bools, weights: Floats, rates: Floats
) -> Forecast:
    """From batches in order of their defects, each with its weight.

    The number of defects explains most of the spread. Its mean and variance are known, so they
    replace those of the sample.
    """
    counts = defective.sum(1)
    centred, mean = counts - weights @ counts, float(weights @ tests)
    slope = float(weights @ (centred * tests) / (weights @ centred**2 + 1e-12))
    residuals = tests - mean - slope * centred
    mean += slope * float(rates.sum() - weights @ counts)
    variance = slope**2 * float(rates @ (1 - rates)) + float(weights @ residuals**2)
    # Neighbours are alike, so their differences show the noise without the trend. The step up
    # from no defect to one is all trend.
    alike = (counts[:-1] > 0) | (counts[1:] == 0)
    error = math.sqrt(weights[1:] ** 2 @ (np.diff(residuals) ** 2 / 2 * alike))
    p95 = mean + _Z95 * math.sqrt(variance)
    if len(tests) >= 40:
        order = tests.argsort()
        p95 = float(tests[order][weights[order].cumsum().searchsorted(0.95)])
    return Forecast(mean, error, variance, p95, float(weights @ stages))
