"""Decoding text, and showing it."""

import locale
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labctl_schemas.errors import InputError
from labctl_schemas.text import MEGABYTE, clean, decode, quoted, visible


def read(data, encoding=None):
    return decode(data, "a.txt", "text", encoding)


def test_a_byte_order_mark_outranks_the_encoding_given():
    assert read("Ü\r\n".encode("utf-16"), "cp1251").open().read() == "Ü\n"


def test_a_letter_may_straddle_two_pieces_of_a_large_file():
    assert not read(b"x" * (MEGABYTE - 1) + "Ü".encode()).is_guess


def test_a_wrong_or_unknown_encoding_is_refused():
    with pytest.raises(InputError, match=r"a\.txt, line 2: this is not utf-8 text"):
        read(b"a\n\xdc\n", "utf8")
    for name in ("klingon", "zip", "idna", "a\0"):
        with pytest.raises(InputError, match="There is no encoding"):
            read(b"a", name)


def test_a_guess_must_agree_with_this_computers_own_code_page(monkeypatch):
    text = read("Д-1".encode("cp1251"))
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")
    assert text.doubt("Ä-1") is None
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1251")
    assert "'Ä-1' (cp1252) or 'Д-1' (cp1251)" in text.doubt("Ä-1")


def test_utf8_with_one_stray_byte_is_not_taken_for_a_code_page():
    text = read("é-1\n".encode() + b"\xe9\n")
    assert "(see line 2), so this could be 'é-1' (utf-8)" in text.doubt(text.open().readline()[:-1])


def test_text_that_looks_the_same_is_the_same():
    assert clean("\ufeff U\u0308\u200b\u202f1\xa0\r") == "Ü 1"


@given(st.binary(), st.sampled_from([None, "utf-16", "shift_jis", "utf-7"]))
def test_any_bytes_give_text_or_our_own_error(data, encoding):
    with suppress(InputError):
        assert "\0" not in read(data, encoding).open().read()


@given(st.text())
def test_shown_text_cannot_drive_a_terminal(text):
    assert visible(text).isprintable()
    assert quoted(text * 100).isprintable()
