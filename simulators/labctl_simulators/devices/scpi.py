"""A Keysight 34970A or a Keithley 2700, as far as a rig needs them. Short forms only."""

import re
from collections import deque

from labctl_schemas.rig_file import RigFile
from labctl_schemas.rig_tables import ScpiTable
from labctl_simulators.devices.device import Device
from labctl_simulators.fixture import Fixture

OVERLOAD = 9.9e37
_SETTINGS = ("SYST:REM", "SYST:LOC", "INIT", "SENS", "CONF", "FUNC", "TRIG", "SAMP", "DISP", "RES")


class ScpiError(Exception):
    """Goes to the error queue, and the host gets no reply."""


class ScpiDevice(Device):
    patience_ms = 2000

    def __init__(self, file: RigFile, fixture: Fixture) -> None:
        super().__init__(file, fixture)
        self._table = ScpiTable.of(file)
        self._sockets = {channel: socket for socket, channel in enumerate(self._table.channels, 1)}
        self._errors: deque[str] = deque(maxlen=10)
        if self._table.profile == "keithley-2700":
            self._identity = "KEITHLEY INSTRUMENTS INC.,MODEL 2700,0000000,B09"
            self._route, self._is_closed = "ROUT:MULT:", "CLOS:STAT?"
            self._suffix = "OHM,+11.664SECS,+236RDNG#"
        else:
            self._identity = "HEWLETT-PACKARD,34970A,0,13-2-2"
            self._route, self._is_closed, self._suffix = "ROUT:", "CLOS?", ""

    def answer(self, request: bytes) -> bytes:
        header, _, argument = request.decode("ascii", "replace").strip().upper().partition(" ")
        try:
            reply = self._perform(header.removeprefix(":"), argument) if header else None
        except ScpiError as error:
            self._errors.append(str(error))
            return b""
        return f"{reply}\r\n".encode() if reply else b""

    def _perform(self, header: str, argument: str) -> str | None:
        if header.startswith(self._route):
            return self._switch(header.removeprefix(self._route), self._channels(argument))
        if header == "READ?" or re.fullmatch(r"MEAS:.*\?", header):
            return f"{min(self.measure(self._table.limits), OVERLOAD):+.8E}{self._suffix}"
        match header:
            case "*IDN?":
                return self._identity
            case "*OPC?":
                return "1"
            case "SYST:ERR?":
                return self._errors.popleft() if self._errors else '+0,"No error"'
            case "*CLS":
                self._errors.clear()
            case "FORM:ELEM":
                self._suffix = ""
            case _ if not header.startswith(_SETTINGS):
                raise ScpiError('-113,"Undefined header"')
        return None

    def _switch(self, verb: str, channels: list[int]) -> str | None:
        if verb == self._is_closed:
            return ",".join(f"{self._closed(channel):d}" for channel in channels)
        if verb not in ("CLOS", "OPEN"):
            raise ScpiError('-113,"Undefined header"')
        close = verb == "CLOS"
        for channel in channels:
            if channel == self._table.power:
                self.fixture.set_supply(close)
            else:
                self.set_socket(self._sockets[channel], close != self._table.closed_bypasses)
        return None

    def _closed(self, channel: int) -> bool:
        if channel == self._table.power:
            return self.fixture.supply
        return (self._sockets[channel] in self.fixture.pool) != self._table.closed_bypasses

    def _channels(self, argument: str) -> list[int]:
        if not re.fullmatch(r"\(@\d{3}(:\d{3})?(,\d{3}(:\d{3})?)*\)", argument):
            raise ScpiError('-102,"Syntax error"')
        spans = (span.split(":") for span in argument[2:-1].split(","))
        channels = [each for span in spans for each in range(int(span[0]), int(span[-1]) + 1)]
        if not set(channels) <= {*self._sockets, self._table.power}:
            raise ScpiError('+112,"Channel list: channel number out of range"')
        return channels
