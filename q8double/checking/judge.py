"""The one judge of claims about words and programs. docs/proofs.md says what each claim means."""

from dataclasses import replace
from functools import partial

from q8double.braids.words import Word
from q8double.checking.claim import Claim
from q8double.checking.distances.within import distance_if_defined, judge_within
from q8double.checking.equation import ClaimedGate
from q8double.checking.gate_test import GateTest
from q8double.checking.hints import hints
from q8double.checking.identity_test import IdentityTest
from q8double.checking.judgement import Judgement
from q8double.checking.maps import from_maps
from q8double.checking.systems import System
from q8double.common.errors import InputError, abridged
from q8double.exact.sign import is_positive


def _require_size(gate: ClaimedGate, system: System) -> None:
    if gate.columns not in (None, system.size):
        raise InputError(f"the gate has {gate.columns} rows, but {system.name} has {system.size} states")


def require_unitary_gate(gate: ClaimedGate, system: System) -> None:
    _require_size(gate, system)
    if gate.on(system.size).isometry_factor() != 1:
        raise InputError(f"the gate {abridged(gate.text)} is not unitary, so no braid gives it")


def _require_sense(claim: Claim, system: System) -> None:
    if isinstance(claim.gate, ClaimedGate):
        _require_size(claim.gate, system)
    if claim.strict and claim.has_branches:
        raise InputError("each branch of a measurement has a phase of its own, so this cannot be strict")
    if claim.tolerance is not None and (claim.strict or claim.probability is not None):
        raise InputError("a distance is least over a phase, so it is neither strict nor has a probability")
    if claim.probability is not None:
        if claim.gate is None and claim.has_branches:
            raise InputError("a probability needs the gate that is claimed with it")
        if not is_positive(claim.probability) or is_positive(claim.probability - 1):
            raise InputError(f"a probability lies above 0 and is at most 1, unlike {claim.probability}")


def decide(claim: Claim, system: System) -> Judgement:
    """The bare verdict, for a claim that makes sense."""
    if claim.tolerance is not None:
        return judge_within(claim, claim.tolerance, system)
    if isinstance(claim.gate, Word):
        assert claim.word is not None
        return IdentityTest(claim, claim.word, claim.gate, system).verdict()
    if claim.gate is None and claim.strict:
        claim = replace(claim, strict=False)
    return from_maps(claim, system, lambda maps: GateTest(claim, system, maps).verdict())


def judge(claim: Claim, system: System) -> Judgement:
    """The verdict, with its caveats, and with hints and a distance if it is a refutation."""
    _require_sense(claim, system)
    judgement = decide(claim, system)
    judgement = replace(judgement, notes=(*judgement.notes, *claim.notes, *system.caveats))
    if judgement or claim.gate is None or claim.tolerance is not None:
        return judgement
    found = tuple(hints(claim, judgement, partial(decide, system=system)))
    return replace(judgement, hints=found, measure=partial(distance_if_defined, claim, system))


def gate_of_word(word: Word, system: System) -> ClaimedGate:
    """What a word does to the qudits, so that a program can be claimed to do the same."""
    found = decide(Claim(word), system)
    if not found or found.exact is None:
        raise InputError(f"{abridged(str(word))} is no gate on {system.name}: {found.witness}")
    return ClaimedGate(str(word), found.exact)
