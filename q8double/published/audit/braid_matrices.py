"""The claims about the printed 2 x 2 and 8 x 8 braid matrices."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from q8double.braids.images import projective_order
from q8double.braids.spaces import FusionSpace
from q8double.common.verdict import Verdict, decide
from q8double.exact.array import Array
from q8double.exact.from_sympy import from_sympy
from q8double.exact.linear import compare, ratio
from q8double.exact.number import root_of_unity
from q8double.gates.qubits import quaternion_double
from q8double.gates.standard import GATES, IDENTITY, tensor
from q8double.models.ising import Ising
from q8double.published.audit.findings import Finding, all_of, fact, finding
from q8double.published.audit.matrix_proofs import (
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

_Prover = Callable[[str, Generators], Verdict]


def repair_text(family: str, qubits: int) -> str:
    entry = DIAGONAL_REPAIRS.get(family)
    if qubits == 1:
        return f"with {entry} as the first entry of sigma_2" if entry else "with no change"
    return (f"with c = e = {entry} and " if entry else "with ") + SIGMA_3_REPAIR


def _one_qubit(paper: Paper, family: str) -> Iterator[Finding]:
    printed, mended = generators(paper, family, 1), generators(repaired(paper), family, 1)
    first = generators(paper, FAMILIES[0], 1)
    properties: dict[str, _Prover] = {
        "are unitary": prove_unitary,
        "obey the braid relation": prove_relations,
        "are the Ising matrices up to phases and a change of basis": prove_ising,
    }
    if family != FAMILIES[0]:
        properties[f"equal those of {FAMILIES[0]} up to phases"] = lambda text, m: prove_proportional(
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
    full_turn = Array.diagonal([from_sympy(phase) for phase in model.monodromy(a, b).values()])
    statement = f"sigma_1 of {family} is the R symbol of {a} and {b}"
    claim = decide(statement, [compare(sigma_1 @ sigma_1, full_turn, "its square against the full turn")])
    phases = (root_of_unity(k, 8) for k in (1, -1, 2))
    phase = next((z for z in phases if sigma_1 @ sigma_1 * (z * z) == full_turn), None)
    correction = fact(f"It is, once both matrices are multiplied by {phase}, which changes no gate", phase)
    reading = "only the square is compared, since one exchange of distinct anyons depends on the gauge"
    return finding(COMPUTER, claim, correction, reading)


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


def _two_qubits(paper: Paper, family: str) -> Iterator[Finding]:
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
        correction = prove_unitary(
            f"It is, {f'with {SIGMA_3_REPAIR}' if k == 3 else f'with c = e = {entry}'}", {k: mended[k]}
        )
        yield finding(
            _APPENDIX,
            prove_unitary(f"The 8 × 8 sigma_{k} of {family} is unitary", {k: matrix}),
            correction,
            "the superscript 2 counts the qubits",
        )
    yield finding(
        COMPUTER, prove_only_third_leaks(f"Of {name[0].lower() + name[1:]}, only sigma_3 leaks", printed)
    )
    yield from _as_braids(name, mended)
    yield _not_universal(name, mended)
    if family != FAMILIES[0]:
        first = generators(mended_paper, FAMILIES[0], 2)
        claim = prove_proportional(
            f"{name} equal those of {FAMILIES[0]} up to phases", mended, first, "its counterpart"
        )
        yield finding(COMPUTER, claim, reading="after the repairs")


def _as_braids(name: str, mended: Generators) -> Iterator[Finding]:
    phases = [root_of_unity(1 if row in (2, 3, 6, 7) else -1, 8) for row in range(1, 9)]
    rephased = {**mended, 3: Array.diagonal(phases) @ mended[3]}
    ising = FusionSpace(Ising(), ["sigma"] * 8, "1")
    proofs = [
        prove_ising_of_six("The matrices", rephased),
        prove_ising_of_six("Ising anyons", {k: ising.exchange(k).exact for k in mended}),
        fact("P sigma_3 P is a scalar", ratio(rephased[3][:4, :4], Array.identity(4)), "it is not"),
    ]
    statement = (
        "They are Ising matrices and obey the relations if rows 2, 3, 6, 7 of sigma_3 are multiplied by "
        "exp(I*pi/4) and the others by exp(-I*pi/4); but then P sigma_3 P is a scalar, and no longer "
        "entangles"
    )
    correction, reading = all_of(statement, proofs), "after the repairs, with one family for all five"
    yield finding(
        _APPENDIX, prove_relations(f"{name} represent the braid group", mended), correction, reading
    )
    odd = [k for k, m in mended.items() if not has_two_eigenvalues(m)]
    claim = prove_ising_of_six(f"{name} are projectively those of eight Ising anyons", mended)
    if odd:
        claim = replace(
            claim, witness=f"sigma_{odd[0]} has more than two eigenvalues, and an Ising exchange has two"
        )
    yield finding(COMPUTER, claim, correction, reading)


def _not_universal(name: str, mended: Generators) -> Finding:
    order = clifford_order(mended)
    claim = fact(f"{name} are not universal", order is not None, "they do not permute the Pauli matrices")
    notes = (
        (f"they generate {order:,} maps up to phases, counted by their action on the Pauli matrices",)
        if order
        else ()
    )
    return finding("Introduction", replace(claim, notes=notes), reading="after the repairs")


def _generate_cliffords(matrices: Generators, count: int | None) -> bool:
    """The order alone would not show that the gates are Clifford gates."""
    return projective_order(matrices.values(), limit=1000) == clifford_order(matrices) == count


def findings(paper: Paper) -> Iterator[Finding]:
    for family in FAMILIES:
        yield from _one_qubit(paper, family)
    cliffords = projective_order([GATES["H"], GATES["S"]], limit=1000)
    claim = fact(
        f"The 2 × 2 matrices generate the {cliffords} Clifford gates, and so are not universal",
        _generate_cliffords(generators(repaired(paper), FAMILIES[0], 1), cliffords),
        "they generate another group",
    )
    yield finding(COMPUTER, claim, reading="up to phases, and after the repairs")
    paulis = [GATES[name] for name in "XYZ"]
    count = projective_order(paulis, limit=1000)
    claim = fact(
        "The Clifford group is spanned by the Pauli matrices",
        count == cliffords,
        f"they generate {count} of its {cliffords} gates",
    )
    correction = fact(
        "It is the group that permutes the Pauli matrices",
        clifford_order({1: GATES["H"], 2: GATES["S"]}) == cliffords,
    )
    yield finding(COMPUTER, claim, correction, "generated as a group, up to phases")
    i, j, k = (pauli * root_of_unity(-1, 4) for pauli in paulis)
    claim = fact(
        "The Pauli matrices represent the quaternions", i @ i == j @ j == k @ k == i @ j @ k == -IDENTITY
    )
    yield finding(COMPUTER, claim, reading="once multiplied by -i")
    for family in FAMILIES:
        yield from _two_qubits(paper, family)
