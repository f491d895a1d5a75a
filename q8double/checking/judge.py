"""Deciding a claim about a word."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from q8double.braids.evaluate import Evaluator
from q8double.braids.matrices import Ordering
from q8double.braids.words import Word
from q8double.checking.approximate import distance_if_defined
from q8double.checking.equation import ClaimedGate, Equation, require_size
from q8double.checking.judgement import Branch, Judgement, Outcome, WordEvidence
from q8double.checking.systems import System, exchanges_are_unitary
from q8double.checking.witnesses import (
    NO_FRAME,
    description,
    differing_entry,
    leak_of,
    radical_entries,
    shown,
    with_map,
)
from q8double.circuits.gate_names import locally_equivalent, named_gate
from q8double.circuits.gates import SWAP, tensor_factors
from q8double.common.errors import LimitError
from q8double.exact.array import Array
from q8double.exact.convert.to_sympy import phase_and_probability, to_sympy
from q8double.exact.matrices import ratio
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.scaled import Scaled
from q8double.exact.sign import is_positive
from q8double.programs.encodings.readout import Logical, Readout


class _Trial:
    """A claim on one system."""

    def __init__(self, claim: Equation, system: System, strict: bool) -> None:
        self.claim, self.system, self.strict = claim, system, strict
        self.evaluator = Evaluator(system.step, system.dimension)
        self.ordering, self.matrix = self.evaluator.evaluate(claim.word, system.start)
        sense = "" if claim.other is None else " exactly" if strict else " up to a phase"
        self.base = Judgement(
            f"{claim}{sense}, on {system.name}", False, ordering=system.anyons(self.ordering)
        )

    def failed(self, outcome: Outcome, witness: str) -> Judgement:
        return replace(self.base, outcome=outcome, witness=witness)

    def judge(self) -> Judgement:
        if isinstance(self.claim.other, Word):
            return self._against_word(*self.evaluator.evaluate(self.claim.other, self.system.start))
        readout = self.system.read(self.ordering, self.matrix)
        if not self.matrix or (readout is not None and not readout.weight):
            return self.failed("annihilates", "the word sends every state to 0, so it never succeeds")
        if readout is None:
            whole = Scaled.plain(self.matrix)
            note = f"in the bases of fusion trees, the word is {shown(whole)}"
            return replace(self.failed("other encoding", f"the word {NO_FRAME}"), notes=(note,), exact=whole)

        self.base = with_map(self.base, readout)
        if leak := leak_of(readout):
            return self.failed("leaks", leak)
        if not isinstance(self.claim.other, ClaimedGate):
            return self._evaluated(readout)
        if readout.logical is None:
            return self.failed("refuted", radical_entries(readout))
        return self._against_gate(readout.logical, self.claim.other.matrix)

    def _evaluated(self, readout: Readout) -> Judgement:
        logical, exact = readout.logical, self.base.exact
        assert exact is not None
        known = logical and named_gate(logical.matrix)
        if logical and known and (named := self._against_gate(logical, known[1])):
            notes = (f"the word is {known[0]}", *named.notes)
            return replace(named, outcome="evaluated", notes=notes, evidence=None)
        success = exact.isometry_factor() if logical or len(readout.parts) == 1 else None
        probability = to_sympy(success) if success and self._exchanges_are_unitary else None
        note = f"the word is {description(logical) if logical else shown(exact)}"
        return replace(self.base, holds=True, outcome="evaluated", probability=probability, notes=(note,))

    def _proved(self, factor: Cyclotomic, logical: Logical, *notes: str) -> Judgement:
        """The word is factor * sqrt(logical.radicand) times the other side."""
        square = factor.abs_squared() * logical.radicand
        is_one_number = logical.has_phase and logical.radicand == 1
        return replace(
            self.base,
            holds=True,
            outcome="proved",
            equations=logical.matrix.size,
            notes=notes,
            phase=phase_and_probability(factor)[0] if logical.has_phase else None,
            probability=to_sympy(square),
            evidence=WordEvidence(self.claim, [self.system], [square], factor if is_one_number else None),
        )

    def _against_word(self, ordering: Ordering, other: Array) -> Judgement:
        """Words are compared on all states, not only on those of the qubits."""
        if not self.matrix or not other:
            side = "right" if self.matrix else "left"
            return self.failed("annihilates", f"the {side} word sends every state to 0")
        if ordering != self.ordering:
            anyons = ", ".join(self.system.anyons(ordering))
            return self.failed("refuted", f"the right word ends in the ordering {anyons}")
        left, whole = Logical(self.matrix, ONE), Scaled.plain(self.matrix)
        self.base = replace(self.base, exact=whole)
        factor = ratio(self.matrix, other)
        has_projector = any(word.has_projector for word in self.claim.words)

        if factor is not None and (factor if self.strict else factor.abs_squared()) == 1:
            proved = self._proved(factor, left)
            # Two equal words need not succeed for certain, so there may be no probability to give.
            is_certain = not has_projector and self._exchanges_are_unitary
            return proved if is_certain else replace(proved, probability=None)
        if factor is not None and has_projector and not self.strict and self._exchanges_are_unitary:
            square = factor.abs_squared()
            rarer, likelier = ("left", "right") if is_positive(1 - square) else ("right", "left")
            chance = square if rarer == "left" else square.inverse()
            note = f"the {rarer} word succeeds with {chance} times the probability of the {likelier} one"
            return replace(self._proved(factor, left, note), probability=to_sympy(chance))
        refuted = self.failed("refuted", differing_entry(left, other, self.strict))
        return replace(refuted, notes=(f"on all states, the left word is {shown(whole)}",))

    @cached_property
    def _exchanges_are_unitary(self) -> bool:
        return exchanges_are_unitary(self.system, self.evaluator)

    def _against_gate(self, logical: Logical, matrix: Array | None) -> Judgement:
        gate = Array.identity(len(logical.matrix)) if matrix is None else matrix
        factor = ratio(logical.matrix, gate)
        is_gate = Scaled.plain(gate).isometry_factor() == 1
        is_physical = is_gate and self._exchanges_are_unitary

        if factor is None:
            fits = False
        elif self.strict:
            fits = factor == 1 and logical.radicand == 1 and logical.has_phase
        else:
            is_post_selected = self.claim.word.has_projector and is_physical
            fits = is_post_selected or factor.abs_squared() * logical.radicand == 1
        if factor is None or not fits:
            notes = [f"the word is {description(logical)}"]
            if not is_gate:
                notes.append("the claimed gate is not unitary")
            if not self._exchanges_are_unitary:
                notes.append("an exchange in the word is not unitary")
            return replace(self.base, witness=differing_entry(logical, gate, self.strict), notes=tuple(notes))

        if not is_physical:
            note = "the matrices are not all unitary, so this is an identity and has no probability"
            return replace(self._proved(factor, logical, note), probability=None)
        if self.ordering != self.system.start:
            note = "the ordering has changed, so the phase depends on the choice of frames"
            return self._proved(factor, logical, note)
        return self._proved(factor, logical)


def _on_every_system(claim: Equation, systems: Sequence[System], strict: bool) -> Judgement:
    """The first failure, or one verdict for all the cases of an encoding."""
    verdicts: list[Judgement] = []
    for system in systems:
        verdict = _Trial(claim, system, strict).judge()
        if verdicts and verdict and claim.other is None and not _is_same_map(verdict, verdicts[0]):
            witness = f"{verdict.notes[0]}, but from {systems[0].case} {verdicts[0].notes[0]}"
            verdict = replace(verdict, holds=False, outcome="refuted", witness=witness, notes=())
        if not verdict:
            return (
                replace(verdict, witness=f"from {system.case}, {verdict.witness}") if system.case else verdict
            )
        verdicts.append(verdict)
    return verdicts[0] if len(verdicts) == 1 else _combined(verdicts, systems)


def _is_same_map(first: Judgement, second: Judgement) -> bool:
    assert first.exact is not None and second.exact is not None
    one, other = first.exact.up_to_a_root(), second.exact.up_to_a_root()
    if one is None or other is None:
        return first.exact[1:] == second.exact[1:] and bool(ratio(first.exact.matrix, second.exact.matrix))
    return bool(ratio(one[0], other[0]))


def _combined(verdicts: Sequence[Judgement], systems: Sequence[System]) -> Judgement:
    first = verdicts[0]
    phases, chances = {v.phase for v in verdicts}, {v.probability for v in verdicts}
    branches = [
        Branch(system.case, (), verdict.phase, verdict.probability)
        for system, verdict in zip(systems, verdicts, strict=True)
        if verdict.probability is not None
    ]
    evidence = None
    if isinstance(first.evidence, WordEvidence):
        parts = [verdict.evidence for verdict in verdicts if isinstance(verdict.evidence, WordEvidence)]
        factor = first.evidence.factor if len({part.factor for part in parts}) == 1 else None
        evidence = WordEvidence(first.evidence.claim, systems, [part.squares[0] for part in parts], factor)
    return replace(
        first,
        statement=f"{first.statement}, from all {len(systems)} sectors and joint charges",
        equations=sum(verdict.equations for verdict in verdicts),
        phase=first.phase if len(phases) == 1 else None,
        probability=first.probability if len(chances) == 1 else None,
        branch_count=len(branches),
        all_branches=branches.copy,
        evidence=evidence,
    )


def _hints(claim: Equation, systems: Sequence[System], strict: bool, refuted: Judgement) -> Iterator[str]:
    if strict and (loosely := _on_every_system(claim, systems, False)):
        yield "it holds up to " + ("a phase" if loosely.phase is None else f"the phase {loosely.phase}")
        return
    reverse, mirror = replace(claim, word=claim.word.reversed()), replace(claim, word=claim.word.mirrored())
    variants = {
        "it holds with the word in the reverse order; the rightmost factor acts first": reverse,
        "it holds for the mirror image, with every exchange inverted": mirror,
    }
    gate = claim.other.matrix if isinstance(claim.other, ClaimedGate) else None
    is_on_two_qubits = gate is not None and len(gate) == 4
    if gate is not None and is_on_two_qubits:
        swapped = replace(claim, other=ClaimedGate("", SWAP @ gate @ SWAP))
        variants["it holds with control and target swapped"] = swapped
    for hint, variant in variants.items():
        with suppress(LimitError):
            if _on_every_system(variant, systems, strict):
                yield hint

    if gate is None or not is_on_two_qubits or tensor_factors(gate) or refuted.outcome != "refuted":
        return
    found = refuted.exact and refuted.exact.up_to_a_root()
    if found and not ratio(found[0], gate) and locally_equivalent(found[0], gate):
        yield "it holds only up to one-qubit gates"


def judge(claim: Equation, systems: Sequence[System], strict: bool = False) -> Judgement:
    """The claim must hold on all the systems, which are the cases of one encoding."""
    first = systems[0]
    claim.require_strands(first.strands)
    if isinstance(claim.other, ClaimedGate):
        require_size(claim.other, first.size, first.name)
    judgement = _on_every_system(claim, systems, strict)
    judgement = replace(judgement, notes=(*judgement.notes, *first.caveats))
    if judgement or claim.other is None:
        return judgement
    hints = tuple(_hints(claim, systems, strict, judgement))
    return replace(judgement, hints=hints, measure=partial(distance_if_defined, claim, systems))
