"""The field that a barcode scanner types into."""

import re

from rich.text import Text
from textual import events
from textual.widget import Widget

from labctl.console.look import PALETTES, plain
from labctl.station.draft import GARBLED
from labctl_schemas.text import clean

_ENDS = ("enter", "tab", "ctrl+j")
_SEPARATORS = "\x04\x1c\x1d\x1e\x1f"  # Between the fields of a GS1 or ISO 15434 code.
_STX, _ETX = "\x02", "\x03"  # Some scanners frame a code in these. ETX is also Ctrl+C.
_BURST_SECONDS = 0.08  # No hand goes from a letter to a function key so fast.
# Some terminals report these as keys, and a scanner presses Shift for each capital.
_MODIFIER = re.compile(r"(\b(left|right)_(shift|control|alt|super|hyper|meta)|_shift|_lock)$")


class ScanField(Widget):
    """It has no key handler. The app feeds it, in the very order that keys arrive.

    Textual sends characters straight to a widget, but Enter and the function keys by other routes,
    so the keys of a burst overtake each other on the way to a stock `Input`.
    """

    def __init__(self, hint: str, *, boxed: bool = False) -> None:
        super().__init__(classes="panel" if boxed else "slim")
        self.can_focus = boxed
        self._hint, self._tone = hint, "muted"
        self.typed = ""
        self._last_key = 0.0

    def wants(self, key: events.Key) -> bool:
        if key.key in (*_ENDS, "backspace", "escape"):
            return bool(self.typed)
        return _is_text(key) or (self._in_burst(key) and not _MODIFIER.search(key.key))

    def feed(self, key: events.Key) -> str | None:
        """The whole scan, if this key ends it."""
        if key.key in _ENDS or key.character == _ETX:
            return self.take()
        if key.key == "backspace":
            self.typed = self.typed[:-1]
        elif _is_text(key):
            self.typed += key.character or ""
        elif self._in_burst(key):  # It came from the code. Without it, this is another serial.
            self.typed += GARBLED
        else:
            self.take()
        self._last_key = key.time
        self.refresh()
        return None

    def take(self) -> str:
        typed, self.typed = self.typed, ""
        self.refresh()
        return clean(typed)

    def answer(self, words: str, tone: str) -> None:
        """Show this until the next scan."""
        self._hint, self._tone = words, tone
        self.refresh()

    def _in_burst(self, key: events.Key) -> bool:
        return bool(self.typed) and key.time - self._last_key < _BURST_SECONDS

    def render(self) -> Text:
        palette = PALETTES[self.app.theme]
        cursor = ("▌", palette.colour("primary"))
        if not self.typed:
            return Text.assemble(cursor, plain(self._hint, palette.colour(self._tone)))
        return Text.assemble(plain(self.typed[-max(self.size.width - 1, 1) :], "bold"), cursor)


def _is_text(key: events.Key) -> bool:
    return key.is_printable or (key.character or "none") in _SEPARATORS + _STX
