"""Writing the text form of a program, so that reading it gives the same program."""

import json
import re
from collections.abc import Collection, Iterator
from itertools import groupby

from q8double.braids.shapes import left_shape, shape_text
from q8double.programs.data import Block, Goal, Layout, ProgramData, Start, Term
from q8double.programs.forms.text_reader import LOOKS_LIKE_A_WORD
from q8double.programs.kets import ket_text
from q8double.programs.steps import (
    Condition,
    Exchange,
    Lookup,
    Measure,
    Step,
    Value,
    constant_table,
    variable_written,
)

_RESERVED = re.compile(
    "model|start|block|qubit|ancilla|sector|state|total|end|claim|output|wire|braid|exchange|measure"
    "|nothing|shift|into|if|then|and|or|not|as",
    re.IGNORECASE,
)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _anyon(name: str) -> str:
    is_plain = re.fullmatch(r"\w+(?:\[[0-9]+\])?", name) and not _RESERVED.fullmatch(name)
    return name if is_plain and not LOOKS_LIKE_A_WORD.match(name) else _quoted(name)


def _name(name: str) -> str:
    """Of a variable or table, or as a value, where digits alone would be a number."""
    return _quoted(name) if name.isdigit() else _anyon(name)


def value_text(value: Value, variables: Collection[str] = ()) -> str:
    if isinstance(value, tuple):
        return f"exchange {' '.join(map(str, value))}" if value else "nothing"
    if isinstance(value, int):
        return str(value)
    return _quoted(value) if value in variables else _name(value)


def condition_text(condition: Condition, variables: Collection[str] = ()) -> str:
    return " and ".join(f"{_name(name)} = {value_text(value, variables)}" for name, value in condition)


def _comments(note: str) -> list[str]:
    return [f"# {line}" if line else "#" for line in note.split("\n")] if note else []


def _start(block: Start) -> str:
    line = f"start {' '.join(map(_anyon, block.anyons))} -> {_anyon(block.total)}"
    return line if block.state == (Term(()),) else f"{line} = {ket_text(block.state, _anyon)}"


def _block(block: Block) -> Iterator[str]:
    opening: str = block.kind
    is_left_fused = block.tree == left_shape(len(block.sectors[0].anyons))
    tree = "" if is_left_fused else f" as {shape_text(block.tree)}"
    for (anyons, basis), sectors in groupby(block.sectors, lambda sector: (sector.anyons, sector.basis)):
        totals = " or ".join(_anyon(sector.total) for sector in sectors)
        yield f"{opening} {' '.join(map(_anyon, anyons))} -> {totals}{tree}"
        yield from (f"  state {ket_text(ket, _anyon)}" for ket in basis)
        opening, tree = "sector", ""


def layout_lines(layout: Layout) -> Iterator[str]:
    for block in layout.blocks:
        yield from _block(block)
    if layout.total is not None:
        yield f"total {_anyon(layout.total)}"
    if layout.end:
        yield "end"
    for block in layout.end:
        yield from _block(block)


def _free_text(text: str) -> str:
    is_plain = (
        text.isprintable() and text == text.strip() and not re.search(r'^$|^=|["#]|\b(?:if|with)\b', text)
    )
    return text if is_plain else _quoted(text)


class _Writer:
    def __init__(self, data: ProgramData) -> None:
        self.variables = {name for step in data.steps if (name := variable_written(step)) is not None}
        used = {step.table for step in data.steps if isinstance(step, Lookup)}
        self.constants = {
            name: table[()]
            for name, table in data.tables.items()
            if name in used and () in table and name == constant_table(table[()])
        }

    def value(self, value: Value) -> str:
        return value_text(value, self.variables)

    def with_condition(self, line: str, condition: Condition) -> str:
        return f"{line} if {condition_text(condition, self.variables)}" if condition else line

    def claim(self, goal: Goal) -> str:
        probability = "" if goal.probability is None else f" with probability {goal.probability}"
        return self.with_condition(f"claim {_free_text(goal.gate)}{probability}", goal.condition)

    def action(self, step: Step) -> str:
        if isinstance(step, Measure):
            return f"measure {step.first}..{step.last} -> {_name(step.into)}"
        if isinstance(step, Exchange):
            turns = _name(step.turns) if isinstance(step.turns, str) else " ".join(map(str, step.turns))
            return f"exchange {turns or 'nothing'}" + (f" shift {step.shift}" if step.shift else "")
        if step.table in self.constants:
            return f"{_name(step.into)} = {self.value(self.constants[step.table])}"
        return f"{_name(step.into)} = {_name(step.table)}({', '.join(map(_name, step.keys))})"


def to_text(data: ProgramData) -> str:
    writer = _Writer(data)
    heading = [] if data.model is None else [f"model {_free_text(data.model)}"]
    heading += map(_start, data.start)
    heading += [f"wire {_name(wire.name)} starts at {wire.start}, ends at {wire.end}" for wire in data.wires]
    if data.layout is not None:
        heading += layout_lines(data.layout)
    if data.goal is not None:
        heading.append(writer.claim(data.goal))

    steps = []
    for step in data.steps:
        steps += [*_comments(step.note), writer.with_condition(writer.action(step), step.condition)]
    if data.outputs:
        steps.append(f"output {', '.join(map(_name, data.outputs))}")

    tables = [
        [
            f"{_name(name)}({', '.join(map(writer.value, keys))}) = {writer.value(v)}"
            for keys, v in table.items()
        ]
        for name, table in data.tables.items()
        if name not in writer.constants
    ]
    paragraphs = [_comments(data.note), heading, steps, *tables]
    return "\n".join("\n".join(lines) + "\n" for lines in paragraphs if lines)
