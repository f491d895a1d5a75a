"""Whether a few steps on one or two bundles act on their qubits alone, whatever the charges.

Beside the qubits, a row of bundles holds their total charges and the tree that fuses these. Steps form a
*gadget* if their map on the qubits and on the results does not depend on that rest. Then the rest can be
traced out after each gadget, and the gadgets' maps compose to that of the whole program.

It is enough to try each definite value of the charges and of their joint charge. Steps on one bundle
conserve its charge, so different values cannot interfere. On two bundles we ask for one unitary in all
branches, and then every branch is that unitary times a map on the rest.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from q8double.braids.blocks import block_trees
from q8double.braids.matrices import Ordering
from q8double.braids.moves import summed
from q8double.braids.states import State
from q8double.compiler.channels import NUMBER_ONE, Action, Kraus, Values
from q8double.compiler.target import Target
from q8double.exact.array import Array
from q8double.exact.matrices import projective
from q8double.exact.number import ONE, Cyclotomic
from q8double.programs.branches import Branch, Stuck
from q8double.programs.codes.readout import Case, read_out
from q8double.programs.runner import Runner
from q8double.programs.steps.base import Step
from q8double.programs.values import Table, Value

Domain = frozenset[Value | None]
BIT: Domain = frozenset({0, 1})


class Bundle(NamedTuple):
    """What is known of a bundle: each charge that it may have, with the values of the variables that track
    it.
    """

    anyons: Ordering
    charges: tuple[tuple[int, Values], ...]


class Stretch(NamedTuple):
    """Steps with positions counted within `bundles`, each with the variables that are forgotten after it.

    `trackers` names the variables of each bundle, and `free` has the values of the other known variables.
    The `observed` ones are bits of the circuit. `named_for` has the bundle that a variable's name suggests.
    """

    target: Target
    steps: Sequence[tuple[Step, Sequence[str]]]
    bundles: Sequence[Bundle]
    trackers: Sequence[Sequence[str]]
    free: Mapping[str, Domain]
    observed: frozenset[str]
    named_for: Mapping[str, int]


class Gadget(NamedTuple):
    """The map on the qubits, and what is known afterwards.

    `free` has the written variables that track nothing.
    """

    action: Action
    reads: tuple[str, ...]
    writes: tuple[str, ...]
    bundles: tuple[Bundle, ...]
    trackers: tuple[tuple[str, ...], ...]
    free: dict[str, Domain]
    equations: int


class _End(NamedTuple):
    """One way in which a run ends: the variables, the bundles' charges, and the map on the qubits."""

    values: Mapping[str, Value]
    charges: tuple[int, ...]
    matrix: Array
    weight: Cyclotomic


@lru_cache(maxsize=1 << 14)
def _starts(target: Target, bundles: tuple[Ordering, ...], charges: tuple[int, ...]) -> list[State]:
    """The basis of the qubits, for each joint charge."""
    category = target.model.category
    if not bundles:
        return [State.of(category, (), [{(): ONE}])]
    frames = tuple(map(target.frame_of, bundles, charges))
    return [Case(category, frames, outer).state for outer in block_trees(category, charges)]


@lru_cache(maxsize=1 << 14)
def _on_qubits(target: Target, state: State) -> list[tuple[tuple[int, ...], Array, Cyclotomic]] | None:
    """The charges, the map up to a factor, and that factor's squared size, for each part.

    None if it leaks.
    """
    bundles = target.bundles_of(state.anyons)
    if not bundles:
        return [((), NUMBER_ONE, ONE)]
    if not all(map(target.is_qubit, bundles)):
        return None
    codes = list(map(target.code_of, bundles))
    readout = read_out(codes, state, (ONE,) * 2 ** len(bundles))
    if readout.leaked:
        return None
    parts = []
    for rest, part in readout.parts.items():
        assert rest is not None
        charges = tuple(
            code.frames[k].total for code, k in zip(codes, rest.sectors, strict=True) if isinstance(k, int)
        )
        if len(set(part.rows)) > 1 and np.triu(part.matrix.support() | part.matrix.support().T, 1).any():
            return None  # Between states of different lengths, only a diagonal matrix is what it seems.
        first = part.matrix.entry(*(part.matrix.first_nonzero() or ()))
        parts.append((charges, _projective(part.matrix), first.abs_squared()))
    return parts


_projective = lru_cache(maxsize=1 << 12)(projective)


def _runs(stretch: Stretch, tables: Mapping[str, Table]) -> Iterator[tuple[Values, list[Branch]]]:
    """For each value of the free variables, and each case of charges, the final branches."""
    runner, anyons = Runner(tables), tuple(bundle.anyons for bundle in stretch.bundles)
    steps, unused_after = zip(*stretch.steps, strict=True)
    for given in product(*stretch.free.values()):
        for chosen in product(*(bundle.charges for bundle in stretch.bundles)):
            known = dict(zip(stretch.free, given, strict=True))
            for names, (_, tracked) in zip(stretch.trackers, chosen, strict=True):
                known.update(zip(names, tracked, strict=True))
            values = {name: value for name, value in known.items() if value is not None}
            for state in _starts(stretch.target, anyons, tuple(charge for charge, _ in chosen)):
                yield given, runner.run([Branch(state, values)], steps, unused_after=unused_after)


def _ends(
    stretch: Stretch, tables: Mapping[str, Table]
) -> tuple[Ordering, list[tuple[Values, list[_End]]]] | None:
    """The final ordering and the ends of each run, unless they are not all qubits in one ordering."""
    orderings, runs = set(), []
    for given, branches in _runs(stretch, tables):
        ends = []
        for branch in branches:
            orderings.add(branch.state.anyons)
            if len(orderings) > 1 or (parts := _on_qubits(stretch.target, branch.state)) is None:
                return None
            ends += [_End(branch.values, charges, m, branch.weight * size) for charges, m, size in parts]
        if len(stretch.bundles) > 1 and len({end.matrix for end in ends}) > 1:
            return None
        runs.append((given, ends))
    return orderings.pop(), runs


def _tracked_bundle(name: str, ends: Sequence[_End], suggested: int | None) -> int | None:
    """A bundle whose charge fixes the variable's value.

    If the charges are equal, both do, and either is true.
    """
    for slot in sorted(range(len(ends[0].charges)), key=lambda slot: slot != suggested):
        pairs = {(end.charges[slot], end.values.get(name)) for end in ends}
        if len(pairs) == len(dict(pairs)):
            return slot
    return None


def as_gadget(stretch: Stretch, tables: Mapping[str, Table]) -> Gadget | None:
    try:
        found = _ends(stretch, tables)
    except Stuck:
        return None
    if found is None:
        return None
    anyons, runs = found
    ends = [end for _, some in runs for end in some]

    # A variable that is still needed is a constant, tracks a charge, or is a result.
    written = {step.writes for step, _ in stretch.steps}
    changed = written.union(*stretch.trackers)
    trackers: list[list[str]] = [[] for _ in stretch.bundles]
    free: dict[str, Domain] = {}
    results = []
    for name in sorted({name for end in ends for name in end.values if name in changed}):
        domain = frozenset(end.values.get(name) for end in ends)
        if None in domain:
            return None  # Whether it is set depends on a condition, which a later gadget would not know.
        if name in stretch.observed:
            free[name] = domain | BIT
            results.append(name)
        elif len(domain) == 1:
            free[name] = domain
        elif (slot := _tracked_bundle(name, ends, stretch.named_for.get(name))) is not None:
            trackers[slot].append(name)
        else:
            free[name] = domain
            results.append(name)

    reads = [k for k, domain in enumerate(stretch.free.values()) if len(domain) > 1]
    rows: dict[Values, dict[tuple[Values, Array], Cyclotomic]] = {}
    for given, some in runs:
        terms = summed(((tuple(map(end.values.get, results)), end.matrix), end.weight) for end in some)
        if rows.setdefault(tuple(given[k] for k in reads), terms) != terms:
            return None
        if len(stretch.bundles) > 1 and len(terms) > 1:
            return None

    charges: defaultdict[int, set[tuple[int, Values]]] = defaultdict(set)
    for end, slot in product(ends, range(len(trackers))):
        charges[slot].add((end.charges[slot], tuple(map(end.values.get, trackers[slot]))))
    bundles = tuple(
        Bundle(run, tuple(sorted(charges[slot], key=lambda row: row[0])))
        for slot, run in enumerate(stretch.target.bundles_of(anyons))
    )
    action = Action(
        {given: [Kraus(*key, weight) for key, weight in terms.items()] for given, terms in rows.items()}
    )
    names, equations = list(stretch.free), sum(end.matrix.size for end in ends)
    return Gadget(
        action,
        tuple(names[k] for k in reads),
        tuple(results),
        bundles,
        tuple(map(tuple, trackers)),
        free,
        equations,
    )
