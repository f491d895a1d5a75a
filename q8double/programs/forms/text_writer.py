"""Writing the text form of a program, so that reading it gives the same program."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby

from q8double.braids.shapes import left_shape, shape_text
from q8double.programs.data import Block, Goal, Layout, ProgramData, Start, Term
from q8double.programs.forms.step_syntax import Names, syntax_of
from q8double.programs.kets import ket_text
from q8double.programs.steps.base import Step, all_steps
from q8double.programs.steps.loop import Repeat
from q8double.programs.values import (
    Condition,
    Value,
    anyon_text,
    condition_text,
    constant_table,
    name_text,
    quoted,
    value_text,
)


def _comments(note: str) -> list[str]:
    return [f"# {line}" if line else "#" for line in note.split("\n")] if note else []


def _start(block: Start) -> str:
    line = f"start {' '.join(map(anyon_text, block.anyons))} -> {anyon_text(block.total)}"
    return line if block.state == (Term(()),) else f"{line} = {ket_text(block.state, anyon_text)}"


def _block(block: Block) -> Iterator[str]:
    opening: str = block.kind
    is_left_fused = block.tree == left_shape(len(block.sectors[0].anyons))
    tree = "" if is_left_fused else f" as {shape_text(block.tree)}"
    for (anyons, basis), sectors in groupby(block.sectors, lambda sector: (sector.anyons, sector.basis)):
        totals = " or ".join(anyon_text(sector.total) for sector in sectors)
        yield f"{opening} {' '.join(map(anyon_text, anyons))} -> {totals}{tree}"
        yield from (f"  state {ket_text(ket, anyon_text)}" for ket in basis)
        opening, tree = "sector", ""


def layout_lines(layout: Layout) -> Iterator[str]:
    for kind, opening in (("real", "symbols"), ("complex", "symbols complex")):
        if names := [name for name, symbol in layout.symbols.items() if symbol.kind == kind]:
            yield f"{opening} {', '.join(names)}"
    for block in layout.blocks:
        yield from _block(block)
    if layout.total is not None:
        yield f"total {anyon_text(layout.total)}"
    if layout.end is not None or not layout.blocks:
        yield "end" if layout.end else "end nothing"
    for block in layout.end or ():
        yield from _block(block)


def _free_text(text: str) -> str:
    is_plain = (
        text.isprintable()
        and text == text.strip()
        and not re.search(r'^$|^=|["#]|\b(?:if|with|probability)\b', text)
    )
    return text if is_plain else quoted(text)


class _Writer:
    def __init__(self, data: ProgramData) -> None:
        self.variables = {step.writes for step in all_steps(data.steps) if step.writes is not None}
        used = {step.table for step in all_steps(data.steps)}
        self.constants = {
            name: table[()]
            for name, table in data.tables.items()
            if name in used and () in table and name == constant_table(table[()])
        }

    def value(self, value: Value) -> str:
        return value_text(value, self.variables)

    def with_condition(self, line: str, condition: Condition) -> str:
        return f"{line} if {condition_text(condition, self.value)}" if condition else line

    def claim(self, goal: Goal) -> str:
        probability = "" if goal.probability is None else f" with probability {goal.probability}"
        claimed = (
            probability.removeprefix(" with ") if goal.gate is None else _free_text(goal.gate) + probability
        )
        return self.with_condition(f"claim {claimed}", goal.condition)

    def lines(self, steps: Iterable[Step]) -> Iterator[str]:
        for step in steps:
            yield from _comments(step.note)
            action = syntax_of(step).to_text(step, Names(self.variables, self.constants))
            yield self.with_condition(action, step.condition)
            if isinstance(step, Repeat):
                yield from (f"  {line}" for line in self.lines(step.steps))
                yield f"until {condition_text(step.until, self.value)}"


def to_text(data: ProgramData) -> str:
    writer = _Writer(data)
    heading = [] if data.model is None else [f"model {_free_text(data.model)}"]
    heading += map(cache(_start), data.start)  # A compiled program has the same ancilla thousands of times.
    heading += [
        f"wire {name_text(wire.name)} starts at {wire.start}, ends at {wire.end}" for wire in data.wires
    ]
    if data.layout is not None:
        heading += layout_lines(data.layout)
    heading += map(writer.claim, data.goals)

    steps = list(writer.lines(data.steps))
    if data.outputs:
        steps.append(f"output {', '.join(map(name_text, data.outputs))}")

    tables = [
        [
            f"{name_text(name)}({', '.join(map(writer.value, keys))}) = {writer.value(v)}"
            for keys, v in table.items()
        ]
        for name, table in data.tables.items()
        if name not in writer.constants
    ]
    paragraphs = [_comments(data.note), heading, steps, *tables]
    return "\n".join("\n".join(lines) + "\n" for lines in paragraphs if lines)
