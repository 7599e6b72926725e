"""Text from outside: decoding it as people save it, and showing it harmlessly."""

import codecs
import io
import locale
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from labctl_schemas.errors import InputError

MEGABYTE = 2**20
MAX_FILE_BYTES = 50 * MEGABYTE

# UTF-32's marks come first, because one of them starts with UTF-16's.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8-sig",
}
_OTHER_FORMATS = {
    rb"%PDF-": "a PDF",
    rb"\xd0\xcf\x11\xe0": "an old Office file (.xls) or one with a password",
    rb"PK\x03\x04|\x1f\x8b|7z\xbc\xaf|Rar!\x1a": "an archive or an Office file",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\{\\rtf": "rich text (.rtf)",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)\b": "a web page or XML",
}
_WESTERN, _CENTRAL = "cp1252", "cp1250"
# Western bytes that DOS, Mac and UTF-8 files do not use for their letters.
_PLAUSIBLE = re.compile("[À-ÿ§°µ–]")
# What a Cyrillic, Greek or Chinese word turns into when it is read as Western.
_ACCENTS_ONLY = re.compile(r"(?<![^\W\d_])[À-ÿ]{2,}(?![^\W\d_])")
_INVISIBLE = re.compile("[\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_WIDE_SPACE = re.compile(r"[^\S\x00-\x7f]")
# Scanners frame a code in STX and ETX, and DOS programs end a file with Ctrl-Z.
_PADDING = " \t\r\n\v\f\x02\x03\x1a"


@dataclass(frozen=True, slots=True)
class Text:
    """Bytes, and the encoding to read them in."""

    data: bytes
    encoding: str
    not_utf8: int = 0  # The line that showed the file to be in a code page, which it never names.
    letters: str = ""  # Those of the file's language, where its words give that away.

    @property
    def is_guess(self) -> bool:
        return self.not_utf8 > 0

    def open(self) -> io.TextIOWrapper:
        """The text, with every kind of line end as a newline."""
        return io.TextIOWrapper(io.BytesIO(self.data), self.encoding, errors="replace")

    def doubt(self, value: str) -> str | None:
        """Why this piece of the text may not be what its writer typed, if there is a reason.

        A guessed code page is believed for the letters of the file's language, and for those
        that the Western page, the Central European page and this computer's own agree on.
        """
        if value.isascii():
            return None
        if not self.is_guess:
            return f"{quoted(value)} has a letter that was lost" if "\ufffd" in value else None
        foreign = "".join(c for c in value if not c.isascii() and c.lower() not in self.letters)
        if not foreign:
            return None
        pages = [self.encoding, _WESTERN, _CENTRAL]
        if (local := locale.getencoding()).startswith("cp") and local != "cp65001":
            pages.append(local)
        raw = foreign.encode(self.encoding, "replace")
        if (
            all(raw.decode(page, "replace") == foreign for page in pages)
            and all(map(_PLAUSIBLE.match, foreign))
            and (self.letters or not _ACCENTS_ONLY.search(value))
        ):
            return None
        raw = value.encode(self.encoding, "replace")
        readings: dict[str, str] = {}
        for page in ("utf-8", *pages, "cp1251"):
            with suppress(UnicodeError):
                readings.setdefault(raw.decode(page), page)
        choices = " or ".join(f"{quoted(text)} ({page})" for text, page in readings.items())
        could_be = f"could be {choices}" if choices else "cannot be read"
        return f"the file is not UTF-8 (see line {self.not_utf8}), so this {could_be}"


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The whole file, unless it is over the limit."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot read this file: {reason}.") from None
    if len(data) > limit:
        raise InputError(f"{path}: this file is over the limit of {limit // MEGABYTE} MB.")
    return data


def decode(data: bytes, where: object, wanted: str, encoding: str | None = None) -> Text:
    """Find the encoding: a byte-order mark, else `encoding`, else UTF-8, else a code page.

    `where` starts any error message, and `wanted` names the formats that would do.
    """
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, data[:1024]):
            raise InputError(f"{where}: this is {kind}. Save it as {wanted}.")
    marked = next((name for marks, name in _MARKS.items() if data.startswith(marks)), None)
    stated = marked or (_known(encoding) if encoding else _unmarked_utf16(data))
    line = _first_bad_line(data, stated or "utf-8")
    if line is None:
        return Text(data, stated or "utf-8")
    if stated is None and b"\0" not in data:
        return Text(data, _WESTERN, not_utf8=line)
    raise InputError(
        f"{where}, line {line}: this is not {stated.removesuffix('-sig') + ' ' if stated else ''}"
        f"text, or the file is damaged or cut off. Save it again as {wanted}."
    )


def clean(text: str) -> str:
    """The text as it looks: accents composed, no invisible characters, no stray spaces."""
    if not text.isascii():
        if not text.isprintable():
            text = _WIDE_SPACE.sub(" ", _INVISIBLE.sub("", text))
        text = unicodedata.normalize("NFC", text)
    return text.strip(_PADDING)


def visible(text: str) -> str:
    """The text with each control character spelled out, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(value: object) -> str:
    """A user's value for a message: quoted if it is text, harmless, and cut to fit."""
    text = str(value).lower() if isinstance(value, bool) else str(value)
    text = visible(text if len(text) <= 60 else f"{text[:59]}…")
    return f"'{text}'" if isinstance(value, str) else text


def counted(number: int, noun: str) -> str:
    """As in "1 test" and "1,200 tests"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _known(encoding: str) -> str:
    try:
        b"ab\r\n".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise InputError(
            f"There is no encoding {quoted(encoding)}. Try utf-8, cp1252 (Western Europe), "
            "cp1250 (Central Europe) or cp1251 (Cyrillic)."
        ) from None
    # Only a file without a mark gets here, and these two codecs insist on one.
    name = codecs.lookup(encoding).name
    return f"{name}-le" if name in ("utf-16", "utf-32") else name


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16 that is mostly ASCII, every other byte is zero."""
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_bad_line(data: bytes, encoding: str) -> int | None:
    """Where the bytes stop being text. Decodes in pieces: the whole may take 4 times the file."""
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(data), MEGABYTE):
        end = start + MEGABYTE
        try:
            if "\0" not in decoder.decode(data[start:end], final=end >= len(data)):
                continue
        except UnicodeError:
            pass
        lines = Text(data[:end], encoding).open()
        return next((n for n, line in enumerate(lines, 1) if re.search("[\0\ufffd]", line)), 1)
    return None
