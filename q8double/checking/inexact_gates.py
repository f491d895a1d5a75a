"""Gates that serve only in a claim with a distance: those with any angle, or with decimal entries."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Number
from typing import Any

import numpy as np
import sympy
from flint import acb, acb_mat, arb, ctx
from sympy import Expr

from q8double.common.errors import InputError, LimitError, TextError
from q8double.exact.convert.from_text import parse_expression
from q8double.exact.convert.to_balls import ball_of
from q8double.exact.enclosure import rounded_up
from q8double.exact.real_matrix import RealMatrix, adjoint, as_fraction, norm_bound

MAX_INEXACT_ROWS = 32
_MOST_PLACES = 300
_NEGLIGIBLE = Fraction(1, 10**_MOST_PLACES)
_MATRIX = re.compile(r"\s*\[\s*\[(.*)\]\s*,?\s*\]\s*(/\s*(?:√?[0-9]+|sqrt\([0-9]+\)))?\s*", re.DOTALL)
_DECIMAL = re.compile(
    r"(?<![\w.])(?:[0-9]{1,400}\.[0-9]{0,400}|\.[0-9]{1,400}|[0-9]{1,400}(?=[eE][-+]?[0-9]))(?:[eE][-+]?[0-9]{1,3})?"
    r"(?![0-9.])"
)


@dataclass(frozen=True)
class InexactReading:
    """The `unitary` that is meant. `refusal` says why it cannot be read exactly.

    What was written is at most `defect` from the unitary, and `rounding` from what its decimals stand for.
    """

    unitary: RealMatrix
    size: int
    refusal: InputError
    defect: Fraction = Fraction(0)
    rounding: Fraction = Fraction(0)

    @property
    def doubt(self) -> Fraction:
        """How far the gate that the user has in mind may be from the unitary."""
        return self.defect + self.rounding

    @property
    def notes(self) -> tuple[str, ...]:
        if not self.doubt:
            return ()
        return (f"the gate is read as the unitary nearest to the matrix, its polar part, {self._how_far}",)

    @property
    def _how_far(self) -> str:
        return f"which is at most {rounded_up(max(self.defect, _NEGLIGIBLE), 2):.1e} away"

    def require_unitary(self, within: Fraction) -> None:
        if self.defect > max(within, _NEGLIGIBLE):
            raise InputError(
                f"the matrix is too far from the nearest unitary, {self._how_far}; give more digits, "
                "or a larger within"
            )

    def needs_within(self) -> InputError:
        return _extended(self.refusal, "a gate that is not exact needs a distance, given by within")


def _extended(refusal: InputError, reason: str) -> InputError:
    if isinstance(refusal, TextError):
        return TextError(f"{refusal.reason}; {reason}", refusal.offset)
    return type(refusal)(f"{refusal}; {reason}")


def from_matrix_text(text: str, refusal: InputError) -> InexactReading:
    """Of text such as [[1, 0], [0, 0.955+0.296j]], perhaps over a divisor. Other text raises the refusal."""
    if not (match := _MATRIX.fullmatch(text)):
        raise refusal
    body = re.sub(r"(?<=[0-9.])j\b", "i", match[1])
    spelt = _DECIMAL.sub(lambda decimal: f"({Fraction(decimal[0])})", body)
    try:
        factor = parse_expression("1" + (match[2] or ""), {})
        rows = [
            [sympy.Mul(parse_expression(entry, {}), factor, evaluate=False) for entry in row.split(",")]
            for row in re.split(r"\]\s*,\s*\[", spelt)
        ]
    except InputError:
        raise refusal from None
    return _polar_gate(rows, _places([Decimal(x) for x in _DECIMAL.findall(body)], _MOST_PLACES), refusal)


def from_entries(matrix: Any, refusal: InputError) -> InexactReading:
    """Of a sympy matrix, a numpy array or a list of rows. Anything else raises the refusal."""
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if (
        not isinstance(rows, list | tuple)
        or not rows
        or not all(
            isinstance(row, list | tuple) and all(isinstance(x, Number | Expr) for x in row) for row in rows
        )
    ):
        raise refusal
    entries = [[_expression(x) for x in row] for row in rows]
    decimals = [
        Decimal(str(x)).normalize() for row in entries for entry in row for x in entry.atoms(sympy.Float)
    ]
    # A computed float is seldom right in its last places.
    kind = matrix.dtype if isinstance(matrix, np.ndarray) and matrix.dtype.kind in "fc" else float
    return _polar_gate(entries, _places(decimals, np.finfo(kind).precision - 2), refusal)


def _expression(number: Any) -> Expr:
    if isinstance(number, complex):
        return _expression(number.real) + sympy.I * _expression(number.imag)
    if isinstance(number, float) and abs(number) < float("inf"):
        return sympy.Float(str(number), 20)
    return sympy.sympify(number, strict=True)


def _places(decimals: Sequence[Decimal], most: int) -> int | None:
    """The fewest decimal places of any that is not whole, or None if there are no decimals."""
    places = (-int(x.as_tuple().exponent) for x in decimals if x != x.to_integral_value())
    return min([most, *places]) if decimals else None


def _polar_part(matrix: acb_mat) -> acb_mat:
    """M (M^dagger M)^(-1/2), for singular values from 1/2 to 3/2.

    Each step of Newton and Schulz keeps the polar part, and takes the singular values nearer to 1.
    """
    unit = matrix**0
    for _ in range(ctx.prec.bit_length() + 4):
        matrix = matrix * (3 * unit - adjoint(matrix) * matrix) / 2
    error = arb(0, norm_bound(adjoint(matrix) * matrix - unit))
    return acb_mat([[x + acb(error, error) for x in row] for row in matrix.tolist()])


def _polar_gate(rows: list[list[Expr]], places: int | None, refusal: InputError) -> InexactReading:
    size = len(rows)
    if any(len(row) != size for row in rows):
        raise _extended(refusal, "and the matrix is not square")
    if size > MAX_INEXACT_ROWS:
        raise LimitError(f"{refusal}; a gate that is not exact is limited to {MAX_INEXACT_ROWS} rows")

    def written() -> acb_mat:
        return acb_mat([[ball_of(x) for x in row] for row in rows])

    def balls() -> acb_mat:
        with ctx.workprec(ctx.prec + 256):
            return _polar_part(written())

    with ctx.workprec(2048):
        try:
            matrix = written()
        except InputError as error:
            raise _extended(refusal, str(error)) from None
        except RecursionError:
            raise refusal from None
        excess = adjoint(matrix) * matrix - matrix**0
        # Without decimals, no rounding excuses a matrix that is not unitary.
        if not (norm_bound(excess) < 0.75 and (places or norm_bound(excess) < 2.0**-1000)):
            raise _extended(refusal, "and the matrix is not unitary")
        defect = as_fraction(norm_bound(matrix - _polar_part(matrix)))
    unitary = RealMatrix(("polar part", *map(tuple, rows)), balls)
    # One unit in the last place, in the real and the imaginary part of each entry.
    rounding = Fraction(2 * size, 10**places) if places else Fraction(0)
    return InexactReading(unitary, size, refusal, defect, rounding)
