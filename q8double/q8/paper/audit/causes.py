"""The paper's independent errors, worst first, each with its repair.

A slip is counted if the printed text has a meaning, and that meaning is false. Words that can be read so
that they hold, and symbols with only one possible reading, are remarks on the findings instead.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial

from q8double.exact.matrices import ratio
from q8double.exact.number import root_of_unity
from q8double.q8.paper.audit.braid_matrices import COMPUTER, PAIRS, full_turn
from q8double.q8.paper.audit.errata import Cause
from q8double.q8.paper.audit.findings import FACTORING, FORMULAS, MATRICES, MODULAR, PARTICLES, WORDS
from q8double.q8.paper.audit.modular import s_cells
from q8double.q8.paper.audit.witnesses import readable
from q8double.q8.paper.compact import Pair
from q8double.q8.paper.matrices import (
    DIAGONAL_REPAIRS,
    printed_number,
    with_cz_mended,
    with_sigma_2_mended,
    with_sigma_3_mended,
    with_sigma_3_rephased,
)
from q8double.q8.paper.printed import PAPER, Paper

_TWO_QUBITS = "Appendix, Two qubit braid matrices"
_F_AND_R = "Appendix, F and R symbols"
_S_AND_T = "Appendix, S and T matrices"

_SWAPPED = {
    "Phi_x Sigma_y = Phi_z Phi_tilde_z": "Phi_x Sigma_y = Sigma_z Sigma_tilde_z",
    "Sigma_x Sigma_y = Sigma_z Sigma_tilde_z": "Sigma_x Sigma_y = Phi_z Phi_tilde_z",
}
_EXTRA_BAR = {"rho_bar_x Delta_bar = Delta_bar": "rho_bar_x Delta_bar = Delta"}


def with_rules(changes: Mapping[str, str], paper: Paper) -> Paper:
    rules = {
        place: tuple(changes.get(r, r) for r in printed) for place, printed in paper.fusion_rules.items()
    }
    return replace(paper, fusion_rules=rules)


def _outcomes(paper: Paper, family: str) -> list[str]:
    """What the main text gives for the family's pair. Exchanging x with y leaves the outcomes as they are."""
    kinds = sorted(name.removesuffix("_x").removesuffix("_y") for name in PAIRS[family])
    opening = f"{kinds[0]}_x {kinds[1]}_y = "
    rule = next(rule for rule in paper.fusion_rules["Fusion and braiding"] if rule.startswith(opening))
    return rule.removeprefix(opening).split()


def with_rules_and_their_phases(changes: Mapping[str, str], paper: Paper) -> Paper:
    """New outcomes change a pair's full turn, and so its exchanges by a square root of that change.

    The phase comes from the rules alone. So it mends sigma_1 only if sigma_1 followed from the printed rule.
    """
    mended, phases = with_rules(changes, paper), {}
    for family in PAIRS:
        change = ratio(
            full_turn(family, _outcomes(mended, family)), full_turn(family, _outcomes(paper, family))
        )
        for quarters in (-1, 1, 2):
            if change is not None and change == root_of_unity(quarters, 4):
                phases[family] = f"E({Fraction(quarters, 4)})"
    return replace(mended, family_phases=phases)


def _rules_shown(rules: list[str]) -> str:
    sides = ([side.split() for side in rule.split("=")] for rule in rules)
    return " and ".join(f"{' ⊗ '.join(left)} = {' ⊕ '.join(right)}" for left, right in sides)


def _shown(entry: str) -> str:
    return readable(str(printed_number(entry)))


def _swapped_rules() -> Cause:
    repair = partial(with_rules_and_their_phases, _SWAPPED)
    phases = " and ".join(f"{_shown(z)} for {family}" for family, z in repair(PAPER).family_phases.items())
    return Cause(
        "serious",
        "Two fusion rules have their outcomes swapped",
        "Fusion and braiding; Appendix, Fusion rules, last block",
        f"{_rules_shown(list(_SWAPPED))}.",
        f"{_rules_shown(list(_SWAPPED.values()))}, of which the appendix has the second under "
        "“Dyons only”. These rules label the qubits' states. The printed sigma_1 agree with the printed "
        f"rules, so two families of matrices lack a factor: {phases}. That changes no gate.",
        repair,
        (PARTICLES, MATRICES),
    )


def _sigma_2(family: str) -> Cause:
    right, first = DIAGONAL_REPAIRS[family], PAPER.one_qubit[family, 2][1][0].split()[0]
    _, _, c, _, e = map(_shown, PAPER.variables[family].split())
    return Cause(
        "misprint",
        f"The first entry of sigma_2 for {family}",
        f"{COMPUTER}; Table of a to e",
        f"{_shown(first)} in row 1, column 1, behind the factor 1/√2. In the table, c = {c} and e = {e}.",
        f"{right} in that place. In the table, c = e = {right}.",
        partial(with_sigma_2_mended, family=family),
        (MATRICES, WORDS),
    )


def _with_s_cells(changes: Mapping[Pair, str], paper: Paper) -> Paper:
    cells = {**s_cells(paper), **changes}
    rows = {row: " ".join(cells[row, column] for column in paper.s_columns.split()) for row in paper.s_rows}
    return replace(paper, s_rows=rows)


def _in_s(title: str, where: str, rows: Mapping[str, Mapping[str, str]], mirrored: bool = False) -> Cause:
    """With `mirrored`, the transposed cells change too."""
    shown = {(row, column): cell for row, cells in rows.items() for column, cell in cells.items()}
    changes = shown | {(column, row): cell for (row, column), cell in shown.items() if mirrored}
    return Cause(
        "misprint",
        title,
        f"Table of the modular S matrix, {where}",
        ", ".join(s_cells(PAPER)[key] for key in shown) + ".",
        ", ".join(shown.values()) + ".",
        partial(_with_s_cells, changes),
        (MODULAR,),
    )


def with_symbols(changes: Mapping[str, str], paper: Paper) -> Paper:
    return replace(paper, symbols={**paper.symbols, **changes})


CAUSES = (
    Cause(
        "serious",
        "The 8 × 8 matrices do not represent the braid group",
        f"{_TWO_QUBITS}; {COMPUTER}",
        "sigma_1 to sigma_5 are braid matrices, and map projectively onto those of eight Ising anyons.",
        "Neither holds, even up to phases and with the misprints below corrected. Both hold if rows 2, 3, 6 "
        "and 7 of sigma_3 are multiplied by exp(iπ/4), and its other rows by exp(-iπ/4). But then the words "
        "for CNOT and CZ no longer give those gates. So these two words are true of the paper's matrices "
        "without the misprints, but are not shown to work on anyons. D(Q8) anyons do have a CNOT, by "
        "another word with charge measurements.",
        with_sigma_3_rephased,
        (MATRICES,),
    ),
    _swapped_rules(),
    Cause(
        "misprint",
        "Two entries of the 8 × 8 sigma_3 stand one column too far left",
        _TWO_QUBITS,
        "b in row 6, column 5 and in row 7, column 6.",
        "b on the diagonal in both rows.",
        with_sigma_3_mended,
        (MATRICES, WORDS),
    ),
    *map(_sigma_2, DIAGONAL_REPAIRS),
    _in_s(
        "The signs between rho_bar and the Phi and Sigma anyons in S",
        "row rho_bar, last four columns, and likewise in column rho_bar",
        {"rho_bar": {"Phi": "eps/4", "Phi_tilde": "eps/4", "Sigma": "-eps/4", "Sigma_tilde": "-eps/4"}},
        mirrored=True,
    ),
    _in_s(
        "The sign and size of the Sigma block of S",
        "last two rows and columns, row by row",
        {
            "Sigma": {"Sigma": "-delta/2", "Sigma_tilde": "delta/2"},
            "Sigma_tilde": {"Sigma": "delta/2", "Sigma_tilde": "-delta/2"},
        },
    ),
    _in_s(
        "A factor 2 in row Phi_tilde of S",
        "row Phi_tilde, columns Phi and Phi_tilde",
        {"Phi_tilde": {"Phi": "-delta/2", "Phi_tilde": "delta/2"}},
    ),
    _in_s("One entry in the first row of S", "first row, column Delta", {"1": {"Delta": "1/4"}}),
    Cause(
        "misprint",
        "One fusion rule has a bar too many",
        "Appendix, Fusion rules, dyons only",
        f"{_rules_shown(list(_EXTRA_BAR))}.",
        f"{_rules_shown(list(_EXTRA_BAR.values()))}.",
        partial(with_rules, _EXTRA_BAR),
        (PARTICLES,),
    ),
    Cause(
        "misprint",
        "One entry of the controlled-Z",
        "Appendix, Exactly realizable quantum gates",
        "0 in row 3, column 3.",
        "1.",
        with_cz_mended,
        (WORDS,),
    ),
    Cause(
        "misprint",
        "The number of dyons",
        "Quantum double of the quaternions",
        "14 composite dyons.",
        "13, as the paper lists them. With the vacuum, 4 fluxons and 4 chargeons that makes 22.",
        lambda paper: replace(paper, counts={**paper.counts, "dyons": 13}),
        (PARTICLES,),
    ),
    Cause(
        "notation",
        "Indices in the Clebsch–Gordan formulas",
        f"{_F_AND_R}, the projection formula and the quotient that follows from it",
        "The last Lambda has the indices m_j m_q. On the left, m_l goes with m_i m_j, and m_k with m_q m_p.",
        "The last Lambda has the indices m_j m_p. On the left, m_k and m_l trade places.",
        partial(with_symbols, {"column of the last Lambda": "m_p", "outcome in the first bracket": "m_k"}),
        (FORMULAS,),
    ),
    Cause(
        "notation",
        "A summation index in the formula for F",
        _F_AND_R,
        "The sum runs over m_q, and leaves m_l free.",
        "It runs over m_l, with m_q fixed. On the paper's qubits the printed formula is right as it is.",
        partial(with_symbols, {"index summed in F": "m_l"}),
        (FORMULAS,),
    ),
    Cause(
        "notation",
        "The d in the formula for T",
        _S_AND_T,
        "d is the quantum dimension.",
        "d is the dimension of the irrep Gamma.",
        partial(with_symbols, {"d in T": "dimension of Gamma"}),
        (MODULAR,),
    ),
    Cause(
        "notation",
        "The ket after the inverse Fourier transform",
        "Appendix, Shor's algorithm",
        "|x'>.",
        "|y>.",
        partial(with_symbols, {"ket after the Fourier transform": "|y>"}),
        (FACTORING,),
    ),
    Cause(
        "notation",
        "The name of the modular group",
        _S_AND_T,
        "S and T span SL(2, C).",
        "They represent SL(2, Z).",
        partial(with_symbols, {"modular group": "SL(2, Z)"}),
        (MODULAR,),
    ),
)
