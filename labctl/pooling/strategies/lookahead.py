"""What the stages still to come will cost, and so how hard to pool now.

The model is Theorem 1 (corrected, so that suspects carry their own rate) solved stage by stage
from the last. It also credits what the theorem ignores: failed pools point at some suspects more
than at others, and the next stage is planned from that.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from labctl.pooling.evidence import Floats, Ints
from labctl.pooling.sampling import defect_counts

_LOG_RATES = np.linspace(math.log(1e-6), 0, 140)
_MOST_ROUNDS = 12
_DEEPEST = 12  # Further stages change nothing about the present one.


class Opening(NamedTuple):
    tests: float  # For the whole load, by this model.
    rounds: int
    pools: int


def entropy(chances: Floats) -> Floats:
    p = np.clip(chances, 1e-15, 1 - 1e-15)
    return -(p * np.log2(p) + (1 - p) * np.log2(1 - p))


@dataclass(frozen=True, eq=False)
class Outlook:
    """With this many stages left, for each rate on a grid: tests per part, and the best r x s."""

    stages: int
    confirm_rejects: bool
    cost: Floats
    rounds: Ints
    size: Floats

    def advice(self, chances: Floats) -> tuple[Ints, Floats]:
        """For parts with these chances of being defective: how many pools, and of what size."""
        logs = np.log(np.maximum(chances, 1e-6))
        at = np.rint((logs - _LOG_RATES[0]) / (_LOG_RATES[1] - _LOG_RATES[0])).astype(int)
        return self.rounds[at], self.size[at]

    def tests(self, suspects: Floats, defective: Floats, bits: Floats) -> Floats:
        """The tests to settle these suspects, of whom `bits` of information are still unknown."""
        rate = np.clip(defective / np.maximum(suspects, 1e-12), 1e-6, 1)
        if_alike = suspects * np.exp(np.interp(np.log(rate), _LOG_RATES, np.log(self.cost)))
        unknown = np.clip(bits / (suspects * entropy(rate) + 1e-12), 0.3, 1)
        # How well these stages turn what is known into fewer tests. Fitted by simulation, on
        # loads of 30 to 600 parts at rates from 0.4% to 22%; the result is not sensitive to them.
        use = {1: 0.0 if self.confirm_rejects else 0.3, 2: 0.5}.get(self.stages, 0.8)
        confirming = defective * self.confirm_rejects * (1 if self.stages < 4 else 0.8)
        return confirming + (if_alike - confirming) * unknown**use


@lru_cache(maxsize=256)
def outlook(stages: int, max_pool: int, confirm_rejects: bool) -> Outlook:
    if stages == 1 or max_pool == 1:
        ones = np.ones_like(_LOG_RATES)
        return Outlook(1, confirm_rejects, ones, ones.astype(np.int64), ones)
    if stages > _DEEPEST:
        return outlook(_DEEPEST, max_pool, confirm_rejects)
    # Axes: rate, rounds, size.
    p = np.exp(_LOG_RATES)[:, None, None] * (1 - 1e-9)
    rounds = np.arange(1, _MOST_ROUNDS + 1)[:, None]
    size = np.clip(np.rint(np.geomspace(0.05, 1.3, 20) / -np.log1p(-p)), 2, max_pool)
    suspects = p + (1 - p) * (1 - (1 - p) ** (size - 1)) ** rounds
    bits = entropy(p) - rounds / size * entropy((1 - p) ** size)
    later = outlook(stages - 1, max_pool, confirm_rejects).tests(suspects, p, bits)
    costs = (rounds / size + later).reshape(len(p), -1)
    best_rounds, best_size = np.divmod(costs.argmin(1), size.shape[2])
    pays = costs.min(1) < 1
    return Outlook(
        stages,
        confirm_rejects,
        np.minimum(costs.min(1), 1),
        np.where(pays, best_rounds + 1, 1),
        np.where(pays, size[np.arange(len(p)), 0, best_size], 1),
    )


@lru_cache(maxsize=1024)
def first_stage(
    parts: int, rate: float, stages: int, max_pool: int, confirm_rejects: bool
) -> Opening:
    """The best even packing of this many identical parts.

    The cost is averaged over the number of defects, which large-batch formulas take as fixed.
    """
    later = outlook(stages - 1, max_pool, confirm_rejects)
    counts, weights = defect_counts(parts, rate, 24)
    defects = counts[:, None].astype(float)
    usual = outlook(stages, max_pool, confirm_rejects).advice(np.array([rate]))[0][0]
    options = [Opening(parts, 1, parts)]
    for rounds in range(1, min(usual + 1, _MOST_ROUNDS) + 1):
        fewest = max(math.ceil(parts * rounds / max_pool), rounds + (rounds > 1))
        if fewest >= parts:
            break
        pools = np.unique(np.rint(np.geomspace(fewest, min(parts - 1, fewest + parts / 2), 300)))
        suspects = defects + (parts - defects) * _stays_suspect(parts, defects, rounds, pools)
        learned = pools * entropy((1 - rounds / pools) ** defects)
        costs = pools + weights @ _rest(later, suspects, defects, learned, parts)
        options.append(Opening(float(costs.min()), rounds, int(pools[costs.argmin()])))
    return min(options)


def _rest(later: Outlook, suspects: Floats, defects: Floats, learned: Floats, parts: int) -> Floats:
    """The tests after a first stage, with corrections for a finite load, fitted as above.

    A few defects among many suspects cost more than the large-batch figure, most of all when only
    two stages are left to find them.
    """
    if later.stages == 1:
        return later.tests(suspects, defects, parts * entropy(defects / parts) - learned)
    tests = later.tests(suspects, defects, parts * entropy(defects / parts) - 1.1 * learned)
    few = np.maximum(defects, 1)
    sparse = 0.06 / (later.stages - 1) ** 2 * np.log(np.maximum(suspects, 1) / few) / np.sqrt(few)
    return np.minimum(suspects, tests + np.maximum(tests - defects, 0) * (0.05 + sparse))


def _stays_suspect(parts: int, defects: Floats, rounds: int, pools: Floats) -> Floats:
    """The chance that all of a good part's pools fail, by inclusion and exclusion.

    It takes the packing to be ideal: any t pools share as few parts as they can.
    """
    in_all = [np.zeros_like(pools)]  # For each t, the other parts that share t given pools with it.
    mean = np.full_like(pools, parts)
    for t in range(rounds):
        mean = mean * (rounds - t) / (pools - t)
        in_all.append(np.floor(mean) * (2 * mean - np.floor(mean) - 1) / mean)
    others = np.maximum(parts - 1 - (defects - 1) / 2, 1)
    chance = np.zeros((len(defects), len(pools)))
    for passing in range(rounds + 1):
        in_any = sum(-((-1) ** t) * math.comb(passing, t) * in_all[t] for t in range(passing + 1))
        clean = np.maximum(1 - in_any / others, 0) ** defects
        chance += (-1) ** passing * math.comb(rounds, passing) * clean
    return np.clip(chance, 0, 1)
