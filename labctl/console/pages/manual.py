"""Testing by hand: assembling each pool, and entering its result."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical

from labctl.console.look import plain, spans
from labctl.console.page import STOP, Page, key
from labctl.console.widgets.chrome import Banner, KeyButton
from labctl.console.widgets.fixture import FixtureMap
from labctl.console.widgets.lines import Picker, Rows
from labctl.console.widgets.scan import ScanField
from labctl.rig import Pool, Reading
from labctl.station.live import Live, LiveRun, Sheet
from labctl.station.progress import SocketState
from labctl.station.summary import pool_name
from labctl_schemas.recipe import Recipe
from labctl_schemas.rig_file import RigFile
from labctl_schemas.text import counted

_RESULTS = {True: ("✓ passed", "success"), False: ("X failed", "error"), None: ("· to do", "muted")}


class ManualPage(Page):
    """Take the parts that are marked, test them together, and put each back in its socket. Press
    F6 if the test passed, or F7 if it failed. Use ↑ and ↓ to take the pools in any order, or to
    correct one. When every pool has its result, press F5. Scan a part to check that it belongs."""

    HEADING = "Test by hand"
    AUTO_FOCUS = "Picker"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("f5", "confirm", "Confirm", "Every result is right: go on."),
        key("f6", "enter(True)", "Passed", "This pool passed."),
        key("f7", "enter(False)", "Failed", "This pool failed."),
        STOP,
    ]

    def __init__(self, live: Live, sheet: Sheet) -> None:
        super().__init__()
        self._live, self._sheet = live, sheet
        self._record = live.record if isinstance(live, LiveRun) else None
        self._entered = set(sheet.results)  # Runs ahead of what is stored, and so shown.
        self._list = Picker(classes="panel")
        self.scan_field: ScanField = ScanField("Scan a part to check that it belongs")

    def body(self) -> ComposeResult:
        yield Banner()
        with Horizontal():
            with Vertical(classes="main"):
                yield FixtureMap(classes="panel")
                yield self.scan_field
            with Vertical(classes="side"):
                yield self._list
                yield Rows(classes="panel", id="parts")
        with Horizontal(classes="buttons"):
            yield KeyButton("f6", "✓ Passed", "success")
            yield KeyButton("f7", "X Failed", "error")
            yield KeyButton("f5", "Confirm")

    def subject(self) -> tuple[Recipe, RigFile]:
        record = self._record
        return record.start.recipe if record else self.app.setup.recipe, self._live.rig

    def on_mount(self) -> None:
        self._list.show(len(self._sheet.pools), self._entry)
        self._advance()

    def on_picker_moved(self) -> None:
        self.stale = True

    def scanned(self, text: str) -> None:
        if any(self._sheet.serials.get(socket) == text for socket in self._pool.sockets):
            self.scan_field.answer(f"✓ {text} is in this pool.", "success")
        else:
            self.app.bell()
            self.scan_field.answer(f"X {text} is NOT in this pool.", "error")

    def action_enter(self, passed: bool) -> None:
        self._sheet.entries.append(Reading(self._pool, passed))
        self._entered.add(self._pool.number)
        self._advance()

    def action_confirm(self) -> None:
        if missing := len(self._sheet.pools) - len(self._entered):
            self.app.refuse(f"{counted(missing, 'test')} still to do. F6 is passed, F7 is failed.")
        else:
            self.app.f5.note()
            self._sheet.entries.append(None)

    def draw(self) -> None:
        sheet, pool = self._sheet, self._pool
        results = dict(sheet.results)
        self._list.refresh()
        self._list.border_title = f"{len(results)} of {counted(len(sheet.pools), 'test')} done"
        done = len(results) == len(sheet.pools)
        self.query_one("#f5").set_class(done, "primary")
        advice = "Then press F6 if the test passed, or F7 if it failed."
        if done:
            advice = "Every result is in. Correct any that is wrong, then press F5."
        self.query_one(Banner).say("success" if done else "primary", self._task_for(pool), advice)
        states = dict.fromkeys(sheet.serials, SocketState.WAITING)
        states |= dict.fromkeys(pool.sockets, SocketState.TESTING)
        fixture, rows = self.query_one(FixtureMap), self.query_one("#parts", Rows)
        fixture.border_title = self._place()
        fixture.show(self._live.rig, states, max(pool.sockets, default=0))
        rows.border_title = "In this pool"
        rows.show(len(pool.sockets), lambda index: self._part(pool.sockets[index]), reveal=0)

    @property
    def _pool(self) -> Pool:
        return self._sheet.pools[self._list.index]

    def _advance(self) -> None:
        """To the next pool without a result."""
        pools, here = self._sheet.pools, self._list.index
        order = [*range(here, len(pools)), *range(here)]
        self._list.pick(next((i for i in order if pools[i].number not in self._entered), here))

    def _place(self) -> str:
        if not (self._record and (load := self._record.open_load)):
            return "Rig check"
        stage = f", stage {len(load.stages)}" if self._pool.number else ""
        return f"Load {load.number} of {len(self._record.loads)}{stage}"

    def _entry(self, index: int) -> Text:
        pool = self._sheet.pools[index]
        words, colour = _RESULTS[self._sheet.results.get(pool.number)]
        return Text.assemble(f"{pool_name(pool):<11}", (words, self.palette.colour(colour)))

    def _part(self, socket: int) -> Text:
        serial = self._sheet.serials.get(socket, "the reference")
        return Text.assemble((f" {socket:>3}  ", "bold"), plain(serial))

    @staticmethod
    def _task_for(pool: Pool) -> str:
        if not pool.supply:
            return "Control: run the test with the supply off"
        if not pool.sockets:
            return "Control: run the test with no parts"
        if not pool.number:
            return f"Control: test the reference in socket {pool.sockets[0]}, alone"
        if len(pool.sockets) == 1:
            return f"{pool_name(pool)}: test the part in socket {pool.sockets[0]}, alone"
        return f"{pool_name(pool)}: test sockets {spans(pool.sockets)} together"
