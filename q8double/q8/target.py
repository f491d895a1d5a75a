"""D(Q8) as a target of the compiler: Sigma qubits, and the Phi qubits that entangle with them.

The total charge of each qubit is Delta or Delta_bar, and an entangling gate changes it at random. A variable
keeps track of it, since both the corrections and the meaning of a reading depend on it.
"""

from functools import cache
from itertools import product

from q8double.braids.bundles import partner_charge
from q8double.braids.matrices import Ordering
from q8double.compiler.target import LEFT_CHARGE, RIGHT_CHARGE, CZProgram, Target
from q8double.compiler.variables import table_name
from q8double.programs.steps.exchange import Exchange
from q8double.programs.steps.lookup import Lookup
from q8double.programs.values import Table
from q8double.q8.protocols import cz_protocol, entangling_steps
from q8double.q8.qubits import (
    AXES,
    QUBIT_CHARGES,
    names_of,
    ordering_of,
    phi_anyons,
    quaternion_double,
    qubit_code,
    sigma_anyons,
)
from q8double.search.corrected_program import table_of


def _charge_tables() -> dict[str, Table]:
    """The charges of the two qubits, from that of the first and their joint charge."""
    category, charges = quaternion_double().category, ordering_of(QUBIT_CHARGES)
    partners: Table = {
        names_of([first, joint]): category.anyon_names[partner_charge(category, first, joint)]
        for first, second in product(charges, repeat=2)
        for joint in category.outcomes(first, second)
    }
    return {"same": {(name,): name for name in QUBIT_CHARGES}, "partner": partners}


@cache
def _entangler(pair: Ordering) -> CZProgram:
    protocol, table = cz_protocol(pair), table_name("correct", names_of(pair))
    measured = tuple(entangling_steps(protocol.turns))
    *_, last_outcome = filter(None, (step.writes for step in measured))
    steps = (
        *measured,
        Lookup(table, tuple(LEFT_CHARGE if key == "charge" else key for key in protocol.keys), "fix"),
        Exchange("fix"),
        Lookup("same", (last_outcome,), LEFT_CHARGE),
        Lookup("partner", (last_outcome, "joint"), RIGHT_CHARGE),
    )
    tables = {table: table_of(protocol.corrections), **_charge_tables()}
    return CZProgram(steps, tables, protocol.final_ordering, str(protocol.word), table)


@cache
def quaternion_target() -> Target:
    partners = [ordering_of(phi_anyons(axis)) for axis in AXES]
    return Target(
        quaternion_double(),
        "Sigma and Phi qubits",
        ordering_of(sigma_anyons()),
        ordering_of(QUBIT_CHARGES),
        qubit_code,
        _entangler,
        partners={partner[-1]: partner for partner in partners},
    )
