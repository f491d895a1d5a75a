"""Writing proved claims into a copy of `certificate_script.py`."""

import re
from collections.abc import Iterable, Iterator
from importlib.resources import files
from math import lcm

from q8double.braids.evaluate import Evaluator
from q8double.braids.matrices import Ordering
from q8double.braids.words import Letter, Word
from q8double.common.errors import InputError, LimitError
from q8double.common.files import FilePath, write_atomically
from q8double.common.verdict import Verdict
from q8double.exact.array import Array
from q8double.exact.number import Cyclotomic
from q8double.gates.claims.claim import Gate
from q8double.gates.claims.judgement import Evidence, Judgement

MAX_CERTIFICATE_ENTRIES = 1_000_000
_MAX_BITS = 10_000


def _polynomial(x: Cyclotomic, order: int) -> str:
    if x.bits > _MAX_BITS:
        raise LimitError(f"a certificate's numbers are limited to {_MAX_BITS:,} bits")
    if x.is_rational and x.denominator == 1:
        return str(x.as_fraction())
    terms = [(c, e * order // x.conductor) for e, c in x.terms]
    text = " + ".join(f"{c}*" + ("one" if e == 0 else "z" if e == 1 else f"z**{e}") for c, e in terms)
    text = re.sub(r"\b1\*(?=[oz])", "", text).replace("+ -", "- ")
    return text if x.denominator == 1 else f"({text})/{x.denominator}"


def _matrix(matrix: Array, order: int) -> str:
    return (
        "["
        + ", ".join("[" + ", ".join(_polynomial(x, order) for x in row) + "]" for row in matrix.tolist())
        + "]"
    )


class _Entry:
    """The matrices that one claim rests on."""

    def __init__(self, evidence: Evidence) -> None:
        self.claim, self.system, self.factor = evidence
        evaluator = Evaluator(self.system.step, self.system.dimension)
        ends = [evaluator.evaluate(word, self.system.start)[0] for word in self.claim.words]
        self.steps: dict[tuple[Ordering, Letter], tuple[Ordering, Array]] = dict(evaluator.steps_taken)
        for (_, letter), (following, _) in evaluator.steps_taken.items():
            if isinstance(letter, int) and letter < 0:
                self.steps[following, -letter] = self.system.step(following, -letter)
        self.gates: dict[str, Array] = {}
        self.states: dict[Ordering, Array] = {}
        if isinstance(other := self.claim.other, Gate):
            self.gates[other.text] = (
                Array.identity(self.system.size) if other.matrix is None else other.matrix
            )
            self.states = {
                place: states for place in (self.system.start, *ends) if (states := self.system.states(place))
            }

    def arrays(self) -> list[Array]:
        return [
            Array.of(self.factor),
            *self.gates.values(),
            *self.states.values(),
            *(m for _, m in self.steps.values()),
        ]

    def _place(self, ordering: Ordering) -> str:
        return ascii(", ".join(self.system.anyons(ordering)) or "matrices")

    def lines(self, order: int) -> Iterator[str]:
        """Every text of a user goes through `ascii`, so it stays one string literal."""
        other = self.claim.other
        yield "    {"
        yield f'        "system": {self.system.name!a},'
        yield f'        "word": {str(self.claim.word)!a},'
        yield f'        "equals": {other.text if isinstance(other, Gate) else str(other)!a},'
        yield f'        "factor": {_polynomial(self.factor, order)},'
        yield f'        "|factor|^2": {_polynomial(self.factor.abs_squared(), order)},'
        yield (
            '        "gates": {'
            + "".join(f"{name!a}: {_matrix(m, order)}" for name, m in self.gates.items())
            + "},"
        )
        yield f'        "dimension": {self.system.dimension},'
        yield f'        "start": {self._place(self.system.start)},'
        yield '        "states": {'
        yield from (
            f"            {self._place(place)}: {_matrix(m, order)}," for place, m in self.states.items()
        )
        yield "        },"
        yield '        "generators": {'
        for (place, letter), (following, matrix) in self.steps.items():
            key = f"({self._place(place)}, {str(Word((letter,)))!a})"
            yield f"            {key}: ({self._place(following)}, {_matrix(matrix, order)}),"
        yield "        },"
        yield "    },"


def write_certificate(judgements: Verdict | Iterable[Verdict], path: FilePath) -> None:
    """Write a script that proves the claims again from the generator matrices, with sympy alone.

    It takes what `check` or `check_file` returned, and every claim must be proved.

    >>> import pathlib, subprocess, sys, tempfile
    >>> from q8double import check
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_certificate(check("Z = s1^2", on="ising"), path := pathlib.Path(folder, "proof.py"))
    ...     print(subprocess.check_output([sys.executable, path], text=True))
    proved: s1^2 = (-z**6) * Z, with Z = [[1, 0], [0, -1]], where z = exp(2 pi i/16) and |factor|^2 = 1
    """
    entries = []
    for judgement in [judgements] if isinstance(judgements, Verdict) else judgements:
        if not isinstance(judgement, Judgement) or judgement.evidence is None:
            raise InputError(
                f"only a proved equation has a certificate, and this is none: {judgement.statement}"
            )
        entries.append(_Entry(judgement.evidence))
    arrays = [array for entry in entries for array in entry.arrays()]
    if not entries or sum(array.size for array in arrays) > MAX_CERTIFICATE_ENTRIES:
        raise LimitError(
            f"a certificate holds at least one claim and at most {MAX_CERTIFICATE_ENTRIES:,} matrix entries"
        )
    order = lcm(8, *(array.conductor for array in arrays))
    claims = "\n".join(line for entry in entries for line in entry.lines(order))
    script = files(__package__).joinpath("certificate_script.py").read_text(encoding="utf-8")
    script = script.replace("\nORDER = 8\n", f"\nORDER = {order}\n").replace(
        "Any]] = []", f"Any]] = [\n{claims}\n]", 1
    )
    write_atomically(path, script)
