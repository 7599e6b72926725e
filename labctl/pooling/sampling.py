"""Seeded batches for estimating what a method takes, stratified by the number of defects."""

import math

import numpy as np

from labctl.pooling.evidence import Bools, Floats, Ints


def defect_counts(parts: int, rate: float, strata: int) -> tuple[Ints, Floats]:
    """About that many defect counts, with weights that stand for the binomial distribution.

    Batches with more defects take more tests and vary more, so they get more than their share of
    the strata. One with none always goes the same way, so it gets a single one.
    """
    if not 0 < rate < 1:
        return np.array([round(parts * rate)]), np.ones(1)
    counts = np.arange(1, parts + 1)
    steps = np.log((parts - counts + 1) / counts * rate / (1 - rate))
    chances = np.exp(parts * math.log1p(-rate) + steps.cumsum())
    tilted = (chances * counts).cumsum()
    middles = (np.arange(strata) + 0.5) / strata
    drawn = counts[tilted.searchsorted(middles * tilted[-1])]
    # A count that is drawn stands for itself and the undrawn ones near it, keeping their mean.
    distinct, which, repeats = np.unique(drawn, return_inverse=True, return_counts=True)
    place = np.interp(counts, distinct, np.arange(len(distinct)))
    below = place.astype(int)
    shares = np.bincount(below, chances * (1 - place + below), len(distinct) + 1)
    shares += np.bincount(below + 1, chances * (place - below), len(distinct) + 1)
    weights = (shares[:-1] / repeats)[which]
    none = (1 - rate) ** parts
    if none < 1e-4:
        return drawn, weights / weights.sum()
    return np.append(0, drawn), np.append(none, weights)


def draw_batches(rates: Floats, batches: int, random: np.random.Generator) -> tuple[Bools, Floats]:
    """About that many batches (by parts: which are defective), and the weight of each."""
    parts, total = len(rates), float(rates.sum())
    counts, weights = defect_counts(parts, float(rates.mean()), batches)
    if rates.min() == rates.max():
        return random.permuted(np.arange(parts) < counts[:, None], axis=1), weights
    # Unequal risks: evenly spaced marks on the shuffled parts' risks, laid end to end.
    defective = np.zeros((len(counts), parts), dtype=bool)
    for row, count in zip(defective, counts.tolist(), strict=True):
        order = random.permutation(parts)
        odds = rates[order] * (
            1 + (count - total) * (1 - rates[order]) / (rates @ (1 - rates) + 1e-12)
        )
        marks = np.floor(np.clip(odds, 0, 1).cumsum() + random.random())
        row[order] = np.diff(marks, prepend=0) > 0
    return defective, weights
