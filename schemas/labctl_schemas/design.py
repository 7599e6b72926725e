"""How a fixed design is written: `2x38,1x3`, or the name of one of the paper's families."""

import re
from dataclasses import dataclass
from typing import NamedTuple, Self

from labctl_schemas.errors import InputError
from labctl_schemas.text import quoted

MAX_ROUNDS = 32
_STAGE = re.compile(r"\s*([0-9]{1,6})\s*[xX×]\s*([0-9]{1,6})\s*")


class Pooling(NamedTuple):
    """One pooled stage: each suspect goes into `rounds` (r) pools of `size` (s) parts."""

    rounds: int
    size: int


@dataclass(frozen=True, slots=True)
class Design:
    """The pooled stages. The last stage, one part at a time, is implied."""

    pooled: tuple[Pooling, ...]

    @classmethod
    def parse(cls, text: str) -> Self:
        matches = [_STAGE.fullmatch(stage) for stage in text.split(",")]
        pooled = tuple(Pooling(int(match[1]), int(match[2])) for match in matches if match)
        if len(pooled) < len(matches):
            raise InputError(
                f"{quoted(text)} is neither a family ({', '.join(FAMILIES)}) "
                "nor rounds x pool size for each pooled stage, such as 2x38,1x3"
            )
        if not all(1 <= rounds <= MAX_ROUNDS and size >= 1 for rounds, size in pooled):
            raise InputError(
                f"in {quoted(text)}, a stage needs 1 to {MAX_ROUNDS} rounds "
                "and pools of 1 part or more"
            )
        return cls(pooled)

    @property
    def stages(self) -> int:
        return len(self.pooled) + 1

    def __str__(self) -> str:
        return ",".join(f"{rounds}x{size}" for rounds, size in self.pooled)


@dataclass(frozen=True, slots=True)
class Family:
    """Designs that differ only in their sizes. Stages after the first have one round."""

    name: str
    rounds: int | None  # In the first stage. None: any number.
    stages: int


FAMILIES = {
    family.name: family
    for family in (
        Family("SP-Two", 1, 2),
        Family("DP-Two", 2, 2),
        Family("RP-Two", None, 2),
        Family("SP-Three", 1, 3),
        Family("DP-Three", 2, 3),
        Family("SP-Four", 1, 4),
        Family("DP-Four", 2, 4),
    )
}


def parse_design(text: str) -> Family | Design:
    """The family of that name, in any case, or else the explicit design."""
    for name, family in FAMILIES.items():
        if name.casefold() == text.strip().casefold():
            return family
    return Design.parse(text)
