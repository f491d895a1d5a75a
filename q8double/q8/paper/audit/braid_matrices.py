"""The claims about the printed 2 x 2 and 8 x 8 braid matrices."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from q8double.braids.image.order import projective_order
from q8double.circuits.gates import GATES, IDENTITY, tensor
from q8double.common.verdict import Verdict, decide
from q8double.exact.array import Array
from q8double.exact.number import root_of_unity
from q8double.q8.paper.audit.findings import Finding, counted, fact, finding, on_paper, remarked
from q8double.q8.paper.audit.matrix_proofs import (
    Generators,
    clifford_order,
    has_two_eigenvalues,
    prove_ising,
    prove_ising_of_six,
    prove_only_third_leaks,
    prove_proportional,
    prove_relations,
    prove_unitary,
)
from q8double.q8.paper.audit.witnesses import compared, readable
from q8double.q8.paper.matrices import (
    FAMILIES,
    generators,
    printed_number,
    repaired,
)
from q8double.q8.paper.printed import Paper
from q8double.q8.qubits import quaternion_double

COMPUTER = "ΣΦ anyon computer"
_APPENDIX = "Appendix, Two qubit braid matrices"
PAIRS = {
    "PhiPhi": ("Phi_x", "Phi_y"),
    "SigmaSigma": ("Sigma_x", "Sigma_y"),
    "SigmaPhi": ("Sigma_x", "Phi_y"),
}

_Prover = Callable[[str, Generators], Verdict]


def full_turn(family: str, outcomes: Sequence[str]) -> Array:
    """diag(theta_c / (theta_a theta_b)) over the outcomes c that a fusion rule gives the family's pair."""
    model = quaternion_double()
    a, b, *channels = (model.category.twists[model[name].index] for name in (*PAIRS[family], *outcomes))
    return Array.diagonal([c / (a * b) for c in channels])


def _on_generators(prove: _Prover, statement: str, family: str, qubits: int, paper: Paper) -> Verdict:
    return prove(statement, generators(paper, family, qubits))


def _once_unitary(prove: _Prover, statement: str, family: str, paper: Paper) -> Verdict:
    return prove(statement, generators(repaired(paper), family, 2))


def _like_the_first_family(paper: Paper, qubits: int, statement: str, matrices: Generators) -> Verdict:
    return prove_proportional(
        statement, matrices, generators(paper, FAMILIES[0], qubits), f"that of {FAMILIES[0]}"
    )


def _one_qubit(paper: Paper, family: str) -> Iterator[Finding]:
    properties: dict[str, _Prover] = {
        "are unitary": prove_unitary,
        "obey the braid relation": prove_relations,
        "are the Ising matrices up to phases and a change of basis": prove_ising,
    }
    if family != FAMILIES[0]:
        properties[f"equal those of {FAMILIES[0]} up to phases"] = partial(_like_the_first_family, paper, 1)
    for text, prove in properties.items():
        statement = f"The 2 × 2 matrices of {family} {text}"
        yield on_paper(paper, COMPUTER, partial(_on_generators, prove, statement, family, 1), family=family)
    reading = "only the square is compared, since one exchange of distinct anyons depends on the gauge"
    yield on_paper(paper, COMPUTER, partial(_is_r_symbol, family), reading, family)


def _is_r_symbol(family: str, paper: Paper) -> Verdict:
    (a, b), sigma_1 = PAIRS[family], generators(paper, family, 1)[1]
    turn = full_turn(family, [c.name for c in quaternion_double().fuse(a, b)])
    check = compared(sigma_1 @ sigma_1, turn, "the square of sigma_1", f"a full turn of {a} around {b}")
    return decide(f"sigma_1 of {family} is the R symbol of {a} and {b}", [check])


def _table_agrees(family: str, paper: Paper) -> Verdict:
    (_, first), (_, second) = paper.one_qubit[family, 1], paper.one_qubit[family, 2]
    entries = first[0].split()[0], first[1].split()[1], *second[0].split(), second[1].split()[1]
    pairs = zip(
        "abcde",
        map(printed_number, paper.variables[family].split()),
        map(printed_number, entries),
        strict=True,
    )
    return decide(
        f"The values a to e of {family} are the entries of the 2 × 2 matrices",
        (
            (1, None if x == y else readable(f"{name} is {x} in the table and {y} in the matrix"))
            for name, x, y in pairs
        ),
    )


def _built_from(family: str, paper: Paper) -> Verdict:
    small, large = generators(paper, family, 1), generators(paper, family, 2)
    expected = {k: tensor([IDENTITY, small[k], IDENTITY]) for k in (1, 2)} | {
        6 - k: Array.identity(4).kron(small[k]) for k in (1, 2)
    }
    return decide(
        f"The 8 × 8 matrices of {family} other than sigma_3 act on one qubit as the 2 × 2 matrices",
        (compared(large[k], m, f"sigma_{k}", "the 2 × 2 matrix on that qubit") for k, m in expected.items()),
    )


def _is_unitary(family: str, k: int, paper: Paper) -> Verdict:
    return prove_unitary(f"The 8 × 8 sigma_{k} of {family} is unitary", {k: generators(paper, family, 2)[k]})


def _are_ising(statement: str, matrices: Generators) -> Verdict:
    for k, matrix in matrices.items():
        if not has_two_eigenvalues(matrix):
            witness = f"sigma_{k} has more than two eigenvalues, and an Ising exchange has two"
            return fact(statement, False, witness)
    return prove_ising_of_six(statement, matrices)


def _two_qubits(paper: Paper, family: str) -> Iterator[Finding]:
    name = f"The 8 × 8 matrices of {family}"
    claimed = partial(on_paper, paper, family=family)
    yield claimed("Table of a to e", partial(_table_agrees, family))
    yield claimed(_APPENDIX, partial(_built_from, family))
    for k in paper.two_qubit:
        yield claimed(_APPENDIX, partial(_is_unitary, family, k), "the superscript 2 counts the qubits")
    statement = f"Of the 8 × 8 matrices of {family}, only sigma_3 leaks"
    yield claimed(COMPUTER, partial(_on_generators, prove_only_third_leaks, statement, family, 2))

    reading = "with the misprints corrected, and with one family for all five"
    statement = f"{name} represent the braid group"
    yield claimed(_APPENDIX, partial(_once_unitary, prove_relations, statement, family), reading)
    statement = f"{name} are projectively those of eight Ising anyons"
    yield claimed(COMPUTER, partial(_once_unitary, _are_ising, statement, family), reading)

    reading = "with the misprints corrected"
    yield claimed(
        "Introduction", partial(_once_unitary, _not_universal, f"{name} are not universal", family), reading
    )
    if family != FAMILIES[0]:
        prove = partial(_like_the_first_family, repaired(paper), 2)
        statement = f"{name} equal those of {FAMILIES[0]} up to phases"
        yield claimed(COMPUTER, partial(_once_unitary, prove, statement, family), reading)


def _not_universal(statement: str, matrices: Generators) -> Verdict:
    order = counted(clifford_order(matrices), "the group of the 8 × 8 matrices")
    note = f"they generate {order:,} maps up to phases, counted by their action on the Pauli matrices"
    return replace(fact(statement, True), notes=(note,))


def _generate_cliffords(matrices: Generators, count: int) -> bool:
    """The order alone would not show that the gates are Clifford gates."""
    order = counted(projective_order(matrices.values(), limit=1000), "the group of the 2 × 2 matrices")
    return order == clifford_order(matrices) == count


def _spanned_by_paulis(paulis: Sequence[Array]) -> Finding:
    """Four orthogonal 2 x 2 matrices span them all."""
    overlaps = Array.of([(p.adjoint() @ q).trace().entry() for p, q in product(paulis, repeat=2)])
    is_basis = overlaps.reshape(4, 4) == Array.identity(4) * 2
    claim = fact("The Clifford group is spanned by the Pauli matrices", is_basis, "they are not orthogonal")
    return remarked(
        finding(COMPUTER, claim, reading="spanned linearly, with the identity"),
        "wording",
        "The Pauli matrices “span” the Clifford group linearly; they do not generate it as a group.",
    )


def findings(paper: Paper) -> Iterator[Finding]:
    for family in FAMILIES:
        yield from _one_qubit(paper, family)
    cliffords = counted(projective_order([GATES["H"], GATES["S"]], limit=1000), "the Clifford group")
    claim = fact(
        f"The 2 × 2 matrices generate the {cliffords} Clifford gates, and so are not universal",
        _generate_cliffords(generators(repaired(paper), FAMILIES[0], 1), cliffords),
        "they generate another group",
    )
    yield finding(COMPUTER, claim, reading="up to phases, and with the misprints corrected")
    paulis = [GATES[name] for name in "XYZ"]
    yield _spanned_by_paulis([IDENTITY, *paulis])
    i, j, k = (pauli * root_of_unity(-1, 4) for pauli in paulis)
    claim = fact(
        "The Pauli matrices represent the quaternions", i @ i == j @ j == k @ k == i @ j @ k == -IDENTITY
    )
    yield finding(COMPUTER, claim, reading="once multiplied by -i")
    for family in FAMILIES:
        yield from _two_qubits(paper, family)
