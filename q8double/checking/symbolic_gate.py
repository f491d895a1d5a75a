"""Reading a claimed gate that has symbols: one matrix, or a sum of kets and bras."""

import re
from collections.abc import Callable
from functools import partial

from q8double.checking.dirac import DIRAC_TERM, MAX_KETS_AND_BRAS, Qudits, is_dirac, parse_dirac
from q8double.common.errors import InputError, LimitError
from q8double.exact.symbolic.matrix import SymbolicMatrix, summed_polynomials
from q8double.exact.symbolic.polynomial import Polynomial
from q8double.exact.symbolic.reading import Symbols, mentions, read_polynomial
from q8double.programs.kets import read_factor, read_sum

_MATRIX = re.compile(
    r"(?P<before>[^\[]*?)(?P<call>Matrix\()?\[\s*\[(?P<rows>.*)\]\s*\](?(call)\))\s*(?P<after>/[^\[]*)?"
)
_EXPECTED = "a gate with symbols is one matrix, such as [[1, 0], [0, exp(I*x)]], or a sum of kets and bras"

_Reader = Callable[[str], Polynomial]


def _from_rows(text: str, read: _Reader, symbols: Symbols) -> SymbolicMatrix:
    parts = _MATRIX.fullmatch(text)
    # Before the matrix, a symbol such as H could also be a gate.
    capitals = {name: symbol for name, symbol in symbols.items() if name[0].isupper()}
    if parts is None or re.search(r"\[\s*\[", parts["rows"]) or mentions(parts["before"], capitals):
        raise InputError(_EXPECTED)
    factor = read_factor(parts["before"], read) * read_factor("1" + (parts["after"] or ""), read)
    rows = [row.split(",") for row in re.split(r"\]\s*,\s*\[", parts["rows"])]
    if any(len(row) != len(rows[0]) for row in rows):
        raise InputError("the rows of the matrix differ in length")
    entries = (((i, j), read(x) * factor) for i, row in enumerate(rows) for j, x in enumerate(row))
    return SymbolicMatrix((len(rows), len(rows[0])), summed_polynomials(entries))


def _from_dirac(text: str, read: _Reader, qudits: Qudits) -> SymbolicMatrix:
    """A sum of kets alone is a state, and is normalised."""
    if text.count("|") > MAX_KETS_AND_BRAS:
        raise LimitError(f"the sum has more than the limit of {MAX_KETS_AND_BRAS:,} kets and bras")
    if is_state := not re.search("[<⟨]", text):
        text, qudits = text.removeprefix("state "), qudits._replace(start=())
    matrix = SymbolicMatrix.combination(
        [
            (amplitude, parse_dirac(text[term.end("amplitude") : term.end()], qudits))
            for term, amplitude in read_sum(text, DIRAC_TERM, _EXPECTED, read)
        ]
    )
    return matrix._replace(radicand=Polynomial.sum(matrix.overlaps().values())) if is_state else matrix


def parse_symbolic_gate(text: str, symbols: Symbols, qudits: Qudits) -> SymbolicMatrix:
    read = partial(read_polynomial, symbols=symbols)
    gate = _from_dirac(text, read, qudits) if is_dirac(text) else _from_rows(text, read, symbols)
    if not gate.entries:
        raise InputError("the gate is 0")
    if gate.shape not in (qudits.shape, (qudits.shape[0], 1)):
        raise InputError(
            "the gate is {} x {}, but the encoding needs {} x {}".format(*gate.shape, *qudits.shape)
        )
    return gate
