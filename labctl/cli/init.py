"""`labctl init`."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument

from labctl.cli.output import say, show
from labctl_schemas.errors import InputError

_TEMPLATES = ("recipe.toml", "rig.toml")


def init(
    folder: Annotated[Path, Argument(help="Where to write them.")] = Path(),
) -> None:
    """Write a recipe.toml and a rig.toml to start from. A file that exists is kept."""
    paths = [folder / name for name in _TEMPLATES]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        written = [path for path in paths if _write_new(path)]
    except OSError as error:
        raise InputError(f"{folder}: cannot write there: {error.strerror}.") from None
    if not written:
        raise InputError(
            f"{paths[0]} and {paths[1]} already exist, and were kept. "
            "For new ones, name another folder: labctl init FOLDER"
        )
    for path in paths:
        show(f"Wrote {path}" if path in written else f"Kept {path}, which already exists")
    say(f"Edit them, then try: labctl plan --parts 100 --recipe {paths[0]} --rig {paths[1]}")


def _write_new(path: Path) -> bool:
    template = files("labctl.files").joinpath("templates", path.name).read_text("utf-8")
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(template)
    except FileExistsError:
        return False
    return True
