"""The steps of a program, one class for each, and the branches that they make."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple

from q8double.checking.certificate.anyons import AnyonSetting
from q8double.checking.certificate.field import require
from q8double.checking.certificate.records import Record

Held = str | int | tuple[int, ...]
Variables = dict[str, Held]
Tables = dict[str, dict[tuple[Held, ...], Held]]
RowOf = Callable[[str, tuple[Held, ...]], Held]


@dataclass(eq=False)
class AnyOtherValue(Record):
    unwanted: Held


Tests = dict[str, Held | AnyOtherValue]


def passes(value: Held, test: Held | AnyOtherValue) -> bool:
    return value != test.unwanted if isinstance(test, AnyOtherValue) else value == test


def meets(known: Variables, tests: Tests) -> bool:
    return all(passes(known[name], test) for name, test in tests.items())


@dataclass(eq=False)
class ListedStep(Record, ABC):
    """It is made only if each variable in the condition passes its test."""

    condition: Tests

    measures: ClassVar[bool] = False

    @abstractmethod
    def outcomes(self, system: AnyonSetting, row_of: RowOf, known: Variables, state: Any) -> Iterator[Any]:
        """For each outcome, the variables that are written and the new state."""

    def reads(self) -> tuple[str, ...]:
        return ()

    def writes(self) -> tuple[str, ...]:
        return ()


@dataclass(eq=False)
class BraidStep(ListedStep):
    """The exchanges, or the variable that holds them, are made first to last."""

    do: Literal["braid"]
    turns: tuple[int, ...] | str
    shift: int

    def outcomes(self, system: AnyonSetting, row_of: RowOf, known: Variables, state: Any) -> Iterator[Any]:
        turns: Any = known[self.turns] if isinstance(self.turns, str) else self.turns
        require(isinstance(turns, tuple), f"{turns} is no braid")
        for turn in turns:
            position = abs(turn) + self.shift
            require(turn and position > 0, "exchanges count from 1")
            state = system.exchanged(state, position if turn > 0 else -position)
        yield {}, state

    def reads(self) -> tuple[str, ...]:
        return (self.turns,) if isinstance(self.turns, str) else ()


@dataclass(eq=False)
class MeasureStep(ListedStep):
    do: Literal["measure"]
    anyons: tuple[int, int]
    into: str

    measures = True

    def outcomes(self, system: AnyonSetting, row_of: RowOf, known: Variables, state: Any) -> Iterator[Any]:
        first, last = self.anyons
        for charge in system.charges(state[0][first - 1 : last]):
            yield {self.into: charge}, system.projected(state, first, last, charge)

    def writes(self) -> tuple[str, ...]:
        return (self.into,)


@dataclass(eq=False)
class LookupStep(ListedStep):
    do: Literal["lookup"]
    table: str
    keys: tuple[str, ...]
    into: str

    def outcomes(self, system: AnyonSetting, row_of: RowOf, known: Variables, state: Any) -> Iterator[Any]:
        yield {self.into: row_of(self.table, tuple(known[name] for name in self.keys))}, state

    def reads(self) -> tuple[str, ...]:
        return self.keys

    def writes(self) -> tuple[str, ...]:
        return (self.into,)


class MergedBranch(NamedTuple):
    """Branches whose states are multiples c of this state. The weight is the sum of their |c|^2."""

    known: Variables
    state: Any
    weight: Any


def merged(branches: list[MergedBranch]) -> list[MergedBranch]:
    """A branch that stays alone keeps its phase, and the weight 1."""
    if len(branches) == 1:
        return branches
    alike: dict[Any, tuple[Any, MergedBranch]] = {}
    for branch in branches:
        anyons, amplitudes = branch.state
        scale = amplitudes[min(amplitudes)]
        ray = frozenset((place, x / scale) for place, x in amplitudes.items())
        key, square = (frozenset(branch.known.items()), anyons, ray), scale * scale.conjugate()
        if key in alike:
            added_weight, (square, branch) = branch.weight * square, alike[key]
            branch = branch._replace(weight=branch.weight + added_weight / square)
        alike[key] = square, branch
    return [branch for _, branch in alike.values()]


def needed_after(steps: list[ListedStep], at_the_end: Tests) -> list[set[str]]:
    """For each step, the variables that may be read later. Forgetting the others lets branches merge."""
    needed, found = set(at_the_end), []
    for step in reversed(steps):
        found.append(needed)
        needed = needed.difference(() if step.condition else step.writes()).union(
            step.condition, step.reads()
        )
    return found[::-1]


def run_steps(
    system: AnyonSetting, steps: list[ListedStep], row_of: RowOf, wanted: Tests, start: Any
) -> list[MergedBranch]:
    """The branches that end with the wanted values. Any other is dropped as soon as that is certain."""
    last_writes = {name: index for index, step in enumerate(steps) for name in step.writes()}
    require(wanted.keys() <= last_writes.keys(), "the condition has a variable that no step writes")
    branches = [MergedBranch({}, start, system.one)]
    for index, (step, needed) in enumerate(zip(steps, needed_after(steps, wanted), strict=True)):
        settled, after = [name for name in wanted if last_writes[name] == index], []
        for known, state, weight in branches:
            is_made = meets(known, step.condition)
            for written, result in step.outcomes(system, row_of, known, state) if is_made else [({}, state)]:
                kept = {name: value for name, value in (known | written).items() if name in needed}
                if result[1] and all(name in kept and passes(kept[name], wanted[name]) for name in settled):
                    after.append(MergedBranch(kept, result, weight))
        branches = merged(after)
    return branches
