"""From whatever describes a twist to a 3-cocycle. A user's own is proved to be one first."""

import inspect
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import lcm, prod
from numbers import Integral, Number
from typing import Any

import numpy as np
from sympy import Basic

from q8double.common.errors import InputError, LimitError, listed, located
from q8double.common.progress import track
from q8double.exact.convert.from_sympy import from_sympy
from q8double.exact.number import root_of_unity
from q8double.groups.cochains import Cochain, coboundary
from q8double.groups.finite import FiniteGroup

MAX_ORDER_FOR_COCYCLES = 200
MAX_ORDER_OF_COCYCLE_VALUES = 240


def is_twist_number(twist: Any) -> bool:
    return isinstance(twist, Integral) and not isinstance(twist, bool)


def as_cocycle(group: FiniteGroup, twist: Any) -> Cochain:
    """The cocycle of a class's number, or of a table or function on the numbers of three elements."""
    if is_twist_number(twist):
        return _numbered(group, int(twist))
    if hasattr(twist, "tolist"):
        if prod(getattr(twist, "shape", ())) > MAX_ORDER_FOR_COCYCLES**3:
            raise LimitError(
                f"the table is too large; cocycles are limited to order {MAX_ORDER_FOR_COCYCLES}"
            )
        twist = twist.tolist()
    if not (callable(twist) or isinstance(twist, list | tuple)):
        raise InputError(
            "a twist is the number of a class of H^3, or a table or function that gives a cocycle, "
            f"not {type(twist).__name__}"
        )
    if group.order > MAX_ORDER_FOR_COCYCLES:
        raise LimitError(
            f"{group.name} has order {group.order}; cocycles are limited to order {MAX_ORDER_FOR_COCYCLES}"
        )
    if callable(twist):
        _require_three_arguments(twist)
    cochain = _of_values(group, twist)
    _require_cocycle(group, cochain)
    _require_normalised(group, cochain)
    return cochain


def _numbered(group: FiniteGroup, number: int) -> Cochain:
    if number == 0:
        return Cochain.trivial(group.order, 3)
    classes = group.cocycle_classes
    if number not in range(len(classes)):
        factors = " x ".join(f"Z{order}" for order in classes.orders) or "trivial"
        raise InputError(
            f"there is no such twist, as H^3({group.name}, U(1)) is {factors}; "
            f"allowed: 0 to {len(classes) - 1}"
        )
    return classes.cocycle(number)


def _named(group: FiniteGroup, *elements: int) -> str:
    return listed(group.elements[g] for g in elements)


def _table_entries(table: Any, size: int, depth: int = 3) -> Iterator[Any]:
    if hasattr(table, "tolist"):
        table = table.tolist()
    if not isinstance(table, list | tuple) or len(table) != size:
        raise InputError(f"the table of a cocycle on this group must have the shape {size} x {size} x {size}")
    for part in table:
        if depth == 1:
            yield part
        else:
            yield from _table_entries(part, size, depth - 1)


def _turn(value: Any) -> Fraction:
    turn = from_sympy(value).turn()
    if turn is None:
        raise InputError(
            f"{from_sympy(value)} is no root of unity; give the value itself, "
            "such as -1 or sympy's exp(2*pi*I/5), and not its exponent"
        )
    return turn


def _require_three_arguments(function: Any) -> None:
    try:
        inspect.signature(function).bind(0, 0, 0)
    except TypeError:
        raise InputError("a cocycle is a function of three elements, w(g, h, k)") from None
    except ValueError:  # A built-in function need not tell its signature.
        return


def _of_values(group: FiniteGroup, twist: Any) -> Cochain:
    size = group.order
    entries = None if callable(twist) else _table_entries(twist, size)
    turns: list[Fraction] = []
    # With the type in the key, the float 1.0 does not pass for the integer 1.
    known: dict[tuple[type, Any], int] = {}
    places, modulus = [], 1
    for g in track(range(size), "cocycle"):
        for h, k in product(range(size), repeat=2):
            value = twist(g, h, k) if entries is None else next(entries)
            key = type(value), value if isinstance(value, Number | Basic) else repr(value)
            if key not in known:
                with located(f"the cocycle at ({_named(group, g, h, k)})"):
                    turns.append(_turn(value))
                known[key], modulus = len(known), lcm(modulus, turns[-1].denominator)
                if modulus > MAX_ORDER_OF_COCYCLE_VALUES:
                    raise LimitError(
                        f"the cocycle's values generate more than {MAX_ORDER_OF_COCYCLE_VALUES} "
                        "roots of unity, the limit"
                    )
            places.append(known[key])
    exponents = np.array([int(turn * modulus) for turn in turns])
    return Cochain.of(exponents[places].reshape(size, size, size), modulus)


def _require_cocycle(group: FiniteGroup, w: Cochain) -> None:
    """As ddw = 1, dw(a g, ...) = dw(g, ...) once dw(a, ...) = 1. So the generators a decide."""
    triples = np.ix_(*[range(group.order)] * 3)
    for g in group.generators:
        defects = coboundary(group, w.exponents, g, *triples) % w.modulus
        if defects.any():
            failing = tuple(np.argwhere(defects)[0])
            raise InputError(
                "the twist is no cocycle: w(h, k, m) w(g, hk, m) w(g, h, k) / (w(gh, k, m) w(g, h, km)) "
                f"is {root_of_unity(int(defects[failing]), w.modulus)} and not 1 "
                f"at g, h, k, m = {_named(group, g, *failing)}"
            )


def _require_normalised(group: FiniteGroup, w: Cochain) -> None:
    """For a cocycle, w(g, e, k) = 1 makes w equal to 1 wherever an argument is e."""
    if len(failures := np.argwhere(w.exponents[:, 0])):
        g, k = failures[0]
        raise InputError(
            f"the cocycle is not normalised, as w({_named(group, g, 0, k)}) is not 1; multiply w(g, h, k) by "
            "b(h, k) b(g, hk) / (b(gh, k) b(g, h)) with b(g, h) = w(g, e, e) / w(e, e, h), "
            "which keeps its class"
        )
