"""The claims about S and T."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from q8double.braids.images import projective_order
from q8double.common.verdict import Verdict, decide
from q8double.exact.array import Array
from q8double.exact.linear import compare
from q8double.exact.number import ZERO, Cyclotomic
from q8double.gates.qubits import quaternion_double
from q8double.published.audit.findings import Finding, fact, finding, refutation
from q8double.published.compact import compact_s, expanded_s
from q8double.published.printed import Paper

_TABLE = "Table of the modular S matrix"
_FORMULAS = "Appendix, S and T matrices"


def _unitary(statement: str, s: Array) -> Verdict:
    return decide(statement, [compare(s @ s.adjoint(), Array.identity(len(s)), "S S^dagger against 1")])


def _symmetric(statement: str, s: Array) -> Verdict:
    return decide(statement, [compare(s, s.T, "S against its transpose")])


def _verlinde(statement: str, s: Array) -> Verdict:
    """As printed, with no complex conjugate."""
    weights = Array.of([x.inverse() for x in s[0].entries()])
    counts = (s[:, None] * s * weights) @ s.T
    return decide(
        statement,
        [compare(counts, Array.of_integers(quaternion_double().category.fusion), "N from S against N")],
    )


def _table(paper: Paper) -> Iterator[Finding]:
    columns = paper.s_columns.split()
    printed = {
        (row, column): cell
        for row, cells in paper.s_rows.items()
        for column, cell in zip(columns, cells.split(), strict=True)
    }
    model = quaternion_double()
    derived, is_derived = compact_s(model)
    for row, cells in paper.s_rows.items():
        wrong = [key for key in printed if key[0] == row and printed[key] != derived[key]]
        witness = "; ".join(f"S[{row}, {key[1]}] is {derived[key]}, not {printed[key]}" for key in wrong)
        right = [derived[row, column] for column in columns]
        correction = fact(f"The row is {', '.join(right)}", is_derived)
        yield finding(
            _TABLE, fact(f"Row {row} of S is {', '.join(cells.split())}", not wrong, witness), correction
        )
    properties = {
        "is unitary": _unitary,
        "is symmetric": _symmetric,
        "gives the fusion rules by Verlinde's formula": _verlinde,
    }
    for text, prove in properties.items():
        yield finding(
            _TABLE,
            prove(f"The printed S {text}", expanded_s(model, printed)),
            prove(f"With the corrected rows, S {text}", expanded_s(model, derived)),
        )


def _s_by_printed_formula() -> Array:
    category, group = quaternion_double().category, quaternion_double().group

    def character(a: int, flux: int, element: int) -> Cyclotomic:
        sector, inside = (
            category.sectors[a],
            group.conjugate(group.inverses[group.conjugacy.transporter[flux]], element),
        )
        return (
            sector.flux.centraliser.exact_irrep(sector.row)
            .matrices[sector.flux.commuting.searchsorted(inside)]
            .trace()
            .entry()
        )

    def entry(a: int, b: int) -> Cyclotomic:
        pairs = product(category.sectors[a].flux.members, category.sectors[b].flux.members)
        terms = (
            character(a, g, h) * character(b, h, g)
            for g, h in pairs
            if group.table[g, h] == group.table[h, g]
        )
        return sum(terms, ZERO).conjugate() / group.order

    return Array.of([entry(a, b) for a, b in np.ndindex(category.rank, category.rank)]).reshape(
        category.rank, -1
    )


def _formulas() -> Iterator[Finding]:
    category = quaternion_double().category
    s, t = category.s_matrix, Array.diagonal(category.twists)
    yield finding(
        "Fusion and braiding",
        _verlinde("Verlinde's formula gives the fusion rules from the true S", s),
        reading=(
            "for D(Q8), whose S is real; in general the third S is conjugated, and the outcome is (C, gamma)"
        ),
    )
    claim = decide(
        "The formula for S gives the S matrix", [compare(_s_by_printed_formula(), s, "the formula against S")]
    )
    yield finding(
        _FORMULAS, claim, reading="1/H is 1/|H|, and g_A conjugates the class's representative to h_A"
    )
    # The twist is the partial trace of the exchange of two equal anyons.
    twists = [
        category.exchange_on_product(a, a).trace().entry() / d for a, d in enumerate(category.dimensions)
    ]
    claim = decide(
        "The formula for T gives the topological spins",
        [compare(t, Array.diagonal(twists), "the formula against the R-matrix")],
    )
    yield finding(
        _FORMULAS,
        claim,
        reading=(
            "the last expression is the diagonal entry, and d is the degree of Gamma, "
            "not the quantum dimension as the text has it"
        ),
    )
    order = projective_order([s, t], limit=1000)
    claim = refutation(
        "S and T span the group SL(2, C)",
        order is not None,
        f"they generate a finite group, of order {order} up to phases",
    )
    unit = Array.identity(len(s))
    correction = fact(
        "They represent SL(2, Z): S^2 = (S T)^3 = 1", s @ s == unit and s @ t @ s @ t @ s @ t == unit
    )
    yield finding(_FORMULAS, claim, correction)


def findings(paper: Paper) -> Iterator[Finding]:
    yield from _table(paper)
    yield from _formulas()
