"""The Clifford gates of one and two qubits, up to a phase."""

from functools import lru_cache
from itertools import product

from q8double.circuits.gates import CZ, IDENTITY, SWAP, H, S, X, Y, Z, tensor_factors
from q8double.exact.array import Array
from q8double.exact.matrices import is_reversible, projective, ratio


@lru_cache(maxsize=4096)
def is_clifford(gate: Array) -> bool:
    """Whether a 2 x 2 matrix is a multiple of a unitary that takes X and Z to Pauli matrices."""
    images = (gate @ pauli @ gate.adjoint() for pauli in (X, Z))
    return is_reversible(gate) and all(any(ratio(image, p) for p in (X, Y, Z)) for image in images)


def local_cliffords(gate: Array) -> tuple[Array, Array] | None:
    """The two one-qubit Clifford gates, in projective form, whose tensor product is a multiple of this."""
    factors = tensor_factors(gate)
    if factors is None or not all(map(is_clifford, factors)):
        return None
    return projective(factors[0]), projective(factors[1])


@lru_cache(maxsize=4096)
def split_two_qubit(gate: Array) -> tuple[tuple[Array, Array], tuple[Array, ...], tuple[Array, Array]] | None:
    """A two-qubit Clifford gate as local gates, then CZ or SWAP or both or none, then local gates."""
    axes = (IDENTITY, H, H @ S)
    for core in ((), (SWAP,), (CZ,), (CZ, SWAP)):
        for before in product(axes if CZ in core else axes[:1], repeat=2):
            done = before[0].kron(before[1])
            for step in core:
                done = step @ done
            if after := local_cliffords(gate @ done.adjoint()):
                return (before[0], before[1]), core, after
    return None
