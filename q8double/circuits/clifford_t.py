"""Rewriting a circuit so that each of its gates has a gadget.

A gate that has one stays as it is written. Another is synthesised. If that fails too, as for rz(pi/8), it
opens a run: the following gates on its wires are multiplied into it until the product can be synthesised.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from q8double.circuits.circuit import (
    MAX_OPERATIONS,
    Circuit,
    Compute,
    Gate,
    MeasureWire,
    Operation,
    Reset,
)
from q8double.circuits.primitives import primitives_of
from q8double.circuits.synthesis import (
    WIDEST_MATRIX,
    Piece,
    clifford_t_pieces,
    may_be_clifford_t,
    product_of,
)
from q8double.common.errors import InputError, LimitError
from q8double.exact.array import Array

MAX_RUN = 100
# A product whose integers have grown past this is given up, as each further factor would be slow.
_MAX_RUN_BITS = 24


class _GateProduct(NamedTuple):
    """The product of `length` gates, with the source of the first. `start` is that gate's place."""

    start: int
    gate: Gate
    length: int

    def refusal(self) -> InputError:
        return InputError(
            f"{self.gate.source}: it is not a Clifford gate, and no product of Clifford gates, T, "
            "controlled-S and Toffoli was found for it, alone or with the gates that follow it"
        )


@lru_cache(maxsize=4096)
def _pieces(matrix: Array) -> tuple[Piece, ...] | None:
    if may_be_clifford_t(matrix) and primitives_of(matrix) is not None:
        return ((matrix, tuple(range(len(matrix).bit_length() - 1))),)
    return clifford_t_pieces(matrix)


@lru_cache(maxsize=4096)
def _cached_product(pieces: tuple[Piece, ...], width: int) -> Array:
    return product_of(pieces, width)


def _wires_of(gates: Sequence[Gate]) -> tuple[int, ...]:
    return tuple(sorted({wire for gate in gates for wire in gate.wires}))


def _product(gates: Sequence[Gate]) -> Array:
    wires = _wires_of(gates)
    return _cached_product(tuple((g.matrix, tuple(map(wires.index, g.wires))) for g in gates), len(wires))


def _can_pass(gate: Gate, run: Gate) -> bool:
    """Whether a gate that would widen the run commutes with it, like a CNOT with a phase on its control."""
    return not set(gate.wires) <= set(run.wires) and _product([run, gate]) == _product([gate, run])


class Rewriter:
    """The open runs are on distinct wires, and act after all the finished `operations`."""

    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self.runs: list[_GateProduct] = []
        self._count = 0

    def add(self, operation: Operation) -> None:
        self._count += 1
        if isinstance(operation, Gate):
            self.operations += self._gates(operation)
        else:
            self._require_untouched(operation)
            self.operations.append(operation)
        if len(self.operations) > MAX_OPERATIONS:
            raise LimitError(
                f"{operation.source}: in Clifford gates and injections, the circuit has more than the limit "
                f"of {MAX_OPERATIONS:,} operations"
            )

    def _gates(self, gate: Gate) -> Iterator[Gate]:
        met = [run for run in self.runs if not set(run.gate.wires).isdisjoint(gate.wires)]
        if met and _pieces(gate.matrix) is not None and all(_can_pass(gate, run.gate) for run in met):
            met = []
        run = self._joined(met, gate) if met else _GateProduct(self._count, gate, 1)
        if (pieces := _pieces(run.gate.matrix)) is None:
            self.runs = sorted([*self.runs, run], key=lambda run: run.start)
            return
        for matrix, inner in pieces:
            wires = tuple([run.gate.wires[w] for w in inner])
            yield Gate(matrix, wires, run.gate.source, gate.condition)

    def _joined(self, met: list[_GateProduct], gate: Gate) -> _GateProduct:
        factors, length = [*(run.gate for run in met), gate], 1 + sum(run.length for run in met)
        wires = _wires_of(factors)
        if len(wires) > WIDEST_MATRIX or length > MAX_RUN:
            raise met[0].refusal()
        if any(run.gate.condition != gate.condition or run.gate.matrix.bits > _MAX_RUN_BITS for run in met):
            raise met[0].refusal()
        self.runs = [run for run in self.runs if run not in met]
        return _GateProduct(met[0].start, met[0].gate._replace(matrix=_product(factors), wires=wires), length)

    def _require_untouched(self, operation: MeasureWire | Reset | Compute) -> None:
        """No run reaches past a measurement or reset of its wires, or a change of its condition."""
        wire = None if isinstance(operation, Compute) else operation.wire
        written = operation.into if isinstance(operation, Compute) else getattr(operation, "bit", None)
        for run in self.runs:
            if wire in run.gate.wires or (written is not None and written == run.gate.condition):
                raise run.refusal()


def with_gadgets_only(circuit: Circuit) -> Circuit:
    """The same circuit up to a phase in each branch, in Clifford gates, T, controlled-S, Toffoli and CCZ."""
    rewriter = Rewriter()
    for operation in circuit.operations:
        rewriter.add(operation)
    if rewriter.runs:
        raise rewriter.runs[0].refusal()
    return replace(circuit, operations=tuple(rewriter.operations))
