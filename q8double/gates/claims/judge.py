"""Deciding a claim on a system."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from q8double.braids.evaluate import Evaluator
from q8double.braids.matrices import Ordering
from q8double.braids.words import Word
from q8double.common.errors import InputError, LimitError, abridged
from q8double.exact.array import Array
from q8double.exact.linear import ratio, sparse_product
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.to_sympy import phase_and_probability, to_sympy
from q8double.gates.claims.claim import Claim, Gate
from q8double.gates.claims.judgement import Evidence, Judgement, Outcome
from q8double.gates.claims.recognise import locally_equivalent, named_gate
from q8double.gates.claims.systems import System
from q8double.gates.standard import SWAP, tensor_factors

_PRINTED_UP_TO = 16


def _differing_entry(word: Array, other: Array, strict: bool) -> str:
    """An entry that tells the matrices apart, once the factor is fixed by the first entry that can."""
    anchor = (word * other).first_nonzero()
    factor = ONE if strict or anchor is None else word.entry(*anchor) / other.entry(*anchor)
    place = (word - other * factor).first_nonzero()
    if place is None:
        return f"the word is {factor} times the other side, and that factor is no phase"
    scaled = f"; entry {list(anchor)} fixes the factor {factor}" if anchor and factor != 1 else ""
    return (
        f"entry {list(place)} is {word.entry(*place)} in the word, "
        f"but should be {other.entry(*place) * factor}{scaled}"
    )


class _Trial:
    def __init__(self, claim: Claim, system: System, strict: bool) -> None:
        self.claim, self.system, self.strict = claim, system, strict
        self.evaluator = Evaluator(system.step, system.dimension)
        self.ordering, self.matrix = self.evaluator.evaluate(claim.word, system.start)
        sense = "" if claim.other is None else " exactly" if strict else " up to a phase"
        self.base = Judgement(
            f"{claim}{sense}, on {system.name}", False, ordering=system.anyons(self.ordering)
        )

    def failed(self, outcome: Outcome, witness: str, matrix: Array | None = None) -> Judgement:
        return replace(self.base, outcome=outcome, witness=witness, exact=matrix)

    def judge(self) -> Judgement:
        if isinstance(self.claim.other, Word):
            return self._against_word(*self.evaluator.evaluate(self.claim.other, self.system.start))
        inputs, outputs = self.system.states(self.system.start), self.system.states(self.ordering)
        assert inputs is not None
        images = self.matrix if inputs == Array.identity(len(inputs)) else self.matrix @ inputs
        if not images:
            return self.failed("annihilates", "the word sends every state to 0, so it never succeeds")
        if outputs is None:
            failure = self.failed(
                "other encoding",
                (
                    "the word ends in an ordering that has no basis for the gate (only "
                    "q8 and q8:Phi have frames, and only within a qubit)"
                ),
            )
            return replace(
                failure,
                notes=((f"in the bases of fusion trees, the word is {_shown(self.matrix)}"),),
                exact=self.matrix,
            )
        logical = sparse_product(outputs.adjoint(), images)
        if sparse_product(outputs, logical) != images:
            kept = _weight(logical) / _weight(images)
            return self.failed(
                "leaks",
                f"the share {1 - kept} of the output, averaged over inputs, leaves the qubits' states",
                logical,
            )
        known = named_gate(logical)
        self.base = replace(self.base, exact=logical, gate=known[0] if known else None)
        if isinstance(self.claim.other, Gate):
            return self._against_gate(logical, self.claim.other.matrix)
        if known and (named := self._against_gate(logical, known[1])):
            return replace(
                named, outcome="evaluated", notes=(f"the word is {known[0]}", *named.notes), evidence=None
            )
        success = ratio(sparse_product(logical, logical.adjoint()), Array.identity(len(logical)))
        probability = to_sympy(success) if success and self._exchanges_are_unitary else None
        evaluated = replace(self.base, holds=True, outcome="evaluated", probability=probability)
        return replace(evaluated, notes=(_description(logical),))

    def _proved(self, factor: Cyclotomic, equations: int, *notes: str) -> Judgement:
        phase, probability = phase_and_probability(factor)
        evidence = Evidence(self.claim, self.system, factor)
        proved = replace(self.base, holds=True, outcome="proved", equations=equations, notes=notes)
        return replace(proved, phase=phase, probability=probability, evidence=evidence)

    def _against_word(self, ordering: Ordering, other: Array) -> Judgement:
        """Words are compared on all states, not only on those of the qubits."""
        if not self.matrix or not other:
            return self.failed(
                "annihilates", f"the {'right' if self.matrix else 'left'} word sends every state to 0"
            )
        if ordering != self.ordering:
            return self.failed(
                "refuted",
                f"the right word ends in the ordering {', '.join(self.system.anyons(ordering))}",
            )
        factor = ratio(self.matrix, other)
        if factor is None or (factor if self.strict else factor.abs_squared()) != 1:
            refuted = self.failed("refuted", _differing_entry(self.matrix, other, self.strict), self.matrix)
            return replace(refuted, notes=(f"on all states, the left word is {_shown(self.matrix)}",))
        # Two equal words need not succeed for certain, so there is no probability to give.
        proved = replace(self._proved(factor, other.size), exact=self.matrix)
        return (
            replace(proved, probability=None)
            if self.claim.word.has_projector or not self._exchanges_are_unitary
            else proved
        )

    @cached_property
    def _exchanges_are_unitary(self) -> bool:
        """Of the exchanges in the words, which must have been evaluated."""
        exchanges = {
            matrix
            for (_, letter), (_, matrix) in self.evaluator.steps_taken.items()
            if isinstance(letter, int)
        }
        return all(map(_is_sparse_unitary, exchanges))

    def _against_gate(self, logical: Array, matrix: Array | None) -> Judgement:
        gate = Array.identity(len(logical)) if matrix is None else matrix
        factor = ratio(logical, gate)
        is_gate = _is_sparse_unitary(gate)
        post_selected = self.claim.word.has_projector and is_gate and self._exchanges_are_unitary
        if factor is None or (
            factor != 1 if self.strict else factor.abs_squared() != 1 and not post_selected
        ):
            notes = [_description(logical), *([] if is_gate else ["the claimed gate is not unitary"])]
            if not self._exchanges_are_unitary:
                notes.append("an exchange in the word is not unitary")
            return replace(
                self.base, witness=_differing_entry(logical, gate, self.strict), notes=tuple(notes)
            )
        proved = self._proved(factor, gate.size)
        if not (is_gate and self._exchanges_are_unitary):
            note = "the matrices are not all unitary, so this is an identity and has no probability"
            return replace(proved, probability=None, notes=(note,))
        if self.ordering != self.system.start:
            return replace(
                proved, notes=("the ordering has changed, so the phase depends on the choice of frames",)
            )
        return proved


def _is_sparse_unitary(matrix: Array) -> bool:
    return sparse_product(matrix, matrix.adjoint()) == Array.identity(len(matrix))


def _weight(matrix: Array) -> Cyclotomic:
    return (matrix.conjugate() * matrix).reshape(-1).sum(0).entry()


def _shown(matrix: Array) -> str:
    is_small = len(matrix) <= _PRINTED_UP_TO
    return abridged(str(matrix.tolist()), 3000) if is_small else f"a matrix of {len(matrix)} rows"


def _description(logical: Array) -> str:
    if known := named_gate(logical):
        factor = ratio(logical, known[1])
        return f"the word is {known[0]}" + ("" if factor == 1 else f" times {factor}")
    return f"the word is {_shown(logical)}"


def _hints(claim: Claim, system: System, strict: bool, refuted: Judgement) -> Iterator[str]:
    variants = {
        "it holds with the word in the reverse order; the rightmost factor acts first": replace(
            claim, word=claim.word.reversed()
        ),
        "it holds for the mirror image, with every exchange inverted": replace(
            claim, word=claim.word.mirrored()
        ),
    }
    gate = claim.other.matrix if isinstance(claim.other, Gate) else None
    if gate is not None and len(gate) == 4:
        variants["it holds with control and target swapped"] = replace(
            claim, other=Gate("", SWAP @ gate @ SWAP)
        )
    if strict and (loosely := _Trial(claim, system, False).judge()):
        yield f"it holds up to the phase {loosely.phase}"
        return
    for hint, variant in variants.items():
        with suppress(LimitError):
            if _Trial(variant, system, strict).judge():
                yield hint
    found = refuted.exact if refuted.outcome == "refuted" else None
    is_entangling = gate is not None and len(gate) == 4 and not tensor_factors(gate)
    if found and gate and is_entangling and not ratio(found, gate) and locally_equivalent(found, gate):
        yield "it holds only up to one-qubit gates"


def judge(claim: Claim, system: System, strict: bool = False) -> Judgement:
    claim.require_strands(system.strands)
    if isinstance(claim.other, Gate) and claim.other.matrix is not None:
        if len(claim.other.matrix) != system.size:
            raise InputError(
                f"the gate has {len(claim.other.matrix)} rows, but {system.name} has {system.size} states"
            )
        if not system.is_orthonormal():
            raise InputError(
                f"{system.name} has a non-unitary gauge, in which only WORD = WORD has a meaning"
            )
    judgement = _Trial(claim, system, strict).judge()
    judgement = replace(judgement, notes=(*judgement.notes, *system.caveats))
    if judgement or claim.other is None:
        return judgement
    return replace(judgement, hints=tuple(_hints(claim, system, strict, judgement)))
