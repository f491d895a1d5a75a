"""The ring Z[w], with w = exp(i pi/5) and so w^4 = w^3 - w^2 + w - 1. Its real numbers are Z[phi]."""

from __future__ import annotations

from dataclasses import dataclass

from flint import acb, ctx

from q8double.exact.balls import root_ball


@dataclass(frozen=True, slots=True)
class RingElement:
    """a + b w + c w^2 + d w^3."""

    a: int
    b: int = 0
    c: int = 0
    d: int = 0

    @property
    def coefficients(self) -> tuple[int, int, int, int]:
        return self.a, self.b, self.c, self.d

    def __add__(self, other: RingElement) -> RingElement:
        return RingElement(self.a + other.a, self.b + other.b, self.c + other.c, self.d + other.d)

    def __sub__(self, other: RingElement) -> RingElement:
        return RingElement(self.a - other.a, self.b - other.b, self.c - other.c, self.d - other.d)

    def __neg__(self) -> RingElement:
        return RingElement(-self.a, -self.b, -self.c, -self.d)

    def __mul__(self, other: RingElement) -> RingElement:
        a, b, c, d = self.a, self.b, self.c, self.d
        e, f, g, h = other.a, other.b, other.c, other.d
        fourth = b * h + c * g + d * f  # The coefficient of w^4. For the higher ones, w^5 = -1.
        return RingElement(
            a * e - c * h - d * g - fourth,
            a * f + b * e - d * h + fourth,
            a * g + b * f + c * e - fourth,
            a * h + b * g + c * f + d * e + fourth,
        )

    def conjugate(self) -> RingElement:
        """The complex conjugate: w becomes 1/w."""
        return RingElement(self.a + self.b, -self.b, self.b - self.d, -self.b - self.c)

    def galois(self) -> RingElement:
        """The Galois conjugate, the paper's bullet: w becomes w^3, and so t becomes -phi."""
        return RingElement(self.a + self.d, -self.c - self.d, self.d, self.b - self.d)

    def abs_squared(self) -> RingElement:
        return self * self.conjugate()

    def size(self) -> int:
        """|x|^2 + |galois(x)|^2."""
        square = self.abs_squared()
        return (square + square.galois()).a

    def real_norm(self) -> int:
        """x galois(x), for a real x."""
        return (self * self.galois()).a

    def sign(self) -> int:
        """Of a real number, which is a + c t = (2 a - c + c sqrt(5)) / 2."""
        rational, root = 2 * self.a - self.c, self.c
        larger = rational if rational * rational > 5 * root * root else root
        return (larger > 0) - (larger < 0)

    def over_real(self, divisor: RingElement) -> RingElement | None:
        """The quotient by a real number, if it lies in the ring."""
        norm, numerators = divisor.real_norm(), (self * divisor.galois()).coefficients
        return None if any(x % norm for x in numerators) else RingElement(*(x // norm for x in numerators))

    def ball(self) -> acb:
        """The number at FLINT's working precision."""
        return sum((root_ball(k, 10, ctx.prec) * x for k, x in enumerate(self.coefficients)), acb(0))


ZERO, ONE, W = RingElement(0), RingElement(1), RingElement(0, 1)
T = RingElement(0, 0, 1, -1)
PHI = ONE + T
BASIS = ONE, W, W * W, W * W * W
_POWERS = (*BASIS, W * W * W * W)


def power_of_w(k: int) -> RingElement:
    return _POWERS[k % 5] if k % 10 < 5 else -_POWERS[k % 5]
