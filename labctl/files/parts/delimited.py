"""Text files as sheets: CSV, TSV and a scanner's dump."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice

from labctl.files.parts.headings import LANGUAGES, key
from labctl.files.parts.looks import is_wordy, series
from labctl.files.parts.sheet import HEAD_ROWS, HeadRow, Row, Sheet, take_head
from labctl.files.parts.table import find_header
from labctl_schemas.batch import MAX_SERIAL_LENGTH
from labctl_schemas.errors import InputError
from labctl_schemas.text import Text, clean

_SEPARATORS = "\t;,|"
_WHOLE_LINES = "\uffff"  # Unicode promises that this is no character, so it splits nothing.
_MAX_LINE = 100_000
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t ]*\n?', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # How exports stop a spreadsheet from dropping zeros.


@dataclass(slots=True)
class TextRow(Row):
    line: int
    fields: list[str]
    text: Text
    cut: bool = False

    def cell(self, column: int) -> str:
        cell = clean(self.fields[column]) if column < len(self.fields) else ""
        if cell.startswith("=") and (kept := _KEPT_AS_TEXT.fullmatch(cell)):
            return clean(kept[1])
        return cell

    def filled(self) -> dict[int, str]:
        return {n: cell for n, field in enumerate(self.fields) if field and (cell := self.cell(n))}

    def doubt(self, serial: str, header: Row | None) -> str | None:
        if self.cut:
            return (
                "the file seems to be cut off in this line. Export it again or, if the line is "
                "whole, end it with a line break"
            )
        width = len(header.fields) if isinstance(header, TextRow) else len(self.fields)
        if len(self.fields) > width and max(self.filled()) >= width:
            return (
                "it has more cells than the header has. Name every column, and put quotes "
                "around a value that holds the separator"
            )
        if doubt := self.text.doubt(serial):
            return f"{doubt}. Save it as CSV UTF-8, or name its code page with --encoding"
        return None


def text_sheet(text: Text, where: str, serial_column: str | None = None) -> Sheet:
    """The text as rows, split at the separator that it declares or that fits it best."""
    if text.guessed:
        text = _in_its_language(text)
    lines = _lines(text, where)
    first = next(lines, "")
    if declared := _DECLARED.fullmatch(first):
        separator, first = declared[1], "\n"
    else:
        sample = list(islice(filter(str.strip, _lines(text, where)), 2 * HEAD_ROWS))
        separator = _find_separator(sample, text, serial_column)
    rows = _rows(chain([first], lines), separator, text, where)
    return Sheet(where, "line", rows, guess=text.encoding if text.guessed else None)


def _in_its_language(text: Text) -> Text:
    """A header in Polish or Russian tells which code page the file is in."""
    for language in LANGUAGES:
        start = text.data[:8192].decode(language.code_page, "replace")
        if language.serial.intersection(map(key, re.split(f"[{_SEPARATORS}\r\n]", start))):
            return replace(text, encoding=language.code_page, letters=language.letters)
    return text


def _lines(text: Text, where: str) -> Iterator[str]:
    file = text.open()
    for number, line in enumerate(iter(lambda: file.readline(_MAX_LINE + 1), ""), 1):
        if len(line) > _MAX_LINE:
            raise InputError(
                f"{where}, line {number}: it has over {_MAX_LINE:,} characters. A list has one "
                f"part on each line, and a serial has at most {MAX_SERIAL_LENGTH}."
            )
        yield line


def _find_separator(sample: list[str], text: Text, serial_column: str | None) -> str:
    """The one that reveals a header, else the one in most lines, else none.

    So a comma in a few lines of a one-column list is a part of those serials.
    """

    def fit(separator: str) -> tuple[object, ...]:
        rows: list[Row] = []
        with suppress(csv.Error):
            reader = csv.reader(sample, delimiter=separator, skipinitialspace=True)
            rows.extend(TextRow(0, fields, text) for fields in reader)
        head = list(take_head(iter(rows)))
        header = find_header(head, serial_column)
        body = head[header.position + 1 :] if header else head
        if header and _is_split(head[header.position]):
            return (header.score, 2)
        share = sum(map(_is_split, body)) / max(len(body), 1)
        if separator == _WHOLE_LINES:
            share = 0.5
        return (header.score if header else (), share)

    used = [separator for separator in _SEPARATORS if any(separator in line for line in sample)]
    return max([_WHOLE_LINES, *used], key=fit)


def _is_split(entry: HeadRow) -> bool:
    return isinstance(entry.row, TextRow) and len(entry.row.fields) > 1


def _rows(lines: Iterable[str], separator: str, text: Text, where: str) -> Iterator[Row]:
    last = ""

    def tidied() -> Iterator[str]:
        nonlocal last
        spaced_quote = re.compile(f'" +(?={re.escape(separator)}|$)')
        for last in lines:
            line = last.lstrip("\ufeff")  # Joined files keep a byte-order mark each.
            if separator == _WHOLE_LINES:
                line = line.rstrip(f"{_SEPARATORS} \n") + "\n"
            yield spaced_quote.sub('"', line) if '" ' in line else line

    end = 0
    before: list[str] = []
    try:
        reader = csv.reader(tidied(), delimiter=separator, skipinitialspace=True, strict=True)
        for fields in reader:
            line, end = end + 1, reader.line_num
            if end > line and _swallows_a_row(fields, separator):
                raise csv.Error(f"it runs on to line {end}")
            if any(fields):
                cut = not last.endswith("\n") and _falls_short(fields, before)
                yield TextRow(line, fields, text, cut)
                before = fields
    except csv.Error as error:
        raise InputError(
            f"{where}, line {end + 1}: a quote is not closed where its cell ends ({error}). "
            "Mend the quotes or, if the file is cut off, export it again."
        ) from None


def _swallows_a_row(fields: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds a line like the row itself: two stray quotes met."""
    own = {series(clean(field)) for field in fields if not is_wordy(field)}
    inner = (line.split(separator) for field in fields for line in field.split("\n")[1:])
    return any(
        len(cells) > 1 and not own.isdisjoint(series(clean(cell)) for cell in cells)
        for cells in inner
    )


def _falls_short(fields: list[str], before: list[str]) -> bool:
    """Whether a last line without a line end looks like the start of a longer one."""
    if len(fields) != len(before):
        # A hand-written row may leave out its last cells, but then its serial is whole.
        return len(fields) < len(before) and len(fields[-1]) != len(before[len(fields) - 1])
    own, other = clean(fields[-1]), clean(before[-1])
    return len(fields) == 1 and 1 < len(own) < len(other) and other.startswith(own)
