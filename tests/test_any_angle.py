"""Circuits with any angle and any gate, read and lowered, against Qiskit."""

import random

import numpy as np
import pytest
from flint import acb, ctx, fmpq
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.library import CUGate, get_standard_gate_name_mapping
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag
from test_qasm_qiskit import (
    PROJECTORS,
    TO_ZERO,
    acted,
    generic_state,
    in_floats,
    mixed,
    our_step,
    same,
    split,
    their_meaning,
)

from q8double import InputError
from q8double.circuits import library
from q8double.circuits.circuit import Circuit, Compute, MeasureWire
from q8double.circuits.primitives import lowered
from q8double.circuits.reading import read_circuit

NAMES = [*library._FIXED, *library._PARAMETRISED, *library.SEQUENCES]
DOUBLINGS = [f"gate g{k + 1}(t) a {{ g{k}(t + 0.1) a; g{k}(t * 1.1) a; }}" for k in range(40)]
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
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


@pytest.mark.slow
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


def meaning_of(circuit, all_unitary):
    """The state that goes with each value of the bits, from a generic state."""
    branches = [({}, generic_state(len(circuit.wire_names)))]
    for primitive in lowered(circuit, all_resets=True, all_unitary=all_unitary):
        branches = [after for branch in branches for after in step(primitive, *branch)]
    return mixed(branches, range(len(circuit.bit_names)))


def step(primitive, bits, state):
    if not all(bits.get(bit) for bit in primitive.condition):
        return [(bits, state)]
    if primitive.kind == "compute":
        return our_step(Compute(primitive.bit, primitive.inputs, primitive.table, ""), bits, state)
    if primitive.kind in ("measure", "reset"):
        operators = PROJECTORS if primitive.kind == "measure" else TO_ZERO
        return split(operators, primitive.wires[0], primitive.bit, bits, state)
    return [(bits, acted(matrix_of(primitive), primitive.wires, state))]


def dynamic_circuit(seed, version):
    draws, circuit = random.Random(seed), QuantumCircuit(4, 2)

    def add_one():
        kind = draws.randrange(6)
        if kind == 0:
            circuit.measure(draws.randrange(4), draws.randrange(2))
        elif kind == 1:
            circuit.reset(draws.randrange(4))
        else:
            gate = random_circuit(4, 1, seed=draws.randrange(10**6)).data[0].operation
            circuit.append(gate, draws.sample(range(4), gate.num_qubits))

    for _ in range(6):
        add_one()
        with circuit.if_test((circuit.cregs[0], draws.randrange(2))):
            for _ in range(1 if version == 2 else 3):
                add_one()
    return circuit


@pytest.mark.slow
@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("count", [4, pytest.param(40, marks=pytest.mark.slow)])
def test_dynamic_circuits_as_qiskit_writes_them(version, count):
    for seed in range(count):
        theirs = dynamic_circuit(seed, version)
        ours = read_circuit((qasm2 if version == 2 else qasm3).dumps(theirs), approximately=True)
        wanted = their_meaning(theirs)
        assert same(meaning_of(ours, False), wanted) and same(meaning_of(ours, True), wanted), seed


@pytest.mark.parametrize("writer", [qasm2, qasm3])
def test_every_standard_gate_as_qiskit_writes_it(writer):
    draws = random.Random(0)
    for name, gate in get_standard_gate_name_mapping().items():
        if name not in ("measure", "reset", "delay", "global_phase"):
            circuit = QuantumCircuit(gate.num_qubits)
            circuit.append(gate.base_class(*(draws.uniform(-7, 7) for _ in gate.params)), circuit.qubits)
            assert_agrees(writer.dumps(circuit), circuit)


@pytest.mark.slow
@pytest.mark.parametrize(
    "body",
    [
        "ctrl(6) @ x q[0], q[1], q[2], q[3], q[4], q[5], q[6];",
        "gate g(a) x, y { gphase(a); h x; swap x, y; ry(2*a) y; }"
        "ctrl(2) @ pow(-2) @ g(0.3) q[4], q[0], q[2], q[1];",
        "ctrl @ pow(0.25) @ z q[0], q[1]; ctrl(3) @ pow(0.5) @ swap q[0], q[1], q[2], q[3], q[4];",
        "pow(1000) @ rx(0.3) q[0]; pow(pi) @ y q[0]; pow(-0.5) @ rz(5) q[0]; ctrl @ gphase(0.4) q[0];",
        "rz(pi/8) q[0]; cx q[0], q[1]; h q[0]; rx(pi/16) q[1]; ccx q[0], q[1], q[2];"
        "cx q[2], q[3]; ry(1.) q[3];",
    ],
)
def test_many_controls_definitions_and_powers(body):
    text = f'OPENQASM 3.0; include "stdgates.inc"; qubit[7] q; {body}'
    assert_agrees(text, qasm3.loads(text))


@pytest.mark.parametrize(
    "angle",
    [
        "sin(1)*cos(2)/tan(3)",
        "-ln(2)+exp(-1)",
        "exp(-1e100)",
        "sqrt(2)^pi",
        "2^0.5/(1+pi)",
        "asin(0.1)-acos(0.2)*atan(3)",
    ],
)
def test_functions(angle):
    text = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; gate g(t) a, b { crz(-t*sin(t)) a, b; }'
    text += f"g({angle}) q[0], q[1];"
    assert_agrees(text, qasm2.loads(text, custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL))


def test_a_decimal_is_the_rational_that_it_spells_however_large():
    for text, numerator, denominator in [("0.1", 1, 10), ("1e300", 10**300, 1)]:
        (gate,) = read_circuit([(f"p({text})", 0)], approximately=True).operations
        with ctx.workprec(2000):
            wanted = acb(0, fmpq(numerator, denominator)).exp()
        with ctx.workprec(200):
            assert abs(gate.unitary.balls()[1, 1] - wanted) < 1e-55


def kinds(source, **options):
    return [p.name or p.kind for p in lowered(read_circuit(source, approximately=True), **options)]


def test_exact_gates_stay_exact_beside_inexact_ones():
    exact = (
        "qreg q[3]; cp(pi/4) q[0], q[1]; cp(pi/4) q[0], q[1]; rz(0.39269908169872414) q[0]; rz(pi/8) q[0];"
    )
    assert read_circuit(exact, approximately=True) == read_circuit(exact)
    mixed_in = exact + "rz(0.3) q[2];"
    assert [kind for kind in kinds(mixed_in) if kind != "clifford"].count("unitary") == 1
    assert "as pi/8" in read_circuit(mixed_in, approximately=True).notes[0]


def test_runs_are_merged_and_equal_gates_are_equal():
    gates = [("h", 0), ("t", 0), ("rz(0.3)", 0), ("h", 1), ("t", 1), ("p(3/10)", 1), ("cz", 0, 1), ("t", 0)]
    first, second, *rest = lowered(read_circuit(gates, approximately=True))
    assert first.unitary == second.unitary and [p.kind for p in rest] == ["cz", "inject"]
    assert kinds([("t", 0), ("t", 0), ("sdg", 0), ("swap", 0, 1)], all_unitary=True) == ["swap"]
    assert set(kinds([("ccz", 0, 1, 2)], all_unitary=True)) == {"CS", "CS†", "cz", "unitary"}
    assert "swap" not in kinds("qubit[2] q; bit c; if (c) swap q[0], q[1];", all_unitary=True)


def test_a_run_ends_when_its_condition_is_written():
    (gate,) = read_circuit([("rz(0.3)", 0)], approximately=True).operations
    gate = gate._replace(condition=0)
    circuit = Circuit(("a", "b"), (gate, MeasureWire(1, 0, ""), gate, gate), ("c",), 1)
    assert [len(primitive.factors) for primitive in lowered(circuit)] == [1, 0, 2]


def test_a_long_run_keeps_its_precision():
    (run,) = lowered(read_circuit([("rz(0.3)", 0), ("h", 0)] * 2000, approximately=True))
    with ctx.workprec(100):
        assert all(entry.rad() < 1e-20 for entry in run.unitary.balls().entries())


@pytest.mark.parametrize(
    "gate", ["rz(0.3) q[0]", "rz(pi/8) q[0]", "rx(sin(1)) q[0]", "c3x q[0], q[1], q[2], q[3]"]
)
def test_a_refusal_suggests_a_distance(gate):
    with pytest.raises(InputError, match="--within"):
        read_circuit(f"qreg q[4]; {gate};")


@pytest.mark.parametrize(
    ("gate", "cause"),
    [
        ("rz(sqrt(-1)) q", "cannot be shown to be a real number"),
        ("rz(tan(pi/2)) q", "cannot be shown to be a real number"),
        ("rz(1/sin(pi)) q", "cannot be shown to be a real number"),
        ("rz(exp(exp(100))) q", "cannot be shown to be a real number"),
        ("gate g0(t) a { rz(t) a; }" + "".join(DOUBLINGS) + "g40(0.3) q", "limit of 200,000"),
        ("rz(sin(1, 2)) q", "takes one number"),
        ("rz(sinh(1)) q", "unknown function"),
        ("rz(1/2) q", "division of integers"),
        ("rz(" + "+".join(["sin(1)"] * 200) + ") q", "limit of 200"),
        ("pow(0.3) @ p(4) q", "two ways"),
        ("pow(0.3) @ inv @ z q", "two ways"),
        ("pow(0.3) @ U(1, 2, 3) q", "overall phase"),
        ("gate g a { rx(1) a; ry(1) a; } pow(0.3) @ g q", "several rotations"),
        ("gate g a { rx(1) a; ry(1) a; } pow(1000000) @ g q", "limit"),
    ],
)
def test_what_is_still_refused(gate, cause):
    with pytest.raises(InputError, match=cause):
        read_circuit(f"qubit q; {gate};", approximately=True)


@pytest.mark.parametrize(
    "gate", [("rz", 1, 0), ("rz", 0.3, 0), ("rz(0.3) q", 0), ("rz(x)", 0), ("crz(1)", 0, 0)]
)
def test_a_list_gives_its_angles_with_the_name(gate):
    with pytest.raises(InputError, match="gate 1"):
        read_circuit([gate], approximately=True)
