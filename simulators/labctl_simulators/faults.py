"""What can go wrong with a simulated rig: the same names in Python, rig files and `--fault`."""

import re
from collections.abc import Iterable
from enum import StrEnum
from typing import Any, Literal, Self

from pydantic import Field, PositiveInt

from labctl_schemas.errors import InputError
from labctl_schemas.rig_file import RigFile
from labctl_schemas.settings import Rate, Settings


class Mishap(StrEnum):
    """What the line does to one reply. Each value is a field of `Faults`."""

    UNPLUGGED = "unplugged"
    NOISE = "noise"
    DROPPED = "dropped"
    LATE = "late"
    GARBLED = "garbled"
    ECHOED = "echoed"


class Faults(Settings):
    """The faults of a simulated rig. By default it has none."""

    dropped: Rate = Field(default=0, description="The share of replies that are lost.")
    late: Rate = Field(default=0, description="The share of replies that come after the time-out.")
    garbled: Rate = Field(default=0, description="The share of replies with one bit flipped.")
    echoed: Rate = Field(
        default=0, description="The share of requests that the adapter hands back."
    )
    noise: bool = Field(default=False, description="Endless noise drowns every reply.")
    unplugged: bool = Field(default=False, description="The port goes away.")
    board_resets: Rate = Field(
        default=0, description="The share of supply-ons that reset the relays."
    )
    supply_resets: Rate = Field(default=0, description="The share of supply-ons that do not last.")
    stuck_closed: tuple[PositiveInt, ...] = Field(
        default=(), description="Sockets always bypassed."
    )
    stuck_open: tuple[PositiveInt, ...] = Field(default=(), description="Sockets never bypassed.")
    sense_stuck: Literal["pass", "fail"] | None = Field(default=None, description="pass or fail.")
    intermittent: tuple[PositiveInt, ...] = Field(
        default=(), description="Sockets whose part fails half of its tests."
    )
    sensitivity: Rate = Field(default=1, description="The chance that a pool with a defect fails.")
    specificity: Rate = Field(default=1, description="The chance that a pool with none passes.")
    after: int = Field(
        default=0, ge=0, description="The requests that go well before the faults begin."
    )
    seed: int = Field(default=0, description="The same seed gives the same faults.")

    @classmethod
    def from_options(cls, options: Iterable[str]) -> Self:
        """The faults that `--fault` names: `dropped=2%`, `stuck-closed=5,9`, or just `noise`."""
        values: dict[str, Any] = {}
        for option in options:
            name, _, text = option.partition("=")
            name = name.replace("-", "_")
            field = cls.model_fields.get(name)
            if field and field.default == ():
                values.setdefault(name, []).extend(parse_sockets(text or "?", f"--fault {name}"))
            else:
                values[name] = text or "1"
        return cls.parse(values, "--fault")

    def check_sockets(self, file: RigFile, defects: Iterable[int]) -> None:
        """Refuse a fault or a defect in a socket that the rig lacks: it would test nothing."""
        for socket in (*defects, *self.stuck_closed, *self.stuck_open, *self.intermittent):
            if not 1 <= socket <= file.last_socket:
                raise InputError(
                    f"{file.where} has no socket {socket}. Use 1 to {file.last_socket}."
                )


def parse_sockets(text: str, where: str) -> tuple[int, ...]:
    """The sockets in `3,17`."""
    numbers = text.replace(",", " ").split()
    if not all(re.fullmatch("[0-9]{1,6}", number) for number in numbers):
        raise InputError(f"{where}: give sockets by number, as in 3,17.")
    return tuple(map(int, numbers))
