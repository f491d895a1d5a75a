"""The Clifford gates of one and two qubits, up to a phase."""

from functools import cache, lru_cache
from itertools import product

import networkx

from q8double.braids.images import projective_product
from q8double.claims.standard import CZ, IDENTITY, ISING_EXCHANGES, SWAP, H, S, tensor_factors
from q8double.exact.array import Array
from q8double.exact.matrices import projective
from q8double.programs.steps import Turns


@cache
def shortest_turns() -> dict[Array, Turns]:
    """For each of the 24 one-qubit Clifford gates, in projective form, a shortest braid."""
    generators = ISING_EXCHANGES | {-k: matrix.adjoint() for k, matrix in ISING_EXCHANGES.items()}
    graph: networkx.DiGraph[Array] = networkx.DiGraph()
    found = [IDENTITY]
    for gate in found:
        for k, matrix in generators.items():
            if (following := projective_product(matrix, gate)) not in graph:
                found.append(following)
            graph.add_edge(gate, following, generator=k)
    paths = networkx.single_source_shortest_path(graph, IDENTITY).items()
    return {
        gate: tuple(graph.edges[e]["generator"] for e in networkx.utils.pairwise(path))
        for gate, path in paths
    }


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


def local_cliffords(gate: Array) -> tuple[Array, Array] | None:
    """The two one-qubit Clifford gates, in projective form, whose tensor product is a multiple of this."""
    factors = tensor_factors(gate)
    if factors is None or any(turns_for(factor) is None for factor in factors):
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
