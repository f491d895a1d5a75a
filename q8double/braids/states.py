"""Sparse exact states of any number of anyons. Positions count from 1."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

from q8double.braids.lengths import tree_length
from q8double.braids.moves import Moves, Tree, moves_of, summed
from q8double.categories.category import Category
from q8double.exact.number import ZERO, Cyclotomic

# The number of a column, and a tree that is fused from the left.
Entry = tuple[int, Tree]
Amplitudes = dict[Entry, Cyclotomic]


def swapped(anyons: tuple[int, ...], generator: int) -> tuple[int, ...]:
    """The ordering after an exchange or its inverse."""
    k = abs(generator)
    return (*anyons[: k - 1], anyons[k], anyons[k - 1], *anyons[k + 1 :])


def turned(anyons: tuple[int, ...], generators: Iterable[int]) -> tuple[int, ...]:
    """The ordering after several exchanges, first to last."""
    return reduce(swapped, generators, anyons)


def shifted(generator: int, offset: int) -> int:
    """The same exchange or inverse, `offset` anyons to the right."""
    return generator + offset if generator > 0 else generator - offset


def cable_exchange(left: range, right: range) -> tuple[int, ...]:
    """The exchanges, first to last, by which two neighbouring runs of positions pass each other."""
    return tuple(k for position in right for k in range(position - 1, position - 1 - len(left), -1))


def charge_before(tree: Tree, position: int) -> int:
    """The total charge of the anyons to the left of that position."""
    return tree[position - 2][0] if position > 1 else 0


@dataclass(frozen=True, eq=False)
class State:
    """One state of a row of anyons or several side by side, which are then the columns of a linear map."""

    moves: Moves
    anyons: tuple[int, ...]
    amplitudes: Amplitudes

    @staticmethod
    def of(
        category: Category, anyons: tuple[int, ...], columns: Iterable[Mapping[Tree, Cyclotomic]]
    ) -> State:
        amplitudes = {(k, tree): x for k, column in enumerate(columns) for tree, x in column.items()}
        return State(moves_of(category), anyons, amplitudes)

    def exchanged(self, generator: int) -> State:
        k, move = abs(generator), self.moves.exchange
        a, b = self.anyons[k - 1 : k + 1]
        terms = (
            ((column, tree[: k - 1] + steps + tree[k + 1 :]), x * y)
            for (column, tree), x in self.amplitudes.items()
            for steps, y in move(charge_before(tree, k), a, b, tree[k - 1 : k + 1], generator < 0).items()
        )
        return State(self.moves, swapped(self.anyons, k), summed(terms))

    def braided(self, generators: Iterable[int], offset: int = 0) -> State:
        """After the exchanges, first to last, each moved `offset` anyons to the right."""
        state = self
        for generator in generators:
            state = state.exchanged(shifted(generator, offset))
        return state

    def measured(self, first: int, last: int) -> dict[int, State]:
        """The part of the state with each total charge of a run of anyons. Nothing is renormalised."""
        terms: defaultdict[int, list[tuple[Entry, Cyclotomic]]] = defaultdict(list)
        run, by_charge = self.anyons[first - 1 : last], self.moves.by_charge
        for (column, tree), x in self.amplitudes.items():
            left, right = tree[: first - 1], tree[last:]
            for charge, part in by_charge(charge_before(tree, first), run, tree[first - 1 : last]).items():
                terms[charge] += [((column, left + steps + right), x * y) for steps, y in part.items()]
        parts = ((charge, summed(terms[charge])) for charge in sorted(terms))
        return {charge: State(self.moves, self.anyons, part) for charge, part in parts if part}

    def detached(self, first: int, last: int) -> dict[Tree, State]:
        """For each tree of the run alone, the state of the row in which its charge stands as one anyon."""
        terms: defaultdict[Tree, list[tuple[Entry, Cyclotomic]]] = defaultdict(list)
        run, detach = self.anyons[first - 1 : last], self.moves.detach
        for (column, tree), x in self.amplitudes.items():
            for (inner, step), y in detach(charge_before(tree, first), run, tree[first - 1 : last]).items():
                terms[inner].append(((column, (*tree[: first - 1], step, *tree[last:])), x * y))
        left, right = self.anyons[: first - 1], self.anyons[last:]
        parts = ((inner, summed(summands)) for inner, summands in terms.items())
        return {
            inner: State(self.moves, (*left, inner[-1][0], *right), part) for inner, part in parts if part
        }

    def acted_on(self, first: int, last: int, action: Callable[[Tree], Mapping[Tree, Cyclotomic]]) -> State:
        """After a linear map on the trees of a run of anyons, which keeps the run's total charge."""
        run, attach = self.anyons[first - 1 : last], self.moves.attach
        terms = (
            ((column, tree[: first - 1] + steps + tree[first:]), x * y * z)
            for inner, rest in self.detached(first, last).items()
            for new_inner, y in action(inner).items()
            for (column, tree), x in rest.amplitudes.items()
            for steps, z in attach(charge_before(tree, first), run, new_inner, tree[first - 1]).items()
        )
        return State(self.moves, self.anyons, summed(terms))

    def with_pair(self, anyon: int, position: int) -> State:
        """With the anyon and its dual at that position and the next, in the vertex that fuses them to 1."""
        pair, vacuum = (anyon, int(self.moves.category.duals[anyon])), ((anyon, 0), (0, 0))
        terms = []
        for (column, tree), x in self.amplitudes.items():
            before = charge_before(tree, position)
            for steps, y in self.moves.attach(before, pair, vacuum, (before, 0)).items():
                terms.append(((column, tree[: position - 1] + steps + tree[position - 1 :]), x * y))
        return State(
            self.moves, self.anyons[: position - 1] + pair + self.anyons[position - 1 :], summed(terms)
        )

    def without_vacuum(self, position: int) -> State:
        """The anyon at that position is the vacuum."""
        amplitudes = {
            (column, tree[: position - 1] + tree[position:]): x
            for (column, tree), x in self.amplitudes.items()
        }
        return State(self.moves, self.anyons[: position - 1] + self.anyons[position:], amplitudes)

    def __add__(self, other: State) -> State:
        return State(self.moves, self.anyons, summed([*self.amplitudes.items(), *other.amplitudes.items()]))

    def __neg__(self) -> State:
        return State(self.moves, self.anyons, {entry: -x for entry, x in self.amplitudes.items()})

    def in_groups(self, size: int) -> dict[int, State]:
        """The columns, so many at a time, by the number of their group. Groups that are 0 are left out."""
        groups: defaultdict[int, Amplitudes] = defaultdict(dict)
        for (column, tree), x in self.amplitudes.items():
            groups[column // size][column % size, tree] = x
        return {number: State(self.moves, self.anyons, groups[number]) for number in sorted(groups)}

    def length_of(self, tree: Tree) -> Cyclotomic:
        """The squared length of one of its trees."""
        return tree_length(self.moves.category, self.anyons, tree)

    def squared_length(self) -> Cyclotomic:
        """Summed over the columns."""
        return sum((x.abs_squared() * self.length_of(tree) for (_, tree), x in self.amplitudes.items()), ZERO)


def side_by_side(states: Sequence[State], size: int) -> State:
    """The inverse of `in_groups`, for states of one row with so many columns each."""
    if len(states) == 1:
        return states[0]
    amplitudes = {
        (number * size + column, tree): x
        for number, state in enumerate(states)
        for (column, tree), x in state.amplitudes.items()
    }
    return State(states[0].moves, states[0].anyons, amplitudes)
