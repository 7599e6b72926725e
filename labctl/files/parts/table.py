"""Finding the table in a parts list: its sheet, its header and its serial column."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from labctl.files.parts.headings import DEFECTIVE, RISK, Rank, key, rank
from labctl.files.parts.looks import (
    has_digit,
    is_moment,
    is_prose,
    is_rule,
    is_title,
    is_wordy,
    series,
)
from labctl.files.parts.sheet import HeadRow, Mangled, Note, Row, Sheet
from labctl_schemas.errors import InputError
from labctl_schemas.text import quoted


class Header(NamedTuple):
    """The row that best names a serial column: where it is, and the columns that it names so."""

    position: int
    columns: list[int]
    score: tuple[Rank, int]


@dataclass(frozen=True, slots=True)
class Table:
    sheet: Sheet
    header: Row | None
    headings: dict[int, str]
    column: int  # Of the serials.
    sample: Sequence[HeadRow]  # The first rows under the header.

    def rows(self) -> Iterator[Row]:
        return chain((entry.row for entry in self.sample), self.sheet.rest)

    def is_label(self, cells: dict[int, str]) -> bool:
        """Whether a row is like `Order,4711`: it starts with a word where the parts have none."""
        column, first = next(iter(cells.items()))
        usual = [is_wordy(others[column]) for _, others in self.sample if column in others]
        return first.endswith(":") or (is_wordy(first) and 2 * sum(usual) < len(usual))

    def column_named(self, names: frozenset[str]) -> int | None:
        """The column that has one of these names, if any has."""
        found = {n: name for n, name in self.headings.items() if key(name) in names}
        found.pop(self.column, None)
        if self.header and len(found) > 1:
            raise self.sheet.error(
                self.header.line, f"{_listed(found)} mean the same. Rename all but one"
            )
        return next(iter(found), None)


def find_table(sheets: Iterable[Sheet], serial_column: str | None, note: Note) -> Table:
    """The table of parts. `serial_column` is a heading, or a column's number from 1."""
    sheet = _choose_sheet(list(sheets), serial_column, note)
    number = _column_number(serial_column)
    header = find_header(sheet.head, serial_column)
    if header is None:
        if serial_column is not None and number is None and sheet.head:
            raise InputError(
                f"{sheet.where}: no column is named {quoted(serial_column)}. "
                f"Give --serial-column one of {_listed(_widest(sheet.head).cells)}."
            )
        return _without_header(sheet, number)
    row, headings = sheet.head[header.position]
    columns = header.columns if number is None else [number]
    if len(columns) > 1:
        raise _which_column(sheet, row, {n: headings[n] for n in columns})
    table = Table(sheet, row, headings, columns[0], sheet.head[header.position + 1 :])
    _check_titles(table, sheet.head[: header.position], note)
    if header.score[0] < Rank.SURE and number is None and len(headings) > 1:
        note(sheet.at(row.line, f"took the serials from column {quoted(headings[columns[0]])}"))
    return table


def find_header(head: Sequence[HeadRow], serial_column: str | None) -> Header | None:
    """The first of the rows with the surest name for the serials and the most words."""
    wanted = serial_column if _column_number(serial_column) is None else None
    ranks = [{n: rank(cell, wanted) for n, cell in cells.items()} for _, cells in head]
    headers = []
    for index, (_, cells) in enumerate(head):
        if best := max(ranks[index].values()):
            columns = [n for n in cells if ranks[index][n] == best]
            # Headings that differ only in punctuation can still be told apart.
            columns = [n for n in columns if cells[n] == wanted] or columns
            below = head[index + 1].cells if index + 1 < len(head) else {}
            if wanted is not None or _heads(cells, columns[0], best, below):
                headers.append(Header(index, columns, (best, sum(map(is_wordy, cells.values())))))
    return max(headers, key=lambda header: header.score, default=None)


def _heads(cells: dict[int, str], column: int, claim: Rank, below: dict[int, str]) -> bool:
    """Whether a row with a name for serials is a header: not a title, a label or a part."""
    if len(below) > len(cells) and all(is_wordy(cell) for cell in below.values()):
        return False
    if any(not is_wordy(c) and series(c) == series(below.get(n, "")) for n, c in cells.items()):
        return False
    if claim == Rank.SURE:
        is_label = cells[column].endswith(":") and not all(map(is_wordy, cells.values()))
        return not is_label
    others = [cell for n, cell in cells.items() if n != column]
    if claim == Rank.VAGUE:
        return len(below) <= len(cells) and all(key(cell) in RISK | DEFECTIVE for cell in others)
    # "serial risk" over "A-1 2%" is a table in spaces, and "Serial A" over "Serial B" is a list.
    spaced = " " in cells[column] and " " in below.get(column, "")
    return not spaced and not rank(below.get(column, "")) and all(map(is_wordy, others))


def _column_number(serial_column: str | None) -> int | None:
    if serial_column and serial_column.isdecimal() and len(serial_column) < 6:
        return int(serial_column) - 1 if int(serial_column) else None
    return None


def _choose_sheet(sheets: list[Sheet], serial_column: str | None, note: Note) -> Sheet:
    """The only sheet with a serial column, or else the only one with anything in it."""
    if not sheets:
        raise InputError("This workbook has charts, but no sheet of cells. Give a parts list.")
    used = [sheet for sheet in sheets if sheet.head] or sheets[:1]
    found = [sheet for sheet in used if _has_parts(sheet, serial_column)] or used
    if len(found) > 1:
        names = ", ".join(quoted(sheet.name) for sheet in found[:20])
        raise InputError(
            f"{found[0].where}: the parts could be on any of the sheets {names}. "
            "Choose one with --sheet."
        )
    if others := [quoted(sheet.name) for sheet in used if sheet is not found[0]]:
        note(f"{found[0].where}: read this sheet, and not {', '.join(others)}.")
    return found[0]


def _has_parts(sheet: Sheet, serial_column: str | None) -> bool:
    if find_header(sheet.head, serial_column):
        return True
    is_list = all(len(cells) == 1 and not is_wordy(*cells.values()) for _, cells in sheet.head)
    return is_list and serial_column is None


def _without_header(sheet: Sheet, column: int | None) -> Table:
    """A scanner's dump: one column, perhaps beside the time of each scan."""
    body = _unruled(sheet.head)
    if column is None:
        columns = {n for _, cells in body for n in cells}
        if len(columns) > 1:
            columns = {n for _, cells in body for n, cell in cells.items() if not is_moment(cell)}
        if len(columns) > 1:
            raise _which_column(sheet, *_widest(body))
        column = min(columns, default=0)
    return Table(sheet, None, {}, column, sheet.head)


def refuse_unknown_heading(table: Table) -> None:
    """A heading that is taken for a serial would shift every part by one socket."""
    sheet, column, body = table.sheet, table.column, _unruled(table.sample)
    if table.header or not body:
        return
    if _stands_out(first := body[0].row.cell(column), body[1:], column):
        raise sheet.error(
            body[0].row.line,
            f"is {quoted(first)} a heading or a serial? If it is a heading, rename it to serial "
            f"or name it with --serial-column. If not, add a first {sheet.unit} that says serial",
        )


def _unruled(head: Sequence[HeadRow]) -> list[HeadRow]:
    return [entry for entry in head if not all(map(is_rule, entry.cells.values()))]


def _stands_out(first: str, rest: Sequence[HeadRow], column: int) -> bool:
    """Whether the first cell reads like a title, above cells that do not."""
    others = [cells[column] for _, cells in rest if column in cells]
    if not first or isinstance(first, Mangled) or not is_title(first):
        return False
    if series(first) in map(series, others):
        return False
    if has_digit(first):
        return 2 * sum(map(is_title, others)) < len(others)
    # Random codes of one length may happen to start with one that is all letters.
    if first.isalpha() and not first.istitle() and set(map(len, others)) == {len(first)}:
        return first.isupper() != any(map(str.isupper, others))
    if 2 * sum(map(has_digit, others)) >= len(others) > 0:
        return True
    return is_prose(first) and not any(map(is_prose, others))


def _check_titles(table: Table, titles: Sequence[HeadRow], note: Note) -> None:
    """Rows above the header are skipped, so none of them may be a part."""
    known = {series(cells.get(table.column, "")) for _, cells in table.sample}
    for row, cells in titles:
        cell = cells.get(table.column, "")
        is_bare = len(table.headings) == len(cells) == 1 and not is_title(cell)
        if is_bare or (has_digit(cell) and series(cell) in known and not table.is_label(cells)):
            raise table.sheet.error(
                row.line,
                f"{quoted(cell)} looks like a serial, but stands above the header. "
                f"Move the header to the top, or delete this {table.sheet.unit}",
            )
    if titles:
        first, count = next(iter(titles[0].cells.values())), len(titles)
        more = f" and {count - 1} more" if count > 1 else ""
        note(table.sheet.at(titles[0].row.line, f"skipped {quoted(first)}{more} above the header"))


def _widest(head: Sequence[HeadRow]) -> HeadRow:
    return max(head, key=lambda entry: len(entry.cells))


def _which_column(sheet: Sheet, row: Row, cells: dict[int, str]) -> InputError:
    advice = "Choose one with --serial-column, by its heading or its number"
    if sheet.unit == "line" and not all(map(is_wordy, cells.values())):
        advice += ". If each line is one serial, put it in quotes"
    return sheet.error(row.line, f"which column holds the serials: {_listed(cells)}? {advice}")


def _listed(cells: dict[int, str]) -> str:
    return ", ".join(f"{quoted(cell)} (column {n + 1})" for n, cell in list(cells.items())[:20])
