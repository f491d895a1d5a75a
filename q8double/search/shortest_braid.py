"""The shortest braid that is exactly a gate, by a breadth-first search that also shows when there is none."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

from q8double.braids.breadth_first import breadth_first
from q8double.braids.matrices import Ordering
from q8double.checking.representations import EncodedRepresentation
from q8double.common.errors import IncompleteProofError
from q8double.exact.array import Array
from q8double.exact.matrices import projective
from q8double.exact.scaled import Scaled
from q8double.programs.values import Turns

MAX_SEARCHED_BRAIDS = 100_000

_Node = TypeVar("_Node", bound=Hashable)


def first_to_goal(
    start: _Node,
    generators: Sequence[int],
    after: Callable[[_Node, int], _Node],
    is_goal: Callable[[_Node], bool],
    limit: int,
) -> tuple[Turns | None, int]:
    """The first of the shortest braids to a goal, or None if there is none; and the number of nodes seen."""
    for count, (node, turns) in enumerate(breadth_first(start, generators, after), 1):
        if is_goal(node):
            return turns, count
        if count > limit:
            raise IncompleteProofError(
                f"no such braid has fewer than {len(turns)} exchanges, and the search stopped at its "
                f"limit of {limit:,} braids"
            )
    return None, count


def shortest_braid(cases: Sequence[EncodedRepresentation], gate: Scaled) -> tuple[Turns | None, int]:
    """A node is the ordering, and the images of the encoded states in each starting case, up to phases."""
    Node = tuple[Ordering, tuple[Array, ...]]

    def after(node: Node, k: int) -> Node:
        steps = [case.step(node[0], k) for case in cases]
        images = (projective(matrix @ states) for (_, matrix), states in zip(steps, node[1], strict=True))
        return steps[0][0], tuple(images)

    def is_gate(node: Node) -> bool:
        for case, images in zip(cases, node[1], strict=True):
            readout = case.read_images(node[0], images)
            if readout is None or readout.multiple_of(gate) is None:
                return False
        return True

    start = cases[0].start, tuple(projective(case.inputs) for case in cases)
    generators = [sign * k for sign in (1, -1) for k in range(1, cases[0].strands)]
    return first_to_goal(start, generators, after, is_gate, MAX_SEARCHED_BRAIDS)
