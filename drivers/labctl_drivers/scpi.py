"""A SCPI switch with a built-in meter: the Keysight 34970A or the Keithley 2700."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby

from labctl.rig import Attendant, Sensed
from labctl_drivers.link import BadReply, SerialRig
from labctl_schemas.errors import RigFault
from labctl_schemas.rig_file import RigFile
from labctl_schemas.rig_tables import ScpiTable

OVERLOAD = 9.9e37
# With a point and an exponent, or a late `1` or `+0,"No error"` would pass for a low resistance.
# The 2700 may add a unit and further elements: `+1.5E+02OHM, +11.664SECS`.
_MEASURED = r"([+-]?[0-9]{1,40}\.[0-9]*[eE][+-]?0?[0-9]{1,2})(?:[A-DF-Z]\w*)?(?:,.*)?"


@dataclass(frozen=True, slots=True)
class Profile:
    model: str  # A pattern for the model field of `*IDN?`.
    line_end: str
    remote: tuple[str, ...]
    local: tuple[str, ...]
    setup: tuple[str, ...]
    close: str
    open: str
    is_closed: str
    measure: str


PROFILES = {
    "keysight-34970a": Profile(
        model="3497[02]A",
        line_end="\n",
        remote=("SYST:REM",),
        local=("SYST:LOC",),
        setup=(),
        close="ROUT:CLOS",
        open="ROUT:OPEN",
        is_closed="ROUT:CLOS?",
        measure="MEAS:RES? (@301)",
    ),
    "keithley-2700": Profile(
        model="27(00|01|50)",
        line_end="\r",
        remote=(),
        local=(),
        setup=("FORM:ELEM READ", "INIT:CONT OFF", "SENS:FUNC 'RES'"),
        close="ROUT:MULT:CLOS",
        open="ROUT:MULT:OPEN",
        is_closed="ROUT:MULT:CLOS:STAT?",
        measure="READ?",
    ),
}


class ScpiRig(SerialRig):
    timeout_ms = 2000  # A meter takes its time to find the range.
    advice = "its null-modem cable, and that its RS-232 settings match the rig file"

    def __init__(self, file: RigFile, attendant: Attendant) -> None:
        super().__init__(file, attendant)
        self.table = ScpiTable.of(file)
        own = self.table.model_dump(include={"setup", "measure", "line_end"}, exclude_none=True)
        self._profile = replace(PROFILES[self.table.profile], **own)
        self._sockets = dict(enumerate(self.table.channels, 1))

    def open(self) -> None:
        super().open()
        self._query("*IDN?", rf"[^,]*,[^,]*{self._profile.model}.*", first=("*CLS",))
        # One garbled digit turns "no error" into an error.
        self._retrying(lambda: self._command(*self._profile.remote, *self._profile.setup))

    def close(self) -> None:
        with suppress(BadReply):
            self.link.write(self._lines(self._profile.local))
        super().close()

    def set_relays(self, sockets: frozenset[int]) -> None:
        self._switch_channels(
            {
                channel: (socket in sockets) != self.table.closed_bypasses
                for socket, channel in self._sockets.items()
                if self.must_switch(socket, sockets)
            }
        )

    def read_relays(self) -> frozenset[int]:
        closed = self._closed(self.table.channels)
        return frozenset(
            socket
            for socket, channel in self._sockets.items()
            if (channel in closed) != self.table.closed_bypasses
        )

    def set_supply(self, on: bool) -> None:
        self._switch_channels({self.table.power: on})

    def read_supply(self) -> bool:
        return bool(self._closed([self.table.power]))

    def sense(self, parts: int) -> Sensed:
        value = float(self._query(self._profile.measure, _MEASURED)[1])
        return Sensed(abs(value) < OVERLOAD and self.table.limits.allow(value, parts), value)

    def _switch_channels(self, closed: dict[int, bool]) -> None:
        commands = []
        for verb, wanted in ((self._profile.open, False), (self._profile.close, True)):
            if channels := [channel for channel in closed if closed[channel] == wanted]:
                commands.append(f"{verb} {_channel_list(channels)}")
        self._command(*commands)

    def _closed(self, channels: Iterable[int]) -> set[int]:
        asked = sorted(channels)
        flags = rf"[01](?:, ?[01]){{{len(asked) - 1}}}"
        reply = self._query(f"{self._profile.is_closed} {_channel_list(asked)}", flags)[0]
        return {channel for channel, flag in zip(asked, reply.split(","), strict=True) if int(flag)}

    def _command(self, *commands: str) -> None:
        """A command gets no reply, good or bad: wait until it is done, then ask how it went."""
        if not commands:
            return
        self._query("*OPC?", r"\+?1", first=commands)
        error = self._query("SYST:ERR?", r'([+-]?[0-9]{1,5}), ?"[ -~]*"')
        if int(error[1]):
            self._query("*OPC?", r"\+?1", first=("*CLS",))
            raise RigFault(
                f"the instrument refused {'; '.join(commands)} with {error[0]}. "
                "Check its cards against the [scpi] table"
            )

    def _query(self, query: str, pattern: str, first: Iterable[str] = ()) -> re.Match[str]:
        """Send any commands `first`, then the query, whose reply must match the pattern."""

        def talk() -> re.Match[str]:
            self.link.write(self._lines([*first, query]))
            reply = self.link.read_until(b"\r\n").decode("ascii", "replace")
            if match := re.fullmatch(pattern, reply):
                return match
            raise BadReply(f"answered {query} with {reply[:60]!a}", "the profile and the cable")

        return self.link.exchange("the instrument", talk)

    def _lines(self, commands: Iterable[str]) -> bytes:
        return "".join(command + self._profile.line_end for command in commands).encode()


def _channel_list(channels: Iterable[int]) -> str:
    """`(@101,103:105)`. Ranges keep a command within the instrument's input buffer."""
    runs = groupby(enumerate(sorted(channels)), lambda pair: pair[1] - pair[0])
    spans = ([channel for _, channel in run] for _, run in runs)
    return f"(@{','.join(f'{s[0]}:{s[-1]}' if len(s) > 1 else str(s[0]) for s in spans)})"
