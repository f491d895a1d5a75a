"""Reading a circuit from OpenQASM or from a list, and a single gate from its name and angles."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from math import lcm
from typing import Any

from q8double.circuits.circuit import Circuit, Part, circuit_from_list
from q8double.circuits.clifford_t import Rewriter, with_gadgets_only
from q8double.circuits.gates import IDENTITY
from q8double.circuits.library import MAX_ANGLE_DENOMINATOR, library_gate, shape_of
from q8double.circuits.qasm import tree
from q8double.circuits.qasm.angles import CONSTANTS, evaluate
from q8double.circuits.qasm.any_gates import AnyGates
from q8double.circuits.qasm.controls import decomposed
from q8double.circuits.qasm.gates import Gates
from q8double.circuits.qasm.grammar import Version2
from q8double.circuits.qasm.reader import MAX_QASM_BYTES, parse_qasm
from q8double.circuits.qasm.rotations import spelled
from q8double.circuits.qasm.tokens import END, Tokens
from q8double.circuits.unitaries import product_unitary, shortened
from q8double.common.errors import InputError, LimitError, abridged, located
from q8double.common.files import QASM_COMMENTS, read_text
from q8double.exact.array import Array
from q8double.exact.real_matrix import RealMatrix

CircuitLike = str | os.PathLike[str] | Sequence[tuple[Any, ...]]


def _gate_use(text: str) -> tree.GateUse:
    """A name and its angles as OpenQASM 2 writes them, where 1/2 is a half."""
    if "(" not in text:
        return tree.GateUse(text, (), ())
    grammar = Version2(Tokens(text))
    try:
        use = tree.GateUse(grammar.name(), grammar.in_parentheses(grammar.expression), ())
    except RecursionError:
        raise LimitError("its angles are nested too deeply") from None
    if grammar.tokens.next != END:
        raise grammar.tokens.error("expected nothing after the angles")
    return use


def _from_list(source: Sequence[Any], approximately: bool) -> Circuit:
    gates = AnyGates(2) if approximately else Gates(2)

    @cache
    def parts_of(text: str, width: int) -> Sequence[Part]:
        return gates.parts(tree.Application(_gate_use(text), (tree.Reference("q"),) * width))

    circuit = circuit_from_list(source, parts_of)
    return with_gadgets_only(replace(circuit, notes=gates.angles.notes()), approximately)


def _from_qasm(text: str, approximately: bool) -> Circuit:
    if approximately:
        return with_gadgets_only(parse_qasm(text, approximately=True), approximately=True)
    # A trial rewriting keeps pace with the reader, to refuse a gate without waiting for a long file's end.
    return with_gadgets_only(parse_qasm(text, watch=Rewriter().add))


def _exact_if_possible(read: Callable[[bool], Circuit], approximately: bool) -> Circuit:
    try:
        return read(False)
    except InputError:
        if not approximately:
            raise
    return read(True)


def read_circuit(source: CircuitLike, *, approximately: bool = False) -> Circuit:
    """The circuit of OpenQASM text, of such a file, or of a list such as [("h", 0), ("rz(pi/7)", 0)].

    Each `Gate` of the result has a gadget. With `approximately`, what cannot be written in such gates is
    not refused: it is written in them and in `InexactGate`s on one qubit.

    >>> circuit = read_circuit([("t", 0), ("rz(0.3)", 0)], approximately=True)
    >>> [type(gate).__name__ for gate in circuit.operations]
    ['Gate', 'InexactGate']
    """
    if isinstance(source, list | tuple):
        return _exact_if_possible(partial(_from_list, source), approximately)
    if isinstance(source, str) and (";" in source or "\n" in source):
        return _exact_if_possible(partial(_from_qasm, source), approximately)
    if isinstance(source, str | os.PathLike):
        text = read_text(source, MAX_QASM_BYTES, QASM_COMMENTS)
        with located(str(source)):
            return _exact_if_possible(partial(_from_qasm, text), approximately)
    raise InputError(
        "a circuit is OpenQASM text, the path of such a file, or a list such as [('h', 0), ('cx', 0, 1)]"
    )


def named_exactly(text: str) -> Array:
    """A gate that `named_unitary` reads, with Qiskit's phase, if its angles are simple multiples of pi."""
    use = _gate_use(text.strip())
    angles = [evaluate(angle, CONSTANTS[2], version=2, approximately=True) for angle in use.arguments]
    multiples = tuple(x for angle in angles if (x := angle.multiple_of(1)) is not None)
    if len(multiples) < len(angles) or lcm(*(x.denominator for x in multiples)) > MAX_ANGLE_DENOMINATOR:
        raise InputError(f"the angles are no multiples of pi/n for an n up to {MAX_ANGLE_DENOMINATOR}")
    return library_gate(use.name, multiples)


def named_unitary(text: str) -> RealMatrix:
    """A standard gate on one qubit, such as "rz(0.3)" or "u3(pi/7, 0, sqrt(2))", up to a phase.

    A decimal is the rational that it spells, however near it is to a multiple of pi.

    >>> named_unitary("rz(0.3)") == named_unitary("p(3/10)")
    True
    """
    with located(f"cannot read the gate {abridged(text)!r}"):
        use = _gate_use(text.strip())
        angle_count, width = shape_of(use.name)
        if width != 1:
            raise InputError(f"it acts on {width} qubits, not 1")
        if len(use.arguments) != angle_count:
            raise InputError(f"it takes {angle_count} angles, not {len(use.arguments)}")
        angles = [evaluate(angle, CONSTANTS[2], version=2, approximately=True) for angle in use.arguments]
        gates = [gate for gate, _ in decomposed(spelled(use.name.lower(), angles))]
    return product_unitary(shortened(gates) or [IDENTITY])
