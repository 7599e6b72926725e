"""Watching the rig at work."""

from textwrap import shorten
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical

from labctl.console.look import mark, spans
from labctl.console.page import STOP, key
from labctl.console.pages.following import RunScreen
from labctl.console.widgets.chrome import Banner, KeyButton, Meter
from labctl.console.widgets.fixture import FixtureMap
from labctl.console.widgets.lines import Rows
from labctl.rig import Pool
from labctl.station.job import plan_run
from labctl.station.progress import SocketState, evidence_states, progress
from labctl.station.summary import duration, planned_tests
from labctl_schemas.record import LoadRecord, PoolRecord, RunRecord
from labctl_schemas.text import counted


class RunPage(RunScreen):
    """The rig tests many parts at once, in pools. If a pool passes, all its parts are cleared. If
    it fails, they are suspects and are tested again in smaller pools. Keep your hands off the
    fixture, and pull nothing yet: you will be told which sockets to pull."""

    HEADING = "Run"
    REST_SECONDS = 0.15  # No eye follows a faster map, and drawing takes time from the run.
    BINDINGS: ClassVar[list[BindingType]] = [
        key("f6", "pause", "Pause", "Pause after this test, or go on."),
        key("f5", "go_on", "Go on", "Go on after a pause.", show=False),
        STOP,
    ]
    _planned: float | None = None
    _planning = False

    def body(self) -> ComposeResult:
        yield Banner()
        yield Meter()
        with Horizontal():
            with Vertical(classes="main"):
                yield FixtureMap(classes="panel")
                yield self.scan_field
            with Vertical(classes="side"):
                yield Rows(classes="panel")
                with Horizontal(classes="buttons"):
                    yield KeyButton("f6", "Pause")
                    yield KeyButton("f8", "Stop", "error")

    def action_pause(self) -> None:
        self.live.pause, self.stale = not self.live.pause, True

    def action_go_on(self) -> None:
        self.live.pause, self.stale = False, True

    def draw(self) -> None:
        live, record, pool = self.live, self.live.record, self.live.pool
        load = self.mapped = (record.open_load or record.loads[-1]) if record else None
        self.query_one(Banner).say(*self._headline(load, pool), *live.warnings)
        self.query_one("#f6", KeyButton).relabel("Go on" if live.pause else "Pause")
        fixture = self.query_one(FixtureMap)
        under_test = pool.sockets if pool else ()
        fixture.show(live.rig, evidence_states(load, under_test) if load else {})
        if record and load:
            fixture.border_title = f"Run {record.run}"
            if under_test:
                fixture.follow(under_test[0])
            self._draw_pools(load, pool)
            self._draw_progress(record)

    def _headline(self, load: LoadRecord | None, pool: Pool | None) -> tuple[str, str, str]:
        if self.live.stop.is_set():
            return "error", "Stopping", "Switching the supply off. Wait before you touch anything."
        if self.live.paused and self.live.pause:
            return "warning", "Paused", "The supply is off. Leave the parts in. F6 goes on."
        if self.live.pause:
            return "warning", "Pausing", "The test in hand will finish first."
        if load is None or pool is None:
            return "primary", "Getting ready", "Keep your hands off the fixture."
        if not pool.number:
            doing = "A control: a test with a known answer, to check the rig."
        elif len(pool.sockets) == 1:
            doing = f"Socket {pool.sockets[0]} on its own."
        else:
            doing = f"{counted(len(pool.sockets), 'part')} at once. If they pass, all are cleared."
        return "primary", f"Testing {self.load_name(load)}", doing

    def _draw_pools(self, load: LoadRecord, current: Pool | None) -> None:
        stages = list(load.stages)
        pools = [pool for stage in stages for pool in stage]
        number = current.number if current else 0

        def row(index: int) -> Text:
            pool, muted = pools[index], self.palette.colour("muted")
            opens = index == 0 or pools[index - 1].stage != pool.stage
            stage = f"{pool.stage - pools[0].stage + 1}" if opens else ""
            size = counted(len(pool.positions), "part")
            text = Text.assemble(
                (f"{stage:>3} ", muted), f"{size:>9}  ", self._reading(pool, number)
            )
            if self.has_class("-wide"):
                text.align("left", max(text.cell_len + 1, 26))
                first = load.parts[0].position
                sockets = spans([load.parts[p - first].socket for p in pool.positions])
                text.append(shorten(sockets, 15, placeholder=" …"), muted)
            return text

        rows = self.query_one(Rows)
        rows.border_title = "Pools"
        if stages:
            read = sum(pool.passed is not None for pool in stages[-1])
            rows.border_title = f"Stage {len(stages)}: {read} of {len(stages[-1])} read"
        at = number - pools[0].number if pools and number else len(pools) - 1
        rows.show(len(pools), row, reveal=min(at + 2, len(pools) - 1))

    def _reading(self, pool: PoolRecord, under_test: int) -> Text:
        if not pool.readings:
            state = SocketState.TESTING if pool.number == under_test else SocketState.WAITING
            colour = "primary" if pool.number == under_test else "muted"
            return Text(f"{mark(state)} {state}", self.palette.colour(colour))
        last = pool.readings[-1]
        words, colour = ("✓ passed", "success") if last.passed else ("? failed", "warning")
        value = "" if last.value is None else f" {last.value:.4g}"
        return Text(words + value, self.palette.colour(colour))

    def _draw_progress(self, record: RunRecord) -> None:
        tests = counted(record.tests + record.control_tests, "test")
        if self._planned is not None:
            so_far = progress(record, self._planned)
            left = duration(max(so_far.seconds_left, 1))
            self.query_one(Meter).show(so_far.fraction, f"{tests} · about {left} left")
            return
        self.query_one(Meter).show(0, tests)
        if not self._planning:
            self._planning = True
            start = record.start
            self.later(
                lambda: planned_tests(plan_run(start)), self._plan, executor=self.app.planner
            )

    def _plan(self, tests: float) -> None:
        self._planned, self.stale = tests, True
