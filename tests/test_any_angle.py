"""Circuits with any angle and any gate, read and lowered, against Qiskit."""

import random

import numpy as np
import pytest
from qiskit import qasm2, qasm3
from qiskit.circuit.library import CUGate
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag
from test_qasm_qiskit import acted, in_floats

from q8double.circuits import library
from q8double.circuits.primitives import lowered
from q8double.circuits.reading import read_circuit

NAMES = [*library._FIXED, *library._PARAMETRISED, *library.SEQUENCES]
LEGACY = {gate.name for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}


def matrix_of(primitive):
    if primitive.unitary is not None:
        return np.array(primitive.unitary.balls().tolist(), dtype=complex)
    matrix = in_floats(primitive.matrix)
    return matrix / np.linalg.norm(matrix[:, 0])


def operator_of(primitives, width):
    state = np.eye(2**width).reshape((2,) * width + (-1,))
    for primitive in primitives:
        state = acted(matrix_of(primitive), primitive.wires, state)
    return state.reshape(2**width, -1)


def assert_agrees(text, theirs):
    circuit = read_circuit(text, approximately=True)
    for all_unitary in (False, True):
        ours = operator_of(lowered(circuit, all_unitary=all_unitary), theirs.num_qubits)
        assert Operator(ours).equiv(Operator(theirs).reverse_qargs(), rtol=0, atol=1e-9), text


def statement(name, draws, modifiers="", controls=0):
    angle_count, width = library.shape_of(name)
    angles = ", ".join(
        draws.choice([f"{draws.uniform(-3, 3)}"] * 3 + ["pi/8", "pi/2"]) for _ in range(angle_count)
    )
    wires = draws.sample(range(width + controls), width + controls)
    call = f"{name}({angles})" if angles else name
    return f"qreg q[{len(wires)}]; {modifiers} {call} {', '.join(f'q[{w}]' for w in wires)}; rx(0.1) q[0];"


@pytest.mark.parametrize("name", sorted(LEGACY.intersection(NAMES)))
def test_each_gate_of_version_2(name):
    draws = random.Random(name)
    for _ in range(3):
        text = 'OPENQASM 2.0; include "qelib1.inc";' + statement(name, draws)
        assert_agrees(text, qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS))


@pytest.mark.parametrize(
    "name", sorted(library.INCLUDED["stdgates.inc"] - library.PHASE_IS_AMBIGUOUS - {"cu"})
)
def test_each_modifier_on_each_gate_of_version_3(name):
    draws = random.Random(name)
    modifiers = [("inv @", 0), ("pow(-3) @", 0), ("ctrl @", 1), ("negctrl @ inv @ ctrl @", 2)]
    for modifier, controls in [*modifiers, ("pow(0.37) @", 0)]:
        text = 'OPENQASM 3.0; include "stdgates.inc";' + statement(name, draws, modifier, controls)
        assert_agrees(text, qasm3.loads(text))


def test_a_control_on_cu_keeps_its_phase():
    """Qiskit's inverse of a controlled cu is wrong, so the block is put in by hand."""
    block = Operator(CUGate(0.3, -1.1, 2.0, 0.7)).reverse_qargs().adjoint().data
    circuit = read_circuit(
        "qubit[3] q; ctrl @ inv @ cu(0.3, -1.1, 2.0, 0.7) q[0], q[1], q[2];", approximately=True
    )
    assert Operator(operator_of(lowered(circuit), 3)).equiv(block_diag(np.eye(4), block))
