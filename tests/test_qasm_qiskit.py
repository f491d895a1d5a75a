"""Seeded programs, valid and damaged, read by q8double and by Qiskit."""

import random
import re
from functools import cache

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3
from qiskit.circuit import Clbit
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator
from support import floats

from q8double import InputError
from q8double.circuits.circuit import Compute, Gate, MeasureWire, Reset
from q8double.circuits.qasm.reader import parse_qasm
from q8double.exact.convert.labelled_matrix import to_matrix

PROJECTORS = (np.diag([1, 0]), np.diag([0, 1]))
TO_ZERO = (np.diag([1, 0]), np.array([[0, 1], [0, 0]]))

# The meaning of a circuit is a list of branches: the classical bits, and what became of a generic state.


def generic_state(count):
    state = np.random.default_rng(0).normal(size=(2**count, 2)) @ [1, 1j]
    return (state / np.linalg.norm(state)).reshape((2,) * count)


def acted(matrix, wires, state):
    moved = np.moveaxis(state, wires, range(len(wires)))
    return np.moveaxis(
        (matrix @ moved.reshape(len(matrix), -1)).reshape(moved.shape), range(len(wires)), wires
    )


def split(operators, wire, bit, bits, state):
    parts = [(bits | {bit: k}, acted(operator, [wire], state)) for k, operator in enumerate(operators)]
    return [part for part in parts if np.linalg.norm(part[1]) > 1e-9]


def mixed(branches, bits):
    states = {}
    for values, state in branches:
        key = tuple(values.get(bit, 0) for bit in bits)
        states[key] = states.get(key, 0) + np.outer(state, state.conj())
    return states


@cache
def in_floats(matrix):
    return floats(to_matrix(matrix))


def our_step(operation, bits, state):
    if operation.condition is not None and not bits.get(operation.condition):
        return [(bits, state)]
    match operation:
        case Gate(matrix, wires):
            return [(bits, acted(in_floats(matrix), wires, state))]
        case MeasureWire(wire, bit):
            return split(PROJECTORS, wire, bit, bits, state)
        case Reset(wire):
            return split(TO_ZERO, wire, None, bits, state)
        case Compute(into, inputs, table):
            assert len(inputs) <= 2 and len(table) == 2 ** len(inputs)
            return [
                (
                    bits | {into: np.reshape(table, (2,) * len(inputs))[*(bits.get(b, 0) for b in inputs)]},
                    state,
                )
            ]


def our_meaning(text):
    circuit = parse_qasm(text)
    branches = [({}, generic_state(len(circuit.wire_names)))]
    for operation in circuit.operations:
        branches = [after for branch in branches for after in our_step(operation, *branch)]
    return mixed(branches, range(len(circuit.bit_names)))


BINARY = {
    "BIT_AND": lambda a, b: a & b,
    "BIT_OR": lambda a, b: a | b,
    "BIT_XOR": lambda a, b: a ^ b,
    "LOGIC_AND": lambda a, b: a and b,
    "LOGIC_OR": lambda a, b: a or b,
    "EQUAL": lambda a, b: a == b,
    "NOT_EQUAL": lambda a, b: a != b,
    "LESS": lambda a, b: a < b,
    "LESS_EQUAL": lambda a, b: a <= b,
    "GREATER": lambda a, b: a > b,
    "GREATER_EQUAL": lambda a, b: a >= b,
}


def value_of(term, bits):
    match term:
        case Clbit():
            return bits.get(term, 0)
        case ClassicalRegister():
            return sum(bits.get(bit, 0) << k for k, bit in enumerate(term))
        case (tested, wanted):
            return value_of(tested, bits) == wanted
        case expr.Var():
            return value_of(term.var, bits)
        case expr.Value():
            return term.value
        case expr.Cast():
            return bool(value_of(term.operand, bits))
        case expr.Unary():
            return not value_of(term.operand, bits)
    return BINARY[term.op.name](value_of(term.left, bits), value_of(term.right, bits))


def their_run(circuit, wires, clbits, branches):
    wire_of, bit_of = (
        dict(zip(circuit.qubits, wires, strict=True)),
        dict(zip(circuit.clbits, clbits, strict=True)),
    )
    for step in circuit.data:
        on, into = [wire_of[q] for q in step.qubits], [bit_of[c] for c in step.clbits]
        branches = [after for branch in branches for after in their_step(step.operation, on, into, *branch)]
    return branches


def their_step(operation, wires, clbits, bits, state):
    match operation.name:
        case "barrier":
            return [(bits, state)]
        case "measure":
            return split(PROJECTORS, wires[0], clbits[0], bits, state)
        case "reset":
            return split(TO_ZERO, wires[0], None, bits, state)
        case "if_else":
            block = operation.params[0 if value_of(operation.condition, bits) else 1]
            return [(bits, state)] if block is None else their_run(block, wires, clbits, [(bits, state)])
    return [(bits, acted(Operator(operation).data, wires[::-1], state))]


def their_meaning(circuit):
    start = [({}, generic_state(circuit.num_qubits))]
    return mixed(their_run(circuit, range(circuit.num_qubits), circuit.clbits, start), circuit.clbits)


def same(ours, theirs):
    return ours.keys() == theirs.keys() and all(np.allclose(ours[key], theirs[key]) for key in ours)


def loads(text, version):
    if version == 3:
        return qasm3.loads(text)
    return qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


ANGLES = ["pi / 2", "- pi / 4", "3 * pi / 8", "pi * 0.25", "( pi - pi / 2 ) * 3", "1.5707963267948966", "0"]
ANGLES += ["pi / 2 / 2", "pi - pi / 4 - pi / 2", "4 / 2 * pi / 8"]
COMMON = [
    "{one} {q} ;",
    "{one} q ;",
    "{turn} ( {angle} ) {q} ;",
    "u3 ( {angle} , {angle} , {angle} ) {q} ;",
    "{two} q [ 1 ] , r [ 0 ] ;",
    "{two} r [ 0 ] , q ;",
    "{crot} ( {angle} ) q [ 1 ] , q [ 0 ] ;",
    "{three} q [ 1 ] , r [ 0 ] , q [ 0 ] ;",
    "g ( {angle} , {angle} ) r [ 0 ] , q [ 0 ] ;",
    "measure {q} -> {c} ;",
    "reset {q} ;",
]
OWN = {
    2: [
        "measure q -> c ;",
        "if ( c == {n} ) {simple}",
        "if ( d == 1 ) {simple}",
        "rz ( - 2 ^ 2 * pi / 2 ^ 2 ^ 2 ) {q} ;",
        "rx ( 1 / 2 * pi ) {q} ;",
        "rccx q [ 1 ] , r [ 0 ] , q [ 0 ] ;",
    ],
    3: [
        "c = measure q ;",
        "{c} = measure {q} ;",
        "if ( c == {n} ) {{ {simple} {simple} }}",
        "if ( {c} ) {simple} else {{ {simple} }}",
        "if ( ! {c} ) {{ {simple} if ( {c} == true ) {simple} else {simple} }} else {simple}",
        "inv @ pow ( {n} ) @ {one} {q} ;",
        "pow ( 0.5 ) @ {one} {q} ;",
        "pow ( 0.5 ) @ {turn} ( {angle} ) {q} ;",
        "negctrl @ ctrl @ {one} q [ 1 ] , r [ 0 ] , q [ 0 ] ;",
        "ctrl @ {turn} ( {angle} ) q [ 1 ] , r [ 0 ] ;",
        "ctrl @ g ( pi , {angle} ) q [ 1 ] , r [ 0 ] , q [ 0 ] ;",
        "ctrl @ gphase ( {angle} ) {q} ;",
    ],
}
HEADERS = {2: 'OPENQASM 2.0;\ninclude "qelib1.inc";\n', 3: 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'}
DECLARATIONS = {
    2: "qreg q [ 2 ] ; creg c [ 2 ] ; qreg r [ 1 ] ; creg d [ 1 ] ;",
    3: "qubit [ 2 ] q ; bit [ 2 ] c ; qubit [ 1 ] r ; bit [ 1 ] d ;",
}
DEFINITION = "gate g ( a , b ) v , w { rz ( a / 2 ) v ; cx v , w ; ry ( b - a ) w ; }"
CHOICES = {
    "one": ["h", "s", "t", "sdg", "x", "y", "z", "sx"],
    "two": ["cx", "cz", "cy", "ch", "swap"],
    "three": ["ccx", "cswap"],
    "turn": ["rx", "ry", "rz", "p"],
    "crot": ["crz", "cp", "crx"],
    "q": ["q [ 0 ]", "q [ 1 ]", "r [ 0 ]"],
    "c": ["c [ 0 ]", "c [ 1 ]", "d [ 0 ]"],
    "n": ["0", "1", "2", "3"],
    "angle": ANGLES,
    "simple": COMMON,
}


def program_words(version, draw):
    def filled(pattern):
        return re.sub(r"\{(\w+)\}", lambda slot: filled(draw.choice(CHOICES[slot[1]])), pattern)

    body = [filled(draw.choice(COMMON + OWN[version])) for _ in range(5)]
    text = " ".join(
        [DECLARATIONS[version], DEFINITION, "measure q [ 0 ] -> c [ 1 ] ; barrier q , r ;", *body]
    )
    return text.replace("{{", "{").replace("}}", "}").split()


def kind_of(word):
    return "number" if word[0].isdigit() else "name" if word.isidentifier() else "sign"


def damage(words, draw):
    place = draw.randrange(len(words))
    spare = [*words, "3", "01", "1.0", "+", "^", "**", "tau", "U", "bit", "nosuch"]
    match draw.randrange(5):
        case 0:
            del words[place]
        case 1:
            words.insert(place, draw.choice(spare))
        case _:
            words[place] = draw.choice([word for word in spare if kind_of(word) == kind_of(words[place])])


# What docs/circuits.md says is refused though Qiskit reads it, and read though Qiskit refuses it.
OUR_LIMITS = "not an exact|drops its remainder|two ways|overall phase|limit of|its root|divisor|exponent"
# Qiskit lets a gate without parentheses pass for one with any number of angles.
OUR_LIMITS += "|angles, not 0"
QISKITS_LIMITS = "unsupported binary operation|must save their result|conditions must be|unhandled|type error"


def compare(version, seed, damaged):
    """Whether both read the program."""
    draw = random.Random(seed)
    words = program_words(version, draw)
    if damaged:
        damage(words, draw)
    text = HEADERS[version] + " ".join(words)
    try:
        theirs, objection = their_meaning(loads(text, version)), ""
    except Exception as error:
        theirs, objection = None, str(error)
    try:
        ours = our_meaning(text)
    except InputError as error:
        assert theirs is None or re.search(OUR_LIMITS, str(error)), f"{error}\n{text}"
        return False
    if theirs is None:
        assert version == 3 and re.search(QISKITS_LIMITS, objection), f"{objection}\n{text}"
        return False
    assert same(ours, theirs), text
    return True


@pytest.mark.parametrize(
    ("version", "count"), [(2, 25), (3, 10), pytest.param(3, 300, marks=pytest.mark.slow)]
)
def test_valid_programs_have_qiskits_meaning(version, count):
    assert sum(compare(version, seed, damaged=False) for seed in range(count)) > 0.7 * count


@pytest.mark.parametrize(
    ("version", "count"),
    [
        (2, 150),
        (3, 25),
        pytest.param(2, 3000, marks=pytest.mark.slow),
        pytest.param(3, 1000, marks=pytest.mark.slow),
    ],
)
def test_damaged_programs_are_refused_or_have_qiskits_meaning(version, count):
    still_valid = sum(compare(version, seed, damaged=True) for seed in range(count))
    assert count // 50 <= still_valid < count / 2


def test_conditions_as_qiskit_writes_them():
    c, d = ClassicalRegister(2, "c"), ClassicalRegister(2, "d")
    comparisons = [expr.equal, expr.not_equal, expr.less, expr.less_equal, expr.greater, expr.greater_equal]
    tests = [compared(c, other) for compared in comparisons for other in (2, d)]
    tests += [(c, 2), (c[0], False), expr.logic_not(c), expr.equal(expr.bit_and(c, 1), expr.bit_xor(d, c))]
    tests += [expr.logic_or(c[0], expr.logic_and(c[1], expr.logic_not(d[0]))), expr.bit_or(c[0], d[1])]
    for test in tests:
        circuit = QuantumCircuit(QuantumRegister(2, "q"), c, d)
        for bit in circuit.clbits:
            circuit.h(0)
            circuit.measure(0, bit)
        with circuit.if_test(test) as otherwise:
            circuit.measure(1, c[0])
            circuit.x(1)
        with otherwise:
            circuit.h(1)
        assert same(our_meaning(qasm3.dumps(circuit)), their_meaning(circuit)), test


def test_relative_phase_toffoli_on_four_qubits():
    text = HEADERS[2] + "qreg q[4]; rc3x q[2], q[0], q[3], q[1];"
    assert same(our_meaning(text), their_meaning(loads(text, 2)))


def test_subroutines_and_parities_in_the_style_of_stim():
    ours = """
        def mx(qubit q0) -> bit { bit b; h q0; measure q0 -> b; h q0; return b; }
        def rx(qubit q0) { reset q0; h q0; }
        qreg q[2]; creg rec[2]; creg dets[1];
        rec[0] = mx(q[0]) ^ 1;
        if (rec[0]) { rx(q[0]); }
        measure q[1] -> rec[1];
        dets[0] = 1;
        dets[0] = dets[0] ^ rec[1] ^ rec[0] ^ 0;
    """
    # The parity is found on a third qubit, which both programs then reset.
    theirs = """
        qreg q[2]; creg rec[2]; creg dets[1]; qreg parity[1];
        h q[0]; x q[0]; measure q[0] -> rec[0]; x q[0]; h q[0];
        if (rec[0]) { reset q[0]; h q[0]; }
        measure q[1] -> rec[1];
        reset parity; x parity; cx q[1], parity; if (rec[0]) x parity;
        measure parity -> dets; reset parity;
    """
    ours = HEADERS[3] + ours + "qreg parity[1]; reset parity;"
    assert same(our_meaning(ours), their_meaning(loads(HEADERS[3] + theirs, 3)))
