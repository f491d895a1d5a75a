"""Equivalences and symmetries. Each proof is replayed by comparing the two models' tables of symbols."""

import json
from itertools import product
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Rational, sqrt

from q8double import (
    SU2,
    AnyonModel,
    Fibonacci,
    IncompleteProofError,
    InputError,
    Ising,
    QuantumDouble,
    equivalent,
    export,
    link_invariant,
    same_modular_data,
)
from q8double.categories.tabulated import TabulatedCategory
from q8double.exact.array import Array
from q8double.exact.convert.from_sympy import from_sympy
from q8double.exact.convert.to_sympy import to_sympy
from q8double.exact.integer_systems import SparseRows, eliminate
from q8double.exact.number import root_of_unity
from q8double.exact.pooled import Pooled
from q8double.gauges import comparison, matching
from q8double.gauges.borromean import from_symbols
from q8double.gauges.monomials import Candidate

S3 = QuantumDouble("S3")
REP_A4 = QuantumDouble("A4").subcategory("1a_chi3")


def replays(verdict, first, second):
    names = {a.name: b.name for a, b in verdict.relabelling.items()}
    moved = first.in_gauge(verdict.gauge)
    return all(
        {tuple(names.get(x, x) for x in key): value for key, value in symbols(moved).items()}
        == dict(symbols(second))
        for symbols in [AnyonModel.F_symbols, AnyonModel.R_symbols][: 1 + ("R," in verdict.statement)]
    )


def pointed(order, times, cocycle):
    """The fusion category of a group with a 3-cocycle, without a braiding."""
    fusion = np.zeros((order,) * 3, dtype=int)
    triples, rows = list(product(range(order), repeat=3)), []
    for k, (a, b, c) in enumerate(triples):
        fusion[a, b, times(a, b)] = 1
        rows.append([a, b, c, times(times(a, b), c), times(a, b), 0, 0, times(b, c), 0, 0, k])
    entries = np.array(rows), None, Array.of([cocycle(*triple) for triple in triples])
    return AnyonModel(TabulatedCategory("Vec", ["1", *"abcdefg"[: order - 1]], fusion, entries))


def cyclic(n, u):
    return pointed(n, lambda a, b: (a + b) % n, lambda a, b, c: root_of_unity(u * a * ((b + c) // n), n))


@settings(max_examples=6)
@given(st.sampled_from([Ising(), SU2(4), S3, REP_A4, cyclic(4, 1)]), st.integers(0, 1000))
def test_a_random_gauge_and_order_are_undone(model, seed):
    hidden = model.random_gauge(seed, reorder=True)
    assert replays(equivalent(model, hidden), model, hidden)


def test_a_matrix_on_a_vertex_is_found():
    hidden = REP_A4.in_gauge({("1a_chi3",) * 3: [[1, 2], [I, 3]]}).random_gauge(2)
    verdict = equivalent(REP_A4, hidden)
    assert replays(verdict, REP_A4, hidden) and not verdict.gauge[("1a_chi3",) * 3].is_diagonal()


def test_a_gauge_that_is_not_unitary():
    random, factors = Random(0), [2, Rational(-1, 3), 1 + I, 1 + sqrt(2)]
    gauge = {
        (a, b, c): random.choice(factors) for a, b in product(S3.anyons[1:], repeat=2) for c in S3.fuse(a, b)
    }
    hidden = S3.in_gauge(gauge).reordered("A H G F E D C B")
    assert replays(equivalent(hidden, S3), hidden, S3)


def test_the_quaternion_double_is_a_twisted_double_of_an_abelian_group():
    """Goff, Mason and Ng. The twisted double is in a random gauge and order as well."""
    quaternion = QuantumDouble("Q8")
    twisted = QuantumDouble("Z2xZ2xZ2", twist=6).random_gauge(1, reorder=True)
    verdict = equivalent(quaternion, twisted)
    assert verdict.equations == 36_352 + 736 and replays(verdict, quaternion, twisted)


def test_equal_modular_data_of_rank_49_are_told_apart():
    """Mignard and Schauenburg."""
    first, second = (QuantumDouble("C11 : C5", twist=u) for u in (1, 4))
    verdict = equivalent(first, second)
    assert same_modular_data(first, second) and not verdict and "Borromean" in verdict.witness


@pytest.mark.slow
def test_the_rings_do_not_tell_a_large_model_from_itself():
    model = QuantumDouble("C11 : C5", twist=1)
    with pytest.raises(IncompleteProofError, match="no invariant"):
        equivalent(model, model.reordered([model.anyons[0], *model.anyons[:0:-1]]))


@pytest.mark.parametrize("group, twist, anyons", [("S3", 1, (2, 3, 6)), ("Z2xZ2xZ2", 6, (8, 11, 15))])
def test_three_ways_to_the_borromean_rings(group, twist, anyons):
    model = QuantumDouble(group, twist=twist)
    quick = model.category.borromean_formula()
    for triple in (anyons, anyons[::-1], (anyons[1], anyons[1], anyons[2])):
        expected = link_invariant(model, [model.anyons[a] for a in triple], "(s1 s2^-1)^3")
        assert to_sympy(quick(*triple)) == to_sympy(from_symbols(model.category, *triple)) == expected


def test_cocycles_on_a_cyclic_group():
    """An automorphism multiplies the class in H^3(Z5) by a square."""
    assert [bool(equivalent(cyclic(5, 1), cyclic(5, u))) for u in range(5)] == [0, 1, 0, 0, 1]
    assert [len(cyclic(5, u).symmetries()) for u in (0, 1)] == [4, 2]


def test_real_f_needs_a_class_that_is_its_own_inverse():
    assert [bool(cyclic(4, u).random_gauge(u).real_gauge()) for u in range(4)] == [1, 0, 1, 0]
    assert "no gauge changes F[" in cyclic(3, 1).real_gauge().witness


def test_a_gauge_that_needs_a_root_outside_the_field():
    """On Z2 x Z2, u(a, b) = x^(a_0 b_1) has a coboundary in x^2 alone."""
    square = 1 + sqrt(2)

    def coboundary(a, b, c):
        power = sum(
            s * (g & 1) * (h >> 1) for s, g, h in [(1, a, b), (1, a ^ b, c), (-1, b, c), (-1, a, b ^ c)]
        )
        return from_sympy(square ** Rational(power, 2))

    plain, hidden = pointed(4, int.__xor__, lambda *_: 1), pointed(4, int.__xor__, coboundary)
    verdict = equivalent(plain, hidden)
    assert verdict and any(
        "sqrt(-1 + sqrt(2))" in str(u) or "sqrt(1 + sqrt(2))" in str(u) for u in verdict.gauge.values()
    )
    changed = plain.symbolic_gauge(verdict.gauge)
    for key, value in hidden.F_symbols().items():
        assert abs(complex(changed.F(*key[:4])[0, 0] - value)) < 1e-12


def test_roots_are_not_decided_up_to_a_sign():
    rows = SparseRows(np.array([[0, 1], [0, 1], [0, 0]]), np.array([[1, 1], [1, -1], [1, 1]]), 2)
    for last, holds in ((6, True), (-6, False)):
        candidate = Candidate(rows, eliminate(rows), Pooled.of(Array.of([2, 3, last])))
        assert (candidate.first_failure() is None) == holds


@pytest.mark.parametrize("table, row", [("F", -1), ("F", 1500), ("R", -1)])
def test_one_changed_symbol_is_refuted(edited, table, row):
    def change(data):
        data["values"].append(f"-({data['values'][data[table][row][-1]]})")
        data[table][row][-1] = len(data["values"]) - 1

    corrupted = edited(S3, change)
    verdict = equivalent(S3, corrupted)
    assert not verdict and "no gauge changes" in verdict.witness and verdict.gauge is None


def test_a_changed_symbol_with_multiplicities_is_never_proved(edited):
    def change(data):
        data["values"].append("5")
        data["F"][-1][-1] = len(data["values"]) - 1

    with pytest.raises(IncompleteProofError, match="multiplicity"):
        equivalent(REP_A4, edited(REP_A4, change))


def test_symmetric_categories_with_equal_s_and_t():
    """Rep(Q8) and Rep(D4) differ in the indicator of their two-dimensional irrep."""
    first, second = (QuantumDouble(group).subcategory("1a_chi4") for group in ("Q8", "D4"))
    assert same_modular_data(first, second) and not equivalent(first, second)


def test_f_alone():
    assert not equivalent(Fibonacci(), Fibonacci().mirror())
    assert equivalent(Fibonacci(), Fibonacci().mirror(), braided=False)
    assert "3 and 2 anyons" in equivalent(Ising(), Fibonacci()).witness
    bosons = QuantumDouble("Z2").subcategory("1a_chi1")
    with pytest.raises(InputError, match="no R symbols"):
        equivalent(bosons, cyclic(2, 0))
    assert equivalent(bosons, cyclic(2, 0), braided=False)


@pytest.mark.parametrize("group, order", [("Z2", 2), ("Z3", 4), ("S3", 2), ("Z2xZ2", 72), ("Q8", 6)])
def test_symmetries_of_doubles(group, order):
    """The orthogonal groups of A x dual(A), and the Brauer-Picard groups of Nikshych and Riepel."""
    model = QuantumDouble(group)
    symmetries = model.symmetries()
    images = [tuple(permutation[a].index for a in model) for permutation in symmetries]
    assert symmetries.order == len(set(images)) == order and images[0] == tuple(range(len(model)))
    assert all(model.S.extract(list(image), list(image)) == model.S for image in images[:6])


def test_a_symmetry_of_s_and_t_need_not_extend():
    """Rep(Q8) and Rep(D4) have one S and T, and as symmetries the outer automorphisms of their groups.

    Without its braiding Rep(D4) is a Tambara-Yamagami category whose form has six isometries.
    """
    quaternion, dihedral = (QuantumDouble(group).subcategory("1a_chi4") for group in ("Q8", "D4"))
    assert (quaternion.symmetries().order, dihedral.symmetries().order) == (6, 2)
    assert dihedral.symmetries(braided=False).order == 6


def test_symmetries_with_multiplicities(monkeypatch):
    assert REP_A4.symmetries().order == 2  # The outer automorphism of A4
    monkeypatch.setattr(matching, "guess_matrices", lambda *_: {})
    with pytest.raises(IncompleteProofError, match="multiplicity"):
        REP_A4.random_gauge(1).symmetries()


def test_the_search_has_a_limit(monkeypatch):
    monkeypatch.setattr(comparison, "MAX_RELABELLINGS", 1)
    with pytest.raises(IncompleteProofError, match="limit of 1 relabellings"):
        QuantumDouble("Z2xZ2").symmetries()


def test_the_command(cli, tmp_path):
    export(Ising().random_gauge(4, reorder=True), path := tmp_path / "hidden.json")
    code, output, _ = cli("equivalent", "ising", path, "--json")
    data = json.loads(output)
    assert code == 0 and data["relabelling"]["psi"] == "psi" and len(data["gauge"][0]) == 4
    assert cli("equivalent", "ising", "mirror(ising)")[0] == 1
    assert cli("equivalent", "ising", "mirror(ising)", "--fusion-only")[0] == 0
    assert cli("equivalent", "ising", tmp_path / "missing.json")[0] == 2
