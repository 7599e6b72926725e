"""Text from outside: decoding it as people save it, and showing it harmlessly."""

import codecs
from pathlib import Path

from labctl_schemas.errors import InputError


def read_text(path: Path) -> str:
    """The file's text, from UTF-8 or from the encoding that its byte-order mark names."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read this file: {error.strerror}.") from None
    marked = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if marked else "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{path}: this is not text. Save it as UTF-8.") from None


def visible(text: str) -> str:
    """The text with each control character spelled out, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
