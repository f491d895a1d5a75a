"""The proof that a circuit's own X, CNOT and Toffoli gates multiply modulo N, by running them on every input.

These gates permute the basis states without phases, so what holds for each holds for their superpositions.
"""

from itertools import groupby

import numpy as np

from q8double.circuits.circuit import Circuit
from q8double.common.verdict import Checks, Verdict, decide
from q8double.shor.arithmetic import CONTROL, Multiplier
from q8double.shor.flips import BasisStates, as_flip, flip_in_place
from q8double.shor.order_finding import round_count


def _states(multiplier: Multiplier, values: list[tuple[int, int]]) -> BasisStates:
    """With these values of the control and of x, and 0 on all other wires."""
    states = np.zeros((len(multiplier.wire_names), len(values)), dtype=bool)
    states[CONTROL] = [control for control, _ in values]
    for j, wire in enumerate(multiplier.x):
        states[wire] = [x >> j & 1 for _, x in values]
    return states


def _checks(circuit: Circuit, n: int, a: int) -> Checks:
    multiplier, rounds = Multiplier(n), round_count(n)
    runs = [
        list(filter(None, run)) for is_run, run in groupby(map(as_flip, circuit.operations), bool) if is_run
    ]
    if len(runs) != 1 + rounds or runs[0] != [(multiplier.x[0],)]:
        yield 0, f"the circuit does not set x to 1 and then make {rounds} multiplications"
        return
    inputs = [(control, x) for control in (0, 1) for x in range(n)]
    for j, flips in enumerate(runs[1:]):
        factor = pow(a, 2 ** (rounds - 1 - j), n)
        states = _states(multiplier, inputs)
        flip_in_place(states, flips)
        products = _states(multiplier, [(control, x * factor**control % n) for control, x in inputs])
        for column, wire in np.argwhere((states != products).T)[:1]:
            control, x = inputs[column]
            yield (
                0,
                (
                    f"round {j} should multiply by {factor}, but with the control {control} and x = {x} "
                    f"it leaves {states[wire, column]:d} on the wire {multiplier.wire_names[wire]}"
                ),
            )
        yield states.size, None


def prove_arithmetic(circuit: Circuit, n: int, a: int) -> Verdict:
    """That round j takes |c, x, 0> to |c, x a^(c 2^(rounds-1-j)) mod N, 0>, for c = 0, 1 and every x < N.

    No other input occurs, since x starts as 1.
    """
    statement = (
        f"the {round_count(n)} controlled multiplications modulo {n} are right for every x below {n}, "
        "and return all ancillas to 0"
    )
    return decide(statement, _checks(circuit, n, a))
