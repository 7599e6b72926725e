"""A workbook's numbers as text, by their number formats."""

import re
from collections.abc import Callable
from functools import lru_cache, partial

from labctl.files.parts.looks import A_DATE, AS_TEXT, DATED, NUMBERED, ROUNDED
from labctl.files.parts.sheet import Mangled
from labctl_schemas.text import clean

_EXACT_DIGITS = 15  # A spreadsheet keeps no more of a number.
# The formats that a workbook refers to by number, as far as they matter here.
_BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((11, 48), "0E+0"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "d"),
}
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|E[+-]|.', re.IGNORECASE | re.DOTALL)
_PLACES = ("0", "#", "?", "@", "general")


@lru_cache(maxsize=1024)
def number_text(value: str, code: str | int) -> str:
    """A whole number as its cell shows it. Any other is `Mangled`: a risk perhaps, no serial."""
    return _reader(code)(float(value))


@lru_cache(maxsize=1024)
def _reader(code: str | int) -> Callable[[float], str]:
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
    tokens = [token for token in tokens[: [*tokens, "."].index(".")] if token[0] not in ",[_*"]
    places = [n for n, token in enumerate(tokens) if token.lower() in _PLACES]
    if tokens and not places:
        return partial(_mangled, f"its number format hides it. {AS_TEXT}")
    # A place shows a digit if one is left for it, and otherwise a zero or nothing.
    blank = ["0" * (t == "0") if n in places else _literal(t) for n, t in enumerate(tokens)]
    return partial(_whole, blank or [""], places or [0])


def _literal(token: str) -> str:
    return token[1:] if token[0] == "\\" else token.strip('"')


def _mangled(reason: str, number: float) -> str:
    return Mangled(f"{number:.15g}", reason)


def _whole(blank: list[str], places: list[int], number: float) -> str:
    """Fill the format's places from the right: 419 in `"LB-"0000` is LB-0419."""
    if number >= 10**_EXACT_DIGITS:
        return _mangled(ROUNDED, number)
    if number < 0 or not number.is_integer():
        return _mangled(NUMBERED, number)
    digits, shown = str(int(number)), blank.copy()
    for place, digit in zip(reversed(places), reversed(digits), strict=False):
        shown[place] = digit
    shown[places[0]] = digits[: -len(places)] + shown[places[0]]
    return clean("".join(shown))
