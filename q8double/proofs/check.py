"""Checking a user's claims on a system that they name."""

from functools import cache
from typing import Any

from q8double.braids.parse import WordLike, parse_word
from q8double.braids.spaces import FusionSpace
from q8double.common.errors import InputError, located, unknown
from q8double.common.files import FilePath, read_text
from q8double.common.progress import track
from q8double.common.verdict import Report
from q8double.exact.matrix import from_matrix
from q8double.gates.bundles import BUNDLE
from q8double.gates.claims.claim import Claim, Gate, claim_lines, parse_claim, parse_named_gate
from q8double.gates.claims.judge import judge
from q8double.gates.claims.judgement import Judgement
from q8double.gates.claims.systems import OneQubit, System, TreeSystem, TwoQubits
from q8double.gates.qubits import phi_anyons, sigma_anyons
from q8double.models.ising import Ising
from q8double.published.matrices import FAMILIES, published_system

MAX_CLAIMS_BYTES = 50_000_000
SYSTEMS = ("q8", "q8:Phi", "ising", *(f"published:{family}" for family in FAMILIES))


def _system_name(on: str | FusionSpace, as_printed: bool) -> str | FusionSpace:
    by_lower_case = {name.lower(): name for name in SYSTEMS}
    if not isinstance(on, FusionSpace) and str(on).lower() not in by_lower_case:
        raise unknown("system", on, SYSTEMS)
    name = on if isinstance(on, FusionSpace) else by_lower_case[on.lower()]
    if as_printed and not (isinstance(name, str) and name.startswith("published:")):
        raise InputError("only the published matrices can be taken as printed")
    return name


@cache
def named_system(name: str, qubits: int, as_printed: bool = False) -> System:
    title = name if qubits == 1 else f"{name} (two qubits)"
    if name == "ising":
        return TreeSystem(
            FusionSpace(Ising(), ["sigma"] * BUNDLE * qubits, "sigma" if qubits == 1 else "1"), title, "sigma"
        )
    if name.startswith("published:"):
        return published_system(name.partition(":")[2], qubits, as_printed)
    if qubits == 1:
        return OneQubit(name, sigma_anyons() if name == "q8" else phi_anyons())
    if name != "q8":
        raise InputError(f"{name} is one qubit, with the generators s1 and s2; two qubits are the system q8")
    return TwoQubits(title)


def _judged(claim: Claim, on: str | FusionSpace, strict: bool, as_printed: bool) -> Judgement:
    if isinstance(on, FusionSpace):
        return judge(claim, TreeSystem(on), strict)
    if isinstance(claim.other, Gate) and claim.other.matrix is not None:
        size = len(claim.other.matrix)
        if size not in (2, 4):
            raise InputError(f"the gate has {size} rows, but a gate on {on} has 2 or 4")
    else:
        size = 4 if any(word.strands > BUNDLE or word.has_projector for word in claim.words) else 2
    return judge(claim, named_system(on, size // 2, as_printed), strict)


def check(
    claim: WordLike,
    gate: Any = None,
    *,
    on: str | FusionSpace = "q8",
    strict: bool = False,
    as_printed: bool = False,
) -> Judgement:
    """Decide `GATE = WORD` or `WORD = WORD`, up to a phase unless `strict`, or evaluate a word alone.

    The rightmost factor of a word acts first. With `gate`, a name or a sympy matrix, `claim` is the word.
    `on` is "q8", "q8:Phi", "ising", "published:PhiPhi", "published:SigmaSigma", "published:SigmaPhi", or a
    `FusionSpace`. A proof means word = phase * sqrt(probability) * gate.

    >>> check("H = s1 s2 s1", on="published:PhiPhi").phase
    exp(3*I*pi/4)
    >>> check("CZ = s1 P s3^-1 s5", on="published:SigmaPhi").probability
    1/2
    """
    name = _system_name(on, as_printed)
    if gate is None:
        parsed = parse_claim(claim) if isinstance(claim, str) else Claim(parse_word(claim))
    elif isinstance(gate, str):
        parsed = Claim(parse_word(claim), parse_named_gate(gate))
    else:
        matrix = from_matrix(gate)
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError("the gate's matrix is not square")
        parsed = Claim(parse_word(claim), Gate(str(matrix.tolist()), matrix))
    return _judged(parsed, name, strict, as_printed)


def check_file(
    path: FilePath, *, on: str | FusionSpace = "q8", strict: bool = False, as_printed: bool = False
) -> Report:
    """Check each line of a file as `check` does. A comment begins with # or %. All lines are read first.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "claims.txt")).write_text("X = s2^2  # a flip")
    ...     bool(check_file(path))
    True
    """
    name, claims = _system_name(on, as_printed), {}
    for number, line in claim_lines(read_text(path, MAX_CLAIMS_BYTES)):
        with located(f"{path}, line {number}"):
            claims[number] = parse_claim(line)
    if not claims:
        raise InputError(f"{path} holds no claim")
    judgements = []
    for number, claim in track(claims.items(), "claims"):
        with located(f"{path}, line {number}"):
            judgements.append(_judged(claim, name, strict, as_printed))
    return Report(tuple(judgements))
