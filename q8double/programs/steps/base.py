"""What every step can do. Positions count from 1, and steps are made first to last."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Protocol, Self

from q8double.braids.states import State
from q8double.braids.words import Word
from q8double.common.errors import InputError
from q8double.exact.number import Cyclotomic
from q8double.programs.branches import Branch
from q8double.programs.scope import Scope
from q8double.programs.tallies import Tallies
from q8double.programs.values import Condition, Not, Table, Turns, Value


class Machine(Protocol):
    """What a step may ask of the runner."""

    tables: Mapping[str, Table]
    # The variables that nothing reads after the present step.
    unused: Sequence[str]
    # Whether branches may be combined as long as all probabilities and all linear claims stay the same.
    may_combine: bool
    # Whether a step has made branches that no outcome tells apart.
    has_hidden_outcomes: bool
    tallies: Tallies

    def run(self, start: Iterable[Branch], steps: Sequence[Step], kept: Iterable[str] = ()) -> list[Branch]:
        """The branches after the steps, with the variables in `kept`."""

    def in_code(self, branch: Branch, block: int | None, is_final: bool) -> State:
        """The part of the state that lies in the encoding, or in one of its blocks."""

    def spend(self, state: State, moves: int) -> None:
        """Count the work of moving each amplitude so many times against the limit."""

    def spend_on_loops(self, operations: int, typical: Cyclotomic) -> None:
        """Count operations on numbers as long as the typical one against the limit of loops."""


@dataclass(frozen=True, kw_only=True)
class Step(ABC):
    """It is made only if the `condition` holds. `line` is where it stood in a text, for error messages."""

    condition: Condition = ()
    note: str = ""
    line: int | None = field(default=None, compare=False)

    # Whether it can split a branch, by an outcome that goes into the variable that it `writes`.
    measures: ClassVar[bool] = False

    @abstractmethod
    def outcomes(self, branch: Branch, machine: Machine) -> Iterable[Branch]:
        """What becomes of one branch that meets the condition."""

    @abstractmethod
    def declare(self, scope: Scope) -> None:
        """Refuse what does not fit the earlier steps, and tell the scope what is written."""

    @property
    def operands(self) -> tuple[str, ...]:
        """The variables that it reads, apart from those of its condition."""
        return ()

    @property
    def writes(self) -> str | None:
        return None

    @property
    def writes_charge(self) -> bool:
        """Whether what it writes is the name of an anyon."""
        return False

    @property
    def body(self) -> tuple[Step, ...]:
        """The steps that it holds."""
        return ()

    @property
    def tests(self) -> Condition:
        """All that it compares with variables."""
        return self.condition

    @property
    def version(self) -> int:
        """The first version of the program file that can hold it."""
        return 2 if any(isinstance(test, Not) for _, test in self.condition) else 1

    @property
    def reads(self) -> tuple[str, ...]:
        return (*(name for name, _ in self.condition), *self.operands)

    @property
    def variables(self) -> tuple[str, ...]:
        """Those read, and then the one written."""
        return self.reads if self.writes is None else (*self.reads, self.writes)

    @property
    def table(self) -> str | None:
        """The table that it reads."""
        return None

    def positions(self, braids: Mapping[str, Turns]) -> Sequence[int]:
        """The outermost anyons that it may touch, if variables hold only the exchanges in `braids`."""
        return ()

    def renamed(self, names: Mapping[str, str]) -> Self:
        """With other names for its variables."""
        return replace(self, condition=tuple((names[name], value) for name, value in self.condition))

    def with_tests(self, change: Callable[[Condition], Condition]) -> Self:
        return replace(self, condition=change(self.condition))

    def with_anyons(self, respell: Callable[[str], str]) -> Self:
        """With other names for the anyons that it holds itself."""
        return self

    def with_body(self, steps: tuple[Step, ...]) -> Self:
        return self

    def moved(self, offset: int) -> Self:
        """The same step, so many anyons to the right."""
        return self

    def mirrored(self) -> Self:
        """With every exchange that it holds inverted."""
        return self

    def pieces(self) -> Sequence[Self]:
        """The same as a sequence of the smallest steps."""
        return [self]

    def as_word(self, wanted: Mapping[str, Value | Not]) -> Word | None:
        """The word that it is where only the `wanted` outcomes count, if it is one."""
        return None

    def place(self, index: int) -> str:
        """How an error names the step, if it has that index."""
        return f"step {index + 1}" if self.line is None else f"line {self.line}"

    def placed_error(self, error: InputError, index: int) -> InputError:
        """The error with the step's place, unless it already names a line of the step's body."""
        is_placed = bool(self.body) and str(error).startswith("line ")
        return error if is_placed else type(error)(f"{self.place(index)}: {error}")


def all_steps(steps: Iterable[Step]) -> Iterator[Step]:
    """With those inside loops, each after its loop."""
    for step in steps:
        yield step
        if step.body:
            yield from all_steps(step.body)


def rewritten(steps: Sequence[Step], change: Callable[[Step], Iterable[Step]]) -> tuple[Step, ...]:
    """Each step, also inside loops, is replaced by those that `change` gives. An error names its place."""
    found: list[Step] = []
    for index, step in enumerate(steps):
        try:
            found += change(step.with_body(rewritten(step.body, change)) if step.body else step)
        except InputError as error:
            raise step.placed_error(error, index) from None
    return tuple(found)


def declare_all(steps: Sequence[Step], scope: Scope) -> None:
    for index, step in enumerate(steps):
        try:
            scope.require_condition(step.condition)
            step.declare(scope)
        except InputError as error:
            raise step.placed_error(error, index) from None
