"""The number theory of Fibonacci braids, against the model's own exchanges and against brute force."""

from fractions import Fraction
from itertools import islice, product

import pytest
from flint import acb, acb_mat, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from q8double import Encoding, Fibonacci, FusionSpace, LimitError, check
from q8double.braids.evaluate import Evaluator
from q8double.braids.words import Word
from q8double.exact.lattice import points_in_ball
from q8double.exact.real_matrix import RealMatrix, balls_of, distance_bound
from q8double.exact.scaled import Scaled
from q8double.search.fibonacci.controlled import braid_for_controlled_phase
from q8double.search.fibonacci.gates import braid_for_gate
from q8double.search.fibonacci.norm_equation import with_abs_squared
from q8double.search.fibonacci.ring import RingElement, power_of_w
from q8double.search.fibonacci.synthesis import EXCHANGES, IDENTITY, shortest_turns, unitary_of

THREE, FOUR = FusionSpace(Fibonacci(), ["tau"] * 3, "tau"), FusionSpace(Fibonacci(), ["tau"] * 4, "1")
seeded = settings(max_examples=25, derandomize=True, deadline=None)
elements = st.builds(RingElement, *[st.integers(-30, 30)] * 4)
angles = st.fractions(-1, 1, max_denominator=1000)


def euler(tilt, first, last):
    """OpenQASM's u, with angles in units of pi."""

    def balls():
        a, b, c = (acb(arb(x.numerator) / x.denominator) for x in map(Fraction, (tilt, last, first)))
        sine, cosine, b, c = (a / 2).sin_pi(), (a / 2).cos_pi(), b.exp_pi_i(), c.exp_pi_i()
        return acb_mat([[cosine, -c * sine], [b * sine, b * c * cosine]])

    return RealMatrix(("euler", tilt, first, last), balls)


def proved_length(gate, digits, space=THREE):
    turns = braid_for_gate(gate, Fraction(1, 10**digits))

    matrix = Evaluator(space.step, 2).evaluate(Word.in_time_order(turns), space.ordering)[1]
    with ctx.workprec(2000):
        found = balls_of(Scaled(matrix, space.squared_lengths(), space.squared_lengths()))
        assert distance_bound(found, gate.balls()) <= Fraction(1, 10**digits)
    return len(turns)


def up_to_phase(x):
    phases = ((power_of_w(j), (x.k + 2 * j) % 10) for j in range(10))
    return min(((x.u * phase).coefficients, (x.v * phase).coefficients, k) for phase, k in phases)


@seeded
@given(elements, elements)
def test_the_ring_agrees_with_complex_numbers(x, y):
    assert (x * y).ball().overlaps(x.ball() * y.ball())
    assert x.conjugate().ball().overlaps(x.ball().conjugate())
    cube = power_of_w(3).ball()
    assert x.galois().ball().overlaps(sum(c * cube**k for k, c in enumerate(x.coefficients)))
    real = x + x.conjugate()
    assert real.sign() == (real.ball().real > 0) - (real.ball().real < 0)


@seeded
@given(elements)
def test_a_solution_of_the_norm_equation_is_one(x):
    assert all(v.abs_squared() == x.abs_squared() for v in with_abs_squared(x.abs_squared()))


def test_the_norm_equation_by_the_splitting_of_primes():
    """5 ramifies, 11 splits into four primes, and 2 and 3 stay prime."""
    counts = {n: len(list(with_abs_squared(RingElement(n)))) for n in (-1, 0, 1, 2, 3, 4, 5, 11)}
    assert counts == {-1: 0, 0: 1, 1: 1, 2: 0, 3: 0, 4: 1, 5: 1, 11: 4}


def test_the_points_in_a_ball_are_those_that_brute_force_finds():
    basis, centre = [[0.31, 0.02, 0.1], [0.9, 0.27, 0.3], [0.05, 0.4, 0.33]], [0.7, -0.2, 0.15]

    def is_inside(x):
        return sum((sum(x[i] * basis[i][j] for i in range(3)) - centre[j]) ** 2 for j in range(3)) <= 1

    with ctx.workprec(200):
        listed = list(
            islice(points_in_ball([list(map(arb, row)) for row in basis], list(map(arb, centre))), 999)
        )
    assert sorted(map(tuple, listed)) == list(
        filter(is_inside, product(range(-30, 31), *[range(-9, 10)] * 2))
    )


def test_synthesis_is_as_short_as_a_breadth_first_search_and_short_braids_are_recognised():
    seen, layer = {up_to_phase(IDENTITY)}, [IDENTITY]
    for length in range(8):
        for unitary in layer:
            turns = shortest_turns(unitary)
            assert len(turns) == length and up_to_phase(unitary_of(turns)) == up_to_phase(unitary)
            if length < 6:
                assert braid_for_gate(RealMatrix(unitary, unitary.balls), Fraction(1, 10**20)) == turns
        reached = {up_to_phase(y): y for x in layer for y in (s @ x for s in EXCHANGES.values())}
        layer = [y for key, y in reached.items() if key not in seen]
        seen |= set(reached)


@seeded
@given(angles, st.sampled_from([1, 2, 3, 5, 7]))
def test_a_rotation_takes_twelve_exchanges_a_digit_and_ten(angle, digits):
    if digits <= 5 or angle.denominator < 100:
        assert proved_length(euler(0, angle, 0), digits) <= 12 * digits + 10


@pytest.mark.parametrize("tenths", range(20))
def test_multiples_of_a_tenth_of_pi(tenths):
    assert proved_length(euler(0, Fraction(tenths, 10), 0), 10) <= (130 if tenths % 2 else 5)


@seeded
@given(angles, angles, angles, st.sampled_from([1, 3, 7]), st.sampled_from([THREE, FOUR]))
def test_any_gate_takes_three_times_as_many(tilt, first, last, digits, space):
    assert proved_length(euler(tilt, first, last), digits, space) <= 3 * (12 * digits + 10)


def test_thirty_digits_and_a_flip_that_needs_one_rotation():
    assert proved_length(euler(0, Fraction(1, 4), 0), 30) <= 370
    assert proved_length(euler(1, 1, 0), 30) <= 2 * 300


@pytest.mark.parametrize("digits", range(2, 10))
def test_gates_near_the_identity_and_near_a_flip(digits):
    small = Fraction(1, 10**digits)
    for gate in (euler(0, small, 0), euler(small, 0, 0), euler(1 - small, Fraction(1, 3), 0)):
        assert proved_length(gate, 7) <= 3 * 94


def test_too_many_digits_are_refused():
    with pytest.raises(LimitError, match="1e-100"):
        braid_for_gate(euler(0, 1, 0), Fraction(1, 10**101))


@pytest.mark.parametrize(
    ("turn", "phase"), [("1/2", "-1"), ("1/4", "i"), ("-1/4", "-i"), ("1/8", "exp(i*pi/4)")]
)
def test_a_controlled_phase_passes_the_check(turn, phase):
    gate = f"[[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, {phase}]]"
    word, qubits = (
        Word.in_time_order(braid_for_controlled_phase(Fraction(turn), Fraction(1, 1000))),
        Encoding.of(FOUR) * Encoding.of(FOUR),
    )
    assert word.length <= 260 and check(word, gate, on=qubits, within="1e-3")
    assert not check(word, "I ⊗ I", on=qubits, within="1e-3")
