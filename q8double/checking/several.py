"""One verdict for several proved claims about a program, such as one for each outcome of a measurement."""

from collections.abc import Sequence
from itertools import combinations

from q8double.checking.equation import ClaimedGate
from q8double.checking.judgement import Evidence, Judgement
from q8double.checking.systems import System
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.programs.values import Condition, Not, passes


def _exclude(one: Condition, other: Condition) -> bool:
    """Whether no branch can meet both."""
    return any(
        name == other_name and not isinstance(value, Not) and not passes(value, test)
        for first, second in ((one, other), (other, one))
        for name, value in first
        for other_name, test in second
    )


def _mean_chance(evidence: Evidence) -> Cyclotomic:
    """The probability of the claim's branches, averaged over the starting states."""
    gate, size = evidence.claim.gate, evidence.system.size
    share = gate.on(size).squared_norm() / size if isinstance(gate, ClaimedGate) else ONE
    return sum(evidence.squares, ZERO) * share / len(evidence.squares)


def _cover_all(verdicts: Sequence[Judgement]) -> bool:
    """No probability is above 1, so if their mean is 1, they are 1 from every state."""
    proofs = [
        verdict.evidence for verdict in verdicts if verdict.evidence is not None and not verdict.symbols
    ]
    conditions = [proof.claim.condition for proof in proofs]
    return (
        all(_exclude(*pair) for pair in combinations(conditions, 2))
        and sum(map(_mean_chance, proofs), ZERO) == 1
    )


def together(verdicts: Sequence[Judgement], system: System) -> Judgement:
    shared = [note for note in verdicts[0].notes if all(note in verdict.notes for verdict in verdicts)]
    cover = ["together they cover every outcome"] if _cover_all(verdicts) else []
    return Judgement(
        f"the program meets all its {len(verdicts)} claims, on {system.name}",
        True,
        equations=sum(verdict.equations for verdict in verdicts),
        notes=(*cover, *shared),
        outcome="proved",
        branch_count=sum(verdict.branch_count for verdict in verdicts),
        rounds=verdicts[0].rounds if len({verdict.rounds for verdict in verdicts}) == 1 else (),
        claims=tuple(verdicts),
        all_branches=lambda: (branch for verdict in verdicts for branch in verdict.all_branches()),
        spelling=system.spelling,
        symbols=verdicts[0].symbols,
    )
