"""What can be told of a program without running it."""

from q8double.common.errors import InputError, LimitError, located
from q8double.programs.data import (
    MAX_PROGRAM_STEPS,
    ProgramData,
    at_line,
)
from q8double.programs.scope import MAX_PROGRAM_ANYONS, Scope, require_turns
from q8double.programs.steps.base import declare_all
from q8double.programs.values import Table


def _require_table(table: Table) -> None:
    if len({len(keys) for keys in table}) != 1:
        raise InputError("it needs at least one row, and the same number of keys in each")
    for value in table.values():
        if isinstance(value, tuple):
            require_turns(value, 0, None)


def require_sound(data: ProgramData, strands: int | None = None) -> None:
    """Refuse a program whose steps name anyons, variables or tables that it does not have."""
    strands = (len(data.anyons) or None) if strands is None else strands
    if len(data.steps) > MAX_PROGRAM_STEPS or (strands or 0) > MAX_PROGRAM_ANYONS:
        raise LimitError(
            f"the program is past the limits of {MAX_PROGRAM_STEPS:,} steps and {MAX_PROGRAM_ANYONS:,} anyons"
        )
    if data.start and data.layout and sum(len(block.anyons) for block in data.start) != len(data.anyons):
        raise InputError("the start and the encoding have different numbers of anyons")
    for name, table in data.tables.items():
        with located(f"the table {name}"):
            _require_table(table)
    scope = Scope(data.tables, strands)
    declare_all(data.steps, scope)
    with located("the outputs"):
        scope.require_known(data.outputs)
    for goal in data.goals:
        with located(at_line(goal.line, "the claim")):
            scope.require_condition(goal.condition)
