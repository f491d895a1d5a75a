"""Refusing a program that is plainly too large, by counts that take far less time than reading it.

The counts err on the low side. The reader and the validator apply the same limits exactly.
"""

import re
from collections.abc import Iterable
from itertools import islice
from typing import Any

from q8double.categories.anyons.spelling import split_names
from q8double.common.errors import LimitError, located
from q8double.common.files import long_lines
from q8double.programs.data import MAX_PROGRAM_STEPS
from q8double.programs.forms.text_reader import MAX_LINE_CHARACTERS
from q8double.programs.scope import MAX_PROGRAM_ANYONS, MAX_STEP_EXCHANGES
from q8double.programs.steps.loop import require_shallow

MAX_PROGRAM_LINES = 5 * MAX_PROGRAM_STEPS

_NO_STEP = "model|symbols|start|block|qubit|ancilla|sector|state|total|end|claim|output|wire|until"
_TABLE_ROW = r".*\)[^\S\n]*(?:=|->|→)"
_STEP = re.compile(rf"\n[^\S\n]*(?![\s#]|(?:{_NO_STEP})\b|{_TABLE_ROW}).", re.I)
_EXCHANGES = re.compile(r"\bexchange\s([-+0-9,\s]*)", re.I)
_BLOCK = re.compile(r"\n[ \t]*(start|block|qubit|ancilla)[ \t]([^\n#\"=>→(]*)(?:->|→)", re.I)

_JSON_STEP = re.compile(r'"do"\s*:\s*"')
_JSON_TURNS = re.compile(rf'"turns"\s*:\s*\[[-0-9,\s]{{{MAX_STEP_EXCHANGES},}}')
_JSON_START = re.compile(r'"state"\s*:\s*\[')


def _require_at_most(limit: int, what: str, count: int) -> None:
    if count > limit:
        raise LimitError(f"it has more than the limit of {limit:,} {what}")


def _require_few(limit: int, what: str, pattern: re.Pattern[str], text: str) -> None:
    _require_at_most(limit, what, sum(1 for _ in islice(pattern.finditer(text), limit + 1)))


def require_small_text(text: str) -> None:
    lines = text.count("\n")
    _require_at_most(MAX_PROGRAM_LINES, "lines", lines)
    for number, line in long_lines(text, MAX_STEP_EXCHANGES):
        with located(f"line {number}"):
            _require_at_most(MAX_LINE_CHARACTERS, "characters", len(line))
            if step := _EXCHANGES.search(re.split('[#"]', line, maxsplit=1)[0]):
                _require_at_most(MAX_STEP_EXCHANGES, "exchanges", len(step[1].replace(",", " ").split()))
    # A pattern that begins with a newline is found much faster than one that begins with ^.
    text = "\n" + text
    if lines >= MAX_PROGRAM_STEPS:
        _require_few(MAX_PROGRAM_STEPS, "steps", _STEP, text)
    started = encoded = 0
    for keyword, names in map(re.Match.groups, _BLOCK.finditer(text)):
        if keyword.lower() == "start":
            started += len(split_names(names))
        else:
            encoded += len(split_names(names))
        # The blocks after a line `end` hold the same anyons again.
        _require_at_most(MAX_PROGRAM_ANYONS, "anyons", max(started, encoded // 2))


def require_small_json(text: str) -> None:
    _require_few(MAX_PROGRAM_STEPS, "steps", _JSON_STEP, text)
    _require_few(MAX_PROGRAM_ANYONS, "anyons", _JSON_START, text)
    _require_at_most(MAX_PROGRAM_LINES, "objects", text.count("{"))
    for turns in _JSON_TURNS.finditer(text):
        _require_at_most(MAX_STEP_EXCHANGES, "exchanges in a step", turns[0].count(",") + 1)


def _lists_at(items: Any, key: str) -> Iterable[int]:
    """The lengths of the lists under that key. What has the wrong type is left to the reader."""
    for item in items if isinstance(items, list | tuple) else ():
        if isinstance(item, dict) and isinstance(found := item.get(key), list | tuple):
            yield len(found)


def _require_shallow_loops(data: dict[str, Any], depth: int = 0) -> None:
    require_shallow(depth)
    for step in data["steps"] if isinstance(data.get("steps"), list | tuple) else ():
        if isinstance(step, dict) and "steps" in step:
            _require_shallow_loops(step, depth + 1)


def require_small_data(data: Any) -> None:
    if isinstance(data, dict):
        _require_at_most(MAX_PROGRAM_STEPS, "steps", max(_lists_at([data], "steps"), default=0))
        _require_shallow_loops(data)
        turns = max(_lists_at(data.get("steps"), "turns"), default=0)
        _require_at_most(MAX_STEP_EXCHANGES, "exchanges in a step", turns)
        _require_at_most(MAX_PROGRAM_ANYONS, "anyons", sum(_lists_at(data.get("start"), "anyons")))
