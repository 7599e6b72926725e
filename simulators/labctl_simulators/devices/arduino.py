"""An Arduino that runs the labctl sketch. The tests hold both to the same exchanges."""

import binascii
import re

from labctl_schemas.rig_file import RigFile
from labctl_schemas.rig_tables import ArduinoTable
from labctl_simulators.devices.device import Device
from labctl_simulators.fixture import Fixture


class ArduinoDevice(Device):
    def __init__(self, file: RigFile, fixture: Fixture) -> None:
        super().__init__(file, fixture)
        self._table = ArduinoTable.of(file)
        self._cutoff = 0.0

    def idle(self, seconds: float) -> None:
        if seconds > self._cutoff:
            self.fixture.set_supply(False)

    def answer(self, request: bytes) -> bytes:
        line = request.strip()
        match = re.fullmatch(rb"([0-9A-F]{4}) ([ -~]*)\*[0-9A-F]{4}", line)
        if not match or _sealed(line[:-5]) != line:
            return b""
        return _sealed(match[1] + b" " + self._perform(match[2].decode()).encode()) + b"\n"

    def _perform(self, command: str) -> str:
        fixture = self.fixture
        match command.split(" "):
            case ["HELLO"]:
                return "OK labctl 1"
            case ["SET", _] if fixture.supply:
                return "ERR supply is on"
            case ["SET", digits] if re.fullmatch("([0-9A-F]{2}){1,16}", digits):
                mask, outputs = int(digits, 16), range(self._table.socket_relays)
                fixture.set_pool(frozenset(bit + 1 for bit in outputs if mask >> bit & 1))
            case ["GET", chips] if re.fullmatch("[1-9]|1[0-6]", chips):
                return f"OK {sum(1 << (socket - 1) for socket in fixture.pool):0{2 * int(chips)}X}"
            case ["ON", milliseconds] if re.fullmatch("[1-9][0-9]{0,8}", milliseconds):
                self._cutoff = int(milliseconds) / 1000
                fixture.set_supply(True)
            case ["OFF"]:
                fixture.set_supply(False)
            case ["SUPPLY"]:
                return f"OK {fixture.supply:d}"
            case ["SENSE"]:
                return f"OK {fixture.sense() == self._table.passes_when:d}"
            case _:
                return "ERR bad command"
        return "OK"


def _sealed(line: bytes) -> bytes:
    return b"%s*%04X" % (line, binascii.crc_hqx(line, 0xFFFF))
