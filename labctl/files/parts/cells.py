"""The text that a workbook's cell stands for."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError, fromstring

from labctl.files.parts.looks import AS_TEXT, DATED
from labctl.files.parts.numbers import number_text
from labctl.files.parts.sheet import Mangled
from labctl_schemas.text import clean

_CELL = re.compile(
    rb"""<c(?=[\s/>])(?:[^>]*?\sr=["']([A-Z]+))?[^>]*?(?:/>|>.*?(?:</c>|\Z))""", re.S
)
_STRING = re.compile(rb"<si[^>]*?(?:/>|>.*?(?:</si>|\Z))", re.S)
_COUNTING = r"(?:SUBTOTAL|COUNTA?|SUM|ROWS)\([^():<]*:[^()<]*\)"
# Nearly every cell and string is written like this. Any other goes to the XML parser.
_PLAIN_CELL = re.compile(
    rb'<c(?: r="\w+"| s="(\d+)"| t="(\w+)")*>'
    rb"(?:<f[^>]*?(?:/>|>(?!%b)[^<]*</f>))?"
    rb'(?:<v>|<is><t(?: xml:space="preserve")?>)([^<&]+)(?:</v>|</t></is>)</c>' % _COUNTING.encode()
)
_PLAIN_STRING = re.compile(rb'<si><t(?: xml:space="preserve")?>([^<&]*)</t></si>')
_ESCAPE = re.compile("_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_UNSAVED = Mangled("=…", "this formula has no saved result. Open the workbook, and save it again")
_DAMAGED = Mangled("?", "this cell is damaged. Save or copy the workbook again")


@dataclass(frozen=True, slots=True)
class Cells:
    """What a workbook's cells refer to: its shared strings, and each style's number format."""

    strings: bytes
    starts: Sequence[int]  # Of each string.
    formats: list[str | int]

    def one(self, row: bytes, column: int) -> str:
        """The text in one column of a row's XML."""
        if cell := _address(column).search(row):
            return self._text(row, cell.start())
        if row.count(b"<c") == row.count(b'<c r="'):
            return ""
        return next((self._text(row, start) for n, start in _places(row) if n == column), "")

    def all(self, row: bytes) -> Iterator[tuple[int, str]]:
        return ((column, self._text(row, start)) for column, start in _places(row))

    def _text(self, row: bytes, start: int) -> str:
        try:
            if plain := _PLAIN_CELL.match(row, start):
                style, kind, value = plain.groups()
                return self._typed((kind or b"n").decode(), value.decode(), int(style or 0))
            return self._parsed(_element(_CELL, row, start))
        except (ParseError, ValueError, IndexError, OverflowError):
            return _DAMAGED

    def _parsed(self, cell: Element) -> str:
        kind, formula, inline = cell.get("t", "n"), cell.findtext("f"), cell.find("is")
        value = cell.findtext("v") if inline is None else _rich_text(inline)
        if not value:
            return _UNSAVED if formula is not None and kind != "str" else ""
        text = self._typed(kind, value, int(cell.get("s", 0)))
        if formula and re.fullmatch(_COUNTING, formula):
            return Mangled(text, "this formula looks like a total, not a serial. Delete the row")
        return text

    def _typed(self, kind: str, value: str, style: int) -> str:
        if kind == "n":
            return number_text(value, self.formats[style] if self.formats else 0)
        if kind == "b":
            return Mangled("TRUE" if value == "1" else "FALSE", f"this is no serial. {AS_TEXT}")
        if kind == "d":
            return Mangled(value, DATED)
        if kind == "s":
            start = self.starts[int(value)]
            plain = _PLAIN_STRING.match(self.strings, start)
            value = (
                plain[1].decode() if plain else _rich_text(_element(_STRING, self.strings, start))
            )
        return clean(_ESCAPE.sub(lambda m: chr(int(m[1], 16)), value) if "_x" in value else value)


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters[:3]))) - 1


def _column_letters(column: int) -> bytes:
    return (_column_letters(column // 26 - 1) if column >= 26 else b"") + bytes([65 + column % 26])


@lru_cache(maxsize=1024)
def _address(column: int) -> re.Pattern[bytes]:
    return re.compile(rb'<c r="%b\d' % _column_letters(column))


def _places(row: bytes) -> Iterator[tuple[int, int]]:
    """The column and the start of each cell with content. One with no address is the next."""
    column = -1
    for cell in _CELL.finditer(row):
        column = column_number(cell[1]) if cell[1] else column + 1
        if not cell[0].endswith(b"/>"):
            yield column, cell.start()


def _element(pattern: re.Pattern[bytes], xml: bytes, start: int) -> Element:
    match = pattern.match(xml, start)
    return fromstring(match[0] if match else b"")


def _rich_text(string: Element) -> str:
    """A string's runs, without the reading aids (rPh) that Japanese ones carry."""
    return "".join(run.text or "" for run in (*string.findall("t"), *string.findall("r/t")))
