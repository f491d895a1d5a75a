"""Bounds on the distance from a gate when the rest of the system may change."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import minimize

from q8double.checking.distances import rest_overlap
from q8double.checking.distances.rest_overlap import overlap_with_rest
from q8double.exact.array import Array
from q8double.exact.matrices import inverse
from q8double.exact.number import IMAGINARY_UNIT, rational
from q8double.exact.scaled import Scaled


def scaled(entries, rows, columns):
    return Scaled(Array.of(entries), [rational(g) for g in rows], [rational(h) for h in columns])


def test_a_ratio_is_found_across_different_lengths():
    plain = Scaled.plain(Array.of([[1, 6], [2, 0]]))
    # The orthonormal entries are i sqrt(3) times those of `plain`.
    stretched = scaled([[1, 18], [1, 0]], [3, 12], [1, 9])
    stretched = stretched._replace(matrix=stretched.matrix * IMAGINARY_UNIT)
    assert stretched.ratio(plain) == (IMAGINARY_UNIT, 3)
    assert plain.ratio(stretched).squared_size * 3 == 1
    assert stretched._replace(matrix=stretched.matrix * -2).ratio(stretched) == (-2, 1)


@pytest.mark.parametrize(
    "entries", [[[1, 18], [-1, 0]], [[1, 6], [2, 0]], [[1, 18], [1, 1]], [[1, 18], [0, 0]], [[0, 0], [0, 0]]]
)
def test_no_ratio_if_a_sign_a_size_or_the_support_differs(entries):
    assert scaled(entries, [3, 12], [1, 9]).ratio(Scaled.plain(Array.of([[1, 6], [2, 0]]))) is None


def unitary(rng, size, angle=1):
    """Cayley's transform of a random Hermitian matrix, about `angle` from the identity."""
    real, imaginary = (Array.of_integers(rng.integers(-3, 4, (size, size))) for _ in range(2))
    half = (real + imaginary * IMAGINARY_UNIT) * (Fraction(angle) / (8 * size))
    return (Array.identity(size) + half - half.adjoint()) @ inverse(
        Array.identity(size) - half + half.adjoint()
    )


def blocks_of(matrix, rows, columns):
    """Of a matrix in which the code's index varies fastest."""
    split = matrix.reshape(len(matrix) // rows, rows, -1, columns)
    return [
        {end: Scaled.plain(split[end, :, start]) for end in range(len(split))}
        for start in range(split.shape[2])
    ]


def identity(size):
    return Scaled.plain(Array.identity(size))


def as_floats(matrix):
    roots = np.exp(2j * np.pi * np.array(matrix.exponents) / matrix.conductor)
    return np.tensordot(roots, (matrix.planes / matrix.denominator).astype(float), 1)


def best_by_scipy(overlaps, code, rng):
    """The least eigenvalue, smoothed less and less, is raised over the isometries from a few starts."""
    ends, starts = (size // code for size in overlaps.shape)

    def eigenvalues(x):
        x = x.reshape(ends, ends)
        turned = np.kron(expm(x - x.T + 1j * (x + x.T))[:starts], np.eye(code)) @ overlaps
        return np.linalg.eigvalsh(turned + turned.conj().T) / 2

    def smoothed(x, width):
        values = eigenvalues(x)
        return width * np.log(np.exp((values[0] - values) / width).sum()) - values[0]

    x = min((minimize(smoothed, rng.normal(size=ends**2), (0.03,)) for _ in range(3)), key=lambda r: r.fun).x
    for width in (1e-3, 1e-4, 1e-5):
        x = minimize(smoothed, x, (width,)).x
    return eigenvalues(x)[0]


def phase(tangent):
    """The phase with this tangent of half its angle."""
    return (1 + IMAGINARY_UNIT * tangent) / (1 - IMAGINARY_UNIT * tangent)


def spread(tangent):
    """A qubit gate with opposite phases, and its overlap with the identity."""
    return Array.diagonal([phase(tangent), phase(-tangent)]), (1 - tangent**2) / (1 + tangent**2)


def assert_sharp(bounds, value, bits):
    low, high = bounds
    assert low <= value <= high
    assert high - low < Fraction(4, 2**bits)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "starts", "ends", "leaks"), [(2, 1, 2, 0), (2, 2, 2, 0), (3, 2, 2, 2), (2, 2, 3, 1)]
)
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))])
def test_the_overlap_is_what_scipy_finds(code, starts, ends, leaks, seed):
    rng = np.random.default_rng(seed)
    gate = unitary(rng, code + 1, 4)[:, :code]
    overlaps = unitary(rng, code * ends + leaks)[: code * ends, : code * starts]
    overlaps = unitary(rng, ends, 4).kron(Array.identity(code)) @ overlaps
    blocks = blocks_of(Array.identity(ends).kron(gate) @ overlaps, code + 1, code)
    low, high = overlap_with_rest(blocks, Scaled.plain(gate), 40)
    # With more final states than starting states, the polar part may fall short of the best isometry.
    assert 0 < high - low < (1e-3 if ends > starts > 1 else 2**-38)
    assert low - 1e-4 < best_by_scipy(as_floats(overlaps), code, rng) <= high + 1e-12


@pytest.mark.parametrize(("starts", "ends"), [(1, 1), (1, 3), (2, 2), (2, 3)])
@pytest.mark.parametrize("tangent", [Fraction(0), Fraction(1, 3), Fraction(1, 10**9)])
def test_a_change_of_the_rest_alone_costs_nothing(starts, ends, tangent):
    gate, overlap = spread(tangent)
    rest = unitary(np.random.default_rng(1), ends, 4)[:, :starts]
    assert_sharp(overlap_with_rest(blocks_of(rest.kron(gate), 2, 2), identity(2), 100), overlap, 100)


@pytest.mark.parametrize("angle", [0, 4])
@pytest.mark.parametrize("tangent", [Fraction(1, 5), Fraction(1, 10**9)])
def test_the_worst_summand_counts_in_any_basis(angle, tangent):
    rng = np.random.default_rng(2)
    worst, overlap = spread(tangent)
    # The third phase draws the trace away from the best phase.
    phases = [*worst.sum(0).entries(), phase(tangent / 2), 1, phase(tangent / 3), phase(tangent)]
    before, after = (unitary(rng, 2, angle).kron(Array.identity(3)) for _ in range(2))
    blocks = blocks_of(after @ Array.diagonal(phases) @ before, 3, 3)
    assert_sharp(overlap_with_rest(blocks, identity(3), 100), overlap, 100)


def test_lengths_count_in_blocks_and_gate():
    gate = scaled([[1], [1]], [1, 2], [3])
    # With probabilities 1/5 and 4/5, the gate and the state (1, 0), whose overlap with it is 1 / sqrt(3).
    blocks = [{"a": scaled([[1], [1]], [2, 4], [30]), "b": scaled([[2], [0]], [1, 7], [5])}]
    low, high = overlap_with_rest(blocks, gate, 60)
    assert_sharp((low**2, high**2), Fraction(1, 5) + Fraction(4, 15), 59)


def test_a_start_that_leaks_has_no_overlap():
    assert overlap_with_rest([{}, {}], identity(2), 60) == (0, 0)
    assert overlap_with_rest([{}, {"a": identity(2)}], identity(2), 60) == (0, 0)


@pytest.mark.slow
def test_the_lower_bound_assumes_no_spare_final_state():
    # The second start is entangled with both final states, so the first has no state to itself.
    halves = {end: Scaled.plain(Array.diagonal([end, 1 - end])) for end in (0, 1)}
    low, high = overlap_with_rest([{}, halves], identity(2), 40)
    overlaps = np.zeros((4, 4))
    overlaps[1, 3] = overlaps[2, 2] = 1
    assert low - 1e-6 <= best_by_scipy(overlaps, 2, np.random.default_rng(0)) < -0.1
    assert 0 <= high < 2**-38


def test_the_upper_bound_allows_for_a_spare_final_state():
    # No phase has a positive overlap with all three of these.
    block = Scaled.plain(Array.diagonal([1, phase(Fraction(2)), phase(Fraction(-2))]))
    low, high = overlap_with_rest([{"a": block}], identity(3), 40)
    assert low < -0.4
    assert high == 0


@pytest.mark.parametrize("limit", ["MAX_PROGRAMME_WORK", "MAX_PROGRAMME_BITS", "_MAX_NEWTON_STEPS"])
def test_past_a_limit_the_bounds_are_wider_and_still_hold(monkeypatch, limit):
    blocks = blocks_of(unitary(np.random.default_rng(3), 6, Fraction(1, 10**9)), 3, 3)
    low, high = overlap_with_rest(blocks, identity(3), 100)
    monkeypatch.setattr(rest_overlap, limit, 1)
    wide_low, wide_high = overlap_with_rest(blocks, identity(3), 100)
    assert 1 - Fraction(1, 10**17) < wide_low < low < high < wide_high < 1


def test_a_bad_proposal_proves_nothing_false(monkeypatch):
    solve = rest_overlap._solve_programme

    def corrupted(*arguments):
        contraction, value, state = solve(*arguments)
        return contraction, value + 1, state - rest_overlap._identity(len(state)) * (state.trace() / 10)

    blocks = blocks_of(unitary(np.random.default_rng(3), 6), 3, 3)
    low, high = overlap_with_rest(blocks, identity(3), 40)
    polar_part = rest_overlap._polar_part
    monkeypatch.setattr(rest_overlap, "_solve_programme", corrupted)
    monkeypatch.setattr(rest_overlap, "_polar_part", lambda matrix: polar_part(matrix) * 1.01)
    wide_low, wide_high = overlap_with_rest(blocks, identity(3), 40)
    assert wide_low < low < high < wide_high
