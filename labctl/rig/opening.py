"""Opening a rig, and the one way to its safe state."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from labctl.rig.discovery import build_rig
from labctl.rig.interface import Attendant, Rig, driver_faults
from labctl.rig.lock import exclusive
from labctl_schemas.errors import LabctlError, RigFault
from labctl_schemas.rig_file import SIM, RigFile

UNSAFE = "The rig may not be safe: switch its supply off by hand"


@contextmanager
def open_rig(file: RigFile, attendant: Attendant | None = None) -> Iterator[Rig]:
    """The connected rig, ours alone, in its safe state on the way in and on every way out."""
    rig = build_rig(file, attendant)
    with ExitStack() as stack:
        try:
            if file.driver != SIM:
                stack.enter_context(exclusive(file))
            stack.callback(_close, rig)
            with driver_faults(file):
                rig.open()
            _make_safe(rig, None)  # A run that was killed may have left the supply on.
        except RigFault as fault:
            raise RigFault(f"{file.name}: {fault}") from fault
        try:
            yield rig
        except BaseException as cause:
            _make_safe(rig, cause)
            raise
        _make_safe(rig, None)


def _make_safe(rig: Rig, cause: BaseException | None) -> None:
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
