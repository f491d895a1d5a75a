"""Reading the data. Each dictionary becomes the one kind of record that has exactly its keys and types."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass, fields
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from q8double.checking.certificate.field import NotProvedError, number

Exact = Annotated[Any, number]
Rows = list[list[Exact]]
KEY_OF_FIELD = {
    "qudits_are_rest": "qudits are rest",
    "condition": "if",
    "may_fail": "may fail",
    "square": "|factor|^2",
    "unwanted": "not",
}


@dataclass(eq=False)
class Record:
    @classmethod
    def types(cls) -> dict[str, Any]:
        return {KEY_OF_FIELD.get(field.name, field.name): field.type for field in fields(cls)}

    @classmethod
    def kinds(cls) -> list[type["Record"]]:
        """Only the classes that no other one refines stand for data."""
        return [kind for refined in cls.__subclasses__() for kind in refined.kinds()] or [cls]


def read_record(family: type[Record], data: dict[Any, Any]) -> Record:
    complaint = f"no {family.__name__} has the keys {list(data)}"
    for kind in family.kinds():
        if (types := kind.types()).keys() == data.keys():
            try:
                return kind(*(read_as(types[key], data[key]) for key in types))
            except NotProvedError as error:
                complaint = str(error)
    raise NotProvedError(complaint)


def read_as(kind: Any, data: Any) -> Any:
    """The data must have exactly that type: True is no integer, and a list no tuple."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return parts[1](data)
    if origin in (Union, UnionType):
        for part in parts:
            with suppress(NotProvedError):
                return read_as(part, data)
    elif type(data) is kind or (origin is Literal and type(data) is str and data in parts):
        return data
    elif origin is None and issubclass(kind, Record) and type(data) is dict:
        return read_record(kind, data)
    elif type(data) is origin is dict:
        return {read_as(parts[0], key): read_as(parts[1], item) for key, item in data.items()}
    elif type(data) is origin:
        parts = parts[:1] * len(data) if origin is list or ... in parts else parts
        if len(parts) == len(data):
            return origin(map(read_as, parts, data))
    raise NotProvedError(f"{data!r:.80} is no {kind}")


def as_data(value: Any) -> Any:
    """The inverse of `read_as`."""
    if isinstance(value, Record):
        value = dict(zip(value.types(), (getattr(value, field.name) for field in fields(value)), strict=True))
    if isinstance(value, dict):
        return {key: as_data(item) for key, item in value.items()}
    return type(value)(map(as_data, value)) if isinstance(value, list | tuple) else value


def digest(*values: Any) -> str:
    return "SHA-256 " + hashlib.sha256(ascii(as_data(values)).encode()).hexdigest()[:24]
