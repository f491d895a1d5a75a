"""Lower bounds on the distance of a program from a small circuit, from running both on a few inputs.

The lifted program and the circuit act in balls on a density matrix for each value of the bits. No event
differs in probability by more than the trace distance. Floats propose an event, and balls bound that gap.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from q8double.common.errors import LimitError
from q8double.compiler.channels import (
    NUMBER_ONE,
    Action,
    Known,
    Mixture,
    Operation,
    among_qubits,
    generic_state,
    operation_of,
    reordered_qubits,
)
from q8double.compiler.lifting import Lifted
from q8double.compiler.on_qubits import RememberedRun, Spares, cost_of
from q8double.compiler.proof import CircuitComparison
from q8double.exact.array import Array
from q8double.exact.balls import approximate
from q8double.exact.real_matrix import adjoint, as_floats, as_fraction, balls_of
from q8double.exact.scaled import Scaled

MAX_REFUTED_QUBITS = 6
# Products of two balls in one run, where a matrix counts as having at least 8 rows.
MAX_BALL_WORK = 100_000_000
# Entries of exact matrices, while a helper or an ancilla is in use.
_MAX_EXACT_WORK = 3_000_000
_CHANNELS_PER_ROUNDING = 8

Densities = dict[Known, acb_mat]


class _BallTerm(NamedTuple):
    """Where the bits are as `assumed`, rho goes to M rho M^dagger, and the bits take the `values`."""

    assumed: Known
    values: Known
    matrix: acb_mat


def _exact_terms(paths: Mixture, places: tuple[int, ...], count: int) -> list[_BallTerm]:
    def kraus(matrix: Array, weight: arb) -> acb_mat:
        return among_qubits(balls_of(Scaled.plain(matrix)) * weight.sqrt(), places, count)

    return [_BallTerm(p.assumed, p.values, kraus(p.matrix, approximate(weight).real)) for p, weight in paths]


def _block_terms(
    block: acb_mat, tested: Sequence[str], places: tuple[int, ...], count: int
) -> list[_BallTerm]:
    bits = sorted(set(tested))
    matrix, unit = among_qubits(block, places, count), among_qubits(acb_mat([[1]]), (), count)
    return [
        _BallTerm(frozenset(zip(bits, values, strict=True)), frozenset(), matrix if all(values) else unit)
        for values in product((0, 1), repeat=len(bits))
    ]


def _channels(
    operations: Sequence[Operation], spares: Spares, wires: Sequence[int], bits: frozenset[str]
) -> Iterator[list[_BallTerm]]:
    """Maps on the wires and bits alone: exact operations are merged until all else is out of use."""
    exact_terms, run, work = cache(_exact_terms), None, 0
    for number, operation in enumerate(operations):
        if (block := operation.action.block) is not None:
            if run is not None:
                raise LimitError("a result is kept across a braid")
            yield _block_terms(block, operation.reads, tuple(map(wires.index, operation.wires)), len(wires))
            continue
        run = run or RememberedRun(spares, (), NUMBER_ONE)
        run.act(operation, number)
        if not run.is_small or (work := work + cost_of(run.paths)) > _MAX_EXACT_WORK:
            raise LimitError("a helper stays in use for too long")
        has_bits_alone = all(name in bits for path, _ in run.paths for name, _ in path.values)
        if spares.wires.issuperset(run.qubits) and (has_bits_alone or number == len(operations) - 1):
            yield exact_terms(run.paths, tuple(map(wires.index, run.qubits)), len(wires))
            run, work = None, 0


def _added(densities: Densities, values: Known, density: acb_mat) -> None:
    densities[values] = densities[values] + density if values in densities else density


def _after(channel: Sequence[_BallTerm], densities: Densities) -> Densities:
    after: Densities = {}
    for known, density in densities.items():
        if not (terms := [term for term in channel if term.assumed <= known]):
            raise LimitError("a bit is neither 0 nor 1")
        for _, values, matrix in terms:
            _added(after, frozenset((dict(known) | dict(values)).items()), matrix * density * adjoint(matrix))
    return after


def _final(
    channels: Iterator[list[_BallTerm]], start: acb_mat, outputs: Sequence[str]
) -> tuple[Densities, arb]:
    """The density matrix for each value of the outputs, and a bound on their error in the trace norm.

    Radii would grow exponentially, so they are moved to the error, which no channel enlarges.
    """
    densities: Densities = {frozenset(): start}
    error, work = arb(0), 0
    for number, channel in enumerate(channels, start=1):
        if (work := work + 2 * len(channel) * len(densities) * max(start.nrows(), 8) ** 3) > MAX_BALL_WORK:
            raise LimitError(f"a run in balls is past the limit of {MAX_BALL_WORK:,} products")
        densities = _after(channel, densities)
        if number % _CHANNELS_PER_ROUNDING == 0:
            error += sum(x.rad() for density in densities.values() for x in density.entries())
            densities = {known: density.mid() for known, density in densities.items()}
    final: Densities = {}
    for known, density in densities.items():
        _added(final, frozenset(item for item in known if item[0] in outputs), density)
    return final, error


def _excess(difference: acb_mat) -> arb:
    """tr(T difference) for some T between 0 and 1, which is near the projector on its positive part."""
    sizes, vectors = np.linalg.eigh(as_floats(difference))
    columns = acb_mat((vectors * (sizes > 0)).tolist())
    # The squared norm of the columns is at most the largest sum of a row of their Gram matrix.
    rows = (adjoint(columns) * columns).tolist()
    squared_norm = max(arb(1), *(sum(map(abs, row), arb(0)).upper() for row in rows))
    return (adjoint(columns) * difference * columns).trace().real / squared_norm


def _circuit_operations(comparison: CircuitComparison) -> Iterator[Operation]:
    """On the qubits in which the program's wires start."""
    for primitive in comparison.primitives:
        wires = tuple(comparison.register.starts[wire] for wire in primitive.wires)
        if primitive.unitary is None:
            yield operation_of(primitive, comparison.variables)._replace(wires=wires)
        else:
            tested = tuple(comparison.variables[bit] for bit in primitive.condition)
            yield Operation(Action({}, primitive.unitary.balls()), wires, tested)


def _inputs(count: int) -> Mapping[str, Array]:
    generic = "the input in which wire k = 0, 1, ... is in |0> + (1 + (k + 2)i) |1>"
    return {f"the input |{'0' * count}>": Array.identity(2**count)[:, :1], generic: generic_state(count)}


def lower_bounds(comparison: CircuitComparison, lifted: Lifted) -> Iterator[tuple[str, Fraction]]:
    """Inputs by name, each with a number that is at most the trace distance of the two final states.

    The event lies within the states of the qubits, so what has leaked counts against the program.
    Raises `LimitError` if the program cannot be run so.
    """
    register, count = comparison.register, comparison.wires
    wires, ends = register.starts, [lifted.ends[slot] for slot in register.ends]
    if set(ends) != set(wires):
        raise LimitError("a wire ends in the place of a helper")
    order = balls_of(Scaled.plain(reordered_qubits(Array.identity(2**count), list(map(wires.index, ends)))))

    def run(operations: Sequence[Operation], start: acb_mat) -> tuple[Densities, arb]:
        channels = _channels(operations, Spares(register, operations), wires, frozenset(comparison.variables))
        return _final(channels, start, comparison.data.outputs)

    for name, state in _inputs(count).items():
        column = balls_of(Scaled.plain(state))
        start = column * adjoint(column) / (adjoint(column) * column)[0, 0]
        found, program_error = run(lifted.operations, start)
        wanted, circuit_error = run(list(_circuit_operations(comparison)), start)
        for outputs in wanted.keys() & found.keys():
            wanted[outputs] -= order * found[outputs] * adjoint(order)
        if not all(x.is_finite() for difference in wanted.values() for x in difference.entries()):
            raise LimitError("the balls have grown too wide")
        excess = sum(map(_excess, wanted.values()), arb(0)) - program_error - circuit_error
        # Vectors at a distance d give probabilities that differ by at most 2d.
        yield name, as_fraction(excess.lower()) - 2 * lifted.error_on_qubits
