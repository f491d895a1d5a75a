"""The audit as a table: the errata, then the remarks, then what holds."""

import re

from q8double.q8.paper.audit.errata import Erratum
from q8double.q8.paper.audit.outline import KEY, holding_claims, introduction, remarks_by_kind
from q8double.q8.paper.audit.report import NOT_JUDGED, audit
from q8double.render.tables.request import Request
from q8double.render.tables.shapes import Cell, Content, Listing, notated, prose

# The notation of the audit's sentences that `notated` does not know, and its LaTeX.
_MATHEMATICS = {
    r"\b(Phi|Sigma)(Phi|Sigma)\b": r"\\\1\\\2",
    r"exp\((-?\d*)iπ/(\d+)\)": r"e^{\1i\\pi/\2}",
    r"√(\d+)": r"\\sqrt{\1}",
    r"\|(x'|y)>": r"|\1\\rangle",
    r"\b([mjPgh])_(\w)\b": r"\1_\2",
    r"\bPi_(\d)": r"\\Pi_\1",
    r"\b(Lambda|Gamma|delta|gamma)\b": r"\\\1",
    r"\beps\b": r"\\epsilon",
    r"\b([aF])\^(r|-1)": r"\1^{\2}",
    r"\b([eijk])_bar\b": r"\\bar{\1}",
    r"(?<![\w])(-i\b|-\d+|-(?=eps|delta)|i\b)": r"{\1}",
}
_ANY_MATHEMATICS = re.compile("|".join(f"(?:{pattern})" for pattern in _MATHEMATICS))


def _typeset(text: str) -> Cell:
    pieces, position = [], 0
    for match in _ANY_MATHEMATICS.finditer(text):
        if text[: match.start()].endswith("^"):  # The power of a generator, which `notated` sets.
            continue
        own = next(m for pattern in _MATHEMATICS if (m := re.compile(pattern).match(text, match.start())))
        pieces += [
            notated(text[position : match.start()]).latex,
            f"${own.expand(_MATHEMATICS[own.re.pattern])}$",
        ]
        position = match.end()
    return Cell(text, "".join(pieces) + notated(text[position:]).latex, "prose")


def _styled(text: str, command: str) -> Cell:
    return Cell(text, rf"\{command}{{{_typeset(text).latex}}}", "prose")


def _labelled(label: str, text: str) -> Cell:
    return Cell(f"{label}: {text}", rf"\emph{{{label}:}} {_typeset(text).latex}", "prose")


def _stacked(lines: list[Cell]) -> Cell:
    return Cell(" ".join(c.text for c in lines), r"\newline ".join(c.latex for c in lines), "prose")


def _erratum_row(erratum: Erratum) -> list[Cell]:
    where, *details = (_labelled(label, text) for label, text in erratum.details().items())
    heading = _styled(f"{erratum.heading()} ({erratum.severity}).", "textbf")
    return [_stacked([heading, where]), _stacked(details)]


def _section(heading: str, items: list[str]) -> list[list[Cell]]:
    first, *others = map(_typeset, items)
    return [[_styled(heading, "textbf"), first], *([prose(""), item] for item in others)]


def audit_table(request: Request) -> Content:
    """`hide_trivial` keeps the errata alone."""
    rows = [_erratum_row(erratum) for erratum in audit().errata]
    if not request.hide_trivial:
        for heading, remarks in remarks_by_kind(audit()).items():
            rows += _section(f"{heading} (not counted)", remarks)
        for topic, claims in holding_claims(audit()).items():
            rows += _section(f"What holds: {topic}", claims)
        rows += _section("Not judged", [f"{what[0].upper()}{what[1:]}." for what in NOT_JUDGED])
    scope = ["Only the errata are listed."] if request.hide_trivial else []
    caption = _typeset(" ".join([*introduction(audit()), KEY, *scope]))
    return Content(caption, Listing([prose("claim"), prose("verdict")], rows))
