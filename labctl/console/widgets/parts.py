"""The list of which part goes in which socket."""

from collections.abc import Sequence

from rich.text import Text

from labctl.console.look import plain
from labctl.console.widgets.lines import Rows
from labctl_schemas.facts import Placement


class PartList(Rows):
    def __init__(self, title: str, parts: Sequence[Placement]) -> None:
        super().__init__(classes="panel")
        self.border_title = title
        self._parts = parts

    def on_mount(self) -> None:
        self.show(len(self._parts), self._part)

    def _part(self, index: int) -> Text:
        part, digits = self._parts[index], len(str(self._parts[-1].socket))
        return Text.assemble((f" {part.socket:>{digits}}  ", "bold"), plain(part.serial))
