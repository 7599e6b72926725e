"""The charts of a report, and the p-chart. It imports matplotlib."""

import io
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from labctl.files.saving import saving
from labctl.store import Group, ReadPool
from labctl_schemas.errors import InputError
from labctl_schemas.record import RunRecord
from labctl_schemas.text import visible

INK, MUTED, PASSED, FAILED = "#1c2733", "#8793a1", "#1b7f5c", "#c62f2f"
_MANY = 2_000  # More marks than this are drawn as one picture, to keep the page small.
_STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "text.parse_math": False,
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "grid.color": "#e6eaee",
    "legend.frameon": False,
    "savefig.dpi": 200,
    "svg.hashsalt": "labctl",
}
_styling = threading.Lock()  # Matplotlib's style is global.


def run_charts(record: RunRecord, pools: Sequence[ReadPool]) -> dict[str, bytes]:
    """Each chart's title and its SVG."""
    if not pools:
        return {}
    charts = {}
    with _axes() as axes:
        _savings(axes, record)
        charts["Tests made, against one by one"] = _render(axes)
    with _axes() as axes:
        _each_test(axes, pools, [len(pool.parts) for pool in pools], "Parts in the pool")
        axes.set_ylim(bottom=0)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        charts["Pools, in test order"] = _render(axes)
    if any(pool.value is not None for pool in pools):
        with _axes(width=7.4, height=1.9) as axes:
            _each_test(axes, pools, [pool.value for pool in pools], "Measured value")
            charts["Measured values"] = _render(axes)
    return charts


def save_p_chart(charts: dict[str, list[Group]], path: Path) -> None:
    """A p-chart for each grouping, in one picture."""
    form = path.suffix.lower().removeprefix(".")
    if form not in ("svg", "png", "pdf"):
        raise InputError(f"{path}: a chart's name must end in .svg, .png or .pdf.")
    with _styling, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # A name in a script that the font lacks.
        figure = Figure((8, 2.8 * len(charts)), layout="constrained")
        for number, (title, groups) in enumerate(charts.items(), 1):
            _p_chart(figure.add_subplot(len(charts), 1, number), title, groups)
        with saving(path) as file:
            figure.savefig(file, format=form)


@contextmanager
def _axes(width: float = 3.6, height: float = 2.1) -> Iterator[Axes]:
    with _styling, matplotlib.rc_context(_STYLE):
        yield Figure((width, height), layout="constrained").add_subplot()


def _render(axes: Axes) -> bytes:
    picture = io.BytesIO()
    unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    axes.figure.canvas.figure.savefig(picture, format="svg", metadata=unsigned)
    return picture.getvalue()


def _savings(axes: Axes, record: RunRecord) -> None:
    names = ["So far" if record.open_load else "This run", "One by one"]
    spent, parts = record.tests + record.control_tests, len(record.parts)
    axes.barh(names, [record.tests, parts], 0.55, color=[INK, "#cdd4db"])
    controls = axes.barh(names[0], record.control_tests, 0.55, record.tests, color=MUTED)
    for row, total in enumerate((spent, parts)):
        axes.annotate(f"{total:,}", (total, row), (4, -3), textcoords="offset points")
    axes.legend([controls], ["Controls"], loc="lower right", bbox_to_anchor=(1, 0.96))
    axes.set(xlim=(0, max(spent, parts) * 1.18), ylim=(1.6, -0.6), xlabel="Tests")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.grid(False)


def _each_test(
    axes: Axes, pools: Sequence[ReadPool], heights: Sequence[float | None], label: str
) -> None:
    marks = {"Passed": (PASSED, "o"), "Failed": (FAILED, "x"), "Voided": (MUTED, "_")}
    points: dict[str, list[tuple[int, float]]] = {name: [] for name in marks}
    for number, (pool, height) in enumerate(zip(pools, heights, strict=True), 1):
        if height is not None:
            name = "Voided" if pool.voided else "Passed" if pool.passed else "Failed"
            points[name].append((number, height))
    for name, (colour, marker) in marks.items():
        if points[name]:
            axes.plot(
                *zip(*points[name], strict=True),
                marker,
                color=colour,
                label=name,
                markersize=4 if len(pools) < 200 else 2.5,
                rasterized=len(pools) > _MANY,
            )
    axes.set(xlabel="Test", ylabel=label)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 0.96), handletextpad=0)


def _p_chart(axes: Axes, title: str, groups: Sequence[Group]) -> None:
    shown = [group for group in groups if group.first_tested]
    rates = [group.reject_rate or 0 for group in shown]
    edges = [index - 0.5 for index in range(len(shown) + 1)]
    if shown:
        lower, upper = [group.lower for group in shown], [group.upper for group in shown]
        axes.stairs(upper, edges, baseline=lower, fill=True, color="#e3eaf0", label="Limits")
        centres = [group.centre for group in shown]
        axes.stairs(centres, edges, baseline=None, color=MUTED, label="Expected")
        axes.plot(rates, "o", color=INK, markersize=3.5)
        flagged = [index for index, group in enumerate(shown) if group.flag]
        axes.plot(flagged, [rates[i] for i in flagged], "D", color=FAILED, label="Flagged")
        axes.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 0.98))
    ticks = range(0, len(shown), len(shown) // 16 + 1)
    labels = [visible(shown[index].label)[:30] for index in ticks]
    axes.set_xticks(ticks, labels, rotation=30, horizontalalignment="right")
    axes.set_title(f"First-pass rejects by {title}", loc="left", fontweight="bold")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
