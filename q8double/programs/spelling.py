"""The names of charges in a program: as its author wrote them, and as the model does."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from q8double.common.errors import InputError, located
from q8double.models.model import AnyonModel
from q8double.programs.data import ProgramData, Sector, Start, at_line
from q8double.programs.steps.base import Step, all_steps, rewritten
from q8double.programs.values import Condition, Table, Value, retested


def number_as_name(value: Value) -> Value:
    """Beside a measured charge, a bare 1 is the name of an anyon and no number."""
    return str(value) if isinstance(value, int) else value


def with_charges(data: ProgramData, respell: Callable[[Value], Value]) -> ProgramData:
    """The program with `respell` applied to each value that is compared with a measured charge."""
    measured = data.charge_variables

    def respelled(condition: Condition) -> Condition:
        return tuple(
            (name, retested(test, respell) if name in measured else test) for name, test in condition
        )

    def with_tests(step: Step) -> list[Step]:
        return [step.with_tests(respelled) if any(name in measured for name, _ in step.tests) else step]

    # For each table and use: which of the keys, and whether the value, stand for measured variables.
    uses: defaultdict[str, dict[tuple[bool, ...], str]] = defaultdict(dict)
    for index, step in enumerate(all_steps(data.steps)):
        if step.table is not None:
            columns = tuple(name in measured for name in (*step.operands, step.writes))
            uses[step.table].setdefault(columns, step.place(index))

    tables = dict(data.tables)
    for name in filter(data.tables.__contains__, uses):
        versions = []
        for columns, place in uses[name].items():
            with located(f"{place}, in the table {name}"):
                versions.append(_respelled_table(data.tables[name], columns, respell))
                if versions[-1] != versions[0]:
                    raise InputError("it is used both for measured charges and for other values; make it two")
        tables[name] = versions[0]

    goals = []
    for goal in data.goals:
        with located(at_line(goal.line, "the claim")):
            goals.append(replace(goal, condition=respelled(goal.condition)))
    return replace(data, steps=rewritten(data.steps, with_tests), tables=tables, goals=tuple(goals))


def _respelled_table(table: Table, is_charge: tuple[bool, ...], respell: Callable[[Value], Value]) -> Table:
    rows: Table = {}
    for keys, value in table.items():
        if len(keys) + 1 != len(is_charge):
            return table  # `require_sound` names this fault.
        cells = zip((*keys, value), is_charge, strict=True)
        *new_keys, new_value = (respell(cell) if charge else cell for cell, charge in cells)
        if tuple(new_keys) in rows:
            raise InputError(f"two rows have the keys {', '.join(map(str, new_keys))}")
        rows[tuple(new_keys)] = new_value
    return rows


def named_in(data: ProgramData, model: AnyonModel) -> ProgramData:
    """The program with the model's own names for the charges that it starts from and measures."""

    def name(anyon: str) -> str:
        return model[anyon].name

    def respelled(block: Start) -> Start:
        state = tuple(term._replace(charges=tuple(map(name, term.charges))) for term in block.state)
        return replace(block, anyons=tuple(map(name, block.anyons)), total=name(block.total), state=state)

    charges = data.charge_variables
    for index, step in enumerate(all_steps(data.steps)):
        if step.measures and not step.body and not step.writes_charge and step.writes in charges:
            raise InputError(
                f"{step.place(index)}: {step.writes} takes yes or no here, and a charge elsewhere; "
                "use two variables"
            )

    start = []
    for number, block in enumerate(data.start, start=1):
        with located(at_line(block.line, f"start block {number}")):
            start.append(respelled(block))
    data = with_charges(data, lambda value: name(value) if isinstance(value, str) else value)
    return replace(
        data, start=tuple(start), steps=rewritten(data.steps, lambda step: [step.with_anyons(name)])
    )


def _written_charges(data: ProgramData) -> list[str]:
    """The names of anyons that the steps hold, or that are compared with measured charges."""
    names: list[str] = []

    def noted(value: Value) -> Value:
        if isinstance(value, str):
            names.append(value)
        return value

    for step in all_steps(with_charges(data, noted).steps):
        step.with_anyons(lambda name: str(noted(name)))
    return names


def authors_spelling(data: ProgramData, model: AnyonModel) -> dict[str, str]:
    """For the model's name of an anyon, the name by which the program first calls it.

    One who uses the letters A, B, ... gets the letters of all anyons.
    """
    blocks = () if data.layout is None else data.layout.blocks + (data.layout.end or ())
    rows: list[Sector | Start] = [*data.start, *(sector for block in blocks for sector in block.sectors)]
    written = [name for row in rows for name in (*row.anyons, row.total)] + _written_charges(data)
    letters = [name for name in model.category.aliases if len(name) == 1 and name.isupper()]
    if set(written) & set(letters):
        written += letters
    return {model[name].name: name for name in reversed(dict.fromkeys(written)) if name in model}


def readings(data: ProgramData, model: AnyonModel) -> tuple[str, ...]:
    """Says so where a charge 1 is not the vacuum, as a spin is not."""
    if "1" in _written_charges(data) and model["1"].index != 0:
        return (f"the charge 1 was read as {model['1']}; the vacuum of {model.name} is {model.anyons[0]}",)
    return ()
