"""The verdict on a claim about a word."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from sympy import ImmutableMatrix

from q8double.common.display import printable
from q8double.common.verdict import Verdict
from q8double.exact.array import Array
from q8double.exact.matrix import to_matrix
from q8double.exact.number import Cyclotomic
from q8double.gates.claims.claim import Claim
from q8double.gates.claims.systems import System

Outcome = Literal["proved", "evaluated", "refuted", "leaks", "other encoding", "annihilates"]
_STATUS = {
    "refuted": "REFUTED",
    "leaks": "LEAKS",
    "other encoding": "OTHER ENCODING",
    "annihilates": "ANNIHILATES",
}


class Evidence(NamedTuple):
    """The claim's word is `factor` times the other side."""

    claim: Claim
    system: System
    factor: Cyclotomic


@dataclass(frozen=True, repr=False)
class Judgement(Verdict):
    """What `check` returns. `outcome` is "proved", "refuted", "leaks", "other encoding" or "annihilates".

    A word alone that is none of the last three is "evaluated". `ordering` lists the anyons after the word,
    `matrix` is the word on the gate's states, and `gate` names it if it is a multiple of a known gate.

    >>> from q8double import check
    >>> judgement = check("X = s1 s2 s1", on="ising")
    >>> judgement.outcome, judgement.gate
    ('refuted', 'H')
    """

    outcome: Outcome = "refuted"
    ordering: tuple[str, ...] = ()
    gate: str | None = None
    hints: tuple[str, ...] = ()
    exact: Array | None = None
    evidence: Evidence | None = field(default=None, compare=False)

    @property
    def matrix(self) -> ImmutableMatrix | None:
        return None if self.exact is None else to_matrix(self.exact)

    @property
    def status(self) -> str:
        return _STATUS.get(self.outcome, self.outcome)

    def remarks(self) -> list[str]:
        ordering = [f"final ordering: {', '.join(self.ordering)}"] if self.ordering else []
        return [*super().remarks(), *(f"hint: {hint}" for hint in self.hints), *ordering]

    def as_dict(self) -> dict[str, Any]:
        rows = None if self.exact is None else [[printable(x) for x in row] for row in self.exact.tolist()]
        details = {"outcome": self.outcome, "ordering": list(self.ordering), "gate": self.gate}
        return super().as_dict() | details | {"hints": list(self.hints), "matrix": rows}
