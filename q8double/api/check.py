"""Checking a user's claims about words and programs."""

from dataclasses import replace
from typing import Any

from q8double.api.posing import pose_program, pose_word, read_gate, symbols_of
from q8double.api.systems import SystemLike, checked_target
from q8double.braids.word_text import WordLike, parse_word
from q8double.checking.equation import Equation, claim_lines, parse_equation, require_claim_sizes
from q8double.checking.judge import judge, judge_all
from q8double.checking.judgement import Judgement
from q8double.checking.tolerance import tolerance_of
from q8double.circuits.gate_text import looks_like_gate
from q8double.circuits.reading import CircuitLike
from q8double.common.errors import InputError, located
from q8double.common.files import CLAIM_COMMENTS, FilePath, read_text
from q8double.common.progress import track
from q8double.common.verdict import Report
from q8double.exact.symbolic.reading import NO_SYMBOLS, Symbols, read_probability
from q8double.models.model import AnyonModel
from q8double.programs.program import Program, When
from q8double.search.corrected_program import Corrections, corrected
from q8double.targets.compiling import check_against_circuit

MAX_CLAIMS_BYTES = 50_000_000


class _Default(str):
    """The default system, which gives way to a program's own encoding."""


DEFAULT_SYSTEM: SystemLike = _Default("q8")


def _given(on: SystemLike) -> SystemLike | None:
    return None if on is DEFAULT_SYSTEM else checked_target(on, False)


def _equation(claim: WordLike, gate: Any, symbols: Symbols = NO_SYMBOLS) -> Equation:
    if gate is None:
        return parse_equation(claim, symbols) if isinstance(claim, str) else Equation(parse_word(claim))
    is_gate = looks_like_gate(claim) if isinstance(claim, str) else hasattr(claim, "is_Matrix")
    if isinstance(gate, Program) or (is_gate and not (isinstance(gate, str) and looks_like_gate(gate))):
        raise InputError("the word or program comes first, and then the gate; swap the first two arguments")
    return Equation(parse_word(claim), read_gate(gate, symbols))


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

    With `within`, a decimal or fraction that is read exactly, the claim is that the operator norm of the
    map minus the gate is at most that, for the best choice of a phase and of what happens to ancillas and
    joint charges. The verdict has the `distance` to so many `digits`.

    A program, or a word with M, must give the gate in every branch; or with the stated `probability`; or in
    the branches whose variables are as `when` says. A program may hold its own encoding and claim, and then
    `model` replaces the model that it names. With `probability` and `when` but no gate, the claim is that
    those outcomes have that probability. With `circuit`, the program is compared with that circuit instead:
    exactly, or `within` a distance, and then the verdict has a `bound` on it.
    Where an ancilla has symbols, the gate and the probability may have them too, and hold for all values.

    >>> check("H = s1 s2 s1", on="published:PhiPhi").phase
    exp(3*I*pi/4)
    >>> check("CZ = s1 P s3^-1 s5", on="published:SigmaPhi").probability
    1/2
    >>> judgement = check(Program("measure 2..3 -> a"), "I", on="ising")
    >>> judgement.outcome, judgement.outcomes
    ('refuted', (Outcome(variable='a', charge='1'),))
    """
    target, tolerance = checked_target(on, as_printed), tolerance_of(within, digits)
    if circuit is not None and isinstance(claim, Program):
        if strict or any(option is not None for option in (gate, _given(on), probability, when, model)):
            raise InputError(
                "against a circuit, a program takes no gate, system, probability, condition or model, "
                "and is not strict"
            )
        verdict = check_against_circuit(claim, circuit, tolerance)
        if isinstance(verdict, Judgement):
            return verdict
        return Judgement(**vars(verdict), outcome="proved" if verdict else "refuted")
    if isinstance(claim, Program):
        claims, system = pose_program(claim, gate, _given(on), probability, when, model)
    elif when is not None or model is not None or circuit is not None:
        raise InputError("when, model and circuit are for a Program, and this is a word")
    else:
        posed, system = pose_word(_equation(claim, gate, symbols_of(target)), target, as_printed)
        claims = [
            posed
            if probability is None
            else posed.with_probability(read_probability(probability, system.symbols))
        ]
    return judge_all([replace(one, strict=strict, tolerance=tolerance) for one in claims], system)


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
            claims[number] = parse_equation(line, symbols_of(target))
    if not claims:
        raise InputError(f"{path} holds no claim")
    posed = {}
    for number, equation in claims.items():
        with located(f"{path}, line {number}"):
            posed[number] = pose_word(equation, target, as_printed)
    judgements = []
    for number, (claim, system) in track(posed.items(), "claims"):
        with located(f"{path}, line {number}"):
            judgements.append(judge(replace(claim, strict=strict, tolerance=tolerance), system))
    return Report(tuple(judgements))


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
    model_name = None
    if isinstance(program, Program):
        (claim, *others), system = pose_program(program, gate, _given(on), None, when, model)
        if others:
            raise InputError("the program has several claims; give the gate that the corrections should give")
        model_name = program.data.model if program.data.layout == system.encoding.layout else None
    elif when is not None or model is not None:
        raise InputError("when and model are for a Program, and this is a word")
    else:
        claim, system = pose_word(_equation(program, gate), checked_target(on, False), as_program=True)
    return corrected(claim, system, model_name or system.encoding.model.name)
