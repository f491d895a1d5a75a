"""The claims about the printed 2 x 2 and 8 x 8 braid matrices."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations, product

from sympy.combinatorics import Permutation, PermutationGroup

from q8double.braids.images import projective_order
from q8double.braids.proofs import prove_braid_relations
from q8double.common.errors import listed
from q8double.common.verdict import Verdict, decide
from q8double.exact.array import Array
from q8double.exact.linear import compare, ratio
from q8double.exact.number import root_of_unity
from q8double.gates.claims.systems import TwoQubits
from q8double.gates.qubits import quaternion_double
from q8double.gates.standard import GATES, IDENTITY, ISING_EXCHANGES, PAULIS, Y, tensor
from q8double.published.audit.findings import Finding, all_of, fact, finding, restated
from q8double.published.matrices import (
    DIAGONAL_REPAIRS,
    FAMILIES,
    SIGMA_3_REPAIR,
    generators,
    printed_number,
    repaired,
)
from q8double.published.printed import Paper

COMPUTER = "ΣΦ anyon computer"
_APPENDIX = "Appendix, Two qubit braid matrices"
_PAIRS = {
    "PhiPhi": ("Phi_x", "Phi_y"),
    "SigmaSigma": ("Sigma_x", "Sigma_y"),
    "SigmaPhi": ("Sigma_x", "Phi_y"),
}

_Matrices = Mapping[int, Array]
_Prover = Callable[[str, _Matrices], Verdict]


def repair_text(family: str, qubits: int) -> str:
    entry = DIAGONAL_REPAIRS.get(family)
    if qubits == 1:
        return f"with {entry} as the first entry of sigma_2" if entry else "with no change"
    return (f"with c = e = {entry} and " if entry else "with ") + SIGMA_3_REPAIR


def _unitary(statement: str, matrices: _Matrices) -> Verdict:
    return decide(
        statement,
        (
            compare(m @ m.adjoint(), Array.identity(len(m)), f"sigma_{k} times its adjoint against 1")
            for k, m in matrices.items()
        ),
    )


def _braid_relations(statement: str, matrices: _Matrices) -> Verdict:
    checks = []
    for (j, a), (k, b) in combinations(matrices.items(), 2):
        sides = (
            (a @ b @ a, b @ a @ b, f"s{j} s{k} s{j} = s{k} s{j} s{k}")
            if k == j + 1
            else (a @ b, b @ a, f"s{j} s{k} = s{k} s{j}")
        )
        checks.append(compare(*sides))
    return decide(statement, checks)


def _proportional(statement: str, matrices: _Matrices, targets: _Matrices, name: str) -> Verdict:
    factors = {k: ratio(matrices[k], target) for k, target in targets.items()}
    wrong = [k for k, factor in factors.items() if factor is None or factor.abs_squared() != 1]
    return fact(
        statement,
        not wrong,
        "; ".join(f"sigma_{k} = {matrices[k].tolist()} is no phase times {name}" for k in wrong),
    )


def _ising(statement: str, matrices: _Matrices) -> Verdict:
    usual = {k: matrix.adjoint() for k, matrix in ISING_EXCHANGES.items()}
    return _proportional(
        statement,
        {k: Y @ m @ Y for k, m in matrices.items()},
        usual,
        "the Ising matrix, after conjugation by Y",
    )


def _has_two_eigenvalues(matrix: Array) -> bool:
    """Whether the square is a combination of the matrix and 1."""
    first, second = (
        m - Array.identity(len(m)) * (m.trace().entry() / len(m)) for m in (matrix, matrix @ matrix)
    )
    return not second or ratio(second, first) is not None


def _one_qubit(paper: Paper, family: str) -> Iterator[Finding]:
    printed, mended = generators(paper, family, 1), generators(repaired(paper), family, 1)
    first = generators(paper, FAMILIES[0], 1)
    properties: dict[str, _Prover] = {
        "are unitary": _unitary,
        "obey the braid relation": _braid_relations,
        "are the Ising matrices up to phases and a change of basis": _ising,
    }
    if family != FAMILIES[0]:
        properties[f"equal those of {FAMILIES[0]} up to phases"] = lambda text, m: _proportional(
            text, m, first, "its counterpart"
        )
    for text, prove in properties.items():
        yield finding(
            COMPUTER,
            prove(f"The 2 × 2 matrices of {family} {text}", printed),
            prove(f"They {text}, {repair_text(family, 1)}", mended),
        )
    yield _monodromy(family, printed[1])


def _monodromy(family: str, sigma_1: Array) -> Finding:
    model, (a, b) = quaternion_double(), _PAIRS[family]
    twists = model.category.twists
    true = {twists[c.index] / (twists[model[a].index] * twists[model[b].index]) for c in model.fuse(a, b)}

    def squares(matrix: Array) -> set[object]:
        return {matrix.entry(k, k) ** 2 for k in (0, 1)}

    witness = (
        f"its square has the eigenvalues {listed(sorted(map(str, squares(sigma_1))))}, "
        f"and the full turn {listed(sorted(map(str, true)))}"
    )
    claim = fact(f"sigma_1 of {family} is the R symbol of {a} and {b}", squares(sigma_1) == true, witness)
    correction = fact(
        "It is, once multiplied by exp(I*pi/4), which changes no gate",
        squares(sigma_1 * root_of_unity(1, 8)) == true,
    )
    return finding(
        COMPUTER,
        claim,
        correction,
        "only the square is compared, since a single exchange of distinct anyons depends on the gauge",
    )


def _table_agrees(statement: str, paper: Paper, family: str) -> Verdict:
    (_, first), (_, second) = paper.one_qubit[family, 1], paper.one_qubit[family, 2]
    entries = first[0].split()[0], first[1].split()[1], *second[0].split(), second[1].split()[1]
    pairs = zip(
        "abcde",
        map(printed_number, paper.variables[family].split()),
        map(printed_number, entries),
        strict=True,
    )
    return decide(
        statement,
        (
            (1, None if x == y else f"{name} is {x} in the table and {y} in the matrix")
            for name, x, y in pairs
        ),
    )


def _built_from(statement: str, paper: Paper, family: str) -> Verdict:
    small, large = generators(paper, family, 1), generators(paper, family, 2)
    expected = {k: tensor([IDENTITY, small[k], IDENTITY]) for k in (1, 2)} | {
        6 - k: Array.identity(4).kron(small[k]) for k in (1, 2)
    }
    return decide(
        statement, (compare(large[k], m, f"sigma_{k} against the 2 × 2 matrix") for k, m in expected.items())
    )


def _only_third_leaks(statement: str, matrices: _Matrices) -> Verdict:
    leaking = [k for k, m in matrices.items() if m[4:, :4] or m[:4, 4:]]
    return fact(statement, leaking == [3], f"the generators {leaking} couple the two subspaces")


def _two_qubits(paper: Paper, family: str, derived_relations: Verdict) -> Iterator[Finding]:
    mended_paper = repaired(paper)
    printed, mended = generators(paper, family, 2), generators(mended_paper, family, 2)
    name, entry = f"The 8 × 8 matrices of {family}", DIAGONAL_REPAIRS.get(family)
    claim = _table_agrees(
        f"The values a to e of {family} are the entries of its 2 × 2 matrices", paper, family
    )
    yield finding(
        "Table of a to e",
        claim,
        _table_agrees(f"They are, with c = e = {entry} in both", mended_paper, family),
    )
    claim = _built_from(f"{name} other than sigma_3 act on one qubit as the 2 × 2 matrices", paper, family)
    yield finding(
        _APPENDIX, claim, _built_from(f"They do, with c = e = {entry} in both", mended_paper, family)
    )
    for k, matrix in printed.items():
        correction = _unitary(
            f"It is, {f'with {SIGMA_3_REPAIR}' if k == 3 else f'with c = e = {entry}'}", {k: mended[k]}
        )
        yield finding(
            _APPENDIX,
            _unitary(f"The 8 × 8 sigma_{k} of {family} is unitary", {k: matrix}),
            correction,
            "the superscript 2 counts the qubits",
        )
    yield finding(
        COMPUTER, _only_third_leaks(f"Of {name[0].lower() + name[1:]}, only sigma_3 leaks", printed)
    )
    for state, matrices in (("as printed", printed), ("once repaired", mended)):
        yield finding(
            _APPENDIX,
            _braid_relations(f"{name} represent the braid group, {state}", matrices),
            derived_relations,
        )
    odd = [k for k, m in mended.items() if not _has_two_eigenvalues(m)]
    witness = (
        f"even after the repairs, sigma_{listed(odd)} has more than "
        "two eigenvalues, and every Ising exchange has two"
    )
    claim = fact(f"{name} are projectively those of eight Ising anyons", not odd, witness)
    pairs = all_of(
        "Within each qubit the repaired matrices are Ising matrices",
        [_ising("", generators(mended_paper, family, 1)), _built_from("", mended_paper, family)],
    )
    yield finding(COMPUTER, claim, pairs)
    yield _not_universal(name, mended)


def clifford_order(matrices: _Matrices) -> int | None:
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


def _not_universal(name: str, mended: _Matrices) -> Finding:
    order = clifford_order(mended)
    claim = fact(f"{name} are not universal", order is not None, "they do not permute the Pauli matrices")
    notes = (
        (f"they generate {order:,} maps up to phases, counted by their action on the Pauli matrices",)
        if order
        else ()
    )
    return finding("Introduction", replace(claim, notes=notes), reading="after the repairs")


def findings(paper: Paper) -> Iterator[Finding]:
    for family in FAMILIES:
        yield from _one_qubit(paper, family)
    order = projective_order(generators(repaired(paper), FAMILIES[0], 1).values(), limit=1000)
    cliffords = projective_order([GATES["H"], GATES["S"]], limit=1000)
    claim = fact(
        f"The 2 × 2 matrices generate the {cliffords} Clifford gates, and so are not universal",
        order == cliffords,
        f"they generate {order} maps",
    )
    yield finding(COMPUTER, claim, reading="up to phases, and after the repairs")
    statement = (
        "The derived exchanges, which map each ordering of the "
        "six anyons to another, obey all braid relations"
    )
    derived_relations = restated(statement, prove_braid_relations(TwoQubits("q8").space))
    for family in FAMILIES:
        yield from _two_qubits(paper, family, derived_relations)
