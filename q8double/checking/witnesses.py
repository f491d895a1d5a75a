"""Saying what a word or a branch does instead of the gate."""

from dataclasses import replace

from q8double.checking.judgement import Judgement
from q8double.circuits.gate_names import named_gate
from q8double.common.errors import abridged
from q8double.exact.array import Array
from q8double.exact.convert.to_sympy import to_sympy
from q8double.exact.matrices import ratio
from q8double.exact.number import ONE
from q8double.exact.scaled import Scaled, times_root
from q8double.programs.encodings.readout import Logical, Readout

_PRINTED_UP_TO = 16

NO_FRAME = (
    "ends in an ordering that has no basis for the gate; a qubit has frames for its own orderings, and a "
    "block for those of its sectors"
)


def shown(matrix: Scaled) -> str:
    size = len(matrix.matrix)
    return abridged(str(matrix.entries()), 3000) if size <= _PRINTED_UP_TO else f"a matrix of {size} rows"


def as_scaled(logical: Logical) -> Scaled:
    rows, columns = logical.matrix.shape
    return Scaled(logical.matrix, (logical.radicand,) * rows, (ONE,) * columns)


def description(logical: Logical) -> str:
    """The name of the gate with its factor, or else the matrix."""
    known = named_gate(logical.matrix)
    if known is None or (factor := ratio(logical.matrix, known[1])) is None:
        return shown(as_scaled(logical))
    if not logical.has_phase:
        return known[0]
    multiple = times_root(factor, logical.radicand)
    return known[0] if multiple == 1 else f"{known[0]} times {multiple}"


def differing_entry(logical: Logical, other: Array, strict: bool, subject: str = "word") -> str:
    """An entry that tells the matrices apart, once the factor is fixed by the first entry that can."""
    matrix, radicand = logical.matrix, logical.radicand
    anchor = (matrix * other).first_nonzero()
    is_fixed = (strict and radicand == 1) or anchor is None
    factor = ONE if anchor is None or is_fixed else matrix.entry(*anchor) / other.entry(*anchor)
    multiple = times_root(factor, radicand)
    place = (matrix - other * factor).first_nonzero()
    if place is None:
        return f"the {subject} is {multiple} times the other side, and that factor is no phase"
    scaled = f"; entry {list(anchor)} fixes the factor {multiple}" if anchor and multiple != 1 else ""
    return (
        f"entry {list(place)} is {times_root(matrix.entry(*place), radicand)} in the {subject}, "
        f"but should be {times_root(other.entry(*place) * factor, radicand)}{scaled}"
    )


def with_map(judgement: Judgement, readout: Readout) -> Judgement:
    """The judgement with the matrix, its name and the leakage that the readout shows."""
    logical = readout.logical
    if logical is None:
        exact = next(iter(readout.parts.values()), None)
        return replace(judgement, exact=exact, leakage=to_sympy(readout.leakage))
    known = None if readout.leaked else named_gate(logical.matrix)
    name = None if known is None else known[0]
    return replace(judgement, exact=as_scaled(logical), gate=name, leakage=to_sympy(readout.leakage))


def leak_of(readout: Readout) -> str | None:
    """Why the readout is no map on the qudits alone, if it is none."""
    if readout.leaked:
        return f"the share {readout.leakage} of the output, averaged over inputs, leaves the qubits' states"
    if len(readout.parts) > 1 and readout.logical is None:
        first, *others = readout.parts.values()
        kept = first.up_to_a_root()
        if kept is None:
            return None
        for other in others:
            if (form := other.up_to_a_root()) is None or ratio(form[0], kept[0]) is None:
                return (
                    "the qubits end entangled with the sectors, joint charges or ancillas: beside one state "
                    f"of those the map is {shown(first)}, and beside another {shown(other)}"
                )
    return None


def radical_entries(readout: Readout) -> str:
    matrix = shown(next(iter(readout.parts.values())))
    return f"in orthonormal states it is {matrix}, which is no multiple of a cyclotomic matrix"
