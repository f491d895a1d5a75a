"""Writing a gate as Clifford gates, T, controlled-S and CCZ, exactly and without ancillas.

Up to a phase, a gate U on one qubit is a rotation in SO(3), and on two qubits in SO(6): it acts as
B -> U B U^T on the symmetric 2 x 2 or the antisymmetric 4 x 4 matrices. Clifford gates permute the axes.
A conjugate of T turns one coordinate plane by 45 degrees, and a conjugate of controlled-S turns three.
So U is Clifford+T exactly if its rotation has entries in Z[1/sqrt 2], and turning planes until no
denominator is left finds the product. On three qubits only conjugates of diagonal gates are tried.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from q8double.circuits.gates import CNOT, CS, CZ, IDENTITY, H, S, T, X, Y, Z, applied, controlled
from q8double.exact.array import Array
from q8double.exact.matrices import projective, ratio
from q8double.exact.number import IMAGINARY_UNIT, Cyclotomic, root_of_unity
from q8double.exact.radicals import sqrt_rational

WIDEST_MATRIX = 3
MAX_INJECTIONS = 500

# A matrix on some wires. A list of pieces stands in the order in which they act.
Piece = tuple[Array, tuple[int, ...]]
_Rows = list[list[Cyclotomic]]

_SQRT_2 = sqrt_rational(2)
_HALF_SQRT_2 = _SQRT_2 / 2
# Conjugation by these takes Z to Z, X and Y.
AXES = (IDENTITY, H, S @ H)


def product_of(pieces: Iterable[Piece], width: int) -> Array:
    result = Array.identity(2**width)
    for matrix, wires in pieces:
        result = applied(matrix, wires, result)
    return result


def may_be_clifford_t(gate: Array) -> bool:
    """A quick necessary test: the ratios of the entries lie in the field of the eighth roots of unity."""
    entry = gate.entry(*(gate.first_nonzero() or ()))
    return 8 % (gate * entry.conjugate()).conductor == 0


@lru_cache(maxsize=4096)
def clifford_t_pieces(gate: Array) -> tuple[Piece, ...] | None:
    """Pieces whose product is the gate up to a phase, as exact multiplication confirms; or None."""
    width = len(gate).bit_length() - 1
    if width > WIDEST_MATRIX or not may_be_clifford_t(gate):
        return None
    pieces = _by_conjugation(gate) if width == 3 else _by_turning_planes(gate, width)
    if pieces is None or ratio(product_of(pieces, width), gate) is None:
        return None
    return tuple(pieces)


@lru_cache(maxsize=4096)
def one_qubit_word(gate: Array) -> tuple[Array, ...]:
    """Clifford gates and the fewest T gates, in time order, for a multiple of a Clifford+T product."""
    pieces = clifford_t_pieces(gate)
    assert pieces is not None
    return tuple(T if matrix == T else projective(matrix) for matrix, _ in pieces)


def t_count(gate: Array) -> int:
    return len(one_qubit_word(gate)) // 2


# One and two qubits


class _InjectedRotation(NamedTuple):
    """The gate frame * injected * frame^-1, which turns each plane (i, j) from the axis i towards j."""

    frame: Array
    injected: Piece
    planes: tuple[tuple[int, int], ...]


@cache
def _basis(width: int) -> Array:
    """The matrices B, stacked, with the phases that make every rotation real."""
    if width == 1:
        matrices = [pauli @ Y for pauli in (X, Y, Z)]
    else:
        matrices = [(pauli @ Y).kron(Y) for pauli in (X, Y, Z)]
        matrices += [Y.kron(pauli @ Y) * IMAGINARY_UNIT for pauli in (X, Y, Z)]
    return Array.concatenate([matrix[None] for matrix in matrices])


def _rotation(gate: Array, width: int) -> _Rows | None:
    """The gate's rotation, up to a sign, if its entries lie in Z[1/sqrt 2]."""
    basis = _basis(width)
    images = (gate @ basis @ gate.T).reshape(len(basis), -1)
    scaled = basis.reshape(len(basis), -1).conjugate() @ images.T / len(gate)
    if width == 1:  # Dividing by the determinant admits any multiple of a unitary.
        scaled /= gate.entry(0, 0) * gate.entry(1, 1) - gate.entry(0, 1) * gate.entry(1, 0)
    if (turn := (scaled @ scaled.T).entry(0, 0).turn()) is None:
        return None
    rotation = scaled * root_of_unity(-turn.numerator, 2 * turn.denominator)
    if 8 % rotation.conductor or rotation.denominator.bit_count() > 1:
        return None
    rows: _Rows = rotation.tolist()
    return rows


@cache
def _moves(width: int) -> tuple[_InjectedRotation, ...]:
    """A conjugate of T for each plane, and of controlled-S for each three. Local frames are preferred."""
    options: list[tuple[Array, Piece]] = [(axis, (T, (0,))) for axis in AXES]
    if width == 2:
        local = [first.kron(second) for first in AXES for second in (*AXES, S)]
        local += [frame @ IDENTITY.kron(S) for frame in local]
        frames = local + [frame @ CNOT @ H.kron(IDENTITY) for frame in local]
        options = [(frame, piece) for frame in frames for piece in ((T, (0,)), (T, (1,)), (CS, (0, 1)))]
    moves: dict[frozenset[frozenset[int]], _InjectedRotation] = {}
    for frame, injected in options:
        rows = _rotation(frame @ product_of([injected], width) @ frame.adjoint(), width) or []
        # Whatever the overall sign, an entry that is +-1/sqrt 2 like the diagonal gives the sense of a turn.
        planes = tuple((i, j) for i, j in permutations(range(len(rows)), 2) if rows[j][i] == rows[i][i] != 0)
        moves.setdefault(frozenset(map(frozenset, planes)), _InjectedRotation(frame, injected, planes))
    return tuple(sorted(moves.values(), key=lambda move: len(move.planes)))


@lru_cache(maxsize=1 << 16)
def _depth(entry: Cyclotomic) -> int:
    """The least k for which sqrt(2)^k * entry lies in Z[sqrt 2]."""
    depth = 0
    while entry.denominator > 1:
        entry, depth = entry * _SQRT_2, depth + 1
    return depth


def _total_depth(rows: _Rows) -> int:
    return sum(_depth(entry) for row in rows for entry in row)


def _undone(move: _InjectedRotation, rows: _Rows) -> _Rows:
    rows = list(rows)
    for i, j in move.planes:
        pairs = list(zip(rows[i], rows[j], strict=True))
        rows[i] = [(x + y) * _HALF_SQRT_2 for x, y in pairs]
        rows[j] = [(y - x) * _HALF_SQRT_2 for x, y in pairs]
    return rows


def _clearing_moves(rows: _Rows, moves: Sequence[_InjectedRotation]) -> Iterator[_InjectedRotation]:
    """Moves that leave a signed permutation, the last to act coming first.

    The move that lowers the denominators most is taken while there is one. Where that stalls, one column is
    cleared, which always succeeds: its deepest entries pair off, since its length is 1.
    """
    while _total_depth(rows):
        best = min(moves, key=lambda move: _total_depth(_undone(move, rows)))
        if _total_depth(_undone(best, rows)) < _total_depth(rows):
            rows = _undone(best, rows)
            yield best
            continue
        column = min(
            (k for k in range(len(rows)) if any(_depth(row[k]) for row in rows)),
            key=lambda k: max(_depth(row[k]) for row in rows),
        )
        while any(_depth(row[column]) for row in rows):
            best = min(moves, key=lambda move: _depths(_undone(move, rows), column))
            rows = _undone(best, rows)
            yield best
        cleared = next(k for k, row in enumerate(rows) if row[column])
        moves = [move for move in moves if all(cleared not in plane for plane in move.planes)]


def _depths(rows: _Rows, column: int) -> tuple[list[int], int]:
    return sorted((_depth(row[column]) for row in rows), reverse=True), _total_depth(rows)


def _by_turning_planes(gate: Array, width: int) -> list[Piece] | None:
    if (rows := _rotation(gate, width)) is None:
        return None
    wires, last_frame = tuple(range(width)), Array.identity(len(gate))
    backwards: list[Piece] = []
    for move in _clearing_moves(rows, _moves(width)):
        if len(backwards) >= 2 * MAX_INJECTIONS:
            return None
        backwards += [(last_frame.adjoint() @ move.frame, wires), move.injected]
        gate = move.frame @ product_of([move.injected], width).adjoint() @ move.frame.adjoint() @ gate
        last_frame = move.frame
    return [(last_frame.adjoint() @ gate, wires), *reversed(backwards)]


# Three qubits


def _diagonal_pieces(gate: Array) -> list[Piece] | None:
    """The phase of |abc> is a polynomial in the bits. Its terms must be powers of T, controlled-S and CCZ."""
    if gate.support().sum() != len(gate) or not np.diagonal(gate.support()).all():
        return None
    pieces: list[Piece] = []
    for count, unit, order in ((1, T, 8), (2, CS, 4), (3, controlled(CZ), 2)):
        for wires in combinations(range(3), count):
            state = sum(4 >> wire for wire in wires)
            missing = gate.entry(state, state) / gate.entry(0, 0) / product_of(pieces, 3).entry(state, state)
            if (turn := missing.turn()) is None or order % turn.denominator:
                return None
            if not turn:
                continue
            power = product_of([(unit, tuple(range(count)))] * int(turn % 1 * order), count)
            parts = [(power, wires)] if count == 3 else clifford_t_pieces(power) or ()
            pieces += [(matrix, tuple(wires[w] for w in inner)) for matrix, inner in parts]
    return pieces


def _by_conjugation(gate: Array) -> list[Piece] | None:
    """Covers two controls on a half turn such as X or H, and after a CNOT, a controlled SWAP."""
    # With T, the axes are those through the midpoints of a cube's edges.
    tilted = [[axis, *quarter, T, H] for axis in AXES for quarter in ([], [S])]
    links: list[list[Piece]] = [[]]
    links += [[(CNOT, pair)] for pair in permutations(range(3), 2)]
    for link, axis, target in product(links, [*([axis] for axis in AXES), *tilted], range(3)):
        frame = [*((matrix, (target,)) for matrix in reversed(axis)), *link]
        change = product_of(frame, 3)
        if (diagonal := _diagonal_pieces(change.adjoint() @ gate @ change)) is not None:
            return [*((matrix.adjoint(), wires) for matrix, wires in reversed(frame)), *diagonal, *frame]
    return None
