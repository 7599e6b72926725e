"""The check of the empty fixture, and what its findings mean for runs.

A bypass that is stuck closed passes every part in its socket, and no control of a run can see it.
An empty socket can: it must break the string.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from labctl.rig import UNSAFE, Attendant, Pool, Rig, open_rig
from labctl.station.controls import ADVICE, controls_of
from labctl.station.watcher import Watcher
from labctl.store import Store
from labctl.store.queries import PartVerdict
from labctl_schemas.errors import InputError, RigFault, Stopped
from labctl_schemas.facts import Control, FaultySocket, LoadVoided, RigChecked, SocketFault
from labctl_schemas.record import RunRecord
from labctl_schemas.rig_file import SIM, RigFile

_NOTHING_CONDUCTS = (
    "nothing conducts with every socket bypassed, so no socket can be checked. Either a bypass is "
    "stuck open, or the supply, the wiring or the sense is dead. With the supply off, measure "
    "across each socket: the one with no continuity has the open bypass"
)
# A wrong reading outweighs a right one, so that a bypass that sticks half of the time loses too.
_WRONG_WEIGHT, _CLEARED, _CONDEMNED = 2, 4, -20
_MOST_READINGS = 200


@dataclass(frozen=True, slots=True)
class CheckReport:
    check: RigChecked
    suspects: tuple[PartVerdict, ...]  # Passed in a faulty socket since it was last found good.


def check_rig(
    store: Store,
    rig_file: RigFile,
    operator: str,
    attendant: Attendant | None = None,
    on_socket: Callable[[int, bool], None] = lambda socket, good: None,
    confirm_empty: Callable[[], None] = lambda: None,
) -> CheckReport:
    """Check the rig and store the result. `confirm_empty` is called once the rig is safe."""
    earlier = store.rig_checks(rig_file.name, rig_file.is_simulated)
    faults: list[FaultySocket] = []
    problem = None
    with ExitStack() as stack:
        rig = stack.enter_context(open_rig(rig_file, attendant))
        confirm_empty()
        try:
            for socket, good in _check_sockets(rig):
                if not good:
                    faults.append(FaultySocket(socket, SocketFault.STUCK_CLOSED))
                on_socket(socket, good)
        except RigFault as fault:
            problem = str(fault)
        except Stopped as stop:
            if not faults:
                raise
            problem = str(stop)  # What was found by then must not be forgotten.
        try:
            stack.close()
        except RigFault as fault:
            problem = f"{problem}. {UNSAFE}" if problem else str(fault)
    check = RigChecked(rig_file, operator, problem, tuple(faults))
    store.append(None, [check])
    return CheckReport(check, tuple(_suspects(store, check, earlier)))


def admit(store: Store, rig: RigFile, how_to_check: str = Watcher.how_to_check) -> str | None:
    """Refuse a rig known to pass bad parts, and give a warning for one not known to be good."""
    checks = store.rig_checks(rig.name, rig.is_simulated)
    found = {fault.socket for check in checks for fault in check.faults}
    if stuck := [s for s in sorted(found.intersection(_sockets(rig))) if _is_stuck(s, checks)]:
        spare = "" if rig.reference_socket not in stuck else " (or move reference_socket)"
        raise InputError(
            f"{rig.name}: a check found the bypass stuck closed in socket "
            f"{', '.join(map(str, stuck))}, where any part would pass. Add the socket to "
            f"disabled_sockets{spare}, or repair it and check the rig: {how_to_check}"
        )
    if checks and checks[0].problem:
        return f"{rig.name} failed its last check. Check it again: {how_to_check}"
    if not checks and not rig.name == rig.driver == SIM:
        return f"{rig.name} was never checked. Check its empty fixture: {how_to_check}"
    return None


def spoiled_load(store: Store, record: RunRecord) -> list[LoadVoided]:
    """Void the open load if a check has found one of its sockets stuck since its tests began."""
    load = record.open_load
    if load is None:
        return []
    read_at = [reading.at for pool in load.pools for reading in pool.readings]
    used = {part.socket for part in load.parts}
    for check in store.rig_checks(record.rig.name, record.simulated):
        for fault in check.faults:
            if read_at and check.at > min(read_at) and fault.socket in used:
                reason = f"a check found the bypass of socket {fault.socket} {fault.fault}"
                return [LoadVoided(load.number, reason)]
    return []


def _check_sockets(rig: Rig) -> Iterator[tuple[int, bool]]:
    """Each socket, and whether it is good. A fault of the whole rig is raised."""
    # Among relays, the reference socket is checked like any other.
    controls = controls_of(rig.file if rig.by_hand else rig.file.replace(reference_socket=None))

    def require(*wanted: Control) -> None:
        for control in wanted:
            if not _gives(rig, controls[control], control.must_pass):
                open_string = control is Control.EMPTY_POOL and not rig.by_hand
                raise RigFault(_NOTHING_CONDUCTS if open_string else ADVICE[control])

    require(*controls)
    if rig.by_hand:  # It has no bypasses.
        return
    # One at a time, since one good socket breaks the string and would hide the others.
    for socket in _sockets(rig.file):
        good = _gives(rig, Pool(socket, (socket,)), False)
        if not good:
            require(Control.SUPPLY_OFF)  # Blame the socket only if the sense can still fail.
        yield socket, good
    require(*controls)  # A supply that died on the way would have cleared every later socket.


def _gives(rig: Rig, pool: Pool, expected: bool) -> bool:
    """Whether the pool reads as it should, once chance misreadings are outvoted.

    A check has no recipe to say how often tests err. If one in ten does, this vote misses about one
    stuck socket in 10,000, and blames fewer than one good one in a million (gambler's ruin).
    """
    if rig.by_hand:
        return _passes(rig, pool) == expected
    score = 0
    for _ in range(_MOST_READINGS):
        score += 1 if _passes(rig, pool) == expected else -_WRONG_WEIGHT
        if not _CONDEMNED < score < _CLEARED:
            break
    return score >= _CLEARED


def _passes(rig: Rig, pool: Pool) -> bool:
    readings = list(rig.readings([pool]))
    if not readings:
        raise RigFault("the driver gave no reading")
    return readings[-1].passed


def _sockets(rig: RigFile) -> tuple[int, ...]:
    return rig.usable_sockets + ((rig.reference_socket,) if rig.reference_socket else ())


def _clears(check: RigChecked, socket: int) -> bool:
    """A check says nothing of a socket that was disabled at the time."""
    return not check.problem and socket in _sockets(check.rig) and not _faults(check, socket)


def _faults(check: RigChecked, socket: int) -> bool:
    return any(fault.socket == socket for fault in check.faults)


def _is_stuck(socket: int, checks: Sequence[RigChecked]) -> bool:
    """What the newest check that knows anything of this socket found."""
    return next(_faults(c, socket) for c in checks if _faults(c, socket) or _clears(c, socket))


def _suspects(
    store: Store, check: RigChecked, earlier: Sequence[RigChecked]
) -> Iterator[PartVerdict]:
    rig = check.rig
    for fault in check.faults:
        since = next((each.at for each in earlier if _clears(each, fault.socket)), None)
        yield from store.passed_in_sockets(rig.name, rig.is_simulated, [fault.socket], since)
