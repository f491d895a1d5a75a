"""The step that computes with outcomes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

from q8double.programs.branches import Branch, Stuck
from q8double.programs.scope import Scope
from q8double.programs.steps.base import Machine, Step
from q8double.programs.values import value_text


@dataclass(frozen=True)
class Lookup(Step):
    """The value of the row for the variables `keys`, in the table of that `name`, goes into the variable."""

    name: str
    keys: tuple[str, ...]
    into: str

    def outcomes(self, branch: Branch, machine: Machine) -> Iterable[Branch]:
        keys, rows = tuple(map(branch.value_of, self.keys)), machine.tables[self.name]
        if keys not in rows:
            raise Stuck(f"the table {self.name} has no row for {', '.join(map(value_text, keys))}", branch)
        return [branch._replace(values={**branch.values, self.into: rows[keys]})]

    def declare(self, scope: Scope) -> None:
        scope.look_up(self.name, self.keys, self.into)

    @property
    def operands(self) -> tuple[str, ...]:
        return self.keys

    @property
    def writes(self) -> str:
        return self.into

    @property
    def table(self) -> str:
        return self.name

    def renamed(self, names: Mapping[str, str]) -> Self:
        return replace(super().renamed(names), keys=tuple(names[k] for k in self.keys), into=names[self.into])
