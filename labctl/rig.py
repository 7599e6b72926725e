"""The Rig interface, and finding a driver by entry point. A driver imports only this module."""

import hashlib
import inspect
import math
import os
import tempfile
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import entry_points
from pathlib import Path
from typing import TypeVar

import platformdirs

from labctl_schemas.errors import InputError, LabctlError, RigFault, Stopped
from labctl_schemas.rig_file import SIM, RigFile

DRIVER_GROUP = "labctl.drivers"
UNSAFE = "The rig may not be safe: switch its supply off by hand"
RELEASE_MS = 20  # Twice the time that common relays take to open.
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

    def readings(self, pools: Sequence[Pool]) -> Iterator[Reading]:
        """`test` as the station calls it: a driver's bug is a `RigFault`, never a reading."""
        with driver_faults(self.file):
            for reading in self.test(pools):
                if reading.passed not in (True, False):
                    raise TypeError(f"{reading.passed!r} is neither True nor False")
                value = reading.value
                storable = float(value) if value is not None and math.isfinite(value) else None
                yield Reading(reading.pool, bool(reading.passed), storable)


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
        sensed = self._sense(len(sockets))
        # A board may reset when the supply comes on. A relay board then bypasses its sockets, which
        # would pass. The supply's board drops the supply, and good parts would fail.
        self._read_back(sockets, "changed during the test. Check that its board does not reset")
        if self.read_supply() != pool.supply:
            raise RigFault(
                "the supply changed during the test. Check that its board does not reset"
            )
        self._supply_off()
        return sensed

    def _sense(self, parts: int) -> Sensed:
        """A transport that cannot vouch for one reply overrides this, and asks again."""
        return self.sense(parts)

    def _switch(self, sockets: frozenset[int]) -> None:
        self._supply_off()
        try:
            self.set_relays(sockets)
        finally:
            self._pool = None
        self._read_back(sockets, "reads back wrong. Check its board")

    def _supply_off(self) -> None:
        if not self._supply_is_off:
            self.set_supply(False)
            if self.read_supply():
                raise RigFault("the supply does not switch off. Check its relay")
            # Not the attendant's wait, which would refuse during a stop.
            if self.file.settle_ms:
                time.sleep(min(self.file.settle_ms, RELEASE_MS) / 1000)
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


def driver_names() -> list[str]:
    return sorted(entry_points(group=DRIVER_GROUP).names)


def load_driver(name: str) -> type[Rig]:
    """The installed driver of that name."""
    for entry in entry_points(group=DRIVER_GROUP, name=name):
        try:
            driver: type[Rig] = entry.load()
        except Exception as error:
            raise InputError(f"driver: {name!r} does not load: {error}. Reinstall it.") from error
        return driver
    raise InputError(f"driver: there is no {name!r}. Installed: {', '.join(driver_names())}.")


def ready_files(name: str) -> list[Path]:
    """The rig files that come with a driver: `rigs/NAME-*.toml` beside its module."""
    folder = Path(inspect.getfile(load_driver(name))).with_name("rigs")
    return sorted(folder.glob(f"{name}-*.toml"))


def build_rig(file: RigFile, attendant: Attendant | None = None) -> Rig:
    """The rig file's driver, with its settings checked but not connected."""
    try:
        driver = load_driver(file.driver)
    except InputError as error:
        raise InputError(f"{file.where}: {error}") from error
    with driver_faults(file):
        return driver(file, attendant or Attendant())


@contextmanager
def open_rig(file: RigFile, attendant: Attendant | None = None) -> Iterator[Rig]:
    """The connected rig, ours alone, in its safe state on the way in and on every way out."""
    rig = build_rig(file, attendant)
    with ExitStack() as stack:
        try:
            if file.driver != SIM:
                stack.enter_context(_exclusive(file))
            stack.callback(_close, rig)
            with driver_faults(file):
                rig.open()
                rig.make_safe()
        except RigFault as fault:
            raise RigFault(f"{file.name}: {fault}") from fault
        try:
            yield rig
        except BaseException as cause:
            _leave_safe(rig, cause)
            raise
        _leave_safe(rig, None)


def _leave_safe(rig: Rig, cause: BaseException | None) -> None:
    """Say so if the rig is not safe, but never in place of the error that brought us here."""
    try:
        with driver_faults(rig.file):
            rig.make_safe()
    except RigFault as fault:
        if cause is None:
            raise RigFault(f"{fault}. {UNSAFE}") from fault
        if isinstance(cause, LabctlError):
            cause.args = (f"{str(cause).rstrip('.')}. {UNSAFE}",)
        else:
            cause.add_note(f"{fault}. {UNSAFE}.")


def _close(rig: Rig) -> None:
    # No result depends on how the port closes.
    with suppress(Exception):
        rig.close()


@contextmanager
def _exclusive(file: RigFile) -> Iterator[None]:
    """Hold a lock that the system frees if we are killed. A URL has no lock of its own."""
    import filelock  # It loads asyncio.

    if file.port is None:
        folder, key = platformdirs.user_state_path("labctl"), file.name
    else:
        folder = Path(tempfile.gettempdir())  # Every user of this computer shares its ports.
        key = os.path.realpath(file.port) if file.port.startswith("/") else file.port.lower()
        key = key.partition("?")[0].replace("//localhost:", "//127.0.0.1:")
    digest = hashlib.sha256(key.encode(errors="replace")).hexdigest()[:16]
    lock = filelock.FileLock(folder / f"labctl-rig-{digest}.lock", mode=0o666)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise RigFault("the rig is in use by another labctl. Let it finish, or stop it") from None
    except OSError as error:
        raise RigFault(f"cannot lock the rig: {error.strerror}. Check {lock.lock_file}") from None
    try:
        yield
    finally:
        lock.release()
