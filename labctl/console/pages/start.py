"""Who is operating, with which recipe, on which rig."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Input, OptionList, Static
from textual.widgets.option_list import Option

from labctl.console.look import plain, when
from labctl.console.page import HISTORY, Page, key
from labctl.console.widgets.chrome import Banner, KeyButton, titled
from labctl.files.choices import find_files, remember, remembered
from labctl.station.setup import unfinished_run
from labctl.store import RunSummary
from labctl_schemas.errors import InputError, StoreError
from labctl_schemas.recipe import Recipe
from labctl_schemas.rig_file import SIM, RigFile
from labctl_schemas.settings import percent
from labctl_schemas.text import counted, visible

_STANDARD = ""


class StartPage(Page):
    """Give your name, then choose the product's recipe and the rig in front of you. Enter or Tab
    moves on, and the arrow keys choose. Recipes and rigs are the TOML files in this folder and in
    labctl's settings folder: an engineer makes them with `labctl init`."""

    HEADING = "Setup"
    AUTO_FOCUS = "Input"
    BINDINGS: ClassVar[list[BindingType]] = [
        HISTORY,
        key("f5", "go_on", "Go on", "Go on to scan a batch."),
        key("f9", "resume", "Resume", "Go on with the unfinished run."),
    ]
    _unfinished: RunSummary | None = None

    def body(self) -> ComposeResult:
        setup, last = self.app.setup, remembered()
        # What is in use comes before what was used last. A simulation is never taken for granted.
        recipe = setup.recipe_file or (None if setup.rig_choice else last.recipe)
        rig = last.rig if setup.rig_choice in (None, SIM) else setup.rig_choice
        found = find_files(recipe, rig)
        with suppress(StoreError):
            self._unfinished = unfinished_run(self.app.store)
        standard = _option(_STANDARD, "No recipe", "Use the standard settings")
        recipes = OptionList(*_options(found.recipes), standard, id="recipe")
        simulated = _option(SIM, "Simulated rig", "For practice: no real part is tested")
        rigs = OptionList(*_options(found.rigs), simulated, id="rig")
        files = {path: each for path, each in found.rigs.items() if isinstance(each, RigFile)}
        real = {path for path, each in files.items() if not each.is_simulated}
        self._simulated = {SIM, *map(str, files.keys() - real)}
        usable = {path for path, each in found.recipes.items() if isinstance(each, Recipe)}
        recipes.highlighted = _index(recipes, recipe, usable)
        if recipes.highlighted is None and (last.operator or not usable):
            recipes.highlighted = recipes.option_count - 1
        rigs.highlighted = _index(rigs, rig, real)
        name = Input(
            visible(setup.operator or last.operator or ""), "Type your name, or scan your badge"
        )
        with Vertical(id="questions"):
            yield Banner()
            yield titled(name, "1  Who is operating?")
            with Horizontal():
                yield titled(recipes, "2  Which product?")
                yield titled(rigs, "3  Which rig?")
            yield Static(classes="problem")
            with Horizontal(classes="buttons"):
                if self._unfinished:
                    yield KeyButton("f9", "Resume the unfinished run", "warning")
                yield KeyButton("f5", "Go on to scan a batch", "primary")

    def subject(self) -> None:
        return None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "resume" or self._unfinished is not None

    def draw(self) -> None:
        banner = self.query_one(Banner)
        if run := self._unfinished:
            rig = run.rig + " (SIMULATED)" * run.simulated
            about = f"{counted(run.parts, 'part')} on {rig}, started {when(run.started_at)}"
            banner.say("warning", f"Run {run.run} is unfinished", f"{about}. F9 resumes it.")
        else:
            banner.say("primary", "Welcome", "Answer three questions, then press F5.")

    def on_input_changed(self, event: Input.Changed) -> None:
        """At once, since a run can also be resumed from the history."""
        self.app.setup = replace(self.app.setup, operator=event.value.strip())

    def on_input_submitted(self) -> None:
        self.query_one("#recipe").focus()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.query_one("#rig").focus()

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        # Not the event's option: a new list reports its first one, which nobody chose.
        if (option := event.option_list.highlighted_option) is None:
            return
        self.query_one(".problem", Static).update()
        event.option_list.border_subtitle = Text(f"✓ {option.prompt}".partition("\n")[0])
        if event.option_list.id == "rig":
            self.mark_simulated(option.id in self._simulated)

    async def action_go_on(self) -> None:
        if self._settle(needs_rig=True):
            await self.app.action_batch()

    async def action_resume(self) -> None:
        assert self._unfinished
        if self._settle(needs_rig=False):  # The run knows its own recipe and rig.
            await self.app.resume(self._unfinished.run)

    def _settle(self, needs_rig: bool) -> bool:
        """Take up the choices, or else say which is missing or wrong."""
        operator = self.query_one(Input).value.strip()
        recipe, rig = (self._chosen(name) for name in ("#recipe", "#rig"))
        if not operator:
            return self._ask_again("Input", "Type your name first.")
        setup = replace(self.app.setup, operator=operator)
        if recipe is None or rig is None:
            if needs_rig:
                what = "product" if recipe is None else "rig"
                where = "#recipe" if recipe is None else "#rig"
                return self._ask_again(where, f"Choose a {what}: click it, or use ↑ and ↓.")
            self.app.setup = setup
            return True
        try:
            setup = setup.with_recipe(Path(recipe) if recipe else None).with_rig(rig)
        except InputError as error:
            return self._ask_again("#rig", str(error))
        self.app.adopt(setup)
        remember(operator=operator, recipe=recipe or None, **({} if rig == SIM else {"rig": rig}))
        return True

    def _chosen(self, selector: str) -> str | None:
        option = self.query_one(selector, OptionList).highlighted_option
        return option.id if option else None

    def _ask_again(self, selector: str, problem: str) -> bool:
        self.app.bell()
        self.query_one(".problem", Static).update(plain(problem))
        self.query_one(selector).focus()
        return False


def _options(files: Mapping[Path, Recipe | RigFile | InputError]) -> list[Option]:
    options = []
    for path, held in files.items():
        match held:
            case Recipe():
                about = f"{path.name} · {percent(held.defect_rate)} defective"
                options.append(_option(str(path), held.product or path.stem, about))
            case RigFile():
                name = held.name + " (SIMULATED)" * held.is_simulated
                about = f"{path.name} · {counted(len(held.usable_sockets), 'socket')}"
                options.append(_option(str(path), name, about))
            case _:
                reason = str(held).removeprefix(f"{path}: ")
                options.append(_option(str(path), f"{path.name} cannot be used", reason))
                options[-1].disabled = True
    return options


def _option(choice: str, name: str, about: str) -> Option:
    return Option(Text.assemble(plain(name, "bold"), "\n", plain(about, "not bold")), id=choice)


def _index(options: OptionList, wanted: Path | str | None, allowed: set[Path]) -> int | None:
    """The file that is wanted, or else the only one that there is."""
    path = Path(wanted).resolve() if wanted else next(iter(allowed)) if len(allowed) == 1 else None
    return options.get_option_index(str(path)) if path in allowed else None
