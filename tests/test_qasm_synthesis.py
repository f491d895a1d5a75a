"""Gates that are products of Clifford gates and injections, against Qiskit's matrices."""

import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.quantum_info import Operator
from support import equal_up_to_phase, floats

from q8double import InputError, compile_circuit
from q8double.circuits import synthesis
from q8double.circuits.clifford_t import with_gadgets_only
from q8double.circuits.gates import CNOT, CS, H, S, T
from q8double.circuits.primitives import lowered
from q8double.circuits.qasm.reader import parse_qasm
from q8double.exact.convert.labelled_matrix import to_matrix
from q8double.exact.matrices import ratio

V2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3]; creg c[1];\n'
V3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[3] q; bit[1] c;\n'


def their_operator(text):
    if "OPENQASM 3" in text:
        return Operator(qasm3.loads(text)).data
    return Operator(qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)).data


def injections_if_right(text):
    circuit = with_gadgets_only(parse_qasm(text))
    ours, primitives = QuantumCircuit(len(circuit.wire_names)), list(lowered(circuit))
    for primitive in primitives:
        matrix = floats(to_matrix(primitive.matrix))
        ours.unitary(matrix / np.linalg.norm(matrix[0]), primitive.wires[::-1])
    assert equal_up_to_phase(Operator(ours).data, their_operator(text))
    return sum(primitive.kind == "inject" for primitive in primitives)


@pytest.mark.parametrize(
    ("text", "injections"),
    [
        (V2 + "rz(3*pi/4) q[0]; rz(5*pi/4) q[1];", 2),
        (V2 + "rx(pi/4) q[0]; ry(pi/4) q[1]; u3(pi/4, pi/4, pi/4) q[2];", 5),
        (V2 + "csx q[1], q[0];", 1),
        (V2 + "ch q[2], q[0];", 2),
        (V2 + "cswap q[1], q[2], q[0];", 1),
        (V2 + "rzz(pi/4) q[0], q[1]; rxx(3*pi/4) q[1], q[2];", 2),
        (V2 + "crz(pi/2) q[0], q[1]; cry(pi/2) q[1], q[2];", 4),
        (V3 + "negctrl @ ctrl @ y q[2], q[0], q[1];", 1),
        (V3 + "ctrl(2) @ h q[2], q[0], q[1];", 3),
        (V3 + "pow(0.5) @ swap q[0], q[1];", 1),
        (V3 + "ctrl(2) @ rx(pi) q[0], q[1], q[2];", 2),
        (V2 + "rz(pi/8) q[0]; h q[1]; rz(pi/8) q[0];", 1),
        (V2 + "rz(pi/16) q[0]; h q[0]; rx(-pi/16) q[0];", 0),
        (V2 + "rz(pi/8) q[0]; cx q[0], q[1]; cx q[0], q[2]; h q[2]; rz(3*pi/8) q[0];", 0),
        (V2 + "cp(pi/4) q[0], q[1]; cp(pi/4) q[1], q[0];", 1),
        (V2 + "rz(pi/8) q[0]; rx(pi/8) q[1]; swap q[0], q[1]; rz(pi/8) q[1]; rx(-pi/8) q[0];", 1),
    ],
)
def test_products_compile(text, injections):
    assert injections_if_right(text) == injections


def test_a_synthesised_gate_runs_on_the_anyons():
    program = compile_circuit([("ch", 1, 0)])
    theirs = QuantumCircuit(2)
    theirs.ch(0, 1)
    assert program.proof and equal_up_to_phase(floats(program.operator()), Operator(theirs).data)


@pytest.mark.parametrize("basis", [["rz", "sx", "x", "cx"], ["u", "cz"]])
def test_transpiled_forms(basis):
    circuit = QuantumCircuit(3)
    circuit.h(0)
    circuit.ccx(0, 1, 2)
    circuit.cs(2, 0)
    circuit.cswap(1, 0, 2)
    assert injections_if_right(qasm2.dumps(transpile(circuit, basis_gates=basis, optimization_level=1))) <= 17


@pytest.mark.parametrize(
    "text",
    [
        V2 + "rz(pi/8) q[0]; h q[0]; rz(pi/8) q[0];",
        V2 + "rz(pi/8) q[0]; cx q[1], q[0]; rz(-pi/8) q[0];",
        V2 + "rx(pi/8) q[0]; measure q[0] -> c[0]; rx(pi/8) q[0];",
        V2 + "rx(pi/8) q[0]; reset q[0]; rx(pi/8) q[0];",
        V2 + "rx(pi/8) q[0]; if (c == 1) rx(pi/8) q[0];",
        V2 + "qreg r[1]; c3x q[0], q[1], q[2], r[0];",
        V3 + "ctrl @ t q[0], q[1];",
        V3 + "ctrl(2) @ s q[0], q[1], q[2];",
    ],
)
def test_other_gates_are_refused(text):
    with pytest.raises(InputError, match=r"line 4: cannot compile.*no product"):
        with_gadgets_only(parse_qasm(text))


def test_one_qubit_gates_take_the_fewest_t_gates():
    # A word in HT and SHT is in Matsumoto and Amano's normal form, which has the least number of T gates.
    draw = random.Random(1)
    for count in (1, 2, 5, 12, 30):
        word = [(gate, (0,)) for _ in range(count) for gate in draw.choice([(T, H), (T, H, S)])]
        pieces = synthesis.clifford_t_pieces(synthesis.product_of(word, 1))
        assert [matrix for matrix, _ in pieces].count(T) == count


@pytest.mark.parametrize("count", [4, pytest.param(60, marks=pytest.mark.slow)])
def test_any_two_qubit_product_is_found(count):
    gates = [(gate, (wire,)) for gate in (H, T, H @ T) for wire in (0, 1)] + [(CNOT, (0, 1)), (CS, (0, 1))]
    for seed in range(count):
        gate = synthesis.product_of(random.Random(seed).choices(gates, k=30), 2)
        assert ratio(synthesis.product_of(synthesis.clifford_t_pieces(gate), 2), gate)


def test_a_wrong_synthesis_is_not_used(monkeypatch):
    monkeypatch.setattr(synthesis, "_by_turning_planes", lambda gate, width: [(T, (0,)), (H, (0,))])
    assert synthesis.clifford_t_pieces.__wrapped__(H @ T) is not None
    assert synthesis.clifford_t_pieces.__wrapped__(T @ H) is None
