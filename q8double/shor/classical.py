"""The classical steps before and after the quantum one."""

from collections.abc import Sequence
from math import gcd

import sympy

# Smaller probabilities are rounding errors of outcomes that cannot occur.
_NEGLIGIBLE = 1e-12
# Below this, sympy's test for primes is exact.
PRIMES_ARE_CERTAIN_BELOW = 2**64

Answer = tuple[tuple[int, ...], str]


def without_a_circuit(n: int, a: int) -> Answer | None:
    """The factors and the reason, in the cases that need no period."""
    if sympy.isprime(n):
        if n > PRIMES_ARE_CERTAIN_BELOW:
            return (), "N is probably prime, by the test of Baillie, Pomerance, Selfridge and Wagstaff."
        return (), f"{n} is prime, so there is nothing to factor."
    if n % 2 == 0:
        return (2, n // 2), f"{n} is even, so 2 is a factor and no quantum step is needed."
    if power := sympy.perfect_power(n):
        base = int(power[0])
        kind = "prime power" if base < PRIMES_ARE_CERTAIN_BELOW and sympy.isprime(base) else "perfect power"
        return (
            base,
            n // base,
        ), f"{n} = {base}^{power[1]} is a {kind}, which taking roots shows with no quantum step."
    if (shared := gcd(a, n)) > 1:
        return tuple(
            sorted((shared, n // shared))
        ), f"{a} and {n} share the factor {shared}, so no quantum step is needed."
    return None


def find_period(n: int, a: int, probabilities: Sequence[float]) -> tuple[int, str]:
    """From the likeliest outcome whose continued fraction has a denominator r with a^r = 1 modulo N."""
    size = len(probabilities)
    for outcome in sorted(range(1, size), key=lambda m: -round(probabilities[m] / _NEGLIGIBLE)):
        for fraction in sympy.continued_fraction_convergents(
            sympy.continued_fraction(sympy.Rational(outcome, size))
        ):
            if fraction.q < n and probabilities[outcome] > _NEGLIGIBLE and pow(a, int(fraction.q), n) == 1:
                period = min(int(r) for r in sympy.divisors(fraction.q) if pow(a, int(r), n) == 1)
                return (
                    period,
                    f"The outcome {outcome}/{size} has the convergent {fraction}, "
                    f"which gives the period {period}.",
                )
    raise AssertionError("no outcome gives the period")


def from_period(n: int, a: int, period: int) -> Answer:
    if period % 2:
        return (), f"a = {a} is unlucky: its period {period} is odd. Try another a."
    half = pow(a, period // 2, n)
    if half == n - 1:
        return (
            (),
            f"a = {a} is unlucky: {a}^{period // 2} = -1 modulo {n}, "
            "which gives only trivial factors. Try another a.",
        )
    below, above = gcd(half - 1, n), gcd(half + 1, n)
    power = f"{a}^{period // 2}"
    return tuple(
        sorted((below, above))
    ), f"gcd({power} - 1, {n}) = {below} and gcd({power} + 1, {n}) = {above}."
