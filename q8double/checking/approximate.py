"""Deciding whether a word is within a distance of a gate or of another word."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from numbers import Integral
from typing import Any, NamedTuple

from q8double.braids.evaluate import Evaluator
from q8double.braids.words import Word
from q8double.checking.distances.distance import MAX_DIGITS, MAX_DISTANCE_STATES, Distance, distance_of
from q8double.checking.equation import ClaimedGate, Equation, require_size
from q8double.checking.judgement import Judgement
from q8double.checking.systems import System, exchanges_are_unitary
from q8double.checking.witnesses import NO_FRAME
from q8double.common.errors import IncompleteProofError, InputError, LimitError
from q8double.exact.array import Array
from q8double.exact.convert.to_sympy import to_sympy
from q8double.exact.enclosure import Enclosure, enclosure_of, read_rational
from q8double.exact.number import ZERO
from q8double.exact.scaled import Scaled
from q8double.exact.sign import is_positive
from q8double.programs.encodings.readout import Readout

DEFAULT_DIGITS = 6
# A refuted exact claim gets its distance unasked only where that is quick.
_UNASKED_UP_TO = 16


class Tolerance(NamedTuple):
    limit: Fraction
    text: str
    digits: int


def tolerance_of(within: Any, digits: Any) -> Tolerance | None:
    if within is None:
        if digits is not None:
            raise InputError("digits are those of a distance, which needs within")
        return None
    if digits is not None and not (isinstance(digits, Integral) and 0 < int(digits) <= MAX_DIGITS):
        raise InputError(f"the digits must be from 1 to {MAX_DIGITS:,}")
    return Tolerance(read_rational(within), str(within).strip(), int(digits or DEFAULT_DIGITS))


class _OtherOrdering(InputError):
    """The two sides are maps between different spaces."""


def _readout(claim: Equation, system: System) -> tuple[Readout, tuple[str, ...]]:
    """What the word does, and where it ends. Against another word, it is followed by that word's inverse."""
    evaluator = Evaluator(system.step, system.dimension)
    ordering, matrix = evaluator.evaluate(claim.word, system.start)
    if isinstance(claim.other, Word):
        back, undoing = evaluator.evaluate(claim.other.inverse(), ordering)
        if back != system.start:
            raise _OtherOrdering("the two words end in different orderings")
        whole = Scaled(undoing @ matrix, system.lengths(back), system.lengths(back))
        readout: Readout | None = Readout({None: whole}, whole.squared_norm(), ZERO)
    else:
        readout = system.read(ordering, matrix)
    if readout is None:
        raise _OtherOrdering(f"the word {NO_FRAME}")
    if not exchanges_are_unitary(system, evaluator):
        raise InputError(f"a distance needs unitary exchanges, and those of {system.name} are not")
    return readout, system.anyons(ordering)


def _measured(
    claim: Equation, systems: Sequence[System], most: int
) -> tuple[Distance, list[Readout], tuple[str, ...]]:
    if claim.other is None:
        raise InputError("a distance is from a gate or another word, as in H = s1 s2 s1")
    if any(word.has_projector for word in claim.words):
        raise InputError("a distance is defined for words without projectors and measurements")
    is_gate = isinstance(claim.other, ClaimedGate)
    sizes = [system.size if is_gate else system.dimension for system in systems]
    if max(sizes) > most:
        raise LimitError(f"a distance is limited to {most} states, and there are {max(sizes)}")
    gate = claim.other.matrix if isinstance(claim.other, ClaimedGate) else None
    if gate is not None and Scaled.plain(gate).isometry_factor() != 1:
        raise InputError("a distance needs a unitary gate; give it its normalisation")
    readouts, orderings = zip(*(_readout(claim, system) for system in systems), strict=True)
    gates = [Array.identity(size) if gate is None else gate for size in sizes]
    return distance_of(readouts, gates), list(readouts), orderings[0]


def distance_if_defined(claim: Equation, systems: Sequence[System]) -> Enclosure | None:
    try:
        return _measured(claim, systems, _UNASKED_UP_TO)[0].enclosure(DEFAULT_DIGITS)
    except InputError:
        return None


def _given(enclosure: Enclosure) -> Enclosure:
    return enclosure


def judge_within(claim: Equation, systems: Sequence[System], tolerance: Tolerance) -> Judgement:
    first = systems[0]
    claim.require_strands(first.strands)
    if isinstance(claim.other, ClaimedGate):
        require_size(claim.other, first.size, first.name)
    scope = f", from all {len(systems)} sectors and joint charges" if len(systems) > 1 else ""
    base = Judgement(
        f"{claim} within {tolerance.text} up to a phase, on {first.name}{scope}", False, notes=first.caveats
    )
    try:
        distance, readouts, ordering = _measured(claim, systems, MAX_DISTANCE_STATES)
    except _OtherOrdering as reason:
        return replace(base, outcome="other encoding", witness=str(reason))

    holds = None
    for enclosure in distance.enclosures(tolerance.digits):
        if enclosure.high <= tolerance.limit or enclosure.low > tolerance.limit:
            holds = enclosure.high <= tolerance.limit
            if enclosure.is_sharp:
                break
    if holds is None:
        raise IncompleteProofError(f"the distance is {enclosure}, too close to {tolerance.text} to decide")

    leakage = ZERO
    for readout in readouts:
        if is_positive(readout.leakage - leakage):
            leakage = readout.leakage
    return replace(
        base,
        holds=holds,
        outcome="proved" if holds else "refuted",
        witness=None if holds else f"the distance is above {tolerance.text}",
        ordering=ordering,
        leakage=to_sympy(leakage),
        leakage_enclosure=enclosure_of(leakage, tolerance.digits),
        measure=partial(_given, enclosure),
    )
