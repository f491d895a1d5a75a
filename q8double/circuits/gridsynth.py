"""Clifford+T products near a rotation about z, after Ross and Selinger, arXiv:1403.2975. It only proposes.

With w = exp(i pi/4), such products include every [[u, -t*], [t, u*]] / sqrt(2)^k with u and t in Z[w] and
|u|^2 + |t|^2 = 2^k, and these take about 2 k T gates. So let k grow, list the u that are near enough, solve
for t, and factor the matrix. A number a + b w + c w^2 + d w^3 is held as (a, b, c, d).
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import log2, prod

from flint import acb, arb, ctx, fmpq, fmpz, fmpz_mat

from q8double.circuits.gates import H
from q8double.circuits.synthesis import t_count
from q8double.exact.array import Array
from q8double.exact.balls import approximate, nearest_integer, root_ball
from q8double.exact.lattice import points_in_ball
from q8double.exact.matrices import projective
from q8double.exact.number import ONE, ZERO, Cyclotomic, root_of_unity
from q8double.exact.radicals import sqrt_rational

_Integer = tuple[int, ...]
_W, _SQRT_2 = root_of_unity(1, 8), sqrt_rational(2)
_POINTS_PER_LINE = 8
_SMALL_PRIME_BITS = 14
T_POWERS = tuple(Array.diagonal([1, _W**j]) for j in range(8))


@lru_cache(maxsize=4096)
def near_rotation(angle: Fraction, within: Fraction) -> tuple[Array, ...]:
    """Short Clifford+T products, in the order in which they act, within this distance of rz(angle)."""
    digits = log2(within.denominator) - log2(within.numerator)
    with ctx.workprec(200 + 8 * int(digits)):
        theta, eps = (arb(fmpq(x.numerator, x.denominator)) for x in (angle, within))
        eighths = nearest_integer(4 * theta / arb.pi())
        if abs(theta - eighths * arb.pi() / 4) < 2 * eps:
            return (T_POWERS[eighths % 8],)
        # A smaller k is seldom enough, and its points come again, times powers of sqrt(2).
        # One more T gate before the product reaches the matrices of the other determinant.
        options = (
            (T_POWERS[extra], *factors)
            for k in count(max(0, int(1.5 * digits) - 1))
            for extra in (0, 1)
            for factors in _products(theta - extra * arb.pi() / 4, eps, k)
        )
        return next(options)


def _products(theta: arb, eps: arb, k: int) -> Iterator[tuple[Array, ...]]:
    for u in _candidates(theta, eps, k):
        if (t := _completion(u, k)) is not None:
            # Conjugating by T turns t by w and keeps the distance. It may save two T gates.
            yield min(
                _factors(u, t, k), _factors(u, _turned(t, 1), k), key=lambda gates: sum(map(t_count, gates))
            )


def _number(x: _Integer) -> Cyclotomic:
    return sum((root_of_unity(j, 8) * c for j, c in enumerate(x)), ZERO)


def _turned(x: _Integer, j: int) -> _Integer:
    """Times w^j, for j from 0 to 3."""
    return (*(-c for c in x[4 - j :]), *x[: 4 - j])


# The top left entry


def _candidates(theta: arb, eps: arb, k: int) -> Iterator[_Integer]:
    """The u for which z = u exp(i theta/2) / sqrt(2)^k has a real part above 1 - eps^2/2.

    Also |z| <= 1, so z lies in a thin segment of the unit disc; and the Galois conjugate of u, with -w for w,
    is at most sqrt(2)^k. An ellipsoid in four dimensions holds both the segment and that disc.
    """
    scale, depth = arb(2).sqrt() ** -k, eps * eps / 2
    turn = acb(0, theta / 2).exp() * scale
    images = [(root_ball(j, 8, ctx.prec) * turn, root_ball(5 * j, 8, ctx.prec) * scale) for j in range(4)]
    radius = arb(2).sqrt()
    across, along = radius * 2 * depth / 3, radius * 2 * eps / arb(3).sqrt()
    basis = [[z.real / across, z.imag / along, g.real / radius, g.imag / radius] for z, g in images]
    centre = [(1 - 2 * depth / 3) / across, arb(0), arb(0), arb(0)]
    for u in points_in_ball(basis, centre, _POINTS_PER_LINE):
        if sum(z.real * c for (z, _), c in zip(images, u, strict=True)) > 1 - depth:
            yield tuple(u)


# The norm equation


def _completion(u: _Integer, k: int) -> _Integer | None:
    """A t with |t|^2 = 2^k - |u|^2 = x + y sqrt(2), prime by prime. It misses those that are hard to find."""
    a, b, c, d = u
    x, y = 2**k - (a * a + b * b + c * c + d * d), d * a - a * b - b * c - c * d
    norm = x * x - 2 * y * y
    if x <= 0 or norm <= 0:
        return None
    primes = fmpz(norm).factor_smooth(_SMALL_PRIME_BITS)
    if not all(p == 2 or (p % 8 == 1 and p.is_probable_prime()) for p, _ in primes):
        return None
    t = prod((_number(_prime_factor(int(p), x, y)) ** power for p, power in primes), start=ONE)
    # What is left is a totally positive unit, and so an even power of 1 + sqrt(2).
    wanted, unit = _SQRT_2 * y + x, ONE + _SQRT_2
    t *= unit ** nearest_integer(
        approximate(wanted / t.abs_squared()).real.log() / approximate(unit).real.log() / 2
    )
    if t.abs_squared() != wanted:
        return None
    # The coefficient of w^j is the rational part of t / w^j.
    ball, conjugate = approximate(t), approximate(t.galois(5))
    return tuple(
        nearest_integer(
            (ball * root_ball(-j, 8, ctx.prec) + conjugate * root_ball(-5 * j, 8, ctx.prec)).real / 2
        )
        for j in range(4)
    )


def _prime_factor(p: int, x: int, y: int) -> _Integer:
    """A common factor of p and x + y sqrt(2) with the norm p: a short vector among the multiples of one."""
    if p == 2:
        return 1, 1, 0, 0
    # Modulo p, w becomes an eighth root of unity r, and sqrt(2) becomes r - r^3.
    r = next(r for base in count(2) if pow(r := pow(base, p // 8, p), 4, p) == p - 1)
    if (x + y * (r - r**3)) % p:
        r = -r
    multiples = fmpz_mat([[p, 0, 0, 0], [-r, 1, 0, 0], [0, -r, 1, 0], [0, 0, -r, 1]])
    return tuple(map(int, multiples.lll().tolist()[0]))


# Factoring the matrix, after Kliuchnikov, Maslov and Mosca, arXiv:1206.5236


def _reduced(u: _Integer, t: _Integer, k: int) -> tuple[int, _Integer, _Integer, int]:
    """The power of sqrt(2) in the denominator of |u|^2 / 2^k, and the same column with the least k."""
    while k and (u[0] - u[2]) % 2 == (u[1] - u[3]) % 2 == 0:
        u, t = (((b - d) // 2, (a + c) // 2, (b + d) // 2, (c - a) // 2) for a, b, c, d in (u, t))
        k -= 1
    return 2 * k - (sum(u) % 2 == 0), u, t, k


def _after_step(u: _Integer, t: _Integer, k: int, j: int) -> tuple[int, _Integer, _Integer, int]:
    """The column times H T^j."""
    pairs = list(zip(u, _turned(t, j), strict=True))
    return _reduced(tuple([x + y for x, y in pairs]), tuple([x - y for x, y in pairs]), k + 1)


def _factors(u: _Integer, t: _Integer, k: int) -> tuple[Array, ...]:
    """Steps H T^j lower the denominator one by one, until a matrix of a few gates is left."""
    depth, u, t, k = _reduced(u, t, k)
    backwards: list[Array] = []
    eighths = 0  # Of the determinant.
    while depth > 3:
        j, (depth, u, t, k) = next(
            (j, step) for j in (1, 3, 0, 2) if (step := _after_step(u, t, k, j))[0] < depth
        )
        backwards += [T_POWERS[-j], H]
        eighths += j + 4
    return _small_matrix(u, t, eighths % 8), *reversed(backwards)


@lru_cache(maxsize=4096)
def _small_matrix(u: _Integer, t: _Integer, eighths: int) -> Array:
    top, bottom = _number(u), _number(t)
    return projective(Array.of([[top, -bottom.conjugate()], [bottom, top.conjugate()]]) @ T_POWERS[eighths])
