"""The claims about the gate words, on the printed matrices and on real anyons."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations, product

from q8double.braids.matrices import Ordering
from q8double.braids.parse import parse_word
from q8double.braids.states import turned
from q8double.braids.words import Word
from q8double.common.errors import InputError
from q8double.common.verdict import Verdict, decide
from q8double.exact.array import Array
from q8double.exact.linear import compare, is_reversible
from q8double.gates.bundles import BUNDLE, bundle_charges, pair_basis, partner_charge
from q8double.gates.claims.claim import Claim, Gate
from q8double.gates.claims.judge import judge
from q8double.gates.claims.judgement import Judgement
from q8double.gates.claims.recognise import locally_equivalent
from q8double.gates.claims.systems import OneQubit, System, TwoQubits
from q8double.gates.protocols import deterministic_gate, measured_runs
from q8double.gates.qubits import AXES, ordering_of, phi_anyons, quaternion_double, sigma_anyons
from q8double.gates.standard import CZ, GATES, SWAP, tensor_factors
from q8double.published.audit.braid_matrices import repair_text
from q8double.published.audit.findings import (
    FOLLOW_UP,
    PAIR_READING,
    Finding,
    all_of,
    fact,
    finding,
    restated,
)
from q8double.published.matrices import FAMILIES, printed_matrix, published_system, repaired
from q8double.published.printed import Paper

_APPENDIX = "Appendix, Exactly realizable quantum gates"
_READING = "up to a phase; P keeps the first four states, and the result is renormalised"


def judge_word(
    name: str, word: str, system: System, gate: Array | None = None, strict: bool = False
) -> Judgement:
    try:
        return judge(Claim(parse_word(word), Gate(name, gate or GATES[name])), system, strict)
    except InputError as reason:  # A printed matrix may have no inverse.
        return Judgement(f"{name} = {word}", False, witness=str(reason))


def _printed_gates(paper: Paper) -> Iterator[Finding]:
    for name, printed in paper.gate_matrices.items():
        matrices = printed_matrix(printed), printed_matrix(repaired(paper).gate_matrices[name])
        claim, correction = (
            [compare(matrix, GATES[name], f"the printed matrix against {name}")] for matrix in matrices
        )
        statement = f"The matrix printed for {name} is that gate"
        yield finding(
            _APPENDIX,
            decide(statement, claim),
            decide("It is, with 1 as its third diagonal entry", correction),
        )


def _on_printed_matrices(paper: Paper, family: str) -> Iterator[Finding]:
    for name, word, place in paper.gate_words:
        qubits = len(GATES[name]) // 2
        claim = judge_word(
            name,
            word,
            published_system(family, qubits, True, paper),
            printed_matrix(paper.gate_matrices[name]),
        )
        mended = judge_word(name, word, published_system(family, qubits, False, paper))
        changes = repair_text(family, qubits) + (
            ", and with the gate's matrix corrected" if name == "CZ" else ""
        )
        statement = f"It holds {changes}: phase {mended.phase}, success probability {mended.probability}"
        reading = _READING if qubits == 2 else "up to a phase"
        yield finding(
            place, restated(f"{name} = {word} for {family}", claim), restated(statement, mended), reading
        )


def _on_the_nose(paper: Paper) -> Finding:
    def every_word(statement: str, strict: bool) -> Verdict:
        cases = product(FAMILIES, paper.gate_words)
        systems = (
            (name, word, published_system(family, len(GATES[name]) // 2, False, paper))
            for family, (name, word, _) in cases
        )
        return all_of(statement, (judge_word(*case, strict=strict) for case in systems))

    claim = every_word("The gate words equal their gates as matrices", strict=True)
    correction = every_word(
        "They equal them up to a phase, and CNOT and CZ only after post-selection", strict=False
    )
    return finding(FOLLOW_UP, claim, correction, "the equals sign is taken literally, after the repairs")


def _entangles(anyons: Ordering, word: Word) -> bool:
    """Whether some outcomes of the measurements give an entangling gate into qubits of charge Delta."""
    model = quaternion_double()
    delta, turns = model["Delta"].index, tuple(k for k in word.timeline(100) if isinstance(k, int))
    final = turned(anyons, turns)
    if delta not in bundle_charges(model.category, final):
        return False
    inputs, outputs = (
        pair_basis(model.category, ordering, (delta, delta), 0) for ordering in (anyons, final)
    )
    gates = (outputs.adjoint() @ states for states in measured_runs(anyons, 0, inputs, turns)[1].values())
    return any(
        g.shape == CZ.shape and is_reversible(g) and not (tensor_factors(g) or tensor_factors(g @ SWAP))
        for g in gates
    )


def _on_real_anyons(paper: Paper) -> Iterator[Finding]:
    for name, word, place in paper.gate_words:
        if len(GATES[name]) == 2:
            systems = OneQubit("the Sigma qubit", sigma_anyons()), OneQubit("the Phi qubit", phi_anyons())
            claim = all_of(
                f"{name} = {word} on real anyons", (judge_word(name, word, system) for system in systems)
            )
            yield finding(
                place, claim, reading="up to a phase, in the frames of the Sigma qubit and of the Phi qubit"
            )
            continue
        protocol = deterministic_gate(name)
        correction = restated(
            f"{protocol.word}, with M a charge measurement and a braid to correct, is {name} with certainty",
            protocol.prove(),
        )
        claim = restated(f"{name} = {word} on real anyons", judge_word(name, word, TwoQubits("q8")))
        yield finding(
            place,
            claim,
            correction,
            f"{PAIR_READING}; P keeps the charge Delta, "
            "which the first three anyons cannot have after sigma_3",
        )
        yield _on_any_qubits(name, word, correction)


def _on_any_qubits(name: str, word: str, correction: Verdict) -> Finding:
    triples = [
        ordering_of(order)
        for kind in (sigma_anyons(), *map(phi_anyons, AXES))
        for order in permutations(kind)
    ]
    pairs = [left + right for left, right in product(triples, repeat=2)]
    parsed = parse_word(word)
    entangling = [anyons for anyons in pairs if _entangles(anyons, parsed)]
    statement = (
        f"The {name} word entangles some pair of real Phi or Sigma qubits and leaves them with charge Delta"
    )
    claim = fact(
        statement,
        entangling,
        f"it does so for none of the {len(pairs)} pairs of ordered triples, whatever the outcomes",
    )
    return finding(
        FOLLOW_UP,
        claim,
        correction,
        "P is a measurement of the charge of the first three anyons; a branch must be reversible",
    )


def _single_exchange() -> Finding:
    """What the heart of the CZ word does do."""
    model, anyons = quaternion_double(), ordering_of(sigma_anyons() + phi_anyons())
    delta, category = model["Delta"].index, model.category
    final, runs = measured_runs(anyons, 0, pair_basis(category, anyons, (delta, delta), 0), (-BUNDLE,))
    gates = {
        c: pair_basis(category, final, (c, partner_charge(category, c, 0)), 0).adjoint() @ states
        for (c,), states in runs.items()
    }
    holds = all(locally_equivalent(gate, CZ) for gate in gates.values())
    shares = ", ".join(
        f"{category.named(c)} with probability {(g.adjoint() @ g).entry(0, 0)}" for c, g in gates.items()
    )
    claim = fact("On real anyons, P s3^-1 is CZ up to one-qubit gates", holds, "a branch is another gate")
    note = (
        f"it leaves qubits made of other anyons, ({category.named(*final[:BUNDLE])} "
        f"| {category.named(*final[BUNDLE:])}), with the charge {shares}"
    )
    return finding(
        FOLLOW_UP,
        replace(claim, notes=(note,)),
        reading="P is a measurement, and the qubits may change their anyons",
    )


def findings(paper: Paper) -> Iterator[Finding]:
    yield from _printed_gates(paper)
    for family in FAMILIES:
        yield from _on_printed_matrices(paper, family)
    yield _on_the_nose(paper)
    yield from _on_real_anyons(paper)
    yield _single_exchange()
