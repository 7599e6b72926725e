"""Running the console on a terminal that may be closed at any moment."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from labctl.console.app import ConsoleApp
from labctl.station.signals import on_stop_signals

_WATCH_SECONDS = 0.25


def run_console(app: ConsoleApp) -> None:
    """Return when the rig is safe and every thread has ended, whatever ended the app."""

    def watch_terminal() -> None:
        # There is no SIGHUP if the terminal was not our controlling one.
        if not os.isatty(0):
            app.leave()

    app.call_later(app.set_interval, _WATCH_SECONDS, watch_terminal)
    with on_stop_signals(app.leave), _forgiving_streams():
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
    streams = {name: getattr(sys, name) for name in ("__stdout__", "__stderr__")}
    for name, stream in streams.items():
        setattr(sys, name, _Forgiving(stream))
    try:
        yield
    finally:
        for name, stream in streams.items():
            setattr(sys, name, stream)
