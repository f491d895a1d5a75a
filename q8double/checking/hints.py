"""What holds in place of a refuted claim."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from q8double.checking.claim import Claim
from q8double.checking.equation import ClaimedGate
from q8double.checking.judgement import Judgement
from q8double.circuits.gate_names import locally_equivalent, named_gate
from q8double.circuits.gates import SWAP, tensor_factors
from q8double.common.errors import LimitError
from q8double.exact.array import Array
from q8double.exact.matrices import is_reversible, ratio
from q8double.exact.scaled import Scaled


def _cyclotomic(matrix: Scaled | None) -> Array | None:
    """A cyclotomic multiple of the matrix."""
    form = None if matrix is None else matrix.up_to_a_root()
    return None if form is None else form[0]


def _up_to_what(loosely: Judgement) -> str:
    assert loosely.evidence is not None
    _, _, squares, factor = loosely.evidence
    if set(squares) == {1}:
        return "a phase" if loosely.phase is None else f"the phase {loosely.phase}"
    return "a factor" if factor is None else f"the factor {factor}"


def _variants(claim: Claim, gate: Array | None) -> Iterator[tuple[str, Claim]]:
    if claim.word is not None:
        hint = "it holds with the word in the reverse order; the rightmost factor acts first"
        yield hint, claim.with_word(claim.word.reversed())
    yield "it holds for the mirror image, with every exchange inverted", claim.mirrored()
    if gate is not None and gate.shape == SWAP.shape:
        swapped = ClaimedGate.of("", SWAP @ gate @ SWAP)
        yield "it holds with control and target swapped", replace(claim, gate=swapped)


def _relations(found: Array, gate: Array) -> Iterator[str]:
    """How the map that was found differs from the gate."""
    if found.shape != gate.shape or ratio(found, gate) or not is_reversible(gate.adjoint()):
        return
    if (surplus := named_gate(found @ gate.adjoint())) is not None:
        yield f"it is the gate followed by {surplus[0]}"
    elif gate.shape == SWAP.shape and not tensor_factors(gate) and locally_equivalent(found, gate):
        yield "it holds only up to one-qubit gates"


def hints(claim: Claim, refuted: Judgement, decide: Callable[[Claim], Judgement]) -> Iterator[str]:
    if claim.strict and (loosely := decide(replace(claim, strict=False))):
        yield f"it holds up to {_up_to_what(loosely)}"
        return
    gate = _cyclotomic(claim.gate.entries) if isinstance(claim.gate, ClaimedGate) else None
    for hint, variant in _variants(claim, gate):
        with suppress(LimitError):
            if decide(variant):
                yield hint
    if gate is not None and refuted.outcome == "refuted" and (found := _cyclotomic(refuted.exact)):
        yield from _relations(found, gate)
