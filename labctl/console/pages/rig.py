"""The check of the empty fixture."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical

from labctl.console.look import plain, sentence, spans, when
from labctl.console.page import Page, key
from labctl.console.widgets.chrome import Banner, KeyButton, Meter
from labctl.console.widgets.fixture import FixtureMap
from labctl.console.widgets.lines import Rows
from labctl.station.check import CheckReport
from labctl.station.live import LiveCheck
from labctl.station.progress import SocketState
from labctl_schemas.facts import RigChecked
from labctl_schemas.text import counted

_SIM_SOCKETS = 32


class RigPage(Page):
    """A socket whose bypass is stuck would pass any part, and no run can notice that. This check
    can. Take every part out of the fixture, and press F5. Do it at the start of a shift, and after
    any repair."""

    HEADING = "Rig check"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("f5", "check", "Check", "The fixture is empty: check it."),
        key("f8", "app.stop", "Stop", "Switch the supply off now."),
        key("escape", "back", "Back", "Go back to the batch."),
    ]

    def __init__(self, live: LiveCheck | None = None) -> None:
        super().__init__()
        self._live = live

    def body(self) -> ComposeResult:
        yield Banner()
        yield Meter()
        with Horizontal():
            yield FixtureMap(classes="panel main")
            with Vertical(classes="side"):
                yield Rows(classes="panel")
                with Horizontal(classes="buttons"):
                    yield KeyButton("escape", "Back")
                    yield KeyButton("f5", "Check", "primary")

    async def action_check(self) -> None:
        if not self._busy:
            setup = self.app.setup = self.app.setup.reread()
            await self.app.attend(
                LiveCheck(self.app.store, setup.rig(_SIM_SOCKETS), setup.operator)
            )

    async def action_back(self) -> None:
        if self._busy:
            self.app.action_stop()
        else:
            await self.app.action_batch()

    def draw(self) -> None:
        live, busy = self._live, self._busy
        rig = live.rig if live else self.app.setup.rig(_SIM_SOCKETS)
        found = dict(live.sockets) if live else {}
        states = {s: SocketState.GOOD if good else SocketState.STUCK for s, good in found.items()}
        if busy and (unchecked := [s for s in rig.usable_sockets if s not in found]):
            states[unchecked[0]] = SocketState.TESTING
        fixture = self.query_one(FixtureMap)
        fixture.border_title = plain(rig.name)
        fixture.show(rig, states, rig.last_socket)
        total = len(rig.usable_sockets) + bool(rig.reference_socket)
        self.query_one(Meter).show(
            len(found) / total, f"{len(found):,} of {counted(total, 'socket')}"
        )
        self.query_one(Meter).visible = busy or bool(found)
        self.query_one(Banner).say(*self._headline(busy))
        self.query_one("#escape", KeyButton).relabel("Stop" if busy else "Back")
        self.query_one("#f5").set_class(not busy, "primary")
        rows = self.query_one(Rows)
        if live and live.report and (suspects := live.report.suspects):
            rows.border_title = f"Test again: {counted(len(suspects), 'part')}"
            rows.show(len(suspects), lambda i: plain(f" {suspects[i].serial}  {suspects[i].run}"))
        elif not busy:
            store = self.app.store
            self.later(lambda: store.rig_checks(rig.name, rig.is_simulated), self._list)

    def _list(self, checks: list[RigChecked]) -> None:
        rows = self.query_one(Rows)
        rows.border_title = "Checks so far" if checks else "Never checked"
        rows.show(len(checks), lambda index: self._past(checks[index]))

    @property
    def _busy(self) -> bool:
        return bool(self._live and self._live.busy)

    def _past(self, check: RigChecked) -> Text:
        words, colour = ("passed", "success") if check.passed else ("FAILED", "error")
        return Text.assemble(f" {when(check.at)} ", (words, self.palette.colour(colour)))

    def _headline(self, busy: bool) -> tuple[str, ...]:
        live = self._live
        if live is None:
            return "primary", "Take every part out of the fixture", "Then press F5 to check it."
        if busy:
            return "primary", "Checking each socket", "Keep your hands off the fixture."
        if live.report is None:
            return "warning", "The check did not finish", sentence(str(live.error))
        return _findings(live.report)


def _findings(report: CheckReport) -> tuple[str, ...]:
    check = report.check
    if check.passed:
        return "success", "✓ The rig passed its check", "Esc goes back to the batch."
    details = [sentence(check.problem[0].upper() + check.problem[1:])] if check.problem else []
    if sockets := [fault.socket for fault in check.faults]:
        details.append(
            f"Socket {spans(sockets)} would pass any part. If it is empty, its bypass is stuck "
            "closed: call an engineer. Runs are refused until it is repaired or disabled."
        )
    return "error", "X The rig FAILED its check", *details
