"""Enclosing a sympy expression that need not be cyclotomic, such as exp(3*I/10)."""

from collections.abc import Callable
from math import prod
from typing import Any

import sympy
from flint import acb, arb
from sympy import Expr

from q8double.common.errors import InputError, abridged

_CONSTANTS: dict[Any, Callable[[], acb]] = {
    sympy.I: lambda: acb(0, 1),
    sympy.pi: acb.pi,
    sympy.E: lambda: acb(1).exp(),
    sympy.GoldenRatio: lambda: (1 + acb(5).sqrt()) / 2,
}
# Both libraries take the principal branches of powers and logarithms.
_FUNCTIONS: dict[Any, Callable[..., acb]] = {
    sympy.Add: lambda *terms: sum(terms, acb(0)),
    sympy.Mul: lambda *factors: prod(factors, start=acb(1)),
    sympy.Pow: lambda base, exponent: base**exponent,
    sympy.Abs: lambda z: acb(abs(z)),
    sympy.re: lambda z: acb(z.real),
    sympy.im: lambda z: acb(z.imag),
    **{getattr(sympy, name): getattr(acb, name) for name in ["exp", "log", "sin", "cos", "tan", "conjugate"]},
    **{
        getattr(sympy, name): lambda z, name=name: acb(getattr(_real(z), name)())
        for name in ("asin", "acos", "atan")
    },
}


def _real(z: acb) -> arb:
    return z.real if z.imag == 0 else arb.nan()


def ball_of(expression: Expr) -> acb:
    """At FLINT's working precision. A float counts as the decimal that it prints as."""
    if expression.is_Float:
        digits, _, exponent = str(expression).partition("e")
        return ball_of(sympy.Rational(digits)) * acb(10) ** int(exponent or 0)
    if expression.is_Rational:
        return acb(int(expression.p)) / int(expression.q)
    if expression.is_Atom and expression in _CONSTANTS:
        return _CONSTANTS[expression]()
    if expression.func not in _FUNCTIONS:
        raise InputError(f"cannot evaluate {abridged(sympy.sstr(expression, order='none'))} as a number")
    return _FUNCTIONS[expression.func](*map(ball_of, expression.args))
