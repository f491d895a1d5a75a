"""Writing proved claims into a copy of `script.py`.

The script's own code is first run here on the model, which tells the symbols that it will ask for.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.resources import files
from math import lcm
from typing import Any

from q8double.braids.words import Projector, Word
from q8double.checking.certificate import script
from q8double.checking.equation import ClaimedGate, Equation
from q8double.checking.judgement import Evidence, Judgement
from q8double.checking.representations import GivenMatrices
from q8double.circuits.gates import ISING_EXCHANGES
from q8double.common.errors import IncompleteProofError, InputError, LimitError
from q8double.common.files import FilePath, write_atomically
from q8double.common.verdict import Verdict
from q8double.exact.number import ONE, Cyclotomic
from q8double.exact.sign import is_positive
from q8double.models.model import AnyonModel
from q8double.programs.codes.code import Code
from q8double.programs.encoding import Encoding
from q8double.programs.forms.json_form import to_dict

MAX_CERTIFICATE_ENTRIES = 1_000_000
MAX_CERTIFICATE_BITS = 10_000
_RECORDED = ("projectors", "N", "F", "R", "lengths")
_ISING = {k: matrix.tolist() for k, matrix in ISING_EXCHANGES.items()}


class _Recorder(script.System):
    """Answers the script's questions from the model, and keeps the answers in the data."""

    one = ONE

    def __init__(self, data: dict[str, Any], model: AnyonModel | None) -> None:
        super().__init__(data)
        self.model = model

    def is_positive(self, x: Any) -> bool:
        return is_positive(x)

    def given(self, table: str, *key: Any) -> Any:
        if key not in self.data[table] and self.model is not None:
            self.data[table][key] = self._from_model(self.model, table, key)
        return super().given(table, *key)

    @staticmethod
    def _from_model(model: AnyonModel, table: str, key: tuple[Any, ...]) -> Any:
        category = model.category
        anyons = [model[name].index for name in key if isinstance(name, str)]
        if table == "N":
            counts = model.fuse(*key).items()
            return [(anyon.name, mu) for anyon, count in counts for mu in range(count)]
        if table == "lengths":
            return (category.norms(*anyons) or ())[key[-1]]
        return (category.f_matrix(*anyons) if table == "F" else category.r_matrix(*anyons)).tolist()


def _block(code: Code) -> dict[str, Any]:
    names = code.model.category.anyon_names
    sectors = [
        (
            tuple(names[a] for a in frame.anyons),
            names[frame.total],
            [
                {tuple((names[c], mu) for c, mu in labels): x for labels, x in vector.labelled.items()}
                for vector in frame.states
            ],
        )
        for frame in code.frames
    ]
    block = {"kind": code.kind, "tree": code.tree, "sectors": sectors}
    if code.kind == "block" and (code.width, code.size) == (3, 2) and len(code.orderings) > 1:
        # Frames that a user lists are checked as a qubit's too, if they are such frames.
        with suppress(SystemExit):
            script.check_frames(_Recorder(_anyon_system("", code.model, None), code.model), block, _ISING)
            block["kind"] = "qubit"
    return block


def _anyon_system(name: str, model: AnyonModel, encoding: Encoding | None) -> dict[str, Any]:
    origin = " as they were read from its file" if model.category.is_from_file else ""
    data: dict[str, Any] = {"name": name, "model": model.name + origin, "vacuum": model.anyons[0].name}
    data |= {"spaces": [], "blocks": [], "end": [], "total": None}
    if encoding is not None:
        total = encoding.layout.total
        data["blocks"] = list(map(_block, encoding.codes))
        data["end"] = list(map(_block, encoding.final_codes)) if encoding.layout.end else []
        data["total"] = None if total is None else model[total].name
    return data | {"projectors": {}, "N": {}, "F": {}, "R": {}, "lengths": {}}


def _gate(gate: ClaimedGate, size: int) -> dict[str, Any]:
    form = gate.on(size).up_to_a_root()
    if form is None or form[1] != 1:
        raise InputError(f"a certificate needs a cyclotomic gate, and {gate.text} is none")
    return {"equals": gate.text, "gate": form[0].tolist()}


def _word_claim(evidence: Evidence) -> tuple[dict[str, Any], AnyonModel | None, dict[str, Any]]:
    """The system, its model and the claim."""
    word, other, system = evidence.claim.word, evidence.claim.gate, evidence.system
    assert word is not None
    squares = list(evidence.squares)
    claim: dict[str, Any] = {"word": str(word)}
    claim |= _gate(other, system.size) if isinstance(other, ClaimedGate) else {"equals": str(other)}
    claim |= {"factor": evidence.factor, "|factor|^2": squares}
    if isinstance(given := system.source, GivenMatrices):
        matrices = {(k,): matrix.tolist() for k, matrix in given.generators.items()}
        sizes = {"dimension": given.dimension, "size": system.size, "spaces": [((), None)]}
        return {"name": system.name, **sizes, "matrices": matrices}, None, claim

    model = given.model
    data = _anyon_system(system.name, model, None if isinstance(other, Word) else system.encoding)
    if isinstance(other, Word):
        totals = [model.anyons[one.total].name for one in system.representations]
        by_total = dict(zip(totals, squares, strict=True))
        data["spaces"] = [(system.names(system.start), total) for total in by_total]
        claim["|factor|^2"] = list(by_total.values())
    for letter in (letter for side in Equation(word, other).words for letter in side.written_letters()):
        if isinstance(letter, Projector):
            meant = system.projector if system.projector and letter == Projector() else letter
            data["projectors"][str(letter),] = meant.first, meant.last, model[str(meant.charge)].name
    return data, model, claim


def _frozen(value: Any) -> Any:
    """Lists of exchanges become tuples, which can be compared and be keys."""
    if isinstance(value, dict):
        return {key: _frozen(item) for key, item in value.items() if key != "note"}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _program_claim(evidence: Evidence) -> tuple[dict[str, Any], AnyonModel | None, dict[str, Any]]:
    encoding, chances, gate = evidence.system.encoding, list(evidence.squares), evidence.claim.gate
    program, condition = evidence.claim.steps(evidence.system)
    assert isinstance(gate, ClaimedGate)
    steps = to_dict(program)["steps"]
    claim = {
        "steps": [{key: _frozen(item) for key, item in step.items() if key != "note"} for step in steps],
        "tables": dict(program.tables),
        "if": dict(condition),
        "may fail": not condition and set(chances) != {ONE},
        **_gate(gate, encoding.dimension),
        "factor": None,
        "|factor|^2": chances,
    }
    return _anyon_system(evidence.system.name, encoding.model, encoding), encoding.model, claim


def _rehearse(recorder: _Recorder, claim: dict[str, Any]) -> None:
    """The script is a second implementation, so a disagreement means that one of the two is wrong."""
    try:
        for block in recorder.data.get("blocks", []) + recorder.data.get("end", []):
            if block["kind"] == "qubit":
                script.check_frames(recorder, block, _ISING)
        factors, squares, _ = zip(*script.multiples(recorder, claim), strict=True)
        script.require(list(squares) == claim["|factor|^2"], f"|factor|^2 is {list(squares)}")
    except SystemExit as failure:
        raise IncompleteProofError(f"the certificate does not confirm the claim ({failure})") from None
    if set(factors) != {claim["factor"]}:
        claim["factor"] = None  # In a non-unitary gauge the script keeps a square root apart.


def _numbers(value: Any) -> Iterator[Cyclotomic]:
    if isinstance(value, Cyclotomic):
        yield value
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)


def _polynomial(x: Cyclotomic, order: int) -> str:
    if x.is_rational and x.denominator == 1:
        return str(x.as_fraction())
    terms = [(c, e * order // x.conductor) for e, c in x.terms]
    text = " + ".join(f"{c}*" + ("one" if e == 0 else "z" if e == 1 else f"z**{e}") for c, e in terms)
    text = re.sub(r"\b1\*(?=[oz])", "", text).replace("+ -", "- ")
    return text if x.denominator == 1 else f"({text})/{x.denominator}"


def _source(value: Any, order: int, depth: int = 0) -> str:
    """Every text of a user goes through `ascii`, so it stays one string literal."""
    if isinstance(value, Cyclotomic):
        return _polynomial(value, order)
    if isinstance(value, dict):
        items = [
            f"{_source(key, order, 9)}: {_source(item, order, depth + 1)}" for key, item in value.items()
        ]
    elif isinstance(value, list | tuple):
        items = [_source(item, order, depth + 1) for item in value]
    else:
        return ascii(value)
    brackets = "{}" if isinstance(value, dict) else "[]" if isinstance(value, list) else "()"
    opening, closing = brackets[0], brackets[1]
    line = ", ".join(items) + ("," if closing == ")" and len(items) == 1 else "")
    if depth > 4 or len(line) < 100:
        return opening + line + closing
    indent = "    " * depth
    return "\n".join([opening, *(f"{indent}    {item}," for item in items), indent + closing])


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
      assumes: block 1 in the trees ((1, 2), 3) is sigma, sigma, sigma -> sigma, with the basis ...
    proved: s1^2 = (-z**6) * Z, with Z = [[1, 0], [0, -1]], where z = exp(2 pi i/16) and |factor|^2 = 1
    """
    recorders: list[_Recorder] = []
    outlines: list[object] = []
    claims = []
    for judgement in [judgements] if isinstance(judgements, Verdict) else judgements:
        evidence = judgement.evidence if isinstance(judgement, Judgement) else None
        if evidence is None:
            statement = getattr(judgement, "statement", judgement)
            raise InputError(f"only a proved equation has a certificate, and this is none: {statement}")
        data, model, claim = (
            _word_claim(evidence) if isinstance(evidence.claim.action, Word) else _program_claim(evidence)
        )
        # Neighbouring claims on one system share its symbols.
        outline = id(model), {key: value for key, value in data.items() if key not in _RECORDED}
        if outlines[-1:] != [outline]:
            outlines.append(outline)
            recorders.append(_Recorder(data, model))
        recorders[-1].data.get("projectors", {}).update(data.get("projectors", {}))
        _rehearse(recorders[-1], claim)
        claims.append({"system": len(recorders) - 1, **claim})

    systems = [recorder.data for recorder in recorders]
    numbers = list(_numbers([systems, claims]))
    if (
        not claims
        or len(numbers) > MAX_CERTIFICATE_ENTRIES
        or max(x.bits for x in numbers) > MAX_CERTIFICATE_BITS
    ):
        raise LimitError(
            f"a certificate holds at least one claim, and at most {MAX_CERTIFICATE_ENTRIES:,} numbers "
            f"of {MAX_CERTIFICATE_BITS:,} bits"
        )
    order = lcm(8, *(x.conductor for x in numbers))
    source = files(__package__).joinpath("script.py").read_text(encoding="utf-8")
    source = _assigned(source, "ORDER", str(order))
    source = _assigned(source, "SYSTEMS: list[dict[str, Any]]", _source(systems, order))
    source = _assigned(source, "FINGERPRINT", repr(script.digest(script.assumed_part(source))))
    write_atomically(path, _assigned(source, "CLAIMS: list[dict[str, Any]]", _source(claims, order)))


def _assigned(source: str, name: str, value: str) -> str:
    before, _, after = source.partition(f"\n{name} = ")
    return f"{before}\n{name} = {value}\n" + after.partition("\n")[2]
