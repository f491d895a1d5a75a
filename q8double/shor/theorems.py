"""What `verify` proves about Shor's circuit for 15."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from q8double.common.verdict import Verdict
from q8double.exact.number import Cyclotomic
from q8double.shor.on_anyons import run_on_anyons, run_whole_program


def _peaks(statement: str, probabilities: Sequence[Cyclotomic]) -> Verdict:
    holds = list(probabilities) == [Fraction(1, 2), 0, Fraction(1, 2), 0]
    witness = None if holds else f"it gives {probabilities}"
    return Verdict(statement, holds, len(probabilities), witness=witness)


def _shor() -> Verdict:
    statement = (
        "Shor's circuit for 15 on 12 anyons gives 0 and 2 with probability 1/2 each, over all branches"
    )
    return _peaks(statement, run_on_anyons(11, seed=0).probabilities)


def _whole_shor(controlled_phase: str, means: str) -> Verdict:
    run = run_whole_program(11, controlled_phase, seed=0, with_noise=False)
    statement = (
        f"Shor's circuit for 15, on {run.counts.anyons} anyons and {means}, "
        "gives 0 and 2 with probability 1/2 each"
    )
    return _peaks(statement, run.probabilities)


def shor_theorems() -> Iterator[Verdict]:
    yield _shor()
    yield _whole_shor("injected", "with the controlled phase injected")
    yield _whole_shor("measured", "by exchanges and charge measurements alone")
