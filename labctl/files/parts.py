"""Parts lists: the batch to screen, and the defective serials for a simulation."""

import csv
from pathlib import Path

from labctl_schemas.batch import Batch, Part, check_serial
from labctl_schemas.errors import InputError
from labctl_schemas.settings import parse_rate
from labctl_schemas.text import read_text


def read_batch(
    path: Path | str,
    *,
    serial_column: str | None = None,
    sheet: str | None = None,
    lot: str | None = None,
    serial_pattern: str | None = None,
) -> Batch:
    """The batch in a parts list."""
    rows = _rows(Path(path), serial_column)
    if not rows:
        raise InputError(f"{path}: the batch is empty. It needs at least one serial.")
    for serial in rows:
        check_serial(serial, serial_pattern)
    parts = (Part(s, parse_rate(r["risk"]) if r.get("risk") else None) for s, r in rows.items())
    return Batch(tuple(parts), lot)


def read_defective(
    path: Path | str, *, serial_column: str | None = None, sheet: str | None = None
) -> frozenset[str]:
    """The serials in a plain list, or those that a table's `defective` column marks with 1."""
    rows = _rows(Path(path), serial_column)
    return frozenset(serial for serial, row in rows.items() if row.get("defective", "1") == "1")


def _rows(path: Path, serial_column: str | None) -> dict[str, dict[str, str]]:
    reader = csv.reader(read_text(path).splitlines())
    rows = [(reader.line_num, [c.strip() for c in row]) for row in reader if "".join(row).strip()]
    key = (serial_column or "serial").lower()
    names = [key]
    if rows and key in (first := [cell.lower() for cell in rows[0][1]]):
        names, rows = first, rows[1:]
    found: dict[str, dict[str, str]] = {}
    lines: dict[str, int] = {}
    for line, cells in rows:
        row = dict(zip(names, cells, strict=False))
        serial = row.get(key, "")
        if lines.setdefault(serial, line) != line:
            raise InputError(f"{path}: serial {serial} is on lines {lines[serial]} and {line}.")
        found[serial] = row
    return found
