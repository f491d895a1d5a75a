"""What the variables of a program hold, and how values and names are written."""

import json
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

# Exchanges in the order in which they act; a negative one is the inverse.
Turns = tuple[int, ...]
# What a variable holds: a name, such as that of a charge, a number, or a braid.
Value = str | int | Turns


@dataclass(frozen=True)
class Not:
    """Any value but this one."""

    value: Value


# The step is made only if each of these variables has that value.
Condition = tuple[tuple[str, Value | Not], ...]
Table = dict[tuple[Value, ...], Value]

LOOKS_LIKE_A_WORD = re.compile(r"[(\s]*(?:\\sigma|sigma|[sσ𝜎])_?\{?[0-9₀-₉]")
_RESERVED = re.compile(
    "model|start|block|qubit|ancilla|sector|state|total|end|claim|output|wire|braid|exchange|measure"
    "|nothing|shift|into|if|then|and|or|not|as|in|at",
    re.IGNORECASE,
)


def tested(test: Value | Not) -> Value:
    """The value that a test compares with."""
    return test.value if isinstance(test, Not) else test


def retested(test: Value | Not, change: Callable[[Value], Value]) -> Value | Not:
    return Not(change(test.value)) if isinstance(test, Not) else change(test)


def passes(value: Value, test: Value | Not) -> bool:
    return value != test.value if isinstance(test, Not) else value == test


def constant_table(value: Value) -> str:
    """The name of the table, without keys, from which a variable gets this constant."""
    if isinstance(value, tuple):
        return f"constant {list(value)}"
    return f'constant "{value}"' if isinstance(value, str) else f"constant {value}"


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())


def anyon_text(name: str) -> str:
    is_plain = re.fullmatch(r"\w+(?:\[[0-9]+\])?", name) and not _RESERVED.fullmatch(name)
    return name if is_plain and not LOOKS_LIKE_A_WORD.match(name) else quoted(name)


def name_text(name: str) -> str:
    """Of a variable or table, or as a value, where digits alone would be a number."""
    return quoted(name) if name.isdigit() else anyon_text(name)


def value_text(value: Value, variables: Collection[str] = ()) -> str:
    if isinstance(value, tuple):
        return f"exchange {' '.join(map(str, value))}" if value else "nothing"
    if isinstance(value, int):
        return str(value)
    return quoted(value) if value in variables else name_text(value)


def condition_text(condition: Condition, write: Callable[[Value], str] = value_text) -> str:
    tests = ((name, "!=" if isinstance(test, Not) else "=", tested(test)) for name, test in condition)
    return " and ".join(f"{name_text(name)} {sign} {write(value)}" for name, sign, value in tests)


def condition_in_words(condition: Condition, spelling: Mapping[str, str] = {}) -> str:
    """For people to read, so with their own names for charges, and no quotes."""
    return condition_text(condition, lambda v: spelling.get(v, v) if isinstance(v, str) else value_text(v))
