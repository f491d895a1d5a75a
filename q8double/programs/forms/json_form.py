"""The program file; docs/formats.md describes it."""

import json
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from q8double.braids.shapes import left_shape, read_shape, shape_text
from q8double.common.documents import require_format
from q8double.common.errors import InputError, abridged, located, unknown
from q8double.exact.convert.from_text import parse_number
from q8double.exact.number import Cyclotomic
from q8double.programs.data import Block, Goal, Ket, Layout, ProgramData, Sector, Start, Term, Wire
from q8double.programs.steps import Condition, Exchange, Lookup, Measure, Step, Table, Value

FORMAT = "q8double-program"
VERSION = 1

_Item = TypeVar("_Item")
_STEP_KEYS = {"braid": "turns shift?", "measure": "anyons into", "lookup": "table keys into"}


def _refusal(expected: str, found: Any) -> InputError:
    return InputError(f"expected {expected}, not {abridged(json.dumps(found, default=repr))}")


def _object(data: Any, keys: str) -> dict[str, Any]:
    """An object with exactly these keys; those that end in ? may be absent."""
    if not isinstance(data, dict):
        raise _refusal("an object", data)
    allowed = keys.replace("?", "").split()
    for key in data:
        if key not in allowed:
            raise unknown("key", key, allowed)
    for key in keys.split():
        if not key.endswith("?") and key not in data:
            raise InputError(f'the key "{key}" is missing')
    return data


def _list(data: Any, read: Callable[[Any], _Item], what: str = "") -> tuple[_Item, ...]:
    """With `what`, an error says which item it concerns."""
    if not isinstance(data, list | tuple):
        raise _refusal(f"a list, with an item for each {what}" if what else "a list", data)
    items: list[_Item] = []
    try:
        for item in data:
            items.append(read(item))
    except InputError as error:
        raise (type(error)(f"{what} {len(items) + 1}: {error}") if what else error) from None
    return tuple(items)


def _text(data: Any) -> str:
    if not isinstance(data, str) or not data or not data.isprintable():
        raise _refusal("a name in quotes", data)
    return data


def _note(data: dict[str, Any]) -> str:
    note = data.get("note", "")
    if not isinstance(note, str) or "\r" in note or "\0" in note:
        raise _refusal("a note in quotes", note)
    return "\n".join(line.rstrip() for line in note.split("\n"))


def _integer(data: Any) -> int:
    if type(data) is not int or abs(data) >= 10**18:
        raise _refusal("an integer", data)
    return data


def _number(data: Any) -> Cyclotomic:
    return parse_number(data if isinstance(data, str) else json.dumps(data, default=repr))


def _value(data: Any) -> Value:
    if isinstance(data, list | tuple):
        return _list(data, _integer)
    if not isinstance(data, str) and type(data) is not int:
        raise _refusal("a name, an integer or a list of exchanges", data)
    return _text(data) if isinstance(data, str) else _integer(data)


def _condition(data: dict[str, Any]) -> Condition:
    tests = data.get("if", {})
    if not isinstance(tests, dict):
        raise _refusal('variables with their values, as in "if": {"c": 1}', tests)
    return tuple((_text(name), _value(value)) for name, value in tests.items())


def _step(data: Any) -> Step:
    if not isinstance(data, dict) or not isinstance(data.get("do"), str):
        raise _refusal('an object with the key "do"', data)
    if data["do"] not in _STEP_KEYS:
        raise unknown("operation", data["do"], _STEP_KEYS)
    _object(data, f"do {_STEP_KEYS[data['do']]} if? note?")
    condition, note = _condition(data), _note(data)
    if data["do"] == "braid":
        turns = _text(data["turns"]) if isinstance(data["turns"], str) else _list(data["turns"], _integer)
        return Exchange(turns, _integer(data.get("shift", 0)), condition=condition, note=note)
    into = _text(data["into"])
    if data["do"] == "lookup":
        return Lookup(_text(data["table"]), _list(data["keys"], _text), into, condition=condition, note=note)
    run = _list(data["anyons"], _integer)
    if len(run) != 2:
        raise _refusal("the first and the last anyon of a run", run)
    return Measure(run[0], run[1], into, condition=condition, note=note)


def _row(data: Any) -> tuple[tuple[Value, ...], Value]:
    if not isinstance(data, list | tuple) or len(data) != 2:
        raise _refusal("[keys, value]", data)
    return _list(data[0], _value), _value(data[1])


def _tables(data: Any) -> dict[str, Table]:
    if not isinstance(data, dict):
        raise _refusal("tables by name", data)
    tables = {}
    for name, rows in data.items():
        with located(f"the table {abridged(_text(name))}"):
            tables[name] = dict(_list(rows, _row, "row"))
            if len(tables[name]) < len(rows):
                raise InputError("two rows have the same keys")
    return tables


def _ket(data: Any, anyons: tuple[str, ...]) -> tuple[Ket, str]:
    """The state, and the total charge with which each of its terms ends."""
    totals = set()

    def term(item: Any) -> Term:
        if not isinstance(item, list | tuple) or len(item) not in (2, 3):
            raise _refusal("[charges, amplitude]", item)
        charges = _list(item[0], _text)
        if len(charges) != len(anyons) - 1:
            raise _refusal(f"{len(anyons) - 1} charges for {len(anyons)} anyons, the total last", item[0])
        totals.add(charges[-1] if charges else anyons[0])
        indices = _list(item[2], _integer) if len(item) == 3 else ()
        if any(index < 0 for index in indices):
            raise _refusal("multiplicity indices from 0", indices)
        return Term(charges[:-1], _number(item[1]), indices)

    ket = _list(data, term, "term")
    if len(totals) != 1:
        raise InputError("a state needs at least one term, and the same total charge in each")
    return ket, totals.pop()


def _anyons(data: Any) -> tuple[str, ...]:
    if not (anyons := _list(data, _text)):
        raise InputError("there are no anyons")
    return anyons


def _start(data: Any) -> Start:
    anyons = _anyons(_object(data, "anyons state")["anyons"])
    state, total = _ket(data["state"], anyons)
    return Start(anyons, total, state)


def _sector(data: Any) -> Sector:
    anyons, total = _anyons(_object(data, "anyons total basis?")["anyons"]), _text(data["total"])
    states = _list(data.get("basis", ()), lambda state: _ket(state, anyons), "state")
    if any(ending != total for _, ending in states):
        raise InputError(f"the charges of each term must end with the total, {total}")
    return Sector(anyons, total, tuple(ket for ket, _ in states))


def _block(data: Any) -> Block:
    kind = _object(data, "kind sectors tree?")["kind"]
    if kind not in ("block", "qubit", "ancilla"):
        raise unknown("kind", kind, ("block", "qubit", "ancilla"))
    if not (sectors := _list(data["sectors"], _sector, "sector")):
        raise InputError("there is no sector")
    tree = _text(data["tree"]) if "tree" in data else None
    return Block(kind, read_shape(tree, len(sectors[0].anyons)), sectors)


def _layout(data: Any) -> Layout:
    with located("the encoding"):
        if not (blocks := _list(_object(data, "blocks total? end?")["blocks"], _block, "block")):
            raise InputError("there is no block")
        total = _text(data["total"]) if "total" in data else None
        return Layout(blocks, total, _list(data.get("end", ()), _block, "final block"))


def _goal(data: Any) -> Goal:
    with located("the claim"):
        gate = _text(_object(data, "gate probability? if?")["gate"])
        return Goal(gate, _number(data["probability"]) if "probability" in data else None, _condition(data))


def _wire(data: Any) -> Wire:
    return Wire(
        _text(_object(data, "name start end")["name"]), _integer(data["start"]), _integer(data["end"])
    )


def from_dict(data: Any) -> ProgramData:
    require_format(data, FORMAT, VERSION, "program")
    _object(data, "format version note? model? start? wires? encoding? claim? tables? steps outputs?")
    with located("the outputs"):
        outputs = _list(data.get("outputs", ()), _text)
    return ProgramData(
        steps=_list(data["steps"], _step, "step"),
        tables=_tables(data.get("tables", {})),
        outputs=outputs,
        start=_list(data.get("start", ()), _start, "start block"),
        model=_text(data["model"]) if "model" in data else None,
        layout=_layout(data["encoding"]) if "encoding" in data else None,
        goal=_goal(data["claim"]) if "claim" in data else None,
        wires=_list(data.get("wires", ()), _wire, "wire"),
        note=_note(data),
    )


def _plain(value: Value) -> Any:
    return list(value) if isinstance(value, tuple) else value


def _given(**entries: Any) -> dict[str, Any]:
    """The optional keys that have something to say."""
    return {key: value for key, value in entries.items() if value}


def _if(condition: Condition) -> dict[str, Any]:
    return {"if": {name: _plain(value) for name, value in condition}} if condition else {}


def _step_dict(step: Step) -> dict[str, Any]:
    if isinstance(step, Exchange):
        action = {"do": "braid", "turns": _plain(step.turns), **_given(shift=step.shift)}
    elif isinstance(step, Measure):
        action = {"do": "measure", "anyons": [step.first, step.last], "into": step.into}
    else:
        action = {"do": "lookup", "table": step.table, "keys": list(step.keys), "into": step.into}
    return action | _if(step.condition) | _given(note=step.note)


def _ket_list(ket: Ket, anyons: tuple[str, ...], total: str) -> list[Any]:
    terms: list[Any] = []
    for charges, amplitude, indices in ket:
        terms.append([[*charges, total][: len(anyons) - 1], str(amplitude)])
        if indices:
            terms[-1].append(list(indices))
    return terms


def _block_dict(block: Block) -> dict[str, Any]:
    sectors = [
        {"anyons": list(s.anyons), "total": s.total}
        | _given(basis=[_ket_list(ket, s.anyons, s.total) for ket in s.basis])
        for s in block.sectors
    ]
    is_left_fused = block.tree == left_shape(len(block.sectors[0].anyons))
    return {
        "kind": block.kind,
        **({} if is_left_fused else {"tree": shape_text(block.tree)}),
        "sectors": sectors,
    }


def to_dict(data: ProgramData) -> dict[str, Any]:
    result = {"format": FORMAT, "version": VERSION, **_given(note=data.note, model=data.model)}
    result["start"] = [
        {"anyons": list(block.anyons), "state": _ket_list(block.state, block.anyons, block.total)}
        for block in data.start
    ]
    result |= _given(wires=[wire._asdict() for wire in data.wires])
    if (layout := data.layout) is not None:
        optional = _given(total=layout.total, end=list(map(_block_dict, layout.end)))
        result["encoding"] = {"blocks": list(map(_block_dict, layout.blocks)), **optional}
    if (goal := data.goal) is not None:
        probability = {} if goal.probability is None else {"probability": str(goal.probability)}
        result["claim"] = {"gate": goal.gate, **probability, **_if(goal.condition)}
    result["tables"] = {
        name: [[list(map(_plain, keys)), _plain(value)] for keys, value in table.items()]
        for name, table in data.tables.items()
    }
    return result | {"steps": list(map(_step_dict, data.steps)), "outputs": list(data.outputs)}


def _one_a_line(items: list[Any], indent: str) -> str:
    return "[" + ",".join(f"\n{indent}{json.dumps(item)}" for item in items) + "]"


def json_text(data: ProgramData) -> str:
    """With each block, row and step on a line of its own, for those who edit it."""

    def parts() -> Iterator[str]:
        for key, value in to_dict(data).items():
            if key == "tables":
                tables = (
                    f"\n  {json.dumps(name)}: {_one_a_line(rows, '   ')}" for name, rows in value.items()
                )
                yield '"tables": {' + ",".join(tables) + "}"
            elif key in ("start", "wires", "steps"):
                yield f'"{key}": {_one_a_line(value, "  ")}'
            else:
                yield f'"{key}": {json.dumps(value)}'

    return "{" + ",\n ".join(parts()) + "}\n"
