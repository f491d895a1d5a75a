"""A floating-point second opinion on programs, from the definitions and a model's fuse, F, R and gram alone.

A *tree* is fused from the left, and lists for each anyon the vertex (charge so far, multiplicity index) at
which it joins. Every vertex has length 1. A branch holds a matrix from the starting space, rest x code, to
the trees of its row. All total charges are held together, since no step mixes them.

To add a step, write a method of `Runner` that yields the branches that follow. `Trees.grouped` gives the
basis in which a run of anyons can be measured, replaced or made. Loops are unrolled until little is left.
"""

from ast import literal_eval
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache, partial, reduce
from itertools import accumulate, count, pairwise, product
from typing import NamedTuple

import numpy as np
import sympy
from scipy.optimize import minimize
from scipy.sparse import csr_array
from support import floats

TOLERANCE = 1e-9
# A loop is left when less than this weight remains in it, or has come out of it in so many rounds.
NEGLIGIBLE, QUIET_ROUNDS = 1e-13, 12


def is_small(x):
    return np.linalg.norm(x) < TOLERANCE


def as_number(matrix):
    """The p with matrix = p * identity, or None."""
    number = matrix[0, 0].real
    return number if is_small(matrix - number * np.eye(len(matrix))) else None


def sparse(columns, labels):
    """The matrix of columns that map labels to amplitudes."""
    place = {label: k for k, label in enumerate(labels)}
    entries = [(x, place[label], j) for j, column in enumerate(columns) for label, x in column.items()]
    values, *places = zip(*entries, strict=True) if entries else ((), (), ())
    return csr_array((values, places), shape=(len(labels), len(columns)), dtype=complex)


class Fault(Exception):
    """A step cannot be made in this branch."""


def require(is_possible):
    if not is_possible:
        raise Fault


def charge(tree):
    return tree[-1][0] if tree else 0


class Grouped(NamedTuple):
    """A tree in which a run of anyons fuses first, and then joins those before it at `vertex`."""

    before: tuple
    run: tuple
    vertex: tuple
    after: tuple


class Trees:
    """The fusion spaces of a model. Anyons are numbers, and positions count from 1."""

    def __init__(self, model):
        self.model = model
        for name in [
            "vertices",
            "length",
            "F",
            "R",
            "paths",
            "graft",
            "grouped",
            "exchange",
            "fusions",
            "removal",
            "creation",
        ]:
            setattr(self, name, cache(getattr(self, name)))

    def number(self, name):
        return self.model[name].index

    def anyons(self, *numbers):
        return [self.model.anyons[a] for a in numbers]

    def vertices(self, a, b):
        return sorted(
            (c.index, mu) for c, n in self.model.fuse(*self.anyons(a, b)).items() for mu in range(n)
        )

    def length(self, a, b, c):
        return np.sqrt(floats(self.model.gram(*self.anyons(a, b, c))).diagonal())

    def F(self, a, b, c, d):
        """For each (f, mu, nu), the tree a (b c) as a sum of the trees (a b) c, by (e, alpha, beta)."""
        rows = [(e, i, j) for e, i in self.vertices(a, b) for x, j in self.vertices(e, c) if x == d]
        columns = [(f, i, j) for f, i in self.vertices(b, c) for x, j in self.vertices(a, f) if x == d]
        left = np.array([self.length(a, b, e)[i] * self.length(e, c, d)[j] for e, i, j in rows])
        right = np.array([self.length(b, c, f)[i] * self.length(a, f, d)[j] for f, i, j in columns])
        inverse = np.linalg.inv(floats(self.model.F(*self.anyons(a, b, c, d))) * right / left[:, None])
        return {
            column: {row: x for row, x in zip(rows, line, strict=True) if not is_small(x)}
            for column, line in zip(columns, inverse, strict=True)
        }

    def R(self, a, b, c):
        return (
            floats(self.model.R(*self.anyons(a, b, c))) * self.length(b, a, c) / self.length(a, b, c)[:, None]
        )

    def paths(self, row, start=0):
        """The trees of the row, or the ways to continue a tree of the charge `start`."""
        if not row:
            return [()]
        return [(v, *rest) for v in self.vertices(start, row[0]) for rest in self.paths(row[1:], v[0])]

    def graft(self, start, row, tree, vertex):
        """The tree of the row, joined to the charge `start` at the vertex, as a sum of paths."""
        if len(row) == 1:
            return {(vertex,): 1}
        (total, nu), paths = vertex, defaultdict(complex)
        for (e, alpha, beta), x in self.F(start, charge(tree[:-1]), row[-1], total)[*tree[-1], nu].items():
            for path, y in self.graft(start, row[:-1], tree[:-1], (e, alpha)).items():
                paths[*path, (total, beta)] += x * y
        return paths

    def join(self, left, right, right_row, vertex):
        """Two states of definite charges, side by side."""
        state = defaultdict(complex)
        for (first, x), (second, y) in product(left.items(), right.items()):
            for path, z in self.graft(charge(first), right_row, second, vertex).items():
                state[first + path] += x * y * z
        return state

    def grouped(self, row, first, last):
        """The trees in which that run fuses first, and the unitary matrix that has them as its columns."""
        require(1 <= first <= last <= len(row))
        run = row[first - 1 : last]
        labels = [
            Grouped(before, inner, vertex, after)
            for before, inner in product(self.paths(row[: first - 1]), self.paths(run))
            for vertex in self.vertices(charge(before), charge(inner))
            for after in self.paths(row[last:], vertex[0])
        ]
        columns = [
            {before + path + after: x for path, x in self.graft(charge(before), run, inner, vertex).items()}
            for before, inner, vertex, after in labels
        ]
        return labels, sparse(columns, self.paths(row))

    def exchange(self, row, turn):
        """The new row, and the matrix."""
        k = abs(turn)
        require(k < len(row))
        a, b = row[k - 1 : k + 1]
        swapped = (*row[: k - 1], b, a, *row[k + 1 :])
        if turn < 0:
            return swapped, self.exchange(swapped, k)[1].conj().T
        (old_labels, old), (new_labels, new) = self.grouped(row, k, k + 1), self.grouped(swapped, k, k + 1)
        columns = []
        for label in old_labels:
            c, mu = label.run[-1]
            columns.append(
                {label._replace(run=((b, 0), (c, nu))): x for nu, x in enumerate(self.R(a, b, c)[mu])}
            )
        return swapped, new @ sparse(columns, new_labels) @ old.conj().T

    def fusions(self, row, first, last):
        """For each tree of the run, the new row, and the matrix that puts one anyon in its place."""
        (labels, change), found = self.grouped(row, first, last), {}
        for inner in dict.fromkeys(label.run for label in labels):
            fused = (*row[: first - 1], charge(inner), *row[last:])
            columns = [{(*x.before, x.vertex, *x.after): 1} if x.run == inner else {} for x in labels]
            found[inner] = fused, sparse(columns, self.paths(fused)) @ change.conj().T
        return found

    def removal(self, row, at):
        """The row without the vacuum at that position, and the matrix."""
        require(row[at - 1 : at] == (0,))
        shorter = row[: at - 1] + row[at:]
        columns = [{tree[: at - 1] + tree[at:]: 1} for tree in self.paths(row)]
        return shorter, sparse(columns, self.paths(shorter))

    def creation(self, row, a, at):
        """The adjoint of fusing the pair to the vacuum and removing that."""
        require(at <= len(row) + 1)
        (dual,) = (b for b in range(len(self.model.anyons)) if (0, 0) in self.vertices(a, b))
        longer = (*row[: at - 1], a, dual, *row[at - 1 :])
        fused, fusion = self.fusions(longer, at, at + 1)[(a, 0), (0, 0)]
        return longer, (self.removal(fused, at)[1] @ fusion).conj().T

    def projector(self, row, first, last, states):
        """On the span of some orthonormal states of the run."""
        labels, change = self.grouped(row, first, last)
        surroundings = dict.fromkeys((charge(label.run), label._replace(run=())) for label in labels)
        columns = [
            {outside._replace(run=tree): x for tree, x in state.items()}
            for state, (total, outside) in product(states, surroundings)
            if total_of(state) == total
        ]
        span = change @ sparse(columns, labels)
        return span @ span.conj().T

    def shaped(self, row, shape):
        """The states of a bracketing of positions, by the vertices of its brackets as they close."""
        if isinstance(shape, int):
            return (row[shape - 1],), {(): {((row[shape - 1], 0),): 1}}
        (left_row, lefts), (right_row, rights) = (self.shaped(row, half) for half in shape)
        return left_row + right_row, {
            (*left_label, *right_label, vertex): self.join(left, right, right_row, vertex)
            for (left_label, left), (right_label, right) in product(lefts.items(), rights.items())
            for vertex in self.vertices(total_of(left), total_of(right))
        }


trees_of = cache(Trees)


def total_of(state):
    return charge(next(iter(state)))


# Encodings.


def sector_basis(trees, sector, shape):
    """The states |0>, |1>, ... of one sector of a block."""
    row = tuple(map(trees.number, sector["anyons"]))
    shape = literal_eval(shape) if shape else reduce(lambda *pair: pair, range(1, len(row) + 1))
    states = trees.shaped(row, shape)[1]
    if "basis" not in sector:
        labels = sorted(states)
        return [states[label] for label in labels if total_of(states[label]) == trees.number(sector["total"])]
    basis = []
    for terms in sector["basis"]:
        state = defaultdict(complex)
        for charges, amplitude, *indices in terms:
            label = zip(
                map(trees.number, charges), indices[0] if indices else [0] * len(charges), strict=True
            )
            for tree, x in states[tuple(label) if len(row) > 1 else ()].items():
                state[tree] += x * complex(sympy.sympify(amplitude))
        norm = np.linalg.norm(list(state.values()))
        basis.append({tree: x / norm for tree, x in state.items()})
    return basis


class Embedding(NamedTuple):
    """An isometry from rest x code into the trees of a row, and the total charge of each rest state."""

    matrix: np.ndarray
    totals: np.ndarray


def blocks_of(encoding, at_end):
    blocks = encoding.get("end", encoding["blocks"]) if at_end else encoding["blocks"]
    return [] if blocks == "nothing" else blocks


def edges_of(blocks):
    """The number of anyons before each block, and then that of all."""
    return [0, *accumulate(len(block["sectors"][0]["anyons"]) for block in blocks)]


def bases_of(trees, block, own):
    """The bases of the block's sectors that have this ordering."""
    if block["kind"] == "qubit":
        raise NotImplementedError("the frames of a qubit")
    sectors = [sector for sector in block["sectors"] if tuple(map(trees.number, sector["anyons"])) == own]
    return [sector_basis(trees, sector, block.get("tree")) for sector in sectors]


def embedding(trees, encoding, row, at_end=False):
    """The rest is the sectors of that ordering, the joint charges, and at the end any ancilla state."""
    edges = edges_of(blocks := blocks_of(encoding, at_end))
    if edges[-1] != len(row):
        return Embedding(np.zeros((len(trees.paths(row)), 0)), np.array([]))
    rests = [[{(): 1}]]
    for block, (before, last) in zip(blocks, pairwise(edges), strict=True):
        own, is_free = row[before:last], block["kind"] == "ancilla" and at_end
        bases = [[{tree: 1}] for tree in trees.paths(own)] if is_free else bases_of(trees, block, own)
        rests = [
            [trees.join(left, right, own, vertex) for left, right in product(code, basis)]
            for code, basis in product(rests, bases)
            for vertex in trees.vertices(total_of(code[0]), total_of(basis[0]))
        ]
    if "total" in encoding:
        rests = [code for code in rests if total_of(code[0]) == trees.number(encoding["total"])]
    matrix = sparse([state for code in rests for state in code], trees.paths(row)).toarray()
    return Embedding(matrix, np.array([total_of(code[0]) for code in rests]))


# Steps.


class TooLong(Exception):
    """The simulator gives up."""


class Variables(dict):
    def __missing__(self, name):
        raise Fault(name)


@dataclass(frozen=True)
class History:
    """One sequence of outcomes. It is stuck if it has met a step that cannot be made."""

    trees: Trees
    row: tuple
    matrix: np.ndarray
    variables: Variables
    is_stuck: bool = False

    def holds(self, name, written):
        if isinstance(written, dict):
            return not self.holds(name, written["not"])
        value = self.variables[name]
        return value == (self.trees.model[str(written)] if hasattr(value, "dimension") else written)

    def meets(self, condition):
        return all(self.holds(*test) for test in condition.items())

    def setting(self, name, value, **changes):
        return replace(self, variables=Variables({**self.variables, name: value}), **changes)

    def moved(self, row, matrix):
        return replace(self, row=row, matrix=matrix @ self.matrix)

    def answers(self, name, part):
        """Yes for this part of the matrix, and no for what is left."""
        return self.setting(name, "yes", matrix=part), self.setting(name, "no", matrix=self.matrix - part)


def written_by(step):
    return {step.get("into")}.union(*map(written_by, step.get("steps", [])))


def loops_in(steps):
    return [loop for step in steps if "steps" in step for loop in (step, *loops_in(step["steps"]))]


def effect_of(histories):
    """The sum of K^dagger K."""
    return sum(history.matrix.conj().T @ history.matrix for history in histories)


def weight_of(histories):
    return sum(np.linalg.norm(history.matrix) ** 2 for history in histories)


def mixed(vectors):
    """The fewest vectors with the same sum of |K><K|, and so with the same span."""
    _, sizes, directions = np.linalg.svd(vectors, full_matrices=False)
    return sizes[:, None] * directions


def unmixed(vectors):
    """Only proportional vectors are combined, so that each can still be told to be a gate or not."""
    kept = []
    while len(vectors):
        unit = max(vectors, key=np.linalg.norm) / np.linalg.norm(vectors, axis=1).max()
        along = vectors @ unit.conj()
        is_parallel = np.linalg.norm(vectors - np.outer(along, unit), axis=1) < TOLERANCE / 100
        kept.append(unit * np.linalg.norm(along[is_parallel]))
        vectors = vectors[~is_parallel]
    return kept


class Runner:
    """Makes steps. It sums K^dagger K over the entries and rounds of each loop, and what never leaves."""

    def __init__(self, tables, encoding, combine, budget):
        self.tables, self.encoding, self.combine, self.budget = tables, encoding, combine, budget
        self.entries, self.rounds, self.endless = defaultdict(int), defaultdict(int), 0

    def braid(self, history, step):
        for turn in history.variables[step["turns"]] if isinstance(step["turns"], str) else step["turns"]:
            shifted = turn + step.get("shift", 0) * (1 if turn > 0 else -1)
            history = history.moved(*history.trees.exchange(history.row, shifted))
        yield history

    def measure(self, history, step):
        trees = history.trees
        labels, change = trees.grouped(history.row, *step["anyons"])
        charges, amplitudes = np.array([charge(x.run) for x in labels]), change.conj().T @ history.matrix
        if "among" in step:
            is_among = np.isin(charges, list(map(trees.number, step["among"])))
            yield from history.answers(step["into"], change @ (amplitudes * is_among[:, None]))
            return
        for outcome in np.unique(charges):
            matrix = change @ (amplitudes * (charges == outcome)[:, None])
            yield history.setting(step["into"], trees.model.anyons[outcome], matrix=matrix)

    def measure_code(self, history, step):
        trees, row, part = history.trees, history.row, history.matrix
        edges = edges_of(blocks := blocks_of(self.encoding, step.get("final")))
        require(edges[-1] == len(row))
        for number, (block, (before, last)) in enumerate(zip(blocks, pairwise(edges), strict=True), start=1):
            if block["kind"] != "ancilla" and step.get("block", number) == number:
                states = [state for basis in bases_of(trees, block, row[before:last]) for state in basis]
                part = trees.projector(row, before + 1, last, states) @ part
        yield from history.answers(step["into"], part)

    def create(self, history, step):
        trees = history.trees
        yield history.moved(*trees.creation(history.row, trees.number(step["anyon"]), step["at"]))

    def fuse(self, history, step):
        """Losing the inner state is the same as measuring it and telling no one."""
        for inner, fusion in history.trees.fusions(history.row, *step["anyons"]).items():
            yield history.moved(*fusion).setting(step["into"], history.trees.model.anyons[charge(inner)])

    def drop(self, history, step):
        yield history.moved(*history.trees.removal(history.row, step["at"]))

    def lookup(self, history, step):
        rows = self.tables[step["table"]]
        values = [value for keys, value in rows if all(map(history.holds, step["keys"], keys))]
        require(values)
        yield history.setting(step["into"], values[0])

    def repeat(self, inside, step):
        """Takes all the branches that enter the loop at once."""
        self.entries[id(step)] += effect_of(inside)
        ended, quiet = [], 0
        for _ in range(step["limit"]) if "limit" in step else count():
            if "limit" not in step and weight_of(inside) < NEGLIGIBLE:
                return ended
            if "limit" not in step and quiet == QUIET_ROUNDS:
                if weight_of(inside) > TOLERANCE:
                    self.endless += effect_of(inside)
                return ended
            self.rounds[id(step)] += effect_of(inside)
            before = weight_of(inside)
            done, inside, stuck = self.sorted_by(step["until"], self.run(inside, step["steps"]))
            ended, inside = self.combined(ended + done + stuck), self.combined(inside)
            quiet = quiet + 1 if before - weight_of(inside) < NEGLIGIBLE * before * 100 else 0
        return ended + inside

    def combined(self, histories):
        alike = defaultdict(list)
        for history in histories:
            alike[history.row, history.is_stuck, repr(sorted(history.variables.items()))].append(history)
        return [
            replace(group[0], matrix=vector.reshape(group[0].matrix.shape))
            for group in alike.values()
            for vector in self.combine(np.array([history.matrix.ravel() for history in group]))
            if not is_small(vector)
        ]

    def sorted_by(self, condition, histories):
        """Those that meet the condition, those that do not, and those that are stuck."""
        met, unmet, stuck = [], [], []
        for history in histories:
            try:
                require(not history.is_stuck)
                (met if history.meets(condition) else unmet).append(history)
            except Fault:
                stuck.append(replace(history, is_stuck=True))
        return met, unmet, stuck

    def made(self, history, step):
        try:
            return list(getattr(self, step["do"].replace(" ", "_"))(history, step))
        except Fault:
            return [replace(history, is_stuck=True)]

    def run(self, histories, steps):
        for step in steps:
            self.budget -= sum(1 + history.matrix.size // 300 for history in histories)
            if self.budget < 0:
                raise TooLong
            met, unmet, stuck = self.sorted_by(step.get("if", {}), histories)
            if step["do"] == "repeat":
                following = self.repeat(met, step)
            else:
                following = [later for history in met for later in self.made(history, step)]
            histories = [history for history in following if not is_small(history.matrix)] + unmet + stuck
        return histories


# Claims.


class Opinion(NamedTuple):
    """The probability is None if it depends on the rest."""

    holds: bool
    probability: float | None = None


class Simulation:
    """Every branch of a program's JSON data, on its encoding, or else from its start.

    A claim that lets some branches fail, and has no condition to name them, needs `combine=unmixed`.
    The budget is the most steps that may be made, counting each branch, and a large one several times.
    """

    def __init__(self, model, data, combine=mixed, budget=1_000_000):
        self.trees, self.outputs = trees_of(model), data["outputs"]
        sectors = [{"anyons": block["anyons"], "basis": [block["state"]]} for block in data["start"]]
        self.encoding = dict(data.get("encoding", {}))
        if not self.encoding.get("blocks"):
            self.encoding["blocks"] = [{"kind": "block", "sectors": [sector]} for sector in sectors]
        names = [name for block in self.encoding["blocks"] for name in block["sectors"][0]["anyons"]]
        row = tuple(map(self.trees.number, names))
        self.start = embedding(self.trees, self.encoding, row)
        self.rest = len(self.start.totals)
        self.code = self.start.matrix.shape[1] // self.rest
        self.end = cache(lambda row: embedding(self.trees, self.encoding, row, at_end=True))
        self.steps, self.first = data["steps"], History(self.trees, row, self.start.matrix, Variables())
        self.new_runner, self.runs = partial(Runner, data["tables"], self.encoding, combine, budget), {}
        self.branches = self.selected({})

    def under(self, when):
        """The runner and its branches, if a branch stops as soon as it can no longer meet the condition."""
        if repr(when := when or {}) not in self.runs:
            runner, branches = self.new_runner(), [self.first]
            for k, step in enumerate(self.steps):
                branches = runner.run(branches, [step])
                for name in (
                    written_by(step).intersection(when).difference(*map(written_by, self.steps[k + 1 :]))
                ):
                    branches = [
                        b
                        for b in branches
                        if b.is_stuck or (name in b.variables and b.holds(name, when[name]))
                    ]
            self.runs[repr(when)] = runner, branches
        return self.runs[repr(when)]

    def selected(self, when):
        """The branches that end as the condition says, and those that got stuck before it excluded them."""
        return self.under(when)[1]

    def always_ends(self, when=None):
        return is_small(self.under(when)[0].endless)

    def is_sound(self, when=None):
        return self.always_ends(when) and not any(branch.is_stuck for branch in self.selected(when))

    def chance_of_ending(self, when=None):
        """None if it depends on the state."""
        return as_number(np.eye(self.rest * self.code) - self.under(when)[0].endless)

    def rounds(self, when=None):
        """The mean of each loop, each time that it is entered; None if it never is, or if that depends."""
        means, runner = [], self.under(when)[0]
        for loop in loops_in(self.steps):
            entries, rounds = runner.entries[id(loop)], runner.rounds[id(loop)]
            mean = None if is_small(entries) else (rounds.trace() / entries.trace()).real
            means.append(mean if mean and is_small((rounds - mean * entries) / mean) else None)
        return means

    def blocks(self, branch):
        """What stays in the code, by final and starting rest, and then by final and starting code."""
        end = self.end(branch.row)
        inside = end.matrix.conj().T @ branch.matrix
        return inside.reshape(len(end.totals), -1, self.rest, self.code).transpose(0, 2, 1, 3)

    def leak(self, branch):
        end = self.end(branch.row).matrix
        return branch.matrix - end @ (end.conj().T @ branch.matrix)

    def factors(self, branch, starts=slice(None)):
        """G and A with K = G x A on those states of the rest, where G has an isometry's norm; or None."""
        end = self.end(branch.row).matrix
        if branch.is_stuck or not is_small(self.leak(branch).reshape(-1, self.rest, self.code)[:, starts]):
            return None
        if not len(end.T) or is_small(blocks := self.blocks(branch)[:, starts]):
            return None
        largest = max(blocks.reshape(-1, *blocks.shape[2:]), key=np.linalg.norm)
        gate = largest * np.sqrt(self.code) / np.linalg.norm(largest)
        rest_map = np.tensordot(blocks, gate.conj()) / self.code
        return (gate, rest_map) if is_small(blocks - np.multiply.outer(rest_map, gate)) else None

    def rest_map(self, branch, gate):
        """The A with K = gate x A, or None. A state is prepared from any, so the code joins the rest."""
        if branch.is_stuck or not is_small(self.leak(branch)):
            return None
        blocks = self.blocks(branch)
        if gate.shape[1] == 1:
            blocks = blocks.transpose(0, 1, 3, 2).reshape(len(blocks), -1, len(gate), 1)
        rest_map = np.tensordot(blocks, gate.conj()) / np.vdot(gate, gate)
        return rest_map if is_small(blocks - np.multiply.outer(rest_map, gate)) else None

    def effect(self, gate, when=None):
        """The sum of A^dagger A over the selected branches that are the gate, and whether they all are."""
        maps = [self.rest_map(branch, gate) for branch in self.selected(when)]
        size = self.rest * self.code // gate.shape[1]
        total = sum((a.conj().T @ a for a in maps if a is not None), np.zeros((size, size)))
        return total, all(a is not None for a in maps)

    def claim(self, gate, probability=None, when=None):
        effect, are_all = self.effect(gate, when)
        found = as_number(effect)
        if not self.is_sound(when) or (not are_all and (when or probability is None)):
            return Opinion(False)
        if probability is None and is_small(gate.conj().T @ gate - np.eye(gate.shape[1])):
            return Opinion(not is_small(effect), found)
        return Opinion(
            found is not None and is_small(found - (1 if probability is None else probability)), found
        )

    def chance(self, when):
        """The sum of K^dagger K over the branches that end so."""
        return effect_of(self.selected(when)) + np.zeros((self.rest * self.code,) * 2)

    def faults(self):
        """Why it is not one gate: it `leaks` from the code or entangles it, or two cases `differ`.

        A case is a branch from one basis state of the rest. Both hold if the rest controls the gate.
        """
        cases = [self.factors(branch, [start]) for branch in self.branches for start in range(self.rest)]
        gates = [case[0] for case in cases if case is not None]
        found = {
            "leaks": any(self.factors(branch) is None for branch in self.branches),
            "differ": any(not is_small(abs(np.vdot(gate, gates[0])) - self.code) for gate in gates),
        }
        return {fault for fault, occurs in found.items() if occurs}

    def distribution(self):
        """The probability of each tuple of outputs, or None if it depends on the starting state.

        There is none either if the program may fail to give them.
        """
        if not self.is_sound() or any(set(self.outputs) - set(b.variables) for b in self.branches):
            return None
        effects = defaultdict(int)
        for branch in self.branches:
            values = (branch.variables[name] for name in self.outputs)
            effects[tuple(getattr(v, "name", v) for v in values)] += branch.matrix.conj().T @ branch.matrix
        chances = {outputs: as_number(effect) for outputs, effect in effects.items()}
        return None if None in chances.values() else chances

    def random_state(self, rng):
        """A superposition of all starting states of one total charge."""
        allowed = np.repeat(self.start.totals == rng.choice(self.start.totals), self.code)
        state = allowed * (rng.normal(size=len(allowed)) + 1j * rng.normal(size=len(allowed)))
        return state / np.linalg.norm(state)

    def distance(self, gate):
        """Bounds on the least norm of K - gate x A over isometries A, for a program with one branch."""
        (branch,) = self.branches
        overlaps = np.einsum("ki,srkj->sirj", gate.conj(), self.blocks(branch))
        ends, starts = self.end(branch.row).totals, self.start.totals
        bounds = [best_overlap(overlaps[ends == total][:, :, starts == total]) for total in set(starts)]
        return tuple(np.sqrt(np.maximum(2 - 2 * np.min(bounds, axis=0), 0))[::-1])


def best_overlap(overlaps):
    """Bounds on the largest least eigenvalue of Herm((1 x A^dagger) M), from a smooth minimum's ascent."""
    ends, code, starts, _ = overlaps.shape
    low, high = -1, 1

    def loss(x, width):
        nonlocal low, high
        u, sizes, v = np.linalg.svd(x.view(complex).reshape(ends, starts), full_matrices=False)
        turned = np.tensordot((u @ v).conj().T, overlaps, 1).reshape(starts * code, -1)
        values, vectors = np.linalg.eigh((turned + turned.conj().T) / 2)
        weights = np.exp((values[0] - values) / width)
        state = (vectors * weights / weights.sum()) @ vectors.conj().T
        slope = np.einsum("sirj,rjti->st", overlaps, state.reshape(starts, code, starts, code))
        low, high = max(low, values[0]), min(high, np.linalg.norm(slope, "nuc"))
        # The chain rule through the polar part u v.
        inner = u.conj().T @ slope @ v.conj().T
        along = u @ ((inner - inner.conj().T) / np.add.outer(sizes, sizes))
        gradient = (along + (slope @ v.conj().T - u @ inner) / sizes) @ v
        return width * np.log(weights.sum()) - values[0], -gradient.ravel().view(float)

    guesses = np.random.default_rng(0).normal(size=(6, 2 * ends * starts))
    x = min((minimize(loss, x, (0.02,), jac=True) for x in guesses), key=lambda result: result.fun).x
    for width in (1e-3, 1e-4, 1e-5, 1e-6):
        x = minimize(loss, x, (width,), jac=True).x
    return low, high
