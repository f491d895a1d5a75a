"""The judge's verdicts on seeded random programs, against the floating-point simulator."""

from fractions import Fraction
from functools import cache, partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import mpmath
import numpy as np
import pytest
import sympy
from simulator import Simulation, is_small, trees_of
from support import double, equal_up_to_phase, floats

from q8double import SU2, Encoding, Fibonacci, InputError, Ising, Program, check

MAX_TREES, MAX_STARTING_STATES = 700, 48


def stretched_a4():
    """A gauge in which the two vertices of one channel have different lengths."""
    return double("A4").in_gauge({("1a_chi3",) * 3: [[2, 0], [0, 1 + sympy.I]]})


# For each model, the blocks from which encodings are drawn. A semicolon and a space end a line.
A4_BLOCKS = [
    "block 1a_chi3 1a_chi3 -> 1a_chi3",
    "block 1a_chi3 1a_chi3 -> 1 or 1a_chi1",
    "block 1a_chi3 1a_chi3 1a_chi3 -> 1 as (1,(2,3))",
    "block 1a_chi3 1a_chi3 1a_chi3 -> 1a_chi3; state |1a_chi3;0,1>; state i |1a_chi1;0,0>",
    "ancilla 1a_chi3 1a_chi3 -> 1a_chi3; state |;1>",
    "ancilla 1a_chi3 1a_chi3 -> 1",
    "ancilla 1a_chi3 -> 1a_chi3",
]
BLOCKS = {
    "Ising": [
        "block sigma sigma sigma -> sigma",
        "block sigma sigma sigma -> sigma as (1,(2,3))",
        "block sigma sigma sigma -> sigma; state |1> + i |psi>; state |1> - i |psi>",
        "block sigma sigma sigma sigma -> 1 or psi as ((1,2),(3,4))",
        "block sigma sigma -> 1 or psi",
        "ancilla sigma sigma -> 1",
        "ancilla sigma sigma sigma -> sigma; state |1>",
        "ancilla sigma -> sigma",
    ],
    "Fibonacci": [
        "block tau tau tau -> tau",
        "block tau tau tau -> tau as (1,(2,3))",
        "block tau tau tau tau -> 1",
        "block tau tau -> 1 or tau",
        "ancilla tau tau -> 1",
        "ancilla tau tau -> tau",
        "ancilla tau -> tau",
    ],
    "SU(2)_4": [
        "block j1/2 j1/2 j1/2 -> j1/2",
        "block j1 j1 j1 -> j1 as (1,(2,3))",
        "block j1/2 j1/2 -> j0 or j1",
        "block j1/2 j1 j1/2 -> j1; sector j1 j1/2 j1/2 -> j1",
        "ancilla j1/2 j1/2 -> j0",
        "ancilla j1 -> j1",
        "ancilla j1/2 -> j1/2",
    ],
    "D(S3)": [
        "block C C C -> C",
        "block D D D -> D; state |A>; state |G>",
        "block D D D D -> G as ((1,2),(3,4)); state |G, G>; state |A, G>; state |G, A>",
        "block G G -> A or B",
        "block G G G -> G as (1,(2,3))",
        "ancilla D D -> A",
        "ancilla G G -> G",
        "ancilla C -> C",
    ],
    "D(A4)": [
        *A4_BLOCKS,
        "block 3a_chi1 3a_chi1 -> 3b_chi2",
        "block 3a_chi1 3a_chi1 -> 3b_chi0 or 3b_chi1",
        "ancilla 3a_chi0 3b_chi0 -> 1",
    ],
    "D(A4), stretched": A4_BLOCKS,
    "D(Z3)": [
        "block 3a_chi1 3a_chi1 -> 3b_chi2",
        "block 3a_chi0 1a_chi1 -> 3a_chi1; sector 1a_chi1 3a_chi0 -> 3a_chi1",
        "ancilla 3a_chi1 3b_chi2 -> 1",
        "ancilla 1a_chi2 -> 1a_chi2",
    ],
}
MODELS = {
    "Ising": Ising,
    "Fibonacci": Fibonacci,
    "SU(2)_4": lambda: SU2(4),
    "D(S3)": lambda: double("S3"),
    "D(A4)": lambda: double("A4"),
    "D(A4), stretched": stretched_a4,
    "D(Z3)": lambda: double("Z3"),
}


@cache
def model_of(name):
    return MODELS[name]()


# Random programs.


def random_encoding(name, rng):
    """Its text, and the number of anyons of each block."""
    model = model_of(name)
    trees = trees_of(model)
    while True:
        blocks = rng.choices(BLOCKS[name], k=rng.choice([1, 2, 2, 2, 3, 3]))
        text = "\n".join(blocks).replace("; ", "\n") + "\n"
        data = Program(text).as_dict()
        rows = [block["sectors"][0]["anyons"] for block in data["encoding"]["blocks"]]
        row = tuple(trees.number(anyon) for own in rows for anyon in own)
        if "block" not in text or len(row) > 9 or len(trees.paths(row)) > MAX_TREES:
            continue
        empty = Simulation(model, data)
        if empty.rest * empty.code <= MAX_STARTING_STATES:
            total = f"total {model.anyons[rng.choice(empty.start.totals)].name}\n"
            return text + (total if rng.random() < 0.3 else ""), [len(own) for own in rows]


def encoding_of(text, model):
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "encoding.txt").write_text(text, encoding="utf-8")
        return Encoding.read(path, model)


def random_turns(rng, sizes):
    """Exchanges within blocks, full twists of neighbouring blocks, and at times any exchange."""
    starts, turns = np.cumsum([0, *sizes]).tolist(), []
    inner = [k for k in range(1, starts[-1]) if k not in starts]
    for _ in range(rng.randint(1, 3)):
        kind, sign = rng.random(), rng.choice([1, -1])
        if kind < 0.15 and len(sizes) > 1:
            block = rng.randrange(len(sizes) - 1)
            run = range(starts[block] + 1, starts[block + 2])
            turns += [sign * k for k in run] * (len(run) + 1)
        else:
            k = rng.choice(inner if kind < 0.8 and inner else range(1, starts[-1]))
            turns += [sign * k] * rng.randint(1, 2)
    return turns


def exchange(turns):
    return "exchange " + " ".join(map(str, turns))


def undone(turns):
    return [-turn for turn in reversed(turns)]


def word_of(turns):
    return " ".join(f"s{abs(turn)}^{np.sign(turn)}" for turn in reversed(turns))


def random_steps(model, head, sizes, rng):
    """Lines of steps, and the values that each measured variable takes. The simulator lists those."""
    lines, values, edges = [], {}, np.cumsum([0, *sizes]).tolist()
    for variable in "abc"[: rng.randint(1, 3)]:
        first, last = sorted(rng.sample(edges if rng.random() < 0.5 else range(edges[-1] + 1), 2))
        turns = random_turns(rng, sizes)
        measure = f"measure {first + 1}..{last} -> {variable}"
        lines += rng.choice(
            [[measure], [exchange(turns), measure], [exchange(turns), measure, exchange(undone(turns))]]
        )
        branches = Simulation(model, Program(head + "\n".join(lines)).as_dict()).branches
        values[variable] = sorted({branch.variables[variable].name for branch in branches})
        turns, kind = random_turns(rng, sizes), rng.random()
        condition = f"{variable} = {rng.choice(values[variable])}"
        if kind < 0.2:
            lines.append(f"{exchange(turns)} if {condition}")
        elif kind < 0.5:
            # A table makes a braid, and conditions mostly undo it.
            lines += [f"w = table_{variable}({variable})", "braid w"]
            for value in values[variable]:
                turns = random_turns(rng, sizes)
                lines.append(f"table_{variable}({value}) = {exchange(turns)}")
                if rng.random() < 0.85:
                    lines.append(f"{exchange(undone(turns))} if {variable} = {value}")
    return "\n".join(lines) + "\n", values


# Exact claims that are worth trying, from the simulator's floats.


def exact_real(x):
    """The number in Q, Q(sqrt 5), Q(sqrt 2) or Q(sqrt 3), if it is a simple one."""
    if is_small(x - (fraction := Fraction(x).limit_denominator(1000))):
        return sympy.Rational(fraction)
    for n in (5, 2, 3):
        if (found := mpmath.pslq([x, 1, n**0.5], tol=1e-11, maxcoeff=500, maxsteps=1000)) and found[0]:
            return -(found[1] + found[2] * sympy.sqrt(n)) / found[0]
    return None


def exact_gate(matrix):
    """The multiple of norm 1, if its entries are roots of unity times roots of rationals."""
    matrix = matrix / next(x for x in matrix.flat if not is_small(x))
    entries = []
    for x in (matrix / np.linalg.norm(matrix, 2)).flat:
        size, turn = Fraction(abs(x) ** 2).limit_denominator(64), round(np.angle(x) / np.pi * 120)
        if not is_small(x - size**0.5 * np.exp(1j * np.pi * turn / 120)):
            return None
        entries.append(sympy.sqrt(size) * sympy.exp(sympy.I * sympy.pi * turn / 120))
    return sympy.ImmutableMatrix(*matrix.shape, entries)


def gates_to_try(simulation, rng):
    """The identity, and what some branch does from one state of the rest to another."""
    gates = [sympy.ImmutableMatrix.eye(simulation.code)]
    branch = rng.choice(simulation.branches)
    if len(simulation.end(branch.row).totals):
        blocks = simulation.blocks(branch).reshape(-1, simulation.code, simulation.code)
        if blocks := [block for block in blocks if not is_small(block)]:
            gates.append(exact_gate(rng.choice(blocks)))
    return [gate for gate in dict.fromkeys(gates) if gate is not None]


def is_unitary(gate):
    return is_small(floats(gate).conj().T @ floats(gate) - np.eye(gate.cols))


def assert_close(exact, expected):
    assert (exact is None) == (expected is None), f"{exact} for {expected}"
    assert exact is None or is_small(complex(exact) - expected), f"{exact} for {expected}"


# `programs`, `words` and `distributions` yield cases: a description, and a function that compares.


def compare_claim(simulation, program, model, gate, probability, when):
    matrix = floats(gate)
    verdict = check(program, gate, model=model, probability=probability, when=when)
    opinion = simulation.claim(matrix, None if probability is None else float(probability), when)
    assert verdict.holds == opinion.holds, verdict
    # The chance of a gate that is not unitary depends on the input, so the verdict may leave it out.
    if verdict.holds and (is_unitary(gate) or verdict.probability is not None):
        assert_close(verdict.probability, opinion.probability)
    if verdict.holds and verdict.probability is not None:
        state = simulation.random_state(np.random.default_rng(0))
        good = [b for b in simulation.selected(when or {}) if simulation.rest_map(b, matrix) is not None]
        after_gate = np.linalg.norm(state.reshape(-1, simulation.code) @ matrix.T) ** 2
        assert_close(
            verdict.probability * after_gate, sum(np.linalg.norm(b.matrix @ state) ** 2 for b in good)
        )
    return verdict.outcome


def compare_evaluation(simulation, verdict):
    faults = simulation.faults()
    expected = {"refuted" if fault == "differ" else fault for fault in faults} or {"evaluated"}
    if any(not len(simulation.end(branch.row).totals) for branch in simulation.branches):
        expected.add("other encoding")
    assert verdict.outcome in expected, f"{expected}: {verdict}"
    if not faults:
        gate, found = simulation.factors(simulation.branches[0])[0], floats(verdict.matrix)
        assert equal_up_to_phase(found / np.linalg.norm(found), gate / np.linalg.norm(gate)), verdict
    return verdict.outcome


def programs(name, rng):
    model = model_of(name)
    head, sizes = random_encoding(name, rng)
    if sum(sizes) < 2:
        return
    steps, values = random_steps(model, head, sizes, rng)
    program = Program(head + steps)
    simulation = Simulation(model, program.as_dict())
    yield head + steps, lambda: compare_evaluation(simulation, check(program, model=model))
    for gate in gates_to_try(simulation, rng):
        branch = rng.choice(simulation.branches)
        names = rng.sample(list(values), rng.randint(1, len(values)))
        condition = {variable: branch.variables[variable].name for variable in names}
        for when in (None, condition):
            # The mean over the rest is the right probability if there is one, and else the likeliest error.
            effect = simulation.effect(floats(gate), when)[0]
            means = [effect.trace().real / simulation.rest, effect[0, 0].real]
            stated = [p for p in map(exact_real, means) if p is not None and 0 < p <= 1]
            for probability in dict.fromkeys([None, *stated, sympy.Rational(1, 2)]):
                claim = gate, probability, when
                yield f"{head}{steps}{claim}", partial(compare_claim, simulation, program, model, *claim)


def compare_word(simulation, program, model, word, encoding, gate):
    verdict, other = check(word, gate, on=encoding), check(program, gate, model=model)
    for key in ("outcome", "hints", "probability", "gate", "distance"):
        assert str(getattr(verdict, key)) == str(getattr(other, key)), f"{key}: {verdict}\n{other}"
    if gate is None:
        return compare_evaluation(simulation, verdict)
    assert verdict.holds == simulation.claim(floats(gate)).holds, verdict
    return verdict.outcome


def compare_distance(simulation, word, encoding, gate, within):
    low, high = simulation.distance(floats(gate))
    verdict = check(word, gate, on=encoding, within=within)
    # Near 0 the simulator's root halves its digits.
    assert verdict.distance.low <= high + 1e-6 and low - 1e-6 <= verdict.distance.high, (
        f"{low, high}: {verdict}"
    )
    # From sqrt(2) on, the judge cannot tell whether the rest has states to spare.
    assert high > 1.414 or verdict.distance.high - verdict.distance.low < 1e-3, f"{low, high}: {verdict}"
    assert high + 1e-6 >= float(within) or verdict.holds, f"{low, high}: {verdict}"
    assert low - 1e-6 <= float(within) or not verdict.holds, f"{low, high}: {verdict}"
    return verdict.outcome


def words(name, rng):
    model = model_of(name)
    head, sizes = random_encoding(name, rng)
    if sum(sizes) < 2:
        return
    turns = random_turns(rng, sizes) + random_turns(rng, sizes)
    word, program = word_of(turns), Program(head + exchange(turns))
    simulation, encoding = Simulation(model, program.as_dict()), encoding_of(head, model)
    gates = gates_to_try(simulation, rng)
    for gate in [None, *gates]:
        yield f"{head}{word}\n{gate}", partial(compare_word, simulation, program, model, word, encoding, gate)
    if simulation.rest * simulation.code <= 16 and len(simulation.end(simulation.branches[0].row).totals):
        claim = gates[-1 if is_unitary(gates[-1]) else 0], rng.choice(["0.01", "0.3", "0.7", "1.1"])
        yield f"{head}{word}\n{claim}", partial(compare_distance, simulation, word, encoding, *claim)


def compare_distribution(program, model):
    expected = Simulation(model, program.as_dict()).distribution()
    if expected is None:
        with pytest.raises(InputError, match="joint charge"):
            program.distribution(model)
        return "refused"
    assert {key: float(p) for key, p in program.distribution(model).items()} == pytest.approx(expected)
    return "given"


def distributions(name, rng):
    model = model_of(name)
    trees = trees_of(model)
    blocks = Program(random_encoding(name, rng)[0]).as_dict()["encoding"]["blocks"]
    head, sizes = "", []
    for block in blocks:
        anyons = block["sectors"][0]["anyons"]
        tree = rng.choice(trees.paths(tuple(map(trees.number, anyons))))
        charges, indices = [model.anyons[c].name for c, _ in tree], [str(mu) for _, mu in tree[1:]]
        label = ", ".join(charges[1:-1]) + (f"; {', '.join(indices)}" if "A4" in name and indices else "")
        head += f"start {' '.join(anyons)} -> {charges[-1]} = |{label}>\n"
        sizes.append(len(anyons))
    if sum(sizes) > 1:
        steps, values = random_steps(model, head, sizes, rng)
        text = head + steps + "output " + ", ".join(rng.sample(list(values), rng.randint(1, len(values))))
        yield text, partial(compare_distribution, Program(text), model)


@pytest.mark.parametrize(
    "seeds", [range(1, 4), pytest.param(range(4, 40), marks=pytest.mark.slow)], ids=["few", "many"]
)
@pytest.mark.parametrize("comparisons", [programs, words, distributions])
@pytest.mark.parametrize("name", MODELS)
def test_the_judge_agrees_with_the_simulator(name, comparisons, seeds):
    cases = [case for seed in seeds for case in comparisons(name, Random(f"{name} {seed}"))]
    assert cases
    for description, compare in cases:
        print(description, end="\n\n")
        compare()


def test_one_branch_is_a_projector_with_the_stated_factor_1():
    model, program = Ising(), Program("block sigma sigma sigma -> sigma\nmeasure 1..2 -> a")
    projector = sympy.ImmutableMatrix([[1, 0], [0, 0]])
    compare_claim(Simulation(model, program.as_dict()), program, model, projector, 1, None)
