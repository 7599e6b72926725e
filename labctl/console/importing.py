"""Asking for a parts list, and for whatever else it takes to read it."""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Input, OptionList

from labctl.console.dialogs import Ask, typed_path
from labctl.console.widgets.chrome import titled
from labctl.files.parts import read_batch
from labctl_schemas.batch import Part
from labctl_schemas.errors import InputError

# The reader asks for what it cannot guess by naming one of these options of `labctl run`.
_OPTIONS = {"--serial-column": "Column", "--sheet": "Sheet", "--encoding": "Code page"}


class Import(Ask):
    """A field for an option appears once the reader has asked for it."""

    def __init__(
        self,
        offers: Sequence[str],
        serial_pattern: str | None,
        note: Callable[[str], None],
        add: Callable[[Sequence[Part]], object],
    ) -> None:
        question = "Type the name of a CSV, xlsx or text file"
        question += ", or pick one." if offers else "."
        super().__init__("Import serials", question, offers=offers)
        self._read = partial(read_batch, serial_pattern=serial_pattern, note=note)
        self._add = add
        self._options = {option: Input() for option in _OPTIONS}
        self._file: str | None = None  # The one that the options are about.

    def more_fields(self) -> ComposeResult:
        with Horizontal(classes="options"):
            for option, field in self._options.items():
                field.display = False
                yield titled(field, f"{_OPTIONS[option]} ({option})")

    async def answer(self, text: str) -> None:
        if text != self._file:
            self._file = text
            for field in self._options.values():
                field.value, field.display = "", False
        column, sheet, encoding = (each.value.strip() or None for each in self._options.values())
        read = partial(self._read, serial_column=column, sheet=sheet, encoding=encoding)
        self.say("Reading…")
        try:
            batch = await asyncio.to_thread(read, typed_path(text))
        except InputError as error:
            self._ask_for_options(str(error))
            raise
        if self.is_active:  # Not cancelled in the meantime.
            self._add(batch.parts)

    def _ask_for_options(self, complaint: str) -> None:
        for option, field in self._options.items():
            if option in complaint:
                self.query(OptionList).set(display=False)  # To make room.
                field.display = True
                field.focus()
