"""The sign of a real part, from balls that are refined until they decide."""

from flint import ctx

from q8double.exact.balls import approximate
from q8double.exact.number import Cyclotomic


def real_sign(x: Cyclotomic) -> int:
    """-1, 0 or 1 as the real part of x is negative, zero or positive."""
    if not x + x.conjugate():
        return 0
    bits = 64
    while True:
        with ctx.workprec(bits):
            ball = approximate(x).real
        if ball > 0 or ball < 0:
            return 1 if ball > 0 else -1
        bits *= 2


def is_positive(x: Cyclotomic) -> bool:
    return x == x.conjugate() and real_sign(x) > 0
