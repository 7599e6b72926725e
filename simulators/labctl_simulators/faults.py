"""What can go wrong with a simulated rig: the same names in Python, rig files and `--fault`."""

from enum import StrEnum
from typing import Literal

from pydantic import Field, PositiveInt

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

    dropped: Rate = Field(0, description="The share of replies that are lost.")
    late: Rate = Field(0, description="The share of replies that come after the time-out.")
    garbled: Rate = Field(0, description="The share of replies with one bit flipped.")
    echoed: Rate = Field(0, description="The share of requests that the adapter hands back.")
    noise: bool = Field(False, description="Endless noise drowns every reply.")
    unplugged: bool = Field(False, description="The port goes away.")
    board_resets: Rate = Field(0, description="The share of supply-ons that reset the relays.")
    supply_resets: Rate = Field(0, description="The share of supply-ons that do not last.")
    stuck_closed: tuple[PositiveInt, ...] = Field((), description="Sockets always bypassed.")
    stuck_open: tuple[PositiveInt, ...] = Field((), description="Sockets never bypassed.")
    sense_stuck: Literal["pass", "fail"] | None = Field(None, description="pass or fail.")
    intermittent: tuple[PositiveInt, ...] = Field(
        (), description="Sockets whose part fails half of its tests."
    )
    sensitivity: Rate = Field(1, description="The chance that a pool with a defect fails.")
    specificity: Rate = Field(1, description="The chance that a pool with none passes.")
    after: int = Field(0, ge=0, description="The requests that go well before the faults begin.")
    seed: int = Field(0, description="The same seed gives the same faults.")
