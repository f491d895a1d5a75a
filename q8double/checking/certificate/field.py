"""Exact numbers."""

from collections.abc import Iterable
from functools import cache
from math import lcm
from typing import Any

from mpmath import iv
from sympy import QQ, cyclotomic_poly, ring

ORDER = 8
RING, VARIABLE = ring("z", QQ)


class NotProvedError(Exception):
    pass


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise NotProvedError(complaint)


class Number:
    """A polynomial in z = exp(2 pi i / ORDER), reduced by the cyclotomic polynomial."""

    def __init__(self, polynomial: Any) -> None:
        self.polynomial, self.key = polynomial, tuple(sorted(polynomial.items()))
        self.hash = hash(self.key)

    def __hash__(self) -> int:
        return self.hash

    def __eq__(self, other: Any) -> bool:
        return self.key == number(other).key

    def __bool__(self) -> bool:
        return bool(self.key)

    def __repr__(self) -> str:
        denominator = lcm(*(int(c.denominator) for _, c in self.key))
        terms = []
        for (e,), c in self.key:
            whole, power = int(c * denominator), "z" if e == 1 else f"z**{e}"
            terms.append({1: power, -1: f"-{power}"}.get(whole, f"{whole}*{power}") if e else str(whole))
        text = " + ".join(terms).replace("+ -", "- ") or "0"
        if denominator == 1:
            return text
        return f"({text})/{denominator}" if len(terms) > 1 else f"{text}/{denominator}"

    def __add__(self, other: Any) -> "Number":
        return added(self, number(other))

    def __mul__(self, other: Any) -> "Number":
        return multiplied(self, number(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Number":
        return self * -1

    def __sub__(self, other: Any) -> "Number":
        return self + -number(other)

    def __rsub__(self, other: Any) -> "Number":
        return -self + number(other)

    def __truediv__(self, other: Any) -> "Number":
        return self * inverted(number(other))

    def __pow__(self, exponent: int) -> "Number":
        return Number(self.polynomial**exponent % modulus(ORDER))

    def conjugate(self) -> "Number":
        return conjugated(self)

    def is_positive(self) -> bool:
        """By intervals that are sure to hold the number, narrowed until they decide."""
        iv.prec = 64
        while self and self == self.conjugate():
            value: Any = sum(
                iv.cos(2 * iv.pi * e / ORDER) * int(c.numerator) / int(c.denominator) for (e,), c in self.key
            )
            if 0 not in value:
                return bool(value > 0)
            iv.prec *= 2
        return False


@cache
def modulus(order: int) -> Any:
    return RING(cyclotomic_poly(order, RING.symbols[0]))


def number(x: Any) -> Number:
    if type(x) not in (Number, int):
        raise NotProvedError(f"{x!r} is no exact number")
    return x if isinstance(x, Number) else Number(RING(x))


@cache
def added(x: Number, y: Number) -> Number:
    return Number(x.polynomial + y.polynomial)


@cache
def multiplied(x: Number, y: Number) -> Number:
    return Number(x.polynomial * y.polynomial % modulus(ORDER))


@cache
def inverted(x: Number) -> Number:
    require(x, "a number is divided by 0")
    cofactor, _ = x.polynomial.half_gcdex(modulus(ORDER))
    return Number(cofactor % modulus(ORDER))


@cache
def conjugated(x: Number) -> Number:
    return Number(RING({(-e % ORDER,): c for (e,), c in x.key}) % modulus(ORDER))


z, one = Number(VARIABLE), Number(RING(1))


def summed(terms: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    totals: dict[Any, Any] = {}
    for key, x in terms:
        totals[key] = totals[key] + x if key in totals else x
    return {key: x for key, x in totals.items() if x}
