"""Classical expressions of OpenQASM, as functions of at most two bits each."""

import operator
from collections.abc import Callable, Sequence
from enum import Enum
from itertools import product, zip_longest

from q8double.circuits.qasm import tree
from q8double.common.errors import InputError


class Constant(Enum):
    ZERO = 0
    ONE = 1


# A bit of the circuit by its number, or a known value.
Bit = int | Constant
# Bits with the least significant first, or an integer, which takes the width of the bits that it meets.
Value = tuple[Bit, ...] | int

_BITWISE = {"^": operator.xor, "&": operator.and_, "|": operator.or_}
_LOGICAL = {"&&": operator.and_, "||": operator.or_}


def _binary(value: Value) -> tuple[Bit, ...]:
    if isinstance(value, tuple):
        return value
    return tuple(Constant(value >> place & 1) for place in range(value.bit_length()))


def fitted(value: Value, width: int) -> tuple[Bit, ...]:
    bits = _binary(value)
    if len(bits) > width or (isinstance(value, tuple) and len(bits) < width):
        raise InputError(f"a value of {len(bits)} bits stands where {width} are expected")
    return bits + (Constant.ZERO,) * (width - len(bits))


def _calls(expression: tree.Expression) -> bool:
    match expression:
        case tree.Unary(_, operand):
            return _calls(operand)
        case tree.Chain(first, rest):
            return _calls(first) or any(_calls(operand) for _, operand in rest)
    return isinstance(expression, tree.Call)


class Logic:
    """`compute(inputs, table)` gives a fresh bit of that value; `look_up` gives the bits of a term."""

    def __init__(
        self,
        compute: Callable[[tuple[int, ...], tuple[int, ...]], int],
        look_up: Callable[[tree.Reference | tree.Call], tuple[Bit, ...]],
    ) -> None:
        self.compute, self.look_up = compute, look_up

    def apply(self, function: Callable[..., int], *bits: Bit) -> Bit:
        """The function of these bits. Nothing is computed if it is a constant or one of them."""
        inputs, table = tabulated(function, bits)
        if len(set(table)) == 1:
            return Constant(table[0])
        return inputs[0] if table == (0, 1) else self.compute(inputs, table)

    def truth(self, value: Value) -> Bit:
        """Whether the value differs from zero."""
        result: Bit = Constant.ZERO
        for bit in _binary(value):
            result = self.apply(operator.or_, result, bit)
        return result

    def value(self, expression: tree.Expression) -> Value:
        match expression:
            case tree.Integer(integer):
                return integer
            case tree.BitString(digits):
                return tuple(Constant(int(digit)) for digit in reversed(digits))
            case tree.Reference("true" | "false" as name):
                return (Constant.ONE if name == "true" else Constant.ZERO,)
            case tree.Reference() | tree.Call():
                return self.look_up(expression)
            case tree.Unary("!", operand):
                return (self.apply(operator.not_, self.truth(self.value(operand))),)
            case tree.Unary("~", operand) if isinstance(bits := self.value(operand), tuple):
                return tuple(self.apply(operator.not_, bit) for bit in bits)
            case tree.Chain(first, rest):
                result = self.value(first)
                for sign, operand in rest:
                    if sign in _LOGICAL and _calls(operand):
                        raise InputError(f"a call after {sign} might not be made; assign its result first")
                    result = self._operate(sign, result, self.value(operand))
                return result
        raise InputError("only bits, whole numbers, comparisons and logical operators are computed")

    def _operate(self, sign: str, left: Value, right: Value) -> Value:
        if sign in _LOGICAL:
            return (self.apply(_LOGICAL[sign], self.truth(left), self.truth(right)),)
        if sign in _BITWISE:
            widths = [len(side) for side in (left, right) if isinstance(side, tuple)]
            if not widths:
                return int(_BITWISE[sign](left, right))
            pairs = zip(fitted(left, widths[0]), fitted(right, widths[0]), strict=True)
            return tuple(self.apply(_BITWISE[sign], *pair) for pair in pairs)
        match sign:
            case "==":
                return (self._equal(left, right),)
            case "!=":
                return (self.apply(operator.not_, self._equal(left, right)),)
            case "<" | "<=":
                return (self._less(left, right, or_equal=sign == "<="),)
            case ">" | ">=":
                return (self._less(right, left, or_equal=sign == ">="),)
        raise InputError(f"{sign} is not computed on bits")

    def _equal(self, left: Value, right: Value) -> Bit:
        result: Bit = Constant.ONE
        for first, second in zip_longest(_binary(left), _binary(right), fillvalue=Constant.ZERO):
            result = self.apply(operator.and_, result, self.apply(operator.eq, first, second))
        return result

    def _less(self, left: Value, right: Value, or_equal: bool) -> Bit:
        """Going up from the lowest place, each place that differs overrules those below it."""
        result: Bit = Constant.ONE if or_equal else Constant.ZERO
        for first, second in zip_longest(_binary(left), _binary(right), fillvalue=Constant.ZERO):
            result = self.apply(operator.and_, result, self.apply(operator.le, first, second))
            result = self.apply(operator.or_, result, self.apply(operator.lt, first, second))
        return result


def tabulated(function: Callable[..., int], bits: Sequence[Bit]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The distinct bits that are not constants, and the function's table over them."""
    inputs = tuple(dict.fromkeys(bit for bit in bits if isinstance(bit, int)))
    table = []
    for values in product((0, 1), repeat=len(inputs)):
        given = (bit.value if isinstance(bit, Constant) else values[inputs.index(bit)] for bit in bits)
        table.append(int(function(*given)))
    return inputs, tuple(table)
