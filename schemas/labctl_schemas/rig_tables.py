"""The built-in drivers' tables in a rig file. A driver and its simulator read the same one."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from labctl_schemas.errors import InputError
from labctl_schemas.rig_file import RigFile
from labctl_schemas.settings import Settings

Unit = Annotated[int, Field(ge=1, le=247)]  # Unit 0 is a broadcast, which confirms nothing.
Word = Annotated[int, Field(ge=0, le=0xFFFF)]
Command = Annotated[str, StringConstraints(pattern=r"^[ -~]+$")]
_REGISTER_KEYS = {"first_register", "on_value", "off_value"}


class Wiring(Settings):
    """The table of a driver with relays."""

    @property
    def socket_relays(self) -> int:
        """How many sockets the hardware can switch."""
        raise NotImplementedError

    @classmethod
    def of(cls, file: RigFile) -> Self:
        """The file's table, once it is known to have a relay for every socket."""
        table = file.driver_settings(cls)
        if table.socket_relays < file.last_socket:
            key = "reference_socket" if file.reference_socket else "sockets"
            raise InputError(
                f"{file.where}: {key}: socket {file.last_socket} has no relay, since "
                f"[{file.driver}] has {table.socket_relays}. Add relays, or use fewer sockets."
            )
        return table


class Limits(Settings):
    """The measured values that pass. Each limit may grow with the parts in the pool."""

    min: float | None = None
    max: float | None = None
    min_per_part: float = 0
    max_per_part: float = 0

    def band(self, parts: int) -> tuple[float, float]:
        low = float("-inf") if self.min is None else self.min + parts * self.min_per_part
        high = float("inf") if self.max is None else self.max + parts * self.max_per_part
        return low, high

    def allow(self, value: float, parts: int) -> bool:
        low, high = self.band(parts)
        return low <= value <= high

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("give min, max or both")
        if (self.min_per_part and self.min is None) or (self.max_per_part and self.max is None):
            raise ValueError("a limit per part adds to min or max, so give that too")
        if self.band(0)[0] > self.band(0)[1]:
            raise ValueError("min is above max, so nothing could pass")
        return self


class _ModbusRelays(Settings):
    unit: Unit
    on_value: Word = 0x0100  # What switches a relay that is a register.
    off_value: Word = 0x0200


class ModbusBoard(_ModbusRelays):
    """Relays at consecutive coils, or at consecutive holding registers."""

    first_coil: Word = 0
    coils: int | None = Field(default=None, ge=1, le=1968)
    first_register: Word = 1
    registers: int | None = Field(default=None, ge=1, le=125)

    @property
    def addresses(self) -> range:
        first = self.first_coil if self.coils else self.first_register
        return range(first, first + (self.coils or self.registers or 0))

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.coils is None) == (self.registers is None):
            raise ValueError("give either coils or registers: the number of relays")
        kind, others = ("coil", _REGISTER_KEYS) if self.coils else ("register", {"first_coil"})
        if unused := self.model_fields_set & others:
            raise ValueError(f"{min(unused)} means nothing for a relay that is a {kind}. Remove it")
        if self.on_value == self.off_value:
            raise ValueError("on_value and off_value must differ")
        if self.addresses[-1] > 0xFFFF:
            raise ValueError("its relays run past address 65535")
        return self


class ModbusPower(_ModbusRelays):
    coil: Word | None = None
    holding_register: Word | None = None

    @property
    def board(self) -> ModbusBoard:
        """The supply's relay, as a board of one."""
        shared = self.model_dump(include=set(_ModbusRelays.model_fields), exclude_unset=True)
        if self.holding_register is None:
            return ModbusBoard(**shared, first_coil=self.coil or 0, coils=1)
        return ModbusBoard(**shared, first_register=self.holding_register, registers=1)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.coil is None) == (self.holding_register is None):
            raise ValueError("give either coil or holding_register")
        _ = self.board  # Which checks the other keys.
        return self


class ModbusSense(Settings):
    unit: Unit
    input: Word | None = None
    passes_when: bool = True
    input_register: Word | None = None
    signed: bool = True
    scale: float = Field(default=1, gt=0)
    overload: int = Field(default=0x7FFF, ge=1)  # In counts, before scaling.
    limits: Limits | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        analog = self.input_register is not None
        if analog == (self.input is not None) or analog != (self.limits is not None):
            raise ValueError("give either input, or input_register with limits")
        return self


class ModbusTable(Wiring):
    boards: tuple[ModbusBoard, ...]
    sense: ModbusSense
    power: ModbusPower

    @property
    def socket_relays(self) -> int:
        return sum(len(board.addresses) for board in self.boards)

    @model_validator(mode="after")
    def _no_relay_twice(self) -> Self:
        seen = set()
        named = [*(("boards", board) for board in self.boards), ("power", self.power.board)]
        for key, board in named:
            for address in board.addresses:
                relay = f"{'coil' if board.coils else 'register'} {address} of unit {board.unit}"
                if relay in seen:
                    raise ValueError(f"{key}: {relay} already belongs to a socket in boards")
                seen.add(relay)
        return self


class ScpiTable(Wiring):
    profile: Literal["keysight-34970a", "keithley-2700"]
    channels: tuple[int, ...]  # Socket k is the k-th.
    power: int = Field(ge=101, le=999)
    limits: Limits
    closed_bypasses: bool = False  # The channels are themselves the bypasses.
    # Each of these replaces the profile's.
    setup: tuple[Command, ...] | None = None
    measure: Command | None = None
    line_end: Literal["\n", "\r", "\r\n"] | None = None

    @property
    def socket_relays(self) -> int:
        return len(self.channels)

    @field_validator("channels", mode="before")
    @classmethod
    def _expand(cls, text: object) -> list[int]:
        channels: list[int] = []
        for item in str(text).split(","):
            match = re.fullmatch(r" *([1-9])([0-9]{2})(?::\1([0-9]{2}))? *", item)
            if not match or (match[3] or match[2]) < match[2]:
                raise ValueError(f'{text!r} is not a channel list such as "101:120,201"')
            slot, first, last = match[1], match[2], match[3] or match[2]
            channels += range(int(slot + first), int(slot + last) + 1)
        return channels

    @model_validator(mode="after")
    def _no_channel_twice(self) -> Self:
        if len({*self.channels, self.power}) <= len(self.channels):
            raise ValueError("channels: a channel is listed twice, or is also the power channel")
        return self


class NumatoSense(Settings):
    gpio: int | None = Field(default=None, ge=0, le=9)
    passes_when: bool = True
    adc: int | None = Field(default=None, ge=0, le=9)
    limits: Limits | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        analog = self.adc is not None
        if analog == (self.gpio is not None) or analog != (self.limits is not None):
            raise ValueError("give either gpio, or adc with limits")
        return self


class NumatoTable(Wiring):
    relays: Literal[8, 16, 32, 64]
    power: int = Field(ge=0)
    sense: NumatoSense

    @property
    def socket_relays(self) -> int:
        return self.relays - 1

    @property
    def bypasses(self) -> list[int]:
        """The relay of each socket in turn: all but the supply's."""
        return [relay for relay in range(self.relays) if relay != self.power]

    @model_validator(mode="after")
    def _power_exists(self) -> Self:
        if self.power >= self.relays:
            raise ValueError(f"power: the relays count from 0 to {self.relays - 1}")
        return self


class ArduinoTable(Wiring):
    chips: int = Field(ge=1, le=16)
    passes_when: bool = False  # The sense pin has a pull-up, so a loose wire reads true.
    cutoff_ms: int = Field(2000, ge=50, le=600_000)  # Counted on top of `settle_ms`.

    @property
    def socket_relays(self) -> int:
        return 8 * self.chips
