"""The order in which a rig of relays is switched and read back, written once for every driver."""

import time
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from labctl.rig.interface import Pool, Reading, Rig
from labctl_schemas.errors import RigFault

T = TypeVar("T")
_RELEASE_MS = 20  # Twice the time that common relays take to open.
_RESET = "changed during the test. Check that its board does not reset"


@dataclass(frozen=True, slots=True)
class Sensed:
    """What a relay rig's sense saw."""

    passed: bool
    value: float | None = None


class RelayRig(Rig):
    """A rig of bypass relays. It keeps the switching order; a driver supplies five primitives."""

    # As last read back. Unknown at first, and from a write until its read-back.
    _pool: frozenset[int] | None = None
    _supply_is_off = False

    @abstractmethod
    def set_relays(self, sockets: frozenset[int]) -> None:
        """Put exactly these sockets in the pool, and bypass the others."""

    @abstractmethod
    def read_relays(self) -> frozenset[int]:
        """Ask the hardware which sockets are in the pool."""

    @abstractmethod
    def set_supply(self, on: bool) -> None:
        """Switch the supply."""

    @abstractmethod
    def read_supply(self) -> bool:
        """Ask the hardware whether the supply is on."""

    @abstractmethod
    def sense(self, parts: int) -> Sensed:
        """Read the string, which has this many sockets in it."""

    def must_switch(self, socket: int, sockets: frozenset[int]) -> bool:
        """For `set_relays`: False if this socket's relay is known to be right already."""
        return self._pool is None or (socket in self._pool) != (socket in sockets)

    def test(self, pools: Sequence[Pool]) -> Iterator[Reading]:
        for pool in pools:
            try:
                sensed = self._retrying(partial(self._measure, pool))
            except BaseException:
                # At once: storing the reason for the stop may take a while.
                with suppress(Exception):
                    self.set_supply(False)
                raise
            yield Reading(pool, sensed.passed, sensed.value)

    def make_safe(self) -> None:
        self._pool, self._supply_is_off = None, False
        self._retrying(partial(self._switch, frozenset()))

    def _measure(self, pool: Pool) -> Sensed:
        sockets = frozenset(pool.sockets)
        self._switch(sockets)
        self.attendant.wait(self.file.settle_ms / 1000)
        if pool.supply:
            self._supply_is_off = False
            self.set_supply(True)
            self.attendant.wait(self.file.settle_ms / 1000)
        sensed = self._observe(pool)
        if pool.supply:
            self._supply_off()
        return sensed

    def _observe(self, pool: Pool) -> Sensed:
        """Sense, and prove that it was this pool. A transport may override this, to look twice.

        A board may reset when the supply comes on. A relay board then bypasses its sockets, which
        would pass. The supply's board drops the supply, and good parts would fail.
        """
        sensed = self.sense(len(pool.sockets))
        self._read_back(frozenset(pool.sockets), _RESET)
        if self.read_supply() != pool.supply:
            raise RigFault(f"the supply {_RESET}")
        return sensed

    def _switch(self, sockets: frozenset[int]) -> None:
        # Ask again, since a pause between two tests may be long enough for anything.
        if not self._supply_is_off or self.read_supply():
            self._supply_off()
        try:
            self.set_relays(sockets)
        finally:
            self._pool = None
        self._read_back(sockets, "reads back wrong. Check its board")

    def _supply_off(self) -> None:
        self.set_supply(False)
        if self.read_supply():
            raise RigFault("the supply does not switch off. Check its relay")
        if self.file.settle_ms:  # Not the attendant's wait, which would refuse during a stop.
            time.sleep(min(self.file.settle_ms, _RELEASE_MS) / 1000)
        self._supply_is_off = True

    def _read_back(self, sockets: frozenset[int], complaint: str) -> None:
        self._pool = self.read_relays()
        if wrong := sockets ^ self._pool:
            raise RigFault(f"the relay of socket {min(wrong)} {complaint}")

    def _retrying(self, action: Callable[[], T]) -> T:
        for _ in range(self.file.tries - 1):
            try:
                return action()
            except RigFault:
                self._pool, self._supply_is_off = None, False
        return action()
