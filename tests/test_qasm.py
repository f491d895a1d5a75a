"""What the OpenQASM reader takes and refuses, case by case."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from support import equal_up_to_phase

from q8double import InputError, LimitError, compile_circuit
from q8double.circuits.circuit import Compute, Gate, MeasureWire, Reset
from q8double.circuits.clifford_t import with_gadgets_only
from q8double.circuits.qasm.reader import parse_qasm

V2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2]; creg c[2];\n'
V3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q; bit[2] c;\n'


def unitary(text):
    circuit = with_gadgets_only(parse_qasm(text))
    gates = QuantumCircuit(len(circuit.wire_names))
    for matrix, wires, _, _ in circuit.operations:
        size = len(matrix)
        roots = np.exp(2j * np.pi * np.array(matrix.exponents) / matrix.conductor)
        gates.unitary(
            (roots @ matrix.planes.reshape(-1, size**2)).reshape(size, size) / matrix.denominator, wires[::-1]
        )
    return Operator(gates).data


def built(*gates):
    circuit = QuantumCircuit(2)
    for name, *arguments in gates:
        getattr(circuit, name)(*arguments)
    return Operator(circuit).data


@pytest.mark.parametrize(
    ("text", "gates"),
    [
        (V2 + "rz(1/2*pi) q[0];", [("s", 0)]),
        (V2 + "rz(pi/2^1) q[0]; rz(+pi/2) q[1];", [("s", 0), ("s", 1)]),
        (V2 + "rz(-2^2*pi/16) q[0]; rz(pi*2^-2^1) q[1];", [("tdg", 0), ("t", 1)]),
        (V3 + "rz(pi/2**2) q[0]; rz(4/2*τ/8) q[-1];", [("t", 0), ("s", 1)]),
        (V2 + "gate g(t) a { rz((t/pi)*pi) a; } g(0.5*pi) q[0];", [("s", 0)]),
        (V3 + "gate g(t) a { rz(t/2*pi) a; } g(1) q[0];", [("s", 0)]),
        (V3 + "gate g(tau) a { rz(tau) a; } g(pi) q[0];", [("z", 0)]),
        (V3 + "gate g(b, a) v, w { p(a) v; p(b) w; } g(pi, pi/2) q[0], q[1];", [("s", 0), ("z", 1)]),
        (V2 + "gate swap a, b { cx a, b; } swap q[0], q[1];", [("cx", 0, 1)]),
        (V2 + "/* not opaque at all */ h q[0]; // h q[1];", [("h", 0)]),
        (
            V2 + "gate g(angle, in) ctrl, bit { rz(angle-in) ctrl; x bit; } g(pi,0) q[0],q[1];",
            [("z", 0), ("x", 1)],
        ),
        ("OPENQASM 2.0; qreg input[1]; qreg output[1]; CX input, output;", [("cx", 0, 1)]),
        ('include "qelib1.inc"; qreg ctrl[2]; rz(1/2*pi) ctrl[1];', [("s", 1)]),
        (V3 + "ctrl @ gphase(pi) q[0]; gphase(0.3);", [("z", 0)]),
        (V3 + "pow(0.5) @ z q[0]; pow(0.5) @ x q[1];", [("s", 0), ("sx", 1)]),
        (V3 + "inv @ pow(0.5) @ pow(0.5) @ z q[0];", [("tdg", 0)]),
        (V3 + "gate g a { x a; gphase(pi/2); } ctrl @ g q[0], q[1];", [("cx", 0, 1), ("s", 0)]),
        ("x $1; x $01; h $3;", [("h", 1)]),
    ],
)
def test_meanings(text, gates):
    assert equal_up_to_phase(unitary(text), built(*gates))


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (V3 + "rx(1/2*pi) q;", "1/2 is 0; write pi/2"),
        (V3 + "pow(2*(3/2)) @ s q;", "1/2 is 0"),
        (V3 + "x q[2*(1/2)];", "1/2 is 0"),
        (V3 + "rx(pi*2**-1) q;", "1/2 is 0"),
        (V3 + "x q[1.0];", "expected an integer"),
        (V3 + "rx(pi/2^1) q;", r"writes as \*\*"),
        (V3 + "float tau = pi; rx(tau) q;", "line 4: cannot compile 'float'"),
        (V3 + "bit pi;", "already defined"),
        (V3 + "for int i in [0:1] { h q; }", "cannot compile 'for'"),
        (V3 + "pragma noisy\nh q;", "cannot compile 'pragma'"),
        (V3 + "x q[0:1];", "one plain index"),
        (V3 + "x $0;", "cannot be mixed"),
        (V3 + "ctrl @ U(pi, 0, pi) q[0], q[1];", "overall phase"),
        (V3 + "gate g a { gphase(0.3); } ctrl @ g q[0], q[1];", "overall phase"),
        (V3 + "pow(0.5) @ p(3*pi/2) q;", "two ways"),
        (V3 + "pow(0.5) @ pow(3) @ s q;", "two ways"),
        (V3 + "if (c[0]) { bit d; }", "outside every block"),
        (V3 + "c[0] = 2;", "2 bits stands where 1"),
        (V3 + "def f(qubit a) { h q; }", "q is not declared"),
        (V3 + "def f(qubit a) { f(a); }", "no subroutine"),
        (V3 + "def f(qubit a) -> bit { h a; }", "returning a value"),
        (V3 + "def f(qubit a) { return; h a; }", "last statement"),
        (V3 + "def f(qubit a, qubit b) { h a; } f(q[0], q[0]);", "one qubit twice"),
        (V3 + "def f(qubit a) -> bit { return 1; } c[0] = c[1] && f(q[0]);", "might not be made"),
        (V3 + "def rx(qubit a) { h a; } rx(pi) q;", "not a gate"),
        (V2 + "qreg a[1]; cx a, q;", "differ in size"),
        (V2 + "measure q -> nosuch;", "nosuch is not declared"),
        (V2 + "creg d[1]; measure q -> d;", "2 qubits into 1 bits"),
        (V2 + "measure q[0] -> c[2];", "no bit 2"),
        (V2 + "barrier nosuch;", "not declared"),
        (V2 + "if (c == 0) measure q -> c;", "once, or before each"),
        (V2 + "gate unused a { nosuch a; }", "no standard gate"),
        (V2 + "gate h a { x a; }", "already defined"),
        (V2 + "sx q; gate sx a { x a; }", "used before it is defined"),
        (V2 + "inv @ s q;", "line 4, column 5"),
        (V2 + "rz(tau) q;", "tau is no number"),
        (V2 + "rz(pi/0) q;", "divides by zero"),
        (V2 + "rz(sin(0)) q;", "not evaluated"),
        (V2 + "h q; /* h q;", "comment that never ends"),
        (V2 + "h q", "found the end"),
        ("OPENQASM 4.0; qubit q;", "expected the version"),
    ],
)
def test_refusals(text, error):
    with pytest.raises(InputError, match=error):
        parse_qasm(text)


@pytest.mark.parametrize(
    "body",
    [
        "rz(" + "(" * 5000 + "pi" + ")" * 5000 + ") q;",
        "rz(((2**1000)**1000)*pi) q;",
        "rz(" + "9" * 5000 + ") q;",
        "bit[10000000000] d;",
        "pow(100) @ x q;",
        "gate g a { t a; h a; } ctrl @ pow(64) @ pow(64) @ g q[0], q[1];",
    ],
    ids=range(6),
)
def test_limits(body):
    with pytest.raises(LimitError):
        parse_qasm(V3 + body)


@pytest.mark.parametrize("fault", ["rz(0.3) q;", "rz(pi/8) q; measure q -> c;"])
def test_a_fault_is_found_before_the_rest_is_read(fault):
    with pytest.raises(InputError, match="line 4: cannot compile 'rz'"):
        compile_circuit(V2 + fault + "not OpenQASM at all\n" * 150_000)


def test_a_rounded_angle_is_noted_in_the_verdict():
    rounded = compile_circuit(V2 + "rz(1.5707963267948966) q[0]; rz(pi*0.7499999999999999) q[1];")
    exact = compile_circuit(V2 + "rz(pi/2) q[0]; rz(pi*0.75) q[1];")
    assert rounded.proof and rounded.listing() == exact.listing()
    assert "1.5707963267948966 as pi/2" in rounded.proof.notes[-1] and "as 3*pi/4" in rounded.proof.notes[-1]
    assert rounded.proof.notes[:-1] == exact.proof.notes


@pytest.mark.parametrize("angle", ["1.5707963", "1.570796326794", "0.05", "pi/2+pi/2^60", "1e18", "pi/3"])
def test_no_other_angle_is_rounded(angle):
    with pytest.raises(InputError, match="not an exact multiple"):
        parse_qasm(V2 + f"rz({angle}) q;")


def test_a_reset_before_any_gate_is_nothing():
    assert compile_circuit(V2 + "reset q; h q;").listing() == compile_circuit(V2 + "h q;").listing()


def test_a_block_cannot_change_its_own_condition():
    circuit = parse_qasm(V3 + "if (c[1]) { c[1] = measure q[0]; x q[1]; } else reset q[1]; bit late;")
    assert (circuit.bit_names, circuit.bit_count) == (("c[0]", "c[1]", "late"), 5)
    then, otherwise, measure, gate, reset = circuit.operations
    assert list(map(type, circuit.operations)) == [Compute, Compute, MeasureWire, Gate, Reset]
    assert (then[:3], otherwise[:3]) == ((3, (1,), (0, 1)), (4, (1,), (1, 0)))
    assert (measure.bit, measure.condition, gate.condition, reset.condition) == (1, 3, 3, 4)
