"""Claims about words and gates. Each one's `statement` proves it, and puts the same fields into words."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from q8double.checking.certificate.field import ORDER, require, summed
from q8double.checking.certificate.gates import standard_gates
from q8double.checking.certificate.mixtures import MergedBranch
from q8double.checking.certificate.multiples import are_equal, multiple, squared_size
from q8double.checking.certificate.records import Exact, Record, Rows
from q8double.checking.certificate.system import parse


class FoundFactor(NamedTuple):
    """The left side is the right side times a factor, which is a map A on the rest.

    `squares` is the diagonal of A^dagger A, summed over the branches, and `interferes` tells whether there
    is anything off it. `roots` has A's entry from each start, or nothing unless each has exactly one.
    """

    squares: list[Any]
    roots: list[Any]
    interferes: bool = False
    is_reordered: bool = False

    @property
    def square(self) -> Any:
        """The p with A^dagger A = p times the identity, or else the diagonal."""
        return self.squares if self.interferes or len(set(self.squares)) > 1 else self.squares[0]


@dataclass(eq=False)
class ListedClaim(Record, ABC):
    system: int

    @abstractmethod
    def statement(self, system: Any) -> str: ...


@dataclass(eq=False)
class IsMultiple(ListedClaim):
    """`factor` is None unless it is one number. `square` is a list if it depends on the rest."""

    equals: str
    factor: Exact | None
    square: Exact | list[Exact]

    @abstractmethod
    def finding(self, system: Any) -> FoundFactor: ...

    def confirm(self, system: Any, found: FoundFactor) -> FoundFactor:
        require(any(found.squares), "the left side is never a multiple of the right side, other than 0")
        is_uniform = not isinstance(found.square, list)
        require(
            is_uniform != isinstance(self.square, list) and found.square == self.square,
            f"|factor|^2 is {found.square}" + ("" if is_uniform else ", and depends on the rest"),
        )
        if self.factor is not None:
            require(is_uniform and found.roots, "the factor is not one number")
            stated = self.factor, system.one
            require(all(are_equal(system, root, stated) for root in found.roots), "the factor is another")
        return found

    def multiple_text(self) -> str:
        return f"{'factor' if self.factor is None else f'({self.factor})'} * {self.equals}"


def field_text() -> str:
    return f"where z = exp(2 pi i/{ORDER})"


def together(starts: Any, group: list[int]) -> Any:
    """The state whose column (s, j) is the qudits' state j in the start s."""
    return starts[0].state[0], {(row, (s, j)): x for s in group for (row, j), x in starts[s].state[1].items()}


def dependence_text(found: FoundFactor) -> str:
    interference = ", which interfere" if found.interferes else ""
    return f"that depends on the rest, and is {found.squares} from its basis states{interference}"


@dataclass(eq=False)
class WordsAreEqual(IsMultiple):
    """On all states, with a factor for each total charge. The rightmost letter of a word acts first."""

    word: str

    def finding(self, system: Any) -> FoundFactor:
        roots = []
        for identity in system.identities():
            left, right = (system.evaluated(identity, parse(side)) for side in (self.word, self.equals))
            require(left[0] == right[0], "the words end in different orderings")
            require(left[1].keys() == right[1].keys(), "the words differ")
            factors = {x / right[1][place] for place, x in left[1].items()}
            require(len(factors) == 1, "the words differ, or are 0")
            roots.append((factors.pop(), system.one))
        return FoundFactor(list(map(squared_size, roots)), roots)

    def statement(self, system: Any) -> str:
        found = self.confirm(system, self.finding(system))
        each = ", with a factor for each total charge" if self.factor is None and found.roots[1:] else ""
        return f"{self.word} = {self.multiple_text()}, {field_text()} and |factor|^2 = {self.square}{each}"


@dataclass(eq=False)
class GivesGate(IsMultiple):
    """Each branch that counts is K = G (x) A, for the gate G and some map A on the rest.

    `equals` is the gate's standard name, or "G". With `lengths` (r, c), it has the entries
    gate[i][j] sqrt(r[i] / c[j]).
    """

    gate: Rows
    lengths: tuple[list[Exact], list[Exact]] | None

    @abstractmethod
    def branches(self, system: Any, start: Any) -> list[MergedBranch]: ...

    def groups(self, system: Any) -> list[list[int]]:
        """The starts that are followed together."""
        return [list(range(len(system.starts())))]

    def allows_failure(self) -> bool:
        return False

    def gate_lengths(self, system: Any) -> tuple[list[Any], list[Any]]:
        height, width = system.final_size(), len(system.starts()[0].lengths)
        rows, columns = self.lengths or ([system.one] * height, [system.one] * width)
        is_fit = len(self.gate) == len(rows) == height and {len(columns), *map(len, self.gate)} == {width}
        require(is_fit, "the gate has the wrong size")
        require(all(map(system.is_positive, {*rows, *columns})), "a squared length is not positive")
        return rows, columns

    def gate_text(self) -> str:
        if self.equals != "G":
            unit = [[int(i == j) for j in range(len(self.gate))] for i in range(len(self.gate))]
            named = (standard_gates() | {"I": unit}).get(self.equals)
            require(self.lengths is None and self.gate == named, f"that matrix is not {self.equals}")
        if self.lengths is None:
            return f"with {self.equals} = {self.gate}"
        rows, columns = self.lengths
        return f"with G[i][j] = M[i][j] sqrt(r[i]/c[j]) for M = {self.gate}, r = {rows} and c = {columns}"

    def successes(self, system: Any, gate: Any) -> Iterator[tuple[MergedBranch, dict[Any, Any]]]:
        """Each branch that is the gate from all starts, with its map for each (final rest, start)."""
        starts = system.starts()
        for group in self.groups(system):
            for branch in self.branches(system, together(starts, group)):
                maps: defaultdict[Any, dict[Any, Any]] = defaultdict(dict)
                for rest, entries in (system.final_maps(branch.state) or {}).items():
                    for (i, (s, j)), entry in entries.items():
                        maps[rest, s][i, j] = entry
                if maps and all(multiple(system, maps[rest, s], starts[s].lengths, gate) for rest, s in maps):
                    yield branch, maps
                else:
                    require(self.allows_failure(), f"a branch is no multiple of {self.equals}")

    def finding(self, system: Any) -> FoundFactor:
        """An entry of A is any one entry of its map over that of the gate."""
        starts, (rows, columns) = system.starts(), self.gate_lengths(system)
        places = product(range(len(rows)), range(len(columns)))
        gate = {(i, j): (self.gate[i][j], rows[i] / columns[j]) for i, j in places if self.gate[i][j]}
        require(gate, "the gate is 0")
        i, j = min(gate)
        terms, roots, is_reordered = [], [], False
        for branch, maps in self.successes(system, gate):
            is_reordered |= branch.state[0] != starts[0].state[0]
            by_rest = defaultdict(list)
            for (rest, s), entries in maps.items():
                by_rest[rest].append((s, *entries[i, j]))
                factor, radicand = multiple(system, entries, starts[s].lengths, gate)
                roots.append((s, branch.is_alone and (factor, radicand * branch.weight)))
            for row in by_rest.values():
                for (r, x, length), (s, y, _) in product(row, repeat=2):
                    terms.append(((r, s), branch.weight * x.conjugate() * y * length))
        sums, size = summed(terms), squared_size(gate[i, j])
        squares = [
            system.one * sums.get((s, s), 0) / (size * start.lengths[j]) for s, start in enumerate(starts)
        ]
        has_phases = len(roots) == len({s for s, root in roots if root}) == len(starts)
        interferes = any(r != s for r, s in sums)
        return FoundFactor(squares, [root for _, root in roots if has_phases], interferes, is_reordered)

    def frames_text(self, found: FoundFactor) -> str:
        is_relevant = found.is_reordered and self.factor is not None
        return "; the ordering changes, so the phase is that of these frames" if is_relevant else ""


@dataclass(eq=False)
class WordIsGate(GivesGate):
    word: str

    def branches(self, system: Any, start: Any) -> list[MergedBranch]:
        return [MergedBranch({}, system.evaluated(start, parse(self.word)), system.one)]

    def statement(self, system: Any) -> str:
        gate, found = self.gate_text(), self.confirm(system, self.finding(system))
        size = f"|factor|^2 = {self.square}"
        if isinstance(self.square, list):
            size = f"the factor has a squared size {dependence_text(found)}"
        kind = "; the factor is a number or a map on the rest" if self.factor is None else ""
        equation = f"{self.word} = {self.multiple_text()}"
        return f"{equation}, {gate}, {field_text()} and {size}{kind}{self.frames_text(found)}"
