"""Link invariants, against Kauffman's bracket, the S matrix and Markov's moves."""

from collections import Counter
from itertools import product

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import double
from sympy import I, Rational, exp, pi

from q8double import SU2, Fibonacci, InputError, Ising, is_zero, link_invariant

BORROMEAN = "(s1 s2^-1)^3"
turns = st.lists(st.sampled_from([1, -1, 2, -2]), max_size=6)


def kauffman_bracket(word, strands, a):
    """The state sum over all smoothings of the closure, with -a^2 - a^-2 for each loop."""
    total = 0
    for capped in product([False, True], repeat=len(word)):
        arcs, power = networkx.Graph(), 0
        arcs.add_edges_from(((len(word), k), (0, k)) for k in range(1, strands + 1))
        for time, (turn, is_cap) in enumerate(zip(word, capped, strict=True)):
            pair = (abs(turn), abs(turn) + 1) if is_cap else ()
            arcs.add_edges_from(((time, k), (time + 1, k)) for k in range(1, strands + 1) if k not in pair)
            if is_cap:
                arcs.add_edges_from(((t, pair[0]), (t, pair[1])) for t in (time, time + 1))
            power += (1 if turn > 0 else -1) * (-1 if is_cap else 1)
        total += a**power * (-(a**2) - a**-2) ** networkx.number_connected_components(arcs)
    return total


@pytest.mark.parametrize("level", [2, 3, 5, 8])
def test_spin_one_half_gives_the_jones_polynomials_of_the_knot_tables(level):
    model, t = SU2(level), exp(-2 * pi * I / (level + 2))
    half = model.anyons[1]
    trefoil, figure_eight = t + t**3 - t**4, t**2 - t + 1 - 1 / t + t**-2
    assert is_zero(link_invariant(model, [half] * 2, "s1^3") - half.dimension * trefoil)
    assert is_zero(link_invariant(model, [half] * 3, "(s1 s2^-1)^2") - half.dimension * figure_eight)
    assert not is_zero(link_invariant(model, [half] * 2, "s1^-3") - half.dimension * trefoil) or level == 2


@pytest.mark.parametrize("level", [3, 4, 5])
@pytest.mark.parametrize(
    ("word", "strands", "components", "linking", "jones"),
    [
        ("1", 2, 2, 0, {-1: -1, 1: -1}),
        ("s1^2", 2, 2, 1, {1: -1, 5: -1}),
        ("s1^-2", 2, 2, -1, {-1: -1, -5: -1}),
        ("s1^4", 2, 2, 2, {3: -1, 7: -1, 9: 1, 11: -1}),
        ("(s1 s2)^3", 3, 3, 3, {4: 1, 8: 1, 12: 2}),
        (BORROMEAN, 3, 3, 0, {-6: -1, -4: 3, -2: -2, 0: 4, 2: -2, 4: 3, 6: -1}),
    ],
)
def test_the_manuals_relation_to_the_jones_polynomial_of_a_link(
    level, word, strands, components, linking, jones
):
    """The polynomials are those of the link tables, by their powers of the root of t."""
    model, root = SU2(level), exp(-pi * I / (level + 2))
    half, polynomial = model.anyons[1], sum(c * root**power for power, c in jones.items())
    expected = (-1) ** (components - 1) * root ** (-3 * linking) * half.dimension * polynomial
    assert is_zero(link_invariant(model, [half] * strands, word) - expected)


@given(turns)
def test_the_size_of_any_link_invariant_is_that_of_kauffmans_bracket(word):
    model = SU2(5)
    value = complex(link_invariant(model, [model.anyons[1]] * 3, word or "1"))
    assert abs(value) == pytest.approx(abs(kauffman_bracket(word, 3, complex(exp(pi * I / 14)))), abs=1e-9)


@given(turns, st.sampled_from([3, -3]), st.sampled_from([1, -2]))
def test_markovs_moves_change_nothing(word, kink, conjugator):
    model = Fibonacci()
    value = link_invariant(model, ["tau"] * 3, word or "1")
    assert link_invariant(model, ["tau"] * 4, [*word, kink]) == value
    assert link_invariant(model, ["tau"] * 3, [conjugator, *word, -conjugator]) == value


@pytest.mark.parametrize("model", [double("Z3"), double("S3"), Ising()], ids=lambda model: model.name)
def test_the_hopf_link_gives_the_s_matrix(model):
    for a, b in product(model, repeat=2):
        assert is_zero(link_invariant(model, [a, b], "s1^-2") * model.S[0, 0] - model.S[a.index, b.index])


def borromean_counts(model):
    """Turning the rings permutes them cyclically, so one triple serves for its rotations."""
    counts = Counter()
    for x, y, z in product(range(len(model)), repeat=3):
        rotations = {(x, y, z), (y, z, x), (z, x, y)}
        if (x, y, z) == min(rotations):
            a, b, c = (model.anyons[k] for k in (x, y, z))
            value = link_invariant(model, (a, b, c), BORROMEAN) / (a.dimension * b.dimension * c.dimension)
            counts[value] += len(rotations)
    return counts


def test_the_borromean_rings_of_s3():
    assert borromean_counts(double("S3")) == {1: 384, Rational(-1, 2): 72, 0: 48, Rational(1, 9): 8}


@pytest.mark.slow
@pytest.mark.parametrize("group", ["Q8", "D4"])
def test_the_borromean_phase_of_every_triple(group):
    assert borromean_counts(double(group)) == {-1: 1344, 1: 9304}


def test_a_huge_power_has_the_framing_of_its_exponent():
    assert link_invariant(Ising(), "sigma sigma", f"s1^{16 * 10**12 + 3}") == link_invariant(
        Ising(), "sigma sigma", "s1^3"
    )


@pytest.mark.parametrize(
    ("anyons", "word", "cause"),
    [
        ("sigma psi", "s1", "need the same anyon"),
        ("sigma sigma", "s2", "s2"),
        ("sigma sigma sigma sigma", "s1 M", "without projectors"),
        ([], "1", "at least one strand"),
    ],
)
def test_what_is_no_coloured_link_is_refused(anyons, word, cause):
    with pytest.raises(InputError, match=cause):
        link_invariant(Ising(), anyons, word)
