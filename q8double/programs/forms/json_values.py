"""The pieces of a program in JSON. Each reader refuses whatever is not exactly its kind."""

import json
from collections.abc import Callable
from typing import Any, TypeVar

from q8double.common.errors import InputError, abridged, unknown
from q8double.programs.values import Condition, Not, Value

_Item = TypeVar("_Item")


def refusal(expected: str, found: Any) -> InputError:
    return InputError(f"expected {expected}, not {abridged(json.dumps(found, default=repr))}")


def json_object(data: Any, keys: str) -> dict[str, Any]:
    """An object with exactly these keys; those that end in ? may be absent."""
    if not isinstance(data, dict):
        raise refusal("an object", data)
    allowed = keys.replace("?", "").split()
    for key in data:
        if key not in allowed:
            raise unknown("key", key, allowed)
    for key in keys.split():
        if not key.endswith("?") and key not in data:
            raise InputError(f'the key "{key}" is missing')
    return data


def json_list(data: Any, read: Callable[[Any], _Item], what: str = "") -> tuple[_Item, ...]:
    """With `what`, an error says which item it concerns."""
    if not isinstance(data, list | tuple):
        raise refusal(f"a list, with an item for each {what}" if what else "a list", data)
    items: list[_Item] = []
    try:
        for item in data:
            items.append(read(item))
    except InputError as error:
        raise (type(error)(f"{what} {len(items) + 1}: {error}") if what else error) from None
    return tuple(items)


def json_name(data: Any) -> str:
    if not isinstance(data, str) or not data or not data.isprintable():
        raise refusal("a name in quotes", data)
    return data


def json_note(data: dict[str, Any]) -> str:
    note = data.get("note", "")
    if not isinstance(note, str) or "\r" in note or "\0" in note:
        raise refusal("a note in quotes", note)
    return "\n".join(line.rstrip() for line in note.split("\n"))


def json_integer(data: Any) -> int:
    if type(data) is not int or abs(data) >= 10**18:
        raise refusal("an integer", data)
    return data


def json_formula(data: Any) -> str:
    return data if isinstance(data, str) else json.dumps(data, default=repr)


def json_value(data: Any) -> Value:
    if isinstance(data, list | tuple):
        return json_list(data, json_integer)
    if not isinstance(data, str) and type(data) is not int:
        raise refusal("a name, an integer or a list of exchanges", data)
    return json_name(data) if isinstance(data, str) else json_integer(data)


def _test(data: Any) -> Value | Not:
    return Not(json_value(json_object(data, "not")["not"])) if isinstance(data, dict) else json_value(data)


def json_condition(data: dict[str, Any], key: str = "if") -> Condition:
    tests = data.get(key, {})
    if not isinstance(tests, dict):
        raise refusal(f'variables with their values, as in "{key}": {{"c": 1}}', tests)
    return tuple((json_name(name), _test(test)) for name, test in tests.items())


def plain_value(value: Value) -> Any:
    return list(value) if isinstance(value, tuple) else value


def given_keys(**entries: Any) -> dict[str, Any]:
    """The optional keys that have something to say."""
    return {key: value for key, value in entries.items() if value}


def condition_keys(condition: Condition, key: str = "if") -> dict[str, Any]:
    tests = {
        name: {"not": plain_value(test.value)} if isinstance(test, Not) else plain_value(test)
        for name, test in condition
    }
    return {key: tests} if tests else {}
