"""Reading the text form of a program, one step a line; docs/programs.md describes it."""

import json
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from q8double.braids.shapes import read_shape
from q8double.braids.word_text import parse_word
from q8double.categories.anyons.spelling import split_names
from q8double.common.errors import InputError, LimitError, TextError, abridged, unknown
from q8double.exact.convert.from_text import parse_number
from q8double.programs.data import (
    MAX_PROGRAM_STEPS,
    MAX_STEP_EXCHANGES,
    Block,
    Goal,
    Ket,
    Layout,
    ProgramData,
    Sector,
    Start,
    Term,
    Wire,
)
from q8double.programs.kets import read_ket, without_total
from q8double.programs.steps import (
    Condition,
    Exchange,
    Lookup,
    Measure,
    Step,
    Table,
    Turns,
    Value,
    constant_table,
    variable_written,
)
from q8double.programs.validate import with_charges

MAX_LINE_CHARACTERS = 2_000_000

# A quoted name is replaced by its number between two of these, so that nothing in it is taken for syntax.
_MARK = "\0"
_QUOTED_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\.)*"|#.*')
_NAME = rf"(?:{_MARK}[0-9]+{_MARK}|[^\s,()=#\"|;:<>!{_MARK}]+)"
_INTEGER = r"[-+]?[0-9]{1,18}"
_ARROW = r"(?:->|→)"
LOOKS_LIKE_A_WORD = re.compile(r"[(\s]*(?:\\sigma|sigma|[sσ𝜎])_?\{?[0-9₀-₉]")


def turns_of_word(word: Any) -> Turns:
    """The exchanges of a word, first to last. Its rightmost factor acts first."""
    parsed = parse_word(word)
    if parsed.has_projector:
        raise InputError("a braid holds exchanges only; give each measurement a step of its own")
    return tuple(k for k in parsed.timeline(MAX_STEP_EXCHANGES) if isinstance(k, int))


def _expect(pattern: str, text: str, example: str) -> re.Match[str]:
    if match := re.fullmatch(pattern, text.strip()):
        return match
    raise InputError(f"cannot read this line; it should be like: {example}")


def _word(text: str) -> Turns:
    if not text.strip():
        raise InputError("the braid is missing; for no exchange, write nothing")
    if not LOOKS_LIKE_A_WORD.match(text) and re.fullmatch(rf"{_NAME}\s*\([^()]*\)", text.strip()):
        raise InputError(
            f"look the braid up first, as in w = {abridged(text.strip())}, and then write braid w"
        )
    if re.fullmatch(r"[-+−0-9\s,()\[\]{}]+", text):
        raise InputError(
            "numbers alone do not show which exchange is first; write exchange 1 2 for s1 and then s2, "
            "or braid s2 s1 for the same as an operator product"
        )
    try:
        return turns_of_word(text)
    except TextError as error:
        raise InputError(error.reason) from None


def _numbers(text: str) -> Turns:
    items = re.split(r"\s*,\s*|\s+", text.replace("−", "-").strip())
    if not all(re.fullmatch(_INTEGER, item) for item in items):
        raise InputError(
            "exchange takes positions, first to last, as in exchange 1 -2; for a word, write braid s2^-1 s1"
        )
    return tuple(map(int, items))


class _ProgramReader:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.tables: dict[str, Table] = {}
        self.variables: set[str] = set()
        self.start: list[Start] = []
        self.wires: list[Wire] = []
        self.blocks: list[Block] = []
        self.blocks_before_end: list[Block] | None = None
        # How many sectors the last line opened: the following `state` lines give their basis.
        self.open_sectors = 0
        self.stated: dict[str, Any] = {}
        self.notes: list[str] = []
        self.comments: list[str] = []
        self.quoted: list[str] = []
        self.line = 0
        self.keywords: dict[str, Callable[[str], None]] = {
            "model": lambda text: self.state_once("model", self.free_text(text)),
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
        }

    def read_line(self, line: str) -> None:
        if len(line) > MAX_LINE_CHARACTERS or len(self.steps) > MAX_PROGRAM_STEPS:
            raise LimitError(
                f"past the limits of {MAX_LINE_CHARACTERS:,} characters a "
                f"line and {MAX_PROGRAM_STEPS:,} steps"
            )
        if _MARK in line:
            raise InputError("it holds a zero byte")
        self.quoted = []
        text = _QUOTED_OR_COMMENT.sub(self.mask, line).strip()
        if '"' in text:
            raise InputError("a quotation mark is never closed")
        if not text and line.strip():
            return  # A comment belongs to the step beneath it, if one follows at once.
        keyword, rest = [*text.split(maxsplit=1), "", ""][:2]
        if keyword.lower() in self.keywords and not rest.startswith("="):
            self.keywords[keyword.lower()](rest)
        elif row := re.fullmatch(rf"({_NAME})\s*\(([^()]*)\)\s*(?:=|{_ARROW})(.*)", text):
            self.read_row(*row.groups())
        elif text:
            self.read_step(text)
        self.notes += self.comments
        self.comments = []

    def mask(self, match: re.Match[str]) -> str:
        if match[0].startswith("#"):
            self.comments.append(match[0][1:].removeprefix(" "))
            return ""
        try:
            self.quoted.append(json.loads(match[0]))
        except ValueError:
            raise InputError(f"cannot read {abridged(match[0])}; double each backslash in quotes") from None
        return f"{_MARK}{len(self.quoted) - 1}{_MARK}"

    def free_text(self, text: str) -> str:
        """Text that may hold spaces and brackets, or be quoted as a whole."""
        if quoted := re.fullmatch(rf"\s*{_MARK}([0-9]+){_MARK}\s*", text):
            return self.quoted[int(quoted[1])]
        if _MARK in text or not text.strip():
            raise InputError("a name is missing, or is quoted only in part")
        return text.strip()

    def name(self, text: str) -> str:
        if text.strip() and not re.fullmatch(_NAME, text.strip()):
            raise InputError(f"expected one name, not {abridged(text.strip().replace(_MARK, ''))!r}")
        return self.free_text(text)

    def value(self, text: str) -> Value:
        text = text.strip()
        verb, rest = [*text.split(maxsplit=1), "", ""][:2]
        if text == "nothing":
            return ()
        if verb in ("braid", "exchange"):
            return _word(rest) if verb == "braid" else _numbers(rest)
        if LOOKS_LIKE_A_WORD.match(text):
            return _word(text)
        if re.fullmatch(_INTEGER, text):
            return int(text)
        if text in self.variables:
            raise InputError(
                f'{text} is a variable, and a value is wanted here; for the name, write "{text}"'
            )
        return self.name(text)

    def conditioned(self, text: str) -> tuple[str, Condition]:
        """The text without its condition, which stands first as `if a = 1:` or last as `if a = 1`."""
        if first := re.fullmatch(r"if\s(.*?)(?::|\sthen\s)(.*)", text):
            tests, text = first.groups()
            if not text.strip():
                raise InputError("a condition stands on the line of its step, as in: braid s1 if a = psi")
        elif last := re.search(r"\sif(?:\s|$)", text):
            text, tests = text[: last.start()], text[last.end() :]
        else:
            return text.strip(), ()
        if re.search(r"!=|≠|\sor\s|(?:^|\s)not\s", tests):
            raise InputError("a condition tests for equality, joined by 'and'; use a table for anything else")
        matches = [
            _expect(rf"({_NAME})\s*==?([^=]+)", test, "braid s1 if a = psi and b = 1")
            for test in re.split(r"\sand\s|,", tests)
        ]
        return text.strip(), tuple((self.name(match[1]), self.value(match[2])) for match in matches)

    def read_step(self, text: str) -> None:
        text, condition = self.conditioned(text)
        verb, rest = [*text.split(maxsplit=1), "", ""][:2]
        step: Step
        if assignment := re.fullmatch(rf"({_NAME})\s*=(.*)", text):
            step = self.assignment(self.name(assignment[1]), assignment[2].strip())
        elif verb.lower() in ("braid", "exchange"):
            step = self.exchange(verb.lower(), rest)
        elif verb.lower() == "measure":
            parts = _expect(rf"(.*?)(?:{_ARROW}|\sinto\s)(.*)", rest, "measure 1..3 -> a")
            step = self.measurement(parts[1], self.name(parts[2]))
        elif LOOKS_LIKE_A_WORD.match(text):
            step = Exchange(_word(text))
        else:
            raise unknown("instruction", verb, ["braid", "exchange", "measure", *self.keywords])
        self.steps.append(replace(step, condition=condition, note="\n".join(self.comments), line=self.line))
        self.comments = []
        if (written := variable_written(step)) is not None:
            self.variables.add(written)

    def exchange(self, verb: str, text: str) -> Exchange:
        shift = 0
        if shifted := re.search(rf"\sshift\s+({_INTEGER})$", text):
            text, shift = text[: shifted.start()].strip(), int(shifted[1])
        if text == "nothing":
            return Exchange((), shift)
        is_name = re.fullmatch(_NAME, text) and not re.fullmatch(r"[-+−.0-9]+", text)
        if is_name and not LOOKS_LIKE_A_WORD.match(text):
            return Exchange(self.name(text), shift)
        if text in self.variables:
            raise InputError(f'{text} is both a variable and a braid; for the variable, write "{text}"')
        return Exchange(_word(text) if verb == "braid" else _numbers(text), shift)

    def measurement(self, anyons: str, into: str) -> Measure:
        anyons = anyons.strip().removeprefix("anyons").strip()
        if run := re.fullmatch(r"([0-9]{1,9})\s*(?:\.\.\.?|-|–|to)\s*([0-9]{1,9})", anyons):
            return Measure(int(run[1]), int(run[2]), into)
        _expect(r"[0-9]{1,9}(?:[\s,]+[0-9]{1,9})*", anyons, "measure 1..3 -> a")
        listed = list(map(int, re.findall("[0-9]+", anyons)))
        if listed != list(range(listed[0], listed[0] + len(listed))):
            raise InputError(
                f"only neighbours are measured together; write {min(listed)}..{max(listed)} for the whole "
                "run, or first exchange the anyons that lie between"
            )
        return Measure(listed[0], listed[-1], into)

    def assignment(self, into: str, text: str) -> Step:
        if measured := re.fullmatch(r"measure\s(.*)", text):
            return self.measurement(measured[1], into)
        call = re.fullmatch(rf"({_NAME})\s*\(([^()]*)\)", text)
        if call and not LOOKS_LIKE_A_WORD.match(text) and call[1] != "braid":
            keys = call[2].split(",") if call[2].strip() else []
            return Lookup(self.name(call[1]), tuple(map(self.name, keys)), into)
        value = self.value(text)
        if self.tables.setdefault(constant_table(value), {(): value}) != {(): value}:
            raise InputError(f"the table {constant_table(value)} holds another value")
        return Lookup(constant_table(value), (), into)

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

    def read_output(self, text: str) -> None:
        self.state_once("output", tuple(map(self.name, re.split(r"\s*,\s*|\s+", text))))

    def read_wire(self, text: str) -> None:
        pattern = rf"({_NAME})\s+starts at\s+([0-9]{{1,9}}),?\s+ends at\s+([0-9]{{1,9}})"
        wire = _expect(pattern, text, "wire q[0] starts at 1, ends at 4")
        self.wires.append(Wire(self.name(wire[1]), int(wire[2]), int(wire[3])))

    def read_claim(self, text: str) -> None:
        if late := re.fullmatch(r"(.*?)(\sif\s.*)(\swith\s+probability\s.*)", text):
            text = late[1] + late[3] + late[2]
        text, condition = self.conditioned(text)
        gate, stated, probability = [*re.split(r"\s(with\s+probability)\s", text, maxsplit=1), "", ""][:3]
        chance = parse_number(probability) if stated else None
        self.state_once("claim", Goal(self.free_text(gate), chance, condition, self.line))

    def anyons(self, text: str) -> tuple[str, ...]:
        if not (names := tuple(map(self.free_text, split_names(text)))):
            raise InputError("the anyons are missing")
        return names

    def ket(self, text: str, anyons: tuple[str, ...], total: str) -> Ket:
        return without_total(read_ket(text, self.free_text), len(anyons), total.__eq__)

    def read_start(self, text: str) -> None:
        parts = _expect(rf"(.*?){_ARROW}([^=]*)(?:=(.*))?", text, "start sigma sigma sigma -> sigma = |psi>")
        anyons, total = self.anyons(parts[1]), self.name(parts[2])
        if parts[3] is None and len(anyons) > 2:
            raise InputError("give the state, as in: start sigma sigma sigma -> sigma = |psi>")
        state = (Term(()),) if parts[3] is None else self.ket(parts[3], anyons, total)
        self.start.append(Start(anyons, total, state, self.line))

    def sectors(self, text: str, example: str) -> tuple[Sector, ...]:
        parts = _expect(rf"(.*?){_ARROW}(.*)", text, example)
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
        if text or not self.blocks or self.blocks_before_end is not None:
            raise InputError("`end` stands once, alone, between the blocks at the start and those at the end")
        self.blocks_before_end, self.blocks = self.blocks, []

    def layout(self) -> Layout | None:
        if not self.blocks:
            if self.blocks_before_end is not None or "total" in self.stated:
                raise InputError("`end` must be followed by blocks, and `total` needs blocks too")
            return None
        if self.blocks_before_end is None:
            return Layout(tuple(self.blocks), self.stated.get("total"))
        return Layout(tuple(self.blocks_before_end), self.stated.get("total"), tuple(self.blocks))


def from_text(text: str) -> ProgramData:
    reader = _ProgramReader()
    for reader.line, line in enumerate([*text.split("\n"), ""], start=1):
        try:
            reader.read_line(line)
        except InputError as error:
            raise type(error)(f"line {reader.line}: {error}") from None
    data = ProgramData(
        steps=tuple(reader.steps),
        tables=reader.tables,
        outputs=reader.stated.get("output", ()),
        start=tuple(reader.start),
        model=reader.stated.get("model"),
        layout=reader.layout(),
        goal=reader.stated.get("claim"),
        wires=tuple(reader.wires),
        note="\n".join(reader.notes),
    )
    # Beside a measured charge, a bare 1 is the name of the vacuum and no number.
    return with_charges(data, lambda value: str(value) if isinstance(value, int) else value)
