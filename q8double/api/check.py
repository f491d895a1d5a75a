"""Checking a user's claims about words and programs."""

from dataclasses import replace
from typing import Any

from q8double.api.posing import Posed, pose_program, pose_word, read_gate
from q8double.api.systems import SystemLike, checked_target, systems_for
from q8double.braids.word_text import WordLike, parse_word
from q8double.checking.approximate import Tolerance, judge_within, tolerance_of
from q8double.checking.equation import Equation, claim_lines, parse_claim, require_claim_sizes
from q8double.checking.judge import judge
from q8double.checking.judgement import Judgement
from q8double.checking.program_judge import judge_program, require_unitary_gate
from q8double.circuits.gate_text import looks_like_gate
from q8double.common.display import counted
from q8double.common.errors import IncompleteProofError, InputError, located
from q8double.common.files import CLAIM_COMMENTS, FilePath, read_text
from q8double.common.progress import track
from q8double.common.verdict import Report
from q8double.exact.array import Array
from q8double.exact.convert.to_sympy import to_sympy
from q8double.models.model import AnyonModel
from q8double.programs.data import Goal
from q8double.programs.program import Program, When, exact_number
from q8double.q8.compiling.compilation import CircuitLike, check_against_circuit
from q8double.search.corrections import (
    Corrections,
    NoCorrection,
    correction_table,
    with_all_variables_set,
    with_corrections,
)

MAX_CLAIMS_BYTES = 50_000_000


class _Default(str):
    """The default system, which gives way to a program's own encoding."""


DEFAULT_SYSTEM: SystemLike = _Default("q8")


def _given(on: SystemLike) -> SystemLike | None:
    return None if on is DEFAULT_SYSTEM else checked_target(on, False)


def _claim(claim: WordLike, gate: Any) -> Equation:
    if gate is None:
        return parse_claim(claim) if isinstance(claim, str) else Equation(parse_word(claim))
    is_gate = looks_like_gate(claim) if isinstance(claim, str) else hasattr(claim, "is_Matrix")
    if isinstance(gate, Program) or (is_gate and not (isinstance(gate, str) and looks_like_gate(gate))):
        raise InputError("the word or program comes first, and then the gate; swap the first two arguments")
    return Equation(parse_word(claim), read_gate(gate))


def _judged(
    claim: Equation,
    on: SystemLike,
    strict: bool,
    as_printed: bool,
    tolerance: Tolerance | None,
    probability: Any = None,
) -> Judgement:
    if tolerance is not None:
        if strict or probability is not None:
            raise InputError(
                "a distance is least over a phase, so it is neither strict nor has a probability"
            )
        return judge_within(claim, systems_for(on, claim.rows, as_printed), tolerance)
    if any(word.has_measurement for word in claim.words):
        _refuse_strict(strict)
        return judge_program(*pose_word(claim, on, probability))
    judgement = judge(claim, systems_for(on, claim.rows, as_printed), strict)
    if probability is None:
        return judgement
    stated = to_sympy(exact_number(probability))
    judgement = replace(judgement, statement=f"{judgement.statement}, with probability {stated}")
    if not judgement or judgement.probability == stated:
        return judgement
    found = (
        "no one probability" if judgement.probability is None else f"the probability {judgement.probability}"
    )
    return replace(judgement, holds=False, outcome="refuted", witness=f"it has {found}", evidence=None)


def _refuse_strict(strict: bool) -> None:
    if strict:
        raise InputError("each branch of a measurement has a phase of its own, so this cannot be strict")


def check(
    claim: WordLike | Program,
    gate: Any = None,
    *,
    on: SystemLike = DEFAULT_SYSTEM,
    strict: bool = False,
    as_printed: bool = False,
    probability: Any = None,
    when: When = None,
    model: AnyonModel | None = None,
    circuit: CircuitLike | None = None,
    within: Any = None,
    digits: int | None = None,
) -> Judgement:
    """Decide `GATE = WORD` or `WORD = WORD`, up to a phase unless `strict`, or what a `Program` does.

    The rightmost factor of a word acts first. With `gate`, a name or a sympy matrix, `claim` is the word or
    program; with no gate at all, it is evaluated. `on` is an `Encoding`, a `FusionSpace`, a `Qubit`, or one
    of "q8", "q8:Phi", "ising", "published:PhiPhi", "published:SigmaSigma" and "published:SigmaPhi".
    A proof means word = phase * sqrt(probability) * gate.

    With `within`, a decimal or fraction that is read exactly, the claim is that the operator norm of word
    minus gate, least over a phase, is at most that. The verdict has the `distance` to so many `digits`.

    A program, or a word with M, must give the gate in every branch; or with the stated `probability`; or in
    the branches whose variables are as `when` says. A program may hold its own encoding and claim, and then
    `model` replaces the model that it names. With `circuit`, it is compared with that circuit instead.

    >>> check("H = s1 s2 s1", on="published:PhiPhi").phase
    exp(3*I*pi/4)
    >>> check("CZ = s1 P s3^-1 s5", on="published:SigmaPhi").probability
    1/2
    >>> judgement = check(Program("measure 2..3 -> a"), "I", on="ising")
    >>> judgement.outcome, judgement.outcomes
    ('refuted', (Outcome(variable='a', charge='1'),))
    """
    target, tolerance = checked_target(on, as_printed), tolerance_of(within, digits)
    if not isinstance(claim, Program):
        if when is not None or model is not None or circuit is not None:
            raise InputError("when, model and circuit are for a Program, and this is a word")
        return _judged(_claim(claim, gate), target, strict, as_printed, tolerance, probability)
    _refuse_strict(strict)
    if tolerance is not None:
        raise InputError("a distance is defined for a word, and this is a program")
    if circuit is None:
        return judge_program(*pose_program(claim, gate, _given(on), probability, when, model))
    if any(option is not None for option in (gate, _given(on), probability, when, model)):
        raise InputError(
            "against a circuit, a program takes no gate, system, probability, condition or model"
        )
    verdict = check_against_circuit(claim, circuit)
    return Judgement(**vars(verdict), outcome="proved" if verdict else "refuted")


def check_file(
    path: FilePath,
    *,
    on: SystemLike = "q8",
    strict: bool = False,
    as_printed: bool = False,
    within: Any = None,
    digits: int | None = None,
) -> Report:
    """Check each line of a file as `check` does. A comment begins with # or %. All lines are read first.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "claims.txt")).write_text("X = s2^2  # a flip")
    ...     bool(check_file(path))
    True
    """
    target, tolerance, claims = checked_target(on, as_printed), tolerance_of(within, digits), {}
    text = read_text(path, MAX_CLAIMS_BYTES, CLAIM_COMMENTS)
    require_claim_sizes(text, str(path))
    for number, line in claim_lines(text):
        with located(f"{path}, line {number}"):
            claims[number] = parse_claim(line)
    if not claims:
        raise InputError(f"{path} holds no claim")
    judgements = []
    for number, claim in track(claims.items(), "claims"):
        with located(f"{path}, line {number}"):
            judgements.append(_judged(claim, target, strict, as_printed, tolerance))
    return Report(tuple(judgements))


def _corrected(posed: Posed, source: Program) -> Corrections:
    claim, encoding, name = posed
    if claim.gate is None:
        raise InputError("say which gate the corrections should give")
    require_unitary_gate(claim.gate, encoding, name)
    if claim.probability is not None and not claim.condition:
        raise InputError(
            "say which branches are to be corrected, as in: claim CZ with probability 1/2 if a = 1"
        )
    data = with_all_variables_set(claim.program, encoding.model.anyons[0].name)
    gate = Array.identity(encoding.dimension) if claim.gate.matrix is None else claim.gate.matrix
    statement = (
        f"braids within the blocks, chosen by the variables, make {claim.subject} {claim.gate.text} on {name}"
    )
    try:
        keys, table = correction_table(data, gate, encoding, claim.condition)
    except NoCorrection as reason:
        return Corrections(statement, False, witness=str(reason))

    data = with_corrections(data, keys, table, claim.condition)
    proof = judge_program(claim._replace(program=data), encoding, name)
    if not proof and claim.probability is not None:
        return Corrections(statement, False, witness=proof.witness)
    if not proof:
        raise IncompleteProofError(f"the corrections that were found do not hold: {proof.witness}")
    model_name = source.data.model if source.data.layout == encoding.layout else None
    goal = Goal(claim.gate.text, claim.probability, claim.condition)
    program = Program.of(
        replace(data, goal=goal, layout=encoding.layout, model=model_name or encoding.model.name)
    )
    longest = max(len(turns) for turns in table.values() if isinstance(turns, tuple))
    chosen = f", chosen by {', '.join(keys)}" if keys else ""
    note = f"the shortest corrections have at most {counted(longest, 'exchange')}{chosen}"
    return Corrections(
        statement, True, proof.equations, None, proof.probability, None, (note,), program, proof
    )


def find_corrections(
    program: Program | WordLike,
    gate: Any = None,
    *,
    on: SystemLike = DEFAULT_SYSTEM,
    when: When = None,
    model: AnyonModel | None = None,
) -> Corrections:
    """Find the shortest braids within the blocks that complete a program to the gate, or show there are none.

    The braid may depend on the last value of each variable. The arguments are those of `check`, and a word
    with M serves as a program. The verdict's `program` is the corrected one, with its claim, and is proved.

    >>> from q8double import Program
    >>> find_corrections(Program("braid s1"), "H", on="ising").program
    model Ising
    block sigma sigma sigma -> sigma
    claim H
    <BLANKLINE>
    exchange 1
    exchange 2 1
    >>> bool(find_corrections(Program("braid s1"), "T", on="ising"))
    False
    """
    if isinstance(program, Program):
        return _corrected(pose_program(program, gate, _given(on), None, when, model), program)
    if when is not None or model is not None:
        raise InputError("when and model are for a Program, and this is a word")
    return _corrected(pose_word(_claim(program, gate), checked_target(on, False), None), Program())
