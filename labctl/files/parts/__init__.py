"""Parts lists: one reader for CSV, TSV, xlsx, a scanner's dump and pasted text.

`delimited` and `workbook` turn bytes into sheets of rows. `table` finds the header and the
serial column, and `entries` tells the parts from totals and remarks. Wherever a file could be
read in two ways they refuse it, because a misread puts a verdict on the wrong part.
"""

from pathlib import Path

from labctl.files.parts.delimited import text_sheet
from labctl.files.parts.entries import read_entries
from labctl.files.parts.headings import DEFECTIVE, RISK
from labctl.files.parts.sheet import Note
from labctl.files.parts.table import Table, find_table, refuse_unknown_heading
from labctl.files.parts.workbook import workbook_sheets
from labctl_schemas.batch import Batch, Part
from labctl_schemas.errors import InputError
from labctl_schemas.settings import parse_rate
from labctl_schemas.text import Text, decode, quoted, read_bytes

__all__ = ["parse_parts", "read_batch", "read_defective"]

_FLAGS = {
    **dict.fromkeys(("1", "1.0", "1,0", "true", "yes"), True),
    **dict.fromkeys(("0", "0.0", "0,0", "false", "no"), False),
}


def _silent(message: str) -> None:
    """Drop a note."""


def read_batch(
    path: Path | str,
    *,
    serial_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    lot: str | None = None,
    serial_pattern: str | None = None,
    note: Note = _silent,
) -> Batch:
    """The batch in a parts list. `note` is told what was skipped or assumed on the way."""
    table = _read_table(Path(path), serial_column, sheet, encoding, note)
    parts = _parts(table, serial_pattern, note)
    if not parts:
        raise InputError(f"{table.sheet.where}: the batch is empty. It needs at least one serial.")
    return Batch(parts, lot)


def parse_parts(
    text: str, *, serial_pattern: str | None = None, note: Note = _silent
) -> tuple[Part, ...]:
    """The parts in pasted text, which is read like a file but may hold none."""
    sheet = text_sheet(Text(f"{text}\n".encode(errors="surrogatepass"), "utf-8"), "Pasted text")
    return _parts(find_table([sheet], None, note), serial_pattern, note)


def read_defective(
    path: Path | str,
    *,
    serial_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    note: Note = _silent,
) -> frozenset[str]:
    """The serials in a plain list, or those that a table's `defective` column marks with 1."""
    table = _read_table(Path(path), serial_column, sheet, encoding, note)
    column = table.column_named(DEFECTIVE)
    if column is None and len(table.headings) > 1:
        note(f"{table.sheet.where}: it has no defective column, so each serial in it is defective.")
    defective = set()
    # A heading or a remark taken for a serial matches no part here, so any text will do as one.
    for row, serial in read_entries(table, ".+", note):
        flag = "1" if column is None else row.cell(column)
        if flag.lower() not in _FLAGS:
            raise table.sheet.error(row.line, f"defective must be 0 or 1, not {quoted(flag)}")
        if _FLAGS[flag.lower()]:
            defective.add(serial)
    return frozenset(defective)


def _read_table(
    path: Path, serial_column: str | None, sheet: str | None, encoding: str | None, note: Note
) -> Table:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return find_table(workbook_sheets(data, str(path), sheet), serial_column, note)
    if sheet is not None:
        raise InputError(f"{path}: this is not an xlsx file, so it has no sheets. Drop --sheet.")
    text = decode(data, path, "CSV or xlsx", encoding)
    return find_table([text_sheet(text, str(path), serial_column)], serial_column, note)


def _parts(table: Table, serial_pattern: str | None, note: Note) -> tuple[Part, ...]:
    refuse_unknown_heading(table)
    column = table.column_named(RISK)
    unit = "%" if column is not None and "%" in table.headings[column] else ""
    # Every limit is checked before any risk is parsed, so that a refusal comes quickly.
    entries = [
        (serial, row.line, "" if column is None else row.cell(column))
        for row, serial in read_entries(table, serial_pattern, note)
    ]
    risks: dict[str, float | None] = {"": None}
    for _, line, risk in entries:
        if risk not in risks:
            try:
                risks[risk] = parse_rate(risk if "%" in risk else risk + unit)
            except InputError as error:
                raise table.sheet.error(line, f"risk: {error}, or leave it blank") from None
    return tuple(Part(serial, risks[risk]) for serial, _, risk in entries)
