"""What recipes and rig files share: strict keys, errors that name the key, rates, and TOML."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from labctl_schemas.errors import InputError
from labctl_schemas.text import read_text

_RATE = re.compile(r"\s*([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?)\s*(%?)\s*", re.ASCII)


def parse_rate(value: object) -> float:
    """A share from 0 to 1, given as `0.015`, `"0,015"`, `"1.5%"` or `"1,5 %"`."""
    rate = None
    if isinstance(value, str):
        if match := _RATE.fullmatch(" ".join(value.split())):
            number = float(match[1].replace(",", "."))
            rate = float(f"{number / 100:.15g}") if match[2] else number
    elif hasattr(value, "__float__") and not isinstance(value, bool):
        rate = float(value)
    if rate is None or not 0 <= rate <= 1:
        raise InputError(f"{value!r} is not a rate from 0% to 100%. Write it as 0.02 or 2%")
    return rate


Rate = Annotated[float, BeforeValidator(parse_rate)]


class Settings(BaseModel):
    """A frozen table of settings. Wrong keys and values raise an `InputError` that names them."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, /, **values: Any) -> None:
        with _explained():
            super().__init__(**values)

    # Tells pydantic that this __init__ adds no validation, so nested tables keep their key paths.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @classmethod
    def parse(cls, values: Mapping[str, Any], where: object) -> Self:
        """Build from outside data. `where` starts any error message: a file's name, say."""
        with _explained(f"{where}: "):
            return cls.model_validate(values)

    def replace(self, **changes: Any) -> Self:
        """A copy with these settings changed, checked like any other."""
        return type(self)(**self.model_dump(exclude_unset=True) | changes)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: Any) -> Any:
        if isinstance(values, Mapping):
            for key in values:
                if key not in cls.model_fields:
                    [nearest] = difflib.get_close_matches(key, cls.model_fields, 1, 0) or [None]
                    hint = f"Did you mean {nearest!r}?" if nearest else "This table takes none"
                    raise ValueError(f"unknown key {key!r}. {hint}")
        return values


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: this is not valid TOML: {error}.") from None


@contextmanager
def _explained(prefix: str = "") -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        problem = error.errors()[0]
        if problem["type"] == "value_error":
            reason = str(problem["ctx"]["error"])
        elif problem["type"] == "missing":
            reason = "this key is required"
        else:
            reason = f"{problem['msg'].removeprefix('Input ')}, not {problem['input']!r}"
        key = ".".join(str(step) for step in problem["loc"])
        message = f"{prefix}{key}: {reason}" if key else f"{prefix}{reason}"
        raise InputError(message if message.endswith((".", "?")) else f"{message}.") from None
