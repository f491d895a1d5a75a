"""What a claim is about, and how a word acts on it.

A state is a row of anyons, with an amplitude for each pair (basis state, column). The columns follow several
inputs at once. Bases are orthogonal, and their squared lengths are kept apart, so no root is needed.
"""

import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from q8double.checking.certificate.field import Number, one, require, summed
from q8double.checking.certificate.records import Record, Rows


class StartingCase(NamedTuple):
    """One basis state of the rest. Column k of the state is the qudits' state k, with that squared length.

    Its `origin` is the tree of the joint charges, and the index of each block's sector.
    """

    total: str | None
    state: Any
    lengths: list[Any]
    origin: Any = None


def parse(text: str) -> Any:
    """A word is a tuple of (letter or word, exponent). The letter s-1 is the inverse of s1."""
    projector = r"P(?:\[[^\]]*\])?"
    tokens = re.findall(rf"\b1\b|(\(|\)|s[1-9]\d*|{projector})(?:\^(-?\d+))?|(\S)", text, re.ASCII)
    stack: list[Any] = [[]]
    for head, exponent, stray in tokens:
        power = int(exponent or 1)
        require(not stray and (power >= 0 or head[0] == "s"), f"cannot read {text}")
        if head == "(":
            require(not exponent, f"cannot read {text}")
            stack.append([])
        elif head:
            require(head != ")" or len(stack) > 1, f"cannot read {text}")
            base = tuple(stack.pop()) if head == ")" else f"s-{head[1:]}" if power < 0 else head
            stack[-1].append((base, abs(power)))
    require(tokens and len(stack) == 1, f"cannot read {text}")
    return tuple(stack[0])


def letter_count(word: Any) -> int:
    """Each letter and bracket counts at least once."""
    return 1 if isinstance(word, str) else sum(letter_count(base) * max(n, 1) for base, n in word) or 1


def applied(images: Any, vector: Any) -> Any:
    return summed((new, x * y) for place, x in vector.items() for new, y in images[place].items())


@dataclass(eq=False)
class Setting(Record, ABC):
    """Its dictionaries are tables, which are read only through `given`."""

    name: str

    def __post_init__(self) -> None:
        self.one: Any = one
        self.is_positive: Any = Number.is_positive
        self.used: dict[str, dict[Any, Any]] = {t: {} for t, x in vars(self).items() if type(x) is dict}
        self.image = cache(self._image)

    def given(self, table: str, *key: Any) -> Any:
        entry = getattr(self, table)[key]
        self.used.setdefault(table, {})[key] = entry
        return entry

    def require_all_used(self) -> None:
        for table, used in self.used.items():
            unused = [key for key in getattr(self, table) if key not in used]
            require(not unused, f"no claim uses these entries of {table}: {unused}")

    @abstractmethod
    def assumptions(self) -> Iterator[str]:
        """Checks what can be checked, and says what is left."""

    @abstractmethod
    def lettered(self, state: Any, letter: str) -> Any:
        """The state after one exchange or projector."""

    @abstractmethod
    def state_count(self, anyons: Any) -> int: ...

    def evaluated(self, state: Any, word: Any) -> Any:
        """A power is spelt out if it is short beside the number of states."""
        for base, exponent in reversed(word):
            is_letter = isinstance(base, str)
            most = 16 if is_letter else 16 * self.state_count(state[0]) // letter_count(base)
            if exponent > max(most, 1):
                state = self.powered(state, ((base, 1),), exponent)
                continue
            for _ in range(exponent):
                state = self.lettered(state, base) if is_letter else self.evaluated(state, base)
        return state

    def _image(self, word: Any, anyons: Any, row: Any) -> dict[Any, Any]:
        final, amplitudes = self.evaluated((anyons, {(row, 0): self.one}), word)
        return {(final, new_row): x for (new_row, _), x in amplitudes.items()}

    def powered(self, state: Any, word: Any, exponent: int) -> Any:
        """By squaring the word's matrix on just those orderings and basis states that it reaches."""
        anyons, columns = state[0], defaultdict[Any, Any](dict)
        for (row, column), x in state[1].items():
            columns[column][anyons, row] = x
        images, pending = {}, [(anyons, row) for row, _ in state[1]]
        while pending:
            if (place := pending.pop()) not in images:
                images[place] = self.image(word, *place)
                pending += images[place]
        while exponent:
            exponent, is_odd = divmod(exponent, 2)
            for column in columns if is_odd else ():
                columns[column] = applied(images, columns[column])
            if exponent:
                images = {place: applied(images, image) for place, image in images.items()}
        final = next((ordering for vector in columns.values() for ordering, _ in vector), anyons)
        return final, {(row, c): x for c, vector in columns.items() for (_, row), x in vector.items()}

    def sparse(self, matrix: Any, rows: Any, columns: Any, inverse: bool = False) -> dict[Any, Any]:
        """For each row label, the entries by column label; or the same for the inverse matrix."""
        size = len(rows)
        require({len(columns), len(matrix), *map(len, matrix)} == {size}, "a matrix has the wrong size")
        if inverse:
            work = [[*row, *(self.one * int(i == j) for j in range(size))] for i, row in enumerate(matrix)]
            for k in range(size):
                require(any(row[k] for row in work[k:]), "a matrix is singular")
                pivot = work.pop(next(i for i in range(k, size) if work[i][k]))
                pivot = [x / pivot[k] for x in pivot]
                work = [[x - row[k] * y for x, y in zip(row, pivot, strict=True)] for row in work]
                work.insert(k, pivot)
            matrix, rows, columns = [row[size:] for row in work], columns, rows
        return {a: summed(zip(columns, row, strict=True)) for a, row in zip(rows, matrix, strict=True)}


@dataclass(eq=False)
class ListedMatrices(Setting):
    """The exchanges themselves, with no anyons."""

    dimension: int
    size: int
    matrices: dict[tuple[int], Rows]

    def assumptions(self) -> Iterator[str]:
        require(0 < self.size <= self.dimension, "the gate's states are not among all states")
        yield f"assumes: the matrices listed are the exchanges of {self.name}, on {self.dimension} states"
        yield f"assumes: the gate acts on the first {self.size} states, and P projects on them"

    def state_count(self, anyons: Any) -> int:
        return self.dimension

    def lettered(self, state: Any, letter: str) -> Any:
        if letter[0] == "P":
            require(letter == "P", f"there is no {letter}")
            return (), {(row, c): x for (row, c), x in state[1].items() if row < self.size}
        turn, indices = int(letter[1:]), range(self.dimension)
        columns = list(zip(*self.given("matrices", abs(turn)), strict=True))
        images = self.sparse(columns, indices, indices, turn < 0)
        return (), summed(((i, c), x * y) for (j, c), x in state[1].items() for i, y in images[j].items())

    def identities(self) -> list[Any]:
        return [((), {(k, k): self.one for k in range(self.dimension)})]

    def starts(self) -> list[StartingCase]:
        state = (), {(k, k): self.one for k in range(self.size)}
        return [StartingCase(None, state, [self.one] * self.size)]

    def final_size(self) -> int:
        return self.size

    def final_maps(self, state: Any) -> dict[Any, Any] | None:
        if any(row >= self.size for row, _ in state[1]):
            return None
        return {(): {place: (x, self.one) for place, x in state[1].items()}}
