"""The algebra of operations on plain qubits, and the meaning of circuits, against numpy and Qiskit."""

from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Operator
from support import equal_up_to_phase
from test_compiled_programs import HEADER, random_dynamic_circuit
from test_qasm_qiskit import acted, in_floats, mixed, same, their_run

from q8double.circuits import primitives
from q8double.circuits.clifford_t import with_gadgets_only
from q8double.circuits.gates import CNOT, CZ, IDENTITY, H, S, T, X, Y, Z
from q8double.circuits.injection import INJECTED, corrections_for, prove_with_corrections
from q8double.circuits.primitives import Primitive, lowered
from q8double.circuits.qasm.reader import parse_qasm
from q8double.compiler import channels
from q8double.compiler.channels import NOTHING, Action, Kraus, Operation, Path
from q8double.compiler.lifting import Lifted
from q8double.compiler.on_qubits import circuit_paths, gate_by_gate, program_paths
from q8double.compiler.register import ZERO_STATE, Prepared, Register
from q8double.exact.array import Array
from q8double.exact.number import IMAGINARY_UNIT, ONE, root_of_unity

NO_BITS = frozenset()
entries = st.sampled_from([0, 0, 1, -1, 2, IMAGINARY_UNIT, root_of_unity(1, 8), root_of_unity(1, 3) / 2])


def matrices(rows, columns):
    row = st.lists(entries, min_size=columns, max_size=columns)
    return st.lists(row, min_size=rows, max_size=rows).map(Array.of)


def terms(rows, columns):
    """Weighted matrices, each with a value of the bit c."""
    paths = st.builds(
        lambda c, matrix: Path(NO_BITS, frozenset({("c", c)}), matrix),
        st.integers(0, 1),
        matrices(rows, columns),
    )
    return st.lists(st.tuples(paths, st.sampled_from([ONE, ONE / 2, ONE * 3])), min_size=1, max_size=3)


def number(x):
    return in_floats(Array.of([[x]])).item()


def choi(paths, change=lambda matrix: [matrix]):
    """For each assumption and result, the Choi matrix; `change` turns each matrix into a list of others."""
    sums = defaultdict(int)
    for path, weight in paths:
        for matrix in change(in_floats(path.matrix)):
            sums[path.assumed, path.values] += number(weight) * np.outer(matrix, matrix.conj())
    return {key: matrix for key, matrix in sums.items() if not np.allclose(matrix, 0)}


@given(terms(2, 2), terms(2, 2))
def test_mixtures_differ_where_their_choi_matrices_do(left, right):
    assert same(choi(channels.mixture(left)), choi(left))
    key = channels.first_difference(channels.mixture(left), channels.mixture(right))
    assert (key is None) == same(choi(left), choi(right))
    assert key is None or not np.allclose(choi(left).get(key, 0), choi(right).get(key, 0))


@given(matrices(4, 2), matrices(4, 2), st.sampled_from([H, H @ S, T @ H @ T @ H]))
def test_kraus_operators_mixed_by_a_unitary_are_the_same_map(a, b, unitary):
    def of(*some):
        return channels.mixture((Path(NO_BITS, NO_BITS, matrix), ONE) for matrix in some)

    rotated = [a * unitary.entry(k, 0) + b * unitary.entry(k, 1) for k in (0, 1)]
    assert channels.first_difference(of(a, b), of(*rotated)) is None
    assert (channels.first_difference(of(a, b), of(rotated[0])) is None) == (not rotated[1])


@given(terms(8, 2), matrices(4, 4), st.permutations(range(3)))
def test_an_operation_acts_on_its_own_wires(paths, gate, order):
    wires = tuple(order[:2])
    found = channels.acted_on(channels.mixture(paths), Operation(Action({(): [Kraus((), gate)]}), wires))
    assert same(choi(found), choi(paths, lambda m: [acted(in_floats(gate), wires, m.reshape(2, 2, 2, 2))]))


@given(terms(4, 2), st.integers(0, 1))
def test_tracing_out_a_qubit_or_an_input(paths, place):
    exact, whole = channels.mixture(paths), choi(paths)
    blocks = {key: np.moveaxis(m.reshape((2,) * 6), (place, place + 3), (0, 1)) for key, m in whole.items()}
    assert same(
        choi(channels.traced(exact, place)), {k: np.trace(m).reshape(4, 4) for k, m in blocks.items()}
    )
    assert channels.is_in_zero(exact, place) == all(np.allclose(m[1, 1], 0) for m in blocks.values())
    beside = {
        key: np.einsum("aibj,kl->akiblj", m.reshape(4, 2, 4, 2), np.eye(3)).reshape(24, 24)
        for key, m in whole.items()
    }
    assert same(choi(channels.ignoring(exact, 3)), beside)


@given(matrices(8, 1), st.permutations(range(3)))
def test_reordering_qubits(state, places):
    found = in_floats(channels.reordered_qubits(state, places)).ravel()
    for index in range(8):
        bits = format(index, "03b")
        assert np.isclose(found[int("".join(bits[k] for k in places), 2)], number(state.entry(index, 0)))


@given(matrices(2, 1), st.lists(matrices(2, 1), max_size=3))
def test_a_span_is_told_by_the_rank(matrix, spanning):
    def rank(some):
        return np.linalg.matrix_rank(np.hstack([np.zeros((2, 1)), *map(in_floats, some)]), tol=1e-9)

    assert channels.lies_in_span(matrix, spanning) == (rank([*spanning, matrix]) == rank(spanning))


def test_a_bit_that_is_read_before_it_is_written_takes_both_values():
    flip = channels.operation_of(Primitive("clifford", X, (0,), condition=(0,)), ["c"])
    found = channels.acted_on(channels.with_qubits(NOTHING, IDENTITY), flip)
    assert {(dict(path.assumed)["c"], path.matrix, weight) for path, weight in found} == {
        (0, IDENTITY, ONE),
        (1, X, ONE),
    }


# From a circuit's text to its map: the library, the rewriting, the primitives and their operations.


def assert_map_of_qiskit(text):
    circuit = with_gadgets_only(parse_qasm(text))
    theirs = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    count, bits = theirs.num_qubits, [f"b{k}" for k in range(circuit.bit_count)]
    start = [({}, np.eye(2**count).reshape((2,) * count + (-1,)))]
    expected = mixed(their_run(theirs, range(count), theirs.clbits, start), theirs.clbits)

    zeros = [Primitive("compute", None, (), bit=k, table=(0,)) for k in range(len(bits))]
    outputs, steps = bits[: theirs.num_clbits], [*zeros, *lowered(circuit, all_resets=True)]
    found = choi(circuit_paths(steps, bits, outputs, Array.identity(2**count)))
    assert same({tuple(map(dict(values).get, outputs)): m for (_, values), m in found.items()}, expected)


@pytest.mark.parametrize("seed", range(8))
def test_a_dynamic_circuit_has_the_map_that_qiskit_gives_it(seed):
    names = ["h", "sdg", "y", "cx", "swap", "t", "ccx", "rx(pi/4)", "measure", "measure", "reset"]
    assert_map_of_qiskit(random_dynamic_circuit(seed, 3, 8, names))


@pytest.mark.parametrize(
    "body",
    [
        "reset q[0]; measure q[1] -> c[0]; reset q[1]; h q;",
        "rz(pi/8) q[0]; cx q[0], q[1]; measure q[1] -> c[0]; if (c == 1) cz q[0], q[1]; rz(pi/8) q[0];",
        "h q; measure q[1] -> c[0]; rx(pi/8) q[0]; if (c == 1) h q[1]; rx(pi/8) q[0];",
        "rz(pi/8) q[0]; rz(pi/8) q[1]; cz q[0], q[1]; ch q[1], q[0]; ch q[1], q[0]; rz(-pi/8) q;",
    ],
)
def test_gates_that_are_moved_or_merged_keep_the_map(body):
    assert_map_of_qiskit(f"{HEADER}qreg q[2]; creg c[1]; {body}")


def test_a_wrong_split_of_a_gate_is_not_used(monkeypatch):
    monkeypatch.setattr(primitives, "split_two_qubit", lambda gate: ((H, H), (CZ,), (H, IDENTITY)))
    assert primitives.primitives_of.__wrapped__(CNOT) is None


@pytest.mark.parametrize(
    ("name", "gate"), [("T", "t"), ("T†", "tdg"), ("CS", "cs"), ("CS†", "csdg"), ("CCZ", "ccz")]
)
def test_an_injection_is_qiskits_gate_and_needs_each_correction(name, gate):
    matrix, corrections = INJECTED[name], corrections_for(INJECTED[name])
    circuit = QuantumCircuit(len(matrix).bit_length() - 1)
    getattr(circuit, gate)(*circuit.qubits)
    assert equal_up_to_phase(in_floats(matrix), Operator(circuit).data)
    assert prove_with_corrections(name, matrix, corrections)
    assert not prove_with_corrections(name, matrix, [*corrections[:-1], corrections[-1][1:]])
    assert not prove_with_corrections(name, matrix, corrections[:-1])


# A lifted program against a circuit. Qubit 0 is the wire, and qubits 1 and 2 are helpers.

ZEROS = {k: Prepared((k,), ZERO_STATE) for k in range(3)}
BELL_PAIR = ZEROS | dict.fromkeys((1, 2), Prepared((1, 2), CNOT @ (H @ ZERO_STATE).kron(ZERO_STATE)))


def on(matrix, *wires):
    return Primitive("clifford", matrix, wires)


def verdicts(program, circuit, prepared=ZEROS, end=0):
    """Whether they agree gate by gate, and as a whole."""
    register = Register([], prepared, [0], [end])
    lifted = Lifted([channels.operation_of(primitive, []) for primitive in program], [0, 1, 2], 0, 0)
    whole = program_paths(register, lifted, [], IDENTITY), circuit_paths(circuit, [], [], IDENTITY)
    return gate_by_gate(circuit, [], register, lifted) is None, channels.first_difference(*whole) is None


THROUGH_A_HELPER = [on(CNOT, 0, 1), on(S, 1), on(CNOT, 0, 1)]
DEPHASING = Primitive("measure", None, (0,))


def test_a_helper_is_used_again_in_the_state_in_which_it_was_left():
    assert verdicts(THROUGH_A_HELPER * 2, [on(S, 0)] * 2) == (True, True)
    assert verdicts([*THROUGH_A_HELPER, on(X, 1), *THROUGH_A_HELPER], [on(S, 0)] * 2) == (False, False)
    assert verdicts([*THROUGH_A_HELPER, on(X, 1), *THROUGH_A_HELPER], [])[1]


def test_a_helper_that_stays_entangled_has_measured_the_wire():
    assert verdicts(THROUGH_A_HELPER[:2], [on(S, 0)]) == (False, False)
    assert verdicts(THROUGH_A_HELPER[:2], [DEPHASING]) == (True, True)


def test_helpers_that_start_entangled_are_not_independent():
    twice = [on(CZ, 0, 1), on(CZ, 0, 2)]
    assert verdicts(twice[:1], [DEPHASING], BELL_PAIR) == (True, True)
    assert verdicts(twice, [DEPHASING] * 2, BELL_PAIR) == (False, False)
    assert verdicts(twice, [], BELL_PAIR) == (True, True)


def test_a_wire_may_end_in_a_helper():
    moved = [on(CNOT, 0, 1), on(CNOT, 1, 0), on(Y, 1)]
    assert verdicts(moved, [on(Y, 0)], end=1) == (False, True)
    assert not any(verdicts(moved, [on(Z, 0)], end=1) + verdicts(moved, [on(Y, 0)], end=2))
