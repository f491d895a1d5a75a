"""How each kind of step is read and written, as text and as JSON. Conditions and notes are common to all."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from q8double.common.errors import InputError
from q8double.programs.forms.json_values import (
    given_keys,
    json_integer,
    json_list,
    json_name,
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
from q8double.programs.steps.measure import Measure
from q8double.programs.values import LOOKS_LIKE_A_WORD, Value, constant_table, name_text, value_text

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
    def from_text(self, reader: LineReader, verb: str, text: str) -> _Step: ...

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
    kind, verbs, operation, keys = Measure, ("measure",), "measure", "anyons into"

    def from_text(self, reader: LineReader, verb: str, text: str) -> Measure:
        run, into = _with_variable(reader, text, "measure 1..3 -> a")
        return Measure(*_run_from_text(run, "measure 1..3 -> a"), into)

    def to_text(self, step: Measure, names: Names) -> str:
        return f"measure {step.first}..{step.last} -> {name_text(step.into)}"

    def from_json(self, data: dict[str, Any]) -> Measure:
        return Measure(*_run_from_json(data["anyons"]), json_name(data["into"]))

    def to_json(self, step: Measure) -> dict[str, Any]:
        return {"anyons": [step.first, step.last], "into": step.into}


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


_ALL: tuple[Syntax[Any], ...] = (_ExchangeSyntax(), _MeasureSyntax(), _LookupSyntax())
BY_VERB: dict[str, Syntax[Any]] = {verb: syntax for syntax in _ALL for verb in syntax.verbs}
BY_OPERATION: dict[str, Syntax[Any]] = {syntax.operation: syntax for syntax in _ALL}
_BY_KIND: dict[type, Syntax[Any]] = {syntax.kind: syntax for syntax in _ALL}


def syntax_of(step: Step) -> Syntax[Step]:
    return _BY_KIND[type(step)]


def read_assignment(reader: LineReader, variable: str, text: str) -> Step:
    """`a = measure 1..3` is `measure 1..3 -> a`. Anything else after the equals sign is looked up."""
    verb, rest = first_word(text)
    syntax: Syntax[Step]
    if rest and verb in BY_VERB and (syntax := BY_VERB[verb]).kind.measures:
        return syntax.from_text(reader, verb, f"{rest} -> {variable}")
    return _LookupSyntax().from_text(reader, variable, text)
