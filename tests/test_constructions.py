"""Products, mirror images and subcategories."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import double, floats, refuted

from q8double import (
    SU2,
    Fibonacci,
    FusionSpace,
    InputError,
    Ising,
    LimitError,
    same_modular_data,
    table,
    verify,
    verify_model,
)
from q8double.categories.category import Category


def test_rep_q8_is_proved_symmetric(edited):
    model = double("Q8").subcategory("Delta")
    assert [a.dimension for a in model] == [1, 1, 1, 1, 2] and model.frobenius_schur("Delta") == -1
    for report in (verify(model), verify(edited(model, lambda data: None))):
        assert report and not report.unchecked and any("pentagon" in v.statement for v in report)
        assert report.kind.properties == ("fusion", "spherical", "braided", "ribbon", "symmetric")
    assert model.S.rank() == 1
    with pytest.raises(InputError, match="not modular"):
        _ = model.central_charge


@pytest.mark.parametrize(
    ("change", "statement"),
    [
        (lambda d: d["F"][-1].__setitem__(-1, d["dims"][-1]), "pentagon"),
        (lambda d: d["R"][-1].__setitem__(-1, d["dims"][-1]), "hexagon"),
        (lambda d: d["S"][-1].__setitem__(-1, d["dims"][0]), "S follows"),
        (lambda d: d["S"][0].__setitem__(0, d["dims"][0]), "first row"),
        (lambda d: d["N"].append([4, 4, 4, 1]), "characters"),
        (lambda d: d["N"].append([1, 1, 2, 1]), "associative"),
    ],
)
def test_a_degenerate_s_hides_no_error(edited, change, statement):
    assert statement in refuted(verify_model(edited(double("Q8").subcategory("Delta"), change)))


def test_the_integer_spins():
    assert same_modular_data(SU2(3).subcategory("1"), Fibonacci())
    kind = verify(SU2(6).subcategory("1")).kind
    assert kind.name == "ribbon" and "any of j0, j3 is trivial" in repr(kind)
    assert verify(Ising().subcategory([])).kind.properties[-2:] == ("symmetric", "modular")


def test_a_product_of_doubles_is_the_double_of_the_product():
    assert same_modular_data(double("Z2") * double("S3"), double("Z2xS3"))


def test_doubled_fibonacci():
    model = Fibonacci() * Fibonacci().mirror()
    assert verify(model).kind.name == "modular" and model.central_charge == 0 and model[1].name == "1.1"
    assert np.allclose(floats(model.S), np.kron(floats(Fibonacci().S), floats(Fibonacci().S)))
    assert r"(\tau,\mathbf{1})" in table("anyons", model).latex()


def test_a_product_with_multiplicities_in_both_factors():
    rep_a4 = double("A4").subcategory("1a_chi3")
    category = (rep_a4 * rep_a4).category
    for block in ((15, 15, 15, 15), (15, 15, 15, 3), (15, 13, 7, 15)):
        assert category.f_matrix(*block) == Category.f_matrix(category, *block)
    assert category.r_matrix(15, 15, 15) == Category.r_matrix(category, 15, 15, 15)
    assert verify_model(Fibonacci() * rep_a4).kind.name == "ribbon"


@settings(max_examples=10)
@given(st.lists(st.sampled_from([1, -1, 2, -2]), max_size=6))
def test_the_mirror_turns_each_exchange_the_other_way(word):
    model = double("S3")
    here, there = (FusionSpace(m, "D E G", "C") for m in (model, model.mirror()))
    assert there.braid(word).matrix == here.braid([-k for k in word]).matrix


def test_the_mirror_has_conjugate_modular_data():
    model = double("Z3").mirror()
    assert verify_model(model) and np.allclose(floats(model.S), floats(double("Z3").S).conj())
    assert not same_modular_data(Ising(), Ising().mirror())


def test_constructions_without_a_braiding(edited):
    plain = edited(Ising(), lambda data: [data.pop(key) for key in ("R", "S", "twists")])
    for model in (plain * Fibonacci(), plain.subcategory("psi")):
        assert verify(model).kind.name == "spherical" and "twist" not in table("anyons", model).text()
    with pytest.raises(InputError, match="no mirror image"):
        plain.mirror()


def test_what_cannot_be_multiplied():
    with pytest.raises(LimitError, match="400 anyons"):
        double("Q8") * double("Q8")
    with pytest.raises(InputError, match="expected a model"):
        Ising() * 2
