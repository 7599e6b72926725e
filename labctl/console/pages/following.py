"""What the screens of a run share."""

from labctl.console.page import Page
from labctl.console.widgets.fixture import FixtureMap
from labctl.console.widgets.scan import ScanField
from labctl.station.live import LiveRun
from labctl_schemas.facts import Placement
from labctl_schemas.recipe import Recipe
from labctl_schemas.record import LoadRecord
from labctl_schemas.rig_file import RigFile


class RunScreen(Page):
    """Here a scan or a click on the map only asks about a part, so a stray one does no harm."""

    mapped: LoadRecord | None = None  # The load on the map.

    def __init__(self, live: LiveRun) -> None:
        super().__init__()
        self.live = live
        self.scan_field: ScanField = ScanField("Scan a part to find it")

    def subject(self) -> tuple[Recipe, RigFile]:
        record = self.live.record
        return record.start.recipe if record else self.app.setup.recipe, self.live.rig

    def load_name(self, load: LoadRecord) -> str:
        assert self.live.record
        loads = len(self.live.record.loads)
        return f"load {load.number} of {loads}" if loads > 1 else "the batch"

    def scanned(self, text: str) -> None:
        parts = self.live.record.parts if self.live.record else ()
        if part := next((part for part in parts if part.serial == text), None):
            self._point_out(part)
        else:
            self.app.bell()
            self.scan_field.answer(f"{text} is not in this batch, and was not added.", "error")

    def on_fixture_map_picked(self, event: FixtureMap.Picked) -> None:
        for part in self.mapped.parts if self.mapped else ():
            if part.socket == event.socket:
                self._point_out(part)

    def _point_out(self, part: Placement) -> None:
        record = self.live.record
        assert record
        where = f"socket {part.socket}" + f" of load {part.load}" * (len(record.loads) > 1)
        judged = part.position in record.judgements
        verdict = record.verdict(part.position) if judged else "no verdict yet"
        self.scan_field.answer(f"{part.serial}: {where}, {verdict}", "foreground")
