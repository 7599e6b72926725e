"""xlsx files as sheets.

The XML is streamed, and only the cells that are asked for are interpreted. openpyxl builds
every cell, which takes several times longer than a refusal may; calamine drops the number
formats, and with them a serial's leading zeros.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from labctl.files.parts.cells import Cells, column_letters, column_number, rich_text
from labctl.files.parts.sheet import Row, Sheet
from labctl_schemas.errors import InputError
from labctl_schemas.text import MAX_FILE_BYTES, MEGABYTE, quoted

_CHUNK = 16 * 1024
_MAX_ELEMENT = 2 * MEGABYTE
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError)


@dataclass(slots=True)
class SheetRow(Row):
    line: int
    element: Element
    cells: Cells
    merged: dict[int, str]  # What merged cells that start in a row above show in this one.

    def cell(self, column: int) -> str:
        if column in self.merged:
            return self.merged[column]
        if column < len(self.element):
            cell = self.element[column]
            if cell.get("r") == f"{column_letters(column)}{self.line}":
                return self.cells.text(cell)
        return next((self.cells.text(cell) for n, cell in self._stored() if n == column), "")

    def filled(self) -> dict[int, str]:
        own = {
            column: text
            for column, cell in self._stored()
            if column not in self.merged and (text := self.cells.text(cell))
        }
        return dict(sorted((own | self.merged).items())) if own else {}

    def doubt(self, serial: str, header: Row | None) -> str | None:
        if self.element.get("hidden") in ("1", "true") or self.element.get("ht") == "0":
            return (
                f"the row of {quoted(serial)} is hidden or filtered out. Show it if the part is "
                "in the batch, and delete it if not"
            )
        return None

    def _stored(self) -> Iterator[tuple[int, Element]]:
        """A cell without an address follows the one before it."""
        column = -1
        for cell in self.element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_number(letters) if letters else column + 1
            if len(cell):
                yield column, cell


def workbook_sheets(data: bytes, where: str, wanted: str | None) -> Iterator[Sheet]:
    """The sheet of that name, or else every sheet that is not hidden."""
    with _reporting_damage(where):
        archive = _open(data, where)
        book = next(
            (path for kind, path in _links(archive, "").values() if kind == "officeDocument"), ""
        )
        if not book.endswith(".xml") or "workbook" not in book.lower():
            raise InputError(f"{where}: this is not an xlsx workbook. Save it as CSV or xlsx.")
        links = _links(archive, book)
        cells = _read_cells(archive, dict(links.values()))
        for name, link in _choose(list(_children(_read(archive, book), "sheets")), wanted, where):
            kind, path = links[link]
            if kind == "worksheet":
                rows = _rows(_read(archive, path), cells, where)
                yield Sheet(f"{where}, sheet {quoted(name)}", "row", rows, name)


@contextmanager
def _reporting_damage(where: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    # zipfile raises RuntimeError for a password and for features that it lacks.
    except (*_DAMAGE, RuntimeError, OverflowError):
        raise InputError(
            f"{where}: this workbook is damaged or cut off. Save or copy it again."
        ) from None


def _open(data: bytes, where: str) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
        raise InputError(
            f"{where}: unpacked, this workbook is over the limit of {MAX_FILE_BYTES // MEGABYTE} "
            "MB. Save the parts list alone, as CSV."
        )
    return archive


def _read(archive: zipfile.ZipFile, path: str) -> bytes:
    """A member, which cannot grow past the size that it declares, by inflating or by entities."""
    member = archive.getinfo(path)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(path)
    with archive.open(member) as file:
        xml = file.read(member.file_size + 1)
    if not xml or b"<!DOCTYPE" in xml or b"\0" in xml:
        raise ParseError(path)
    return xml


def _links(archive: zipfile.ZipFile, path: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each member that this one refers to, by id."""
    folder, name = posixpath.split(path)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    if listing not in archive.namelist():
        return {}
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in _children(_read(archive, listing))
    }


def _read_cells(archive: zipfile.ZipFile, paths: dict[str, str]) -> Cells:
    strings, styles = (
        _read(archive, paths[kind]) if kind in paths else b"<none/>"
        for kind in ("sharedStrings", "styles")
    )
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in _children(styles, "numFmts")}
    numbers = (style.get("numFmtId", "0") for style in _children(styles, "cellXfs"))
    formats = [codes[number] if number in codes else int(number) for number in numbers]
    return Cells(list(map(rich_text, _children(strings))), formats)


def _choose(sheets: list[Element], wanted: str | None, where: str) -> list[tuple[str, str]]:
    """The name and the link of each sheet to read."""
    names = [sheet.attrib["name"] for sheet in sheets]
    if wanted is None:
        chosen = [sheet for sheet in sheets if sheet.get("state", "visible") == "visible"]
    else:
        wanted = wanted.strip().casefold()
        chosen = [sheet for sheet in sheets if sheet.attrib["name"].strip().casefold() == wanted]
    if not chosen:
        raise InputError(
            f"{where}: there is no such sheet. Give --sheet one of "
            f"{', '.join(map(quoted, names[:20]))}."
        )
    return [
        (sheet.attrib["name"], link)
        for sheet in chosen
        for attribute, link in sheet.items()
        if attribute.endswith("}id")
    ]


def _rows(xml: bytes, cells: Cells, where: str) -> Iterator[Row]:
    # The merged ranges are listed after the rows, which is too late for a stream.
    starts: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for match in _MERGED.finditer(xml):
        starts[int(match[2])][column_number(match[1].decode())] = int(match[3])
    spans: dict[int, tuple[int, str]] = {}
    line = 0
    with _reporting_damage(where):
        for element in _children(xml, "sheetData"):
            line = int(element.get("r", line + 1))
            if not len(element):
                continue
            row = SheetRow(line, element, cells, {})
            if spans:
                spans = {n: (end, text) for n, (end, text) in spans.items() if line <= end and text}
                row.merged = {n: text for n, (_, text) in spans.items()}
            if line in starts:
                spans |= {n: (end, row.cell(n)) for n, end in starts[line].items()}
            if not row.merged or row.filled():
                yield row


def _children(xml: bytes, section: str | None = None) -> Iterator[Element]:
    """The elements in the root, or in one section of it, each dropped once it has been used."""
    builder = TreeBuilder()
    top = builder.start("top", {})  # Our own root, through which we see the tree as it grows.
    parser = XMLParser(target=builder)
    progress = 0
    for start in range(0, len(xml), _CHUNK):
        parser.feed(xml[start : start + _CHUNK])
        if done := start + _CHUNK >= len(xml):
            parser.close()
        for parent, children in _take_finished(top, 3 if section else 2, done):
            if children:
                progress = start
            if section is None or parent.tag.rpartition("}")[2] == section:
                yield from children
        if start - progress > _MAX_ELEMENT:
            raise ParseError("an element is too large")


def _take_finished(
    parent: Element, depth: int, done: bool
) -> Iterator[tuple[Element, list[Element]]]:
    """Cut off the elements at that depth, except the last, which the parser may still be in."""
    children = parent[:]
    finished = len(children) if done else max(len(children) - 1, 0)
    del parent[:finished]
    if depth == 1:
        yield parent, children[:finished]
    else:
        for number, child in enumerate(children):
            yield from _take_finished(child, depth - 1, number < finished)
