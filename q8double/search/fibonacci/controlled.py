"""A braid of eight taus near a controlled phase.

Each qubit is four taus of total charge 1, so both of its pairs have the charge 1 for |0> and tau for |1>. The
control's second pair and the target's two pairs are braided as three cables. A cable of charge 1 does
nothing. So only |11> feels a braid of three taus, in which the target's cables start in the channel 1. If
that braid is nearly diagonal and brings the control's cable home, |11> gains a phase and hardly leaks.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from itertools import islice

from flint import acb, arb

from q8double.programs.values import Turns
from q8double.search.fibonacci.ring import power_of_w
from q8double.search.fibonacci.rotations import aim_for, near_diagonal, precision_for
from q8double.search.fibonacci.synthesis import RingUnitary, shortest_turns, unitary_of

# The cables are counted from the right: s1 exchanges the pairs 56 and 78, and s2 the pairs 34 and 56.
_CABLES = {1: (6, 5, 7, 6), 2: (4, 3, 5, 4), -1: (-6, -5, -7, -6), -2: (-4, -3, -5, -4)}
_COMPARED = 2


@lru_cache(maxsize=1024)
def braid_for_controlled_phase(turn: Fraction, within: Fraction) -> Turns:
    """Exchanges, first to last, within that distance of diag(1, 1, 1, exp(2 pi i turn)), leakage included.

    The qubits are the anyons 1 to 4 and 5 to 8.
    """
    with precision_for(within):
        phase, aim = acb(arb(2 * turn.numerator) / turn.denominator).exp_pi_i(), aim_for(within)
        if abs(phase - 1) < aim:
            return ()
        braids = (_as_cables(unitary) for unitary in near_diagonal([phase], aim))
        return min(islice((braid for braid in braids if braid is not None), _COMPARED), key=len)


def _as_cables(unitary: RingUnitary) -> Turns | None:
    """The braid of eight anyons, if its controlled phase is u. That is so for about one unitary in 30."""
    turns = _without_outer_s1(shortest_turns(unitary))
    control, crossings = 3, 0  # The place of the control's cable, and its signed crossings with the others.
    for k in turns:
        if control in (abs(k), abs(k) + 1):
            control = 2 * abs(k) + 1 - control
            crossings += 1 if k > 0 else -1
    # Every exchange brings a factor w^-4. Those between the target's own cables bring it to |01> as well.
    if control != 3 or unitary_of(turns).u * power_of_w(-4 * crossings) != unitary.u:
        return None
    own_crossings = sum(1 if k > 0 else -1 for k in turns) - crossings
    # s5 is diag(1, w^7) on the target, and its power 2 n undoes n factors w^-4.
    power = (2 * own_crossings + 4) % 10 - 4
    return *(x for k in turns for x in _CABLES[k]), *[5 if power > 0 else -5] * abs(power)


def _without_outer_s1(turns: Turns) -> Turns:
    """At either end, s1 is only a rotation of the target."""
    inner = [i for i, k in enumerate(turns) if abs(k) == 2]
    return turns[inner[0] : inner[-1] + 1] if inner else ()
