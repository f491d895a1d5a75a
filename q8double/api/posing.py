"""Putting a claim about a program together, from the program and from what the caller says beside it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from q8double.api.systems import SystemLike, encoding_for
from q8double.braids.bundles import BUNDLE
from q8double.braids.word_text import parse_word
from q8double.braids.words import Projector, Word
from q8double.checking.equation import ClaimedGate, Equation, parse_named_gate
from q8double.checking.judge import judge
from q8double.checking.program_judge import ProgramClaim, program_of_word
from q8double.checking.systems import systems_of
from q8double.circuits.gate_text import looks_like_gate
from q8double.common.errors import InputError, abridged, located
from q8double.exact.convert.labelled_matrix import from_matrix
from q8double.models.model import AnyonModel
from q8double.programs.data import Goal, ProgramData, at_line
from q8double.programs.encodings.encoding import Encoding
from q8double.programs.program import Program, When, exact_number


class Posed(NamedTuple):
    claim: ProgramClaim
    encoding: Encoding
    name: str


def read_gate(gate: Any) -> ClaimedGate:
    """From text, or from a sympy matrix."""
    if isinstance(gate, str):
        return parse_named_gate(gate)
    matrix = from_matrix(gate)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError("the gate's matrix is not square")
    return ClaimedGate(str(matrix.tolist()), matrix)


def _gate_or_word(gate: Any) -> ClaimedGate | Word:
    is_word = isinstance(gate, Word) or (isinstance(gate, str) and not looks_like_gate(gate))
    return parse_word(gate) if is_word else read_gate(gate)


def _gate_of_word(word: Word, encoding: Encoding, name: str, projector: Projector | None) -> ClaimedGate:
    """A program may be claimed to do what a braid does."""
    found = judge(Equation(word), systems_of(encoding, name, projector))
    form = found.exact.up_to_a_root() if found and found.exact and found.probability == 1 else None
    if form is None or form[1] != 1:
        reason = found.witness or "its matrix is not unitary and cyclotomic"
        raise InputError(f"{abridged(str(word))} is no gate on {name}: {reason}")
    return ClaimedGate(str(word), form[0])


def _rows(gate: ClaimedGate | Word | None, data: ProgramData) -> int:
    """Of the gate, or else 4 if a step reaches past the first qubit."""
    if isinstance(gate, ClaimedGate) and gate.matrix is not None:
        return len(gate.matrix)
    braids = [value for table in data.tables.values() for value in table.values() if isinstance(value, tuple)]
    reach = [len(data.anyons), *(abs(k) + 1 for turns in braids for k in turns)]
    reach += [position for step in data.steps for position in step.positions({})]
    return 4 if max(reach) > BUNDLE else 2


def pose_word(claim: Equation, on: SystemLike, probability: Any) -> Posed:
    """For a word with M, which is a program without variables."""
    word, gate = claim.word, claim.other
    if isinstance(gate, Word) and gate.has_measurement:
        if word.has_measurement:
            raise InputError("one side of a claim with M must be a gate, or a word without M")
        word, gate = gate, word
    has_rows = isinstance(gate, ClaimedGate) and gate.matrix is not None
    encoding, name, projector = encoding_for(on, _rows(gate, ProgramData()) if has_rows else claim.rows)
    claim.require_strands(len(encoding.anyons))
    data, wanted = program_of_word(word, projector)
    condition = tuple((variable, encoding.model[str(charge)].name) for variable, charge in wanted)
    chance = None if probability is None else exact_number(probability)
    if isinstance(gate, Word):
        gate = _gate_of_word(gate, encoding, name, projector)
    bound = Program.of(data).bound(encoding.model, len(encoding.anyons))
    return Posed(ProgramClaim(bound, gate, chance, condition, abridged(str(word), 120)), encoding, name)


def _encoding(
    program: Program, on: SystemLike | None, rows: int, model: AnyonModel | None
) -> tuple[Encoding, str]:
    data = program.data
    if on is None and data.layout is not None:
        encoding = Encoding.from_layout(program.model_for(model), data.layout)
        return encoding, encoding.name
    if model is not None:
        raise InputError("a model is given only for a program that holds its own encoding")
    if on is None and data.start:
        raise InputError(
            "the program has a start and no encoding: give an encoding to prove a gate, or a circuit to "
            "compare it with; `distribution` and `q8double run` give its outputs"
        )
    encoding, name, _ = encoding_for(on or "q8", rows)
    is_named = data.model is not None and not encoding.model.category.is_from_file
    if is_named and program.model_for(None).name != encoding.model.name:
        raise InputError(f"the program is for {data.model}, and {name} is in {encoding.model.name}")
    if data.anyons and encoding.model.several(data.anyons) != encoding.anyons:
        raise InputError(f"the program starts with other anyons than {name}")
    return encoding, name


def pose_program(
    program: Program, gate: Any, on: SystemLike | None, probability: Any, when: When, model: AnyonModel | None
) -> Posed:
    """What the caller gives takes the place of what the program states."""
    goal = program.data.goal if gate is None else None
    if goal is None:
        stated = None if gate is None else _gate_or_word(gate)
        goal = Goal("")
    else:
        with located(at_line(goal.line, "the claim")):
            stated = _gate_or_word(goal.gate)
    if probability is not None:
        goal = replace(goal, probability=exact_number(probability))
    if when is not None:
        goal = replace(goal, condition=program.condition(when))

    encoding, name = _encoding(program, on, _rows(stated, program.data), model)
    data = Program.of(replace(program.data, goal=goal)).bound(encoding.model, len(encoding.anyons))
    assert data.goal is not None
    if isinstance(stated, Word):
        with located(at_line(goal.line, "the claim")):
            stated = _gate_of_word(stated, encoding, name, None)
    return Posed(ProgramClaim(data, stated, goal.probability, data.goal.condition), encoding, name)
