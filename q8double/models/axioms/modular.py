"""The axioms that need only the fusion rules, dimensions, twists and S."""

import numpy as np

from q8double.common.progress import track
from q8double.common.verdict import Checks, Verdict, decide
from q8double.exact.array import Array
from q8double.exact.linear import compare, sparse_product
from q8double.exact.sign import is_positive
from q8double.models.category import Category


def _fusion_ring(category: Category) -> Checks:
    n, unit = category.fusion, np.eye(category.rank, dtype=int)
    laws = {
        "fusing with the vacuum changes an anyon": n[:1] != unit,
        "fusion is not commutative": n != n.swapaxes(0, 1),
        "an anyon has no unique dual": n[:, :, :1] != unit[category.duals][:, :, None],
        "a product is empty": ~n.any(axis=2, keepdims=True),
    }
    for complaint, failures in laws.items():
        yield (
            failures.size,
            f"{complaint}, at N[{category.named(*np.argwhere(failures)[0])}]" if failures.any() else None,
        )


def _s_matrix(category: Category) -> Checks:
    s = category.s_matrix
    yield compare(s, s.T, "S and its transpose")
    yield compare(s @ s.adjoint(), Array.identity(category.rank), "S S^dagger = 1")
    yield compare(s[0], Array.of(category.dimensions) * s.entry(0, 0), "S_0a = d_a S_00")
    yield 1, None if is_positive(s.entry(0, 0)) else f"S_00 = 1/D must be positive, and is {s.entry(0, 0)}"
    yield category.rank, None if s[0].support().all() else "an anyon has the dimension 0"


def _verlinde(category: Category) -> Checks:
    s = category.s_matrix
    for a in track(range(category.rank), "Verlinde formula"):
        where = f"sum_c N^(ab)_c S_cx S_0x = S_ax S_bx for a = {category.named(a)}"
        yield compare(sparse_product(Array.of_integers(category.fusion[a]), s) * s[0], s * s[a], where)


def _balancing(category: Category) -> Checks:
    s, twists = category.s_matrix, Array.of(category.twists)
    weighted = (twists * Array.of(category.dimensions) * s.entry(0, 0))[:, None]
    for a, dual in enumerate(category.duals):
        where = f"S_ab theta_a theta_b from fusion and twists, for a = {category.named(a)}"
        yield compare(
            (Array.of_integers(category.fusion[dual]) @ weighted)[:, 0], s[a] * twists * twists[a], where
        )


def _modular_relations(category: Category) -> Checks:
    for a, twist in enumerate(category.twists):
        yield 1, f"the twist of {category.named(a)} is no root of unity" if twist.turn() is None else None
    s, twists = category.s_matrix, Array.of(category.twists)
    yield compare(twists[0], Array.of(1), "the twist of the vacuum")
    yield compare(twists[category.duals], twists, "the twists of dual anyons")
    conjugation = Array.identity(category.rank)[category.duals]
    yield compare(s @ s, conjugation, "S^2 = C")
    st = s * twists
    yield compare(st @ st @ st, conjugation * category.gauss_phase(), "(S T)^3 = exp(2 pi i c/8) C")


def prove_fusion_ring(category: Category) -> Verdict:
    return decide("fusion is commutative, with a vacuum and duals", _fusion_ring(category))


def prove_modular_data(category: Category) -> list[Verdict]:
    """For fusion rules that `prove_fusion_ring` accepts. Verlinde's formula makes them associative."""
    return [
        decide("S is symmetric and unitary, and its first row gives the dimensions", _s_matrix(category)),
        decide("S diagonalises the fusion rules (Verlinde)", _verlinde(category)),
        decide("S follows from the twists and the fusion rules", _balancing(category)),
        decide(
            "the modular relations S^2 = C and (S T)^3 = exp(2 pi i c/8) C hold", _modular_relations(category)
        ),
    ]
