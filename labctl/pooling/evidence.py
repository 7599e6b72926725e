"""The tests of one load so far, and what follows from them if tests are exact.

In this package a part is its index in the load, from 0.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from labctl_schemas.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Pool = tuple[int, ...]

UNKNOWN, GOOD, BAD = 0, 1, 2


class Test(NamedTuple):
    pool: Pool
    passed: bool


def checked_results(name: str, results: object, pools: int) -> list[bool]:
    """A caller's results. A "FAIL", or a dict's keys, taken for truth would pass a bad part."""
    if not isinstance(results, Iterable) or isinstance(results, Mapping | Set):
        raise InputError(f"{name}: give a list of results, not a {type(results).__name__}.")
    listed = list(results)
    if len(listed) != pools:
        raise InputError(f"{name}: there are {len(listed)} results for {pools} pools.")
    for result in listed:
        if not isinstance(result, bool | np.bool_ | Integral) or result not in (0, 1):
            raise InputError(f"{name}: a pool's result is True or False, not {result!r}.")
    return list(map(bool, listed))


class Evidence:
    """Kept up to date stage by stage, in time that grows with the stage and not with the load."""

    def __init__(self, size: int, confirm_rejects: bool) -> None:
        self.stages: list[Sequence[Test]] = []
        # The suspects of each failed pool that no bad part explains yet, oldest pool first.
        self.unexplained: list[list[int]] = []
        self._confirm_rejects = confirm_rejects
        self._state = bytearray(size)  # Quicker than an array for one part at a time.
        self.state = np.frombuffer(self._state, dtype=np.uint8)

    @property
    def tests(self) -> list[Test]:
        return [test for stage in self.stages for test in stage]

    def unknown(self) -> Ints:
        return np.flatnonzero(self.state == UNKNOWN)

    def add(self, stage: Sequence[Test]) -> None:
        self.stages.append(stage)
        state = self._state
        for pool, passed in stage:
            if passed:
                for part in pool:
                    state[part] = state[part] or GOOD
            elif len(pool) == 1:
                state[pool[0]] = BAD
            else:
                self.unexplained.append(list(pool))
        self.unexplained = list(self._narrowed())
        if not self._confirm_rejects:
            for suspects in self.unexplained:
                if len(suspects) == 1:
                    state[suspects[0]] = BAD
            self.unexplained = list(self._narrowed())

    def _narrowed(self) -> Iterator[list[int]]:
        state = self._state
        for pool in self.unexplained:
            suspects = [part for part in pool if state[part] != GOOD]
            if suspects and not any(map(state.__getitem__, suspects)):
                yield suspects
