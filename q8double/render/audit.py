"""The audit as text for a terminal, and as the page docs/audit.md."""

from collections.abc import Iterator

from q8double.published.audit.findings import Finding
from q8double.published.audit.report import NOT_JUDGED, Audit
from q8double.published.printed import CITATION
from q8double.render.tables.plain import escape_markdown


def audit_text(audit: Audit) -> str:
    lines = [f"The claims of {CITATION}"]
    for topic, findings in audit.topics.items():
        lines += ["", f"== {topic}", *map(repr, findings)]
    return "\n".join([*lines, "", *(f"not judged: {what}" for what in NOT_JUDGED), audit.summary()]) + "\n"


def _claim(finding: Finding) -> str:
    reading = f"; reading: {finding.reading}" if finding.reading else ""
    return f"{escape_markdown(finding.statement)} <br> *{escape_markdown(finding.place + reading)}*"


def _holding(findings: list[Finding]) -> Iterator[str]:
    """Claims with the same place and reading share a line."""
    groups: dict[tuple[str, str | None], list[str]] = {}
    for finding in findings:
        groups.setdefault((finding.place, finding.reading), []).append(
            finding.statement + "".join(f" ({n})" for n in finding.notes)
        )
    for (place, reading), statements in groups.items():
        where = place + (f"; reading: {reading}" if reading else "")
        yield f"- *{escape_markdown(where)}:* {escape_markdown('; '.join(statements))}."


def audit_page(audit: Audit) -> str:
    lines = [
        "# What holds in the paper, and what needs correcting",
        "",
        f"This page judges {CITATION}. The paper's programme is sound: its qubits braid as Ising anyons, "
        "and they do factor 15. A number of its printed tables and matrices need correcting, and its "
        "two-qubit gates hold for its repaired matrices but not for the real anyons that we read into its "
        "missing figure. Four misprints (an entry in two of the sigma_2, two rows of sigma_3, and an entry "
        "of CZ) account for most of the rows on matrices and gate words.",
        "",
        f"{audit.summary()}. Every verdict is exact and is computed from the printed data. Entries of "
        "matrices count from 0 in a witness. `q8double audit --format markdown` writes this page.",
    ]
    for topic, findings in audit.topics.items():
        lines += ["", f"## {topic}", "", "| Needs correcting | Witness | Correction |", "|---|---|---|"]
        for finding in (f for f in findings if not f):
            lines.append(
                f"| {_claim(finding)} | {escape_markdown(finding.witness or '')} "
                f"| {escape_markdown(finding.correction_text())} |"
            )
        lines += ["", "These hold:", "", *_holding([f for f in findings if f])]
    return (
        "\n".join(
            [
                *lines,
                "",
                "## Not judged",
                "",
                *(f"- {what[0].upper()}{escape_markdown(what[1:])}." for what in NOT_JUDGED),
            ]
        )
        + "\n"
    )
