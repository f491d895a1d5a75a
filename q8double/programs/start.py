"""The states from which a program starts, and the probabilities of its outputs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from math import prod

from q8double.braids.blocks import BlockTerm, block_trees, joined_blocks, joint_charges_text, total_of_tree
from q8double.braids.lengths import tree_length
from q8double.braids.moves import Tree
from q8double.braids.shapes import left_shape
from q8double.braids.states import State
from q8double.common.errors import InputError, LimitError, abridged, located
from q8double.exact.number import ONE, Cyclotomic
from q8double.models.model import AnyonModel
from q8double.programs.branches import Branch, Stuck
from q8double.programs.codes.code import Blocks
from q8double.programs.data import ProgramData, Start, at_line
from q8double.programs.effects import Effect, KrausRow, rows_of
from q8double.programs.history import outcomes_text
from q8double.programs.kets import Vector, squared_norm, vector_of
from q8double.programs.rounds import never_ending
from q8double.programs.runner import Runner
from q8double.programs.steps.base import all_steps
from q8double.programs.steps.row import Create
from q8double.programs.values import Value

MAX_JOINT_CHARGES = 100_000

Outputs = tuple[Value, ...]


def creates_anyons(data: ProgramData) -> bool:
    """Such a program needs no start."""
    return any(isinstance(step, Create) for step in all_steps(data.steps))


def start_vectors(
    model: AnyonModel, blocks: Sequence[Start]
) -> Iterator[tuple[tuple[int, ...], int, Vector]]:
    """The ordering, total charge and state of each block."""
    for number, block in enumerate(blocks, start=1):
        with located(at_line(block.line, f"start block {number}")):
            anyons, total = tuple(model[a].index for a in block.anyons), model[block.total].index
            vector = vector_of(model, left_shape(len(anyons)), anyons, total, block.state)
            if squared_norm(block.state) != 1:
                raise InputError(f"the state has the squared length {squared_norm(block.state)}, not 1")
        yield anyons, total, vector


def joint_charges(model: AnyonModel, blocks: Sequence[Start]) -> list[list[Tree]]:
    """The trees of the joint charges of the blocks, in groups of one total charge, which interfere."""
    trees = block_trees(model.category, [model[block.total].index for block in blocks])
    groups: defaultdict[int, list[Tree]] = defaultdict(list)
    for count, tree in enumerate(trees):
        if count == MAX_JOINT_CHARGES:
            raise LimitError(f"the start has more than the limit of {MAX_JOINT_CHARGES:,} joint charges")
        groups[total_of_tree(tree)].append(tree)
    return list(groups.values())


def _output_rows(runner: Runner, data: ProgramData, start: State) -> Iterator[tuple[Outputs, KrausRow]]:
    try:
        for branch in runner.run([Branch(start)], data.steps, data.outputs):
            outputs = tuple(map(branch.value_of, data.outputs))
            yield from ((outputs, row) for row in rows_of(branch))
    except Stuck as stuck:
        after = outcomes_text(stuck.branch.history.example()) or "no measurement"
        raise InputError(f"after {after}: {stuck.reason}") from None


def output_distribution(model: AnyonModel, data: ProgramData) -> dict[Outputs, Cyclotomic]:
    """The probability of each tuple of outputs, which must not depend on the state of the joint charges."""
    if not data.start and (data.anyons or not creates_anyons(data)):
        raise InputError("the program has no start")
    blocks = None if data.layout is None else Blocks.of(model, data.layout)
    category, runner = model.category, Runner(data.tables, blocks=blocks)
    started = list(start_vectors(model, data.start))
    runs, totals = [run for run, _, _ in started], tuple(total for _, total, _ in started)
    vectors = [vector for _, _, vector in started]
    states = [vector.amplitudes for vector in vectors]
    outers: list[Tree] = []
    rows: defaultdict[Outputs, list[KrausRow]] = defaultdict(list)
    for group in joint_charges(model, data.start):
        terms = (BlockTerm(column, outer, states) for column, outer in enumerate(group, len(outers)))
        for outputs, row in _output_rows(runner, data, joined_blocks(category, runs, terms)):
            rows[outputs].append(row)
        outers += group

    inner_length = prod((vector.length for vector in vectors), start=ONE)
    lengths = [inner_length * tree_length(category, totals, outer) for outer in outers]

    def describe(column: int) -> str:
        return f"the joint charges {joint_charges_text(category.anyon_names, outers[column])}"

    if endless := never_ending(runner.tallies, data, lengths, describe):
        raise InputError(endless.reason)
    if Effect.of(chain(*rows.values()), lengths).number != 1:
        raise InputError(f"{model.name} is not unitary as its file says, so there are no probabilities")

    chances = {}
    for outputs in sorted(rows, key=str):
        effect = Effect.of(rows[outputs], lengths)
        if (chance := effect.number) is None:
            shown = abridged(", ".join(map(str, outputs)))
            raise InputError(
                "the outputs depend on the joint charges of the start's blocks, which are left open. Take "
                f"the probability of {shown}: {effect.dependence(describe)}. "
                "Write those blocks as one to fix their joint charge"
            )
        chances[outputs] = chance
    return chances
