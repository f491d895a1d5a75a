"""Character tables by Dixon's method: split the centre of the group algebra modulo a prime, then lift.

The algebra may be twisted, u_x u_y = multiplier(x, y) u_xy, which gives the projective characters.
"""

import random
from math import isqrt
from typing import NamedTuple

import numpy as np

from q8double.exact.array import Array, Ints
from q8double.exact.modulo_primes import RingMap, small_ring_map
from q8double.exact.number import Cyclotomic, from_powers
from q8double.groups.classes import Classes
from q8double.groups.cochains import Cochain
from q8double.groups.multiplication import Multiplication


class CharacterTable(NamedTuple):
    """values[row, class]. Rows are sorted by degree, then by their eigenvalues class after class."""

    values: Array
    degrees: tuple[int, ...]


def _power(matrix: Ints, exponent: int, ring_map: RingMap) -> Ints:
    if exponent == 1:
        return matrix
    half = _power(ring_map.product(matrix, matrix), exponent // 2, ring_map)
    return ring_map.product(half, matrix) if exponent % 2 else half


def conjugation_phases(group: Multiplication, classes: Classes, multiplier: Cochain) -> Ints:
    """The exponent of the phase in u_t u_r u_t^-1 = phase u_g, for each g with its transporter t from r."""
    t, r = classes.transporter, classes.representatives[classes.class_of]
    return np.asarray(multiplier.exponents[t, r] - multiplier.exponents[np.arange(group.order), t])


def _regular_classes(group: Multiplication, classes: Classes, multiplier: Cochain) -> Ints:
    """Whether u_r commutes with u_x wherever r commutes with x. On other classes all characters vanish."""
    r, exponents = classes.representatives, multiplier.exponents
    commuting = group.table[r] == group.table[:, r].T
    return np.asarray(~(commuting & (exponents[r] != exponents[:, r].T)).any(axis=1))


def count_irreps(group: Multiplication, classes: Classes, multiplier: Cochain) -> int:
    return int(_regular_classes(group, classes, multiplier).sum())


def _central_idempotents(
    group: Multiplication, classes: Classes, multiplier: Cochain, ring_map: RingMap, roots: Ints
) -> Ints:
    """The primitive idempotents of the centre modulo p, as columns of coefficients at the representatives.

    For central x, t = x**((p-1)/2) acts as 0, 1 or -1 in each irrep, so t splits any idempotent in three.
    The choice of x only affects the time: the loop ends when there are as many idempotents as irreps.
    `roots` are the residues of the multiplier's roots of unity.
    """
    p = ring_map.prime
    count, regular = len(classes.names), _regular_classes(group, classes, multiplier)
    # A class sum is that of phase u_g over the class. The terms of g and g^-1 r multiply to a weight u_r.
    phases = conjugation_phases(group, classes, multiplier)
    g, quotient = np.arange(group.order)[:, None], group.table[:, classes.representatives][group.inverses]
    weights = roots[(phases[g] + phases[quotient] + multiplier.exponents[g, quotient]) % multiplier.modulus]
    quotient_class = classes.class_of[quotient]
    idempotents = np.eye(count, 1, dtype=np.int64)
    choices = random.Random(0)
    while idempotents.shape[1] < regular.sum():
        x = np.array([choices.randrange(p) if is_regular else 0 for is_regular in regular])
        times_x = np.zeros((count, count), dtype=np.int64)
        np.add.at(times_x, (np.arange(count), quotient_class), x[classes.class_of, None] * weights % p)
        t = _power(times_x % p, (p - 1) // 2, ring_map)
        once = ring_map.product(t, idempotents)
        twice = ring_map.product(t, once)
        half = (p + 1) // 2
        parts = np.hstack([(twice + once) * half, (twice - once) * half, idempotents - twice]) % p
        idempotents = parts[:, parts.any(axis=0)]
    return idempotents


def character_table(group: Multiplication, classes: Classes, multiplier: Cochain) -> CharacterTable:
    modulus = multiplier.modulus
    ring_map = small_ring_map(group.exponent * modulus, above=2 * group.order)
    p, all_roots = ring_map.prime, np.array(ring_map.roots())
    roots = all_roots[:: group.exponent]

    # The idempotent of chi has the coefficient chi(1) chi(u_g^-1) / |G| at g, and p exceeds chi(1)^2.
    scaled = _central_idempotents(group, classes, multiplier, ring_map, roots).T * group.order % p
    degrees = [isqrt(int(square)) for square in scaled[:, 0]]
    scaled = scaled * np.array([[pow(degree, -1, p)] for degree in degrees]) % p
    inverses, phases = group.inverses, conjugation_phases(group, classes, multiplier)
    at_inverse = phases[inverses] + multiplier.exponents[np.arange(group.order), inverses]

    # How often each root of unity is an eigenvalue: a Fourier transform over the powers of an element.
    spectra, candidates = [], []
    for g, order in zip(classes.representatives, classes.orders, strict=True):
        powers = group.powers(g)
        # u_g^k is zeta^gathered[k] u_{g^k}, so the eigenvalues are the roots of the scalar u_g^order.
        gathered = np.cumsum([0, *multiplier.exponents[powers, g]])
        eigenvalues = gathered[-1] % modulus + modulus * np.arange(order)
        trace_phases = roots[(gathered[:-1] + at_inverse[powers]) % modulus]
        traces = scaled[:, classes.class_of[inverses[powers]]] * trace_phases % p
        steps = -np.outer(range(order), eigenvalues) * (group.exponent // order)
        fourier = all_roots[steps % len(all_roots)] * pow(order, -1, p) % p
        spectra.append(ring_map.product(traces, fourier).tolist())
        candidates.append(eigenvalues.tolist())

    def character(spectrum: tuple[list[int], ...]) -> list[Cyclotomic]:
        return [
            from_powers(len(counts) * modulus, zip(eigenvalues, counts, strict=True))
            for eigenvalues, counts in zip(candidates, spectrum, strict=True)
        ]

    by_row = list(zip(*spectra, strict=True))
    rows = sorted(range(len(degrees)), key=lambda r: (-degrees[r], by_row[r]), reverse=True)
    return CharacterTable(Array.of([character(by_row[r]) for r in rows]), tuple(degrees[r] for r in rows))
