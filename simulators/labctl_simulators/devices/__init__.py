"""The simulated fixture as each driver's hardware shows it on the wire."""

from labctl_schemas.errors import InputError
from labctl_schemas.rig_file import RigFile
from labctl_simulators.devices.arduino import ArduinoDevice
from labctl_simulators.devices.device import Device
from labctl_simulators.devices.modbus import ModbusDevice
from labctl_simulators.devices.numato import NumatoDevice
from labctl_simulators.devices.scpi import ScpiDevice
from labctl_simulators.fixture import Fixture

DEVICES: dict[str, type[Device]] = {
    "arduino": ArduinoDevice,
    "modbus": ModbusDevice,
    "numato": NumatoDevice,
    "scpi": ScpiDevice,
}


def build_device(file: RigFile, fixture: Fixture) -> Device:
    if file.driver not in DEVICES:
        raise InputError(
            f"{file.name}: driver: {file.driver!r} has no simulated device. "
            f"These do: {', '.join(DEVICES)}."
        )
    return DEVICES[file.driver](file, fixture)
