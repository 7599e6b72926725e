"""The rig file: one fixture, and how to reach it."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import Field, model_validator

from labctl_schemas.batch import MAX_PARTS
from labctl_schemas.settings import Settings, read_toml

SIM = "sim"
S = TypeVar("S", bound=Settings)


class RigFile(Settings):
    """A rig file. `table` is the table named after the driver, which checks it."""

    name: str = Field(min_length=1)
    driver: str
    port: str | None = None
    baud: int = Field(9600, gt=0)
    sockets: int = Field(ge=1, le=MAX_PARTS)
    reference_socket: int | None = Field(None, ge=1)
    disabled_sockets: tuple[int, ...] = ()
    columns: int | None = Field(None, ge=1)
    settle_ms: float = Field(40, ge=0)
    tries: int = Field(3, ge=1)
    simulated: bool = False
    table: dict[str, Any] = Field(default_factory=dict)

    @classmethod
    def read(cls, path: Path | str) -> Self:
        """The rig in a TOML file."""
        return cls.from_toml(read_toml(Path(path)), path)

    @classmethod
    def from_toml(cls, values: Mapping[str, Any], where: object) -> Self:
        values = dict(values)
        driver = values.get("driver")
        if isinstance(driver, str) and driver in values:
            values["table"] = values.pop(driver)
        return cls.parse(values, where)

    def driver_settings(self, model: type[S]) -> S:
        """The driver's table, checked. An error names the rig and the key."""
        return model.parse(self.table, f"{self.name}: [{self.driver}]")

    @property
    def is_simulated(self) -> bool:
        return self.simulated or self.driver == SIM

    @cached_property
    def usable_sockets(self) -> tuple[int, ...]:
        """The sockets that a load fills, in order."""
        skipped = {*self.disabled_sockets, self.reference_socket}
        return tuple(socket for socket in range(1, self.sockets + 1) if socket not in skipped)

    @model_validator(mode="after")
    def _sockets_exist(self) -> Self:
        if self.reference_socket is not None and self.reference_socket <= self.sockets:
            raise ValueError(
                f"reference_socket: it stays empty, so it cannot be one of the {self.sockets} "
                f"sockets that take parts. Use {self.sockets + 1} or higher"
            )
        for socket in self.disabled_sockets:
            if not 1 <= socket <= self.sockets:
                raise ValueError(f"disabled_sockets: {socket} is not from 1 to {self.sockets}")
        if not self.usable_sockets:
            raise ValueError("disabled_sockets: no socket is left for parts")
        return self
