"""What the variables of a program hold, and how values and names are written."""

import json
import re
from collections.abc import Collection, Mapping

# Exchanges in the order in which they act; a negative one is the inverse.
Turns = tuple[int, ...]
# What a variable holds: a name, such as that of a charge, a number, or a braid.
Value = str | int | Turns
# The step is made only if each of these variables has that value.
Condition = tuple[tuple[str, Value], ...]
Table = dict[tuple[Value, ...], Value]

LOOKS_LIKE_A_WORD = re.compile(r"[(\s]*(?:\\sigma|sigma|[sσ𝜎])_?\{?[0-9₀-₉]")
_RESERVED = re.compile(
    "model|start|block|qubit|ancilla|sector|state|total|end|claim|output|wire|braid|exchange|measure"
    "|nothing|shift|into|if|then|and|or|not|as",
    re.IGNORECASE,
)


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


def condition_text(
    condition: Condition, variables: Collection[str] = (), spelling: Mapping[str, str] = {}
) -> str:
    tests = []
    for name, value in condition:
        spelt = spelling.get(value, value) if isinstance(value, str) else value
        tests.append(f"{name_text(name)} = {value_text(spelt, variables)}")
    return " and ".join(tests)
