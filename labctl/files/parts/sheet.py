"""What every kind of parts list is read into: a sheet of numbered rows."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Self

from labctl_schemas.errors import InputError

Note = Callable[[str], None]
HEAD_ROWS = 100  # The header is among the first of the rows that are not empty.
_HEAD_CELLS = 50_000
CUT_OFF = (
    "the file seems to be cut off in this line. Export it again or, if the line is whole, "
    "end it with a line break"
)


class Mangled(str):
    """The text of a cell that cannot be trusted as a serial, with the reason."""

    reason: str

    def __new__(cls, text: str, reason: str) -> Self:
        cell = super().__new__(cls, text)
        cell.reason = reason
        return cell


class Row(ABC):
    """A row. Cells are read on demand, since few of a wide table's columns are of any use."""

    __slots__ = ()
    line: int

    @abstractmethod
    def cell(self, column: int) -> str:
        """The clean text in a column, counted from 0."""

    @abstractmethod
    def filled(self) -> dict[int, str]:
        """The cells that are not blank, by column."""

    def may_be_cut(self, column: int) -> bool:
        """Whether the file stops right after this cell, with nothing to show that it is whole."""
        return False

    @abstractmethod
    def doubt(self, serial: str, header: "Row | None") -> str | None:
        """What the file's format says against taking this row as a part, and what to do."""


class HeadRow(NamedTuple):
    """One of a sheet's first rows, read in full."""

    row: Row
    cells: dict[int, str]


class Sheet:
    """A text file or a worksheet: its first rows, to find the layout in, and the rest."""

    def __init__(
        self, where: str, unit: str, rows: Iterable[Row], name: str = "", guess: str | None = None
    ) -> None:
        self.where = where
        self.unit = unit  # What its users call a row: "line" or "row".
        self.name = name
        self.guess = guess  # The code page, if it had to be guessed.
        self.rest = iter(rows)
        self.head = list(take_head(self.rest))

    def at(self, line: int, message: str) -> str:
        return f"{self.where}, {self.unit} {line}: {message.removesuffix('.')}."

    def error(self, line: int, message: str) -> InputError:
        return InputError(self.at(line, message))


def take_head(rows: Iterator[Row]) -> Iterator[HeadRow]:
    """The first rows that are not empty."""
    count = size = 0
    for row in rows:
        if cells := row.filled():
            yield HeadRow(row, cells)
            count, size = count + 1, size + len(cells)
            if count == HEAD_ROWS or size > _HEAD_CELLS:
                return
