"""Every screen, at both sizes. To accept a change: pytest tests/console --snapshot-update"""

import pytest
from pytest_textual_snapshot import SVGImageExtension

from labctl.console.widgets import forecast
from labctl.pooling.forecasts.comparison import Curve
from tests.console.desk import LARGE, SMALL
from tests.console.picture import picture
from tests.console.tour import tour

TABLE = [
    ["", "Method", "Design", "Tests", "Stages", "Time"],
    ["", "One by one", "", "64.0", "1", "2 min"],
    ["▶", "Your design", "2x10", "20.0", "2", "40 s"],
    ["", "Counting bound", "", "12.4", "", ""],
]
RATES = (0.01, 0.03, 0.09)
CURVES = [Curve("Your design", RATES, (0.2, 0.3, 0.6)), Curve("Bound", RATES, (0.1, 0.2, 0.4))]


@pytest.fixture(autouse=True)
def fixed_forecasts(monkeypatch):
    """These pictures are about the screens. A better forecast must not change them."""
    pages = "labctl.console.pages"
    monkeypatch.setattr(f"{pages}.plan.comparison_rows", lambda plan: TABLE)
    monkeypatch.setattr("labctl.pooling.plan.Plan.wrong_guess", lambda plan: CURVES)
    for name, per_part in (("planned_tests", 0.3), ("planned_seconds", 0.6)):
        monkeypatch.setattr(forecast, name, lambda plan, n=per_part: plan.parts * n)
    monkeypatch.setattr(f"{pages}.run.planned_tests", lambda plan: plan.parts * 0.3)


@pytest.mark.parametrize(("size", "theme"), [(SMALL, "light"), (LARGE, "dark")], ids=["80", "140"])
async def test_screens(snapshot, size, theme):
    pictures = {}
    await tour(size, theme, lambda name, desk: pictures.update({name: picture(desk.lines(), name)}))
    stored = snapshot.use_extension(SVGImageExtension)
    assert [name for name, drawn in pictures.items() if drawn != stored(name=name)] == []
