"""Rewriting a circuit so that each of its gates has a gadget.

A gate that has one stays as it is written. Another is synthesised. If that fails too, as for rz(pi/8), it
opens a run: the following gates on its wires are multiplied into it until the product can be synthesised.
A run that never gets there is refused, or with `approximately` its gates are left to be approximated.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from q8double.circuits.circuit import (
    MAX_OPERATIONS,
    TRY_WITHIN,
    Circuit,
    Compute,
    Gate,
    InexactGate,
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
from q8double.circuits.unitaries import exact_unitary
from q8double.common.errors import InputError, LimitError
from q8double.exact.array import Array

MAX_RUN = 100
# A product whose integers have grown past this is given up, as each further factor would be slow.
_MAX_RUN_BITS = 24


class _GateProduct(NamedTuple):
    """The product of the `factors`, with the source of the first. `start` is that gate's place."""

    start: int
    gate: Gate
    factors: tuple[Gate, ...]

    def refusal(self) -> InputError:
        return InputError(
            f"{self.gate.source}: it is not a Clifford gate, and no product of Clifford gates, T, "
            f"controlled-S and Toffoli was found for it, alone or with the gates that follow it; {TRY_WITHIN}"
        )


@lru_cache(maxsize=4096)
def _pieces(matrix: Array) -> tuple[Piece, ...] | None:
    if may_be_clifford_t(matrix) and primitives_of(matrix) is not None:
        return ((matrix, tuple(range(len(matrix).bit_length() - 1))),)
    return clifford_t_pieces(matrix)


def compiles_alone(matrix: Array) -> bool:
    return _pieces(matrix) is not None


def _synthesised(gate: Gate) -> list[Gate]:
    return [
        gate._replace(matrix=matrix, wires=tuple([gate.wires[w] for w in inner]))
        for matrix, inner in _pieces(gate.matrix) or ()
    ]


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


def _can_join(runs: Sequence[_GateProduct], gate: Gate) -> bool:
    return (
        len(_wires_of([*(run.gate for run in runs), gate])) <= WIDEST_MATRIX
        and sum(len(run.factors) for run in runs) < MAX_RUN
        and all(
            run.gate.condition == gate.condition and run.gate.matrix.bits <= _MAX_RUN_BITS for run in runs
        )
    )


class Rewriter:
    """The open runs are on distinct wires, and act after all the finished `operations`."""

    def __init__(self, approximately: bool = False) -> None:
        self.approximately = approximately
        self.operations: list[Operation] = []
        self.runs: list[_GateProduct] = []
        self._count = 0

    def add(self, operation: Operation) -> None:
        self._count += 1
        if isinstance(operation, Gate):
            self._add_gate(operation)
        else:
            self._end_runs_before(operation)
            self.operations.append(operation)
        if len(self.operations) > MAX_OPERATIONS:
            raise LimitError(
                f"{operation.source}: in Clifford gates and injections, the circuit has more than the limit "
                f"of {MAX_OPERATIONS:,} operations"
            )

    def _add_gate(self, gate: Gate) -> None:
        met = [run for run in self.runs if not set(run.gate.wires).isdisjoint(gate.wires)]
        if met and compiles_alone(gate.matrix) and all(_can_pass(gate, run.gate) for run in met):
            met = []
        if met and not _can_join(met, gate):
            self.give_up(met)
            met = []
        run = self._joined(met, gate) if met else _GateProduct(self._count, gate, (gate,))
        if compiles_alone(run.gate.matrix):
            self.operations += _synthesised(run.gate)
        else:
            self.runs = sorted([*self.runs, run], key=lambda run: run.start)

    def _joined(self, met: list[_GateProduct], gate: Gate) -> _GateProduct:
        self._close(met)
        gates = [*(run.gate for run in met), gate]
        product = met[0].gate._replace(matrix=_product(gates), wires=_wires_of(gates))
        return _GateProduct(met[0].start, product, (*(factor for run in met for factor in run.factors), gate))

    def _close(self, runs: list[_GateProduct]) -> None:
        starts = {run.start for run in runs}
        self.runs = [run for run in self.runs if run.start not in starts]

    def give_up(self, runs: list[_GateProduct]) -> None:
        """Refuse the runs, or put their gates into the circuit one by one."""
        for run in runs:
            if not self.approximately:
                raise run.refusal()
            for gate in run.factors:
                if compiles_alone(gate.matrix):
                    self.operations += _synthesised(gate)
                else:
                    (wire,) = gate.wires
                    self.operations.append(InexactGate(exact_unitary(gate.matrix), wire, *gate[2:]))
        self._close(runs)

    def _end_runs_before(self, operation: InexactGate | MeasureWire | Reset | Compute) -> None:
        """No run reaches past another kind of operation on its wires, or a change of its condition."""
        wire = None if isinstance(operation, Compute) else operation.wire
        written = operation.into if isinstance(operation, Compute) else getattr(operation, "bit", None)
        self.give_up(
            [
                run
                for run in self.runs
                if wire in run.gate.wires or (written is not None and written == run.gate.condition)
            ]
        )


def with_gadgets_only(circuit: Circuit, approximately: bool = False) -> Circuit:
    """The same circuit up to a phase in each branch, in Clifford gates, T, controlled-S, Toffoli and CCZ.

    With `approximately`, the gates on one qubit that are left over become inexact gates.
    """
    rewriter = Rewriter(approximately)
    for operation in circuit.operations:
        rewriter.add(operation)
    rewriter.give_up(rewriter.runs)
    return replace(circuit, operations=tuple(rewriter.operations))
