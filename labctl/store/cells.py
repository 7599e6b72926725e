"""Values as the cells that hold them: only text, integers and doubles, alike in both databases."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import fields
from datetime import UTC, datetime
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from labctl_schemas.settings import Settings

Cell = str | int | float | None

# PostgreSQL stores no NUL, and neither database a lone surrogate. Each is written as U+FDD0,
# which Unicode keeps for a program's own use, and four hex digits.
_UNSTORABLE = re.compile("[\0\ud800-\udfff\ufdd0]")
_ESCAPED = re.compile("\ufdd0([0-9a-f]{4})")


def to_cell(value: Any) -> Cell:
    match value:
        case None:
            return None
        case str():
            return str(value) if value.isprintable() else _UNSTORABLE.sub(_escape, str(value))
        case float():  # SQLite keeps neither NaN nor the sign of zero.
            return None if math.isnan(value) else float(value) + 0.0
        case datetime():
            return value.astimezone(UTC).isoformat(timespec="microseconds")
        case tuple():
            return f"[{','.join(map(str, value))}]"
        case Settings():
            return json.dumps(value.model_dump(), default=str, separators=(",", ":"))
    return int(value)


def _escape(found: re.Match[str]) -> str:
    return f"\ufdd0{ord(found[0]):04x}"


def text_of(cell: str) -> str:
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), cell) if "\ufdd0" in cell else cell


def reader_of(hint: Any) -> Callable[[Any], Any]:
    """The function that turns a cell back into a value of this type."""
    if get_origin(hint) is UnionType:
        [read] = (reader_of(each) for each in get_args(hint) if each is not NoneType)
        return lambda cell: None if cell is None else read(cell)
    if get_origin(hint) is tuple:
        return lambda cell: tuple(json.loads(cell))
    if issubclass(hint, Settings):
        return lambda cell: hint.model_validate(json.loads(cell))
    if issubclass(hint, Enum):
        return cache(hint)
    special: dict[type, Callable[[Any], Any]] = {str: text_of, datetime: datetime.fromisoformat}
    return special.get(hint, hint)


@cache
def readers_of(kind: Any) -> dict[str, Callable[[Any], Any]]:
    """A reader for each field of a dataclass."""
    hints = get_type_hints(kind)
    return {field.name: reader_of(hints[field.name]) for field in fields(kind)}
