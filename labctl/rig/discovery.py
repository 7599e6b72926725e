"""Finding a driver by entry point: ours exactly as a stranger's."""

import inspect
from importlib.metadata import entry_points
from pathlib import Path

from labctl.rig.interface import Attendant, Rig, driver_faults
from labctl_schemas.errors import InputError
from labctl_schemas.rig_file import RigFile

_GROUP = "labctl.drivers"


def driver_names() -> list[str]:
    return sorted(entry_points(group=_GROUP).names)


def load_driver(name: str) -> type[Rig]:
    """The installed driver of that name."""
    for entry in entry_points(group=_GROUP, name=name):
        try:
            driver = entry.load()
        except Exception as error:
            raise InputError(f"driver: {name!r} does not load: {error}. Reinstall it.") from error
        if not (isinstance(driver, type) and issubclass(driver, Rig)):
            raise InputError(
                f"driver: {name!r} names {entry.value}, which is not a subclass of labctl.rig.Rig. "
                "Correct its entry point."
            )
        return driver
    raise InputError(f"driver: there is no {name!r}. Installed: {', '.join(driver_names())}.")


def ready_files(name: str) -> list[Path]:
    """The rig files that come with a driver: `rigs/NAME-*.toml` beside its module."""
    folder = Path(inspect.getfile(load_driver(name))).with_name("rigs")
    return sorted(folder.glob(f"{name}-*.toml"))


def build_rig(file: RigFile, attendant: Attendant | None = None) -> Rig:
    """The rig file's driver, with its settings checked but not connected."""
    try:
        driver = load_driver(file.driver)
    except InputError as error:
        raise InputError(f"{file.where}: {error}") from error
    with driver_faults(file):
        return driver(file, attendant or Attendant())
