"""The text that a workbook's cell stands for, given its type and its number format."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from xml.etree.ElementTree import Element

from labctl.files.parts.looks import A_DATE, AS_TEXT, DATED, ROUNDED
from labctl.files.parts.sheet import Mangled
from labctl_schemas.text import clean

_EXACT_DIGITS = 15  # A spreadsheet keeps no more of a number.
# The formats that a workbook refers to by number (ECMA-376, 18.8.30), as far as they matter here.
_BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((11, 48), "0E+0"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "d"),
}
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|E[+-]|.', re.IGNORECASE | re.DOTALL)
_ESCAPE = re.compile("_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_COUNTING = re.compile(r"(?:SUBTOTAL|COUNTA?|SUM|ROWS)\([^()]*:[^()]*\)")
_UNSAVED = Mangled("=…", "this formula has no saved result. Open the workbook, and save it again")
_DAMAGED = Mangled("?", "this cell is damaged. Save or copy the workbook again")


@dataclass(frozen=True, slots=True)
class Cells:
    """What a workbook's cells refer to: its shared strings, and each style's number format."""

    strings: list[str]
    formats: list[str | int]

    def text(self, cell: Element) -> str:
        kind, value, formula = cell.get("t", "n"), None, None
        for child in cell:
            if child.tag.endswith("}v"):
                value = child.text
            elif child.tag.endswith("}f"):
                formula = child.text or ""
            elif child.tag.endswith("}is"):
                value = rich_text(child)
        if not value:
            return _UNSAVED if formula is not None and kind != "str" else ""
        try:
            text = self._typed(kind, value, cell.get("s", "0"))
        except (ValueError, IndexError, OverflowError):
            return _DAMAGED
        if formula and _COUNTING.fullmatch(formula):
            return Mangled(text, "this formula looks like a total, not a serial. Delete the row")
        return text

    def _typed(self, kind: str, value: str, style: str) -> str:
        if kind == "n":
            return _formatter(self.formats[int(style)] if self.formats else 0)(float(value))
        if kind == "b":
            return Mangled("TRUE" if value == "1" else "FALSE", f"this is no serial. {AS_TEXT}")
        if kind == "d":
            return Mangled(value, DATED)
        text = self.strings[int(value)] if kind == "s" else value
        return clean(_ESCAPE.sub(lambda m: chr(int(m[1], 16)), text) if "_x" in text else text)


def rich_text(string: Element) -> str:
    """A string's text: its runs, without the reading aids that Japanese ones carry."""
    if len(string) == 1 and not len(string[0]):
        return string[0].text or ""
    runs = (run for run in string if not run.tag.endswith("}rPh"))
    return "".join(t.text or "" for run in runs for t in run.iter() if t.tag.endswith("}t"))


@lru_cache(maxsize=1024)
def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


@lru_cache(maxsize=1024)
def column_number(letters: str) -> int:
    return sum((ord(c) - 64) % 32 * 26**n for n, c in enumerate(reversed(letters[:3]))) - 1


@lru_cache(maxsize=1024)
def _formatter(code: str | int) -> Callable[[float], str]:
    """How to read a number in this format. Only its section for positive numbers counts."""
    tokens = _TOKEN.findall(_BUILT_IN.get(code, "") if isinstance(code, int) else code[:255])
    if any(re.match(r"\[[<>=]", token) for token in tokens):
        return partial(_mangled, f"its number format has conditions. {AS_TEXT}")
    tokens = tokens[: [*tokens, ";"].index(";")]
    symbols = {token.lower() for token in tokens}
    if symbols & {"e+", "e-"}:
        return partial(_mangled, ROUNDED)
    if symbols & set("dmyhs"):
        return lambda number: Mangled(A_DATE, DATED)
    if symbols & {"%", '"%"', '" %"', "\\%"}:
        scale = 100 if "%" in symbols else 1
        return lambda number: Mangled(f"{number * scale:.15g}%", f"this is a share. {AS_TEXT}")
    # Decimal places, thousands separators, colours and padding are no part of a serial.
    pattern = tokens[: [*tokens, "."].index(".")] if re.search(r"\.0+\W*$", str(code)) else tokens
    return partial(_whole, [token for token in pattern if token[0] not in ",[_*"])


def _mangled(reason: str, number: float) -> str:
    return Mangled(f"{number:.15g}", reason)


def _whole(tokens: list[str], number: float) -> str:
    """A whole number as the cell shows it: 419 in the format `"LB-"0000` is LB-0419."""
    if number >= 10**_EXACT_DIGITS:
        return _mangled(ROUNDED, number)
    if number < 0 or not number.is_integer():
        return _mangled(f"a spreadsheet has turned this serial into a number. {AS_TEXT}", number)
    digits = str(int(number))
    if not tokens:
        return digits
    places = [
        n for n, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "@", "general")
    ]
    if not places:
        return _mangled(f"its number format hides it. {AS_TEXT}", number)
    shown = [token[1:] if token[0] == "\\" else token.strip('"') for token in tokens]
    for place in reversed(places):
        shown[place], digits = digits[-1:] or "0" * (tokens[place] == "0"), digits[:-1]
    shown[places[0]] = digits + shown[places[0]]
    return clean("".join(shown))
