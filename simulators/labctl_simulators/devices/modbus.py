"""The boards of a Modbus RTU bus. Written from the protocol, not with the driver's library."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from labctl_schemas.rig_file import RigFile
from labctl_schemas.rig_tables import ModbusBoard, ModbusTable
from labctl_simulators.devices.device import Device
from labctl_simulators.fixture import Fixture

READ_COILS, READ_INPUTS, READ_HOLDING, READ_INPUT_REGISTERS = 1, 2, 3, 4
WRITE_COIL, WRITE_REGISTER, WRITE_COILS = 5, 6, 15
BAD_FUNCTION, BAD_ADDRESS, BAD_VALUE = 1, 2, 3
SUPPLY = 0  # In place of a socket's number.
FRAME_GAP = 0.05  # Seconds. Far longer than on a wire, since a busy host may pause in mid-frame.


class Relay(NamedTuple):
    socket: int
    board: ModbusBoard


class Refusal(Exception):
    """Answer with this exception code."""


class ModbusDevice(Device):
    def __init__(self, file: RigFile, fixture: Fixture) -> None:
        super().__init__(file, fixture)
        table = ModbusTable.of(file)
        self._sense = table.sense
        wired = [(b, at) for b in (table.power.board, *table.boards) for at in b.addresses]
        self._relays = {
            (board.unit, bool(board.coils), address): Relay(socket, board)
            for socket, (board, address) in enumerate(wired, SUPPLY)
        }
        self._units = {unit for unit, _, _ in self._relays} | {table.sense.unit}

    def requests(self, data: bytes) -> Iterator[bytes]:
        self.received += data
        while len(self.received) >= 4 and len(self.received) >= (size := _size(self.received)):
            frame = self.received[:size]
            if crc(frame[:-2]) == frame[-2:]:
                self.received = self.received[size:]
                yield frame
            else:
                self.received = self.received[1:]

    def idle(self, seconds: float) -> None:
        if seconds > FRAME_GAP:
            self.received = b""

    def answer(self, request: bytes) -> bytes:
        unit, function = request[:2]
        if unit not in self._units:
            return b""
        try:
            reply = request[:2] + self._perform(unit, function, request[2:-2])
        except Refusal as refusal:
            reply = bytes([unit, function | 0x80, *refusal.args])
        return reply + crc(reply)

    def _perform(self, unit: int, function: int, data: bytes) -> bytes:
        if not READ_COILS <= function <= WRITE_REGISTER and function != WRITE_COILS:
            raise Refusal(BAD_FUNCTION)
        address, number = struct.unpack(">HH", data[:4])
        if function <= READ_INPUT_REGISTERS:
            return self._read(unit, function, range(address, address + number))
        if function == WRITE_COILS:
            if not number or len(data) - 5 != (number + 7) // 8:
                raise Refusal(BAD_VALUE)
            bits = int.from_bytes(data[5:], "little")
            relays = [self._relay(unit, True, address + index) for index in range(number)]
            for index, relay in enumerate(relays):
                self._switch(relay, bool(bits >> index & 1))
        else:
            relay = self._relay(unit, function == WRITE_COIL, address)
            board = relay.board
            on, off = (0xFF00, 0) if board.coils else (board.on_value, board.off_value)
            if number not in (on, off):
                raise Refusal(BAD_VALUE)
            self._switch(relay, number == on)
        return data[:4]

    def _read(self, unit: int, function: int, addresses: range) -> bytes:
        bitwise = function <= READ_INPUTS
        if not 1 <= len(addresses) <= (2000 if bitwise else 125):
            raise Refusal(BAD_VALUE)
        if function in (READ_COILS, READ_HOLDING):
            values = [self._state(self._relay(unit, bitwise, at)) for at in addresses]
        else:
            values = [self._input(unit, bitwise, at) for at in addresses]
        if bitwise:
            bits = sum(value << index for index, value in enumerate(values))
            data = bits.to_bytes((len(values) + 7) // 8, "little")
        else:
            data = struct.pack(f">{len(values)}H", *values)
        return bytes([len(data)]) + data

    def _relay(self, unit: int, coil: bool, address: int) -> Relay:
        if relay := self._relays.get((unit, coil, address)):
            return relay
        raise Refusal(BAD_ADDRESS)

    def _state(self, relay: Relay) -> int:
        on = self.fixture.supply if relay.socket == SUPPLY else relay.socket in self.fixture.pool
        board = relay.board
        if board.on_value == 0 or board.off_value == 1:  # 1 or 0 would say the opposite.
            return board.on_value if on else board.off_value
        return on

    def _switch(self, relay: Relay, on: bool) -> None:
        if relay.socket == SUPPLY:
            self.fixture.set_supply(on)
        else:
            self.set_socket(relay.socket, on)

    def _input(self, unit: int, digital: bool, address: int) -> int:
        sense = self._sense
        wired = sense.input if digital else sense.input_register
        if unit != sense.unit or wired is None or address > wired | 7:  # Inputs come in eights.
            raise Refusal(BAD_ADDRESS)
        if address != wired:
            return 0
        if sense.limits is None:
            return self.fixture.sense() == sense.passes_when
        full_scale = 0x7FFF if sense.signed else 0xFFFF
        return round(min(self.measure(sense.limits) / sense.scale, full_scale)) & 0xFFFF


def crc(data: bytes) -> bytes:
    value = 0xFFFF
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ (0xA001 if value & 1 else 0)
    return value.to_bytes(2, "little")


def _size(start: bytes) -> int:
    """The size of the frame that starts so. One of an unknown function is whatever has come."""
    if READ_COILS <= start[1] <= WRITE_REGISTER:
        return 8
    if start[1] == WRITE_COILS:
        return 9 + (start[6] if len(start) > 6 else 0)
    return min(len(start), 256)
