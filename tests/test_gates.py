from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from support import PHI, SIGMA, double, equal_up_to_phase, floats
from sympy import Rational

from q8double import FusionSpace, InputError, Qubit, deterministic_gate, find_entangler, prove_injection
from q8double.circuits.gates import CS, S, T, controlled
from q8double.circuits.injection import corrections_for, prove_with_corrections
from q8double.q8.protocols import BUNDLE_EXCHANGE, ENTANGLER, derive_protocol, prove_bundle_exchange
from q8double.q8.qubits import ordering_of
from q8double.search.corrections import NoCorrection

Q8 = double("Q8")
PAIR = ordering_of(f"{SIGMA} {PHI}".split())
ISING = {1: np.diag([1, -1j]), 2: np.array([[1, 1j], [1j, 1]]) / np.sqrt(2)}


@pytest.mark.parametrize(("anyons", "total"), list(product([SIGMA, PHI], ["Delta", "Delta_bar"])))
def test_the_frames_are_a_witness_that_anyone_can_check(anyons, total):
    qubit = Qubit(Q8, anyons, total)
    assert qubit.prove_ising() and len(qubit.frames) == 6
    for (ordering, frame), k in product(qubit.frames.items(), ISING):
        exchange = FusionSpace(Q8, ordering, total).exchange(k)
        following = floats(qubit.frames[tuple(a.name for a in exchange.target.anyons)])
        assert equal_up_to_phase(following.conj().T @ floats(exchange.matrix) @ floats(frame), ISING[k])
        assert np.count_nonzero(floats(frame)) == 2


def test_a_wrong_frame_or_a_weaker_qubit_is_refuted():
    qubit = Qubit(Q8, SIGMA, "Delta")
    qubit.exact_frames[qubit.space.ordering] @= S
    assert "in the frames" in qubit.prove_ising().witness
    assert not Qubit(Q8, "Delta Delta Phi_x", "Phi_tilde_x").prove_ising()
    with pytest.raises(InputError, match="dimension 1"):
        Qubit(Q8, "Phi_x Phi_y Phi_z", "1")


@pytest.mark.parametrize("gate", ["CNOT", "CZ"])
def test_the_deterministic_gates_hold_in_every_branch_and_sector(gate):
    protocol = deterministic_gate(gate)
    assert protocol.prove().probability == 1
    assert len({(b.charges, b.joint) for b in protocol.branches}) == 16
    assert [b.probability for b in protocol.branches] == [Rational(1, 8)] * 128


def test_cnot_on_the_tensor_product_in_floating_point():
    """With no F or R symbol, only the universal R-matrix and the Clebsch-Gordan maps."""

    def tree(names, middle, total):
        return np.kron(floats(Q8.clebsch_gordan(*names[:2], middle)), np.eye(2)) @ floats(
            Q8.clebsch_gordan(middle, names[2], total)
        )

    def qubit_states(names, total, from_right):
        home = Qubit(Q8, sorted(names, key=lambda name: Q8[name].index), total, fused_from_right=from_right)
        frame = home.frames[tuple(names)]
        return np.tensordot(
            floats(frame).T, [tree(names, middle, total) for middle in frame.row_labels], axes=1
        )

    def states(names, total):
        pairs = product(qubit_states(names[:3], total, False), qubit_states(names[3:], total, True))
        return np.hstack([np.kron(a, b) @ floats(Q8.clebsch_gordan(total, total, "1")) for a, b in pairs])

    protocol, start = deterministic_gate("CNOT"), f"{SIGMA} {PHI}".split()
    for branch in protocol.branches[:8]:
        names, vectors, outcomes = list(start), states(start, "Delta"), iter(branch.outcomes)
        for k in (branch.correction * protocol.word).timeline(100):
            if isinstance(k, int):
                place = abs(k) - 1
                pair = names[place : place + 2]
                exchange = floats(Q8.representation(pair[:: np.sign(k)], Q8.algebra.R))[[0, 2, 1, 3]]
                step = np.kron(np.eye(2**place), exchange if k > 0 else np.linalg.inv(exchange))
                names[place : place + 2] = pair[::-1]
            else:
                charge = next(outcomes)
                maps = [tree(names, e, charge) for e in Q8.fuse(*names[:2]) if charge in Q8.fuse(e, names[2])]
                step = sum(m @ m.conj().T for m in maps)
            vectors = np.kron(step, np.eye(64 // len(step))) @ vectors
        expected = states(names, branch.outcomes[-1])[:, [0, 1, 3, 2]] * complex(branch.phase) / np.sqrt(8)
        assert np.allclose(vectors, expected)


def test_a_corrupted_protocol_is_refuted():
    protocol = deterministic_gate("CZ")
    key, correction = list(protocol.corrections.items())[-1]
    refuted = replace(protocol, corrections={**protocol.corrections, key: (*correction, 1, 1)}).prove()
    assert not refuted and refuted.hints[0] == "it is the gate followed by Z ⊗ I"
    assert not replace(protocol, gate="CNOT").prove()
    with pytest.raises(NoCorrection):
        derive_protocol("CZ", PAIR, ENTANGLER[:-2], mirrored=False)


def test_moving_a_bundle_is_a_swap_and_a_corrupted_move_is_not():
    assert prove_bundle_exchange(PAIR)
    assert not prove_bundle_exchange(PAIR, (*BUNDLE_EXCHANGE, 1, 1))
    assert not prove_bundle_exchange(PAIR, BUNDLE_EXCHANGE[:-1])


def test_injections():
    assert all(prove_injection(gate).probability == 1 for gate in ("T", "Tdg", "CS", "CS†", "CCZ"))
    corrections = corrections_for(CS)
    corrections[3] = corrections[3][:-1]
    assert "outcome 11" in prove_with_corrections("CS", CS, corrections).witness
    assert not prove_with_corrections("CS", CS, corrections_for(CS)[:3])
    # Controlled-T lies one level higher, so no Clifford gates can repair it.
    assert not prove_with_corrections("CT", controlled(T), corrections_for(controlled(T)))


@pytest.mark.slow
def test_the_search_finds_twelve_exchanges_and_knows_when_there_are_none():
    sigma, phi = FusionSpace(Q8, SIGMA, "Delta"), FusionSpace(Q8, PHI, "Delta")
    found = find_entangler(sigma, phi)
    turns = tuple(k for k in found.word.timeline(100) if isinstance(k, int))
    assert found.exchanges == 12 and derive_protocol("CZ", PAIR, turns, mirrored=False).prove()
    assert not (none := find_entangler(sigma, sigma)) and "No closed entangling protocol" in repr(none)
    with pytest.raises(InputError, match="allowed: 1, rho_x"):
        find_entangler(sigma, phi, "1_bar")
