"""The field that a barcode scanner types into."""

from rich.text import Text
from textual import events
from textual.widget import Widget

from labctl.console.look import PALETTES, plain
from labctl_schemas.text import clean

_ENDS = ("enter", "tab", "ctrl+j")
_SEPARATORS = "\x04\x1c\x1d\x1e\x1f"  # Between the fields of a GS1 or ISO 15434 code.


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

    def wants(self, key: events.Key) -> bool:
        if key.key in (*_ENDS, "backspace", "escape"):
            return bool(self.typed)
        return key.is_printable or (key.character or "none") in _SEPARATORS

    def feed(self, key: events.Key) -> str | None:
        """The whole scan, if this key ends it."""
        if key.key in _ENDS:
            return self.take()
        if key.key == "escape":
            self.take()
        elif key.key == "backspace":
            self.typed = self.typed[:-1]
        else:
            self.typed += key.character or ""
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

    def render(self) -> Text:
        palette = PALETTES[self.app.theme]
        cursor = ("▌", palette.colour("primary"))
        if not self.typed:
            return Text.assemble(cursor, plain(self._hint, palette.colour(self._tone)))
        return Text.assemble(plain(self.typed[-max(self.size.width - 1, 1) :], "bold"), cursor)
