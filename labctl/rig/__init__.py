"""The Rig interface, and finding and opening a rig. This is all that a driver needs of labctl."""

from labctl.rig.discovery import build_rig, driver_names, load_driver, ready_files
from labctl.rig.interface import BY_OPERATOR, Attendant, Pool, Reading, Rig, driver_faults
from labctl.rig.opening import UNSAFE, open_rig
from labctl.rig.relays import RelayRig, Sensed
from labctl_schemas.errors import RigFault

__all__ = [
    "BY_OPERATOR",
    "UNSAFE",
    "Attendant",
    "Pool",
    "Reading",
    "RelayRig",
    "Rig",
    "RigFault",
    "Sensed",
    "build_rig",
    "driver_faults",
    "driver_names",
    "load_driver",
    "open_rig",
    "ready_files",
]
