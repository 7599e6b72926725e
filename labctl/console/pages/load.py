"""Between two loads."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical

from labctl.console.page import STOP, key
from labctl.console.pages.following import RunScreen
from labctl.console.widgets.chrome import Banner, KeyButton
from labctl.console.widgets.fixture import FixtureMap
from labctl.console.widgets.parts import PartList
from labctl.console.widgets.pulls import Pulls
from labctl.station.live import LiveRun
from labctl.station.progress import SocketState, to_pull, verdict_states
from labctl_schemas.record import LoadRecord
from labctl_schemas.text import counted


class LoadPage(RunScreen):
    """First pull the sockets that are shown, and keep those parts apart. The rest passed: take
    them out too. Then put in the parts on the list, each in its socket, and press F5. Scan a part
    to see which socket is its own."""

    HEADING = "Load"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("f5", "confirm", "Test this load", "The listed parts are in: test them."),
        STOP,
    ]

    def __init__(self, live: LiveRun, load: LoadRecord) -> None:
        super().__init__(live)
        assert live.record
        self._record, self._load = live.record, load
        # Until this load has been tested, the one before may still be in the fixture.
        begun = load.controls or load.stages or load.voids
        self._last = None if begun or load.number == 1 else self._record.loads[load.number - 2]
        self.mapped = self._last or load

    def body(self) -> ComposeResult:
        yield Banner()
        with Horizontal():
            with Vertical(classes="main"):
                if self._last and to_pull(self._record, self._last):
                    number = self._last.number
                    yield Pulls(self._record, [self._last], number, f"Pull from load {number}")
                    yield FixtureMap(classes="panel extra")
                else:
                    yield FixtureMap(classes="panel")
                yield self.scan_field
            with Vertical(classes="side"):
                yield PartList(f"Put in load {self._load.number}", self._load.parts)
                yield KeyButton("f5", f"Load {self._load.number} is in", "primary")

    def draw(self) -> None:
        record, load, last = self._record, self._load, self._last
        parts = counted(len(load.parts), "part")
        fixture = self.query_one(FixtureMap)
        fixture.border_title = f"Load {(last or load).number}"
        if last is None:
            tone, words = (
                "primary",
                ["Load the fixture", f"Put in {self.load_name(load)} ({parts}), and press F5."],
            )
            states = {part.socket: SocketState.WAITING for part in load.parts}
        else:
            pulls = len(to_pull(record, last))
            what = f"pull {counted(pulls, 'part')}" if pulls else "every part passed"
            rest = "The rest passed. Take them out," if pulls else "Take them out,"
            tone = "error" if pulls else "success"
            words = [
                f"Load {last.number} is done: {what}",
                f"{rest} put in {self.load_name(load)}, and press F5.",
            ]
            if pulls and self.live.loaded != last.number:
                words.append(f"If load {last.number} is out already, find these parts by serial.")
            states = verdict_states(record, last)
        self.query_one(Banner).say(tone, *words, self.live.alert or "")
        fixture.show(self.live.rig, states)

    def action_confirm(self) -> None:
        # A press meant for the screen before would test the last load's parts as this one's.
        if self._last and self.app.f5.bounced():
            self.app.bell()
        else:
            self.live.loaded = self._load.number
