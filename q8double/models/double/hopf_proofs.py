"""The axioms of a quasitriangular Hopf algebra, on every basis element.

A batch of tensors is an array [tensor, term, factor] of basis numbers. No coefficient is negative, so two
tensors are equal when their non-zero terms agree as multisets.
"""

from collections.abc import Callable

import numpy as np

from q8double.common.progress import track
from q8double.common.verdict import Checks, Report, decide
from q8double.exact.array import Ints
from q8double.models.double.hopf_structure import HopfStructure

MAX_ORDER_FOR_HOPF_PROOFS = 32


class _Tensors:
    def __init__(self, structure: HopfStructure) -> None:
        self.structure, self.zero = structure, structure.zero
        numbers = np.arange(structure.dimension)
        self.basis = numbers[:, None, None]
        self.unit = structure.unit()[None, :, None]
        self.table = np.full((self.zero + 1,) * 2, self.zero, dtype=np.int32)
        self.table[:-1, :-1] = structure.product(numbers[:, None], numbers)
        coproducts = structure.coproduct(numbers)
        self.coproducts = np.concatenate([coproducts, np.full_like(coproducts[:1], self.zero)])
        self.counits = np.append(structure.counit(numbers), False)
        self.antipodes = np.append(structure.antipode(numbers), self.zero)

    def times(self, x: Ints, y: Ints) -> Ints:
        products = self.table[x[:, :, None], y[:, None]]
        return products.reshape(len(products), -1, x.shape[2])

    def tensor(self, x: Ints, y: Ints) -> Ints:
        terms = np.repeat(x, y.shape[1], axis=1), np.tile(y, (1, x.shape[1], 1))
        return np.concatenate(terms, axis=2)

    def coproduct(self, x: Ints, factor: int = 0) -> Ints:
        split = self.coproducts[x[:, :, factor]].reshape(len(x), -1, 2)
        rest = np.repeat(x, self.coproducts.shape[1], axis=1)
        return np.concatenate([rest[:, :, :factor], split, rest[:, :, factor + 1 :]], axis=2)

    def counit(self, x: Ints, factor: int = 0) -> Ints:
        """Applied to a single factor, the result is a multiple of basis element 0."""
        rest = np.delete(x, factor, axis=2) if x.shape[2] > 1 else np.zeros_like(x)
        return np.where(self.counits[x[:, :, factor, None]], rest, self.zero)

    def antipode(self, x: Ints, factor: int) -> Ints:
        return np.where(np.arange(x.shape[2]) == factor, self.antipodes[x], x)

    def multiplied(self, x: Ints, first: int, second: int) -> Ints:
        """The tensor with the first factor multiplied by the second, which is then left out."""
        result = x.copy()
        result[:, :, first] = self.table[x[:, :, first], x[:, :, second]]
        return np.delete(result, second, axis=2)

    def compare(self, left: Ints, right: Ints, where: Callable[[int], str]) -> tuple[int, str | None]:
        """One equation for each tensor of the batch."""
        base, keys = self.zero ** left.shape[2], []
        for side in (left, right):
            owners, terms = np.nonzero((side != self.zero).all(axis=2))
            keys.append(np.sort(owners * base + side[owners, terms] @ self.zero ** np.arange(side.shape[2])))
        if np.array_equal(keys[0], keys[1]):
            return len(left), None
        size = min(map(len, keys))
        place = int(np.append(keys[0][:size] != keys[1][:size], True).argmax())
        return len(left), where(int(min(k[place] for k in keys if place < len(k)) // base))

    def at(self, law: str) -> Callable[[int], str]:
        return lambda x: f"{law} fails at x = {self.structure.name(x)}"


def _algebra(t: _Tensors) -> Checks:
    yield t.compare(t.times(t.unit, t.basis), t.basis, t.at("1 x = x"))
    yield t.compare(t.times(t.basis, t.unit), t.basis, t.at("x 1 = x"))
    for x in track(range(t.zero), "associativity"):
        failures = np.argwhere(t.table[t.table[x]] != t.table[x][t.table])
        triple = ", ".join(t.structure.name(k) for k in (x, *failures[0])) if len(failures) else None
        yield t.zero**2, triple and f"(x y) z = x (y z) fails at {triple}"


def _coalgebra(t: _Tensors) -> Checks:
    split = t.coproduct(t.basis)
    yield t.compare(t.coproduct(split, 0), t.coproduct(split, 1), t.at("coassociativity"))
    for factor in (0, 1):
        yield t.compare(t.counit(split, factor), t.basis, t.at("the counit law"))


def _bialgebra(t: _Tensors) -> Checks:
    yield t.compare(t.coproduct(t.unit), t.tensor(t.unit, t.unit), lambda _: "Delta(1) is not 1 x 1")
    yield t.compare(t.counit(t.unit), t.basis[:1], lambda _: "epsilon(1) is not 1")
    split = t.coproduct(t.basis)
    for y in track(range(t.zero), "bialgebra"):
        products, name = t.times(t.basis, t.basis[[y]]), t.structure.name(y)
        where = t.at(f"with y = {name}, Delta(x y) = Delta(x) Delta(y)")
        yield t.compare(t.coproduct(products), t.times(split, split[[y]]), where)
        counits = t.counit(t.basis) if t.counits[y] else np.full_like(t.basis, t.zero)
        yield t.compare(t.counit(products), counits, t.at(f"with y = {name}, multiplicativity of epsilon"))


def _antipode(t: _Tensors) -> Checks:
    expected = np.where(t.counits[t.basis], t.unit, t.zero)
    for factor in (0, 1):
        convolution = t.multiplied(t.antipode(t.coproduct(t.basis), factor), 0, 1)
        yield t.compare(convolution, expected, t.at("the antipode law"))


def _quasitriangular(t: _Tensors) -> Checks:
    r = t.structure.r_matrix()[None]
    inverse, one, twice = t.antipode(r, 0), t.tensor(t.unit, t.unit), t.tensor(r, r)
    for product in (t.times(r, inverse), t.times(inverse, r)):
        yield t.compare(product, one, lambda _: "(S x 1) R is not the inverse of R")
    r13_r23 = t.multiplied(twice, 1, 3)[:, :, [0, 2, 1]]
    yield t.compare(t.coproduct(r, 0), r13_r23, lambda _: "(Delta x 1) R is not R13 R23")
    r13_r12 = t.multiplied(twice, 0, 2)[:, :, [0, 2, 1]]
    yield t.compare(t.coproduct(r, 1), r13_r12, lambda _: "(1 x Delta) R is not R13 R12")
    split = t.coproduct(t.basis)
    yield t.compare(t.times(r, split), t.times(split[:, :, ::-1], r), t.at("R Delta(x) = Delta_op(x) R"))


def prove_hopf_axioms(structure: HopfStructure) -> Report:
    if structure.group.order > MAX_ORDER_FOR_HOPF_PROOFS:
        return Report((), (f"the Hopf axioms, which are checked up to order {MAX_ORDER_FOR_HOPF_PROOFS}",))
    tensors = _Tensors(structure)
    axioms = {
        "the product is associative and has a unit": _algebra,
        "the coproduct is coassociative and has a counit": _coalgebra,
        "coproduct and counit are algebra maps": _bialgebra,
        "the antipode inverts the identity under convolution": _antipode,
        "the universal R-matrix is invertible and quasitriangular": _quasitriangular,
    }
    return Report(tuple(decide(f"Hopf algebra: {text}", check(tensors)) for text, check in axioms.items()))
