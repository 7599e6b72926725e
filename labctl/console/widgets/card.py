"""The card under the scan field: where the last part goes, or what became of it."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Static

from labctl.console.look import PALETTES, plain, when
from labctl.console.widgets.numerals import numerals
from labctl.station.progress import SocketState
from labctl.store import PartVerdict


class Card(Horizontal):
    def compose(self) -> ComposeResult:
        yield Static(id="figure")
        yield Static(id="words")

    def say(self, tone: str, headline: str, detail: str, figure: str = "") -> None:
        self._show(tone, figure, headline, plain(detail))

    def place(self, serial: str, load: int, socket: int, earlier: PartVerdict | None) -> None:
        details = [plain(serial)]
        if earlier:
            ink = PALETTES[self.app.theme].ink(SocketState(earlier.verdict))
            details.append(Text(f"Last {earlier.verdict}, {when(earlier.at)}", f"bold {ink}"))
        if load == 1:
            self._show("primary", str(socket), f"Socket {socket}", *details)
        else:  # No large figure: that socket is taken.
            self._show("warning", "", f"Set it aside. Socket {socket} of load {load}", *details)

    def _show(self, tone: str, figure: str, headline: str, *details: Text) -> None:
        self.set_classes(tone)
        large = self.query_one("#figure", Static)
        large.display = bool(figure)
        large.update("\n".join(numerals(figure)) if figure else "")
        heading = plain(headline, f"bold {PALETTES[self.app.theme].colour(tone)}")
        self.query_one("#words", Static).update(Text("\n").join([heading, *details]))
