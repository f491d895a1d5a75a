"""Recognising a Fibonacci qubit in any basis, and deciding whether a gate on it is exactly a braid."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from flint import acb_mat

from q8double.braids.words import Word
from q8double.checking.judge import gate_of_word
from q8double.checking.systems import System
from q8double.common.errors import InputError
from q8double.exact.array import Array
from q8double.exact.matrices import inverse, ratio
from q8double.exact.number import Cyclotomic, root_of_unity
from q8double.exact.real_matrix import RealMatrix, adjoint, balls_of
from q8double.exact.scaled import Scaled
from q8double.programs.values import Turns
from q8double.search.fibonacci.gates import braid_for_gate
from q8double.search.fibonacci.ring import ZERO, RingElement, power_of_w
from q8double.search.fibonacci.synthesis import RingUnitary, shortest_turns

# In the basis |0>, sqrt(t) |1>, where all entries are cyclotomic.
_W = root_of_unity(1, 10)
_T = _W**2 - _W**3
_S1, _F = Array.diagonal([1, _W**7]), Array.of([[_T, _T], [1, -_T]])


class FibonacciQubit(NamedTuple):
    """The columns of `basis` are |0> and sqrt(t) |1>, in the system's own basis.

    `handedness` is -1 in the mirror image, where every exchange is the inverse of ours.
    """

    basis: Scaled
    handedness: int

    def braid_near(self, gate: RealMatrix, within: Fraction) -> Turns:
        def balls() -> acb_mat:
            basis = balls_of(self.basis)
            return adjoint(basis) * gate.balls() * basis

        in_our_basis = RealMatrix((RealMatrix.of(self.basis), gate), balls)
        return tuple(self.handedness * k for k in braid_for_gate(in_our_basis, within))

    def exact_braid(self, gate: Scaled) -> Turns | None:
        """A shortest braid that is the unitary up to a phase, or None if there is no such braid."""
        # In the system's basis, whose vectors need not have length 1, every braid has cyclotomic entries.
        rows, columns = (
            [x / length for x, length in zip(lengths, self.basis.rows, strict=True)]
            for lengths in (gate.rows, gate.columns)
        )
        if (cyclotomic := Scaled(gate.matrix, rows, columns).up_to_a_root()) is None:
            return None
        unitary = _over_the_ring(inverse(self.basis.matrix) @ cyclotomic[0] @ self.basis.matrix)
        return None if unitary is None else tuple(self.handedness * k for k in shortest_turns(unitary))


def fibonacci_qubit(system: System) -> FibonacciQubit | None:
    """None unless the system is two states of three or four anyons, which braid as three taus do."""
    if system.size != 2 or system.strands not in (3, 4) or len(set(system.start)) > 1:
        return None
    if len(system.encoding.cases) > 1 or system.encoding.layout.end is not None:
        return None
    try:
        exchanges = [gate_of_word(Word((k,)), system).on(2) for k in range(1, system.strands)]
    except InputError:  # An exchange leaks, or the model is not unitary.
        return None
    (first, lengths, _), (second, *_) = exchanges[:2]
    if any([*x.rows, *x.columns] != [*lengths] * 2 for x in exchanges):
        return None
    if system.strands == 4 and ratio(exchanges[2].matrix, first) is None:
        return None
    for handedness, s1, s2 in ((1, first, second), (-1, inverse(first), inverse(second))):
        if (basis := _standard_basis(s1, s2)) is not None:
            size = lengths[0] * basis.entry(0, 0).abs_squared() + lengths[1] * basis.entry(1, 0).abs_squared()
            return FibonacciQubit(Scaled(basis, lengths, [size, _T * size]), handedness)
    return None


def _standard_basis(s1: Array, s2: Array) -> Array | None:
    """The basis in which the two exchanges are multiples of ours, if there is one."""
    if not (trace := s1.entry(0, 0) + s1.entry(1, 1)):
        return None
    phase, unit = trace / (1 + _W**7), Array.identity(2)
    onto_zero = s1 - unit * phase * _W**7
    zero = onto_zero[:, (onto_zero.first_nonzero() or (0, 0))[1]].reshape(2, 1)
    # s1 s2 s1 = -w^3 F, and F |0> = t |0> + sqrt(t) |1>.
    one = (s1 @ s2 @ s1 / (-phase * _W) ** 3 - unit * _T) @ zero
    basis = Array.of([[zero.entry(i, 0), one.entry(i, 0)] for i in range(2)])
    agrees = s1 @ basis == basis @ _S1 * phase and s2 @ basis == basis @ _F @ _S1 @ _F * phase
    return basis if basis and agrees else None


def _over_the_ring(matrix: Array) -> RingUnitary | None:
    """The unitary of which the matrix is a multiple. Then u^2 and v/u do not depend on the factor.

    A phase w changes the determinant by w^2, so it may be taken to be 1 or w. And u is never 0, since the
    Galois conjugate of |v|^2 = phi would be negative.
    """
    (a, b), (c, d) = matrix.tolist()
    for k in (0, 1) if a else ():
        square = _in_ring(_W**k * a * a / (a * d - b * c))
        if square is not None and (u := _square_root(square)) is not None:
            v = _in_ring(sum(_W**j * x for j, x in enumerate(u.coefficients)) * c / a)
            if v is not None:
                return RingUnitary(u, v, k)
    return None


def _in_ring(x: Cyclotomic) -> RingElement | None:
    if x.denominator != 1 or 10 % x.conductor:
        return None
    return sum((power_of_w(e * 10 // x.conductor) * RingElement(c) for e, c in x.terms), ZERO)


def _square_root(square: RingElement) -> RingElement | None:
    """u = (u^2 + |u|^2) / (u + u*), and both |u|^2 and u + u* are roots of real numbers.

    If u + u* is 0, the same is done for w u.
    """
    for j in (0, 1):
        turned = square * power_of_w(2 * j)
        for size in _real_roots(turned.abs_squared()):
            for trace in _real_roots(turned + turned.conjugate() + size + size):
                u = None if trace == ZERO else (turned + size).over_real(trace)
                if u is not None and u * u == turned:
                    return u * power_of_w(-j)
    return None


def _real_roots(square: RingElement) -> Iterator[RingElement]:
    """Each x = (p + q sqrt(5)) / 2 with that square. p^2 and 5 q^2 are trace(x^2) +- 2 norm(x)."""
    trace, norm = (square + square.galois()).a, isqrt(abs(square.real_norm()))
    for twice_norm in (2 * norm, -2 * norm):
        p, q = isqrt(abs(trace + twice_norm)), isqrt(abs(trace - twice_norm) // 5)
        for c in (q, -q):
            x = RingElement((p + c) // 2, 0, c, -c)
            if x * x == square:
                yield from (x, -x)
