import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.circuit.random import random_clifford_circuit
from qiskit.quantum_info import Operator
from support import equal_up_to_phase, floats
from sympy import Rational

from q8double import InputError, LimitError, compile_circuit
from q8double.circuits import library
from q8double.compiler.planning.clifford_braids import shortest_turns
from q8double.exact.convert.labelled_matrix import to_matrix
from q8double.q8.target import quaternion_target

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\n'
TRIANGLE = [("cz", 0, 1), ("h", 1), ("cz", 1, 2), ("h", 0), ("cx", 2, 0), ("h", 1), ("cz", 0, 1)]


def assert_same_operator(program, circuit, seed=0):
    assert program.proof
    assert equal_up_to_phase(floats(program.operator(seed)), Operator(circuit).reverse_qargs().data)


def in_qiskit(gates):
    circuit = QuantumCircuit(1 + max(wire for gate in gates for wire in gate[1:]))
    for name, *wires in gates:
        getattr(circuit, name)(*wires)
    return circuit


def test_the_library_has_qiskits_matrices():
    standard = get_standard_gate_name_mapping()
    names = [name for name in [*library._FIXED, *library._PARAMETRISED] if name in standard]
    assert len(names) > 35
    for name in names:
        angles = tuple(Fraction(k, 8) for k in (1, 3, -2, 5))[: len(standard[name].params)]
        theirs = (
            Operator(standard[name].base_class(*(np.pi * angle for angle in angles))).reverse_qargs().data
        )
        assert np.allclose(floats(to_matrix(library.library_gate(name, angles))), theirs), name


def test_one_qubit_cliffords_get_shortest_words():
    # The cube's rotations by quarter turns about two axes: 1, 4, 10, 8 and 1 at each distance.
    assert np.bincount([len(turns) for turns in shortest_turns(quaternion_target()).values()]).tolist() == [
        1,
        4,
        10,
        8,
        1,
    ]
    assert compile_circuit([("h", 0), ("s", 0), ("s", 0), ("h", 0)]).counts.exchanges == 2


def test_h_between_two_cnots_in_every_measurement_branch():
    gates = [("cx", 0, 1), ("h", 0), ("cx", 0, 1)]
    assert_same_operator(compile_circuit(gates), in_qiskit(gates), seed=None)


@pytest.mark.slow
def test_a_triangle_with_changing_axes_uses_helpers():
    program = compile_circuit(TRIANGLE)
    assert 9 < program.counts.anyons <= 18
    assert_same_operator(program, in_qiskit(TRIANGLE))


@settings(max_examples=5)
@given(st.integers(0, 10**6), st.sampled_from([qasm2, qasm3]))
@pytest.mark.slow
def test_random_clifford_circuits_run_as_qiskit_says(seed, language):
    circuit = random_clifford_circuit(2 + seed % 2, 8, seed=seed)
    assert_same_operator(compile_circuit(language.dumps(circuit)), circuit, seed)


@pytest.mark.slow
def test_a_long_wide_circuit_is_proved():
    program = compile_circuit(qasm2.dumps(random_clifford_circuit(12, 400, seed=1)))
    assert program.proof and program.counts.anyons <= 3 * (12 + 3)


@pytest.mark.parametrize("language", [qasm2, qasm3])
def test_t_controlled_s_and_toffoli_are_one_injection_each(language):
    circuit = in_qiskit(
        [("t", 0), ("cs", 1, 0), ("h", 1), ("ccx", 2, 0, 1), ("csdg", 0, 2), ("tdg", 1), ("swap", 0, 2)]
    )
    circuit.cp(np.pi / 2, 0, 1)
    circuit.rz(-np.pi / 2, 2)
    program = compile_circuit(language.dumps(circuit))
    assert program.counts.injections == 6 and "INJECT" in repr(program)
    assert_same_operator(program, circuit)


def test_definitions_are_read_and_not_trusted_for_their_name():
    text = (
        "OPENQASM 3; gate cs a, b { h a; } gate half(t) a { rz(t/2) a; } qubit[2] q; "
        "cs q[0], q[1]; half(pi) q; inv @ s q[0]; negctrl @ x q[0], q[1];"
    )
    expected = in_qiskit([("h", 0), ("s", 1), ("x", 0), ("cx", 0, 1), ("x", 0)])
    assert_same_operator(compile_circuit(text), expected)


def test_physical_qubits_and_old_line_endings():
    assert_same_operator(compile_circuit("// first\rcx $1, $0;"), in_qiskit([("cx", 1, 0)]))


def test_measurements():
    circuit = in_qiskit([("h", 0), ("cx", 0, 1), ("cx", 0, 2), ("x", 2)])
    circuit.measure_all()
    for language in (qasm2, qasm3):
        assert compile_circuit(language.dumps(circuit)).distribution(None) == dict.fromkeys(
            ["001", "110"], Rational(1, 2)
        )


def test_a_list_gives_each_measurement_a_bit_and_may_start_with_a_reset():
    program = compile_circuit([("reset", 1), ("x", 1), ("measure", 1), ("measure", 0)])
    assert program.circuit.bit_names == ("c0", "c1")
    assert [(measure.wire, measure.bit) for measure in program.circuit.operations[2:]] == [(1, 0), (0, 1)]
    assert program.distribution() == {"10": 1}


@pytest.mark.parametrize(
    ("body", "error"),
    [
        ("h q[0];\nrx(pi/8) q[0];", "line 5: cannot compile 'rx'.*not a Clifford"),
        ("rz(1.5707963) q[0];", "line 4: cannot compile 'rz'.*exact"),
        ("cp(pi/4) q[0],q[1];", "line 4: cannot compile 'cp'"),
        ("magic q[0];", "cannot compile 'magic'.*no standard gate"),
        ("opaque magic a;\nmagic q[0];", "line 5: cannot compile 'magic'"),
        ("opaque cnot a,b;\ncnot q[0],q[1];", "line 5: cannot compile 'cnot'.*opaque"),
        ("gate loop a { loop a; }\nloop q[0];", "line 4: cannot compile 'loop'"),
        ("cx q[0],q[0];", "one qubit twice"),
        ("cx q[0];", "acts on 2 qubits"),
        ("h q[3];", "allowed: 0 to 2"),
        ("h r[0];", "not declared"),
        ('include "other.inc";', "can be included"),
        ("h q[0]\nh q[1];", "line 5, column"),
        ("qreg r[100000];", "limit of 1000 qubits"),
    ],
)
def test_anything_else_is_refused_by_name_and_line(body, error):
    with pytest.raises(InputError, match=error):
        compile_circuit(HEADER + body)


def test_definitions_cannot_blow_up():
    doubling = "".join(f"gate g{k + 1} a,b,c,d {{ g{k} a,b,c,d; g{k} b,c,d,a; }}\n" for k in range(60))
    with pytest.raises(LimitError):
        compile_circuit("qreg q[4]; gate g0 a,b,c,d { h a; }\n" + doubling + "g60 q[0],q[1],q[2],q[3];")


def test_the_command(cli, tmp_path):
    (path := tmp_path / "bell.qasm").write_bytes(
        (HEADER + "h q[0];\ncx q[0],q[1];\n").replace("\n", "\r\n").encode("utf-16")
    )
    code, output, _ = cli("compile", path, "--json")
    data = json.loads(output)
    assert (
        code == 0
        and data["proof"]["holds"]
        and (data["anyons"], data["measurements"], data["injections"]) == (9, 5, 0)
    )
    path.write_text("// nothing\n/* at all */")
    assert cli("compile", path)[0] == 2
