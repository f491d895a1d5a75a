"""A floating-point second opinion on programs, from the definitions and a model's fuse, F, R and gram alone.

A *tree* is fused from the left, and lists for each anyon the vertex (charge so far, multiplicity index) at
which it joins. Every vertex has length 1. A branch holds a matrix from the starting space, rest x code, to
the trees of its row. All total charges are held together, since no step mixes them.

To add a step, write a function that yields the branches that follow, and enter it in `STEPS`. `Trees.grouped`
gives the basis in which a run of anyons can be measured, replaced or made.
"""

from ast import literal_eval
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache, reduce
from itertools import product
from typing import NamedTuple

import numpy as np
import sympy
from scipy.optimize import minimize
from scipy.sparse import csr_array
from support import floats

TOLERANCE = 1e-9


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
        for name in ("vertices", "length", "F", "R", "paths", "graft", "grouped", "exchange"):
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


def embedding(trees, encoding, row, at_end=False):
    """The rest is the sectors of that ordering, the joint charges, and at the end any ancilla state."""
    blocks = encoding.get("end", encoding["blocks"]) if at_end else encoding["blocks"]
    rests, position = [[{(): 1}]], 0
    for block in blocks:
        own = row[position : (position := position + len(block["sectors"][0]["anyons"]))]
        if block["kind"] == "qubit":
            raise NotImplementedError("the frames of a qubit")
        if block["kind"] == "ancilla" and at_end:
            bases = [[{tree: 1}] for tree in trees.paths(own)]
        else:
            sectors = [s for s in block["sectors"] if tuple(map(trees.number, s["anyons"])) == own]
            bases = [sector_basis(trees, sector, block.get("tree")) for sector in sectors]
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


class Unset(Exception):
    pass


class Variables(dict):
    def __missing__(self, name):
        raise Unset(name)


@dataclass(frozen=True)
class History:
    """One sequence of outcomes. It is stuck if it has met an unset variable or a missing row."""

    trees: Trees
    row: tuple
    matrix: np.ndarray
    variables: Variables
    is_stuck: bool = False

    def holds(self, name, written):
        value = self.variables[name]
        return value == (self.trees.model[str(written)] if value in self.trees.model.anyons else written)

    def setting(self, name, value, **changes):
        return replace(self, variables=Variables({**self.variables, name: value}), **changes)


def braid(history, step, tables):
    row, matrix = history.row, history.matrix
    for turn in history.variables[step["turns"]] if isinstance(step["turns"], str) else step["turns"]:
        row, exchange = history.trees.exchange(row, turn + step.get("shift", 0) * (1 if turn > 0 else -1))
        matrix = exchange @ matrix
    yield replace(history, row=row, matrix=matrix)


def measure(history, step, tables):
    labels, change = history.trees.grouped(history.row, *step["anyons"])
    charges, amplitudes = np.array([charge(label.run) for label in labels]), change.conj().T @ history.matrix
    for outcome in np.unique(charges):
        matrix = change @ (amplitudes * (charges == outcome)[:, None])
        yield history.setting(step["into"], history.trees.model.anyons[outcome], matrix=matrix)


def lookup(history, step, tables):
    values = [value for keys, value in tables[step["table"]] if all(map(history.holds, step["keys"], keys))]
    yield history.setting(step["into"], values[0]) if values else replace(history, is_stuck=True)


STEPS = {"braid": braid, "measure": measure, "lookup": lookup}


def run(histories, steps, tables):
    for step in steps:
        action, following = STEPS[step["do"]], []
        for history in histories:
            try:
                is_made = not history.is_stuck and all(
                    history.holds(*test) for test in step.get("if", {}).items()
                )
                following += action(history, step, tables) if is_made else [history]
            except Unset:
                following.append(replace(history, is_stuck=True))
        histories = [history for history in following if not is_small(history.matrix)]
    return histories


# Claims.


class Opinion(NamedTuple):
    """The probability is None if it depends on the rest."""

    holds: bool
    probability: float | None = None


class Simulation:
    """Every branch of a program's JSON data, on its encoding, or else from its start."""

    def __init__(self, model, data):
        self.trees, self.outputs = trees_of(model), data["outputs"]
        sectors = [{"anyons": block["anyons"], "basis": [block["state"]]} for block in data["start"]]
        self.encoding = data.get("encoding") or {
            "blocks": [{"kind": "block", "sectors": [s]} for s in sectors]
        }
        names = [name for block in self.encoding["blocks"] for name in block["sectors"][0]["anyons"]]
        row = tuple(map(self.trees.number, names))
        self.start = embedding(self.trees, self.encoding, row)
        self.rest = len(self.start.totals)
        self.code = self.start.matrix.shape[1] // self.rest
        self.end = cache(lambda row: embedding(self.trees, self.encoding, row, at_end=True))
        self.branches = run(
            [History(self.trees, row, self.start.matrix, Variables())], data["steps"], data["tables"]
        )

    def blocks(self, branch):
        """What stays in the code, by final and starting rest, and then by final and starting code."""
        end = self.end(branch.row)
        inside = end.matrix.conj().T @ branch.matrix
        return inside.reshape(len(end.totals), -1, self.rest, self.code).transpose(0, 2, 1, 3)

    def factors(self, branch, starts=slice(None)):
        """G and A with K = G x A on those states of the rest, where G has an isometry's norm; or None."""
        end = self.end(branch.row).matrix
        outside = branch.matrix - end @ (end.conj().T @ branch.matrix)
        if branch.is_stuck or not is_small(outside.reshape(-1, self.rest, self.code)[:, starts]):
            return None
        if not len(end.T) or is_small(blocks := self.blocks(branch)[:, starts]):
            return None
        largest = max(blocks.reshape(-1, *blocks.shape[2:]), key=np.linalg.norm)
        gate = largest * np.sqrt(self.code) / np.linalg.norm(largest)
        rest_map = np.tensordot(blocks, gate.conj()) / self.code
        return (gate, rest_map) if is_small(blocks - np.multiply.outer(rest_map, gate)) else None

    def rest_map(self, branch, gate):
        """The A with K = gate x A, or None."""
        if (factors := self.factors(branch)) is None:
            return None
        scale = np.vdot(gate, factors[0]) / np.vdot(gate, gate)
        return factors[1] * scale if is_small(factors[0] - scale * gate) else None

    def selected(self, when):
        """The branches that end as the condition says. One that is stuck stays, unless already excluded."""
        return [
            branch
            for branch in self.branches
            if all(branch.holds(n, v) if n in branch.variables else branch.is_stuck for n, v in when.items())
        ]

    def effect(self, gate, when=None):
        """The sum of A^dagger A over the selected branches that are the gate, and whether they all are."""
        maps = [self.rest_map(branch, gate) for branch in self.selected(when or {})]
        total = sum((a.conj().T @ a for a in maps if a is not None), np.zeros((self.rest, self.rest)))
        return total, all(a is not None for a in maps)

    def claim(self, gate, probability=None, when=None):
        effect, are_all = self.effect(gate, when)
        found = as_number(effect)
        if not are_all and (when or probability is None):
            return Opinion(False)
        if probability is None and is_small(gate.conj().T @ gate - np.eye(self.code)):
            return Opinion(not is_small(effect), found)
        return Opinion(
            found is not None and is_small(found - (1 if probability is None else probability)), found
        )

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
        """The probability of each tuple of outputs, or None if it depends on the starting state."""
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
