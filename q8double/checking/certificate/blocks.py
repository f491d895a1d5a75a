"""Blocks of anyons, their bases, and the lengths of trees."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import permutations, product
from math import prod
from typing import Annotated, Any, Literal

from q8double.checking.certificate.anyons import AnyonSetting
from q8double.checking.certificate.field import require, summed
from q8double.checking.certificate.gates import ising_exchanges
from q8double.checking.certificate.multiples import multiple, squared_size
from q8double.checking.certificate.records import Exact, Record, read_as


def read_shape(data: Any) -> Any:
    return read_as(int | tuple[Brackets, Brackets], data)


def leaves(shape: Any) -> list[int]:
    return [shape] if isinstance(shape, int) else leaves(shape[0]) + leaves(shape[1])


Brackets = Annotated[Any, read_shape]
# An amplitude for each labelling, which has the vertex of each bracket in the order in which they close.
LabelledKet = dict[tuple[tuple[str, int], ...], Exact]


def ket_text(ket: LabelledKet) -> str:
    """A tree shows the charges of its brackets, with # before a multiplicity index other than 0."""
    terms = []
    for labels, x in ket.items():
        label = ", ".join(f"{c} #{mu}" if mu else c for c, mu in labels)
        terms.append(f"|{label}>" if x == 1 else f"({x}) |{label}>")
    return " + ".join(terms)


@dataclass(eq=False)
class ListedBlock(Record):
    """Each sector has an ordering, a total charge and a basis. The block starts in the first ordering."""

    kind: Literal["block", "qubit", "ancilla"]
    tree: Brackets
    sectors: list[tuple[tuple[str, ...], str, list[LabelledKet]]]

    @property
    def width(self) -> int:
        return len(self.sectors[0][0])

    @property
    def size(self) -> int:
        return len(self.sectors[0][2])

    @property
    def at_the_end(self) -> "ListedBlock | FreeAnyons":
        return FreeAnyons(self.width) if self.kind == "ancilla" else self


@dataclass(eq=False)
class FreeAnyons(Record):
    """So many anyons may end in any state."""

    width: int

    kind = "ancilla"


@dataclass(eq=False)
class BlockSetting(AnyonSetting):
    """`lengths` are the squared lengths of the vertices."""

    lengths: dict[tuple[str, str, str, int], Exact]
    blocks: list[ListedBlock]

    def __post_init__(self) -> None:
        super().__post_init__()
        self.frames, self.vertex_length = cache(self._frames), cache(self._vertex_length)
        self.part_in_frames = cache(self._part_in_frames)
        self.ising = ising_exchanges()

    def assumptions(self) -> Iterator[str]:
        yield from super().assumptions()
        for place, block in enumerate(self.blocks, start=1):
            yield from self.described(block, f"{block.kind} {place}")

    def lettered(self, state: Any, letter: str) -> Any:
        if letter[0] == "s":
            return self.exchanged(state, int(letter[1:]))
        meaning = self.given("projectors", letter)
        return self.in_code(state, self.blocks) if meaning == "code" else self.projected(state, *meaning)

    def described(self, block: ListedBlock, name: str) -> Iterator[str]:
        name, sectors = f"{name} in the trees {block.tree}", block.sectors
        self.frames(block)
        if block.kind == "qubit":
            yield (
                f"checked: in the frames of {name}, all {self.check_frames(block)} "
                "exchanges of all orderings are diag(1, -i) and [[1, i], [i, 1]]/sqrt(2) up to phases"
            )
            # The exchanges carry the first ordering's frames to the others.
            sectors = [sector for sector in sectors if sector[0] == sectors[0][0]]
        for anyons, total, basis in sectors:
            states = "; ".join(map(ket_text, basis))
            yield f"assumes: {name} is {', '.join(anyons)} -> {total}, with the basis {states}"

    def check_frames(self, block: ListedBlock) -> int:
        """In a qubit's frames, both exchanges on every ordering must be the Ising matrices up to a phase."""
        frames = self.frames(block)
        every = product(set(permutations(frames[0][0])), {total for _, total, _ in frames})
        require(
            block.width == 3 and sorted(f[:2] for f in frames) == sorted(every), "these are no qubit's frames"
        )
        for (anyons, _, states), k in product(frames, (1, 2)):
            start = {(self.root + tree, c): x for c, state in enumerate(states) for tree, x in state.items()}
            maps = self.maps(self.exchanged((anyons, start), k), [block]) or {}
            lengths = [self.overlap(anyons, state, state) for state in states]
            matrix = self.ising[k if block.tree == ((1, 2), 3) else 3 - k]
            gate = {(i, j): (x, self.one) for i, row in enumerate(matrix) for j, x in enumerate(row) if x}
            found = [multiple(self, entries, lengths, gate) for entries in maps.values()]
            require(
                all(found) and sum(map(squared_size, found)) == 1,
                f"in the frames, s{k} on {', '.join(anyons)} is no Ising matrix",
            )
        return 2 * len(frames)

    # Lengths.

    def _vertex_length(self, a: str, b: str, c: str, mu: int) -> Any:
        length = self.given("lengths", a, b, c, mu)
        require(self.is_positive(length), "a squared length is not positive")
        require(length == 1 or self.vacuum not in (a, b), "a vertex with the vacuum has the length 1")
        return length

    def length(self, anyons: Any, tree: Any) -> Any:
        """The squared length of a tree, given without its first step."""
        steps = zip(tree, anyons[1:], tree[1:], strict=False)
        return prod((self.vertex_length(e, a, c, mu) for (e, _), a, (c, mu) in steps), start=self.one)

    def overlap(self, anyons: Any, left: Any, right: Any) -> Any:
        terms = (x.conjugate() * right[t] * self.length(anyons, t) for t, x in left.items() if t in right)
        return sum(terms, self.one * 0)

    def effect(self, state: Any, weight: Any) -> Iterator[tuple[Any, Any]]:
        """The terms of weight * K^dagger K, by pairs of columns."""
        rows = defaultdict(list)
        for (tree, column), x in state[1].items():
            rows[tree].append((column, x))
        for tree, row in rows.items():
            size = weight * self.length(state[0], tree[1:])
            yield from (((r, s), x.conjugate() * y * size) for (r, x), (s, y) in product(row, repeat=2))

    def is_unitary(self) -> bool:
        """Whether all the F and R moves that were made so far keep lengths and angles."""
        length, moves = self.vertex_length, []
        for a, b, c, d in self.used.get("F", ()):
            move = self.f_move(a, b, c, d, False)
            before = {(e, m, n): length(a, b, e, m) * length(e, c, d, n) for e, m, n in move}
            reached = (label for image in move.values() for label in image)
            moves.append(
                (move, before, {(f, m, n): length(b, c, f, m) * length(a, f, d, n) for f, m, n in reached})
            )
        for a, b, c in self.used.get("R", ()):
            move = self.r_move(a, b, c, False)
            moves.append((move, {m: length(a, b, c, m) for m in move}, {m: length(b, a, c, m) for m in move}))
        return all(
            sum(x.conjugate() * move[s].get(k, 0) * after[k] for k, x in move[r].items())
            == before[r] * int(r == s)
            for move, before, after in moves
            for r, s in product(move, repeat=2)
        )

    # From the qudits to the anyons.

    def expanded(self, shape: Any, labels: Iterator[Any], anyons: Any) -> tuple[Any, str, dict[Any, Any]]:
        """The anyons and charge of a bracket, and its state with these labels, in trees from the left."""
        if isinstance(shape, int):
            return anyons[shape - 1 : shape], anyons[shape - 1], {((anyons[shape - 1], 0),): self.one}
        (first_run, a, left), (run, b, right) = (self.expanded(half, labels, anyons) for half in shape)
        require((vertex := next(labels)) in self.given("N", a, b), f"{a} and {b} have no vertex {vertex}")
        state = summed(
            (tree + steps, x * y * u)
            for (tree, x), (inner, y) in product(left.items(), right.items())
            for steps, u in self.attach(a, run, inner, vertex).items()
        )
        return first_run + run, vertex[0], state

    def vector(self, shape: Any, ket: LabelledKet, anyons: Any, total: str) -> dict[Any, Any]:
        terms = []
        for labels, x in ket.items():
            require(len(labels) == len(anyons) - 1, f"{labels} does not label each bracket once")
            _, charge, state = self.expanded(shape, iter(labels), anyons)
            require(charge == total, "a state has another charge")
            terms += [(tree, x * y) for tree, y in state.items()]
        return summed(terms)

    def _frames(self, block: ListedBlock) -> list[tuple[Any, str, list[Any]]]:
        """The ordering, total charge and orthogonal basis of each sector of a block."""
        frames = []
        for anyons, total, basis in block.sectors:
            require(leaves(block.tree) == list(range(1, len(anyons) + 1)), "a tree does not fit its anyons")
            require(len(basis) == block.size > 0, "the sectors differ in size")
            require(
                block.kind != "ancilla" or (block.size == 1 and anyons == block.sectors[0][0]),
                "an ancilla starts in one ordering, with one state in each sector",
            )
            frames.append((anyons, total, [self.vector(block.tree, ket, anyons, total) for ket in basis]))
        every = [(anyons, state) for anyons, _, basis in frames for state in basis]
        for (i, (anyons, left)), (j, (others, right)) in product(enumerate(every), repeat=2):
            if anyons == others:
                require(bool(self.overlap(anyons, left, right)) == (i == j), "the states are not orthogonal")
        return frames

    # From the anyons to the qudits.

    def _part_in_frames(self, block: ListedBlock, run: Any, tree: Any) -> Any:
        found = self.components(run, {tree: self.one}, block)
        return summed((other, x * y) for _, _, _, x, state in found for other, y in state.items()).items()

    def in_code(self, state: Any, blocks: Any, chosen: int | None = None) -> Any:
        """The part in which each block but the ancillas lies in its frames; or only the chosen block."""
        require(sum(block.width for block in blocks) == len(state[0]), "the blocks do not cover the anyons")
        require(chosen is None or 1 <= chosen <= len(blocks), f"there is no block {chosen}")
        last = 0
        for place, block in enumerate(blocks, start=1):
            first, last = last + 1, last + block.width
            if place == chosen or (chosen is None and block.kind != "ancilla"):
                require(isinstance(block, ListedBlock), "an ancilla has no basis at the end")
                run = state[0][first - 1 : last]
                state = self.on_run(state, first, last, run, partial(self.part_in_frames, block, run))
        return state

    def maps(self, state: Any, blocks: Any) -> dict[Any, Any] | None:
        """For each basis state of the rest, the map to the qudits. None if a part lies outside the bases."""
        anyons, amplitudes = state
        if sum(block.width for block in blocks) != len(anyons):
            return None
        # A term has the tree that is still to be read, the column, and what was read to the right of it.
        terms: Any = {(tree, column, (), 0, self.one): x for (tree, column), x in amplitudes.items()}
        last, stride = len(anyons), 1
        for block in reversed(blocks):
            first = last - block.width + 1
            run, by_rest = anyons[first - 1 : last], defaultdict(list)
            for (tree, *known), x in terms.items():
                for (inner, step), y in self.detach(tree[first - 1][0], run, tree[first : last + 1]).items():
                    by_rest[(*tree[:first], step, *tree[last + 1 :]), *known].append((inner, x * y))
            terms = {}
            for (tree, column, sectors, row, length), parts in by_rest.items():
                if (found := self.in_frames(run, summed(parts), block)) is None:
                    return None
                for sector, index, size, x in found:
                    terms[tree, column, (sector, *sectors), row + stride * index, length * size] = x
            last, stride = first - 1, stride * (block.size if isinstance(block, ListedBlock) else 1)
        maps: defaultdict[Any, dict[Any, Any]] = defaultdict(dict)
        for (outer, column, sectors, row, length), x in terms.items():
            totals = tuple(total for total, _ in sectors)
            maps[outer, sectors][row, column] = x, length * self.length(totals, outer[1:])
        return maps

    def in_frames(self, run: Any, vector: Any, block: ListedBlock | FreeAnyons) -> list[Any] | None:
        """A block's state as a sum of basis states: each one's sector, index, length^2 and amplitude."""
        if isinstance(block, FreeAnyons):
            return [((tree[-1][0], tree), 0, self.length(run, tree), x) for tree, x in vector.items()]
        found = list(self.components(run, vector, block))
        rebuilt = summed((tree, x * y) for _, _, _, x, state in found for tree, y in state.items())
        return [component[:4] for component in found] if rebuilt == vector else None

    def components(self, run: Any, vector: Any, block: ListedBlock) -> Iterator[Any]:
        """The same for the part that lies in the frames, with each basis state itself."""
        for sector, (anyons, total, states) in enumerate(self.frames(block)):
            for index, state in enumerate(states if anyons == run else ()):
                size = self.overlap(run, state, state)
                if x := self.overlap(run, state, vector) / size:
                    yield (total, sector), index, size, x, state
