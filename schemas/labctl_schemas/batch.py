"""A batch: the ordered parts of one run."""

import re
from dataclasses import dataclass

from labctl_schemas.errors import InputError

MAX_PARTS = 100_000
MAX_SERIAL_LENGTH = 128


@dataclass(frozen=True, slots=True)
class Part:
    serial: str
    risk: float | None = None  # Its own chance of being defective. None: the recipe's rate.


@dataclass(frozen=True, slots=True)
class Batch:
    parts: tuple[Part, ...]
    lot: str | None = None

    def __post_init__(self) -> None:
        if not self.parts:
            raise InputError("The batch is empty: it needs at least one serial.")
        if len(self.parts) > MAX_PARTS:
            raise InputError(f"The batch has more than {MAX_PARTS:,} parts. Split it.")
        seen: dict[str, int] = {}
        for number, part in enumerate(self.parts, 1):
            check_serial(part.serial)
            if (first := seen.setdefault(part.serial, number)) != number:
                raise InputError(f"Serial {part.serial} is both part {first} and part {number}.")


def check_serial(serial: str, pattern: str | None = None) -> None:
    """Raise an `InputError` with the reason, unless the serial is well formed."""
    if not serial.strip():
        raise InputError("A serial cannot be blank.")
    if len(serial) > MAX_SERIAL_LENGTH:
        raise InputError(
            f"Serial {serial[:20]}… has {len(serial)} characters. The limit is {MAX_SERIAL_LENGTH}."
        )
    if pattern is not None and not re.fullmatch(pattern, serial):
        raise InputError(f"Serial {serial} does not match the recipe's serial_pattern {pattern}.")
