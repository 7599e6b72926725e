"""An Arduino with chained 74HC595s, running the sketch in drivers/firmware."""

import binascii
import math
import random
import re

from labctl.rig import Attendant, Sensed
from labctl_drivers.link import BadReply, SerialRig
from labctl_schemas.rig_file import RigFile
from labctl_schemas.rig_tables import ArduinoTable

BOOT_SECONDS = 3  # Opening the port resets the board, and its bootloader swallows what we send.
_REPLY = re.compile(rb"(([0-9A-F]{4}) (OK|ERR) ?([ -~]*))\*([0-9A-F]{4})")


class ArduinoRig(SerialRig):
    advice = "its USB cable, and that it runs the labctl sketch at the rig file's baud"
    checksummed = True

    def __init__(self, file: RigFile, attendant: Attendant) -> None:
        super().__init__(file, attendant)
        self.table = ArduinoTable.of(file)
        self._number = random.randrange(0x10000)  # So that no reply to an earlier run fits.

    def open(self) -> None:
        super().open()
        swallowed = math.ceil(BOOT_SECONDS / self.link.timeout)
        self._ask("HELLO", "labctl 1", tries=swallowed + self.file.tries)

    def set_relays(self, sockets: frozenset[int]) -> None:
        mask = sum(1 << (socket - 1) for socket in sockets)
        self._ask(f"SET {mask:0{2 * self.table.chips}X}")

    def read_relays(self) -> frozenset[int]:
        chips = self.table.chips
        mask = int(self._ask(f"GET {chips}", f"[0-9A-F]{{{2 * chips}}}"), 16)
        return frozenset(bit + 1 for bit in range(8 * chips) if mask >> bit & 1)

    def set_supply(self, on: bool) -> None:
        self._ask(f"ON {math.ceil(self.file.settle_ms) + self.table.cutoff_ms}" if on else "OFF")

    def read_supply(self) -> bool:
        return self._ask("SUPPLY", "[01]") == "1"

    def sense(self, parts: int) -> Sensed:
        return Sensed((self._ask("SENSE", "[01]") == "1") == self.table.passes_when)

    def _ask(self, command: str, value: str = "", tries: int | None = None) -> str:
        """Send `NUMBER COMMAND*CRC`. The reply bears the same number, and matches `value`."""

        def talk() -> str:
            self._number = (self._number + 1) % 0x10000
            line = f"{self._number:04X} {command}".encode()
            # The leading line end finishes off any half line that the board holds.
            self.link.write(b"\n%s*%04X\n" % (line, _crc(line)))
            match = _REPLY.fullmatch(self.link.read_until(b"\n"))
            if not match or int(match[5], 16) != _crc(match[1]):
                raise BadReply
            if int(match[2], 16) != self._number:
                raise BadReply("answered late")
            text = match[4].decode()
            if match[3] == b"ERR" or not re.fullmatch(value, text):
                raise BadReply(f"answered {command.split()[0]} with {text!r}")
            return text

        return self.link.exchange("the Arduino", talk, tries)


def _crc(data: bytes) -> int:
    """CRC-16/CCITT-FALSE."""
    return binascii.crc_hqx(data, 0xFFFF)
