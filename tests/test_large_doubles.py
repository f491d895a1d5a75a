"""Doubles with too many anyons to hold all their fusion rules."""

import pickle
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import double

from q8double import FusionSpace, LimitError, QuantumDouble, export, table, verify
from q8double.categories.category import Category
from q8double.categories.fusion_on_demand import FusionOnDemand
from q8double.exact.number import root_of_unity
from q8double.models.double import category as double_category

CUBE = np.arange(125).reshape(5, 5, 5)
ANYON = st.integers(-5, 4)
INDEX = st.one_of(ANYON, st.slices(5), st.lists(ANYON, min_size=3, max_size=3))


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(INDEX, min_size=1, max_size=3).map(tuple))
def test_rules_on_demand_index_as_numpy_does(index):
    rules = FusionOnDemand("cube", 5, lambda *anyons: CUBE[np.ix_(*anyons)])
    assert np.array_equal(rules[index], CUBE[index])


@pytest.mark.parametrize(("group", "twist"), [("Z1", 0), ("Q8", 0), ("A4", 0), ("S3", 1), ("Z4", 1)])
def test_on_demand_agrees_with_the_whole(group, twist, monkeypatch):
    whole = QuantumDouble(group, twist=twist)
    cube, s, everyone = whole.category.fusion, whole.S, range(len(whole))
    assert [whole.category.indicator(a) for a in everyone] == [
        Category.indicator(whole.category, a) for a in everyone
    ]
    a = whole.anyons[-1]
    totals = {d.name for e in whole.fuse(a, a) for d in whole.fuse(e, a)}
    matrices = {d: whole.F(a, a, a, d) for d in totals}

    monkeypatch.setattr(double_category, "MAX_RANK", 0)
    lazy = QuantumDouble(group, twist=twist)
    assert isinstance(lazy.category.fusion, FusionOnDemand)
    assert s == lazy.S
    assert s.conjugate() == lazy.mirror().S
    assert all(np.array_equal(lazy.category.fusion[:, b], cube[:, b]) for b in everyone)
    assert {d: lazy.F(a.name, a.name, a.name, d) for d in totals} == matrices


@pytest.fixture(scope="module")
def cyclic():
    return QuantumDouble("Z21")


def test_a_cyclic_double_is_the_group_of_fluxes_and_characters(cyclic):
    """(g, chi) x (h, psi) = (gh, chi psi), and S = conj(chi(h) psi(g)) / |G|."""
    group, data = cyclic.group, cyclic.category
    fluxes = [int(sector.flux.members[0]) for sector in data.sectors]

    def chi(a, g):
        sector = data.sectors[a]
        return sector.flux.charges.characters.values.entry(
            sector.row, int(sector.flux.centraliser.conjugacy.class_of[g])
        )

    chosen = [0, 5, 440, 100, 257, 333]
    s = data.s_entries(chosen)
    for (i, a), (j, b) in product(enumerate(chosen), repeat=2):
        ((c, count),) = cyclic.fuse(cyclic.anyons[a], cyclic.anyons[b]).items()
        assert (count, fluxes[c.index]) == (1, group.table[fluxes[a], fluxes[b]])
        assert all(chi(c.index, g) == chi(a, g) * chi(b, g) for g in range(21))
        assert s[i, j] == (chi(a, fluxes[b]) * chi(b, fluxes[a])).conjugate() / 21
    assert set(data.twists) == {root_of_unity(k, 21) for k in range(21)}
    assert [a.name for a in cyclic if cyclic.frobenius_schur(a)] == ["1"]
    # The pairs with g k = 0 modulo 21 number (2 * 3 - 1)(2 * 7 - 1).
    assert (len(cyclic), cyclic.central_charge, len(cyclic.bosons)) == (441, 0, 65)


def test_single_symbols_spaces_and_tables_of_a_large_double(cyclic):
    a = cyclic.anyons[-1]
    (c,) = cyclic.fuse(a, a)
    (d,) = cyclic.fuse(c, a)
    assert list(cyclic.fuse(a, cyclic.dual(a))) == [cyclic["1"]]
    assert cyclic.F(a, a, a, d, unitary=True) == sympy.eye(1)
    assert cyclic.R(a, a, c)[0, 0] == cyclic.T[a, a] == a.twist
    assert FusionSpace(cyclic, [a] * 3, d).exchange(2).matrix[0, 0] == a.twist
    for kind in ("anyons", "S", "T", "fusion", "F", "R"):
        assert a.name in table(kind, cyclic, anyons=[a]).text()
    assert pickle.loads(pickle.dumps(cyclic.category.fusion))[a.index, a.index, c.index] == 1


def test_what_needs_all_the_rules_is_refused(cyclic, tmp_path):
    for attempt in (
        lambda: verify(cyclic),
        lambda: verify(cyclic, modular_only=True),
        lambda: export(cyclic, tmp_path / "model.json"),
        lambda: cyclic.states_on_surface(1),
        cyclic.workload,
        cyclic.F_symbols,
        cyclic.subcategories,
    ):
        with pytest.raises(LimitError, match="400 anyons"):
            attempt()
    assert not list(tmp_path.iterdir())
    with pytest.raises(LimitError, match="2,048 anyons"):
        QuantumDouble("Z46")


@pytest.mark.slow
def test_the_double_of_a_product_is_the_product_of_doubles():
    large, factor = QuantumDouble("Q8xQ8"), double("Q8")

    def facts(model, a):
        square = [(c.dimension, n) for c, n in model.fuse(a, a).items()]
        return a.dimension, a.twist, model.frobenius_schur(a), square

    def paired(first, second):
        square = [(d * e, m * n) for (d, m), (e, n) in product(first[3], second[3])]
        return *(x * y for x, y in zip(first[:3], second[:3], strict=True)), square

    def tally(rows):
        return sorted(str((*row[:3], sorted(row[3]))) for row in rows)

    small = [facts(factor, a) for a in factor]
    assert tally(facts(large, a) for a in large) == tally(paired(x, y) for x, y in product(small, repeat=2))
