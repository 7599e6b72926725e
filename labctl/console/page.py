"""What every screen has: the top bar, the keys in the footer, and a way to work off its thread."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import ActiveBinding, Binding
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widgets import Footer, Static

from labctl.console.look import PALETTES, Palette, key_name, plain
from labctl.console.widgets.scan import ScanField
from labctl_schemas.errors import LabctlError
from labctl_schemas.recipe import Recipe
from labctl_schemas.rig_file import RigFile

if TYPE_CHECKING:
    from labctl.console.app import ConsoleApp

T = TypeVar("T")


def key(keys: str, action: str, label: str, about: str, *, show: bool = True) -> Binding:
    """Priority puts a key in line with the scans around it."""
    name = key_name(keys.partition(",")[0])
    return Binding(keys, action, label, show, name, priority=True, tooltip=about)


BACK = key("escape", "app.pop_screen", "Back", "Go back.")
STOP = key("f8,escape", "app.stop", "Stop", "Switch the supply off now. The run can go on later.")
HISTORY = key("f3", "app.history", "History", "Find a run, a lot or a serial.")


class Page(Screen[None]):
    """A subclass's docstring is its help, so it speaks to the operator."""

    HEADING = ""
    REST_SECONDS = 0.0  # The least time between two drawings.
    app: "ConsoleApp"
    _rested = 0.0
    scan_field: ScanField | None = None
    stale = False  # Set this to have `draw` called at the next beat, however many times it is set.

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def draw(self) -> None:
        """Bring the widgets up to date."""

    def scanned(self, text: str) -> None:
        """A scan has ended in `scan_field`."""

    async def pasted(self, text: str) -> None:
        """Several lines were pasted. Later keys wait for this, so they keep their order."""
        self.scanned(text.split("\n")[0].strip())

    def subject(self) -> tuple[Recipe, RigFile] | None:
        """The recipe and the rig that the top bar names."""
        setup = self.app.setup
        return (setup.recipe, setup.rig()) if setup.rig_choice else None

    @property
    def is_live(self) -> bool:
        """False before its widgets are there, and from when they begin to go."""
        return self.is_mounted and self.app.is_running and self in self.app.screen_stack

    @property
    def palette(self) -> Palette:
        return PALETTES[self.app.theme]

    @property
    def active_bindings(self) -> dict[str, ActiveBinding]:
        """In the order of the keyboard's top row."""

        def place(item: tuple[str, ActiveBinding]) -> int:
            name = item[1].binding.key_display or ""
            return int(name[1:]) if name.startswith("F") else 20 if name == "Esc" else 30

        return dict(sorted(super().active_bindings.items(), key=place))

    def compose(self) -> ComposeResult:
        with Horizontal(id="top"):
            yield Static("labctl", id="brand")
            yield Static(self.HEADING, id="heading")
            yield Static(id="subject")
            yield Static("SIMULATED", id="simulated")
        yield from self.body()
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self.draw_top_bar()
        self.draw()

    def catch_up(self) -> None:
        if self.stale and self.is_live and monotonic() >= self._rested:
            self.stale, self._rested = False, monotonic() + self.REST_SECONDS
            self.draw()

    def draw_top_bar(self) -> None:
        subject = self.subject()
        names = [subject[0].product, subject[1].name, self.app.setup.operator] if subject else []
        self.query_one("#subject", Static).update(Text(" · ").join(plain(n) for n in names if n))
        self.mark_simulated(bool(subject and subject[1].is_simulated))

    def mark_simulated(self, simulated: bool) -> None:
        self.query_one("#simulated").display = simulated

    def later(
        self,
        work: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[str], object] | None = None,
        *,
        lull: float = 0,
        executor: Executor | None = None,
    ) -> None:
        """Work on another thread, after a lull. A newer call with the same `done` replaces it."""

        async def attempt() -> None:
            await asyncio.sleep(lull)
            try:
                result = await asyncio.get_running_loop().run_in_executor(executor, work)
                answer = partial(done, result)
            except LabctlError as error:
                answer = partial(failed or self.app.refuse, str(error))
            if self.is_live:
                answer()

        self.run_worker(attempt, group=done.__qualname__, exclusive=True)  # type: ignore[arg-type]
