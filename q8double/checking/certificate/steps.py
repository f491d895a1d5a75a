"""The steps of a program, one class for each, and the walk through them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from q8double.checking.certificate.anyons import run_of
from q8double.checking.certificate.field import require, summed
from q8double.checking.certificate.mixtures import MergedBranch, merged, times
from q8double.checking.certificate.qudits import EncodedQudits
from q8double.checking.certificate.records import Record

Held = str | int | tuple[int, ...]
Variables = dict[str, Held]
Tables = dict[str, dict[tuple[Held, ...], Held]]


@dataclass(eq=False)
class AnyOtherValue(Record):
    unwanted: Held


Tests = dict[str, Held | AnyOtherValue]


def passes(value: Held, test: Held | AnyOtherValue) -> bool:
    return value != test.unwanted if isinstance(test, AnyOtherValue) else value == test


def meets(known: Variables, tests: Tests) -> bool:
    return all(passes(known[name], test) for name, test in tests.items())


def only(names: set[str], branches: list[MergedBranch]) -> list[MergedBranch]:
    """Forgetting the other variables lets branches merge."""
    return [one._replace(known={k: x for k, x in one.known.items() if k in names}) for one in branches]


def needs_of(steps: list["ListedStep"], at_the_end: set[str]) -> list[set[str]]:
    """The variables that may still be read, at the start and after each step."""
    found = [at_the_end]
    for step in reversed(steps):
        found.append(step.needs(found[-1]).union(step.condition, found[-1] if step.condition else ()))
    return found[::-1]


@dataclass
class Walk:
    """`counts` has the terms of the sum of K^dagger K, over the branches that enter or go round each loop."""

    system: EncodedQudits
    row_of: Callable[[str, tuple[Held, ...]], Held]
    combines: bool
    has_hidden_outcomes: bool = False
    counts: list[Any] = field(default_factory=list)

    def count(self, event: Any, branches: list[MergedBranch]) -> None:
        effect = summed(term for one in branches for term in self.system.effect(one.state, one.weight))
        self.counts += [((event, place), x) for place, x in effect.items()]

    def through(
        self, steps: list["ListedStep"], branches: list[MergedBranch], kept: set[str], wanted: Tests
    ) -> list[MergedBranch]:
        """The branches that end with the wanted values. Any other is dropped as soon as that is certain."""
        settles = last_writes(steps)
        require(wanted.keys() <= settles.keys(), "the condition has a variable that no step writes")
        for index, (step, later) in enumerate(zip(steps, needs_of(steps, kept)[1:], strict=True)):
            after = [one for one in branches if not meets(one.known, step.condition)]
            after += step.made(self, [one for one in branches if meets(one.known, step.condition)], later)
            for name in (name for name in wanted if settles[name] == index):
                after = [one for one in after if name in one.known and passes(one.known[name], wanted[name])]
            branches = merged(only(later, after))
        return branches


def last_writes(steps: list["ListedStep"]) -> dict[str, int]:
    return {name: k for k, step in enumerate(steps) for part in step.parts() for name in part.writes()}


@dataclass(eq=False)
class ListedStep(Record):
    """It is made only if each variable in the condition passes its test."""

    condition: Tests

    measures: ClassVar[bool] = False

    def outcomes(self, walk: Walk, known: Variables, state: Any) -> Iterator[tuple[Any, Any, Any]]:
        """For each outcome, the value that is written, the new state, and the square of a factor on it."""
        raise NotImplementedError

    def made(self, walk: Walk, branches: list[MergedBranch], later: set[str]) -> list[MergedBranch]:
        return [
            MergedBranch(known | dict.fromkeys(self.writes(), value), result, weight * square, is_alone)
            for known, state, weight, is_alone in branches
            for value, result, square in self.outcomes(walk, known, state)
            if result[1]
        ]

    def parts(self) -> list["ListedStep"]:
        """The step, and all that it holds."""
        return [self]

    def reads(self) -> tuple[str, ...]:
        return ()

    def writes(self) -> tuple[str, ...]:
        return ()

    def needs(self, later: set[str]) -> set[str]:
        """The variables that must be known when it is made, if those are read later."""
        return later.difference(self.writes()).union(self.reads())


@dataclass(eq=False)
class WritingStep(ListedStep):
    into: str

    def writes(self) -> tuple[str, ...]:
        return (self.into,)


@dataclass(eq=False)
class BraidStep(ListedStep):
    """The exchanges, or the variable that holds them, are made first to last."""

    do: Literal["braid"]
    turns: tuple[int, ...] | str
    shift: int

    def outcomes(self, walk: Walk, known: Variables, state: Any) -> Iterator[Any]:
        turns: Any = known[self.turns] if isinstance(self.turns, str) else self.turns
        require(isinstance(turns, tuple), f"{turns} is no braid")
        for turn in turns:
            position = abs(turn) + self.shift
            require(turn and position > 0, "exchanges count from 1")
            state = walk.system.exchanged(state, position if turn > 0 else -position)
        yield None, state, 1

    def reads(self) -> tuple[str, ...]:
        return (self.turns,) if isinstance(self.turns, str) else ()


@dataclass(eq=False)
class LookupStep(WritingStep):
    do: Literal["lookup"]
    table: str
    keys: tuple[str, ...]

    def outcomes(self, walk: Walk, known: Variables, state: Any) -> Iterator[Any]:
        yield walk.row_of(self.table, tuple(known[name] for name in self.keys)), state, 1

    def reads(self) -> tuple[str, ...]:
        return self.keys


def answers(state: Any, yes: Any) -> Iterator[Any]:
    yield "yes", yes, 1
    yield "no", (state[0], summed([*state[1].items(), *times(yes[1], -1)])), 1


@dataclass(eq=False)
class MeasureStep(WritingStep):
    """The total charge of a run of anyons; or only whether it is `among` some."""

    do: Literal["measure"]
    anyons: tuple[int, int]
    among: tuple[str, ...]

    measures = True

    def outcomes(self, walk: Walk, known: Variables, state: Any) -> Iterator[Any]:
        require(len(set(self.among)) == len(self.among), "a charge is named twice")
        if self.among:
            yield from answers(state, walk.system.projected(state, *self.anyons, *self.among))
        else:
            for charge in walk.system.charges(run_of(state[0], *self.anyons)):
                yield charge, walk.system.projected(state, *self.anyons, charge), 1


@dataclass(eq=False)
class MeasureCodeStep(WritingStep):
    """Whether the state lies in the blocks at the start, or in the `final` ones; or in one `block`."""

    do: Literal["measure code"]
    block: int | None
    final: bool

    measures = True

    def outcomes(self, walk: Walk, known: Variables, state: Any) -> Iterator[Any]:
        system = walk.system
        blocks = system.end if self.final and system.end is not None else system.blocks
        return answers(state, system.in_code(state, blocks, self.block))


@dataclass(eq=False)
class CreateStep(ListedStep):
    """The anyon and its dual come from the vacuum, in a state of length 1."""

    do: Literal["create"]
    anyon: str
    at: int

    def outcomes(self, walk: Walk, known: Variables, state: Any) -> Iterator[Any]:
        system = walk.system
        pair = self.anyon, system.given("duals", self.anyon)
        state = system.with_pair(state, self.at, pair)
        yield None, state, system.one / system.vertex_length(*pair, system.vacuum, 0)


@dataclass(eq=False)
class FuseStep(WritingStep):
    """The run's charge is measured. Its inner state is lost, so each of its trees makes a branch."""

    do: Literal["fuse"]
    anyons: tuple[int, int]

    measures = True

    def outcomes(self, walk: Walk, known: Variables, state: Any) -> Iterator[Any]:
        parts = dict(walk.system.fused(state, *self.anyons))
        walk.has_hidden_outcomes |= len({tree[-1][0] for tree in parts}) < len(parts)
        for tree, part in parts.items():
            yield tree[-1][0], part, walk.system.length(run_of(state[0], *self.anyons), tree)


@dataclass(eq=False)
class DropStep(ListedStep):
    do: Literal["drop"]
    at: int

    def outcomes(self, walk: Walk, known: Variables, state: Any) -> Iterator[Any]:
        yield None, walk.system.without_vacuum(state, self.at), 1
