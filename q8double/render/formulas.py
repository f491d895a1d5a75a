"""Single values in LaTeX."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

import sympy

from q8double.braids.words import Word
from q8double.categories.anyons.anyon import Anyon, Fusion
from q8double.common.errors import InputError
from q8double.common.verdict import Verdict
from q8double.exact.convert.from_sympy import from_sympy
from q8double.exact.convert.labelled_matrix import from_matrix
from q8double.exact.convert.to_latex import latex_of
from q8double.render.tables.shapes import matrix_cell, notated, number

# What sympy's `latex` prints too, since `from q8double import *` hides that one.
_OF_SYMPY = sympy.Basic | list | tuple | dict | set | float | complex | Fraction


def latex(value: Any, **options: Any) -> str:
    r"""A number, matrix, anyon, word or fusion outcome as LaTeX mathematics, in the style of the tables.

    For a verdict it gives the statement, as running text. With options, such as `mode="inline"`, it is
    sympy's `latex`.

    >>> from q8double import Ising
    >>> print(latex(Ising().F("sigma", "sigma", "sigma", "sigma")))
    \frac{1}{\sqrt{2}}\left(\begin{array}{@{}cc@{}} 1 & 1 \\ 1 & -1 \end{array}\right)
    """
    if isinstance(value, Anyon | Word | Fusion):
        return str(sympy.latex(value, **options))
    if isinstance(value, Verdict):
        if options:
            raise InputError("a verdict is running text, and takes no options")
        return notated(value.statement).latex
    is_formula = isinstance(value, sympy.Expr | sympy.MatrixBase | int)
    if (is_formula and options) or (not is_formula and isinstance(value, _OF_SYMPY)):
        return str(sympy.latex(value, **options))
    if not is_formula:
        raise InputError(
            f"cannot write a {type(value).__name__} as a formula; tables and pictures have their own methods"
        )
    # What holds free symbols is printed as it stands.
    with suppress(InputError):
        return (
            matrix_cell(from_matrix(value))
            if isinstance(value, sympy.MatrixBase)
            else number(from_sympy(value))
        ).latex
    return latex_of(sympy.ImmutableMatrix(value) if isinstance(value, sympy.MatrixBase) else value)
