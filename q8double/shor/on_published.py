"""The reduced circuit with the paper's repaired matrices and gate words.

The 8 x 8 matrices act on two qubits and a third bit that tells whether the pair has leaked. Each CNOT gets
such a bit of its own.
"""

from q8double.braids.bundles import BUNDLE
from q8double.braids.evaluate import Evaluator
from q8double.braids.word_text import parse_word
from q8double.braids.words import Projector, Word
from q8double.circuits.gates import CS, IDENTITY, applied
from q8double.compiler.planning.listing import Counts
from q8double.exact.array import Array
from q8double.exact.number import Cyclotomic
from q8double.q8.paper.circuit import order_two_circuit, target_count
from q8double.q8.paper.matrices import published_generators
from q8double.q8.paper.printed import PAPER
from q8double.shor.exact_run import OUTCOMES, ExactRun


def _matrix(word: Word, family: str, qubits: int) -> Array:
    system = published_generators(family, qubits)
    return Evaluator(system.step, system.dimension).evaluate(word, system.start)[1]


def _split_after_phase(a: int, hadamard: Array, cnot: Array) -> tuple[Array, Array]:
    """The state after the controlled phase without its leaked part, and the later gates on q0 and q1."""
    qubits = 2 + target_count(a)
    state, ending = Array.identity(2**qubits)[:, :1], None
    for name, *wires in order_two_circuit(a):
        if name == "h" and ending is not None:
            ending = applied(hadamard, wires, ending)
        elif name == "csdg":
            state, ending = applied(CS.adjoint(), wires, state), IDENTITY.kron(IDENTITY)
        elif name != "measure":
            # No later gate touches this CNOT's leak bit, so the part that has leaked stays leaked.
            state = applied(hadamard if name == "h" else cnot[:4, :4], wires, state)
    assert ending is not None
    return state.reshape(OUTCOMES, -1), ending


def _weights(state: Array) -> list[Cyclotomic]:
    return (state * state.conjugate()).sum(1).entries()


def run_on_published(a: int, family: str) -> ExactRun:
    words = {name: parse_word(word) for name, word, _ in reversed(PAPER.gate_words)}
    unprojected = Word(tuple(f for f in words["CNOT"].factors if not isinstance(f, Projector)))
    hadamard = _matrix(words["H"], family, 1)
    state, ending = _split_after_phase(a, hadamard, _matrix(words["CNOT"], family, 2))
    kept, _ = _split_after_phase(a, hadamard, _matrix(unprojected, family, 2))
    success, leakage = (state.adjoint() @ state).trace().entry(), 1 - (kept.adjoint() @ kept).trace().entry()
    names = [gate[0] for gate in order_two_circuit(a)]
    exchanges = names.count("h") * words["H"].length + names.count("cx") * unprojected.length
    measurements = names.count("cx") * (words["CNOT"].length - unprojected.length) + names.count("measure")
    counts = Counts(BUNDLE * (2 + target_count(a)), exchanges, 0, measurements, names.count("csdg"))
    remarks = (
        f"The distribution is post-selected: all projectors succeed with probability {success}.",
        f"Without the projectors, the state leaks with probability {leakage}.",
    )
    return ExactRun(
        tuple(w / success for w in _weights(ending @ state)), state, ending, counts, remarks, success, leakage
    )
