"""Proofs about a set of matrices sigma_k."""

from collections.abc import Mapping
from itertools import combinations, product

from sympy.combinatorics import Permutation, PermutationGroup

from q8double.circuits.gates import ISING_EXCHANGES, PAULIS, Y, tensor
from q8double.common.verdict import Verdict, decide
from q8double.exact.array import Array
from q8double.exact.matrices import ratio
from q8double.q8.paper.audit.findings import all_of, fact
from q8double.q8.paper.audit.witnesses import compared

Generators = Mapping[int, Array]


def prove_unitary(statement: str, matrices: Generators) -> Verdict:
    return decide(
        statement,
        (
            compared(m @ m.adjoint(), Array.identity(len(m)), f"sigma_{k} times its adjoint", "the identity")
            for k, m in matrices.items()
        ),
    )


def prove_relations(statement: str, matrices: Generators) -> Verdict:
    checks = []
    for (j, a), (k, b) in combinations(matrices.items(), 2):
        if k == j + 1:
            checks.append(compared(a @ b @ a, b @ a @ b, f"s{j} s{k} s{j}", f"s{k} s{j} s{k}"))
        else:
            checks.append(compared(a @ b, b @ a, f"s{j} s{k}", f"s{k} s{j}"))
    return decide(statement, checks)


def prove_proportional(statement: str, matrices: Generators, targets: Generators, name: str) -> Verdict:
    factors = {k: ratio(matrices[k], target) for k, target in targets.items()}
    wrong = [k for k, factor in factors.items() if factor is None or factor.abs_squared() != 1]
    return fact(
        statement,
        not wrong,
        "; ".join(f"sigma_{k} is no phase times {name}" for k in wrong),
    )


def prove_ising(statement: str, matrices: Generators) -> Verdict:
    usual = {k: matrix.adjoint() for k, matrix in ISING_EXCHANGES.items()}
    return prove_proportional(
        statement,
        {k: Y @ m @ Y for k, m in matrices.items()},
        usual,
        "the Ising matrix, after conjugation by Y",
    )


def has_two_eigenvalues(matrix: Array) -> bool:
    """Whether the square is a combination of the matrix and 1."""
    first, second = (
        m - Array.identity(len(m)) * (m.trace().entry() / len(m)) for m in (matrix, matrix @ matrix)
    )
    return not second or ratio(second, first) is not None


def prove_only_third_leaks(statement: str, matrices: Generators) -> Verdict:
    leaking = [k for k, m in matrices.items() if m[4:, :4] or m[:4, 4:]]
    return fact(statement, leaking == [3], f"the generators {leaking} couple the two subspaces")


def clifford_order(matrices: Generators) -> int | None:
    """The order up to phases of the matrices' group, if they permute the signed Pauli matrices."""
    qubits = len(matrices[1]).bit_length() - 1
    paulis = [
        tensor(factors) * sign for factors in product(PAULIS.values(), repeat=qubits) for sign in (1, -1)
    ]
    number = {pauli: k for k, pauli in enumerate(paulis)}
    images = [[number.get(m @ pauli @ m.adjoint()) for pauli in paulis] for m in matrices.values()]
    if any(None in image for image in images):
        return None
    return int(PermutationGroup([Permutation(image) for image in images]).order())


def prove_ising_of_six(statement: str, matrices: Generators) -> Verdict:
    """The first five exchanges of eight Ising anyons are characterised by this, up to phases and a basis.

    Each is a combination of 1 and its square, the squares are involutions up to a phase that anticommute
    for neighbours and otherwise commute, and the central s1^2 s3^2 s5^2 has the trace 0.
    """
    squares = {k: m @ m for k, m in matrices.items()}
    unit = Array.identity(len(matrices[1]))
    turns = all(has_two_eigenvalues(m) and ratio(squares[k] @ squares[k], unit) for k, m in matrices.items())
    pairs = combinations(squares.items(), 2)
    signs = all(a @ b == b @ a * (-1 if k == j + 1 else 1) for (j, a), (k, b) in pairs)
    balanced = not (squares[1] @ squares[3] @ squares[5]).trace()
    clifford = fact(
        "The squares", turns and signs and balanced, "they are not those of six Majorana operators"
    )
    return all_of(statement, [prove_unitary("", matrices), prove_relations("", matrices), clifford])
