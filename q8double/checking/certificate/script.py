"""A certificate from q8double. Run it with Python; it needs sympy alone.

It builds every exchange and measurement from F and R symbols, follows each word or program, and compares.
A number is a polynomial with rational coefficients in z = exp(2 pi i / ORDER), reduced by the cyclotomic
polynomial, so every comparison is exact. What is printed is read from the data, with all that is assumed,
and the exit code is 1 if any claim is false.
"""

from __future__ import annotations

import hashlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import permutations, product
from math import prod
from pathlib import Path
from typing import Any

from mpmath import iv
from sympy import QQ, cyclotomic_poly, ring

RING, VARIABLE = ring("z", QQ)


def require(holds: object, complaint: str) -> None:
    if not holds:
        sys.exit(f"FALSE: {plain(complaint)}")


def plain(text: str) -> str:
    text = text.replace("\u2297", "(x)").replace("\u2020", "dg")
    return text.encode("unicode_escape").decode()


class Number:
    def __init__(self, polynomial: Any) -> None:
        self.polynomial, self.key = polynomial, tuple(sorted(polynomial.items()))
        self.hash = hash(self.key)

    def __hash__(self) -> int:
        return self.hash

    def __eq__(self, other: Any) -> bool:
        return self.key == number(other).key

    def __bool__(self) -> bool:
        return bool(self.key)

    def __repr__(self) -> str:
        return str(self.polynomial)

    def __add__(self, other: Any) -> Number:
        return added(self, number(other))

    def __mul__(self, other: Any) -> Number:
        return multiplied(self, number(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Number:
        return self * -1

    def __sub__(self, other: Any) -> Number:
        return self + -number(other)

    def __truediv__(self, other: Any) -> Number:
        return self * inverted(number(other))

    def __pow__(self, exponent: int) -> Number:
        return Number(self.polynomial**exponent % modulus())

    def conjugate(self) -> Number:
        return conjugated(self)

    def is_positive(self) -> bool:
        """By intervals that are sure to hold the number, narrowed until they decide."""
        iv.prec = 64
        while self and self == self.conjugate():
            value: Any = sum(
                iv.cos(2 * iv.pi * e / ORDER) * int(c.numerator) / int(c.denominator) for (e,), c in self.key
            )
            if 0 not in value:
                return bool(value > 0)
            iv.prec *= 2
        return False


@cache
def modulus() -> Any:
    return RING(cyclotomic_poly(ORDER, RING.symbols[0]))


def number(x: Any) -> Number:
    if not isinstance(x, Number | int):
        raise TypeError(f"{x!r} is not exact")
    return x if isinstance(x, Number) else Number(RING(x))


@cache
def added(x: Number, y: Number) -> Number:
    return Number(x.polynomial + y.polynomial)


@cache
def multiplied(x: Number, y: Number) -> Number:
    return Number(x.polynomial * y.polynomial % modulus())


@cache
def inverted(x: Number) -> Number:
    require(x, "a number is divided by 0")
    cofactor, _ = x.polynomial.half_gcdex(modulus())
    return Number(cofactor % modulus())


@cache
def conjugated(x: Number) -> Number:
    return Number(RING({(-e % ORDER,): c for (e,), c in x.key}) % modulus())


z, one = Number(VARIABLE), Number(RING(1))

# Each system has the fusion rules "N", the matrices "F" and "R", and the squared "lengths" of the vertices;
# or else "matrices" for the exchanges themselves. Its blocks list the bases of the qudits.
# BEGIN ASSUMED
ORDER = 8
SYSTEMS: list[dict[str, Any]] = []
# END ASSUMED
FINGERPRINT = ""

# A "word", whose rightmost factor acts first, or the "steps" of a program, is a multiple of what it
# "equals": another word, or the "gate". "|factor|^2" has an entry for each way in which the system starts.
CLAIMS: list[dict[str, Any]] = []


def summed(terms: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    totals: dict[Any, Any] = {}
    for key, x in terms:
        totals[key] = totals[key] + x if key in totals else x
    return {key: x for key, x in totals.items() if x}


def standard_gates() -> dict[str, Any]:
    require(ORDER % 8 == 0, "the field does not hold the standard gates")
    t = z ** (ORDER // 8)
    i, h = t**2, (t - t**3) / 2
    cnot = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
    gates: dict[str, Any] = {"X": [[0, 1], [1, 0]], "Y": [[0, -i], [i, 0]], "Z": [[1, 0], [0, -1]]}
    gates |= {"H": [[h, h], [h, -h]], "S": [[1, 0], [0, i]], "T": [[1, 0], [0, t]]}
    gates |= {"SX": [[h * t, h * t**7], [h * t**7, h * t]], "SWAP": [cnot[0], cnot[3], cnot[1], cnot[2]]}
    gates |= {"CNOT": cnot, "CX": cnot, "CZ": [*cnot[:2], [0, 0, 1, 0], [0, 0, 0, -1]]}
    gates |= {"CS": [*cnot[:2], [0, 0, 1, 0], [0, 0, 0, i]]}
    adjoints = {
        name + dagger: [[x.conjugate() for x in column] for column in zip(*gate, strict=True)]
        for name, gate in gates.items()
        for dagger in ("\u2020", "dg")
    }
    return gates | adjoints


class System:
    """A state is a row of anyons with amplitudes for pairs (tree, column).

    A tree lists (charge, multiplicity index) for the first 0, 1, 2, ... anyons.
    """

    one: Any = one

    def __init__(self, data: dict[str, Any]) -> None:
        self.data, self.root = data, ((data.get("vacuum"), 0),)
        self.f_move, self.attach, self.detach = cache(self._f_move), cache(self._attach), cache(self._detach)
        self.r_move, self.matrix_of = cache(self._r_move), cache(self._matrix_of)

    def given(self, table: str, *key: Any) -> Any:
        require(key in self.data[table], f"the certificate has no {table}{list(key)}")
        return self.data[table][key]

    def is_positive(self, x: Any) -> bool:
        return bool(x.is_positive())

    def sparse(self, matrix: Any, rows: Any, columns: Any, inverted: bool = False) -> dict[Any, Any]:
        """For each row label, the entries by column label; or the same for the inverse matrix."""
        matrix = [[self.one * x for x in row] for row in matrix]
        if inverted:
            size = len(matrix)
            work = [[*row, *(self.one * int(i == j) for j in range(size))] for i, row in enumerate(matrix)]
            for k in range(size):
                require(any(row[k] for row in work[k:]), "a matrix is singular")
                pivot = work.pop(next(i for i in range(k, size) if work[i][k]))
                pivot = [x / pivot[k] for x in pivot]
                work = [[x - row[k] * y for x, y in zip(row, pivot, strict=True)] for row in work]
                work.insert(k, pivot)
            matrix, rows, columns = [row[size:] for row in work], columns, rows
        return {a: summed(zip(columns, row, strict=True)) for a, row in zip(rows, matrix, strict=True)}

    def _f_move(self, a: str, b: str, c: str, d: str, backwards: bool) -> dict[Any, Any]:
        """((a b -> e) c -> d) = sum_f F[e, f] (a (b c -> f) -> d), with the indices of both vertices."""
        fuse = self.given
        left = [(e, m, n) for e, m in fuse("N", a, b) for total, n in fuse("N", e, c) if total == d]
        right = [(f, m, n) for f, m in fuse("N", b, c) for total, n in fuse("N", a, f) if total == d]
        return self.sparse(self.given("F", a, b, c, d), left, right, backwards)

    def _r_move(self, a: str, b: str, c: str, backwards: bool) -> dict[Any, Any]:
        matrix = self.given("R", b, a, c) if backwards else self.given("R", a, b, c)
        return self.sparse(matrix, range(len(matrix)), range(len(matrix)), backwards)

    def _detach(self, before: str, run: Any, steps: Any) -> dict[Any, Any]:
        """The steps that add a run of anyons, as the run's own tree and one step that adds its charge."""
        if len(run) == 1:
            return {(((run[0], 0),), steps[0]): self.one}
        d, beta = steps[-1]
        return summed(
            (((*inner, (f, mu)), (d, nu)), x * y)
            for (inner, (e, alpha)), x in self.detach(before, run[:-1], steps[:-1]).items()
            for (f, mu, nu), y in self.f_move(before, inner[-1][0], run[-1], d, False)[e, alpha, beta].items()
        )

    def _attach(self, before: str, run: Any, inner: Any, outer: Any) -> dict[Any, Any]:
        """The inverse of `detach`."""
        if len(run) == 1:
            return {(outer,): self.one}
        (f, mu), (d, nu) = inner[-1], outer
        return summed(
            ((*steps, (d, beta)), x * y)
            for (e, alpha, beta), x in self.f_move(before, inner[-2][0], run[-1], d, True)[f, mu, nu].items()
            for steps, y in self.attach(before, run[:-1], inner[:-1], (e, alpha)).items()
        )

    def on_run(self, state: Any, first: int, last: int, new_run: Any, action: Any) -> Any:
        """Detach the anyons `first` to `last`, act on their own tree, and attach them again."""
        anyons, amplitudes = state
        require(1 <= first <= last <= len(anyons), f"there are no anyons {first} to {last}")
        run = anyons[first - 1 : last]
        terms = (
            ((tree[:first] + steps + tree[last + 1 :], column), x * y * u * v)
            for (tree, column), x in amplitudes.items()
            for (inner, outer), y in self.detach(tree[first - 1][0], run, tree[first : last + 1]).items()
            for new_inner, u in action(inner)
            for steps, v in self.attach(tree[first - 1][0], new_run, new_inner, outer).items()
        )
        return anyons[: first - 1] + new_run + anyons[last:], summed(terms)

    def exchanged(self, state: Any, turn: int) -> Any:
        k = abs(turn)
        if "matrices" in self.data:
            indices = range(self.data["dimension"])
            columns = list(zip(*self.given("matrices", k), strict=True))
            images = self.sparse(columns, indices, indices, turn < 0)
            return (), summed(((i, c), x * y) for (j, c), x in state[1].items() for i, y in images[j].items())
        require(1 <= k < len(state[0]), f"there is no exchange {turn}")
        a, b = state[0][k - 1 : k + 1]

        def turned(pair: Any) -> Any:
            c, mu = pair[1]
            return [(((b, 0), (c, nu)), x) for nu, x in self.r_move(a, b, c, turn < 0)[mu].items()]

        return self.on_run(state, k, k + 1, (b, a), turned)

    def projected(self, state: Any, first: int, last: int, charge: str) -> Any:
        def kept(inner: Any) -> Any:
            return [(inner, self.one)] if inner[-1][0] == charge else []

        return self.on_run(state, first, last, state[0][first - 1 : last], kept)

    def trees(self, anyons: Any) -> list[Any]:
        trees: list[Any] = [(*self.root, (anyons[0], 0))]
        for a in anyons[1:]:
            trees = [(*tree, step) for tree in trees for step in self.given("N", tree[-1][0], a)]
        return trees

    def identity(self, anyons: Any, total: Any) -> Any:
        if "matrices" in self.data:
            return anyons, {(k, k): self.one for k in range(self.data["dimension"])}
        return anyons, {(tree, tree): self.one for tree in self.trees(anyons) if tree[-1][0] == total}

    def lettered(self, state: Any, letter: str) -> Any:
        if letter[0] == "s":
            return self.exchanged(state, int(letter[1:]))
        if "matrices" in self.data:
            require(letter == "P", f"there is no {letter}")
            return (), {(row, c): x for (row, c), x in state[1].items() if row < self.data["size"]}
        return self.projected(state, *self.given("projectors", letter))

    def _matrix_of(self, word: Any, anyons: Any, total: Any) -> Any:
        return self.evaluated(self.identity(anyons, total), word, total)

    def evaluated(self, state: Any, word: Any, total: Any) -> Any:
        """A word is a tuple of (letter or word, exponent)."""
        for base, exponent in reversed(word):
            if isinstance(base, str) and exponent <= 16:
                for _ in range(exponent):
                    state = self.lettered(state, base)
                continue
            base = ((base, 1),) if isinstance(base, str) else base
            start, lap, steps = state[0], self.identity(state[0], total), 0
            while exponent:
                matrix = self.matrix_of(base, state[0], total)
                state, lap, exponent, steps = (
                    times(matrix, state),
                    times(matrix, lap),
                    exponent - 1,
                    steps + 1,
                )
                if state[0] == start:  # The ordering is back, so whole laps can be squared.
                    laps, exponent = divmod(exponent, steps)
                    while laps:
                        state = times(lap, state) if laps % 2 else state
                        lap, laps = times(lap, lap), laps // 2
        return state

    def length(self, anyons: Any, tree: Any) -> Any:
        """The squared length of a tree, given without its first step."""
        steps = zip(tree, anyons[1:], tree[1:], strict=False)
        return prod((self.given("lengths", e, a, c, mu) for (e, _), a, (c, mu) in steps), start=self.one)

    def expanded(self, shape: Any, labels: Iterator[Any], anyons: Any) -> tuple[Any, dict[Any, Any]]:
        """The anyons of a shape of tree, and its state with these labels in trees fused from the left."""
        if isinstance(shape, int):
            return anyons[shape - 1 : shape], {((anyons[shape - 1], 0),): self.one}
        (first_run, left), (run, right) = (self.expanded(half, labels, anyons) for half in shape)
        vertex = next(labels)
        return first_run + run, summed(
            (tree + steps, x * y * u)
            for (tree, x), (inner, y) in product(left.items(), right.items())
            for steps, u in self.attach(tree[-1][0], run, inner, vertex).items()
        )

    def overlap(self, anyons: Any, left: Any, right: Any) -> Any:
        terms = (x.conjugate() * right[t] * self.length(anyons, t) for t, x in left.items() if t in right)
        return sum(terms, self.one * 0)

    def frames(self, block: Any) -> list[tuple[Any, str, list[Any]]]:
        """The ordering, total charge and orthogonal basis of each sector of a block."""
        frames = []
        for anyons, total, basis in block["sectors"]:
            states = [
                summed(
                    (tree, x * y)
                    for labels, x in ket.items()
                    for tree, y in self.expanded(block["tree"], iter(labels), anyons)[1].items()
                )
                for ket in basis
            ]
            require(
                all(tree[-1][0] == total for state in states for tree in state), "a state has another charge"
            )
            frames.append((anyons, total, states))
        require(len({len(states) for _, _, states in frames}) == 1, "the sectors differ in size")
        every = [(anyons, state) for anyons, _, basis in frames for state in basis]
        for (i, (anyons, left)), (j, (others, right)) in product(enumerate(every), repeat=2):
            if anyons == others:
                require(bool(self.overlap(anyons, left, right)) == (i == j), "the states are not orthogonal")
        return frames

    def joined(self, runs: Any, outer: Any, states: Any, column: int) -> dict[Any, Any]:
        partial = {self.root: self.one}
        for run, state, step in zip(runs, states, outer[1:], strict=True):
            partial = summed(
                (tree + steps, x * y * u)
                for (tree, x), (inner, y) in product(partial.items(), state.items())
                for steps, u in self.attach(tree[-1][0], run, inner, step).items()
            )
        return {(tree, column): x for tree, x in partial.items()}

    def starts(self) -> Iterator[tuple[Any, Any, list[Any]]]:
        """For each sector and joint charge: the total, the basis as columns, and their squared lengths."""
        if "matrices" in self.data:
            size = self.data["size"]
            yield None, ((), {(k, k): self.one for k in range(size)}), [self.one] * size
            return
        every = [self.frames(block) for block in self.data["blocks"]]
        for chosen in product(*([frame for frame in frames if frame[0] == frames[0][0]] for frames in every)):
            runs, totals, bases = zip(*chosen, strict=True)
            for outer in self.trees(totals):
                if self.data["total"] in (None, outer[-1][0]):
                    amplitudes, lengths = {}, []
                    for column, states in enumerate(product(*bases)):
                        amplitudes.update(self.joined(runs, outer, states, column))
                        inner = map(self.overlap, runs, states, states)
                        lengths.append(prod(inner, start=self.length(totals, outer[1:])))
                    yield outer[-1][0], (sum(runs, ()), amplitudes), lengths

    def read(self, state: Any, blocks: Any) -> list[dict[Any, Any]] | None:
        """For each state of the sectors, joint charges and ancillas, the entries of the map on the qudits.

        An entry is an amplitude and the squared length of its row. None if anything lies outside the bases.
        """
        anyons, amplitudes = state
        if "matrices" in self.data:
            entries = {place: (x, self.one) for place, x in amplitudes.items()}
            return None if any(row >= self.data["size"] for row, _ in entries) else [entries]
        # A term has the tree that is still to be read, the column, and what was read to the right of it.
        terms: Any = {(tree, column, (), 0, self.one): x for (tree, column), x in amplitudes.items()}
        last, stride = len(anyons), 1
        for block, frames in reversed(blocks):
            first = last - len(frames[0][0]) + 1
            run, by_rest = anyons[first - 1 : last], defaultdict(list)
            for (tree, *known), x in terms.items():
                for (inner, step), y in self.detach(tree[first - 1][0], run, tree[first : last + 1]).items():
                    by_rest[(*tree[:first], step, *tree[last + 1 :]), *known].append((inner, x * y))
            terms = {}
            for (tree, column, sectors, row, length), parts in by_rest.items():
                if (found := self.in_frames(run, summed(parts), block, frames)) is None:
                    return None
                for sector, index, size, x in found:
                    terms[tree, column, (sector, *sectors), row + stride * index, length * size] = x
            last, stride = first - 1, stride * len(frames[0][2])
        require(last == 0, "the blocks do not cover the anyons")
        maps: defaultdict[Any, dict[Any, Any]] = defaultdict(dict)
        for (outer, column, sectors, row, length), x in terms.items():
            totals = tuple(total for total, _ in sectors)
            maps[outer, sectors][row, column] = x, length * self.length(totals, outer[1:])
        return list(maps.values())

    def in_frames(self, run: Any, vector: Any, block: Any, frames: Any) -> list[Any] | None:
        """A block's state as a sum of basis states: each one's sector, index, length^2 and amplitude."""
        if block["kind"] == "ancilla":
            return [((tree[-1][0], tree), 0, self.length(run, tree), x) for tree, x in vector.items()]
        found, rebuilt = [], []
        for sector, (anyons, total, states) in enumerate(frames):
            for index, state in enumerate(states if anyons == run else ()):
                size = self.overlap(run, state, state)
                if x := self.overlap(run, state, vector) / size:
                    found.append(((total, sector), index, size, x))
                    rebuilt += [(tree, x * y) for tree, y in state.items()]
        return found if summed(rebuilt) == vector else None

    def multiple(self, maps: Any, lengths: Any, gate: Any) -> tuple[Any, Any] | None:
        """The factor c, if it is one number, and |c|^2, where the map is c times the gate; None if it is not.

        Between states of length 1, an entry is its amplitude times sqrt(row's length / column's length).
        """
        wanted = {(i, j): self.one * x for i, row in enumerate(gate) for j, x in enumerate(row) if x}
        if not maps or len(gate) != len(lengths) or any(entries.keys() != wanted.keys() for entries in maps):
            return None
        square = self.one * 0
        for entries in maps:
            ratios = [(x / wanted[i, j], length / lengths[j]) for (i, j), (x, length) in entries.items()]
            factor, radicand = ratios[0]
            for other, other_radicand in ratios:
                quotient = other / factor
                if quotient * quotient * other_radicand != radicand or not self.is_positive(quotient):
                    return None
            square += factor * factor.conjugate() * radicand
        return factor if len(maps) == 1 and radicand == 1 else None, square

    def branches(self, state: Any, claim: Any) -> list[tuple[dict[str, Any], Any, Any]]:
        """The variables, state and weight of each branch that meets the claim's condition."""
        steps, needed, needed_after = claim["steps"], set(claim["if"]), []
        for step in reversed(steps):
            needed_after.append(set(needed))
            if "if" not in step:
                needed.discard(step.get("into"))
            needed.update(step.get("if", ()), step.get("keys", ()))
            needed.update([step["turns"]] if isinstance(step.get("turns"), str) else [])

        branches: list[Any] = [({}, state, self.one)]
        last_writes = {step.get("into"): index for index, step in enumerate(steps)}
        for index, (step, names) in enumerate(zip(steps, reversed(needed_after), strict=True)):
            weights = []
            for known, current, weight in branches:
                for values, (anyons, amplitudes) in self.stepped(known, current, step, claim["tables"]):
                    scale = amplitudes[min(amplitudes)]
                    scaled = frozenset((place, x / scale) for place, x in amplitudes.items())
                    kept = frozenset((name, value) for name, value in values.items() if name in names)
                    weights.append(((kept, anyons, scaled), weight * scale * scale.conjugate()))
            branches = [
                (dict(kept), (row, dict(scaled)), w) for (kept, row, scaled), w in summed(weights).items()
            ]
            for name, value in claim["if"].items():
                if last_writes[name] == index:
                    branches = [branch for branch in branches if branch[0].get(name) == value]
        return branches

    def stepped(self, known: Any, state: Any, step: Any, tables: Any) -> Iterator[tuple[Any, Any]]:
        if any(known[name] != value for name, value in step.get("if", {}).items()):
            yield known, state
        elif step["do"] == "braid":
            for turn in known[step["turns"]] if isinstance(step["turns"], str) else step["turns"]:
                position = abs(turn) + step.get("shift", 0)
                require(turn and position > 0, "exchanges count from 1")
                state = self.exchanged(state, position if turn > 0 else -position)
            yield known, state
        elif step["do"] == "measure":
            first, last = step["anyons"]
            for charge in sorted({tree[-1][0] for tree in self.trees(state[0][first - 1 : last])}):
                if (part := self.projected(state, first, last, charge))[1]:
                    yield {**known, step["into"]: charge}, part
        else:
            row = tuple(known[name] for name in step["keys"])
            yield {**known, step["into"]: tables[step["table"]][row]}, state


def times(later: Any, earlier: Any) -> Any:
    by_column = defaultdict(list)
    for (row, middle), x in later[1].items():
        by_column[middle].append((row, x))
    return later[0], summed(((row, c), x * y) for (k, c), y in earlier[1].items() for row, x in by_column[k])


def parse(text: str) -> Any:
    tokens = re.findall(r"\(|(\)|s\d+|P(?:\[[^\]]*\])?)(?:\^(-?\d+))?|(\S)", "" if text == "1" else text)
    stack: list[Any] = [[]]
    for head, exponent, stray in tokens:
        power = int(exponent or 1)
        require(not stray and (head != ")" or len(stack) > 1), f"cannot read {text}")
        require(power >= 0 or head[0] == "s", f"cannot read {text}")
        if not head:
            stack.append([])
        else:
            base = tuple(stack.pop()) if head == ")" else f"s-{head[1:]}" if power < 0 else head
            stack[-1].append((base, abs(power)))
    require(len(stack) == 1, f"cannot read {text}")
    return tuple(stack[0])


def check_frames(system: System, block: Any, ising: dict[int, Any]) -> int:
    """In a qubit's frames, both exchanges on every ordering must be the Ising matrices up to a phase."""
    frames = system.frames(block)
    orderings = set(permutations(frames[0][0]))
    sectors = [frame[:2] for frame in frames]
    require(
        sorted(sectors) == sorted(product(orderings, {total for _, total in sectors})), "a frame is missing"
    )
    for (anyons, _, states), k in product(frames, (1, 2)):
        start = {(system.root + tree, c): x for c, state in enumerate(states) for tree, x in state.items()}
        maps = system.read(system.exchanged((anyons, start), k), [(block, frames)])
        lengths = [system.overlap(anyons, state, state) for state in states]
        found = system.multiple(maps, lengths, ising[k if block["tree"] == ((1, 2), 3) else 3 - k])
        require(found and found[1] == 1, f"in the frames, s{k} on {', '.join(anyons)} is no Ising matrix")
    return 2 * len(frames)


def multiples(system: System, claim: dict[str, Any]) -> Iterator[tuple[Any, Any, bool]]:
    """For each start: the factor if it is one number, its squared size, and whether the ordering is kept."""
    final = system.data.get("end") or system.data.get("blocks", [])
    blocks = [(block, system.frames(block)) for block in final if "gate" in claim]
    if "gate" not in claim:
        for anyons, total in system.data["spaces"]:
            left, right = (system.matrix_of(parse(claim[side]), anyons, total) for side in ("word", "equals"))
            require(left[0] == right[0], "the words end in different orderings")
            require(left[1] and left[1].keys() == right[1].keys(), "the words differ")
            factors = {x / right[1][place] for place, x in left[1].items()}
            require(len(factors) == 1, "the words differ")
            factor = factors.pop()
            yield factor, factor * factor.conjugate(), True
        return
    for total, state, lengths in system.starts():
        if "word" in claim:
            end = system.evaluated(state, parse(claim["word"]), total)
            found = system.multiple(system.read(end, blocks), lengths, claim["gate"])
            require(found, f"{claim['word']} is no multiple of {claim['equals']}")
            assert found is not None
            yield *found, end[0] == state[0]
            continue
        success = system.one * 0
        for _, end, weight in system.branches(state, claim):
            found = system.multiple(system.read(end, blocks), lengths, claim["gate"])
            require(found or claim["may fail"], f"a branch is no multiple of {claim['equals']}")
            success += weight * found[1] if found else 0
        yield None, success, True


def statement(claim: dict[str, Any]) -> str:
    """Decides the claim, and says what has been proved."""
    system, gate = System(SYSTEMS[claim["system"]]), claim.get("gate")
    if gate is not None:
        unit = [[int(i == j) for j in range(len(gate))] for i in range(len(gate))]
        standard = (standard_gates() | {"I": unit}).get(claim["equals"], gate)
        require(gate == standard, f"that matrix is not {claim['equals']}")
        require(all(len(row) == len(gate) for row in gate), "the gate is not square")
    factors, squares, kept = zip(*multiples(system, claim), strict=True)
    require(all(squares) and list(squares) == claim["|factor|^2"], f"|factor|^2 is {list(squares)}")
    require(
        claim["factor"] is None or set(factors) == {number(claim["factor"])}, f"the factor is {factors[0]}"
    )

    # A name that this script does not know is no part of what it proves, so the matrix stands alone.
    is_named = gate is None or claim["equals"] in ("I", *standard_gates())
    name = claim["equals"] if is_named else "G"
    meaning = "" if gate is None else f", with {name} = {gate}"
    sizes = squares[0] if len(set(squares)) == 1 else list(squares)
    field = f"where z = exp(2 pi i/{ORDER})"
    if "steps" in claim:
        columns = [[one * x for x in column] for column in zip(*gate or [], strict=True)]
        for (i, left), (j, right) in product(enumerate(columns), repeat=2):
            overlap = sum((x.conjugate() * y for x, y in zip(left, right, strict=True)), 0 * one)
            require(overlap == int(i == j), "the gate is not unitary")
        runs = (
            "some branches"
            if claim["may fail"]
            else f"every branch with {claim['if']}"
            if claim["if"]
            else "every branch"
        )
        program = f"the program ({digest(repr((claim['steps'], claim['tables'])))})"
        return f"{program} is {name} up to a phase in {runs}{meaning}, with probability {sizes}, {field}"
    factor = "factor" if claim["factor"] is None else f"({claim['factor']})"
    frames = "" if all(kept) else "; the ordering changes, so the phase is that of these frames"
    return f"{claim['word']} = {factor} * {name}{meaning}, {field} and |factor|^2 = {sizes}{frames}"


def digest(text: str) -> str:
    return "SHA-256 " + hashlib.sha256(text.encode()).hexdigest()[:24]


def assumed_part(source: str) -> str:
    return source.partition("\n# BEGIN ASSUMED\n")[2].partition("\n# END ASSUMED\n")[0]


def ket_text(ket: Any) -> str:
    """A tree shows the charges of its inner brackets, with # before a multiplicity index above 0."""
    terms = []
    for labels, x in ket.items():
        label = ", ".join(f"{c} #{mu}" if mu else c for c, mu in labels)
        terms.append(f"|{label}>" if x == 1 else f"({x}) |{label}>")
    return " + ".join(terms)


def assumptions(data: dict[str, Any]) -> Iterator[str]:
    """Checks what can be checked of a system, and says what is left."""
    if "matrices" in data:
        yield f"assumes: the matrices listed are the exchanges of {data['name']}"
        yield f"assumes: the gate acts on the first {data['size']} states, and P projects on them"
        return
    yield f"assumes: the fusion rules, F, R and lengths listed are those of {data['model']}"
    if not data["blocks"]:
        for anyons, total in data["spaces"]:
            yield f"on all states of {', '.join(anyons)} with total charge {total}"
    yield from (
        f"assumes: P is {meaning}" for (letter,), meaning in data["projectors"].items() if letter == "P"
    )
    if data["total"] is not None:
        yield f"assumes: the total charge is {data['total']}"
    gates = standard_gates()
    ising = {1: gates["Sdg"], 2: [[x * z ** (ORDER // 8) for x in row] for row in gates["SXdg"]]}
    for when, blocks in (("", data["blocks"]), ("at the end, ", data["end"])):
        for place, block in enumerate(blocks, start=1):
            name, sectors = f"{when}{block['kind']} {place} in the trees {block['tree']}", block["sectors"]
            if block["kind"] == "qubit":
                yield (
                    f"checked: in the frames of {name}, all {check_frames(System(data), block, ising)} "
                    "exchanges of all orderings are diag(1, -i) and [[1, i], [i, 1]]/sqrt(2) up to phases"
                )
                # The exchanges carry the first ordering's frames to the others.
                sectors = [sector for sector in sectors if sector[0] == sectors[0][0]]
            for anyons, total, basis in sectors:
                states = "; ".join(map(ket_text, basis))
                yield f"assumes: {name} is {', '.join(anyons)} -> {total}, with the basis {states}"


def main() -> None:
    require(CLAIMS, "there is no claim")
    fingerprint = digest(assumed_part(Path(__file__).read_text(encoding="utf-8")))
    require(fingerprint == FINGERPRINT, "what the certificate assumes has been changed since it was written")
    lines = []
    for place, data in enumerate(SYSTEMS):
        lines += [f"on {data['name']} ({fingerprint})", *(f"  {line}" for line in assumptions(data))]
        lines += [f"proved: {statement(claim)}" for claim in CLAIMS if claim["system"] == place]
    require(all(claim["system"] in range(len(SYSTEMS)) for claim in CLAIMS), "a claim has no system")
    print(*map(plain, lines), sep="\n")


if __name__ == "__main__":
    try:
        main()
    except (ArithmeticError, AttributeError, LookupError, StopIteration, TypeError, ValueError) as error:
        require(False, f"the data do not fit together: {error!r}")
