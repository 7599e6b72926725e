"""The engineer's view: the ways to screen this batch side by side, and the recipe to edit."""

import re
from dataclasses import replace
from math import log10
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal
from textual.widgets import DataTable, Input, Static

from labctl.console.dialogs import save_as
from labctl.console.look import plain
from labctl.console.page import Page, key
from labctl.console.widgets.chart import Chart, Series
from labctl.console.widgets.chrome import titled
from labctl.files.choices import remember
from labctl.files.saving import saving
from labctl.pooling.forecasts.comparison import Curve
from labctl.pooling.plan import Plan
from labctl.station import plan_job
from labctl.station.summary import comparison_rows
from labctl_schemas.batch import MAX_PARTS, Batch, Part
from labctl_schemas.errors import InputError
from labctl_schemas.recipe import Recipe
from labctl_schemas.settings import percent

_LULL = 0.4  # Seconds without a key before the figures are worked out again.
_TYPICAL_PARTS = 100
_FIELDS = {
    "defect_rate": "Defect rate",
    "max_stages": "Max stages",
    "max_pool": "Max pool",
    "design": "Design",
}
_ERROR_LIMITS = {"max_escape_rate": "Max escape rate", "max_false_reject_rate": "Max false rejects"}
_TEXT_COLUMNS = 3


class PlanPage(Page):
    """Each way to screen the batch, without its controls. ▶ marks the one that a run would
    follow. Change a field to see its effect, or press Enter on a row to take that design. The plot
    shows the tests for each part if the real defect rate is not the one that was planned for."""

    HEADING = "Plan"
    AUTO_FOCUS = "DataTable"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("f6", "save", "Save as recipe", "Use these settings, and save them as a recipe."),
        key("f9", "use", "Use", "Use these settings until the console is closed."),
        key("escape", "app.pop_screen", "Back", "Go back, and change nothing."),
    ]
    _plan: Plan | None = None
    _typed_rate = 0.0
    _curves: list[Curve] | None = None

    def body(self) -> ComposeResult:
        setup = self.app.setup
        full_load = len(setup.rig_file.usable_sockets) if setup.rig_file else _TYPICAL_PARTS
        self._initial = {name: _as_typed(setup.recipe, name) for name in _FIELDS | _ERROR_LIMITS}
        with Horizontal(classes="fields"):
            yield titled(Input(str(len(self.app.draft.parts) or full_load), id="parts"), "Parts")
            yield from self._inputs(_FIELDS)
        if not setup.recipe.exact:
            with Horizontal(classes="fields"):
                yield from self._inputs(_ERROR_LIMITS)
        yield Static(classes="problem")
        yield titled(DataTable(cursor_type="row"), "Ways to screen the batch")
        yield titled(Chart(), "Tests per part, by the real defect rate")

    def on_input_changed(self) -> None:
        """Each field also says this once at the start."""
        app = self.app
        try:
            recipe = self._recipe().replace(serial_pattern=None)  # Stand-ins would not match it.
            setup, batch = replace(app.setup, recipe=recipe), self._batch()
        except InputError as error:
            self.workers.cancel_node(self)
            self._refuse(str(error))
            return

        def work() -> Plan:
            plan = plan_job(app.store, setup.job(batch))
            comparison_rows(plan)  # The plan keeps what this works out.
            return plan

        self._typed_rate = recipe.defect_rate
        self.query_one(".problem").display = False
        self.query_one(DataTable).border_subtitle = "working it out…"
        self.later(work, self._compare, self._refuse, lull=_LULL, executor=app.planner)

    def on_data_table_row_selected(self, event: DataTable.RowSelected) -> None:
        if self._plan and event.cursor_row < len(self._plan.alternatives):
            method = self._plan.alternatives[event.cursor_row].recipe
            for name in ("design", "max_stages"):
                self.query_one(f"#{name}", Input).value = _as_typed(method, name)

    async def action_use(self) -> None:
        self.app.setup = replace(self.app.setup, recipe=self._recipe())
        await self.app.pop_screen()

    async def action_save(self) -> None:
        app, recipe = self.app, self._recipe()

        def write(path: Path) -> None:
            with saving(path) as file:
                file.write(recipe.to_toml().encode())
            app.setup = replace(app.setup, recipe=recipe, recipe_file=path.resolve())
            if not app.is_demo:
                remember(recipe=str(path.resolve()))
            app.tell(f"Saved {path.resolve()}")

        name = re.sub(r"\W+", "-", (recipe.product or "recipe").lower())
        await app.push_screen(save_as("Save the recipe", f"{name}.toml", write))

    def draw(self) -> None:
        chart, curves = self.query_one(Chart), self._curves
        if not curves:
            chart.say("")
            return
        rates = [log10(rate) for rate in curves[0].rates]
        most = max(max(curve.tests_per_part) for curve in curves)
        chart.show(
            [Series(curve.name, rates, curve.tests_per_part) for curve in curves],
            {x: percent(float(f"{10**x:.2g}")) for x in rates[::2]},
            {y: f"{y:.2f}" for y in (0, most / 2, most)},
        )

    def _inputs(self, labels: dict[str, str]) -> ComposeResult:
        for name, label in labels.items():
            yield titled(Input(self._initial[name], placeholder="none", id=name), label)

    def _recipe(self) -> Recipe:
        typed = {str(field.id): field.value.strip() for field in self.query(Input)}
        changed = {k: v or "none" for k, v in typed.items() if v != self._initial.get(k, v)}
        return self.app.setup.recipe.override(changed)

    def _batch(self) -> Batch:
        """The parts that are scanned, with their risks, or else as many stand-ins."""
        typed = self.query_one("#parts", Input).value.replace(",", "").strip()
        if not re.fullmatch("[0-9]{1,6}", typed) or not 1 <= int(typed) <= MAX_PARTS:
            raise InputError(f"parts: give a whole number from 1 to {MAX_PARTS:,}.")
        if int(typed) == len(self.app.draft.parts):
            return self.app.draft.batch
        return Batch(tuple(Part(str(number)) for number in range(int(typed))))

    def _compare(self, plan: Plan) -> None:
        self._plan = plan
        header, *rows = comparison_rows(plan)
        table = self.query_one(DataTable).clear(columns=True)
        kept = [index for index in range(len(header)) if any(row[index] for row in rows)]
        needed = sum(max(len(row[index]) for row in (header, *rows)) + 2 for index in kept)
        table.cell_padding = int(needed < table.content_size.width)
        gap = "" if table.cell_padding else " "

        def cell(row: list[str], index: int) -> Text:
            text = plain(row[index] + gap, "bold" if row[0] == "▶" else "")
            text.justify = "left" if index < _TEXT_COLUMNS else "right"
            return text

        # Left to measure them itself, the table may draw first, and keep the cells cut short.
        for index in kept:
            width = max(cell(row, index).cell_len for row in (header, *rows))
            table.add_column(cell(header, index), width=width)
        table.add_rows([cell(row, index) for index in kept] for row in rows)
        chosen = next(index for index, row in enumerate(rows) if row[0] == "▶")
        table.move_cursor(row=chosen)
        learned = plan.recipe.defect_rate != self._typed_rate
        table.border_subtitle = (
            f"at {percent(plan.recipe.defect_rate)}, learned from this product's runs" * learned
        )
        self.later(plan.wrong_guess, self._plot, executor=self.app.planner)

    def _plot(self, curves: list[Curve]) -> None:
        self._curves, self.stale = curves, True

    def _refuse(self, reason: str) -> None:
        problem = self.query_one(".problem", Static)
        problem.update(plain(reason))
        problem.display = True
        self.query_one(DataTable).clear().border_subtitle = ""
        self._plan, self._curves, self.stale = None, None, True


def _as_typed(recipe: Recipe, name: str) -> str:
    value = getattr(recipe, name)
    return "" if value is None else percent(value) if isinstance(value, float) else str(value)
