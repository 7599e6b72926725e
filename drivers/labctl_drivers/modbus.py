"""Modbus RTU relay boards, by coils or by registers, with a digital or an analog sense."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from minimalmodbus import Instrument, ModbusException, SlaveReportedException

from labctl.rig import Attendant, Sensed
from labctl_drivers.link import BadReply, Link, SerialRig
from labctl_schemas.errors import RigFault
from labctl_schemas.rig_file import RigFile
from labctl_schemas.rig_tables import ModbusBoard, ModbusTable

T = TypeVar("T")
EXCEPTION_FLAG, EXCEPTION_SIZE = 0x80, 5
_ECHO_ADVICE = "whether the adapter needs echo = true in the rig file"


class ModbusRig(SerialRig):
    advice = "its power, its unit address and the RS-485 wiring"
    checksummed = True

    def __init__(self, file: RigFile, attendant: Attendant) -> None:
        super().__init__(file, attendant)
        self.table = ModbusTable.of(file)
        self._power = self.table.power.board
        self._boards: list[tuple[ModbusBoard, range]] = []  # Each with its sockets.
        first = 1
        for board in self.table.boards:
            self._boards.append((board, range(first, first := first + len(board.addresses))))
        self._port = _Port(self.link)
        self._bus = Instrument(self._port, 1)
        self._bus.clear_buffers_before_each_transaction = False  # The link does.

    def set_relays(self, sockets: frozenset[int]) -> None:
        faults = []
        for board, own in self._boards:
            states = [socket in sockets for socket in own]
            stale = [i for i, socket in enumerate(own) if self.must_switch(socket, sockets)]
            try:
                self._write("relay board", board, states, stale)
            except RigFault as fault:
                faults.append(fault)  # One dead board must not keep the others from bypassing.
        if faults:
            raise faults[0]

    def read_relays(self) -> frozenset[int]:
        return frozenset(
            socket
            for board, own in self._boards
            for socket, on in zip(own, self._read("relay board", board), strict=True)
            if on
        )

    def set_supply(self, on: bool) -> None:
        self._write("supply board", self._power, [on], [0])

    def read_supply(self) -> bool:
        return self._read("supply board", self._power)[0]

    def sense(self, parts: int) -> Sensed:
        sense = self.table.sense
        ask = partial(self._ask, "sense board", sense.unit)
        if sense.limits is None:
            return Sensed(ask(lambda: self._bus.read_bit(sense.input, 2)) == sense.passes_when)
        counts = ask(lambda: self._bus.read_register(sense.input_register, 0, 4, sense.signed))
        value = counts * sense.scale
        return Sensed(abs(counts) < sense.overload and sense.limits.allow(value, parts), value)

    def _write(self, role: str, board: ModbusBoard, states: list[bool], stale: list[int]) -> None:
        if board.registers:
            for index in stale:
                value = board.on_value if states[index] else board.off_value
                write = partial(self._bus.write_register, board.addresses[index], value, 0, 6)
                self._ask(role, board.unit, write)
        elif stale:
            # Function 15 even for one coil: the reply to function 5 cannot be told from an echo.
            self._ask(role, board.unit, lambda: self._bus.write_bits(board.first_coil, states))

    def _read(self, role: str, board: ModbusBoard) -> list[bool]:
        if board.coils:
            read = partial(self._bus.read_bits, board.first_coil, board.coils, 1)
        else:
            read = partial(self._bus.read_registers, board.first_register, board.registers)
        # Some boards give back what was written, and others 1 or 0.
        on = {1, board.on_value} - {board.off_value}
        return [state in on for state in self._ask(role, board.unit, read)]

    def _ask(self, role: str, unit: int, request: Callable[[], T]) -> T:
        def talk() -> T:
            self._bus.address = unit
            try:
                return request()
            except SlaveReportedException as error:
                reason = str(error).removeprefix("Slave reported ")
                raise BadReply(f"refused a request ({reason})", "the [modbus] table") from None
            except ModbusException:
                if self._port.echoed:
                    raise BadReply("gave the request back", _ECHO_ADVICE) from None
                raise BadReply from None

        return self.link.exchange(f"{role} {unit}", talk)


class _Port:
    """The link, in the shape of the port that minimalmodbus expects."""

    is_open = True

    def __init__(self, link: Link) -> None:
        self.port, self.baudrate = link.name, link.file.baud
        self.open, self.close = link.open, link.close
        self._link = link
        self._request = b""
        self.echoed = False  # The last reply looks like its own request.

    def write(self, request: bytes) -> None:
        self._request = request
        self._link.write(request)

    def read(self, size: int) -> bytes:
        reply = self._link.read(EXCEPTION_SIZE)
        if not reply[1] & EXCEPTION_FLAG:
            reply += self._link.read(size - EXCEPTION_SIZE)
        self.echoed = reply.startswith(self._request[:size])
        return reply
