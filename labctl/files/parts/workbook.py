"""xlsx files as sheets.

Rows are cut out of the XML unparsed, and only the cells that are asked for are read. Parsing
every cell, as openpyxl does, takes several times longer than a refusal may; calamine is quick
but drops the number formats, and with them a serial's leading zeros.
"""

import io
import posixpath
import re
import zipfile
import zlib
from array import array
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape
from xml.etree.ElementTree import Element, ParseError, fromstring

from labctl.files.parts.cells import Cells, column_number
from labctl.files.parts.sheet import Row, Sheet
from labctl_schemas.errors import InputError
from labctl_schemas.text import MAX_FILE_BYTES, MEGABYTE, quoted

_MAX_PARSED = 10 * MEGABYTE  # For one row, and for each member that is parsed whole.
_ROOT = re.compile(rb"<(\w+:)?(\w+)")
_UNPARSED = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[(.*?)(?:]]>|\Z)", re.DOTALL)
_ROW = re.compile(rb"""<row(?=[\s/>])(?:[^>]*?\sr=["'](\d+))?""")
_HIDDEN = re.compile(rb"""[^>]* (?:hidden=["'](?:1|true)|ht=["']0["'])""")
_MERGED = re.compile(rb"""<mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError)


@dataclass(slots=True)
class SheetRow(Row):
    line: int
    xml: bytes
    cells: Cells
    merged: dict[int, str]  # What merged cells that start in a row above show in this one.

    def cell(self, column: int) -> str:
        return self.merged.get(column) or self.cells.one(self.xml, column)

    def filled(self) -> dict[int, str]:
        own = {n: text for n, text in self.cells.all(self.xml) if text and n not in self.merged}
        return dict(sorted((own | self.merged).items())) if own else {}

    def doubt(self, serial: str, header: Row | None) -> str | None:
        if _HIDDEN.match(self.xml):
            return (
                f"the row of {quoted(serial)} is hidden or filtered out. Show it if the part is "
                "in the batch, and delete it if not"
            )
        return None


def workbook_sheets(data: bytes, where: str, wanted: str | None) -> Iterator[Sheet]:
    """The sheet of that name, or else every sheet that is not hidden."""
    with _reporting_damage(where):
        archive = _open(data, where)
        book = dict(_links(archive, "").values()).get("officeDocument", "")
        if not book.endswith(".xml") or "workbook" not in book.lower():
            raise InputError(f"{where}: this is not an xlsx workbook. Save it as CSV or xlsx.")
        links = _links(archive, book)
        cells = _read_cells(archive, dict(links.values()))
        for name, link in _choose(_parse(archive, book).findall("*/{*}sheet"), wanted, where):
            kind, path = links[link]
            if kind == "worksheet":
                rows = _rows(_read_plain(archive, path), cells, where)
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
    """A member, which cannot inflate past the size that it declares."""
    member = archive.getinfo(path)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(path)
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _parse(archive: zipfile.ZipFile, path: str) -> Element:
    xml = _read(archive, path)
    # No workbook declares entities, which could expand without limit. Zeros would hide them.
    if len(xml) > _MAX_PARSED or b"<!DOCTYPE" in xml or b"\0" in xml:
        raise ParseError(path)
    return fromstring(xml)


def _read_plain(archive: zipfile.ZipFile, path: str) -> bytes:
    """A whole member without prefixes, comments or CDATA, so that it can be cut at its tags."""
    xml = _read(archive, path)
    if b"!" in xml:
        xml = _UNPARSED.sub(lambda match: escape((match[1] or b"").decode()).encode(), xml)
    root = _ROOT.search(xml)
    if root is None:
        raise ParseError(path)
    if prefix := root[1]:
        xml = xml.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
    is_empty = xml.find(b"<", root.start() + 1) < 0 and b"/>" in xml
    if not is_empty and b"</%b>" % root[2] not in xml[-1000:]:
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
        for link in _parse(archive, listing)
    }


def _read_cells(archive: zipfile.ZipFile, paths: dict[str, str]) -> Cells:
    strings = _read_plain(archive, paths["sharedStrings"]) if "sharedStrings" in paths else b""
    styles = _parse(archive, paths["styles"]) if "styles" in paths else Element("none")
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.findall("{*}numFmts/*")}
    numbers = (style.get("numFmtId", "0") for style in styles.findall("{*}cellXfs/*"))
    starts = array("I", (match.start() for match in re.finditer(rb"<si[\s/>]", strings)))
    return Cells(strings, starts, [codes[n] if n in codes else int(n) for n in numbers])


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
    end = max(xml.rfind(b"</sheetData"), 0)
    merges: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for match in _MERGED.finditer(xml, end):
        merges[int(match[2])][column_number(match[1])] = int(match[3])
    spans: dict[int, tuple[int, str]] = {}
    line = 0
    with _reporting_damage(where):
        tag = _ROW.search(xml, 0, end)
        while tag:
            line, start = int(tag[1] or line + 1), tag.start()
            tag = _ROW.search(xml, tag.end(), end)
            row = SheetRow(line, xml[start : tag.start() if tag else end], cells, {})
            if len(row.xml) > _MAX_PARSED:
                raise ParseError(line)
            if spans:
                spans = {n: span for n, span in spans.items() if line <= span[0] and span[1]}
                row.merged = {n: text for n, (_, text) in spans.items()}
            if line in merges:
                spans |= {n: (last, row.cell(n)) for n, last in merges[line].items()}
            if b"</c>" in row.xml and (not row.merged or row.filled()):
                yield row
