"""The whole audit."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from q8double.common.display import Summarised
from q8double.common.progress import track
from q8double.published.audit import (
    anyons,
    braid_matrices,
    factoring,
    formulas,
    gate_words,
    modular,
    particles,
)
from q8double.published.audit.findings import Finding
from q8double.published.printed import CITATION, PAPER

NOT_JUDGED = (
    "the figures, which are missing from the source, and the noise curves, whose model the paper leaves open",
    "the physics of spinor condensates, and the heuristic argument from Hopf fibrations",
    "that the encoding has the fewest non-computational states, as the rivals are not named",
    "results quoted from other work, such as the universality of SU(2)_k",
)


@dataclass(frozen=True, repr=False)
class Audit(Summarised):
    """The findings by topic. Iterating gives them all; `refuted` gives those that need correcting."""

    topics: dict[str, tuple[Finding, ...]]

    def __iter__(self) -> Iterator[Finding]:
        return (finding for findings in self.topics.values() for finding in findings)

    def __len__(self) -> int:
        return sum(map(len, self.topics.values()))

    @property
    def refuted(self) -> list[Finding]:
        return [finding for finding in self if not finding]

    def summary(self) -> str:
        return (
            f"{len(self)} claims: {len(self) - len(self.refuted)} hold, {len(self.refuted)} need correcting"
        )

    def as_dict(self) -> dict[str, Any]:
        claims = [
            {**f.as_dict(), "topic": topic} for topic, findings in self.topics.items() for f in findings
        ]
        return {"paper": CITATION, "claims": claims, "not_judged": list(NOT_JUDGED)}

    def _summary(self) -> tuple[str, list[list[str]]]:
        rows = [
            [topic, str(sum(map(bool, fs))), str(sum(not f for f in fs))] for topic, fs in self.topics.items()
        ]
        return self.summary(), [["topic", "hold", "need correcting"], *rows]


@cache
def audit() -> Audit:
    """Judge each checkable claim of Génetay Johansen and Simula, exactly, from the printed data.

    >>> dyons = next(finding for finding in audit() if "dyons is" in finding.statement)
    >>> dyons.holds, dyons.witness
    (False, 'there are 13')
    """
    topics = {
        "The group, the particles and their fusion": particles.findings(PAPER),
        "S and T": modular.findings(PAPER),
        "Clebsch–Gordan coefficients, F and R": formulas.findings(),
        "The printed braid matrices": braid_matrices.findings(PAPER),
        "The gate words": gate_words.findings(PAPER),
        "Real anyons": anyons.findings(),
        "Factoring 15": factoring.findings(),
    }
    return Audit({topic: tuple(findings) for topic, findings in track(topics.items(), "audit")})
