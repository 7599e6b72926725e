"""Each part's probability of being defective, given the tests, by belief propagation.

The result is exact where pools overlap without forming loops, and close to it once the defective
parts stand out. Tests are taken to err independently of each other.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from labctl.pooling.evidence import Floats
from labctl_schemas.recipe import Recipe

_DAMPING = 0.4  # The share of a message that outlives a sweep. Without it, loops oscillate.
_TINY = 1e-12  # Keeps a certain answer's logarithm finite.


def log_odds(chances: Floats) -> Floats:
    clipped = np.clip(chances, _TINY, 1 - _TINY)
    return np.log(clipped / (1 - clipped))


def chances(odds: Floats) -> Floats:
    """The probabilities that these log odds stand for."""
    return np.exp(-np.logaddexp(0, -odds))


class Posterior:
    """A message for each part of each test: the log likelihood ratio that the test gives it."""

    def __init__(self, size: int, recipe: Recipe) -> None:
        self._size = size
        self._sensitivity = recipe.sensitivity
        self._gain = recipe.sensitivity + recipe.specificity - 1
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

    def weigh(self, prior_odds: Floats, sweeps: int) -> Floats:
        """Pass messages. Returns each part's weight of evidence: posterior less prior log odds."""
        if_defective = np.where(self._passed, max(1 - self._sensitivity, _TINY), self._sensitivity)
        gain = np.where(self._passed, self._gain, -self._gain) / if_defective
        priors, messages = prior_odds[self._part], self._messages
        for sweep in range(sweeps):
            # As the other tests see it: the log chance that this part is good, then its fellows.
            odds = priors + np.bincount(self._part, messages, self._size)[self._part] - messages
            good = -np.log1p(np.exp(np.minimum(odds, 50)))
            fellows_good = np.exp(np.bincount(self._test, good, self._tests)[self._test] - good)
            fresh = -np.log(np.maximum(1 + gain * fellows_good, _TINY))
            messages = fresh + _DAMPING * (messages - fresh) if sweep else fresh
        self._messages = messages
        return np.bincount(self._part, messages, self._size).astype(float)
