"""Turning proved claims into the data of a certificate.

The script's own code is first run here on the model, which tells the symbols that it will ask for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from math import lcm
from typing import Any

from sympy import QQ

from q8double.braids.words import Projector, Word
from q8double.checking.certificate.anyons import AnyonSetting, WholeSpaces
from q8double.checking.certificate.assembly import script_text
from q8double.checking.certificate.claims import ListedClaim, ProgramIsGate, WordIsGate, WordsAreEqual
from q8double.checking.certificate.field import RING, NotProvedError, Number, modulus, require
from q8double.checking.certificate.gates import standard_gates
from q8double.checking.certificate.qudits import EncodedQudits, ListedBlock
from q8double.checking.certificate.records import as_data, digest, read_as
from q8double.checking.certificate.steps import ListedStep, Tests
from q8double.checking.certificate.system import ListedMatrices, Setting
from q8double.checking.equation import ClaimedGate
from q8double.checking.judgement import Evidence, Judgement
from q8double.checking.representations import GivenMatrices
from q8double.checking.systems import System
from q8double.circuits.gate_text import parse_gate
from q8double.circuits.gates import ISING_EXCHANGES
from q8double.common.errors import IncompleteProofError, InputError, LimitError
from q8double.common.files import FilePath, write_atomically
from q8double.common.verdict import Verdict
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.sign import is_positive
from q8double.models.model import AnyonModel
from q8double.programs.codes.code import Code
from q8double.programs.forms.step_syntax import syntax_of
from q8double.programs.steps.base import Step
from q8double.programs.values import Condition, Not

MAX_CERTIFICATE_ENTRIES = 1_000_000
MAX_CERTIFICATE_BITS = 10_000
# What the JSON form of a step leaves out.
_STEP_DEFAULTS = {"braid": {"shift": 0}}


class _AskedTable(dict[Any, Any]):
    """Holds the entries that the script has asked for."""

    def __init__(self, answer: Callable[..., Any]) -> None:
        self.answer = answer

    def __missing__(self, key: tuple[Any, ...]) -> Any:
        return self.setdefault(key, self.answer(*key))


def _symbols(model: AnyonModel, table: str) -> _AskedTable:
    def answer(*key: Any) -> Any:
        category = model.category
        anyons = [model[name].index for name in key if isinstance(name, str)]
        if table == "N":
            return [(anyon.name, mu) for anyon, count in model.fuse(*key).items() for mu in range(count)]
        if table == "lengths":
            return (category.norms(*anyons) or ())[key[-1]]
        return (category.f_matrix(*anyons) if table == "F" else category.r_matrix(*anyons)).tolist()

    return _AskedTable(answer)


def _in_our_numbers(setting: Any) -> Any:
    """The script's field is known only when all the symbols are."""
    setting.one, setting.is_positive = ONE, is_positive
    setting.ising = {k: matrix.tolist() for k, matrix in ISING_EXCHANGES.items()}
    return setting


def _anyon_setting(kind: type[AnyonSetting], name: str, model: AnyonModel, *others: Any) -> Any:
    origin = " as they were read from its file" if model.category.is_from_file else ""
    n, f, r = (_symbols(model, table) for table in "NFR")
    return _in_our_numbers(kind(name, model.name + origin, model.anyons[0].name, {}, n, f, r, *others))


def _block(code: Code) -> ListedBlock:
    model, names = code.model, code.model.category.anyon_names
    sectors = [
        (
            tuple(names[a] for a in frame.anyons),
            names[frame.total],
            [
                {tuple((names[c], mu) for c, mu in labels): x for labels, x in vector.labelled.items()}
                for vector in frame.states
            ],
        )
        for frame in (code.starts if code.kind == "ancilla" else code.frames)
    ]
    block: ListedBlock = read_as(ListedBlock, {"kind": code.kind, "tree": code.tree, "sectors": []})
    block.sectors = sectors
    if code.kind == "block" and (code.width, code.size) == (3, 2) and len(code.orderings) > 1:
        # Frames that a user lists are checked as a qubit's too, if they are such frames.
        with suppress(NotProvedError):
            _anyon_setting(EncodedQudits, "", model, _symbols(model, "lengths"), [], [], None).check_frames(
                block
            )
            block.kind = "qubit"
    return block


def _setting(system: System, compares_words: bool) -> Any:
    """Its tables are still empty."""
    if isinstance(source := system.source, GivenMatrices):
        matrices = _AskedTable(lambda k: source.generators[k].tolist())
        setting = _in_our_numbers(ListedMatrices(system.name, source.dimension, source.size, matrices))
    elif compares_words:
        totals = dict.fromkeys(source.model.anyons[case.total].name for case in system.representations)
        spaces = [(system.names(system.start), total) for total in totals]
        setting = _anyon_setting(WholeSpaces, system.name, source.model, spaces)
    else:
        encoding, model = system.encoding, source.model
        blocks = list(map(_block, encoding.codes))
        end = [_block(code).at_the_end for code in encoding.final_codes] if encoding.layout.end else []
        total = None if encoding.layout.total is None else model[encoding.layout.total].name
        setting = _anyon_setting(
            EncodedQudits, system.name, model, _symbols(model, "lengths"), blocks, end, total
        )
    return setting


def _projectors(words: Iterable[object], system: System) -> Iterator[tuple[tuple[str], tuple[int, int, str]]]:
    for letter in (letter for word in words if isinstance(word, Word) for letter in word.written_letters()):
        if isinstance(letter, Projector) and system.model is not None:
            meant = system.projector if system.projector and letter == Projector() else letter
            if meant.charge is None:
                raise InputError(
                    "in a certificate a projector needs its anyons and charge, as in P[1..3, Delta]"
                )
            yield (str(letter),), (meant.first, meant.last, system.model[meant.charge].name)


def _gate(gate: ClaimedGate, size: int) -> dict[str, Any]:
    """The script knows the names of gates on qubits. Any other would be no part of what it proves."""
    matrix, rows, columns = gate.on(size)
    is_named = gate.text in standard_gates() and matrix.tolist() == parse_gate(gate.text).tolist()
    return {
        "equals": gate.text if is_named or gate.text == "I" else "G",
        "gate": matrix.tolist(),
        "lengths": None if len({*rows, *columns}) == 1 else (list(rows), list(columns)),
    }


def _known(kind: Any, data: Any, what: str) -> Any:
    try:
        return read_as(kind, data)
    except NotProvedError:
        raise InputError(
            f"a certificate cannot hold {what}; it knows exchanges, measurements of a charge, tables, "
            "and conditions"
        ) from None


def _tests(condition: Condition) -> dict[str, Any]:
    return {name: {"not": test.value} if isinstance(test, Not) else test for name, test in condition}


def _step(step: Step, index: int) -> Any:
    syntax = syntax_of(step)
    own = {key: tuple(item) if isinstance(item, list) else item for key, item in syntax.to_json(step).items()}
    common = {"do": syntax.operation, "if": _tests(step.condition)}
    return _known(ListedStep, common | _STEP_DEFAULTS.get(syntax.operation, {}) | own, step.place(index))


def _claim(evidence: Evidence, place: int) -> ListedClaim:
    """With the factor and its squared size still open."""
    claim, action, gate = evidence.claim, evidence.claim.action, evidence.claim.gate
    if not isinstance(gate, ClaimedGate):
        return WordsAreEqual(place, str(gate), None, None, str(claim.word))
    common = {"system": place, "factor": None, "square": None, **_gate(gate, evidence.system.size)}
    if isinstance(action, Word):
        return WordIsGate(**common, word=str(action))
    return ProgramIsGate(
        **common,
        steps=[_step(step, index) for index, step in enumerate(action.steps)],
        tables=dict(action.tables),
        condition=_known(Tests, _tests(claim.condition), "the claim's condition"),
        may_fail=claim.may_fail,
    )


def _rehearse(setting: Setting, claim: ListedClaim, evidence: Evidence, has_probability: bool) -> None:
    """The script is a second implementation, so a disagreement means that one of the two is wrong."""
    found, squares = claim.finding(setting), evidence.squares
    if isinstance(setting, WholeSpaces):
        squares = [squares[cases[0]] for cases in evidence.system.cases_by_total()]
    require(found.squares == list(squares), f"|factor|^2 is {found.squares}")
    require(not (has_probability and found.interferes), "the probability depends on the rest")
    claim.square = found.square
    if evidence.claim.strict:
        claim.factor = ONE
    elif not isinstance(claim.square, list):
        claim.factor = evidence.factor
    claim.confirm(setting, found)
    # The script refuses what it does not use.
    if isinstance(setting, AnyonSetting):
        setting.projectors = dict(setting.used["projectors"])
    if isinstance(claim, ProgramIsGate):
        claim.tables = claim.rows_read


def _records(judgements: Iterable[Verdict]) -> tuple[list[Setting], list[ListedClaim]]:
    settings: list[Setting] = []
    claims, last_outline = [], None
    for judgement in judgements:
        if isinstance(judgement, Judgement) and judgement.symbols:
            raise InputError("a claim with symbols has no certificate; give them values")
        if not isinstance(judgement, Judgement) or (evidence := judgement.evidence) is None:
            statement = getattr(judgement, "statement", judgement)
            raise InputError(f"only a proved equation has a certificate, and this is none: {statement}")
        if evidence.claim.gate is None:
            raise InputError(f"a certificate needs a gate, and this claim has none: {judgement.statement}")
        system, sides = evidence.system, (evidence.claim.action, evidence.claim.gate)
        setting = _setting(system, isinstance(evidence.claim.gate, Word))
        # Neighbouring claims on one system share its symbols.
        outline = id(system.model or system.source), system.projector, as_data(setting)
        if outline != last_outline:
            last_outline = outline
            settings.append(setting)
            list(setting.assumptions())
        if isinstance(shared := settings[-1], AnyonSetting):
            shared.projectors.update(_projectors(sides, system))
        claims.append(_claim(evidence, len(settings) - 1))
        _rehearse(shared, claims[-1], evidence, judgement.probability is not None)
    return settings, claims


def _numbers(value: Any) -> Iterator[Cyclotomic]:
    if isinstance(value, Cyclotomic):
        yield value
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)


def _in_the_field(data: Any, order: int) -> Any:
    """With each number as the script's own, so that the digest is the one that the script finds."""

    @cache
    def polynomial(x: Cyclotomic) -> Number:
        terms = {(e * order // x.conductor,): QQ(c, x.denominator) for e, c in x.terms}
        return Number(RING(terms) % modulus(order))

    def converted(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: converted(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return type(value)(map(converted, value))
        return polynomial(value) if isinstance(value, Cyclotomic) else value

    return converted(data)


def write_certificate(judgements: Verdict | Iterable[Verdict], path: FilePath) -> None:
    """Write a script that proves the claims again from F and R symbols, with sympy alone.

    It takes what `check` or `check_file` returned for words and programs, and every claim must be proved.
    The script names each system, checks a qubit's frames against the exchanges of every ordering, and
    prints what it assumes.

    >>> import pathlib, subprocess, sys, tempfile
    >>> from q8double import check
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_certificate(check("Z = s1^2", on="ising"), path := pathlib.Path(folder, "proof.py"))
    ...     print(subprocess.check_output([sys.executable, path], text=True))
    on ising (SHA-256 ...)
      assumes: the fusion rules, F, R and lengths listed are those of Ising
      assumes: the vacuum is 1, and ising stands for what follows
      assumes: block 1 in the trees ((1, 2), 3) is sigma, sigma, sigma -> sigma, with the basis ...
    proved: s1^2 = (-z**6) * Z, with Z = [[1, 0], [0, -1]], where z = exp(2 pi i/16) and |factor|^2 = 1
    """
    try:
        data = as_data(_records([judgements] if isinstance(judgements, Verdict) else judgements))
    except NotProvedError as failure:
        raise IncompleteProofError(f"the certificate does not confirm the claim: {failure}") from None
    numbers = list(_numbers(data))
    if not 0 < len(numbers) <= MAX_CERTIFICATE_ENTRIES or max(x.bits for x in numbers) > MAX_CERTIFICATE_BITS:
        raise LimitError(
            f"a certificate holds at least one claim, and at most {MAX_CERTIFICATE_ENTRIES:,} numbers "
            f"of {MAX_CERTIFICATE_BITS:,} bits"
        )
    order = lcm(8, *(x.conductor for x in numbers))
    systems, claims = _in_the_field(data, order)
    constants = {"ORDER": order, "SYSTEMS": systems, "FINGERPRINT": digest(order, systems), "CLAIMS": claims}
    write_atomically(path, script_text(constants))
