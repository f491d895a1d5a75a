"""The simulator of the tests, against values known from the literature and worked out by hand."""

from functools import reduce

import numpy as np
import pytest
from simulator import Simulation, trees_of
from support import ROOT, double, equal_up_to_phase

from q8double import SU2, Fibonacci, Ising, Program

ISING = Ising()
QUBIT = "block sigma sigma sigma -> sigma\n"
GOLDEN = (1 + 5**0.5) / 2


def simulated(model, text):
    return Simulation(model, Program(text).as_dict())


@pytest.mark.parametrize(
    ("model", "names"),
    [
        (Fibonacci(), "tau tau tau tau"),
        (SU2(4), "j1/2 j1 j1/2 j3/2"),
        (double("A4"), "1a_chi3 2a_chi1 1a_chi3 2a_chi1"),
        (double("A4"), "3a_chi1 3a_chi0 3b_chi2 1a_chi3"),
    ],
)
def test_exchanges_are_unitary_and_satisfy_the_braid_relation(model, names):
    trees = trees_of(model)
    row = tuple(map(trees.number, names.split()))

    def matrix(*turns):
        def then(so_far, turn):
            new_row, exchange = trees.exchange(so_far[0], turn)
            return new_row, exchange @ so_far[1]

        return reduce(then, turns, (row, np.eye(len(trees.paths(row)))))[1]

    assert np.allclose(matrix(2, 3, 2), matrix(3, 2, 3))
    assert np.allclose(matrix(1, 2, -1), matrix(-2, 1, 2))
    assert np.allclose(matrix(2, 3).conj().T @ matrix(2, 3), matrix())


def test_ising_exchanges_are_clifford_gates():
    hadamard = np.array([[1, 1], [1, -1]]) / 2**0.5
    assert simulated(ISING, QUBIT + "exchange 1").claim(np.diag([1, 1j])).holds
    assert not simulated(ISING, QUBIT + "exchange -1").claim(np.diag([1, 1j])).holds
    braid = simulated(ISING, QUBIT + "exchange 1 2 1")
    assert equal_up_to_phase(braid.factors(braid.branches[0])[0], hadamard)
    assert not braid.claim(2 * hadamard).holds


def test_fibonacci_pairs_annihilate_with_the_inverse_square_of_their_dimension():
    pairs = simulated(Fibonacci(), "start tau tau -> 1 = |>\n" * 2 + "measure 2..3 -> a\noutput a")
    assert pairs.distribution() == pytest.approx({("1",): GOLDEN**-2, ("tau",): GOLDEN**-1})


def test_joint_charges_interfere():
    lone = "start sigma -> sigma = |>\n"
    assert simulated(ISING, 3 * lone + "measure 2..3 -> a\noutput a").distribution() is None
    sectors = simulated(ISING, "block sigma sigma -> 1 or psi\n" * 2 + "total 1\nmeasure 2..3 -> a")
    assert sectors.claim(np.eye(1), when={"a": "psi"}) == (True, None)
    assert not sectors.claim(np.eye(1), 0.5, {"a": "psi"}).holds


def test_the_corrected_cz_of_the_examples_and_a_corrupted_one():
    data = Program.read(ROOT / "examples" / "ising-cz.txt").as_dict()
    cz = np.diag([1, 1, 1, -1])
    assert Simulation(ISING, data).claim(cz) == (True, pytest.approx(1))
    assert not Simulation(ISING, {**data, "steps": data["steps"][:-1]}).claim(cz).holds


def test_why_a_program_is_no_gate():
    assert simulated(ISING, 2 * QUBIT + "exchange 1 5").faults() == set()
    assert simulated(Fibonacci(), 2 * "block tau tau tau -> tau\n" + "total tau\nexchange 3").faults() == {
        "leaks"
    }
    assert simulated(ISING, QUBIT + "measure 1..2 -> a").faults() == {"differ"}
    controlled = "block sigma sigma sigma sigma -> 1 or psi\nexchange 3"
    assert simulated(ISING, controlled).faults() == {"leaks", "differ"}


def test_a_branch_that_meets_a_missing_row_fails_unless_it_is_excluded():
    text = QUBIT + "ancilla sigma sigma -> 1\n" * 2 + "measure 5..6 -> a\nw = fix(a)\nfix(1) = nothing"
    assert not simulated(ISING, text).claim(np.eye(2)).holds
    assert simulated(ISING, text).claim(np.eye(2), 0.5, {"a": "1"}).holds


def test_a_forced_measurement_takes_the_known_number_of_rounds():
    data = Program.read(ROOT / "examples" / "forced-measurement.txt").as_dict()
    forced = Simulation(Fibonacci(), data)
    assert forced.claim(np.eye(2)) == (True, pytest.approx(1)) and not forced.claim(np.diag([1, -1])).holds
    assert forced.rounds() == [pytest.approx((7 + 5**0.5) / 4)]


def test_the_hadamard_gate_of_a_qutrit_is_made_by_repetition():
    hadamard = Simulation(double("S3"), Program.read(ROOT / "examples" / "qutrit-hadamard.txt").as_dict())
    fourier = np.exp(2j * np.pi / 3 * np.outer(range(3), range(3))) / 3**0.5
    assert hadamard.claim(fourier).holds and not hadamard.claim(fourier.conj()).holds
    assert hadamard.rounds() == [pytest.approx(5 / 2)]


def test_a_loop_that_ends_half_of_the_time():
    stuck = simulated(ISING, "create sigma at 1\ncreate sigma at 3\nrepeat\nmeasure 2..3 -> a\nuntil a = 1")
    assert not stuck.always_ends() and stuck.chance_of_ending() == pytest.approx(1 / 2)


def test_turning_an_ancilla_adds_no_distance():
    turned = simulated(ISING, QUBIT + "ancilla sigma sigma sigma -> sigma\nstate |1>\nexchange 1 5")
    bounds = turned.distance(np.diag([1, 1j * np.exp(1j * np.pi / 64)]))
    assert bounds == pytest.approx([2 * np.sin(np.pi / 256)] * 2, abs=1e-5)
