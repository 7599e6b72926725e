"""One past run: its parts, and the pools behind each verdict."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import Static

from labctl.console.dialogs import Ask, save_as
from labctl.console.look import mark, plain, spans, when
from labctl.console.page import BACK, Page, key
from labctl.console.widgets.chrome import Banner, titled
from labctl.console.widgets.fixture import FixtureMap
from labctl.console.widgets.lines import Picker
from labctl.console.widgets.scan import ScanField
from labctl.station.progress import SocketState, verdict_states
from labctl.station.setup import can_resume
from labctl.station.summary import savings
from labctl.store.trace import PartTrace
from labctl_schemas.errors import LabctlError
from labctl_schemas.facts import Verdict
from labctl_schemas.recipe import Recipe
from labctl_schemas.record import RunRecord
from labctl_schemas.rig_file import RigFile
from labctl_schemas.settings import percent
from labctl_schemas.text import counted

if TYPE_CHECKING:
    from labctl.console.app import ConsoleApp

REPORT = key("f2", "report", "Report", "Save the run's report, to print or to send.")


def report_dialog(app: "ConsoleApp", run: str) -> Ask:
    def write(path: Path) -> None:
        from labctl.files.report import write_report  # It loads matplotlib.

        try:
            write_report(app.store, run, path)
        except LabctlError as error:
            app.call_later(app.refuse, str(error))
        else:
            app.call_later(app.tell, f"Saved {path.absolute()}")

    def save(path: Path) -> None:
        # The app's own worker, so that it outlives this screen.
        app.run_worker(partial(write, path), thread=True)

    return save_as("Save the report", f"{run}.html", save)


class EvidencePage(Page):
    """The parts of one run, with those that did not pass first. Choose one with ↑ and ↓, or scan
    it, to see every pool that held it and why it got its verdict."""

    HEADING = "History"
    AUTO_FOCUS = "Picker"
    BINDINGS: ClassVar[list[BindingType]] = [
        REPORT,
        key("f9", "resume", "Resume", "Go on with this unfinished run."),
        BACK,
    ]

    def __init__(self, record: RunRecord, serial: str | None = None) -> None:
        super().__init__()
        self._record, self._serial = record, serial
        order = (Verdict.FAIL, Verdict.HOLD, Verdict.PASS)
        self._parts = [part for verdict in order for part in record.parts_with(verdict)]
        self._indices = {part.serial: index for index, part in enumerate(self._parts)}
        self._sockets = {part.serial: part.socket for part in self._parts}
        self.scan_field: ScanField = ScanField("Scan a part to find it")

    def body(self) -> ComposeResult:
        yield Banner()
        with Horizontal():
            with Vertical(classes="side"):
                yield titled(Picker(), counted(len(self._parts), "part"))
                yield self.scan_field
            with Vertical(classes="main"):
                with titled(VerticalScroll(id="evidence"), "Evidence"):
                    yield Static(id="why")
                yield FixtureMap(classes="panel extra")

    def subject(self) -> tuple[Recipe, RigFile]:
        return self._record.start.recipe, self._record.rig

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "resume" or can_resume(self._record)

    def on_mount(self) -> None:
        picker = self.query_one(Picker)
        picker.show(len(self._parts), self._row)
        picker.pick(self._indices.get(self._serial or "", 0))

    def draw(self) -> None:
        record, start = self._record, self._record.start
        state = "VOIDED" if record.voided else record.status
        about = [f"Run {record.run}", state, when(start.at), f"by {start.operator}"]
        self.query_one(Banner).say(
            "warning" if record.voided or can_resume(record) else "primary",
            " · ".join(about + [f"lot {start.lot}"] * bool(start.lot)),
            savings(record),
            record.stop_reason or "",
        )
        self._look_up()

    def scanned(self, text: str) -> None:
        if text in self._indices:
            self.query_one(Picker).pick(self._indices[text])
        else:
            self.app.refuse(f"{text} is not in this run.")

    def on_picker_moved(self) -> None:
        self._look_up()

    def on_fixture_map_picked(self, event: FixtureMap.Picked) -> None:
        load = self._record.loads[self._parts[self.query_one(Picker).index].load - 1]
        for part in load.parts:
            if part.socket == event.socket:
                self.scanned(part.serial)

    async def action_report(self) -> None:
        await self.app.push_screen(report_dialog(self.app, self._record.run))

    async def action_resume(self) -> None:
        await self.app.resume(self._record.run)

    def _row(self, index: int) -> Text:
        part = self._parts[index]
        state = SocketState(self._record.verdict(part.position))
        return Text.assemble(
            (f"{mark(state)} {state} ", self.palette.ink(state)), plain(part.serial)
        )

    def _look_up(self) -> None:
        store, run = self.app.store, self._record.run
        serial = self._parts[self.query_one(Picker).index].serial
        self.later(
            lambda: next(story for story in store.trace(serial) if story.part.run == run),
            self._tell,
        )

    def _tell(self, story: PartTrace) -> None:
        part, palette = story.part, self.palette
        state, muted = SocketState(part.verdict), palette.colour("muted")
        verdict = Text(f" {mark(state)} {state} ", palette.tile(state))
        lines = [
            Text.assemble(verdict, " ", plain(part.serial, "bold")),
            Text(f"Load {part.load}, socket {part.socket}", muted),
        ]
        if part.probability is not None:
            # Tests that err never give certainty, whatever the rounding says.
            chance = "over 99.9%" if part.probability > 0.999 else percent(part.probability)
            lines.append(Text(f"The chance that it is defective is {chance}."))
        elif part.judged is None:
            lines.append(Text("Its load was not finished."))
        elif part.judged is Verdict.HOLD:
            lines.append(Text("The evidence supports neither PASS nor FAIL."))
        if part.settled_at:
            lines.append(plain(f"Settled by {part.settled_by}: {part.settled_because}"))
        for pool in story.pools:
            words, colour = ("✓ passed", "success") if pool.passed else ("X failed", "error")
            notes = [] if pool.value is None else [f"{pool.value:.6g}"]
            notes += ["voided"] * pool.voided + ["← the proof"] * (pool == story.decided_by)
            title = f"\nPool {pool.pool}, {counted(len(pool.parts), 'part')}  "
            lines.append(
                Text.assemble(
                    (title, "bold"), (words, palette.colour(colour)), " ", " ".join(notes)
                )
            )
            sockets = [self._sockets[serial] for serial in pool.parts]
            lines.append(Text(f"Socket{'s' * (len(sockets) > 1)} {spans(sockets)}", muted))
        self.query_one("#why", Static).update(Text("\n").join(lines))
        fixture, load = self.query_one(FixtureMap), self._record.loads[part.load - 1]
        fixture.border_title = f"Load {load.number}"
        fixture.show(self._record.rig, verdict_states(self._record, load))
