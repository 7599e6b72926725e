"""The plan in plain words, beside the batch."""

from dataclasses import dataclass
from typing import Self

from rich.text import Text
from textual.widgets import Static

from labctl.console.look import PALETTES, plain
from labctl.pooling.plan import Plan
from labctl.station.summary import duration, planned_seconds, planned_tests
from labctl_schemas.text import counted


@dataclass(frozen=True)
class Figures:
    tests: int
    seconds: float
    parts: int
    seconds_singly: float

    @classmethod
    def of(cls, plan: Plan) -> Self:
        """This is slow, so it is not for the screen's thread."""
        singly = plan.parts * plan.recipe.test_seconds
        return cls(round(planned_tests(plan)), planned_seconds(plan), plan.parts, singly)


class Forecast(Static):
    BORDER_TITLE = "Plan"

    def show(self, plan: Figures | None) -> None:
        colour = PALETTES[self.app.theme].colour
        self.border_subtitle = ""
        if plan is None:
            self.update(Text("The tests and the time will show here.", colour("muted")))
            return
        saved = 1 - plan.tests / plan.parts
        words = Text.assemble(
            (f"About {counted(plan.tests, 'test')}, {duration(plan.seconds)}\n", "bold"),
            ("One by one it would be\n", colour("muted")),
            f"{counted(plan.parts, 'test')}, {duration(plan.seconds_singly)}\n",
            (f"{saved:.0%} fewer tests", f"bold {colour('success')}")
            if saved >= 0.005
            else ("No saving on this batch", colour("muted")),
        )
        self.update(words)

    def refuse(self, reason: str) -> None:
        self.border_subtitle = ""
        self.update(plain(reason, PALETTES[self.app.theme].colour("error")))
