"""The states from which a program starts, and the probabilities of its outputs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from q8double.braids.blocks import BlockTerm, block_trees, joined_blocks
from q8double.braids.moves import Tree
from q8double.braids.shapes import left_shape
from q8double.braids.states import State
from q8double.common.errors import InputError, located
from q8double.exact.number import ZERO, Cyclotomic
from q8double.models.model import AnyonModel
from q8double.programs.branches import Branch, Stuck
from q8double.programs.data import ProgramData, Start, at_line
from q8double.programs.history import outcomes_text
from q8double.programs.kets import Vector, squared_norm, vector_of
from q8double.programs.runner import Runner
from q8double.programs.values import Value


def start_vectors(
    model: AnyonModel, blocks: Sequence[Start]
) -> Iterator[tuple[tuple[int, ...], int, Vector]]:
    """The ordering, total charge and state of each block."""
    if not blocks:
        raise InputError("the program has no start")
    for number, block in enumerate(blocks, start=1):
        with located(at_line(block.line, f"start block {number}")):
            anyons, total = tuple(model[a].index for a in block.anyons), model[block.total].index
            vector = vector_of(model, left_shape(len(anyons)), anyons, total, block.state)
            if squared_norm(block.state) != 1:
                raise InputError(f"the state has the squared length {squared_norm(block.state)}, not 1")
        yield anyons, total, vector


def start_states(model: AnyonModel, blocks: Sequence[Start]) -> Iterator[tuple[Tree, State]]:
    """The start, for each tree of the joint charges of its blocks."""
    runs, totals, vectors = zip(*start_vectors(model, blocks), strict=True)
    for outer in block_trees(model.category, totals):
        factors = [vector.amplitudes for vector in vectors]
        yield outer, joined_blocks(model.category, runs, [BlockTerm(0, outer, factors)])


def output_distribution(model: AnyonModel, data: ProgramData) -> dict[tuple[Value, ...], Cyclotomic]:
    """The probability of each tuple of outputs, which must be the same for all joint charges."""
    runner, first = Runner(data.tables), None
    for outer, state in start_states(model, data.start):
        totals: defaultdict[tuple[Value, ...], Cyclotomic] = defaultdict(lambda: ZERO)
        length = state.squared_length()
        try:
            for branch in runner.run([Branch(state)], data.steps, data.outputs):
                outputs = tuple(branch.value_of(name) for name in data.outputs)
                totals[outputs] += branch.weight * branch.state.squared_length() / length
        except Stuck as stuck:
            after = outcomes_text(stuck.branch.history.example()) or "no measurement"
            raise InputError(f"after {after}: {stuck.reason}") from None
        if sum(totals.values(), ZERO) != 1:
            raise InputError(f"{model.name} is not unitary as its file says, so there are no probabilities")
        first = first or (outer, dict(totals))
        if totals != first[1]:
            one, other = (model.category.named(*(c for c, _ in tree[1:])) for tree in (first[0], outer))
            raise InputError(
                f"the outputs depend on the joint charges of the start's blocks, which are left open: they "
                f"differ between ({one}) and ({other}). Write those blocks as one to fix their joint charge"
            )
    assert first is not None
    return dict(sorted(first[1].items(), key=str))
