"""A batch cut into loads, and what one load teaches the next."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from labctl.pooling.learning import RateBelief, hazards
from labctl.pooling.strategies.methods import strategy_for
from labctl.pooling.strategies.strategy import Problem, Strategy
from labctl.pooling.theory import counting_bound
from labctl_schemas.facts import Verdict
from labctl_schemas.recipe import Recipe


class Loads:
    def __init__(
        self,
        parts: int,
        rate: float,
        sockets: int | None = None,
        risks: Sequence[float | None] | None = None,
    ) -> None:
        self.parts, self.sockets = parts, sockets
        self.risks = risks if risks is not None and any(r is not None for r in risks) else None
        size = sockets or parts
        self.ranges = [range(start, min(start + size, parts)) for start in range(0, parts, size)]
        self.rate = rate  # Of the typical part, which `weights` are relative to.
        self.rates = np.full(parts, rate)
        self.weights = np.ones(parts)
        if self.risks is not None:
            self.rates = np.array([rate if risk is None else risk for risk in self.risks])
            self.rate = float(self.rates.mean())
            self.weights = hazards(self.rates) / hazards(np.array(self.rate))

    @cached_property
    def counting_bound(self) -> float:
        rates, counts = np.unique(self.rates, return_counts=True)
        return float(counts @ [counting_bound(rate) for rate in rates.tolist()])

    def problem(self, index: int, method: Recipe, belief: RateBelief, seed: int) -> Problem:
        part = slice(self.ranges[index].start, self.ranges[index].stop)
        risks = None if self.risks is None else self.risks[part]
        return Problem(method, self.weights[part], belief, risks, (seed % 2**64, index))


class Screening:
    """One batch on its way through a plan: a strategy for each load, in order."""

    def __init__(self, method: Recipe, loads: Loads, seed: int) -> None:
        self._method, self._loads, self._seed = method, loads, seed
        self._belief = RateBelief.start(loads.rate, method.learns)

    def strategy(self, index: int) -> Strategy:
        return strategy_for(self._loads.problem(index, self._method, self._belief, self._seed))

    def learn(self, index: int, verdicts: Iterable[Verdict]) -> None:
        """Take in a load's verdicts. They are stored, so a resume learns just the same."""
        if self._method.learns and index + 1 < len(self._loads.ranges):
            good, defective = np.array([(v is Verdict.PASS, v is Verdict.FAIL) for v in verdicts]).T
            weights = self._loads.weights[self._loads.ranges[index]]
            self._belief = self._belief.after_load(good, defective, weights)
