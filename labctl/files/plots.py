"""The planner's and the study's plots."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from labctl.files.saving import saving
from labctl.pooling.plan import Plan
from labctl.pooling.study import Measure, Point
from labctl.pooling.theory import counting_bound
from labctl_schemas.design import FAMILIES
from labctl_schemas.errors import InputError
from labctl_schemas.settings import percent

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_PER_PART = {"tests": "Tests per part", "duration": "Stages that a part waits"}


def plot_wrong_guess(plan: Plan, path: Path) -> None:
    """Tests per part against the real defect rate."""
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    *methods, bound = plan.wrong_guess()
    for curve, colour in zip(methods, _COLOURS, strict=False):
        axes.plot(curve.rates, curve.tests_per_part, "o-", color=colour, ms=4, label=curve.name)
    axes.plot(bound.rates, bound.tests_per_part, "--", color="grey", label=bound.name)
    planned = percent(plan.recipe.defect_rate)
    if bound.rates[0] <= plan.recipe.defect_rate <= bound.rates[-1]:
        axes.axvline(plan.recipe.defect_rate, color="grey", ls=":", label=f"Planned for {planned}")
    axes.set(xscale="log", ylim=(0, None), xlabel="Real defect rate", ylabel="Tests per part")
    axes.set_title(f"What a wrong guess costs: {plan.parts:,} parts, planned for {planned}")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda rate, _: percent(rate)))
    axes.xaxis.set_minor_formatter(NullFormatter())
    _tidy(axes)
    axes.legend(frameon=False)
    _save(figure, path)


def plot_theory_against_simulation(points: Sequence[Point], measure: Measure, path: Path) -> None:
    """For one batch size: a panel for each family."""
    families = _by_family(points)
    columns = min(len(families), 4)
    rows = math.ceil(len(families) / columns)
    figure = Figure(figsize=(max(3.2 * columns, 6), 3 * rows + 0.9), layout="constrained")
    for place, (family, own) in enumerate(families.items(), 1):
        axes = figure.add_subplot(rows, columns, place, title=family)
        rates, spreads = [point.rate for point in own], [point.spread(measure) for point in own]
        least, most = [each.least for each in spreads], [each.most for each in spreads]
        axes.fill_between(rates, least, most, color=_COLOURS[5], alpha=0.4, lw=0, label="Range")
        average, expected = ("ATM", "ETM") if measure == "tests" else ("Average", "Expected")
        axes.plot(rates, [each.average for each in spreads], color=_COLOURS[0], label=average)
        axes.plot(rates, [each.expected for each in spreads], "k--", lw=1, label=expected)
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.locator_params("x", nbins=4)
        _tidy(axes)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper", frameon=False)
    figure.suptitle(f"Theory against simulation, n = {points[0].parts:,}")
    figure.supxlabel("Defect rate")
    figure.supylabel(_PER_PART[measure])
    _save(figure, path)


def plot_families(
    points: Sequence[Point], value: Callable[[Point], float], label: str, path: Path, bound: bool
) -> None:
    """One figure of the theory, with a line for each family, and the counting `bound` if asked."""
    figure = Figure(figsize=(9, 5), layout="constrained")
    axes = figure.subplots()
    colours = dict(zip(FAMILIES, (*_COLOURS[:2], _COLOURS[-1], *_COLOURS[2:-1]), strict=True))
    for family, own in _by_family(points).items():
        style = "--" if FAMILIES[family].rounds is None else "-"
        axes.plot(
            [p.rate for p in own], list(map(value, own)), style, c=colours[family], label=family
        )
    if bound:
        rates = sorted({point.rate for point in points})
        axes.plot(rates, list(map(counting_bound, rates)), ":", c="grey", label="Counting bound")
    axes.set(xlabel="Defect rate", title=f"{label}, by family")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    _tidy(axes)
    figure.legend(loc="outside right center", frameon=False)
    _save(figure, path)


def _by_family(points: Sequence[Point]) -> dict[str, list[Point]]:
    families: dict[str, list[Point]] = {}
    for point in points:
        families.setdefault(point.family, []).append(point)
    return families


def _tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)


def _save(figure: Figure, path: Path) -> None:
    kind = path.suffix.removeprefix(".").lower()
    if kind not in ("png", "svg", "pdf"):
        raise InputError(f"{path}: a plot's name ends in .png, .svg or .pdf.")
    with saving(path) as file:
        figure.savefig(file, format=kind, dpi=120)
