"""Scanning a batch."""

import asyncio
from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from labctl.console.dialogs import Ask
from labctl.console.importing import Import
from labctl.console.look import plain
from labctl.console.page import HISTORY, Page, key
from labctl.console.pages.plan import PlanPage
from labctl.console.widgets.card import Card
from labctl.console.widgets.chrome import KeyButton
from labctl.console.widgets.fixture import FixtureMap
from labctl.console.widgets.forecast import Figures, Forecast
from labctl.console.widgets.lines import Rows
from labctl.console.widgets.scan import ScanField
from labctl.files.choices import parts_lists
from labctl.files.parts import parse_parts
from labctl.station import plan_job
from labctl.station.check import admit
from labctl.station.job import seat
from labctl.station.progress import SocketState
from labctl.station.setup import unfinished_run
from labctl.store import PartVerdict, RunSummary
from labctl_schemas.batch import Batch, Part
from labctl_schemas.errors import InputError, LabctlError, StoreError
from labctl_schemas.text import counted

PLAN_LULL = 0.25  # Seconds without a scan before the batch is planned.
_INVITATION = (
    "primary",
    "Press F5 to start the demo",
    "A few of these bulbs are defective. Watch labctl find them.",
    "F5",
)


class BatchPage(Page):
    """Scan each part, and put it in the socket that is shown. You can also type a serial and
    press Enter, or paste a list. When the parts are in, press F5. Parts that do not fit in the
    fixture wait for a later load, and you will be told when."""

    HEADING = "Batch"
    AUTO_FOCUS = "ScanField"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("f2", "plan", "Plan", "For engineers: compare designs, and edit the recipe."),
        HISTORY,
        key("f4", "app.rig", "Rig", "Check the empty fixture for faulty sockets."),
        key("f5", "start", "Start", "Start testing. The parts on the map must be in."),
        key("f6", "import", "Import", "Add the serials in a CSV, xlsx or text file."),
        key("f7,ctrl+z", "undo", "Undo", "Take back the last scan."),
        key("f9", "resume", "Resume", "Go on with the unfinished run.", show=False),
        key("f12", "app.setup", "Setup", "Change the operator, the recipe or the rig."),
        key("ctrl+l", "lot", "Lot", "Name the batch's lot.", show=False),
        key("ctrl+x", "clear", "Clear", "Clear the batch. F7 brings it back.", show=False),
        Binding("up", "scroll(-1)", show=False),
        Binding("down", "scroll(1)", show=False),
        Binding("pageup", "scroll(-10)", show=False),
        Binding("pagedown", "scroll(10)", show=False),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.scan_field = ScanField("Scan or type a serial", boxed=True)
        self._news: tuple[str, ...] | None = None  # Shown instead of the last part's socket.
        self._refusals: list[str] = []
        self._picked: int | None = None
        self._from_the_top = False  # The list shows its first parts, and not its last.
        self._cleared: Sequence[Part] = ()
        self._earlier: dict[str, PartVerdict | None] = {}
        self._unfinished: RunSummary | None = None
        self._rig_notice: str | None = None

    def body(self) -> ComposeResult:
        assert self.scan_field
        yield Static(id="notice")
        with Horizontal():
            with Vertical(classes="main"):
                yield self.scan_field
                yield Card()
                yield FixtureMap(classes="panel")
            with Vertical(classes="side"):
                yield Forecast(classes="panel")
                yield Rows(classes="panel")
                with Horizontal(classes="links"):
                    yield KeyButton("ctrl+l", "Lot", "slim")
                    yield KeyButton("ctrl+x", "Clear", "slim")
                yield KeyButton("f9", "Resume the run", "warning")
                yield KeyButton("f5", "Start", "primary")

    def on_mount(self) -> None:
        for lines in self.query("Lines"):
            lines.can_focus = False
        store, rig = self.app.store, self.app.setup.rig()
        try:
            self._unfinished = unfinished_run(store, rig)
            self._rig_notice = admit(store, rig, "press F4.")
        except LabctlError as error:
            self._rig_notice = str(error)
        self.query_one("#f9").display = self._unfinished is not None
        if self.app.draft.parts:
            self._present_batch()
            if self.app.is_demo and not store.runs(limit=1):
                self._news = _INVITATION

    def on_screen_resume(self) -> None:
        self.draw_top_bar()
        self.stale = True

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "resume" or self._unfinished is not None

    def scanned(self, text: str) -> None:
        self._add([Part(text)])

    async def pasted(self, text: str) -> None:
        self.query_one(Card).say("primary", "Reading the list…", "")
        pattern, note = self._pattern, self.app.tell
        try:
            self._add(await asyncio.to_thread(parse_parts, text, serial_pattern=pattern, note=note))
        except InputError as error:
            self._refuse([str(error)])

    async def action_start(self) -> None:
        assert self.scan_field
        if (typed := self.scan_field.take()) and not self._add([Part(typed)]):
            return
        if self.app.draft.parts:
            await self.app.start_run()
        else:
            self.app.bell()
            self._report("warning", "Nothing to test yet", "Scan a part first.")

    async def action_resume(self) -> None:
        assert self._unfinished
        await self.app.resume(self._unfinished.run)

    async def action_plan(self) -> None:
        await self.app.push_screen(PlanPage())

    def action_undo(self) -> None:
        draft = self.app.draft
        if draft.parts:
            self._report("warning", "Scan undone", f"Take {draft.undo().serial} out.")
        elif self._cleared:
            self._add(self._cleared)
        else:
            self.app.bell()

    def action_clear(self) -> None:
        draft, lot = self.app.draft, self.app.draft.lot
        if draft.parts:
            self._cleared, self._refusals = draft.parts, []
            draft.clear()
            draft.name_lot(lot)
            self._report("warning", "Batch cleared", "F7 brings it back.")

    async def action_lot(self) -> None:
        draft = self.app.draft
        question = "Scan or type the name of this batch's lot."
        await self.app.push_screen(
            Ask("Lot", question, lambda lot: draft.name_lot(lot or None), draft.lot or "")
        )

    async def action_import(self) -> None:
        offers = [] if self.app.is_demo else [str(path) for path in parts_lists()]
        await self.app.push_screen(Import(offers, self._pattern, self.app.tell, self._add))

    def action_scroll(self, lines: int) -> None:
        for widget in self.query("Lines"):
            widget.scroll_relative(y=lines, animate=False)

    def on_fixture_map_picked(self, event: FixtureMap.Picked) -> None:
        sockets = self._rig.usable_sockets[: len(self.app.draft.parts)]
        if event.socket in sockets:
            self._news, self._picked = None, sockets.index(event.socket)
            self._draw_card()

    def draw(self) -> None:
        draft = self.app.draft
        parts, self._rig = len(draft.parts), self.app.setup.rig(len(draft.parts))
        sockets = self._rig.usable_sockets
        self._loads = -(-parts // len(sockets))
        fixture, rows = self.query_one(FixtureMap), self.query_one(Rows)
        fixture.border_title = f"Load 1 of {self._loads}" if self._loads > 1 else "Fixture"
        at_least = 0 if self.app.setup.rig_file else max(-(-parts // 10) * 10, 30)
        fixture.show(self._rig, dict.fromkeys(sockets[:parts], SocketState.WAITING), at_least)
        in_view = 0 if self._from_the_top else max(parts - 1, 0)
        fixture.follow(sockets[min(in_view, len(sockets) - 1)])
        rows.border_title = counted(parts, "part")
        rows.border_subtitle = plain(f"Lot {draft.lot}" if draft.lot else "")
        rows.show(parts, self._row, reveal=in_view)
        self.query_one("#f5", KeyButton).relabel("Start load 1" if self._loads > 1 else "Start")
        self.query_one("#f5").set_class(bool(parts), "primary")
        self._draw_card()
        self._draw_notice()
        self._plan()

    @property
    def _pattern(self) -> str | None:
        return self.app.setup.recipe.serial_pattern

    def _add(self, parts: Sequence[Part]) -> bool:
        refusals = self.app.draft.add(parts, self.app.setup.rig_file, self._pattern)
        self._news, self._picked, self._cleared, self.stale = None, None, (), True
        self._from_the_top = False
        if refusals:
            self._refuse(refusals)
        elif len(parts) > 1:
            self._present_batch()
        return not refusals

    def _present_batch(self) -> None:
        """For parts that came all at once, and are not in their sockets yet."""
        parts = counted(len(self.app.draft.parts), "part")
        self._report(
            "primary", f"{parts} in the batch", "Fill the sockets as listed, and press F5."
        )
        self._from_the_top = True

    def _refuse(self, reasons: list[str]) -> None:
        self.app.bell()
        self._refusals += reasons
        self._report("error", f"Refused {len(reasons):,}" if reasons[1:] else "Refused", reasons[0])

    def _report(self, tone: str, headline: str, detail: str) -> None:
        self._news, self._picked, self.stale = (tone, headline, detail), None, True

    def _earlier_verdict(self, serial: str) -> PartVerdict | None:
        """Looked up only for the parts in view, so that a long import costs nothing."""
        if serial not in self._earlier:
            try:
                found = self.app.store.last_verdict(serial, self._rig.is_simulated)
            except StoreError:  # The run will say so, and louder.
                found = None
            self._earlier[serial] = found
        return self._earlier[serial]

    def _row(self, position: int) -> Text:
        parts = self.app.draft.parts
        if position >= len(parts):  # Undone since the last beat.
            return Text()
        load, socket = seat(position, self._rig.usable_sockets)
        place = f"{socket:>{len(str(self._rig.sockets))}}"
        row = Text(" ")
        if self._loads > 1:
            row.append(f"load {load:<{len(str(self._loads))}} ", self.palette.colour("muted"))
        row.append(f"{place}  ", "bold").append(plain(parts[position].serial))
        if earlier := self._earlier_verdict(parts[position].serial):
            row.append(f" was {earlier.verdict}", self.palette.ink(SocketState(earlier.verdict)))
        return row

    def _draw_card(self) -> None:
        parts, card = self.app.draft.parts, self.query_one(Card)
        if self._news:
            card.say(*self._news)
        elif not parts:
            card.say("primary", "Scan the first part", "You will be shown which socket it goes in.")
        else:
            position = len(parts) - 1 if self._picked is None else self._picked
            serial = parts[position].serial
            load, socket = seat(position, self._rig.usable_sockets)
            card.place(serial, load, socket, self._earlier_verdict(serial))

    def _draw_notice(self) -> None:
        """What must outlast the next scan. In a burst, a refusal would be gone in a moment."""
        lines = [self.app.draft.problem, self._rig_notice]
        if run := self._unfinished:
            lines.append(
                f"Run {run.run} of {counted(run.parts, 'part')} is unfinished. F9 resumes it."
            )
        if self._refusals:
            lines.append(f"{len(self._refusals):,} refused. The last: {self._refusals[-1]}")
        notice = self.query_one("#notice", Static)
        notice.update(Text("\n").join(plain(f"! {line}") for line in lines if line))
        notice.display = any(lines)

    def _plan(self) -> None:
        app, box = self.app, self.query_one(Forecast)
        draft, setup, parts = app.draft, app.setup, tuple(app.draft.parts)

        def work() -> Figures | None:
            draft.sync()
            return Figures.of(plan_job(app.store, setup.job(Batch(parts)))) if parts else None

        box.border_subtitle = "updating…" if parts else ""
        self.later(work, box.show, box.refuse, lull=PLAN_LULL, executor=app.planner)
