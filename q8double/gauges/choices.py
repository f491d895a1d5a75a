"""Gauges to change to: a user's own, a random one, and one with real F."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import Any

import numpy as np
import sympy

from q8double.categories.category import Category
from q8double.common.errors import IncompleteProofError, InputError, abridged, listed, located
from q8double.exact.array import Array
from q8double.exact.convert.from_sympy import from_sympy
from q8double.exact.convert.labelled_matrix import from_matrix
from q8double.exact.convert.to_sympy import to_sympy
from q8double.exact.matrices import inverse
from q8double.exact.number import ONE, Cyclotomic, root_of_unity
from q8double.gauges.interfaces import GaugedModel
from q8double.gauges.matching import Matcher
from q8double.gauges.transformed import Channel, Matrices
from q8double.gauges.verdict import GaugeVerdict, gauge_of

_RANDOM_ROOTS = 8


def rows_of(value: Any, size: int) -> list[list[Any]]:
    """A user's square matrix as a list of rows. A number stands for a 1 x 1 matrix."""
    rows = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(rows, list | tuple):
        rows = [[rows]]
    if len(rows) != size or any(not isinstance(row, list | tuple) or len(row) != size for row in rows):
        raise InputError(f"expected {'a number' if size == 1 else f'a {size} x {size} matrix'}")
    return [list(row) for row in rows]


def by_anyons(model: GaugedModel, table: Any, count: int) -> Iterator[tuple[tuple[Any, ...], Any]]:
    """The items of a user's mapping whose keys name that many anyons."""
    if not isinstance(table, Mapping):
        raise InputError(f"expected a mapping whose keys are {count} anyons, not {type(table).__name__}")
    seen = set()
    for key, value in table.items():
        anyons = model.several(key)
        if len(anyons) != count:
            raise InputError(f"the key {abridged(repr(key))} names {len(anyons)} anyons, not {count}")
        if anyons in seen:
            raise InputError(f"two keys name the same anyons {listed(anyons)}")
        seen.add(anyons)
        yield anyons, value


def gauge_entries(model: GaugedModel, gauge: Any) -> Iterator[tuple[Channel, list[list[Any]]]]:
    for anyons, value in by_anyons(model, gauge, 3):
        channel = model.channel(*anyons)
        with located(f"the gauge at {listed(anyons)}"):
            rows = rows_of(value, int(model.category.fusion[channel]))
            if 0 in channel[:2] and rows != [[1]]:
                raise InputError("a vertex that adds the vacuum to an anyon keeps the factor 1")
        yield channel, rows


def read_gauge(model: GaugedModel, gauge: Any) -> Matrices:
    matrices = {}
    for channel, rows in gauge_entries(model, gauge):
        with located(f"the gauge at {model.category.named(*channel)}"):
            if any(isinstance(x, sympy.Expr) and x.free_symbols for row in rows for x in row):
                raise InputError("a model needs numbers; for free symbols use `symbolic_gauge`")
            matrices[channel] = from_matrix(rows)
            inverse(matrices[channel])
    return matrices


def read_order(model: GaugedModel, anyons: Any) -> list[int]:
    order = [a.index for a in model.several(anyons)]
    if sorted(order) != list(range(len(model))) or order[0] != 0:
        raise InputError(f"an order names each anyon once, the vacuum first; they are {listed(model)}")
    return order


def _rotations(lengths: Sequence[Cyclotomic]) -> Array:
    """A matrix that mixes neighbouring vertices of equal length, and so keeps their Gram matrix."""
    cosine, sine = Fraction(3, 5), Fraction(4, 5)
    matrix = Array.identity(len(lengths))
    for k in range(len(lengths) - 1):
        if lengths[k] == lengths[k + 1]:
            rotation = np.eye(len(lengths), dtype=object)
            rotation[k : k + 2, k : k + 2] = [[cosine, sine], [-sine, cosine]]
            matrix = Array.of(rotation) @ matrix
    return matrix


def random_change(category: Category, seed: int, reorder: bool) -> tuple[Matrices, list[int]]:
    if not isinstance(seed, int):
        raise InputError(f"the seed must be an integer, not {type(seed).__name__}")
    random, matrices = Random(seed), {}
    for a, b, c in category.channels():
        if a and b:
            size = int(category.fusion[a, b, c])
            phases = [root_of_unity(random.randrange(_RANDOM_ROOTS), _RANDOM_ROOTS) for _ in range(size)]
            matrices[a, b, c] = Array.diagonal(phases)
            if size > 1:
                matrices[a, b, c] = _rotations(category.norms(a, b, c) or [ONE] * size) @ matrices[a, b, c]
    others = list(range(1, category.rank))
    if reorder:
        random.shuffle(others)
    return matrices, [0, *others]


def _half_way(phase: Cyclotomic) -> Cyclotomic:
    """A u with u / conjugate(u) = phase. It has modulus 1 if the phase is a root of unity."""
    turn = phase.turn()
    return 1 + phase if turn is None else root_of_unity(turn.numerator, 2 * turn.denominator)


def real_gauge(model: GaugedModel) -> GaugeVerdict:
    """u makes F real exactly if u / conjugate(u) takes F to its conjugate."""
    category = model.category
    statement, symbols = f"{model.name} has a gauge with real F", category.symbols
    match = Matcher(category, with_r=False).match(
        replace(symbols, f=replace(symbols.f, values=symbols.f.values.conjugate()))
    )
    if match.obstruction is not None:
        return GaugeVerdict(statement, False, witness=f"for F to equal its conjugate: {match.obstruction}")
    if match.found is None or match.matrices:
        raise IncompleteProofError(
            f"no phases make F of {model.name} real, but matrices on its vertices with multiplicities might"
        )
    try:
        gauge = gauge_of(category, [to_sympy(_half_way(from_sympy(w))) for w in match.factors()])
    except InputError:
        gauge = gauge_of(category, [sympy.sqrt(w) for w in match.factors()])
        note = "the gauge is not cyclotomic, so it gives no model; `symbolic_gauge` shows its matrices"
        return GaugeVerdict(statement, True, category.f_entry_count, notes=(note,), gauge=gauge)
    real = model.in_gauge(gauge)
    values = real.category.symbols.f.values.merged().values
    if values != values.conjugate():
        raise IncompleteProofError(f"the gauge that was found for {model.name} does not make F real")
    return GaugeVerdict(statement, True, category.f_entry_count, gauge=gauge, model=real)
