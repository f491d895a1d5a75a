"""Deterministic two-qubit gates on D(Q8) anyons, from exchanges, charge measurements and corrections."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

from sympy import Expr

from q8double.braids.evaluate import remembered_product
from q8double.braids.matrices import Ordering, letter_matrix
from q8double.braids.states import swapped
from q8double.braids.words import Letter, Projector, Word
from q8double.common.display import Summarised
from q8double.common.errors import InputError, listed, unknown
from q8double.common.verdict import Verdict
from q8double.exact.array import Array
from q8double.exact.linear import ratio
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.exact.to_sympy import phase_and_probability, to_sympy
from q8double.gates.bundles import (
    BUNDLE,
    BUNDLE_EXCHANGE,
    bundle_charges,
    bundles_of,
    partner_charge,
    same_qubits,
    two_qubit_states,
)
from q8double.gates.cliffords import Turns, local_cliffords, turns_for
from q8double.gates.qubits import QUBIT_CHARGES, ordering_of, phi_anyons, quaternion_double, sigma_anyons
from q8double.gates.standard import GATES, SWAP
from q8double.models.anyon import Anyon

# First to last; the charge of the first bundle is measured after each s3. `find_entangler` finds such words.
ENTANGLER = (2, 3, 2, 4, 3, 2, 4, 3, 2, 4, 3, 4)


class Sector(NamedTuple):
    """The total charges of two qubits, and their joint charge."""

    charges: tuple[int, int]
    joint: int


class Branch(NamedTuple):
    """One run of a protocol: what was known before, the outcomes, the correction, and what came of it."""

    charges: tuple[Anyon, Anyon]
    joint: Anyon
    outcomes: tuple[Anyon, ...]
    correction: Word
    phase: Expr
    probability: Expr


@cache
def sectors() -> tuple[Sector, ...]:
    category, charges = quaternion_double().category, ordering_of(QUBIT_CHARGES)
    return tuple(
        Sector((a, b), joint) for a, b in product(charges, repeat=2) for joint in category.outcomes(a, b)
    )


def measured_word(turns: Iterable[int]) -> Word:
    """The word of exchanges given first to last, with M after each s3."""
    letters: list[Letter] = []
    for k in turns:
        letters += [k, Projector(is_measurement=True)] if abs(k) == BUNDLE else [k]
    return Word.in_time_order(letters)


def _braided(anyons: Ordering, joint: int, states: Array, turns: Turns) -> tuple[Ordering, Array]:
    for k in turns:
        states = remembered_product(letter_matrix(quaternion_double().category, anyons, joint, k), states)
        anyons = swapped(anyons, k)
    return anyons, states


def measured_runs(
    anyons: Ordering, joint: int, states: Array, turns: Turns
) -> tuple[Ordering, dict[tuple[int, ...], Array]]:
    """The final ordering, and the states after each sequence of outcomes that can occur."""
    category = quaternion_double().category
    runs: dict[tuple[int, ...], Array] = {(): states}
    for k in turns:
        runs = {outcomes: _braided(anyons, joint, states, (k,))[1] for outcomes, states in runs.items()}
        anyons = swapped(anyons, k)
        if abs(k) == BUNDLE:
            projectors = {
                c: letter_matrix(category, anyons, joint, (1, BUNDLE, c))
                for c in bundle_charges(category, anyons)
            }
            parts = (
                ((*o, c), remembered_product(p, states))
                for o, states in runs.items()
                for c, p in projectors.items()
            )
            runs = {outcomes: states for outcomes, states in parts if states}
    return anyons, runs


def _runs(
    anyons: Ordering, turns: Turns, sector: Sector, mirrored: bool
) -> Iterator[tuple[tuple[int, ...], tuple[int, int], Ordering, Array]]:
    """For each branch in a sector: the outcomes, the final charges and ordering, and the states."""
    final, runs = measured_runs(anyons, sector.joint, two_qubit_states(anyons, *sector, mirrored), turns)
    for outcomes, states in runs.items():
        first = outcomes[-1] if outcomes else sector.charges[0]
        yield (
            outcomes,
            (first, partner_charge(quaternion_double().category, first, sector.joint)),
            final,
            states,
        )


def _shifted(turns: Turns, mirrored: bool) -> Turns:
    """The exchanges of the second bundle for a one-qubit braid."""
    return tuple((k // abs(k)) * (2 * BUNDLE - abs(k) if mirrored else BUNDLE + abs(k)) for k in turns)


@dataclass(frozen=True, eq=False, repr=False)
class Protocol(Summarised):
    """Exchanges on two qubits, with the charge of the first three anyons measured after each s3.

    A braid within each qubit, chosen by the outcomes, completes the gate. `deterministic_gate` gives one.
    """

    gate: str
    anyons: Ordering
    turns: Turns
    mirrored: bool
    corrections: Mapping[tuple[Sector, tuple[int, ...]], Turns] = field(default_factory=dict)

    @property
    def word(self) -> Word:
        """The exchanges before the correction, with M for each measurement."""
        return measured_word(self.turns)

    @cached_property
    def _corrected_runs(self) -> list[tuple[Sector, tuple[int, ...], Ordering, Cyclotomic | None]]:
        """Each run with its correction applied to the anyons, and its ratio to the gate."""
        found = []
        for sector in sectors():
            for outcomes, charges, anyons, states in _runs(self.anyons, self.turns, sector, self.mirrored):
                anyons, states = _braided(
                    anyons, sector.joint, states, self.corrections.get((sector, outcomes), ())
                )
                factor = None
                if same_qubits(anyons, self.anyons):
                    factor = ratio(
                        states,
                        two_qubit_states(anyons, charges, sector.joint, self.mirrored) @ GATES[self.gate],
                    )
                found.append((sector, outcomes, anyons, factor))
        return found

    @property
    def final_ordering(self) -> Ordering:
        return self._corrected_runs[0][2]

    def _failures(self) -> Iterator[str]:
        named, totals = quaternion_double().category.named, dict.fromkeys(sectors(), ZERO)
        for sector, outcomes, anyons, factor in self._corrected_runs:
            where = (
                f"with charges {named(*sector.charges)}, joint charge "
                f"{named(sector.joint)} and outcomes {named(*outcomes)}"
            )
            if factor is None:
                yield f"{where}, the corrected map is no multiple of {self.gate}"
            elif anyons != self.final_ordering:
                yield f"{where}, the anyons end in another ordering"
            else:
                totals[sector] += factor.abs_squared()
        yield from (
            f"the probabilities of a sector add up to {total}" for total in totals.values() if total != 1
        )

    def prove(self) -> Verdict:
        """Run every branch in every charge sector on the six anyons, correction included."""
        left, right = (quaternion_double().category.named(*bundle) for bundle in bundles_of(self.anyons))
        runs = self._corrected_runs
        statement = (
            f"deterministic {self.gate} on ({left} | {right}), "
            f"in {len(runs)} branches of {len(sectors())} sectors"
        )
        if witness := next(self._failures(), None):
            return Verdict(statement, False, witness=witness)
        equations = len(runs) * two_qubit_states(self.anyons, *sectors()[0], self.mirrored).size
        return Verdict(statement, True, equations, probability=to_sympy(ONE))

    @property
    def branches(self) -> list[Branch]:
        """Every branch, with the exact phase and probability of its gate."""
        if not (verdict := self.prove()):
            raise InputError(f"the protocol fails: {verdict.witness}")
        anyons, found = quaternion_double().anyons, []
        for sector, outcomes, _, factor in self._corrected_runs:
            charges, seen = (
                (anyons[sector.charges[0]], anyons[sector.charges[1]]),
                tuple(anyons[c] for c in outcomes),
            )
            correction = Word.in_time_order(self.corrections[sector, outcomes])
            found.append(
                Branch(
                    charges, anyons[sector.joint], seen, correction, *phase_and_probability(factor or ZERO)
                )
            )
        return found

    def _summary(self) -> tuple[str, list[list[str]]]:
        rows = [
            [listed(b.charges), str(b.joint), listed(b.outcomes), *map(str, b[3:])] for b in self.branches
        ]
        heading = ["charges", "joint", "outcomes", "correction", "phase", "probability"]
        return f"{self.gate} = correction after {self.word}", [heading, *rows]


def derive_protocol(gate: str, anyons: Ordering, turns: Turns, mirrored: bool) -> Protocol:
    """The protocol with the shortest corrections that make each branch the gate, where there are any."""
    corrections = {}
    for sector in sectors():
        for outcomes, charges, final, states in _runs(anyons, turns, sector, mirrored):
            if same_qubits(final, anyons):
                done = two_qubit_states(final, charges, sector.joint, mirrored).adjoint() @ states
                if missing := local_cliffords(GATES[gate] @ done.adjoint()):
                    first, second = (turns_for(factor) or () for factor in missing)
                    corrections[sector, outcomes] = first + _shifted(second, mirrored)
    return Protocol(gate, anyons, turns, mirrored, corrections)


@cache
def cz_protocol(anyons: Ordering) -> Protocol:
    """CZ on a Sigma qubit and a Phi qubit that end in the same Sigma, their first pairs in any order."""
    axis = quaternion_double().anyons[anyons[BUNDLE - 1]].name[-1]
    home = ordering_of(sigma_anyons(axis) + phi_anyons(axis))
    first = tuple(k for k in (1, BUNDLE + 1) if anyons[k - 1] != home[k - 1])
    return derive_protocol("CZ", anyons, first + ENTANGLER, mirrored=False)


@cache
def deterministic_gate(gate: str = "CNOT") -> Protocol:
    """The "CNOT" or "CZ" on (Sigma_x, Sigma_y, Sigma_z | Phi_x, Phi_y, Sigma_z) that never fails.

    Both use the same 12 exchanges and 4 measurements. For CNOT the second qubit is fused from the right,
    as in the system `q8`, and for CZ from the left. The first qubit is the control.

    >>> protocol = deterministic_gate("CNOT")
    >>> bool(protocol.prove()), {branch.probability for branch in protocol.branches}
    (True, {1/8})
    """
    if gate not in ("CNOT", "CX", "CZ"):
        raise unknown("gate", gate, ("CNOT", "CZ"))
    anyons = ordering_of(sigma_anyons() + phi_anyons())
    return cz_protocol(anyons) if gate == "CZ" else derive_protocol(gate, anyons, ENTANGLER, mirrored=True)


@cache
def prove_bundle_exchange(anyons: Ordering, turns: Turns = BUNDLE_EXCHANGE) -> Verdict:
    """Moving one qubit past the next swaps them, up to a phase that depends on the charges alone."""
    named, equations = quaternion_double().category.named, 0
    statement = f"moving ({named(*anyons[:BUNDLE])}) past ({named(*anyons[BUNDLE:])}) swaps the two qubits"
    for charges, joint in sectors():
        final, states = _braided(anyons, joint, two_qubit_states(anyons, charges, joint), turns)
        factor = None
        if final == anyons[BUNDLE:] + anyons[:BUNDLE]:
            factor = ratio(states, two_qubit_states(final, charges[::-1], joint) @ SWAP)
        if factor is None or factor.abs_squared() != 1:
            return Verdict(
                statement,
                False,
                witness=f"it is no SWAP with charges {named(*charges)} and joint charge {named(joint)}",
            )
        equations += states.size
    return Verdict(statement, True, equations)
