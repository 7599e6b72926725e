"""Options that several commands share."""

import functools
import getpass
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from labctl_schemas.recipe import Recipe

Db = Annotated[
    str | None,
    Option(
        "--db",
        metavar="FILE",
        help="The database. Default: LABCTL_DB, else a file in your data folder.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Operator = Annotated[
    str | None, Option("--operator", metavar="NAME", help="Who is operating. Default: your login.")
]
Seed = Annotated[
    int | None,
    Option("--seed", min=0, max=2**63 - 1, metavar="N", help="Repeat a run's random choices."),
]
SimDefects = Annotated[
    Path | None,
    Option("--sim-defects", metavar="FILE", help="Which serials are defective, for --rig sim."),
]
SerialColumn = Annotated[
    str | None,
    Option("--serial-column", metavar="NAME", help="The serial column's heading or number."),
]
Sheet = Annotated[str | None, Option("--sheet", metavar="NAME", help="The parts list's sheet.")]
Encoding = Annotated[
    str | None,
    Option("--encoding", metavar="NAME", help="The parts list's code page, such as cp1250."),
]


def operator_or_login(operator: str | None) -> str:
    try:
        return operator or getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return "unknown"


@dataclass(frozen=True)
class RecipeOptions:
    """`--recipe`, and the flags that override it."""

    file: Path | None = None
    typed: dict[str, Any] = field(default_factory=dict)

    def resolve(self) -> Recipe:
        return (Recipe.read(self.file) if self.file else Recipe()).override(self.typed)


def option_group(
    parameter: str, flags: Mapping[str, Any], build: Callable[..., object]
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Replace one of a command's parameters by several flags, from which `build` makes it."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def wrapper(**given: Any) -> None:
            built = build(**{name: given.pop(name) for name in flags})
            command(**given, **{parameter: built})

        own = [p for p in inspect.signature(command).parameters.values() if p.name != parameter]
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flag)
            for name, flag in flags.items()
        ]
        wrapper.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
        wrapper.__annotations__ = {p.name: p.annotation for p in (*own, *added)}
        return wrapper

    return decorate


def with_recipe_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the command's `recipe: RecipeOptions` by `--recipe` and a flag for each field."""

    def build(recipe: Path | None, **given: Any) -> RecipeOptions:
        return RecipeOptions(recipe, {name: v for name, v in given.items() if v is not None})

    flags = {"recipe": Annotated[Path | None, _flag("--recipe", "FILE", "A recipe file.")]}
    for name, described in Recipe.model_fields.items():
        flag, about = name.replace("_", "-"), described.description
        if described.annotation is bool:
            flags[name] = Annotated[bool | None, _flag(f"--{flag}/--no-{flag}", None, about)]
        else:  # As text, so that the recipe checks flags and files in the same words.
            flags[name] = Annotated[str | None, _flag(f"--{flag}", "VALUE", about)]
    return option_group("recipe", flags, build)(command)


def _flag(names: str, metavar: str | None, about: str | None) -> Any:
    return Option(names, metavar=metavar, help=about, show_default=False)
