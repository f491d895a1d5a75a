"""The one-qubit Clifford gates as braids, in the frames of a qubit."""

from functools import cache, lru_cache

from q8double.braids.breadth_first import breadth_first
from q8double.circuits.gates import IDENTITY, ISING_EXCHANGES
from q8double.exact.array import Array
from q8double.exact.matrices import projective, projective_product
from q8double.programs.values import Turns


@cache
def shortest_turns() -> dict[Array, Turns]:
    """For each of the 24 one-qubit Clifford gates, in projective form, a shortest braid."""
    generators = ISING_EXCHANGES | {-k: matrix.adjoint() for k, matrix in ISING_EXCHANGES.items()}
    return dict(
        breadth_first(IDENTITY, list(generators), lambda gate, k: projective_product(generators[k], gate))
    )


def gate_of(turns: Turns) -> Array:
    """What a braid does in a qubit's frames, up to a phase."""
    gate = IDENTITY
    for k in turns:
        gate = (ISING_EXCHANGES[k] if k > 0 else ISING_EXCHANGES[-k].adjoint()) @ gate
    return gate


@lru_cache(maxsize=4096)
def turns_for(gate: Array) -> Turns | None:
    """A shortest braid for a multiple of a one-qubit Clifford gate; None for any other matrix."""
    return shortest_turns().get(projective(gate))
