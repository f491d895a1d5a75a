"""Operations on plain qubits with classical bits, and the exact comparison of two sequences of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from flint import acb_mat

from q8double.braids.moves import summed
from q8double.circuits.gates import IDENTITY, applied
from q8double.circuits.primitives import Primitive
from q8double.exact.array import Array
from q8double.exact.number import IMAGINARY_UNIT, ONE, ZERO, Cyclotomic
from q8double.programs.values import Value

Values = tuple[Value | None, ...]
Known = frozenset[tuple[str, Value | None]]

NUMBER_ONE = Array.identity(1)
_PROJECTORS = (Array.diagonal([1, 0]), Array.diagonal([0, 1]))
_TO_ZERO = (Array.of([[1, 0], [0, 0]]), Array.of([[0, 1], [0, 0]]))


class Kraus(NamedTuple):
    """The term weight * M rho M^dagger, with the values that it writes. None is a variable left unset."""

    values: Values
    matrix: Array
    weight: Cyclotomic = ONE


@dataclass(frozen=True, eq=False)
class Action:
    """The terms for each tuple of values that it reads.

    A long braid has none, but a `block`: its map from the qubits to the qubits, if all that it reads is 1.
    """

    rows: Mapping[Values, Sequence[Kraus]]
    block: acb_mat | None = None


class Operation(NamedTuple):
    """`forgets` names the variables that nothing reads later, and `step` is that at which it begins."""

    action: Action
    wires: tuple[int, ...]
    reads: tuple[str, ...] = ()
    writes: tuple[str, ...] = ()
    forgets: tuple[str, ...] = ()
    step: int = 0

    def placed(self, wires: tuple[int, ...], step: int) -> Operation:
        """Several times quicker than `_replace`."""
        return Operation(self.action, wires, self.reads, self.writes, self.forgets, step)


@lru_cache(maxsize=4096)
def _action(primitive: Primitive) -> Action:
    """It reads the condition, the inputs, and the old value of a bit that it might leave as it is."""
    unit = Array.identity(2 ** len(primitive.wires))
    tested, taken = len(primitive.condition), len(primitive.condition) + len(primitive.inputs)
    keeps_old = bool(primitive.condition) and primitive.bit is not None
    rows: dict[Values, list[Kraus]] = {}
    for read in product((0, 1), repeat=taken + 1 if keeps_old else taken):
        if not all(read[:tested]):
            rows[read] = [Kraus(read[taken:], unit)]
        elif primitive.kind == "compute":
            number = int("0" + "".join(map(str, read[tested:taken])), 2)
            rows[read] = [Kraus((primitive.table[number],), unit)]
        elif primitive.kind == "measure":
            rows[read] = [Kraus(() if primitive.bit is None else (k,), p) for k, p in enumerate(_PROJECTORS)]
        elif primitive.matrix is None:
            rows[read] = [Kraus((), matrix) for matrix in _TO_ZERO]
        else:
            # A gate's matrix may be only a multiple of a unitary.
            size = (primitive.matrix.adjoint() @ primitive.matrix).entry(0, 0)
            rows[read] = [Kraus((), primitive.matrix, size.inverse())]
    return Action(rows)


def operation_of(primitive: Primitive, variables: Sequence[str]) -> Operation:
    """What a primitive of a circuit means."""
    writes = () if primitive.bit is None else (variables[primitive.bit],)
    reads = tuple(variables[bit] for bit in (*primitive.condition, *primitive.inputs))
    anywhere = primitive._replace(
        wires=(0,) * len(primitive.wires),
        bit=None if primitive.bit is None else 0,
        inputs=(0,) * len(primitive.inputs),
        condition=(0,) * len(primitive.condition),
    )
    return Operation(
        _action(anywhere), primitive.wires, reads + writes if primitive.condition else reads, writes
    )


class Path(NamedTuple):
    """If the bits were `assumed` at the start, they can end as `values`, with this map on the qubits."""

    assumed: Known
    values: Known
    matrix: Array


# Each path with its weight. The matrices have 1 as their first entry, so equal paths are merged.
Mixture = frozenset[tuple[Path, Cyclotomic]]

NOTHING: Mixture = frozenset({(Path(frozenset(), frozenset(), NUMBER_ONE), ONE)})


def mixture(paths: Iterable[tuple[Path, Cyclotomic]]) -> Mixture:
    terms = []
    for path, weight in paths:
        if (place := path.matrix.first_nonzero()) is not None:
            first = path.matrix.entry(*place)
            scaled = path if first == 1 else path._replace(matrix=path.matrix / first)
            terms.append((scaled, weight * first.abs_squared()))
    return frozenset(summed(terms).items())


def with_qubits(paths: Mixture, columns: Array) -> Mixture:
    """With further qubits on the right: in a state, or as inputs if `columns` is the identity."""
    return mixture((path._replace(matrix=path.matrix.kron(columns)), weight) for path, weight in paths)


def ignoring(paths: Mixture, states: int) -> Mixture:
    """The same map beside a further input with so many states, the most significant, which it traces out."""
    bras = [Array.identity(states)[k : k + 1] for k in range(states)]
    return mixture(
        (path._replace(matrix=bra.kron(path.matrix)), weight) for path, weight in paths for bra in bras
    )


def assuming(paths: Mixture, bit: str) -> Mixture:
    """Split by the value that a bit had at the start."""
    split = []
    for path, weight in paths:
        if bit in dict(path.assumed):
            return paths
        for value in (0, 1):
            values = frozenset({bit: value, **dict(path.values)}.items())
            split.append((Path(path.assumed | {(bit, value)}, values, path.matrix), weight))
    return frozenset(split)


def acted_on(paths: Mixture, operation: Operation) -> Mixture:
    """The operation's wires are places among the qubits. A bit that was not written yet is assumed."""
    for name in operation.reads:
        if any(name not in dict(path.values) for path, _ in paths):
            paths = assuming(paths, name)
    after = []
    for path, weight in paths:
        known = dict(path.values)
        for term in operation.action.rows[tuple(known[name] for name in operation.reads)]:
            values = known | dict(zip(operation.writes, term.values, strict=True))
            kept = frozenset(item for item in values.items() if item[0] not in operation.forgets)
            matrix = applied(term.matrix, operation.wires, path.matrix) if operation.wires else path.matrix
            after.append((Path(path.assumed, kept, matrix), weight * term.weight))
    return mixture(after)


def _halves(matrix: Array, place: int) -> list[Array]:
    """The rows in which that qubit is 0, and those in which it is 1."""
    grouped = matrix.reshape(2**place, 2, -1)
    return [grouped[:, bit].reshape(-1, matrix.shape[1]) for bit in (0, 1)]


def is_in_zero(paths: Mixture, place: int) -> bool:
    return not any(_halves(path.matrix, place)[1] for path, _ in paths)


def traced(paths: Mixture, place: int) -> Mixture:
    """Without that qubit."""
    return mixture(
        (path._replace(matrix=half), weight) for path, weight in paths for half in _halves(path.matrix, place)
    )


def reordered_qubits(columns: Array, places: Sequence[int]) -> Array:
    """With the qubit at places[k] as the k-th."""
    return columns.reshape(*(2,) * len(places), -1).transpose(*places, len(places)).reshape(*columns.shape)


def among_qubits(matrix: acb_mat, places: Sequence[int], count: int) -> acb_mat:
    """The matrix on the qubits at these places, times the identity on the others of `count`."""
    states = list(product((0, 1), repeat=count))
    own = [sum(bits[k] << power for power, k in enumerate(reversed(places))) for bits in states]
    others = [[bit for k, bit in enumerate(bits) if k not in places] for bits in states]
    rows = range(len(states))
    return acb_mat([[matrix[own[i], own[j]] if others[i] == others[j] else 0 for j in rows] for i in rows])


def overlap(left: Array, right: Array) -> Cyclotomic:
    return (left.conjugate() * right).reshape(-1).sum(0).entry()


def first_difference(left: Mixture, right: Mixture) -> tuple[Known, Known] | None:
    """The assumptions and values for which two mixtures are different maps of density matrices, if any.

    The squared distance of their Choi matrices is the sum of w w' |tr M^dagger M'|^2 over pairs of paths,
    with the weights of one side negated. So different sets of Kraus operators can be found equal.
    """
    groups = defaultdict(list)
    for path, weight in summed([*left, *((path, -weight) for path, weight in right)]).items():
        groups[path.assumed, path.values].append((path.matrix, weight))
    for key in sorted(groups, key=lambda key: sorted(map(str, key[1]))):
        pairs = product(groups[key], repeat=2)
        if sum((w * v * overlap(m, n).abs_squared() for (m, w), (n, v) in pairs), ZERO):
            return key
    return None


def lies_in_span(matrix: Array, spanning: Iterable[Array]) -> bool:
    rest = [*spanning, matrix]
    while len(rest) > 1:
        first, *rest = rest
        if first:
            rest = [other - first * (overlap(first, other) / overlap(first, first)) for other in rest]
    return not rest[0]


def generic_state(count: int) -> Array:
    """A product state that is an eigenstate of no Pauli matrix, and differs from qubit to qubit."""
    state = NUMBER_ONE
    for k in range(count):
        state = state.kron(IDENTITY[:, :1] + IDENTITY[:, 1:] * (IMAGINARY_UNIT * (k + 2) + 1))
    return state
