"""The verdict on one claim of the paper."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from q8double.common.errors import IncompleteProofError
from q8double.common.verdict import Verdict, decide

PAIR_READING = (
    "the missing figure is read as (Sigma_x, Sigma_y, Sigma_z | Phi_x, Phi_y, Sigma_z) with total charge 1, "
    "which gives the paper's basis but has one anyon twice"
)
FOLLOW_UP = "Our own question, not the paper's claim"


@dataclass(frozen=True, repr=False)
class Finding(Verdict):
    """A claim, its `place` in the paper, and the `reading` taken where the text leaves a choice.

    A refuted claim has a `correction`: the derived value or the smallest repair, with a verdict of its own.
    """

    place: str = ""
    reading: str | None = None
    correction: Verdict | None = None

    @property
    def status(self) -> str:
        return "holds" if self.holds else "REFUTED"

    def correction_text(self) -> str:
        if self.correction is None:
            return ""
        return self.correction.statement + (
            " (proved)" if self.correction else f" (FAILS: {self.correction.witness})"
        )

    def remarks(self) -> list[str]:
        labelled = {"place": self.place, "reading": self.reading}
        correction = [f"correction: {self.correction_text()}"] if self.correction is not None else []
        return [
            *(f"{key}: {text}" for key, text in labelled.items() if text),
            *super().remarks(),
            *correction,
        ]

    def as_dict(self) -> dict[str, Any]:
        correction = None if self.correction is None else self.correction.as_dict()
        return super().as_dict() | {"place": self.place, "reading": self.reading, "correction": correction}


def finding(
    place: str, verdict: Verdict, correction: Verdict | None = None, reading: str | None = None
) -> Finding:
    """The correction is kept only if the claim fails."""
    shared = {name: getattr(verdict, name) for name in ("equations", "phase", "probability", "witness")}
    notes = verdict.notes if verdict else ()
    kept = None if verdict else correction
    return Finding(
        verdict.statement, verdict.holds, **shared, notes=notes, place=place, reading=reading, correction=kept
    )


def fact(statement: str, holds: object, witness: str = "") -> Verdict:
    """The verdict on one exact comparison."""
    return Verdict(statement, bool(holds), 1, witness=None if holds else witness)


def refutation(statement: str, succeeds: bool, witness: str) -> Verdict:
    """The verdict from an argument that can only refute: its failure would not prove the statement."""
    if not succeeds:
        raise IncompleteProofError(f"the argument against {statement!r} does not go through")
    return fact(statement, False, witness)


def all_of(statement: str, verdicts: Iterable[Verdict]) -> Verdict:
    return decide(statement, ((v.equations, None if v else f"{v.statement}: {v.witness}") for v in verdicts))


def restated(statement: str, verdict: Verdict) -> Verdict:
    return replace(verdict, statement=statement)
