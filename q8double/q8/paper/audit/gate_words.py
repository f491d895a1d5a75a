"""The claims about the gate words, on the printed matrices and on real anyons."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import permutations, product

from q8double.braids.bundles import (
    BUNDLE,
    bundle_charges,
    measured_word,
    pair_basis,
    pair_states,
    partner_charge,
)
from q8double.braids.matrices import Ordering, columns_of
from q8double.braids.states import turned
from q8double.braids.word_text import parse_word
from q8double.braids.words import Word
from q8double.checking.claim import Claim, steps_of_word
from q8double.checking.equation import ClaimedGate
from q8double.checking.judge import judge
from q8double.checking.judgement import Judgement
from q8double.checking.systems import System
from q8double.circuits.gate_names import locally_equivalent
from q8double.circuits.gates import CZ, GATES, SWAP, tensor_factors
from q8double.common.errors import InputError, LimitError, listed
from q8double.common.verdict import Verdict, decide
from q8double.exact.array import Array
from q8double.exact.matrices import is_reversible, ratio
from q8double.programs.branches import Branch
from q8double.programs.history import Outcome
from q8double.programs.runner import Runner
from q8double.q8.encodings import ON_QUBITS, one_qubit, two_qubits
from q8double.q8.paper.audit.findings import (
    FOLLOW_UP,
    PAIR_READING,
    Finding,
    all_of,
    fact,
    finding,
    on_paper,
    remarked,
    restated,
)
from q8double.q8.paper.audit.witnesses import compared, no_multiple, readable
from q8double.q8.paper.matrices import (
    FAMILIES,
    generators,
    printed_matrix,
    published_generators,
    repaired,
    with_sigma_3_rephased,
)
from q8double.q8.paper.printed import Paper
from q8double.q8.protocols import deterministic_gate
from q8double.q8.qubits import AXES, ordering_of, phi_anyons, quaternion_double, sigma_anyons

_APPENDIX = "Appendix, Exactly realizable quantum gates"
_READING = "up to a phase; P keeps the first four states, and the result is renormalised"


def judge_word(
    name: str, word: str, system: System, gate: Array | None = None, strict: bool = False
) -> Judgement:
    target = gate or GATES[name]
    try:
        judgement = judge(Claim(parse_word(word), ClaimedGate.of(name, target), strict=strict), system)
    except LimitError:
        raise
    except InputError as reason:  # A printed matrix may have no inverse.
        return Judgement(f"{name} = {word}", False, witness=str(reason))
    if judgement or judgement.outcome != "refuted" or judgement.exact is None:
        return judgement
    # The audit counts rows from 1, as the paper does, so it words its own witness.
    if strict:
        return replace(judgement, witness=compared(judgement.exact.matrix, target, "the word", name)[1])
    return replace(judgement, witness=no_multiple(judgement.exact.matrix, target, "the word", name))


def _qubits(gate: str) -> int:
    return len(GATES[gate]) // 2


def _is_that_gate(name: str, paper: Paper) -> Verdict:
    matrix = printed_matrix(paper.gate_matrices[name])
    diagonal = [matrix.entry(k, k) for k in range(len(matrix))]
    quoted = readable(f", diag({listed(diagonal)}),") if matrix == Array.diagonal(diagonal) else ""
    check = compared(matrix, GATES[name], "the printed matrix", name)
    return decide(f"The matrix printed for {name}{quoted} is that gate", [check])


def _word_gives_gate(name: str, word: str, family: str, paper: Paper) -> Verdict:
    system = System(published_generators(family, _qubits(name), True, paper))
    judgement = judge_word(name, word, system, printed_matrix(paper.gate_matrices[name]))
    return restated(f"{name} = {word} for {family}", judgement)


def _on_printed_matrices(paper: Paper) -> Iterator[Finding]:
    for name in paper.gate_matrices:
        yield on_paper(paper, _APPENDIX, partial(_is_that_gate, name))
    for family, (name, word, place) in product(FAMILIES, paper.gate_words):
        reading = _READING if _qubits(name) == 2 else "up to a phase"
        yield on_paper(paper, place, partial(_word_gives_gate, name, word, family), reading, family)


def _on_the_nose(paper: Paper) -> Finding:
    cases = [
        (name, word, System(published_generators(family, _qubits(name), False, paper)))
        for family, (name, word, _) in product(FAMILIES, paper.gate_words)
    ]
    strictly = (judge_word(*case, strict=True) for case in cases)
    claim = all_of("The gate words equal their gates as matrices", strictly)
    loosely = [judge_word(*case) for case in cases]
    correction = all_of("They equal them up to a phase, and CNOT and CZ only after post-selection", loosely)
    chances = dict.fromkeys(
        f"{judgement.probability} for {name}"
        for (name, _, _), judgement in zip(cases, loosely, strict=True)
        if _qubits(name) == 2
    )
    return remarked(
        finding(FOLLOW_UP, claim, correction, "the equals sign is taken literally, after the repairs"),
        "question",
        "In what sense do the gate words equal their gates? With the misprints corrected, up to a phase. The "
        f"words with P are post-selected, and succeed with probability {' and '.join(chances)}.",
        holds=False,
    )


def _on_true_braids(paper: Paper) -> Finding:
    """The price of the repair that makes the 8 x 8 matrices braids."""
    rephased = with_sigma_3_rephased(repaired(paper))
    words = [(name, word) for name, word, _ in paper.gate_words if _qubits(name) == 2]
    are_scalars = all(ratio(generators(rephased, f, 2)[3][:4, :4], Array.identity(4)) for f in FAMILIES)
    survivors = [v for f in FAMILIES for case in words if (v := _word_gives_gate(*case, f, rephased))]
    claim = fact(
        "With sigma_3 rephased to obey the braid relation, P sigma_3 P is a scalar, and the words for CNOT "
        "and CZ no longer give those gates",
        are_scalars and not survivors,
        f"{survivors[0].statement} holds" if survivors else "P sigma_3 P is no scalar",
    )
    return remarked(
        finding(FOLLOW_UP, claim),
        "question",
        "Do the words for CNOT and CZ survive the phases that make sigma_3 a braid? No: P sigma_3 P is then "
        "a scalar.",
    )


@cache
def _real_pair() -> System:
    return System(two_qubits(), "q8", ON_QUBITS)


def _measured_runs(anyons: Ordering, turns: tuple[int, ...]) -> list[tuple[tuple[Outcome, ...], Array]]:
    """The outcomes and states of each branch, from two qubits of charge Delta, with M after each s3."""
    model = quaternion_double()
    delta = model["Delta"].index
    data, _ = steps_of_word(measured_word(turns), _real_pair())
    start = pair_states(model.category, anyons, (delta, delta), 0)
    branches = Runner({}).run([Branch(start)], data.steps)
    return [(branch.history.example(), columns_of(branch.state, 0, len(CZ))) for branch in branches]


def _entangles(anyons: Ordering, word: Word) -> bool:
    """Whether some outcomes of the measurements give an entangling gate into qubits of charge Delta."""
    model = quaternion_double()
    delta, turns = model["Delta"].index, tuple(k for k in word.timeline(100) if isinstance(k, int))
    final = turned(anyons, turns)
    if delta not in bundle_charges(model.category, final):
        return False
    outputs = pair_basis(model.category, final, (delta, delta), 0)
    gates = (outputs.adjoint() @ states for _, states in _measured_runs(anyons, turns))
    return any(
        g.shape == CZ.shape and is_reversible(g) and not (tensor_factors(g) or tensor_factors(g @ SWAP))
        for g in gates
    )


def _on_real_anyons(paper: Paper) -> Iterator[Finding]:
    for name, word, place in paper.gate_words:
        if len(GATES[name]) == 2:
            systems = [
                System(one_qubit(sigma_anyons()), "the Sigma qubit"),
                System(one_qubit(phi_anyons()), "the Phi qubit"),
            ]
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
        pair = _real_pair()
        claim = restated(f"{name} = {word} on real anyons", judge_word(name, word, pair))
        reading = f"{PAIR_READING}; P keeps the charge Delta"
        yield remarked(
            finding(place, claim, correction, reading),
            "missing figure",
            "Our copy lacks the figure of the two qubits. We read it as (Sigma_x, Sigma_y, Sigma_z | Phi_x, "
            "Phi_y, Sigma_z) with total charge 1, which gives the paper's basis but has one anyon twice. On "
            "these anyons the words for CNOT and CZ never succeed, as the first three cannot have the charge "
            "Delta after sigma_3.",
            holds=False,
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
    reading = "P is a measurement of the charge of the first three anyons; a branch must be reversible"
    return remarked(
        finding(FOLLOW_UP, claim, correction, reading),
        "question",
        f"Do the words for CNOT and CZ work on other real qubits? On none of the {len(pairs)} pairs of "
        "ordered Phi or Sigma triples do they entangle reversibly and leave the charge Delta. But "
        f"{deterministic_gate('CNOT').word}, with M a charge measurement and a braid to correct, is a CNOT "
        "that never fails.",
        holds=False,
    )


def _single_exchange() -> Finding:
    """What the heart of the CZ word does do."""
    model, anyons = quaternion_double(), ordering_of(sigma_anyons() + phi_anyons())
    category, final = model.category, turned(anyons, [BUNDLE])
    runs = {model[outcome.charge].index: states for (outcome,), states in _measured_runs(anyons, (-BUNDLE,))}
    gates = {
        c: pair_basis(category, final, (c, partner_charge(category, c, 0)), 0).adjoint() @ states
        for c, states in runs.items()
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
    reading = "P is a measurement, and the qubits may change their anyons"
    return remarked(
        finding(FOLLOW_UP, replace(claim, notes=(note,)), reading=reading),
        "question",
        "Does one exchange and a measurement entangle real anyons? Yes: P s3^-1 is CZ up to one-qubit gates "
        "for either outcome, but it leaves qubits made of other anyons.",
    )


def findings(paper: Paper) -> Iterator[Finding]:
    yield from _on_printed_matrices(paper)
    yield _on_the_nose(paper)
    yield _on_true_braids(paper)
    yield from _on_real_anyons(paper)
    yield _single_exchange()
