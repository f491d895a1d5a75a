"""Reading the text form of a program, one step a line; docs/programs.md describes it."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from q8double.braids.shapes import read_shape
from q8double.categories.anyons.spelling import split_names
from q8double.common.errors import InputError, LimitError, unknown
from q8double.exact.symbolic.polynomial import Variable
from q8double.exact.symbolic.reading import by_name, declared, read_probability
from q8double.programs.data import (
    MAX_PROGRAM_STEPS,
    Block,
    Goal,
    Ket,
    Layout,
    ProgramData,
    Sector,
    Start,
    Term,
    Wire,
    stated_goal,
)
from q8double.programs.forms.line_reader import (
    ARROW,
    NAME,
    LineReader,
    expect,
    first_word,
    read_word,
)
from q8double.programs.forms.step_syntax import AT_MOST, BY_VERB, read_assignment
from q8double.programs.kets import has_symbols, read_ket, without_total
from q8double.programs.spelling import number_as_name, with_charges
from q8double.programs.steps.base import Step
from q8double.programs.steps.exchange import Exchange
from q8double.programs.steps.loop import Repeat, require_shallow
from q8double.programs.values import LOOKS_LIKE_A_WORD

MAX_LINE_CHARACTERS = 2_000_000


class _ProgramReader(LineReader):
    def __init__(self) -> None:
        super().__init__()
        self.steps: list[Step] = []
        # The loops that are still open, each with the steps that stand before it.
        self.open_loops: list[tuple[Repeat, list[Step]]] = []
        self.goals: list[Goal] = []
        self.start: list[Start] = []
        self.wires: list[Wire] = []
        self.blocks: list[Block] = []
        self.blocks_before_end: list[Block] | None = None
        # How many sectors the last line opened: the following `state` lines give their basis.
        self.open_sectors = 0
        self.stated: dict[str, Any] = {}
        self.symbols: dict[str, Variable] = {}
        self.notes: list[str] = []
        self.line = 0
        self.keywords: dict[str, Callable[[str], None]] = {
            "model": lambda text: self.state_once("model", self.free_text(text)),
            "symbols": self.read_symbols,
            "start": self.read_start,
            "block": lambda text: self.read_block("block", text),
            "qubit": lambda text: self.read_block("qubit", text),
            "ancilla": lambda text: self.read_block("ancilla", text),
            "sector": self.read_sector,
            "state": self.read_state,
            "total": lambda text: self.state_once("total", self.name(text)),
            "end": self.read_end,
            "claim": self.read_claim,
            "output": self.read_output,
            "wire": self.read_wire,
            "until": self.read_until,
        }

    def read_line(self, line: str) -> None:
        if len(line) > MAX_LINE_CHARACTERS or len(self.steps) > MAX_PROGRAM_STEPS:
            raise LimitError(
                f"past the limits of {MAX_LINE_CHARACTERS:,} characters a "
                f"line and {MAX_PROGRAM_STEPS:,} steps"
            )
        text = self.masked(line)
        if not text and line.strip():
            return  # A comment belongs to the step beneath it, if one follows at once.
        keyword, rest = first_word(text)
        if keyword.lower() in self.keywords and not rest.startswith(
            ("=", "(") if keyword.lower() in ("until", "symbols") else "="
        ):
            if self.open_loops and keyword.lower() != "until":
                raise InputError(
                    f"`{keyword}` cannot stand inside a loop, which ends with a line such as: until a = 1"
                )
            self.keywords[keyword.lower()](rest)
        elif row := re.fullmatch(rf"({NAME})\s*\(([^()]*)\)\s*(?:=|{ARROW})(.*)", text):
            self.read_row(*row.groups())
        elif text:
            self.read_step(text)
        self.notes += self.comments
        self.comments = []

    def read_step(self, text: str) -> None:
        text, condition = self.conditioned(text)
        verb, rest = first_word("repeat" if text == "repeat:" else text)
        if assignment := re.fullmatch(rf"({NAME})\s*=(.*)", text):
            step = read_assignment(self, assignment[1], assignment[2].strip())
        elif verb.lower() in BY_VERB:
            step = BY_VERB[verb.lower()].from_text(self, verb.lower(), rest)
        elif LOOKS_LIKE_A_WORD.match(text):
            step = Exchange(read_word(text))
        else:
            raise unknown("instruction", verb, [*BY_VERB, *self.keywords])
        step = replace(step, condition=condition, note="\n".join(self.comments), line=self.line)
        if isinstance(step, Repeat):
            self.open_loops.append((step, self.steps))
            self.steps = []
            require_shallow(len(self.open_loops))
        else:
            self.steps.append(step)
        self.comments = []
        if step.writes is not None:
            self.variables.add(step.writes)

    def read_until(self, text: str) -> None:
        if not self.open_loops:
            raise InputError("`until` ends a loop, and no line `repeat` has begun one")
        loop, earlier = self.open_loops.pop()
        if limit := re.search(rf",?\s+(?:or\s+)?{AT_MOST}$", text):
            if loop.limit is not None:
                raise InputError("the loop's limit is stated twice")
            text, loop = text[: limit.start()], replace(loop, limit=int(limit[1]))
        earlier.append(replace(loop, steps=tuple(self.steps), until=self.condition(text)))
        self.steps = earlier

    def read_row(self, name: str, keys: str, value: str) -> None:
        table = self.tables.setdefault(self.name(name), {})
        row = tuple(map(self.value, keys.split(",") if keys.strip() else []))
        if row in table:
            raise InputError("the table has a row with these keys already")
        if table and len(row) != len(next(iter(table))):
            raise InputError(
                f"the table's first row has {len(next(iter(table)))} keys, and this has {len(row)}"
            )
        table[row] = self.value(value)

    def state_once(self, what: str, value: Any) -> None:
        if what in self.stated:
            raise InputError(f"the {what} is stated twice")
        self.stated[what] = value

    def read_symbols(self, text: str) -> None:
        kind, names = expect(
            r"(?:(real|complex)\s+)?(.+)", text, "symbols x, y or: symbols complex z"
        ).groups()
        for name in map(self.name, re.split(r"\s*,\s*|\s+", names)):
            if name in self.symbols:
                raise InputError(f"the symbol {name} is declared twice")
            symbol = declared(name, "complex" if kind == "complex" else "real")
            self.symbols = by_name([*self.symbols.values(), symbol])

    def read_output(self, text: str) -> None:
        self.state_once("output", tuple(map(self.name, re.split(r"\s*,\s*|\s+", text))))

    def read_wire(self, text: str) -> None:
        pattern = rf"({NAME})\s+starts at\s+([0-9]{{1,9}}),?\s+ends at\s+([0-9]{{1,9}})"
        wire = expect(pattern, text, "wire q[0] starts at 1, ends at 4")
        self.wires.append(Wire(self.name(wire[1]), int(wire[2]), int(wire[3])))

    def read_claim(self, text: str) -> None:
        if late := re.fullmatch(r"(.*?)(\sif\s.*)(\swith\s+probability\s.*)", text):
            text = late[1] + late[3] + late[2]
        text, condition = self.conditioned(text)
        gate, *probability = re.split(r"(?:\swith\s+|^(?:with\s+)?)probability\s", text, maxsplit=1)
        chance = read_probability(probability[0], self.symbols) if probability else None
        stated = None if probability and not gate else self.free_text(gate)
        self.goals.append(stated_goal(stated, chance, condition, self.line))

    def anyons(self, text: str) -> tuple[str, ...]:
        if not (names := tuple(map(self.free_text, split_names(text)))):
            raise InputError("the anyons are missing")
        return names

    def ket(self, text: str, anyons: tuple[str, ...], total: str) -> Ket:
        return without_total(read_ket(text, self.free_text, self.symbols), len(anyons), total.__eq__)

    def read_start(self, text: str) -> None:
        parts = expect(rf"(.*?){ARROW}([^=]*)(?:=(.*))?", text, "start sigma sigma sigma -> sigma = |psi>")
        anyons, total = self.anyons(parts[1]), self.name(parts[2])
        if parts[3] is None and len(anyons) > 2:
            raise InputError("give the state, as in: start sigma sigma sigma -> sigma = |psi>")
        state = (Term(()),) if parts[3] is None else self.ket(parts[3], anyons, total)
        if has_symbols(state):
            raise InputError("only the state of an ancilla may have symbols")
        self.start.append(Start(anyons, total, state, self.line))

    def sectors(self, text: str, example: str) -> tuple[Sector, ...]:
        parts = expect(rf"(.*?){ARROW}(.*)", text, example)
        totals = re.split(r"\sor\s", parts[2])
        self.open_sectors = len(totals)
        return tuple(Sector(self.anyons(parts[1]), self.name(total), (), self.line) for total in totals)

    def read_block(self, kind: Literal["block", "qubit", "ancilla"], text: str) -> None:
        text, *trees = re.split(r"\sas\s", text, maxsplit=1)
        tree = trees[0] if trees else None
        sectors = self.sectors(text, f"{kind} sigma sigma sigma -> sigma as (1,(2,3))")
        self.blocks.append(Block(kind, read_shape(tree, len(sectors[0].anyons)), sectors))

    def read_sector(self, text: str) -> None:
        if not self.blocks:
            raise InputError("a sector belongs to the block above it, and there is none")
        sectors = self.sectors(text, "sector sigma sigma sigma sigma -> psi")
        self.blocks[-1] = replace(self.blocks[-1], sectors=self.blocks[-1].sectors + sectors)

    def read_state(self, text: str) -> None:
        if not self.blocks:
            raise InputError("a state belongs to the block above it, and there is none")
        sectors = list(self.blocks[-1].sectors)
        for k in range(-self.open_sectors, 0):
            ket = self.ket(text, sectors[k].anyons, sectors[k].total)
            sectors[k] = replace(sectors[k], basis=(*sectors[k].basis, ket))
        self.blocks[-1] = replace(self.blocks[-1], sectors=tuple(sectors))

    def read_end(self, text: str) -> None:
        if text not in ("", "nothing") or self.blocks_before_end is not None:
            raise InputError("`end` stands once, alone, between the blocks at the start and those at the end")
        self.blocks_before_end, self.blocks, self.stated["end"] = self.blocks, [], text

    def layout(self) -> Layout | None:
        if self.blocks_before_end is not None:
            if bool(self.blocks) == (self.stated["end"] == "nothing"):
                raise InputError("`end` must be followed by blocks; if no anyon is left, write `end nothing`")
            return Layout(tuple(self.blocks_before_end), self.stated.get("total"), tuple(self.blocks))
        if "total" in self.stated and not self.blocks:
            raise InputError("`total` needs blocks")
        return Layout(tuple(self.blocks), self.stated.get("total")) if self.blocks else None


def from_text(text: str) -> ProgramData:
    reader = _ProgramReader()
    for reader.line, line in enumerate([*text.split("\n"), ""], start=1):
        try:
            reader.read_line(line)
        except InputError as error:
            raise type(error)(f"line {reader.line}: {error}") from None
    for loop, _ in reader.open_loops:
        raise InputError(f"line {loop.line}: the loop needs a last line, such as: until a = 1")
    data = ProgramData(
        steps=tuple(reader.steps),
        tables=reader.tables,
        outputs=reader.stated.get("output", ()),
        start=tuple(reader.start),
        model=reader.stated.get("model"),
        layout=reader.layout(),
        goals=tuple(reader.goals),
        wires=tuple(reader.wires),
        note="\n".join(reader.notes),
    )
    (data.layout or Layout(())).require_symbols(reader.symbols)
    return with_charges(data, number_as_name)
