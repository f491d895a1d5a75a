"""Twisted doubles.

The counts of modular data come from a separate computation in floating point. The models of rank 49 are
those of Mignard and Schauenburg.
"""

from collections import Counter
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import double, floats, refuted
from sympy import I, exp, pi, prod

from q8double import (
    FusionSpace,
    InputError,
    QuantumDouble,
    export,
    is_zero,
    load,
    same_modular_data,
    table,
    verify,
)
from q8double.braids.proofs import prove_against_tensor_product
from q8double.exact.array import Array
from q8double.models.catalogue import named_model
from q8double.models.double.hopf_proofs import prove_hopf_axioms
from q8double.models.double.hopf_structure import HopfStructure
from q8double.models.double.module_proofs import prove_modules
from q8double.models.double.twisting import Twisting


@cache
def twists_of(name):
    group = double(name).group
    return [QuantumDouble(group, twist=number) for number in range(np.prod(group.third_cohomology))]


def by_modular_data(models):
    kinds = []
    for model in models:
        if kind := next((kind for kind in kinds if same_modular_data(kind[0], model)), None):
            kind.append(model)
        else:
            kinds.append([model])
    return kinds


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "distinct", "ranks"),
    [
        ("Z2", 2, {4: 2}),
        ("Z3", 3, {9: 3}),
        ("Z4", 4, {16: 4}),
        ("Z5", 3, {25: 5}),
        ("Z2xZ2", 4, {16: 8}),
        ("S3", 6, {8: 6}),
        ("D4", 12, {22: 16}),
        ("Q8", 8, {22: 8}),
        slow("Z4xZ2", 9, {64: 16}),
        slow("Z8", 8, {64: 8}),
        slow("Z2xZ2xZ2", 10, {64: 64, 22: 64}),
    ],
)
def test_ranks_and_distinct_modular_data(name, distinct, ranks):
    assert Counter(map(len, twists_of(name))) == ranks
    assert len(by_modular_data(twists_of(name))) == distinct


@pytest.mark.parametrize(
    ("names", "distinct"),
    [("Z4 Z2xZ2", 7), slow("Z6 S3", 12), slow("Z7", 3), slow("Z8 Z4xZ2 Z2xZ2xZ2 D4 Q8", 38)],
)
def test_the_modular_data_of_one_order(names, distinct):
    assert len(by_modular_data(model for name in names.split() for model in twists_of(name))) == distinct


@pytest.mark.slow
def test_the_doubles_of_q8_and_d4_are_twisted_doubles_of_other_groups():
    def matches(name, other):
        return sum(bool(same_modular_data(double(name), model)) for model in twists_of(other))

    assert (matches("Q8", "Z2xZ2xZ2"), matches("Q8", "D4"), matches("D4", "Z2xZ2xZ2")) == (28, 2, 7)


def test_the_double_semion():
    model = double("Z2", twist=1)
    assert [a.twist for a in model] == [1, 1, I, -I]
    assert model.F(*["2a_chi0"] * 4)[0, 0] == -1 == model.frobenius_schur("2a_chi0")


def test_the_cubic_cocycle_makes_an_abelian_group_non_abelian():
    model = QuantumDouble("Z2xZ2xZ2", twist=lambda g, h, k: (-1) ** (g // 4 * (h // 2) * k))
    assert Counter(a.dimension for a in model) == {1: 8, 2: 14} and same_modular_data(model, double("D4"))
    assert prove_against_tensor_product(FusionSpace(model, "2a_chi0 2b_chi0 2d_chi1", "2g_chi0"))


@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("Z3", 1),
        ("S3", 1),
        *(slow("Q8", number) for number in range(8)),
        *(slow(*case) for case in [("D4", 5), ("D4", 15), ("A4", 1), ("Z2xZ2xZ2", 127)]),
    ],
)
def test_every_axiom_holds(name, number):
    report = verify(QuantumDouble(name, twist=number))
    assert report and not report.unchecked
    assert ("quasi-Hopf" in repr(report)) == (number > 0)
    assert ("Shor" in repr(report)) == (number == 0)


@settings(max_examples=4)
@given(st.integers(1, 5), st.lists(st.integers(0, 3), min_size=25, max_size=25))
def test_a_coboundary_changes_no_modular_data(number, exponents):
    model = double("S3", twist=number)
    b, t = np.pad(np.reshape(exponents, (5, 5)), (1, 0)), model.group.table

    def w(g, h, k):
        return model.cocycle(g, h, k) * I ** int(b[h, k] + b[g, t[h, k]] - b[t[g, h], k] - b[g, h])

    changed = QuantumDouble("S3", twist=w)
    assert same_modular_data(changed, model)
    assert prove_against_tensor_product(FusionSpace(changed, "2a_chi0 3a_chi1 2a_chi1", "1a_chi2"))


@given(st.sampled_from([("S3", 1), ("Q8", 3), ("D4", 7), ("A4", 1)]), st.data())
def test_f_is_the_associator_on_fusion_trees(case, data):
    """The defining equation, in floating point, on every vector of the total charge."""
    model = double(case[0], twist=case[1])
    a, b, c = (data.draw(st.sampled_from(model.anyons)) for _ in range(3))
    d = data.draw(st.sampled_from([d for e in model.fuse(a, b) for d in model.fuse(e, c)]))

    def maps(x, y, z):
        return [floats(model.clebsch_gordan(x, y, z, mu)) for mu in range(model.fuse(x, y)[z])]

    first, last = np.eye(int(a.dimension)), np.eye(int(c.dimension))
    left = [np.kron(x, last) @ y for e in model.fuse(a, b) for x in maps(a, b, e) for y in maps(e, c, d)]
    right = [np.kron(first, x) @ y for f in model.fuse(b, c) for x in maps(b, c, f) for y in maps(a, f, d)]
    f, g, h = ([label.text.split(":")[0] for label in model.basis_labels(x)] for x in (a, b, c))
    w = np.array([[complex(model.cocycle(x, y, z))] for x in f for y in g for z in h])
    assert np.allclose(np.array(left) / w, np.tensordot(floats(model.F(a, b, c, d)), right, axes=1))


ALGEBRA = double("S3", twist=1).algebra
basis = st.builds(ALGEBRA.P, st.integers(0, 5), st.integers(0, 5))
elements = st.builds(lambda x, g: x + 2 * ALGEBRA.gauge(g), basis, st.integers(0, 5))


@settings(max_examples=8)
@given(elements, basis)
def test_users_elements_obey_the_twisted_axioms(x, y):
    phi, split = ALGEBRA.associator, y.coproduct()
    assert phi * split.coproduct(0) == split.coproduct(1) * phi
    assert (x * y).coproduct() == x.coproduct() * split and (x * y).antipode() == y.antipode() * x.antipode()
    assert ALGEBRA.R * split == split.flip() * ALGEBRA.R
    left, right, both = (floats(double("S3", twist=1).representation("2a_chi1", z)) for z in (x, y, x * y))
    assert np.allclose(left @ right, both)


def test_elements_of_different_twists_do_not_mix():
    with pytest.raises(InputError, match="same algebra"):
        ALGEBRA.one * double("S3").algebra.one
    with pytest.raises(InputError, match="this model's `algebra`"):
        double("S3", twist=2).representation("1", ALGEBRA.one)


@pytest.mark.parametrize(
    ("method", "axiom"),
    [
        ("product_phase", "associative and has a unit"),
        ("associator_phase", "pentagon"),
        ("associator_phase", "up to the associator"),
        ("associator_phase", "quasitriangular"),
        ("coproduct_phase", "algebra maps"),
        ("antipode_phase", "convolution"),
        ("antipode_phase", "reverses products"),
        ("beta_phase", "fits the associator"),
        ("r_inverse_phase", "quasitriangular"),
    ],
)
def test_one_wrong_phase_in_a_structure_map_is_refuted(method, axiom):
    def corrupted(self, *arguments):
        phases = getattr(HopfStructure, method)(self, *arguments).copy()
        # The last product that does not vanish; the last entry of any other map.
        place = np.flatnonzero(self.product(*arguments) != self.zero)[-1] if len(arguments) == 2 else -1
        phases.flat[place] += 1
        return phases

    structure = type("Corrupted", (HopfStructure,), {method: corrupted})
    assert axiom in refuted(prove_hopf_axioms(structure(ALGEBRA.structure.group, ALGEBRA.structure.cocycle)))


def test_representations_of_another_twist_are_refuted():
    category = QuantumDouble("Z3", twist=1).category
    assert prove_modules(category.products, category.fusion)
    category.products.twisting = double("Z3", twist=2).category.twisting
    statements = refuted(prove_modules(category.products, category.fusion))
    assert "are representations" in statements and "intertwine" in statements


def test_exchanges_without_the_associator_are_refuted(monkeypatch):
    space = FusionSpace(QuantumDouble("S3", twist=1), "2a_chi0 3a_chi1 2a_chi1", "1a_chi2")
    assert prove_against_tensor_product(space)
    assert space.model.category.symbols
    monkeypatch.setattr(Twisting, "associator", lambda self, g, h, k: 0 * (g + h + k))
    assert prove_against_tensor_product(space).witness


def test_a_twisted_double_is_not_taken_for_the_untwisted_one(cli, tmp_path):
    model = double("Q8", twist=4)
    assert model.name == "D(Q8, twist=4)" and "Delta" not in model and "G" not in double("S3", twist=3)
    assert verify(model, modular_only=True) and "twist=4" in table("anyons", model).text()
    with pytest.raises(InputError, match="compact form"):
        table("S", model, compact=True)
    assert cli("check", "Z = s1^2", "--group", "Q8", "--twist", "4")[0] == 2
    assert cli("check", "Z = s1^2", "--group", "Q8", "--twist", "0")[0] == 0
    assert "goes with --group" in cli("check", "Z = s1^2", "--twist", "4")[2]
    assert "allowed: 0 to 7" in cli("verify", "--group", "Q8", "--twist", "8")[2]


@pytest.mark.parametrize("group", ["Q8", "C3 : C4", "V4", "(1,2,3,4),(1,3)"])
def test_a_numbered_twist_is_rebuilt_from_its_name(group):
    model = QuantumDouble(group, twist=3)
    assert named_model(model.name).category.twisting.equals(model.category.twisting)


def test_a_cocycle_of_ones_own_is_not_rebuilt_from_its_name():
    with pytest.raises(InputError, match="export the model"):
        named_model(QuantumDouble("Z2", twist=lambda g, h, k: (-1) ** (g * h * k)).name)


def test_verify_proves_the_twisted_q8_itself(monkeypatch):
    monkeypatch.setattr("q8double.models.double.category.MAX_F_ENTRIES", 0)
    report = verify(QuantumDouble("Q8", twist=4))
    assert "D(Q8, twist=4) has" in repr(report) and "Shor" not in repr(report)


def test_a_twisted_double_survives_export(tmp_path):
    model = double("S3", twist=1)
    export(model, tmp_path / "twisted.json")
    loaded = load(tmp_path / "twisted.json")
    assert loaded.name == model.name and loaded.F_symbols() == model.F_symbols()


@cache
def of_rank_49(u):
    """Z11 : Z5, with the textbook cocycle of its quotient Z5."""
    group = double("Z11:Z5").group
    generator = group.index(group.classes["5a"][0])
    normal = np.flatnonzero(group.element_orders != 5)
    image = {int(group.table[n, g]): k for k, g in enumerate(group.powers(generator)) for n in normal}
    roots = [exp(2 * pi * I * k / 5) for k in range(5)]
    return QuantumDouble(group, twist=lambda g, h, k: roots[u * image[g] * ((image[h] + image[k]) // 5) % 5])


@pytest.mark.slow
def test_the_five_models_of_rank_49():
    models = [of_rank_49(u) for u in range(5)]
    assert all(Counter(a.dimension for a in model) == {1: 5, 5: 24, 11: 20} for model in models)
    alike = [(u, v) for u, v in combinations(range(5), 2) if same_modular_data(models[u], models[v])]
    assert alike == [(1, 4), (2, 3)]
    for u, model in enumerate(models):
        # Restriction to Z5 decides the class, and this product decides that: u is the twist's number.
        g, numbered = model.group.index(model.group.classes["5a"][0]), double("Z11:Z5", twist=u)
        assert is_zero(
            prod(numbered.cocycle(g, h, g) for h in model.group.powers(g)) - exp(2 * pi * I * u / 5)
        )
        # On the flux m of Z5, the charge n has the twist exp(2 pi i (u m^2 + 5 m n) / 25).
        expected = Counter((u * m * m + 5 * m * n) % 25 for m in range(1, 5) for n in range(5))
        spins = (model.category.twists[a.index].turn() for a in model if a.dimension == 11)
        assert Counter(25 * spin for spin in spins) == expected


@pytest.mark.slow
def test_single_symbols_of_rank_49_come_without_the_rest():
    model = of_rank_49(1)
    a, b = model["5a_chi1"].index, model["11a_chi1"].index
    category = model.category
    for matrix in (category.f_matrix(b, a, b, a), category.r_matrix(a, b, a)):
        assert matrix @ matrix.adjoint() == Array.identity(len(matrix))
    assert "symbols" not in vars(category)


def test_a_cocycle_function_of_two_elements_is_refused():
    with pytest.raises(InputError, match="three elements"):
        QuantumDouble("Z2", twist=lambda g, h: 1)
