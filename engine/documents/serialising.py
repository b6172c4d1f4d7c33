"""Dataclasses to JSON and back. A field at its default is left out, and an unknown one refused."""

from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar, cast

from engine.base.errors import InputError

if TYPE_CHECKING:
    from pydantic import TypeAdapter

Serialised = TypeVar("Serialised")


def to_json(value: object, *, keep_defaults: bool = False) -> str:
    """A dataclass as JSON. Infinite numbers are written as strings."""
    kind: type = type(value)
    return _adapter(kind).dump_json((value,), exclude_defaults=not keep_defaults)[1:-1].decode()


def from_json(kind: type[Serialised], text: str) -> Serialised:
    """Reads JSON as a `kind`. Raises `InputError` with the first fault and the path to it."""
    from pydantic import ValidationError

    try:
        value: Serialised = _adapter(cast(type, kind)).validate_json(f"[{text}]")[0]
    except ValidationError as error:
        first = error.errors()[0]
        path = ".".join(map(str, first["loc"][1:]))
        cause = first["msg"].removeprefix("Value error, ").removesuffix(".")
        raise InputError(f"{cause}, at {path}." if path else f"{cause}.") from None
    return value


@cache
def _adapter(kind: Any) -> "TypeAdapter[Any]":
    from pydantic import ConfigDict, TypeAdapter

    # Pydantic takes settings for a plain dataclass only from a type around it.
    return TypeAdapter(tuple[kind], config=ConfigDict(extra="forbid", ser_json_inf_nan="strings"))
