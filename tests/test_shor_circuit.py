"""The order-finding circuit on plain qubits: its arithmetic, its outcomes and its gate counts."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import gcd, pi, sin

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import n_order

from q8double.circuits.gates import CNOT, CZ, X, applied, controlled
from q8double.exact.array import Array
from q8double.shor.arithmetic import CONTROL, Multiplier
from q8double.shor.arithmetic_proof import prove_arithmetic
from q8double.shor.flips import as_flip, as_gates
from q8double.shor.order_finding import cutoff_error, depth_for, order_finding_circuit, round_count
from q8double.shor.sparse_run import run_sparse


def whole_circuit(n, a):
    return order_finding_circuit(n, a, round_count(n))


def textbook(n, a):
    """Each residue of x modulo the order r gives a geometric series in exp(2 pi i r m/size)."""
    size, r = 2 ** round_count(n), int(n_order(a, n))
    lengths = Counter(len(range(start, size, r)) for start in range(r))

    def squared_series(m, terms):
        angle = pi * (r * m % size) / size
        return (sin(terms * angle) / sin(angle)) ** 2 if angle else terms**2

    return [sum(k * squared_series(m, terms) for terms, k in lengths.items()) / size**2 for m in range(size)]


@pytest.mark.parametrize(("n", "a"), [(3, 2), (15, 7), (15, 11), (17, 3), (21, 2), (31, 30), (35, 2)])
def test_the_arithmetic_is_proved_and_the_outcomes_are_the_textbooks(n, a):
    circuit = whole_circuit(n, a)
    verdict = prove_arithmetic(circuit, n, a)
    assert verdict and verdict.equations == round_count(n) * 2 * n * (3 * n.bit_length() + 4)
    assert run_sparse(circuit).probabilities == pytest.approx(textbook(n, a), abs=1e-12)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(1, 2**15), st.integers(1, 2**16), st.integers(0, 2**16))
def test_a_multiplication_and_its_count_on_plain_integers(half, factor, x):
    n = 2 * half + 1
    factor, x = factor % n, x % n
    assume(gcd(factor, n) == 1)
    multiplier = Multiplier(n)
    flips = multiplier.multiply(factor)

    def wires_at_1(value):
        return {CONTROL} | {wire for j, wire in enumerate(multiplier.x) if value >> j & 1}

    ones = wires_at_1(x)
    for *controls, target in flips:
        if ones.issuperset(controls):
            ones ^= {target}
    assert ones == wires_at_1(x * factor % n)
    assert multiplier.count(factor) == tuple(sum(len(flip) == k for flip in flips) for k in (1, 2, 3))


@pytest.mark.parametrize("flip", [(1,), (0, 2), (2, 0), (0, 1, 2), (2, 0, 1), (1, 2, 0)])
@pytest.mark.parametrize("resting", [(), (0,), (1,), (2,)])
def test_a_gate_means_the_same_in_any_order_of_its_wires(flip, resting):
    (gate,), usual = as_gates([flip], resting), (X, CNOT, controlled(CNOT))[len(flip) - 1]
    assert applied(gate.matrix, gate.wires, Array.identity(8)) == applied(usual, flip, Array.identity(8))
    assert set(as_flip(gate)) == set(flip) and as_flip(gate)[-1] == flip[-1]


def test_a_corrupted_gate_is_refuted():
    circuit = whole_circuit(15, 7)
    places = [k for k, operation in enumerate(circuit.operations) if as_flip(operation)]
    for place in places[:: len(places) // 20]:
        gate = circuit.operations[place]
        other = next(wire for wire in range(1, 16) if wire not in gate.wires)
        # A gate that never fires may be wrong without harm, so the wrong one is an X.
        wrong = circuit.operations[0]._replace(wires=(other,))
        operations = (*circuit.operations[:place], wrong, *circuit.operations[place + 1 :])
        assert not prove_arithmetic(replace(circuit, operations=operations), 15, 7)


def test_a_dirty_ancilla_a_phase_and_another_base_are_refuted():
    circuit = whole_circuit(15, 7)
    last = max(k for k, op in enumerate(circuit.operations) if as_flip(op))
    dirty = replace(circuit, operations=circuit.operations[:last] + circuit.operations[last + 1 :])
    assert "round 7" in (witness := prove_arithmetic(dirty, 15, 7).witness) and "wire enable" in witness

    phase = circuit.operations[last]._replace(matrix=CZ, wires=(4, 7))
    operations = (*circuit.operations[:last], phase, *circuit.operations[last:])
    assert not prove_arithmetic(replace(circuit, operations=operations), 15, 7)
    assert "should multiply by 2" in prove_arithmetic(circuit, 15, 2).witness


def test_the_circuit_takes_no_shortcut_for_a_small_order():
    """11 has order 2, so seven of its eight factors are 1."""
    toffolis = [sum(len(as_flip(op) or ()) == 3 for op in whole_circuit(15, a).operations) for a in (11, 7)]
    assert toffolis == [24 * 4**3 - 6 * 4**2] * 2


@pytest.mark.parametrize("depth", [3, 5, 7, 9])
def test_the_cutoff_moves_the_distribution_by_no_more_than_its_bound(depth):
    cut = run_sparse(order_finding_circuit(21, 2, depth)).probabilities
    distance = np.abs(np.subtract(cut, textbook(21, 2))).sum() / 2
    angles = sum(pi / 2**d for j in range(10) for d in range(depth + 1, j + 1))
    assert distance <= cutoff_error(10, depth) + 1e-12 and (distance > 1e-9) == (depth < 9)
    assert angles / 2 <= cutoff_error(10, depth) <= angles / 2 * 1.000001
    assert depth_for(10, cutoff_error(10, depth) + Fraction(1, 10**9)) == depth
