"""Which sockets to pull, and the batch's totals."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from labctl.console.look import mark, spans
from labctl.console.page import HISTORY, key
from labctl.console.pages.evidence import REPORT, report_dialog
from labctl.console.pages.following import RunScreen
from labctl.console.widgets.chrome import Banner, KeyButton, titled
from labctl.console.widgets.fixture import FixtureMap
from labctl.console.widgets.numerals import numerals
from labctl.console.widgets.pulls import Pulls
from labctl.station.live import LiveRun
from labctl.station.progress import SocketState, to_pull, verdict_states
from labctl.station.summary import savings
from labctl_schemas.batch import Part
from labctl_schemas.facts import Verdict
from labctl_schemas.text import counted

_NAMED_SOCKETS = 8  # The most that the headline lists.


class ResultPage(RunScreen):
    """Pull the sockets that are shown. A FAIL is defective. A HOLD could not be decided: keep it
    apart, and test it again with F7. Every other part passed. Scan a part to check its verdict."""

    HEADING = "Result"
    BINDINGS: ClassVar[list[BindingType]] = [
        REPORT,
        HISTORY,
        key("f7", "retest", "Retest HOLD", "Make a new batch of the parts on HOLD."),
        # Not F5: one press too many must never hide which sockets to pull.
        key("f9", "app.batch", "Next batch", "Start the next batch."),
    ]

    def __init__(self, live: LiveRun) -> None:
        super().__init__(live)
        assert live.record
        self._record = record = live.record
        self._parts = {verdict: record.parts_with(verdict) for verdict in Verdict}
        # The load in the fixture comes first. The loads before it were pulled as they came out.
        self._loads = [load for load in reversed(record.loads) if load.judged]
        self.mapped = self._loads[0] if self._loads else record.loads[0]

    def body(self) -> ComposeResult:
        record = self._record
        pulls = any(to_pull(record, load) for load in self._loads)
        yield Banner()
        with Horizontal():
            with Vertical(classes="main"):
                if pulls:
                    present = self.live.loaded if record.open_load else len(record.loads)
                    yield Pulls(record, self._loads, present, "Sockets to pull")
                yield FixtureMap(classes="panel extra" if pulls else "panel")
                yield self.scan_field
            with Vertical(classes="side"):
                yield titled(Static(id="totals"), f"Run {record.run}")
                if self._parts[Verdict.HOLD]:
                    yield KeyButton("f7", "Retest HOLD", "warning")
                yield KeyButton("f9", "Next batch", "primary")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "retest" or bool(self._parts[Verdict.HOLD])

    def draw(self) -> None:
        record, load = self._record, self.mapped
        assert load
        notes = [self.live.alert or "", self.live.unsafe or ""]
        self.query_one(Banner).say(*self._headline(), *notes)
        fixture = self.query_one(FixtureMap)
        fixture.border_title = f"Load {load.number}" if len(record.loads) > 1 else "Fixture"
        fixture.show(self.live.rig, verdict_states(record, load))
        self.query_one("#totals", Static).update(self._totals())

    def on_resize(self) -> None:
        self.stale = True

    def _totals(self) -> Text:
        record, palette = self._record, self.palette
        width, roomy = 40 if self.has_class("-wide") else 24, self.has_class("-tall")
        totals = Text()
        for verdict, parts in self._parts.items():
            state = SocketState(verdict)
            style = palette.tile(state) if parts else palette.colour("muted")
            totals.append(f" {mark(state)} {verdict} ", style)
            totals.append(f"{len(parts):>{width - 8},}\n" + "\n" * roomy, "bold")
        made, singly = record.tests + record.control_tests, len(record.judgements)
        bars = [("Tests made", made, "primary"), ("One by one", singly, "muted")]
        for name, tests, colour in bars if singly else ():
            totals.append(f"\n{name}{tests:>{width - len(name)},}\n")
            length = max(round(width * tests / max(made, singly)), 1)
            totals.append("▀" * length, palette.colour(colour))
        if roomy and record.tests_saved > 0:
            figures = numerals(f"{record.tests_saved / singly:.0%}", scale=2)
            figures[-2] += "  fewer tests"
            totals.append("\n" + "\n".join(figures), palette.colour("success"))
        return totals.append(f"\n{savings(record)}", palette.colour("muted"))

    def _headline(self) -> tuple[str, str, str]:
        record, load = self._record, self.mapped
        assert load
        if waiting := record.open_load:
            which = f"Every part from load {waiting.number} on" if self._loads else "Every part"
            return "warning", "The run is unfinished", f"{which} is on HOLD until it is resumed."
        pulls = len(record.parts) - len(self._parts[Verdict.PASS])
        if not pulls:
            return "success", "✓ Nothing to pull", f"{counted(len(record.parts), 'part')} passed."
        here = [part.socket for part in to_pull(record, load)]
        headline = f"Pull {counted(len(here), 'part')}" if here else "Nothing to pull"
        if len(record.loads) > 1:
            headline += f" from load {load.number}"
        if 0 < len(here) <= _NAMED_SOCKETS:
            headline += f": socket{'s' * (len(here) > 1)} {spans(here)}"
        rest = "Every other part passed."
        if earlier := pulls - len(here):
            rest = f"{counted(earlier, 'part')} of earlier loads did not pass either. {rest}"
            rest = rest if here else rest.replace(" either", "")
        return "error" if self._parts[Verdict.FAIL] else "warning", headline, rest

    async def action_retest(self) -> None:
        app = self.app
        held = [Part(part.serial, part.risk) for part in self._parts[Verdict.HOLD]]
        app.draft.add(held, app.setup.rig_file, None)
        app.draft.name_lot(app.draft.lot or self._record.start.lot)
        await app.action_batch()

    async def action_report(self) -> None:
        await self.app.push_screen(report_dialog(self.app, self._record.run))
