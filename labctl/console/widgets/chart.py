"""A line chart in the theme's colours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rich.text import Text
from textual.app import RenderResult
from textual.color import Color
from textual_plotext import PlotextPlot

from labctl.console.look import PALETTES


@dataclass(frozen=True)
class Series:
    name: str
    xs: Sequence[float]
    ys: Sequence[float]


_PENS = (("●", "primary"), ("■", "warning"), ("▲", "success"), ("○", "accent"))


class Chart(PlotextPlot):
    _series: Sequence[Series] = ()
    _otherwise = ""

    def show(
        self, series: Sequence[Series], x_ticks: Mapping[float, str], y_ticks: Mapping[float, str]
    ) -> None:
        self._series = series
        palette, plot = PALETTES[self.app.theme], self.plt
        plot.clear_figure()
        plot.frame(False)
        legend = []
        for each, (marker, name) in reversed(list(zip(series, _PENS, strict=False))):
            colour = palette.colour(name)
            plot.plot(each.xs, each.ys, marker="braille", color=Color.parse(colour).rgb)
            plot.scatter(each.xs, each.ys, marker=marker, color=Color.parse(colour).rgb)
            legend.append(Text(f"{marker} {each.name}", colour))
        plot.xticks(list(x_ticks), list(x_ticks.values()))
        plot.yticks(list(y_ticks), [f"{label} " for label in y_ticks.values()])
        plot.ylim(min(y_ticks), max(y_ticks))
        self.border_subtitle = Text("  ").join(reversed(legend))
        self.refresh()

    def say(self, words: str) -> None:
        """In place of a chart."""
        self._series, self._otherwise, self.border_subtitle = (), words, ""
        self.refresh()

    def render(self) -> RenderResult:
        if self._series:
            return super().render()
        return Text(self._otherwise, PALETTES[self.app.theme].colour("muted"))
