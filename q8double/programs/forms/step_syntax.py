"""How each kind of step is read and written, as text and as JSON. Conditions and notes are common to all."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, Generic, NamedTuple, TypeVar

from q8double.categories.anyons.spelling import split_names
from q8double.common.errors import InputError, unknown
from q8double.programs.forms.json_values import (
    condition_keys,
    given_keys,
    json_condition,
    json_integer,
    json_list,
    json_name,
    json_note,
    json_object,
    plain_value,
    refusal,
)
from q8double.programs.forms.line_reader import (
    ARROW,
    INTEGER,
    NAME,
    LineReader,
    expect,
    first_word,
    read_positions,
    read_word,
)
from q8double.programs.steps.base import Step
from q8double.programs.steps.exchange import Exchange
from q8double.programs.steps.lookup import Lookup
from q8double.programs.steps.loop import Repeat
from q8double.programs.steps.measure import Measure, MeasureCode
from q8double.programs.steps.row import Create, Drop, Fuse
from q8double.programs.values import (
    LOOKS_LIKE_A_WORD,
    Value,
    anyon_text,
    constant_table,
    name_text,
    value_text,
)

AT_MOST = r"at\s+most\s+([0-9]{1,9})(?:\s+(?:times|rounds))?"

_Step = TypeVar("_Step", bound=Step)


class Names(NamedTuple):
    """What a step's text depends on: the program's variables, and its tables that are constants."""

    variables: Collection[str]
    constants: Mapping[str, Value]


class Syntax(ABC, Generic[_Step]):
    """A line of text opens with one of the `verbs`. In JSON it has "do": `operation`, and the `keys`."""

    kind: type[_Step]
    verbs: tuple[str, ...]
    operation: str
    keys: str

    @abstractmethod
    def from_text(self, reader: LineReader, verb: str, text: str) -> Step: ...

    @abstractmethod
    def to_text(self, step: _Step, names: Names) -> str: ...

    @abstractmethod
    def from_json(self, data: dict[str, Any]) -> _Step: ...

    @abstractmethod
    def to_json(self, step: _Step) -> dict[str, Any]: ...


class _ExchangeSyntax(Syntax[Exchange]):
    kind, verbs, operation, keys = Exchange, ("braid", "exchange"), "braid", "turns shift?"

    def from_text(self, reader: LineReader, verb: str, text: str) -> Exchange:
        shift = 0
        if shifted := re.search(rf"\sshift\s+({INTEGER})$", text):
            text, shift = text[: shifted.start()].strip(), int(shifted[1])
        if text == "nothing":
            return Exchange((), shift)
        is_name = re.fullmatch(NAME, text) and not re.fullmatch(r"[-+−.0-9]+", text)
        if is_name and not LOOKS_LIKE_A_WORD.match(text):
            return Exchange(reader.name(text), shift)
        if text in reader.variables:
            raise InputError(f'{text} is both a variable and a braid; for the variable, write "{text}"')
        return Exchange(read_word(text) if verb == "braid" else read_positions(text), shift)

    def to_text(self, step: Exchange, names: Names) -> str:
        turns = name_text(step.turns) if isinstance(step.turns, str) else " ".join(map(str, step.turns))
        return f"exchange {turns or 'nothing'}" + (f" shift {step.shift}" if step.shift else "")

    def from_json(self, data: dict[str, Any]) -> Exchange:
        given = data["turns"]
        turns = json_name(given) if isinstance(given, str) else json_list(given, json_integer)
        return Exchange(turns, json_integer(data.get("shift", 0)))

    def to_json(self, step: Exchange) -> dict[str, Any]:
        return {"turns": plain_value(step.turns), **given_keys(shift=step.shift)}


def _run_from_text(text: str, example: str) -> tuple[int, int]:
    """The first and the last anyon of `1..3`, `1 to 3` or `1 2 3`."""
    text = text.strip().removeprefix("anyons").strip()
    if run := re.fullmatch(r"([0-9]{1,9})\s*(?:\.\.\.?|-|–|to)\s*([0-9]{1,9})", text):
        return int(run[1]), int(run[2])
    expect(r"[0-9]{1,9}(?:[\s,]+[0-9]{1,9})*", text, example)
    listed = list(map(int, re.findall("[0-9]+", text)))
    if listed != list(range(listed[0], listed[0] + len(listed))):
        raise InputError(
            f"only neighbours are measured together; write {min(listed)}..{max(listed)} for the whole "
            "run, or first exchange the anyons that lie between"
        )
    return listed[0], listed[-1]


def _run_from_json(data: Any) -> tuple[int, int]:
    run = json_list(data, json_integer)
    if len(run) != 2:
        raise refusal("the first and the last anyon of a run", run)
    return run[0], run[1]


def _with_variable(reader: LineReader, text: str, example: str) -> tuple[str, str]:
    """What stands before the arrow, and the variable after it."""
    parts = expect(rf"(.*?)(?:{ARROW}|\sinto\s)(.*)", text, example)
    return parts[1], reader.name(parts[2])


class _MeasureSyntax(Syntax[Measure]):
    kind, verbs, operation, keys = Measure, ("measure",), "measure", "anyons into among?"

    def from_text(self, reader: LineReader, verb: str, text: str) -> Step:
        example = "measure 1..3 -> a, or measure 1..2 in A, G -> a, or measure code -> a"
        measured, into = _with_variable(reader, text, example)
        if code := re.fullmatch(r"\s*(final\s+)?code(?:\s+([0-9]{1,9}))?\s*", measured):
            return MeasureCode(into, int(code[2]) if code[2] else None, bool(code[1]))
        run, *charges = re.split(r"\sin\s", measured, maxsplit=1)
        among = tuple(map(reader.free_text, split_names("".join(charges))))
        if charges and not among:
            raise InputError("the charges are missing, as in: measure 1..2 in A, G -> a")
        return Measure(*_run_from_text(run, example), into, among)

    def to_text(self, step: Measure, names: Names) -> str:
        among = f" in {', '.join(map(anyon_text, step.among))}" if step.among else ""
        return f"measure {step.first}..{step.last}{among} -> {name_text(step.into)}"

    def from_json(self, data: dict[str, Any]) -> Measure:
        among = json_list(data.get("among", ()), json_name)
        if "among" in data and not among:
            raise refusal("at least one charge", among)
        return Measure(*_run_from_json(data["anyons"]), json_name(data["into"]), among)

    def to_json(self, step: Measure) -> dict[str, Any]:
        return {"anyons": [step.first, step.last], "into": step.into, **given_keys(among=list(step.among))}


class _MeasureCodeSyntax(Syntax[MeasureCode]):
    """In text it shares its verb with the measurement of a charge."""

    kind, verbs, operation, keys = MeasureCode, (), "measure code", "into block? final?"
    from_text = _MeasureSyntax.from_text

    def to_text(self, step: MeasureCode, names: Names) -> str:
        block = "" if step.block is None else f" {step.block}"
        return f"measure {'final ' * step.is_final}code{block} -> {name_text(step.into)}"

    def from_json(self, data: dict[str, Any]) -> MeasureCode:
        if not isinstance(is_final := data.get("final", False), bool):
            raise refusal("true or false", is_final)
        return MeasureCode(
            json_name(data["into"]), json_integer(data["block"]) if "block" in data else None, is_final
        )

    def to_json(self, step: MeasureCode) -> dict[str, Any]:
        return {"into": step.into, **given_keys(block=step.block, final=step.is_final)}


class _CreateSyntax(Syntax[Create]):
    kind, verbs, operation, keys = Create, ("create",), "create", "anyon at"

    def from_text(self, reader: LineReader, verb: str, text: str) -> Create:
        parts = expect(r"(\S+)\s+at\s+([0-9]{1,9})", text, "create tau at 3, which makes tau and its dual")
        return Create(reader.free_text(parts[1]), int(parts[2]))

    def to_text(self, step: Create, names: Names) -> str:
        return f"create {anyon_text(step.anyon)} at {step.at}"

    def from_json(self, data: dict[str, Any]) -> Create:
        return Create(json_name(data["anyon"]), json_integer(data["at"]))

    def to_json(self, step: Create) -> dict[str, Any]:
        return {"anyon": step.anyon, "at": step.at}


class _FuseSyntax(Syntax[Fuse]):
    kind, verbs, operation, keys = Fuse, ("fuse",), "fuse", "anyons into"

    def from_text(self, reader: LineReader, verb: str, text: str) -> Fuse:
        run, into = _with_variable(reader, text, "fuse 2..3 -> a")
        return Fuse(*_run_from_text(run, "fuse 2..3 -> a"), into)

    def to_text(self, step: Fuse, names: Names) -> str:
        return f"fuse {step.first}..{step.last} -> {name_text(step.into)}"

    def from_json(self, data: dict[str, Any]) -> Fuse:
        return Fuse(*_run_from_json(data["anyons"]), json_name(data["into"]))

    def to_json(self, step: Fuse) -> dict[str, Any]:
        return {"anyons": [step.first, step.last], "into": step.into}


class _DropSyntax(Syntax[Drop]):
    kind, verbs, operation, keys = Drop, ("drop",), "drop", "at"

    def from_text(self, reader: LineReader, verb: str, text: str) -> Drop:
        return Drop(int(expect(r"[0-9]{1,9}", text, "drop 2")[0]))

    def to_text(self, step: Drop, names: Names) -> str:
        return f"drop {step.at}"

    def from_json(self, data: dict[str, Any]) -> Drop:
        return Drop(json_integer(data["at"]))

    def to_json(self, step: Drop) -> dict[str, Any]:
        return {"at": step.at}


class _RepeatSyntax(Syntax[Repeat]):
    """In text this is the line that opens the loop. The reader collects the steps up to `until`."""

    kind, verbs, operation, keys = Repeat, ("repeat",), "repeat", "steps until limit?"

    def from_text(self, reader: LineReader, verb: str, text: str) -> Repeat:
        limit = expect(
            rf"(?:{AT_MOST})?:?", text, "repeat, or repeat at most 10; the steps follow on their own lines"
        )
        return Repeat((), (), int(limit[1]) if limit[1] else None)

    def to_text(self, step: Repeat, names: Names) -> str:
        return "repeat" if step.limit is None else f"repeat at most {step.limit}"

    def from_json(self, data: dict[str, Any]) -> Repeat:
        limit = json_integer(data["limit"]) if "limit" in data else None
        return Repeat(json_list(data["steps"], step_from_json, "step"), json_condition(data, "until"), limit)

    def to_json(self, step: Repeat) -> dict[str, Any]:
        until = condition_keys(step.until, "until")
        return {"steps": list(map(step_to_json, step.steps)), **until, **given_keys(limit=step.limit)}


class _LookupSyntax(Syntax[Lookup]):
    """In text it has no verb, but opens with its variable and an equals sign."""

    kind, verbs, operation, keys = Lookup, (), "lookup", "table keys into"

    def from_text(self, reader: LineReader, verb: str, text: str) -> Lookup:
        call = re.fullmatch(rf"({NAME})\s*\(([^()]*)\)", text)
        if call and not LOOKS_LIKE_A_WORD.match(text) and call[1] != "braid":
            keys = call[2].split(",") if call[2].strip() else []
            return Lookup(reader.name(call[1]), tuple(map(reader.name, keys)), reader.name(verb))
        value = reader.value(text)
        if reader.tables.setdefault(constant_table(value), {(): value}) != {(): value}:
            raise InputError(f"the table {constant_table(value)} holds another value")
        return Lookup(constant_table(value), (), reader.name(verb))

    def to_text(self, step: Lookup, names: Names) -> str:
        if step.name in names.constants:
            return f"{name_text(step.into)} = {value_text(names.constants[step.name], names.variables)}"
        return f"{name_text(step.into)} = {name_text(step.name)}({', '.join(map(name_text, step.keys))})"

    def from_json(self, data: dict[str, Any]) -> Lookup:
        return Lookup(json_name(data["table"]), json_list(data["keys"], json_name), json_name(data["into"]))

    def to_json(self, step: Lookup) -> dict[str, Any]:
        return {"table": step.name, "keys": list(step.keys), "into": step.into}


_ALL: tuple[Syntax[Any], ...] = (
    _ExchangeSyntax(),
    _MeasureSyntax(),
    _MeasureCodeSyntax(),
    _LookupSyntax(),
    _CreateSyntax(),
    _FuseSyntax(),
    _DropSyntax(),
    _RepeatSyntax(),
)
BY_VERB: dict[str, Syntax[Any]] = {verb: syntax for syntax in _ALL for verb in syntax.verbs}
_BY_OPERATION: dict[str, Syntax[Any]] = {syntax.operation: syntax for syntax in _ALL}
_BY_KIND: dict[type, Syntax[Any]] = {syntax.kind: syntax for syntax in _ALL}


def syntax_of(step: Step) -> Syntax[Step]:
    return _BY_KIND[type(step)]


def step_from_json(data: Any) -> Step:
    if not isinstance(data, dict) or not isinstance(data.get("do"), str):
        raise refusal('an object with the key "do"', data)
    if data["do"] not in _BY_OPERATION:
        raise unknown("operation", data["do"], _BY_OPERATION)
    syntax = _BY_OPERATION[data["do"]]
    step: Step = syntax.from_json(json_object(data, f"do {syntax.keys} if? note?"))
    return (
        replace(step, condition=json_condition(data), note=json_note(data))
        if {"if", "note"} & data.keys()
        else step
    )


def step_to_json(step: Step) -> dict[str, Any]:
    syntax = syntax_of(step)
    return (
        {"do": syntax.operation}
        | syntax.to_json(step)
        | condition_keys(step.condition)
        | given_keys(note=step.note)
    )


def read_assignment(reader: LineReader, variable: str, text: str) -> Step:
    """`a = measure 1..3` is `measure 1..3 -> a`. Anything else after the equals sign is looked up."""
    verb, rest = first_word(text)
    syntax: Syntax[Step]
    if rest and verb in BY_VERB and (syntax := BY_VERB[verb]).kind.measures:
        return syntax.from_text(reader, verb, f"{rest} -> {variable}")
    return _LookupSyntax().from_text(reader, variable, text)
