"""Bosons, subcategories and surfaces, against the S matrix and a search of all subsets."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import double, floats

from q8double import SU2, Fibonacci, InputError, Ising, LimitError
from q8double.categories import subcategories


def test_the_counts_of_the_quaternion_double():
    model = double("Q8")
    parts = model.subcategories()
    assert (len(model.bosons), len(parts), len(parts.lagrangian)) == (12, 45, 5)
    assert {part.dimension for part in parts.lagrangian} == {8}
    assert "45 fusion subcategories" in repr(parts)


@pytest.mark.parametrize(
    "model", [double("S3"), double("Z3"), SU2(6), Ising() * Fibonacci()], ids=lambda m: m.name
)
def test_the_subcategories_are_the_closed_subsets_and_s_gives_their_centralisers(model):
    subsets = (set(subset) for size in range(1, len(model) + 1) for subset in combinations(model, size))
    closed = [s for s in subsets if all(set(model.fuse(a, b)) <= s for a in s for b in s)]
    parts = model.subcategories()
    assert [set(part.anyons) for part in parts] == closed

    s = floats(model.S)
    unseen = np.isclose(s * s[0, 0], np.outer(s[0], s[0]))
    for part in parts:
        assert part.centraliser == tuple(
            b for b in model if all(unseen[a.index, b.index] for a in part.anyons)
        )
        assert len(model.subcategory(part.generators)) == len(part.anyons)
        own = s[np.ix_(*[[a.index for a in part.anyons]] * 2)]
        assert (part.kind == "modular") == (1 < np.linalg.matrix_rank(own) == len(own))


def test_the_fermion_of_the_toric_code_is_its_own_centraliser_but_not_lagrangian():
    kinds = [part.kind for part in double("Z2").subcategories() if part.centraliser == part.anyons]
    assert kinds == ["Lagrangian", "Lagrangian", "symmetric"]


def test_too_many_subcategories_are_refused(monkeypatch):
    monkeypatch.setattr(subcategories, "MAX_SUBCATEGORIES", 10)
    with pytest.raises(LimitError, match="10 subcategories"):
        double("Q8").subcategories()


@pytest.mark.parametrize(("group", "states"), [("Q8", 736), ("D4", 736), ("S3", 116)])
def test_the_states_on_a_surface_of_genus_two(group, states):
    assert double(group).states_on_surface(2) == states


@given(st.integers(0, 3), st.lists(st.integers(0, 13), max_size=4))
def test_the_states_on_a_punctured_surface_follow_verlindes_formula(genus, punctures):
    model = double("A4")
    s = floats(model.S)
    expected = (s[0] ** (2 - 2 * genus) * (s[punctures] / s[0]).prod(axis=0)).sum()
    assert model.states_on_surface(genus, [model.anyons[a] for a in punctures]) == pytest.approx(
        expected, abs=1e-4
    )


@pytest.mark.parametrize("genus", [-1, 1.5, "2", True, 501])
def test_a_bad_genus_is_refused(genus):
    with pytest.raises(InputError, match="genus"):
        Ising().states_on_surface(genus)


def test_a_category_that_is_not_modular_has_no_torus():
    with pytest.raises(InputError, match="not modular"):
        double("Q8").subcategory("Delta").states_on_surface(1)
