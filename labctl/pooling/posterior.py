"""Each part's probability of being defective, given the tests, by belief propagation.

The result is exact where pools overlap without forming loops, and close to it once the defective
parts stand out. Tests are taken to err independently of each other.
"""

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from labctl.pooling.evidence import Floats
from labctl_schemas.recipe import Recipe

_DAMPING = 0.4  # The share of a message that outlives a sweep. Without it, loops oscillate.
_TINY = 1e-12  # Keeps a certain answer's logarithm finite.


class Weighed(NamedTuple):
    weights: Floats  # For each part, the log of how much likelier the tests are if it is defective.
    chances: Floats  # That it is.


class Posterior:
    """A message for each part of each test: the log likelihood ratio that the test gives it."""

    def __init__(self, size: int, recipe: Recipe) -> None:
        self._size = size
        self._sensitivity = recipe.sensitivity
        self._gain = recipe.sensitivity + recipe.specificity - 1
        self._exact = recipe.exact
        self._excess = 0.0
        self._tests = 0
        self._part = self._test = np.zeros(0, dtype=np.int64)
        self._passed = np.zeros(0, dtype=bool)
        self._messages = np.zeros(0)

    def add(self, pools: Sequence[Sequence[int]], passed: Sequence[bool]) -> None:
        sizes = np.fromiter(map(len, pools), np.int64)
        parts = np.fromiter(chain.from_iterable(pools), np.int64)
        numbers = np.arange(self._tests, self._tests + len(pools))
        self._tests += len(pools)
        self._part = np.concatenate((self._part, parts))
        self._test = np.concatenate((self._test, numbers.repeat(sizes)))
        self._passed = np.concatenate((self._passed, np.array(passed, dtype=bool).repeat(sizes)))
        self._messages = np.concatenate((self._messages, np.zeros(len(parts))))

    def weigh(self, priors: Floats, sweeps: int) -> Weighed:
        """Pass messages that many times, going on from the last call's.

        If tests err and they show more defects than the priors expect, the priors are raised to
        match. Otherwise, in a bad batch, a pool that passed by mistake would be believed.
        """
        if_defective = np.where(self._passed, max(1 - self._sensitivity, _TINY), self._sensitivity)
        gain = np.where(self._passed, self._gain, -self._gain) / if_defective
        messages, expected = self._messages, float(priors.sum())
        prior_odds = _log_odds(priors + (1 - priors) * self._excess)
        weights = np.bincount(self._part, messages, self._size)
        for sweep in range(sweeps):
            # As the other tests see it: the log chance that this part is good, then its fellows.
            odds = (prior_odds + weights)[self._part] - messages
            good = -np.log1p(np.exp(np.minimum(odds, 50)))
            fellows_good = np.exp(np.bincount(self._test, good, self._tests)[self._test] - good)
            fresh = -np.log(np.maximum(1 + gain * fellows_good, _TINY))
            messages = fresh + _DAMPING * (messages - fresh) if sweep else fresh
            weights = np.bincount(self._part, messages, self._size)
            if not self._exact and sweep % 3 == 2:
                surplus = float(_chances(prior_odds + weights).sum()) - expected
                surplus -= 2 * math.sqrt(expected) + 1  # That many more are only bad luck.
                self._excess = max(surplus, 0) / max(self._size - expected, 1)
                prior_odds = _log_odds(priors + (1 - priors) * self._excess)
        self._messages = messages
        return Weighed(weights.astype(float), _chances(prior_odds + weights))


def _log_odds(chances: Floats) -> Floats:
    clipped = np.minimum(np.maximum(chances, _TINY), 1 - _TINY)
    log_odds: Floats = np.log(clipped / (1 - clipped))
    return log_odds


def _chances(log_odds: Floats) -> Floats:
    chances: Floats = 1 / (1 + np.exp(np.minimum(-log_odds, 700)))
    return chances
