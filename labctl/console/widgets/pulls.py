"""The sockets to pull, each on a tile that cannot be missed."""

from collections.abc import Callable, Sequence
from functools import partial
from textwrap import wrap

from rich.text import Text
from textual.geometry import Size

from labctl.console.look import plain, spans, tile_foot
from labctl.console.widgets.lines import Lines
from labctl.console.widgets.numerals import numerals
from labctl.station.progress import SocketState, to_pull
from labctl_schemas.facts import Placement
from labctl_schemas.record import LoadRecord, RunRecord
from labctl_schemas.text import counted

_LONGEST_SERIAL = 24
_HEADING = 38  # Room for the longest.


class Pulls(Lines):
    def __init__(
        self, record: RunRecord, loads: Sequence[LoadRecord], present: int, title: str
    ) -> None:
        """`present` is the number of the load that is in the fixture."""
        super().__init__(classes="panel")
        self.border_title = title
        self._record, self._present = record, present
        self._pulls = [(load, to_pull(record, load)) for load in loads]
        self._lines: list[Callable[[], Text]] = []
        self._left = 0

    def measure(self) -> Size:
        self._lines = self._lay_out(scale=2)
        if len(self._lines) > self.room.height:
            self._lines = self._lay_out(scale=1)
        if len(self._lines) > self.room.height:
            self._lines = self._in_short() + self._lines
        spare = self.room.height - len(self._lines)
        self.border_subtitle = "↓ more below" if spare < 0 else ""
        self._lines = [Text] * (max(spare + 1, 0) // 2) + self._lines
        return Size(self.room.width, len(self._lines))

    def line(self, y: int) -> Text:
        return Text.assemble(" " * self._left, self._lines[y]())

    def _lay_out(self, scale: int) -> list[Callable[[], Text]]:
        everything = [part for _, parts in self._pulls for part in parts]
        figures = len(numerals(max((part.socket for part in everything), default=1), scale)[0])
        serial = max((plain(part.serial).cell_len for part in everything), default=0)
        width = max(figures + 4 * scale, min(serial, _LONGEST_SERIAL) + 2)
        across = max(self.room.width // (width + 1), 1)
        widest = min(across, max(len(parts) for _, parts in self._pulls)) * (width + 1)
        self._left = max(self.room.width - max(widest, _HEADING * (len(self._pulls) > 1)), 0) // 2
        lines: list[Callable[[], Text]] = []
        for load, parts in self._pulls:
            if len(self._pulls) > 1 or not self._in_fixture(load.number):
                lines.append(partial(self._heading, load, len(parts)))
            for start in range(0, len(parts), across):
                row = parts[start : start + across]
                lines += [partial(self._tiles, row, width, scale, y) for y in range(3 * scale + 3)]
        return lines

    def _in_short(self) -> list[Callable[[], Text]]:
        """Every socket at a glance, since a tile that is out of view would be left in."""
        here = [p.socket for _, parts in self._pulls for p in parts if self._in_fixture(p.load)]
        words = f"Pull all {len(here):,}: {spans(here)}" if len(here) > 1 else ""
        lines = wrap(words, max(self.room.width - self._left - 1, 1))
        return [partial(Text, f" {line}", "bold") for line in lines]

    def _heading(self, load: LoadRecord, pulls: int) -> Text:
        where = "in the fixture" if self._in_fixture(load.number) else "out already"
        what = counted(pulls, "part") if pulls else "✓ none"
        return Text.assemble((f" Load {load.number}", "bold"), f", {where}: {what}")

    def _in_fixture(self, load: int) -> bool:
        return load == self._present

    def _tiles(self, parts: Sequence[Placement], width: int, scale: int, y: int) -> Text:
        line = Text()
        for part in parts:
            state = SocketState(self._record.verdict(part.position))
            faces = [*numerals(part.socket, scale), state, part.serial]
            # A socket of an earlier load holds another part now, so its tile must not shout.
            style = self.palette.tile(state, loud=self._in_fixture(part.load))
            if y == len(faces):
                face = tile_foot(width, style)
            else:
                face = plain(faces[y], style)
                if face.cell_len > width - 2:  # Serials differ at the end.
                    face = plain(f"…{face.plain[3 - width :]}", face.style)
                face.align("center", width)
            line.append(" ").append(face)
        return line
