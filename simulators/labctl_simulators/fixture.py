"""The one model of a fixture: parts in series, a bypass across each, a supply and a sense."""

import random
from collections.abc import Iterable

from labctl_simulators.faults import Faults, Mishap

_HEALTHY = Faults()


class Fixture:
    """The truth behind every simulator. It starts empty. A test costs O(pool) time."""

    def __init__(self, faults: Faults = _HEALTHY) -> None:
        self.filled: frozenset[int] = frozenset()
        self.defective: frozenset[int] = frozenset()
        self.pool: frozenset[int] = frozenset()  # As commanded, which is all that a board reports.
        self.supply = False
        self.hot_switches = 0  # Relays moved with the supply on. A good driver leaves this at 0.
        self._conducts = False
        self.inject(faults)

    def load(self, sockets: Iterable[int], defective: Iterable[int] = ()) -> None:
        """Put a part in each of these sockets, and empty the others."""
        self.filled, self.defective = frozenset(sockets), frozenset(defective)

    def inject(self, faults: Faults) -> None:
        """Replace the faults. Their `after` counts from now."""
        self._faults = faults
        self._random = random.Random(faults.seed)
        self._mishaps = [(each, rate) for each in Mishap if (rate := getattr(faults, each))]
        self.requests = 0

    @property
    def faults(self) -> Faults:
        """The faults that have begun."""
        return self._faults if self.requests > self._faults.after else _HEALTHY

    def request(self) -> Mishap | None:
        """Count a request from the host, and draw what the line does to its reply."""
        self.requests += 1
        if self.faults is not _HEALTHY:
            for mishap, rate in self._mishaps:
                if self._happens(rate):
                    return mishap
        return None

    def set_pool(self, sockets: frozenset[int]) -> None:
        moved_hot = self.supply and sockets != self.pool
        self.pool = sockets
        if moved_hot:
            self.hot_switches += 1
            self._conducts = self._draw_result()

    def set_supply(self, on: bool) -> None:
        if on and not self.supply:
            if self._happens(self.faults.board_resets):
                self.pool = frozenset()
            on = not self._happens(self.faults.supply_resets)
            # Drawn once for each test, so that asking twice is not a second chance.
            self._conducts = self._draw_result()
        self.supply = on

    def sense(self) -> bool:
        """Whether the sense sees current."""
        if stuck := self.faults.sense_stuck:
            return stuck == "pass"
        return self.supply and self._conducts

    @property
    def string(self) -> frozenset[int]:
        """The sockets that the current really has to go through."""
        return self.pool.difference(self.faults.stuck_closed).union(self.faults.stuck_open)

    def _draw_result(self) -> bool:
        string, faults = self.string, self.faults
        flickers = any(socket in string and self._happens(0.5) for socket in faults.intermittent)
        # The sense cannot tell a control from any other pool, so it misreads those as often.
        if flickers or not string <= self.filled or not string.isdisjoint(self.defective):
            return not self._happens(faults.sensitivity)
        return self._happens(faults.specificity)

    def _happens(self, chance: float) -> bool:
        return chance >= 1 or (chance > 0 and self._random.random() < chance)
