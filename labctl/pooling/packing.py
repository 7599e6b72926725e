"""Putting parts into overlapping pools, so that pools are even and two parts rarely meet twice."""

import heapq
from functools import lru_cache

import numpy as np

from labctl.pooling.evidence import Floats, Ints, Pool

_TRIES = 48  # Candidates for each base block.
_LOOK_AHEAD = 5  # Pools tried for each seat.


@lru_cache(maxsize=64)
def pack_evenly(parts: int, rounds: int, pools: int) -> tuple[Ints, ...]:
    """Identical parts, each in `rounds` of the pools, whose sizes differ by 1 at most.

    A cyclic packing: a base block of pools, shifted through every position, seats as many parts
    as there are pools. Two pools then share as many parts as their difference occurs in the base
    blocks, so each block is chosen to keep those counts level.
    """
    if rounds == 1:
        return tuple(np.array_split(np.arange(parts), pools))
    random = np.random.default_rng((parts, rounds, pools))
    differences = np.zeros(pools)
    used: dict[bytes, int] = {}
    seats: list[Ints] = []
    left = parts
    while left:
        block, key = _next_block(random, rounds, differences, used)
        used[key] = used.get(key, 0) + 1
        period = next(
            n for n in range(1, pools + 1) if pools % n == 0 and _repeats(block, n, pools)
        )
        np.add.at(differences, (block[:, None] - block) % pools, period / pools)
        shifts = np.arange(min(period, left)) * period // min(period, left)
        seats.append((block + shifts[:, None]) % pools)
        left -= len(shifts)
    seated = _level(np.concatenate(seats), pools).ravel()
    members = np.argsort(seated, kind="stable") // rounds
    return tuple(np.split(members, np.bincount(seated, minlength=pools).cumsum()[:-1]))


def _next_block(
    random: np.random.Generator, rounds: int, differences: Floats, used: dict[bytes, int]
) -> tuple[Ints, bytes]:
    """Of some greedily grown blocks, the one least used so far that repeats fewest differences."""
    pools = len(differences)
    rows = np.arange(_TRIES)[:, None]
    counts = np.tile(differences, (_TRIES, 1))
    blocks = np.zeros((_TRIES, 1), dtype=np.int64)
    total = np.zeros(_TRIES)
    for _ in range(rounds - 1):
        options = random.integers(pools, size=(_TRIES, 12))
        gaps = (options[:, :, None] - blocks[:, None, :]) % pools
        costs = counts[rows[:, :, None], gaps].sum(2) + 1e9 * (gaps == 0).any(2)
        pick = costs.argmin(1)[:, None]
        gap = gaps[rows, pick][:, 0]
        np.add.at(counts, (rows, np.hstack([gap, -gap % pools])), 1)
        blocks = np.hstack([blocks, options[rows, pick] % pools])
        total += costs[rows, pick][:, 0]
    total += (counts[:, 1:] ** 2).sum(1)
    ranked = [np.sort(blocks[row]) for row in total.argsort()[:16] if total[row] < 1e9]
    keyed = [(block, _orbit(block, pools)) for block in ranked or [np.arange(rounds)]]
    return min(keyed, key=lambda each: used.get(each[1], 0))


def _orbit(block: Ints, pools: int) -> bytes:
    """The same for all shifts of a block."""
    return min(bytes(shifted) for shifted in np.sort((block - block[:, None]) % pools))


def _repeats(block: Ints, shift: int, pools: int) -> bool:
    return set(((block + shift) % pools).tolist()) == set(block.tolist())


def _level(seats: Ints, pools: int) -> Ints:
    """Move seats from the fullest pools to the emptiest. Only the last block can be uneven."""
    sizes = np.bincount(seats.ravel(), minlength=pools)
    while sizes.max() - sizes.min() > 1:
        full, empty = sizes.argmax(), sizes.argmin()
        row = next(row for row in seats[::-1] if full in row and empty not in row)
        row[row == full] = empty
        sizes[full] -= 1
        sizes[empty] += 1
    return seats


def pack_by_risk(parts: Ints, rounds: Ints, risks: Floats, pools: int, max_pool: int) -> list[Pool]:
    """Unequal parts, riskiest first, each in its `rounds` lightest pools that have room.

    Among the few lightest, a part takes the pool that shares least with those it is in already.
    """
    members: list[list[int]] = [[] for _ in range(pools)]
    shared: dict[tuple[int, int], int] = {}
    lightest = [(0.0, pool) for pool in range(pools)]
    order = np.argsort(-risks, kind="stable")
    for part, count, load in zip(*(a[order].tolist() for a in (parts, rounds, risks)), strict=True):
        if not lightest:
            lightest.append((0.0, len(members)))
            members.append([])
        reach = min(count + _LOOK_AHEAD * (count > 1), len(lightest))
        offered = [heapq.heappop(lightest) for _ in range(reach)]
        taken = [offered.pop(0)]
        while len(taken) < count and offered:
            meetings = [sum(shared.get((a, b), 0) for _, a in taken) for _, b in offered]
            chosen = offered.pop(meetings.index(min(meetings)))
            for _, other in taken:
                shared[other, chosen[1]] = shared[chosen[1], other] = (
                    shared.get((other, chosen[1]), 0) + 1
                )
            taken.append(chosen)
        for weight, pool in taken:
            members[pool].append(part)
            if len(members[pool]) < max_pool:
                offered.append((weight + load, pool))
        for entry in offered:
            heapq.heappush(lightest, entry)
    return [tuple(sorted(pool)) for pool in members if pool]
