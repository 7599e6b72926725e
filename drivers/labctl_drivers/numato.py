"""Numato USB relay modules."""

import re
import string

from labctl.rig import Attendant, Sensed
from labctl_drivers.link import SerialRig
from labctl_schemas.rig_file import RigFile
from labctl_schemas.rig_tables import NumatoTable

ADC_OVERLOAD = 1023
_RELAY_NAMES = string.digits + string.ascii_uppercase


class NumatoRig(SerialRig):
    advice = "its USB cable, and `relays` in the rig file"

    def __init__(self, file: RigFile, attendant: Attendant) -> None:
        super().__init__(file, attendant)
        self.table = NumatoTable.of(file)
        self._relays = self.table.bypasses
        self._digits = self.table.relays // 4
        power = self.table.power
        self._power = f"{power:02}" if self.table.relays == 64 else _RELAY_NAMES[power]

    def set_relays(self, sockets: frozenset[int]) -> None:
        # The supply's bit stays 0, which is right: relays only ever switch with the supply off.
        mask = sum(1 << self._relays[socket - 1] for socket in sockets)
        self._ask(f"relay writeall {mask:0{self._digits}x}")

    def read_relays(self) -> frozenset[int]:
        mask = int(self._ask("relay readall", f"[0-9A-Fa-f]{{{self._digits}}}"), 16)
        return frozenset(k for k, relay in enumerate(self._relays, 1) if mask >> relay & 1)

    def set_supply(self, on: bool) -> None:
        self._ask(f"relay {'on' if on else 'off'} {self._power}")

    def read_supply(self) -> bool:
        return self._ask(f"relay read {self._power}", "on|off") == "on"

    def sense(self, parts: int) -> Sensed:
        sense = self.table.sense
        if sense.limits is None:
            high = self._ask(f"gpio read {sense.gpio}", "0|1|on|off") in ("1", "on")
            return Sensed(high == sense.passes_when)
        counts = int(self._ask(f"adc read {sense.adc}", "[0-9]{1,4}"))
        return Sensed(counts < ADC_OVERLOAD and sense.limits.allow(counts, parts), counts)

    def _ask(self, command: str, value: str = "") -> str:
        """The board repeats the command, gives a value that matches `value`, and prompts."""

        def parse(reply: str) -> str:
            if match := re.fullmatch(rf"{command}\s*({value})", reply):
                return match[1]
            raise ValueError(reply)

        return self.link.ask("the relay module", f"{command}\r", parse, end=b">")
