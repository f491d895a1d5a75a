"""The one-qubit Clifford gates as braids of a bundle."""

from functools import cache, lru_cache

from q8double.braids.breadth_first import breadth_first
from q8double.circuits.gates import IDENTITY
from q8double.compiler.target import Target
from q8double.exact.array import Array
from q8double.exact.matrices import projective, projective_product
from q8double.programs.codes.readout import cases_of, read_out
from q8double.programs.values import Turns


@cache
def _exchanges(target: Target) -> dict[int, Array]:
    """Up to a phase. The frames are such that these are the same for all kinds, orderings and charges."""
    code = target.code_of(target.qubit)
    case, exchanges = next(cases_of(target.model.category, [code])), {}
    for k in range(1, target.width):
        (part,) = read_out([code], case.state.braided((k,), 0), case.lengths).parts.values()
        exchanges[k] = part.matrix
    return exchanges | {-k: matrix.adjoint() for k, matrix in exchanges.items()}


@cache
def shortest_turns(target: Target) -> dict[Array, Turns]:
    """For each of the 24 one-qubit Clifford gates, in projective form, a shortest braid."""
    exchanges = _exchanges(target)
    return dict(
        breadth_first(IDENTITY, list(exchanges), lambda gate, k: projective_product(exchanges[k], gate))
    )


def gate_of(target: Target, turns: Turns) -> Array:
    """What a braid does in a qubit's frames, up to a phase."""
    gate = IDENTITY
    for k in turns:
        gate = _exchanges(target)[k] @ gate
    return gate


@lru_cache(maxsize=4096)
def turns_for(target: Target, gate: Array) -> Turns:
    """A shortest braid for a multiple of a one-qubit Clifford gate."""
    return shortest_turns(target)[projective(gate)]
