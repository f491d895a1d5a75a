"""The general circuit on anyons: built, proved and run if N is small, and otherwise counted."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from sympy import Rational

from q8double.common.errors import IncompleteProofError, InputError, located
from q8double.common.verdict import Verdict
from q8double.exact.enclosure import read_rational, rounded_down, rounded_up
from q8double.shor.arithmetic_proof import prove_arithmetic
from q8double.shor.classical import find_period, from_period, without_a_circuit
from q8double.shor.counting import count_gates, count_program
from q8double.shor.order_finding import cutoff_error, depth_for, order_finding_circuit, round_count
from q8double.shor.result import ShorResult
from q8double.shor.sparse_run import run_sparse
from q8double.targets.compiling import compile_circuit, target_named

MAX_BUILT_N = 127
MAX_COUNTED_BITS = 2048
DEFAULT_WITHIN = Fraction(1, 1000)
_SMALLEST_WITHIN = Fraction(1, 10**20)


def _read_within(within: Any) -> Fraction:
    with located("within"):
        distance = DEFAULT_WITHIN if within is None else read_rational(within)
    if not _SMALLEST_WITHIN <= distance < 1:
        raise InputError("within must be at least 1e-20 and below 1, since some gates are approximated")
    return distance


def _proved(verdict: Verdict) -> Verdict:
    if not verdict:
        raise IncompleteProofError(f"it is not proved that {verdict.statement}: {verdict.witness}")
    return verdict


def _cutoff_remarks(n: int, depth: int) -> Iterator[str]:
    if error := cutoff_error(round_count(n), depth):
        yield (
            f"The circuit leaves out the rotations by less than π/2^{depth}, "
            f"which moves its distribution by at most {rounded_up(error, 3):g}."
        )


def _built(n: int, a: int, depth: int, model: str, within: str) -> ShorResult:
    circuit = order_finding_circuit(n, a, depth)
    arithmetic = _proved(prove_arithmetic(circuit, n, a))
    program = compile_circuit(circuit, model=model, within=within)
    proofs, run = (arithmetic, _proved(program.proof)), run_sparse(circuit)
    period, found = find_period(n, a, run.probabilities)
    factors, ending = from_period(n, a, period)
    remark = (
        "The probabilities come from the circuit's gates, in floating point. "
        "The anyons were run gadget by gadget, not as a whole."
    )
    return ShorResult(
        n,
        a,
        "anyons",
        factors,
        (remark, *_cutoff_remarks(n, depth), found, ending),
        period,
        (run,),
        counts=program.counts,
        gates=count_gates(n, a, depth),
        proofs=proofs,
        bound=Rational(program.bound),
    )


def _counted(n: int, a: int, depth: int, model: str, within: str) -> ShorResult:
    gates, counts, estimated = count_program(n, a, depth, model, Fraction(within))
    injected = "Each Toffoli or T gate is one injection, whose ancillas and their steps are not counted."
    remarks = (
        f"This is a count: above N = {MAX_BUILT_N} the program is not built, proved or run, "
        "and N is not factored.",
        'A figure with "about" is an estimate, scaled up from small samples. The others are exact.',
        *([injected] if counts.injections else []),
        f"The program is counted as if compiled within {within} of the circuit.",
        *_cutoff_remarks(n, depth),
    )
    return ShorResult(n, a, "count", (), remarks, counts=counts, gates=gates, estimated=estimated)


def run_general(n: int, a: int, model: str, within: Any) -> ShorResult:
    """At most half of the distance goes to leaving out small rotations, and the rest to the compiler."""
    model, distance = target_named(model).model.name, _read_within(within)
    if answer := without_a_circuit(n, a):
        return ShorResult(n, a, "classical", answer[0], (answer[1],), circuit="general")
    rounds = round_count(n)
    depth = depth_for(rounds, distance / 2)
    rest = f"{rounded_down(distance - cutoff_error(rounds, depth), 3):g}"
    result = (_built if n <= MAX_BUILT_N else _counted)(n, a, depth, model, rest)
    return replace(result, circuit="general", model=model)
