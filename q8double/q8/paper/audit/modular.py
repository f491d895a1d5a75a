"""The claims about S and T."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from q8double.braids.image.order import projective_order
from q8double.common.errors import IncompleteProofError
from q8double.common.verdict import Verdict, decide
from q8double.exact.array import Array
from q8double.exact.number import ZERO, Cyclotomic
from q8double.q8.paper.audit.findings import Finding, counted, fact, finding, on_paper, remarked
from q8double.q8.paper.audit.witnesses import compared
from q8double.q8.paper.compact import Pair, compact_s, expanded_s
from q8double.q8.paper.printed import Paper
from q8double.q8.qubits import quaternion_double

_TABLE = "Table of the modular S matrix"
_FORMULAS = "Appendix, S and T matrices"


def _at_anyons(place: tuple[int, ...]) -> str:
    return f"at ({quaternion_double().category.named(*place)})"


def _unitary(statement: str, s: Array) -> Verdict:
    unit = Array.identity(len(s))
    return decide(statement, [compared(s @ s.adjoint(), unit, "S S†", "the identity", _at_anyons)])


def _symmetric(statement: str, s: Array) -> Verdict:
    return decide(statement, [compared(s, s.T, "S", "its transpose", _at_anyons)])


def _verlinde(statement: str, s: Array) -> Verdict:
    """As printed, with no complex conjugate."""
    weights = Array.of([x.inverse() for x in s[0].entries()])
    counts = (s[:, None] * s * weights) @ s.T
    fusion = Array.of_integers(quaternion_double().category.fusion)
    return decide(statement, [compared(counts, fusion, "the formula", "the fusion table", _at_anyons)])


def s_cells(paper: Paper) -> dict[Pair, str]:
    return {
        (row, column): cell
        for row, cells in paper.s_rows.items()
        for column, cell in zip(paper.s_columns.split(), cells.split(), strict=True)
    }


def _table(paper: Paper) -> Iterator[Finding]:
    model = quaternion_double()
    derived, is_derived = compact_s(model)
    if not is_derived:
        raise IncompleteProofError("the compact form of S does not expand to S")

    def prove_row(row: str, paper: Paper) -> Verdict:
        wrong = [
            f"S[{row}, {key[1]}] is {derived[key]}, not {cell}"
            for key, cell in s_cells(paper).items()
            if key[0] == row and cell != derived[key]
        ]
        return fact(f"Row {row} of S is {', '.join(paper.s_rows[row].split())}", not wrong, "; ".join(wrong))

    properties = {
        "is unitary": _unitary,
        "is symmetric": _symmetric,
        "gives the fusion rules by Verlinde's formula": _verlinde,
    }

    def prove_property(text: str, paper: Paper) -> Verdict:
        return properties[text](f"The printed S {text}", expanded_s(model, s_cells(paper)))

    for row in paper.s_rows:
        yield on_paper(paper, _TABLE, partial(prove_row, row))
    for text in properties:
        yield on_paper(paper, _TABLE, partial(prove_property, text))


def _character(a: int, flux: int, element: int) -> Cyclotomic:
    """Tr Gamma(g^-1 element g) for the charge Gamma of a, where g takes its first flux to this one."""
    group, sector = quaternion_double().group, quaternion_double().category.sectors[a]
    inside = group.conjugate(group.inverses[group.conjugacy.transporter[flux]], element)
    irrep = sector.flux.centraliser.exact_irrep(sector.row)
    return irrep.matrices[sector.flux.commuting.searchsorted(inside)].trace().entry()


def _s_by_printed_formula() -> Array:
    category, group = quaternion_double().category, quaternion_double().group

    def entry(a: int, b: int) -> Cyclotomic:
        pairs = product(category.sectors[a].flux.members, category.sectors[b].flux.members)
        terms = (
            _character(a, g, h) * _character(b, h, g)
            for g, h in pairs
            if group.table[g, h] == group.table[h, g]
        )
        return sum(terms, ZERO).conjugate() / group.order

    return Array.of([entry(a, b) for a, b in np.ndindex(category.rank, category.rank)]).reshape(
        category.rank, -1
    )


def _t_formula(paper: Paper) -> Verdict:
    category = quaternion_double().category
    by_formula, twists = [], []
    for a, dimension in enumerate(category.dimensions):
        flux = category.sectors[a].flux.members[0]
        divisors = {"quantum dimension": dimension, "dimension of Gamma": _character(a, flux, 0)}
        by_formula.append(_character(a, flux, flux) / divisors[paper.symbols["d in T"]])
        # The twist is the partial trace of the exchange of two equal anyons.
        twists.append(category.exchange_on_product(a, a).trace().entry() / dimension)
    check = compared(Array.of(by_formula), Array.of(twists), "the formula", "T", _at_anyons)
    return decide("The formula for T gives the topological spins", [check])


def _modular_group(order: int, paper: Paper) -> Verdict:
    category = quaternion_double().category
    s, t = category.s_matrix, Array.diagonal(category.twists)
    relations_hold = s @ s == s @ t @ s @ t @ s @ t == Array.identity(len(s))
    verdicts = {
        "SL(2, C)": fact(
            "S and T span the group SL(2, C)",
            False,
            f"they generate a finite group, of order {order} up to phases",
        ),
        "SL(2, Z)": fact("S and T represent SL(2, Z)", relations_hold, "S S = (S T)^3 = 1 fails"),
    }
    return verdicts[paper.symbols["modular group"]]


def _formulas(paper: Paper) -> Iterator[Finding]:
    category = quaternion_double().category
    s, t = category.s_matrix, Array.diagonal(category.twists)
    claim = _verlinde("Verlinde's formula gives the fusion rules from the true S", s)
    yield remarked(
        finding("Fusion and braiding", claim, reading="the outcome is (C, gamma)"),
        "convention",
        "Verlinde's formula is right for D(Q8), whose S is real. In general the third S is conjugated.",
    )
    check = compared(_s_by_printed_formula(), s, "the formula", "S", _at_anyons)
    reading = "1/H is 1/|H|, and g_A conjugates the class's representative to h_A"
    yield remarked(
        finding(_FORMULAS, decide("The formula for S gives the S matrix", [check]), reading=reading),
        "wording",
        "In the formula for S, 1/H is read as 1/|H|.",
    )
    yield on_paper(paper, _FORMULAS, _t_formula, "the last expression is the diagonal entry")
    order = counted(projective_order([s, t], limit=1000), "the image of SL(2, Z) under S and T")
    yield on_paper(paper, _FORMULAS, partial(_modular_group, order))


def findings(paper: Paper) -> Iterator[Finding]:
    yield from _table(paper)
    yield from _formulas(paper)
