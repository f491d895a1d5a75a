"""Everything that `q8double verify` proves."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction

from q8double.axioms.suite import prove_axioms, verify_model
from q8double.braids.proofs import MAX_PRODUCT_DIMENSION, prove_against_tensor_product, prove_braid_relations
from q8double.braids.spaces import FusionSpace, typical_space
from q8double.claims.frames import Qubit
from q8double.common.verdict import Report, Verdict
from q8double.compiler.injection import prove_injection
from q8double.exact.number import Cyclotomic
from q8double.models.double.model import QuantumDouble
from q8double.models.ising import Ising
from q8double.models.model import AnyonModel
from q8double.published.matrices import FAMILIES
from q8double.published.printed import PAPER
from q8double.qubits.anyons import (
    QUBIT_CHARGES,
    ordering_of,
    phi_anyons,
    quaternion_double,
    sigma_anyons,
)
from q8double.qubits.protocols import deterministic_gate, prove_bundle_exchange
from q8double.shor.on_anyons import run_on_anyons, run_whole_program
from q8double.theorems.check import check


def _one_line(verdict: Verdict, prefix: str = "") -> Verdict:
    fields = (verdict.holds, verdict.equations, verdict.phase, verdict.probability, verdict.witness)
    return Verdict(prefix + verdict.statement, *fields)


def _braids(space: FusionSpace) -> Iterator[Verdict]:
    yield prove_braid_relations(space)
    if (
        isinstance(space.model, QuantumDouble)
        and space.anyons[0].dimension ** len(space.anyons) <= MAX_PRODUCT_DIMENSION
    ):
        yield prove_against_tensor_product(space)


def _peaks(statement: str, probabilities: Sequence[Cyclotomic]) -> Verdict:
    holds = list(probabilities) == [Fraction(1, 2), 0, Fraction(1, 2), 0]
    witness = None if holds else f"it gives {probabilities}"
    return Verdict(statement, holds, len(probabilities), witness=witness)


def _shor() -> Verdict:
    statement = (
        "Shor's circuit for 15 on 12 anyons gives 0 and 2 with probability 1/2 each, over all branches"
    )
    return _peaks(statement, run_on_anyons(11, seed=0).probabilities)


def _whole_shor(controlled_phase: str, means: str) -> Verdict:
    run = run_whole_program(11, controlled_phase, seed=0, with_noise=False)
    statement = (
        f"Shor's circuit for 15, on {run.counts.anyons} anyons and {means}, "
        "gives 0 and 2 with probability 1/2 each"
    )
    return _peaks(statement, run.probabilities)


def _quaternion_theorems() -> Iterator[Verdict]:
    model, pair = quaternion_double(), sigma_anyons() + phi_anyons()
    yield from (_one_line(verdict, "Ising model: ") for verdict in verify_model(Ising(), full=True))
    yield from _braids(FusionSpace(model, pair, "1"))
    for family in FAMILIES:
        yield from (
            _one_line(check(word, gate, on=f"published:{family}")) for gate, word, _ in PAPER.gate_words
        )
    for anyons in (sigma_anyons(), phi_anyons()):
        yield from (Qubit(model, anyons, charge).prove_ising() for charge in QUBIT_CHARGES)
    for system in ("q8", "q8:Phi"):
        yield from (
            _one_line(check(word, gate, on=system)) for gate, word, _ in PAPER.gate_words if "P" not in word
        )
    yield from (_one_line(deterministic_gate(gate).prove()) for gate in ("CNOT", "CZ"))
    yield _one_line(prove_bundle_exchange(ordering_of(pair)))
    injection = prove_injection("CS")
    yield replace(injection, statement=f"{injection.statement} ({''.join(injection.notes)})", notes=())
    yield from (_one_line(prove_injection(gate)) for gate in ("T", "CCZ"))
    yield _shor()
    yield _whole_shor("injected", "with the controlled phase injected")
    yield _whole_shor("measured", "by exchanges and charge measurements alone")


def verify(
    model: AnyonModel | None = None,
    *,
    modular_only: bool = False,
    executor: Executor | None = None,
    full: bool = False,
) -> Report:
    """Prove the axioms of a model and test its braids; for D(Q8), the default, also prove all gate theorems.

    The options are those of `verify_model`.

    >>> from q8double import QuantumDouble
    >>> bool(verify(QuantumDouble("Z3")))
    True
    """
    if model is None or (
        isinstance(model, QuantumDouble)
        and model.group.name == "Q8"
        and not model.is_twisted
        and model.is_as_derived
    ):
        model = quaternion_double()
    report, covers_symbols = prove_axioms(model, modular_only, executor, full)
    if not (report and covers_symbols and model.category.is_braided):
        return report
    return report + Report(
        tuple(_quaternion_theorems() if model is quaternion_double() else _braids(typical_space(model)))
    )
