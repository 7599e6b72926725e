"""The Rig interface, and finding a driver by entry point. A driver imports only this module."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib.metadata import entry_points
from typing import TypeVar

from labctl_schemas.errors import InputError, RigFault, Stopped
from labctl_schemas.rig_file import RigFile

DRIVER_GROUP = "labctl.drivers"
T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Pool:
    """One test to make. Its number tells it from the others of its stage."""

    number: int
    sockets: tuple[int, ...]
    supply: bool = True  # False only in the control that is read with the supply off.
    entered: bool | None = None  # By hand: the result stored before the run was interrupted.


@dataclass(frozen=True, slots=True)
class Reading:
    pool: Pool
    passed: bool
    value: float | None = None


@dataclass(frozen=True, slots=True)
class Sensed:
    """What a relay rig's sense saw."""

    passed: bool
    value: float | None = None


@dataclass(eq=False)
class Attendant:
    """The person at the rig, as a driver sees them. Each front end supplies its own."""

    stop: threading.Event = field(default_factory=threading.Event)

    def wait(self, seconds: float = 0) -> None:
        """Let the time pass, but raise `Stopped` as soon as the person asks to stop."""
        if self.stop.wait(seconds) if seconds else self.stop.is_set():
            raise Stopped("stopped by the operator")

    def enter_results(self, pools: Sequence[Pool], serials: Mapping[int, str]) -> Iterator[Reading]:
        """Yield each result or correction as it is entered, until the stage is confirmed."""
        raise RigFault("nobody is here to enter results. Use the console or the command line")


class Rig(ABC):
    """A fixture that tests pools. Building one checks its settings and touches no hardware."""

    by_hand = False  # A person reads the pools, and may correct them until the stage ends.
    loads_itself = False  # Nobody has to put the parts in, so nobody is asked.

    def __init__(self, file: RigFile, attendant: Attendant) -> None:
        self.file = file
        self.attendant = attendant

    def open(self) -> None:  # noqa: B027 - a rig may have nothing to connect
        """Connect."""

    def close(self) -> None:  # noqa: B027
        """Disconnect."""

    def load(self, serials: Mapping[int, str]) -> None:  # noqa: B027
        """Learn which serial now sits in each socket."""

    @abstractmethod
    def test(self, pools: Sequence[Pool]) -> Iterator[Reading]:
        """Yield a reading for each pool, in any order. Raise `RigFault` rather than guess."""

    @abstractmethod
    def make_safe(self) -> None:
        """Switch the supply off, then bypass every socket."""


class RelayRig(Rig):
    """A rig of bypass relays. It keeps the switching order; a driver supplies four primitives."""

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

    def test(self, pools: Sequence[Pool]) -> Iterator[Reading]:
        for pool in pools:
            sensed = self._retrying(self._measure, pool)
            yield Reading(pool, sensed.passed, sensed.value)

    def make_safe(self) -> None:
        self._retrying(self._switch, frozenset())

    def _measure(self, pool: Pool) -> Sensed:
        sockets = frozenset(pool.sockets)
        self._switch(sockets)
        self.attendant.wait(self.file.settle_ms / 1000)
        if pool.supply:
            self.set_supply(True)
            self.attendant.wait(self.file.settle_ms / 1000)
        sensed = self.sense(len(sockets))
        # A board that resets when the supply comes on bypasses its sockets, and they would pass.
        self._read_back(sockets)
        self.set_supply(False)
        return sensed

    def _switch(self, sockets: frozenset[int]) -> None:
        self.set_supply(False)
        self.set_relays(sockets)
        self._read_back(sockets)

    def _read_back(self, sockets: frozenset[int]) -> None:
        if wrong := sockets ^ self.read_relays():
            raise RigFault(f"the relay of socket {min(wrong)} reads back wrong. Check its board")

    def _retrying(self, action: Callable[[T], "R"], argument: T) -> "R":
        for _ in range(self.file.tries - 1):
            with suppress(RigFault):
                return action(argument)
        return action(argument)


R = TypeVar("R")


def driver_names() -> list[str]:
    return sorted(entry_points(group=DRIVER_GROUP).names)


def build_rig(file: RigFile, attendant: Attendant | None = None) -> Rig:
    """The rig file's driver, with its settings checked but not connected."""
    for entry in entry_points(group=DRIVER_GROUP, name=file.driver):
        driver: type[Rig] = entry.load()
        return driver(file, attendant or Attendant())
    raise InputError(
        f"{file.name}: driver: there is no driver {file.driver!r}. "
        f"Installed: {', '.join(driver_names())}."
    )


@contextmanager
def open_rig(file: RigFile, attendant: Attendant | None = None) -> Iterator[Rig]:
    """The connected rig, in its safe state on the way in and on every way out."""
    rig = build_rig(file, attendant)
    rig.open()
    try:
        rig.make_safe()
        try:
            yield rig
        finally:
            rig.make_safe()
    finally:
        rig.close()
