"""Saying what a matrix is."""

from functools import cache, reduce
from itertools import permutations, product
from math import prod

from sympy.combinatorics import Permutation

from q8double.circuits.gates import CNOT, GATES, SWAP, Y, tensor_factors
from q8double.exact.array import Array
from q8double.exact.matrices import is_reversible, projective, ratio
from q8double.exact.number import ONE, ZERO, Cyclotomic


@cache
def _known_gates() -> dict[Array, tuple[str, Array]]:
    """By projective form; the first name wins. Short products give all 24 one-qubit Clifford gates."""
    named = GATES | {f"{name}†": gate.adjoint() for name, gate in GATES.items()}
    named["SWAP CNOT SWAP"] = SWAP @ CNOT @ SWAP
    cliffords = [name for name in named if len(named[name]) == 2 and name[0] != "T"]
    for count in (2, 3):
        named |= {
            " ".join(names): reduce(Array.__matmul__, [named[n] for n in names])
            for names in product(cliffords[1:7], repeat=count)
        }
    known: dict[Array, tuple[str, Array]] = {}
    for name, gate in named.items():
        known.setdefault(projective(gate), (name, gate))
    return known


def named_gate(matrix: Array) -> tuple[str, Array] | None:
    """The known gate of which the matrix is a multiple, with a name that a claim can use."""
    if ratio(matrix, Array.identity(len(matrix))):
        return "I", Array.identity(len(matrix))
    if len(matrix) not in (2, 4):
        return None
    if known := _known_gates().get(projective(matrix)):
        return known
    if len(matrix) == 4 and (factors := tensor_factors(matrix)):
        left, right = map(named_gate, factors)
        if left and right:
            name = " ⊗ ".join(f"({name})" if " " in name else name for name, _ in (left, right))
            return name, left[1].kron(right[1])
    return None


def _makhlin_invariants(gate: Array) -> tuple[Cyclotomic, Cyclotomic]:
    terms = (
        prod((gate.entry(i, j) for i, j in enumerate(p)), start=ONE) * int(Permutation(p).signature())
        for p in permutations(range(4))
    )
    determinant = sum(terms, ZERO)
    m = gate @ Y.kron(Y) @ gate.T @ Y.kron(Y)
    return m.trace().entry() ** 2 / determinant, (m @ m).trace().entry() / determinant


def locally_equivalent(first: Array, second: Array) -> bool:
    """Whether two-qubit gates differ only by one-qubit gates before and after, by Makhlin's invariants."""
    return (
        is_reversible(first)
        and is_reversible(second)
        and _makhlin_invariants(first) == _makhlin_invariants(second)
    )
