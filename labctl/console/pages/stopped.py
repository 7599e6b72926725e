"""A run that has stopped, or could not start."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical

from labctl.console.look import sentence
from labctl.console.page import HISTORY, key
from labctl.console.pages.following import RunScreen
from labctl.console.pages.result import ResultPage
from labctl.console.widgets.chrome import Banner, KeyButton
from labctl.console.widgets.fixture import FixtureMap
from labctl.console.widgets.parts import PartList
from labctl.station.progress import evidence_states
from labctl_schemas.facts import Placement
from labctl_schemas.record import LoadRecord


class StoppedPage(RunScreen):
    """The run has stopped, and everything that it found is saved. If the message names something
    to check, check it. Then press F5 to go on. The parts of an unfinished load have no verdict:
    they are on HOLD, and must not be shipped."""

    HEADING = "Stopped"
    BINDINGS: ClassVar[list[BindingType]] = [
        HISTORY,
        key("f5", "go_on", "Go on", "Go on with the run."),
        key("f9", "leave", "Leave it", "Leave it for now. Nothing is lost."),
    ]

    def body(self) -> ComposeResult:
        record = self.live.record
        self.mapped = load = record.open_load if record else None
        # A run that could not start has no record, but its parts are in the fixture.
        seats = enumerate(zip(self.app.draft.parts, self.live.rig.usable_sockets, strict=False))
        scanned = tuple(Placement(n, part.serial, 1, socket) for n, (part, socket) in seats)
        self._load = load or LoadRecord(1, scanned)
        yield Banner()
        with Horizontal():
            with Vertical(classes="main"):
                yield FixtureMap(classes="panel")
                yield self.scan_field
            with Vertical(classes="side"):
                yield PartList(f"Load {self._load.number}", self._load.parts)
                yield KeyButton("f9", "Leave it for now" if record else "Back to the batch")
                yield KeyButton("f5", "Go on" if record else "Try again", "primary")

    def on_mount(self) -> None:
        if not self.live.stop.is_set():
            self.app.bell()

    def draw(self) -> None:
        live, load = self.live, self.mapped
        reason = sentence(live.stop_reason or "")
        asked = live.stopped_on_request
        if live.record is None:
            headline, advice = "The run could not start", "Your scans are kept. F5 tries again."
        else:
            headline = "The run has stopped"
            if asked:
                headline = "Stopped" if live.by_hand else "Stopped. The supply is off"
            advice = "Press F5 to go on."
            if load and load.number == live.loaded:
                advice = "Leave the parts in their sockets, and press F5 to go on."
        if live.unsafe:
            headline = "Switch the supply off by hand before you touch anything"
        details = [] if asked else dict.fromkeys([reason, sentence(live.unsafe or reason)])
        self.query_one(Banner).say("warning" if asked else "error", headline, *details, advice)
        fixture = self.query_one(FixtureMap)
        fixture.border_title = f"Run {live.record.run}" if live.record else "Fixture"
        fixture.show(live.rig, evidence_states(self._load))

    async def action_go_on(self) -> None:
        if self._load.number != self.live.loaded:  # Then the next screen asks for F5 too.
            self.app.f5.note()
        if record := self.live.record:
            await self.app.resume(record.run, self.live.loaded)
        else:
            self.app.setup = self.app.setup.reread()
            await self.app.start_run()

    async def action_leave(self) -> None:
        if self.live.record:
            await self.app.show(ResultPage(self.live))
        else:
            await self.app.action_batch()
