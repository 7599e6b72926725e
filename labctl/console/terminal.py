"""Running the console on a terminal that may send anything, and be closed at any moment."""

import codecs
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, TextIO

from textual._xterm_parser import XTermParser
from textual.events import Key

from labctl.console.app import ConsoleApp
from labctl.station.draft import GARBLED
from labctl.station.signals import on_stop_signals

_WATCH_SECONDS = 0.25
_COLOUR = re.compile(r"\x1b\[[\d;]+m")  # Textual takes it for a mouse report that it cannot read.


def run_console(app: ConsoleApp) -> None:
    """Return when the rig is safe and every thread has ended, whatever ended the app."""

    def watch_terminal() -> None:
        # There is no SIGHUP if the terminal was not our controlling one.
        if not os.isatty(0):
            app.leave()

    app.call_later(app.set_interval, _WATCH_SECONDS, watch_terminal)
    with on_stop_signals(app.leave), _forgiving_streams(), _garbling_shown(app):
        try:
            app.run()
        finally:
            app.release()


class _Forgiving:
    """A stream that goes quiet when its terminal has gone.

    Textual's writer thread would die of the error, and the app would hang on its full queue.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with self._or_nowhere():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._or_nowhere():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _or_nowhere(self) -> Iterator[None]:
        try:
            yield
        except OSError:
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self._stream.fileno())
            os.close(nowhere)


@contextmanager
def _forgiving_streams() -> Iterator[None]:
    with ExitStack() as stack:
        for name in ("__stdout__", "__stderr__"):
            stack.enter_context(_replaced(sys, name, _Forgiving(getattr(sys, name))))
        yield


@contextmanager
def _garbling_shown(app: ConsoleApp) -> Iterator[None]:
    """Input that is not text arrives as `GARBLED`, so that its scan is refused.

    Textual has no setting for this. It ends the app at a byte that is not UTF-8, and it drops all
    or part of an escape sequence that it does not know, which would change a serial unseen.
    """
    keys_of, mouse_of = XTermParser._sequence_to_key_events, XTermParser.parse_mouse_code

    def keys(parser: XTermParser, sequence: str, alt: bool = False) -> Iterable[Key]:
        if alt or sequence == "\x1b":
            yield Key(GARBLED, GARBLED)
        yield from keys_of(parser, sequence, alt)

    def mouse(parser: XTermParser, code: str) -> object:
        return Key(GARBLED, GARBLED) if _COLOUR.fullmatch(code) else mouse_of(parser, code)

    def decoder(encoding: str) -> object:
        return partial(codecs.getincrementaldecoder(encoding), errors="replace")

    driver = sys.modules[app.driver_class.__module__]
    with ExitStack() as stack:
        stack.enter_context(_replaced(XTermParser, "_sequence_to_key_events", keys))
        stack.enter_context(_replaced(XTermParser, "parse_mouse_code", mouse))
        if hasattr(driver, "getincrementaldecoder"):  # Windows hands over text, not bytes.
            stack.enter_context(_replaced(driver, "getincrementaldecoder", decoder))
        yield


@contextmanager
def _replaced(owner: object, name: str, value: object) -> Iterator[None]:
    before = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, before)
