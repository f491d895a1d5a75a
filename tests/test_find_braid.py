"""The searches for a braid, against trying every word in floating point."""

from itertools import product

import numpy as np
import pytest
from support import double, equal_up_to_phase, floats
from sympy import Matrix

from q8double import Fibonacci, FusionSpace, IncompleteProofError, InputError, Ising, check, find_braid
from q8double.search import shortest_braid as shortest

HADAMARD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
FIBONACCI = FusionSpace(Fibonacci(), "tau tau tau", "tau")


def every_braid(space, length):
    exchanges = [floats(space.braid([k]).unitary_matrix) for k in (1, -1, 2, -2)]
    for factors in product(exchanges, repeat=length):
        yield np.linalg.multi_dot([np.eye(2), np.eye(2), *factors])


def distance(unitary, gate):
    first, second = np.linalg.eigvals(unitary @ gate.conj().T)
    return 2 * np.sin(abs(np.angle(first / second)) / 4)


@pytest.mark.parametrize(
    ("gate", "matrix"), [("H", HADAMARD), ("Y", np.array([[0, -1j], [1j, 0]])), ("I", np.eye(2))]
)
def test_no_shorter_braid_is_the_gate(gate, matrix):
    space = FusionSpace(Ising(), ["sigma"] * 3, "sigma")
    found = find_braid(gate, on=space)
    assert found and found.proof and equal_up_to_phase(floats(space.braid(found.word).matrix), matrix)
    for length in range(found.word.length):
        assert not any(equal_up_to_phase(braid, matrix) for braid in every_braid(space, length))


def test_a_finite_image_shows_that_there_is_no_braid():
    found = find_braid("T", on="ising")
    assert not found and found.word is None and "24 maps" in found.witness


def test_the_shortest_braid_on_the_sigma_qubit_passes_the_check():
    assert check(find_braid("H").word, "H")


def test_a_swap_of_levels_on_a_qutrit_of_s3_is_found():
    space = FusionSpace(double("S3"), "D D D", "D")
    wanted = Matrix(space.braid("s1 s2^-1").matrix)
    assert find_braid(wanted, on=space).word.length == 2


def test_an_infinite_image_gives_a_braid_or_no_verdict(monkeypatch):
    assert find_braid("Z", on=FIBONACCI).word.length == 5
    monkeypatch.setattr(shortest, "MAX_SEARCHED_BRAIDS", 100)
    with pytest.raises(IncompleteProofError, match="no such braid has fewer than"):
        find_braid("H", on=FIBONACCI)


def test_meeting_in_the_middle_finds_the_best_of_all_words():
    best = min(distance(braid, HADAMARD) for length in range(6) for braid in every_braid(FIBONACCI, length))
    found = find_braid("H", on=FIBONACCI, length=5, digits=10)
    assert found.word.length <= 5 and float(found.distance.low) == pytest.approx(best)


@pytest.mark.parametrize(("weave", "bound"), [(True, "0.0065668"), (False, "0.0021")])
def test_the_hadamard_of_thirty_exchanges_is_matched(weave, bound):
    found = find_braid("H", on=FIBONACCI, length=30, weave=weave)
    assert found.word.length <= 30 and check(found.word, "H", on=FIBONACCI, within=bound)
    unitary = floats(FIBONACCI.braid(found.word).unitary_matrix)
    assert float(found.distance.high) == pytest.approx(distance(unitary, HADAMARD), rel=1e-4)
    assert "is not" in found.notes[1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"weave": True}, "give one"),
        ({"length": 201}, "from 0 to 200"),
        ({"length": True}, "from 0 to 200"),
        ({"length": 4, "weave": 4}, "1 to 3"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        find_braid("H", on=FIBONACCI, **options)


def test_matrices_without_anyons_are_refused_for_that_reason():
    with pytest.raises(InputError, match="a search needs anyons"):
        find_braid("H", on="published:PhiPhi")
