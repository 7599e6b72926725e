"""What the station asks of any rig: pools in, readings out."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from labctl_schemas.errors import LabctlError, RigFault, Stopped
from labctl_schemas.rig_file import RigFile

BY_OPERATOR = "stopped by the operator"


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


@dataclass(eq=False)
class Attendant:
    """The person at the rig, as a driver sees them. Each front end supplies its own."""

    stop: threading.Event = field(default_factory=threading.Event)

    def wait(self, seconds: float = 0) -> None:
        """Let the time pass, but raise `Stopped` as soon as the person asks to stop."""
        if self.stop.wait(seconds) if seconds else self.stop.is_set():
            raise Stopped(BY_OPERATOR)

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

    def readings(self, pools: Sequence[Pool]) -> Iterator[Reading]:
        """`test` as the station calls it: a driver's bug is a `RigFault`, never a reading."""
        with driver_faults(self.file):
            for reading in self.test(pools):
                if reading.passed not in (True, False):
                    raise TypeError(f"{reading.passed!r} is neither True nor False")
                value = reading.value
                storable = float(value) if value is not None and math.isfinite(value) else None
                yield Reading(reading.pool, bool(reading.passed), storable)


@contextmanager
def driver_faults(file: RigFile) -> Iterator[None]:
    """Around a call into a driver, which may be a stranger's and raise anything."""
    try:
        yield
    except LabctlError:
        raise
    except Exception as error:
        raise RigFault(
            f"the {file.driver} driver failed ({type(error).__name__}: {error}). "
            "Check the rig, or report this to the driver's author"
        ) from error
