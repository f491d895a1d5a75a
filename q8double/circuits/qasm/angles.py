"""Arithmetic in OpenQASM, exact or kept as a formula, and the reading of angles as multiples of pi."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from flint import arb, ctx, fmpq

from q8double.circuits.circuit import TRY_WITHIN
from q8double.circuits.library import MAX_ANGLE_DENOMINATOR
from q8double.circuits.qasm import tree
from q8double.common.errors import InputError, LimitError, abridged, unknown
from q8double.exact.real_matrix import as_fraction

# Covers a double that is printed to 15 digits, or is off by some units in its last place.
ROUNDING = Fraction(1, 10**13)
_PI = Fraction("3.14159265358979323846264338327950288419716939937510")
_LARGEST_ROUNDED = 1000
_MAX_BITS = 4000
_MAX_EXPONENT = 1024
_MAX_POWER_OF_PI = 8
_MAX_FORMULA_SIZE = 200
_NOTED_AT_MOST = 5
_OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
}
_FUNCTIONS: dict[str, Callable[[arb], arb]] = {
    "sin": arb.sin,
    "cos": arb.cos,
    "tan": arb.tan,
    "exp": arb.exp,
    "sqrt": arb.sqrt,
    "ln": arb.log,
    "asin": arb.asin,
    "acos": arb.acos,
    "atan": arb.atan,
    "log": arb.log,
    "arcsin": arb.asin,
    "arccos": arb.acos,
    "arctan": arb.atan,
}


class InexactAngleError(InputError):
    """A well-formed angle that is no multiple of pi/64, or that only a formula can hold."""


class _Formula(NamedTuple):
    """An operator or a function of some numbers. `size` counts the operations in it."""

    name: str
    operands: tuple[Real, ...]
    size: int


@dataclass(frozen=True)
class Real:
    """The sum of c * pi**k over the `terms` (k, c), or a formula. `is_integer` is its type in version 3."""

    terms: tuple[tuple[int, Fraction], ...]
    is_integer: bool = False
    has_decimals: bool = False
    formula: _Formula | None = None

    def multiple_of(self, power_of_pi: int) -> Fraction | None:
        """The c for which the number is c * pi**power_of_pi, if there is one."""
        if self.formula or any(power != power_of_pi for power, _ in self.terms):
            return None
        return self.terms[0][1] if self.terms else Fraction(0)

    def radians(self) -> Fraction:
        """With 50 digits of pi."""
        if self.formula:
            with ctx.workprec(170):
                return as_fraction(self.ball().mid())
        return sum((coefficient * _PI**power for power, coefficient in self.terms), Fraction(0))

    def ball(self) -> arb:
        """With a radius below 2**-precision, if more bits can achieve that: an angle may be huge."""
        bits = ctx.prec
        for extra in (16, 256, 4 * _MAX_BITS):
            with ctx.workprec(bits + extra):
                ball = self._rough_ball() + 1 - 1  # Widens a ball such as exp(-1e100) to a modest exponent.
            if ball.is_finite() and ball.rad() < arb(2) ** -bits:
                break
        return ball

    def _rough_ball(self) -> arb:
        if not self.formula:
            return sum((arb.pi() ** k * fmpq(c.numerator, c.denominator) for k, c in self.terms), arb(0))
        name, balls = self.formula.name, [operand._rough_ball() for operand in self.formula.operands]
        result: arb = _FUNCTIONS[name](*balls) if name in _FUNCTIONS else _OPERATORS[name](*balls)
        return result

    def __add__(self, other: Real) -> Real:
        return _operate("+", self, other)

    def __sub__(self, other: Real) -> Real:
        return _operate("-", self, other)

    def __mul__(self, other: Real) -> Real:
        return _operate("*", self, other)

    def __truediv__(self, divisor: int) -> Real:
        return self * rational(Fraction(1, divisor))

    def __neg__(self) -> Real:
        return self / -1 if self.formula else _negative(self)


def rational(number: Fraction | int) -> Real:
    return Real(_collected([(0, Fraction(number))]))


def formula(name: str, *operands: Real) -> Real:
    """A number that is no polynomial in pi. It is refused unless a ball shows that it is real and finite."""
    size = 1 + sum(operand.formula.size for operand in operands if operand.formula)
    if size > _MAX_FORMULA_SIZE:
        raise LimitError(f"an angle takes more than the limit of {_MAX_FORMULA_SIZE} inexact operations")
    number = Real((), formula=_Formula(name, operands, size))
    with ctx.workprec(64):
        ball = number.ball()
        if not (abs(ball) < arb(2) ** _MAX_BITS and ball.rad() < arb(2) ** -64):
            raise InputError(f"the result of {name} cannot be shown to be a real number below 2**{_MAX_BITS}")
    return number


Scope = Mapping[str, Real]
_PI_AND_TAU = Real(((1, Fraction(1)),)), Real(((1, Fraction(2)),))
PI = _PI_AND_TAU[0]
CONSTANTS: dict[int, Scope] = {
    2: {"pi": _PI_AND_TAU[0]},
    3: {"pi": _PI_AND_TAU[0], "π": _PI_AND_TAU[0], "tau": _PI_AND_TAU[1], "τ": _PI_AND_TAU[1]},
}


def _collected(terms: Iterable[tuple[int, Fraction]]) -> tuple[tuple[int, Fraction], ...]:
    sums: defaultdict[int, Fraction] = defaultdict(Fraction)
    for power, coefficient in terms:
        sums[power] += coefficient
    for power, total in sums.items():
        if abs(power) > _MAX_POWER_OF_PI or (total.numerator * total.denominator).bit_length() > _MAX_BITS:
            raise LimitError(f"a number is past the limit of {_MAX_BITS} bits or of pi**{_MAX_POWER_OF_PI}")
    return tuple(sorted((power, total) for power, total in sums.items() if total))


def _from(terms: Iterable[tuple[int, Fraction]], left: Real, right: Real) -> Real:
    return Real(
        _collected(terms), left.is_integer and right.is_integer, left.has_decimals or right.has_decimals
    )


def _negative(number: Real) -> Real:
    return replace(number, terms=tuple((power, -coefficient) for power, coefficient in number.terms))


def _product(left: Real, right: Real) -> Real:
    return _from(((j + k, a * b) for j, a in left.terms for k, b in right.terms), left, right)


def _quotient(left: Real, right: Real) -> Real:
    if not right.terms:
        raise InputError("it divides by zero")
    if len(right.terms) > 1:
        raise InexactAngleError(f"a divisor must be a rational multiple of a power of pi; {TRY_WITHIN}")
    ((power, coefficient),) = right.terms
    quotient = _product(left, replace(right, terms=((-power, 1 / coefficient),)))
    if quotient.is_integer and any(part.denominator > 1 for _, part in quotient.terms):
        raise InputError(
            "in OpenQASM 3 a division of integers drops its remainder, so 1/2 is 0; write pi/2 or 0.5"
        )
    return quotient


def _power(base: Real, exponent: Real) -> Real:
    count = exponent.multiple_of(0)
    if count is None or count.denominator > 1 or abs(count) > _MAX_EXPONENT:
        raise InexactAngleError(
            f"an exponent must be a whole number of size at most {_MAX_EXPONENT}; {TRY_WITHIN}"
        )
    result = _from([(0, Fraction(1))], base, exponent)
    for _ in range(abs(count.numerator)):
        result = _product(result, base) if count > 0 else _quotient(result, base)
    return result


def _operate(sign: str, left: Real, right: Real) -> Real:
    if left.formula or right.formula:
        return formula(sign, left, right)
    match sign:
        case "+":
            return _from(left.terms + right.terms, left, right)
        case "-":
            return _from(left.terms + _negative(right).terms, left, right)
        case "*":
            return _product(left, right)
        case "/":
            return _quotient(left, right)
    return _power(left, right)


def require_arithmetic(
    expression: tree.Expression, names: Iterable[str], approximately: bool = False
) -> None:
    """Refuse all but arithmetic on numbers and these names, without working anything out."""
    known, waiting = set(names), [expression]
    while waiting:
        match waiting.pop():
            case tree.Integer() | tree.Decimal():
                pass
            case tree.Reference(name, None) if name in known:
                pass
            case tree.Reference(name):
                raise InputError(f"{abridged(name)} is no number that is known here")
            case tree.Unary("-" | "+", operand):
                waiting.append(operand)
            case tree.Chain(first, rest) if all(sign in ("+", "-", "*", "/", "**") for sign, _ in rest):
                if ("/", tree.Integer(0)) in rest:
                    raise InputError("it divides by zero")
                waiting += [first, *(operand for _, operand in rest)]
            case tree.Call(name, arguments) if approximately:
                if name not in _FUNCTIONS:
                    raise unknown("function", name, _FUNCTIONS)
                if len(arguments) != 1:
                    raise InputError(f"the function {name} takes one number")
                waiting += arguments
            case tree.Call(name):
                hint = f", or {TRY_WITHIN}" if name in _FUNCTIONS else ""
                raise InputError(
                    f"the function {abridged(name)} is not evaluated; write a multiple of pi{hint}"
                )
            case _:
                raise InputError("a number is made with + - * / and powers, which version 3 writes as **")


def evaluate(expression: tree.Expression, scope: Scope, version: int, approximately: bool = False) -> Real:
    """The exact value, which with `approximately` may be a formula. Only version 3 has a type of integers."""

    def operated(sign: str, left: Real, right: Real) -> Real:
        try:
            return _operate(sign, left, right)
        except InexactAngleError:
            if not approximately:
                raise
        return formula(sign, left, right)

    def value(part: tree.Expression) -> Real:
        match part:
            case tree.Integer(integer):
                return Real(_collected([(0, Fraction(integer))]), is_integer=version == 3)
            case tree.Decimal(text):
                return Real(_collected([(0, Fraction(text))]), has_decimals=True)
            case tree.Unary(sign, operand):
                return -value(operand) if sign == "-" else value(operand)
            case tree.Call(name, arguments):
                return formula(name, *map(value, arguments))
            case tree.Chain(first, rest):
                result = value(first)
                for sign, operand in rest:
                    result = operated(sign, result, value(operand))
                return result
        assert isinstance(part, tree.Reference)
        return scope[part.name]

    require_arithmetic(expression, scope, approximately)
    return value(expression)


def whole_number(expression: tree.Expression) -> int:
    """A size, an index or a number of controls."""
    if isinstance(expression, tree.Integer):
        return expression.value
    number = evaluate(expression, {}, version=3)
    if not number.is_integer:
        raise InputError("expected an integer")
    return int(number.multiple_of(0) or 0)


def _written(multiple: Fraction) -> str:
    numerator = {0: "0", 1: "pi", -1: "-pi"}.get(multiple.numerator, f"{multiple.numerator}*pi")
    return numerator if multiple.denominator == 1 else f"{numerator}/{multiple.denominator}"


def _first_few(items: list[str]) -> str:
    more = [f"and {len(items) - _NOTED_AT_MOST} more"] if len(items) > _NOTED_AT_MOST else []
    return ", ".join(items[:_NOTED_AT_MOST] + more)


class AngleReader:
    """Turns numbers into fractions of pi, and remembers the readings that deserve a note."""

    def __init__(self) -> None:
        self._rounded: dict[float, Fraction] = {}
        self._unwrapped: list[str] = []

    def fraction_of_pi(self, angle: Real) -> Fraction:
        exact = angle.multiple_of(1)
        if exact is not None and MAX_ANGLE_DENOMINATOR % exact.denominator == 0:
            return exact
        radians = angle.radians()
        nearest = Fraction(round(radians / _PI * MAX_ANGLE_DENOMINATOR), MAX_ANGLE_DENOMINATOR)
        if (
            angle.has_decimals
            and abs(radians) < _LARGEST_ROUNDED
            and abs(radians - nearest * _PI) <= ROUNDING
        ):
            self._rounded[float(radians)] = nearest
            return nearest
        raise InexactAngleError(
            f"an angle is not an exact multiple of pi/{MAX_ANGLE_DENOMINATOR}, such as pi/2, "
            f"nor a decimal within {float(ROUNDING)} of one; {TRY_WITHIN}"
        )

    def as_read(self, angle: Real) -> Real:
        """The multiple of pi/64 that the angle stands for, or else the angle itself."""
        try:
            return PI * rational(self.fraction_of_pi(angle))
        except InexactAngleError:
            return angle

    def watch_for_wrapping(self, gate: str, arguments: Iterable[Real]) -> None:
        """The specification of version 3 takes a defined gate's parameters modulo 2 pi. Qiskit does not."""
        if any(not 0 <= angle.radians() < 2 * _PI - ROUNDING for angle in arguments):
            self._unwrapped.append(gate)

    def notes(self) -> tuple[str, ...]:
        notes = []
        if readings := [
            f"{radians!r} as {_written(multiple)}" for radians, multiple in self._rounded.items()
        ]:
            notes.append(
                f"decimal angles were read as the multiples of pi within {float(ROUNDING)} of them: "
                f"{_first_few(readings)}"
            )
        if gates := [abridged(gate) for gate in dict.fromkeys(self._unwrapped)]:
            notes.append(
                f"angles outside [0, 2*pi) were passed to {_first_few(gates)} as written, as Qiskit does; "
                "the specification of OpenQASM 3 takes them modulo 2*pi, which can give another gate"
            )
        return tuple(notes)
