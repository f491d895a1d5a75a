"""Deciding what a program does to an encoding, in every branch and from every sector."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from q8double.braids.words import Projector, Word
from q8double.checking.equation import ClaimedGate, require_size
from q8double.checking.judgement import Branch, Judgement, Outcome, ProgramEvidence
from q8double.checking.systems import caveats_of
from q8double.checking.witnesses import (
    NO_FRAME,
    description,
    differing_entry,
    leak_of,
    radical_entries,
    with_map,
)
from q8double.circuits.gate_names import named_gate
from q8double.common.display import printable
from q8double.common.errors import InputError, abridged
from q8double.common.progress import track
from q8double.exact.array import Array
from q8double.exact.convert.to_sympy import phase_and_probability, to_sympy
from q8double.exact.matrices import ratio
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.exact.scaled import Scaled
from q8double.exact.sign import is_positive
from q8double.programs import branches as branches_
from q8double.programs import runner as run
from q8double.programs.data import ProgramData
from q8double.programs.encodings.encoding import Encoding
from q8double.programs.encodings.readout import Case, Logical, Readout, has_frames, read_out
from q8double.programs.history import History, outcomes_text
from q8double.programs.steps.base import Step
from q8double.programs.steps.exchange import Exchange
from q8double.programs.steps.measure import Measure
from q8double.programs.values import Condition, condition_text

MAX_MEASURED_WORD = 100_000


class ProgramClaim(NamedTuple):
    """Without a gate, the claim is that all branches give one and the same.

    With a condition, only the branches that meet it count. With a probability, the branches that give the
    gate must have it; the others may fail, unless they meet the condition.
    """

    program: ProgramData
    gate: ClaimedGate | None = None
    probability: Cyclotomic | None = None
    condition: Condition = ()
    subject: str = "the program"


class _Success(NamedTuple):
    """Merged branches whose state is factor * sqrt(radicand) times the gate."""

    case: Case
    history: History
    factor: Cyclotomic
    logical: Logical


def program_of_word(word: Word, projector: Projector | None) -> tuple[ProgramData, Condition]:
    """The steps of a word with M, and the outcomes that its projectors ask for."""
    steps: list[Step] = []
    wanted: list[tuple[str, str]] = []
    measurements = 0
    for letter in word.timeline(MAX_MEASURED_WORD):
        if isinstance(letter, int):
            steps.append(Exchange((letter,)))
            continue
        if letter == Projector():
            if projector is None:
                raise InputError("here a projector needs its anyons and charge, as in P[1..3, Delta]")
            letter = projector
        measurements += 1
        variable = f"{letter.symbol}{measurements}"
        steps.append(Measure(letter.first, letter.last, variable))
        if letter.charge is not None:
            wanted.append((variable, letter.charge))
    return ProgramData(tuple(steps)), tuple(wanted)


def way_to(encoding: Encoding, case: Case, history: History) -> str:
    """How a witness opens: the starting charges and the outcomes."""
    start, outcomes = encoding.describe(case), abridged(outcomes_text(history.example()), 2000)
    parts = [start and f"from {start}", outcomes and f"after the outcomes {outcomes}"]
    return ", ".join(filter(None, parts)) or "in the only branch"


class _Trial:
    def __init__(self, claim: ProgramClaim, encoding: Encoding, name: str) -> None:
        self.claim, self.encoding, self.name = claim, encoding, name
        self.gate: Array | None = None
        if claim.gate is not None:
            self.gate = Array.identity(encoding.dimension) if claim.gate.matrix is None else claim.gate.matrix
        self.successes: list[_Success] = []
        self.orderings: set[tuple[int, ...]] = set()

        action = (
            f"{claim.subject} is {abridged(claim.gate.text, 120)} up to a phase"
            if claim.gate
            else claim.subject
        )
        chance = "" if claim.probability is None else f" with probability {claim.probability}"
        is_stated = claim.condition and claim.subject == ProgramClaim._field_defaults["subject"]
        where = f" if {abridged(condition_text(claim.condition), 120)}" if is_stated else ""
        self.base = Judgement(f"{action}{chance}{where}, on {name}", False)

    def _names(self, anyons: tuple[int, ...]) -> tuple[str, ...]:
        return tuple(self.encoding.model.anyons[a].name for a in anyons)

    def _failed(self, case: Case, branch: branches_.Branch, outcome: Outcome, reason: str) -> Judgement:
        return replace(
            self.base,
            outcome=outcome,
            witness=f"{way_to(self.encoding, case, branch.history)}: {reason}",
            outcomes=branch.history.example(),
            ordering=self._names(branch.state.anyons),
        )

    def _wrong_gate(
        self, case: Case, branch: branches_.Branch, readout: Readout, logical: Logical
    ) -> Judgement:
        assert self.gate is not None
        failure = self._failed(case, branch, "refuted", differing_entry(logical, self.gate, False, "branch"))
        notes = [f"that branch is {description(logical)}"]
        if self.claim.gate is None and self.successes:
            notes.append(f"an earlier branch is {description(self.successes[0].logical)}")
        surplus = named_gate(logical.matrix @ self.gate.adjoint()) if self.claim.gate else None
        hints = () if surplus is None else (f"it is the gate followed by {surplus[0]}",)
        return replace(with_map(failure, readout), notes=tuple(notes), hints=hints)

    def _judge_branch(self, case: Case, branch: branches_.Branch, readout: Readout) -> _Success | Judgement:
        if not has_frames(self.encoding.final_codes, branch.state.anyons):
            failure = self._failed(case, branch, "other encoding", f"the branch {NO_FRAME}")
            return replace(failure, leakage=to_sympy(ONE))
        if leak := leak_of(readout):
            return with_map(self._failed(case, branch, "leaks", leak), readout)
        if (logical := readout.logical) is None:
            return with_map(self._failed(case, branch, "refuted", radical_entries(readout)), readout)

        if self.gate is None:
            if Scaled.plain(logical.matrix).isometry_factor() is None:
                reason = f"the branch is {description(logical)}, which is no multiple of a unitary"
                return with_map(self._failed(case, branch, "refuted", reason), readout)
            known = named_gate(logical.matrix)
            self.gate = logical.matrix if known is None else known[1]
        if (factor := ratio(logical.matrix, self.gate)) is None:
            return self._wrong_gate(case, branch, readout, logical)
        if not self.successes:
            self.base = with_map(self.base, readout)
        return _Success(case, branch.history, factor, logical)

    def _judge_case(self, case: Case, runner: run.Runner) -> Cyclotomic | Judgement:
        """The probability of the gate, or the failure."""
        claim, start = self.claim, self.encoding.describe(case)
        try:
            branches = runner.run([branches_.Branch(case.state)], claim.program.steps, wanted=claim.condition)
        except branches_.Stuck as stuck:
            return self._failed(case, stuck.branch, "refuted", stuck.reason)

        total = success = ZERO
        first_failure = None
        for branch in branches:
            readout = read_out(self.encoding.final_codes, branch.state, case.lengths)
            chance = branch.weight * readout.weight / self.encoding.dimension
            total += chance
            result = self._judge_branch(case, branch, readout)
            if isinstance(result, _Success):
                self.successes.append(result)
                self.orderings.add(branch.state.anyons)
                success += chance
            elif claim.probability is None or claim.condition:
                return result
            elif first_failure is None:
                first_failure = result

        origin = f"from {start}, " if start else ""
        if not branches:
            return replace(self.base, outcome="annihilates", witness=f"{origin}the condition is never met")
        if (total != 1 and not claim.condition) or is_positive(total - 1):
            witness = f"{origin}the probabilities add up to {total}, so the model is not unitary"
            return replace(self.base, witness=witness)
        if claim.probability is not None and success != claim.probability:
            failure = first_failure or self.base
            others = (f"it fails {first_failure.witness}",) if first_failure is not None else ()
            witness = f"{origin}it gives the gate with probability {success}"
            return replace(failure, outcome="refuted", witness=witness, notes=(*others, *failure.notes))
        return success

    def _branches(self) -> Iterator[Branch]:
        assert self.gate is not None
        # A gate that was found and has no name is only a multiple of a unitary.
        size = Scaled.plain(self.gate).isometry_factor() or ONE
        for case, history, factor, logical in self.successes:
            for outcomes, scale in history.paths():
                phase = phase_and_probability(factor * scale)[0] if logical.has_phase else None
                chance = (factor * scale).abs_squared() * logical.radicand * size
                yield Branch(self.encoding.describe(case), outcomes, phase, to_sympy(chance))

    def _notes(self) -> Iterator[str]:
        if self.claim.gate is None:
            yield f"every branch is {self.base.gate or description(self.successes[0].logical)} up to a factor"
        if len(self.orderings) > 1:
            yield "the final ordering depends on the outcomes"
        sectors = [(k, frame.total) for k, code in enumerate(self.encoding.codes) for frame in code.starts]
        is_certain = not self.claim.condition and self.claim.probability in (None, ONE)
        if not is_certain and len(set(sectors)) < len(sectors):
            yield (
                "the probability is from each definite sector; from a superposition of sectors it may differ"
            )
        if any(code.kind == "ancilla" for code in self.encoding.final_codes):
            yield "the ancillas may end in any state that is not entangled with the qudits"

    def judge(self) -> Judgement:
        runner, chances = run.Runner(self.claim.program.tables), []
        for case in track(self.encoding.cases, "sectors"):
            result = self._judge_case(case, runner)
            if isinstance(result, Judgement):
                return result
            chances.append(result)

        claim, cases = self.claim, len(self.encoding.cases)
        count = sum(success.history.count for success in self.successes)
        scope = f", in {printable(count, '{:,}'.format)} branch{'' if count == 1 else 'es'}"
        if cases > 1:
            scope += f" from {cases:,} sectors and joint charges"
        evidence = None
        if claim.gate is not None:
            evidence = ProgramEvidence(
                claim.program, claim.gate, claim.condition, self.name, self.encoding, chances
            )
        return replace(
            self.base,
            statement=self.base.statement + scope,
            holds=True,
            outcome="evaluated" if claim.gate is None else "proved",
            equations=sum(success.logical.matrix.size for success in self.successes),
            probability=to_sympy(chances[0]) if len(set(chances)) == 1 else None,
            notes=tuple(self._notes()),
            ordering=self._names(min(self.orderings)) if len(self.orderings) == 1 else (),
            branch_count=count,
            all_branches=self._branches,
            evidence=evidence,
        )


def require_unitary_gate(gate: ClaimedGate, encoding: Encoding, name: str) -> None:
    require_size(gate, encoding.dimension, name)
    if gate.matrix is not None and Scaled.plain(gate.matrix).isometry_factor() != 1:
        raise InputError(f"the gate {abridged(gate.text)} is not unitary, so no program gives it")


def judge_program(claim: ProgramClaim, encoding: Encoding, name: str = "") -> Judgement:
    """The program must have been bound to the encoding's model and number of anyons."""
    name = name or encoding.name
    if claim.gate is not None:
        require_unitary_gate(claim.gate, encoding, name)
    if claim.probability is not None:
        if claim.gate is None:
            raise InputError("a probability needs the gate that is claimed with it")
        if not is_positive(claim.probability) or is_positive(claim.probability - 1):
            raise InputError(f"a probability lies above 0 and is at most 1, unlike {claim.probability}")
    judgement = _Trial(claim, encoding, name).judge()
    return replace(judgement, notes=(*judgement.notes, *caveats_of(encoding.model)))
