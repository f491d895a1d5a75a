"""Running a program on the fusion space of all its anyons, exchange by exchange."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from q8double.braids.moves import Tree
from q8double.braids.states import State
from q8double.common.errors import LimitError
from q8double.exact.array import Array
from q8double.exact.linear import projective
from q8double.exact.number import ONE, ZERO, Cyclotomic
from q8double.gates.bundles import BUNDLE, BUNDLE_EXCHANGE, partner_charge
from q8double.gates.compiler.register import bit_trees, decoded, encoded
from q8double.gates.compiler.steps import Block, Entangle, Inject, Layout, Move, Read, Step, Turn
from q8double.gates.injection import INJECTED
from q8double.gates.protocols import Sector, cz_protocol
from q8double.gates.qubits import quaternion_double

MAX_SIMULATED_BUNDLES = 8


@dataclass(frozen=True)
class _Branch:
    """A state, which stands for `weight` times its projector, and what the measurements have told."""

    state: State
    weight: Cyclotomic
    charges: tuple[int, ...]
    bit: int = 0
    results: tuple[int, ...] = ()


class Simulation:
    """The columns of `inputs` are states of the wires. Helpers start in |0>, and bundles with charge Delta.

    With a seed, one outcome of each measurement inside a gadget is drawn, and otherwise all are followed.
    The outcomes of the circuit's own measurements are always all followed.
    """

    def __init__(self, layout: Layout, inputs: Array, seed: int | None = None) -> None:
        count, model = len(layout.bundles), quaternion_double()
        if count > MAX_SIMULATED_BUNDLES:
            raise LimitError(
                f"{BUNDLE * count} anyons are above the limit of "
                f"{BUNDLE * MAX_SIMULATED_BUNDLES} for running them all"
            )
        self.layout, self._shape, self._wire_count = layout, inputs.shape, len(inputs).bit_length() - 1
        self._choices = None if seed is None else random.Random(seed)
        delta = model["Delta"].index
        outer: Tree = tuple((0 if slot % 2 else delta, 0) for slot in range(count))
        places = np.argwhere(inputs.support()).tolist()
        logical = {
            (((0, column), *outer), self._bits(row)): inputs.entry(row, column) for row, column in places
        }
        self.branches = [_Branch(encoded(layout.anyons, (delta,) * count, logical), ONE, (delta,) * count)]

    def _bits(self, row: int) -> tuple[int, ...]:
        return tuple(
            row >> (self._wire_count - 1 - wire) & 1 if wire < self._wire_count else 0
            for wire in self.layout.wires
        )

    def _outcomes(
        self, branch: _Branch, first: int, last: int, follow_all: bool = False
    ) -> Iterator[tuple[int, _Branch]]:
        parts = branch.state.measured(first, last)
        if self._choices and not follow_all and len(parts) > 1:
            # The outcomes inside a gadget are equally likely.
            charge = self._choices.choice(list(parts))
            share = parts[charge].norm_squared() / branch.state.norm_squared()
            return iter([(charge, replace(branch, state=parts[charge], weight=branch.weight / share))])
        return ((charge, replace(branch, state=part)) for charge, part in parts.items())

    def _entangled(self, branch: _Branch, slot: int) -> Iterator[_Branch]:
        protocol, offset = cz_protocol(self.layout.pair(slot)), BUNDLE * slot
        for joint, known in self._outcomes(branch, offset + 1, offset + 2 * BUNDLE):
            runs: list[tuple[tuple[int, ...], _Branch]] = [((), known)]
            for k in protocol.turns:
                runs = [(seen, replace(run, state=run.state.braided([k], offset))) for seen, run in runs]
                if k == BUNDLE:
                    runs = [
                        ((*seen, c), part)
                        for seen, run in runs
                        for c, part in self._outcomes(run, offset + 1, offset + BUNDLE)
                    ]
            for seen, run in runs:
                correction = protocol.corrections[
                    Sector((run.charges[slot], run.charges[slot + 1]), joint), seen
                ]
                pair = seen[-1], partner_charge(quaternion_double().category, seen[-1], joint)
                charges = (*run.charges[:slot], *pair, *run.charges[slot + 2 :])
                yield replace(run, state=run.state.braided(correction, offset), charges=charges)

    def _after(self, branch: _Branch, step: Step, is_result: bool) -> Iterator[_Branch]:
        state, charges = branch.state, list(branch.charges)
        match step:
            case Turn(slot, turns, is_correction) if branch.bit or not is_correction:
                state = state.braided(turns, BUNDLE * slot)
            case Move(source, target):
                for slot in step.passes():
                    state = state.braided(BUNDLE_EXCHANGE, BUNDLE * slot)
                charges.insert(target, charges.pop(source))
            case Inject(gate, slots):
                logical, diagonal = decoded(state, branch.charges), INJECTED[gate]
                for key in logical:
                    row = int("".join(str(key[1][slot]) for slot in slots), 2)
                    logical[key] *= diagonal.entry(row, row)
                state = encoded(state.anyons, charges, logical)
            case Entangle(slot):
                yield from self._entangled(branch, slot)
                return
            case Read(slot):
                channels = [tree[1][0] for tree, _ in bit_trees(self.layout.bundles[slot], charges[slot])]
                for charge, part in self._outcomes(branch, BUNDLE * slot + 1, BUNDLE * slot + 2, is_result):
                    bit = channels.index(charge)
                    yield replace(part, bit=bit, results=part.results + (bit,) * is_result)
                return
        yield replace(branch, state=state, charges=tuple(charges))

    def run(self, blocks: Sequence[Block]) -> Simulation:
        for block in blocks:
            for step in block.steps:
                is_result = block.primitive.kind == "measure"
                self.branches = _merged(
                    after for branch in self.branches for after in self._after(branch, step, is_result)
                )
                self.layout.advance(step)
        return self

    def distribution(self) -> dict[tuple[int, ...], Cyclotomic]:
        """The probability of each sequence of results, for one input of length 1."""
        totals: defaultdict[tuple[int, ...], Cyclotomic] = defaultdict(lambda: ZERO)
        for branch in self.branches:
            totals[branch.results] += branch.weight * branch.state.norm_squared()
        return dict(sorted(totals.items()))

    def outputs(self) -> set[Array]:
        """What became of the inputs, up to a factor: one matrix if all branches and charge sectors agree."""
        rows = {self._bits(row): row for row in range(self._shape[0])}
        found = set()
        for branch in self.branches:
            by_sector = defaultdict(list)
            for (outer, bits), x in decoded(branch.state, branch.charges).items():
                by_sector[outer[1:]].append((rows[bits], outer[0][1], x))
            for entries in by_sector.values():
                *places, values = map(list, zip(*entries, strict=True))
                found.add(projective(Array.of(values).scatter(self._shape, tuple(places))))
        return found


def _merged(branches: Iterable[_Branch]) -> list[_Branch]:
    """Branches with equal knowledge and proportional states count as one."""
    merged: dict[object, _Branch] = {}
    for branch in branches:
        amplitudes = branch.state.amplitudes
        first = amplitudes[min(amplitudes)]
        scale = first.inverse()
        state = replace(branch.state, amplitudes={tree: x * scale for tree, x in amplitudes.items()})
        key = branch.charges, branch.bit, branch.results, frozenset(state.amplitudes.items())
        weight = branch.weight * first.abs_squared() + (merged[key].weight if key in merged else ZERO)
        merged[key] = replace(branch, state=state, weight=weight)
    return list(merged.values())
