"""Runs as CSV, xlsx, JUnit XML or JSON. One run is in memory at a time."""

import codecs
import csv
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields
from datetime import UTC, datetime
from typing import Any, BinaryIO
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from labctl.files import documents
from labctl.files.documents import PartRow, about_run, as_dict, jsonable, part_rows
from labctl.store import Store
from labctl.store.trace import read_pools
from labctl_schemas.facts import Verdict
from labctl_schemas.record import RunRecord
from labctl_schemas.text import visible

SHEET_ROWS = 1_048_576  # The most that a spreadsheet takes.
_OF_RUN = ("started_at", "product", "lot", "rig", "status", "simulated", "voided")
_OF_PART = tuple(field.name for field in fields(PartRow))
_COLUMNS = ("run", *_OF_PART, *_OF_RUN)


def export(store: Store, runs: Iterable[str], form: str, file: BinaryIO) -> None:
    """Write these runs in one of the `FORMATS`."""
    FORMATS[form](store, map(store.run, runs), file)


def write_csv(header: Sequence[str], rows: Iterable[Sequence[Any]], file: BinaryIO) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            text = visible(value)
            return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
        return int(value) if isinstance(value, bool) else jsonable(value)

    def writer(quoting: Any) -> Any:
        return csv.writer(codecs.getwriter("utf-8")(file), quoting=quoting)

    writer(csv.QUOTE_MINIMAL).writerow(map(cell, header))
    # Quoted, or a spreadsheet that splits at semicolons would find a formula after one.
    writer(csv.QUOTE_NONNUMERIC).writerows(map(cell, row) for row in rows)


def _rows(records: Iterable[RunRecord]) -> Iterator[list[Any]]:
    for record in records:
        about = about_run(record)
        shared = [about[name] for name in _OF_RUN]
        for part in part_rows(record):
            yield [record.run, *(getattr(part, name) for name in _OF_PART), *shared]


def _csv(store: Store, records: Iterable[RunRecord], file: BinaryIO) -> None:
    write_csv(_COLUMNS, _rows(records), file)


def _xlsx(store: Store, records: Iterable[RunRecord], file: BinaryIO) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)

    def new_sheet(title: str, header: Sequence[str]) -> Any:
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        cells = [WriteOnlyCell(sheet, name) for name in header]
        for number, (name, cell) in enumerate(zip(header, cells, strict=True), 1):
            cell.font = Font(bold=True)
            width = 32 if name.endswith("_at") else 18 if name == "serial" else 14
            sheet.column_dimensions[get_column_letter(number)].width = width
        sheet.append(cells)
        return sheet

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return jsonable(value)  # A spreadsheet's own times have no offset.
        text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", visible(str(value)))
        if not text.startswith(("=", "#")):
            return text
        made = WriteOnlyCell(sheet, text)
        made.data_type = "s"  # Not the formula or the error code that it looks like.
        return made

    try:
        sheet = new_sheet("Parts", _COLUMNS)
        for number, row in enumerate(_rows(records)):
            full, used = divmod(number, SHEET_ROWS - 1)
            if full and not used:
                sheet = new_sheet(f"Parts {full + 1}", _COLUMNS)
            sheet.append([cell(value) for value in row])
        sheet = new_sheet("Heads", ("chain", "seq", "hash"))
        for head in store.heads():
            sheet.append([cell(value) for value in as_dict(head).values()])
        book.save(file)
    finally:  # After a failure, a sheet that is left open prints a traceback when it is collected.
        for sheet in book.worksheets:
            with suppress(Exception):
                sheet.close()


def _junit(store: Store, records: Iterable[RunRecord], file: BinaryIO) -> None:
    """A suite for each run and a case for each part. A HOLD is an error, so it is never green."""
    file.write(b'<?xml version="1.0" encoding="utf-8"?>\n<testsuites name="labctl">\n')
    for record in records:
        name = record.run + (" (simulated)" if record.simulated else "")
        suite = Element(
            "testsuite",
            name=name,
            tests=str(len(record.parts)),
            failures=str(len(record.parts_with(Verdict.FAIL))),
            errors=str(len(record.parts_with(Verdict.HOLD))),
            skipped="0",
            timestamp=record.start.at.isoformat(timespec="seconds"),
        )
        properties = SubElement(suite, "properties")
        for key, value in jsonable(about_run(record)).items():
            if value is not None:
                text = visible(value) if isinstance(value, str) else json.dumps(value)
                SubElement(properties, "property", name=key, value=str(text))
        for part in part_rows(record):
            case = SubElement(suite, "testcase", classname=name, name=visible(part.serial))
            if part.verdict is not Verdict.PASS:
                tag = "failure" if part.verdict is Verdict.FAIL else "error"
                message = f"{part.verdict} in load {part.load}, socket {part.socket}"
                SubElement(case, tag, type=str(part.verdict), message=message)
        indent(suite)
        file.write(tostring(suite, encoding="unicode").encode() + b"\n")
    file.write(b"</testsuites>\n")


def _json(store: Store, records: Iterable[RunRecord], file: BinaryIO) -> None:
    """As labctl_schemas/export.schema.json describes it, with a line for each run."""

    def write(before: str, value: object) -> None:
        file.write((before + json.dumps(jsonable(value))).encode())

    write('{"format": "labctl-export", "format_version": 1, "exported_at": ', datetime.now(UTC))
    file.write(b', "runs": [')
    for number, record in enumerate(records):
        document = {
            **about_run(record),
            **documents.how_run(record),
            "parts": list(part_rows(record)),
            **documents.evidence(read_pools(record), documents.controls_of(record)),
            "events": documents.events(record),
        }
        write(",\n" if number else "\n", document)
    write('\n], "heads": ', store.heads())  # Read last, so that they vouch for all of the above.
    file.write(b"}\n")


FORMATS: dict[str, Callable[[Store, Iterable[RunRecord], BinaryIO], None]] = {
    "csv": _csv,
    "xlsx": _xlsx,
    "junit": _junit,
    "json": _json,
}
