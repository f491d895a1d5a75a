"""One permutation in cycle notation: reading it, and writing it in the one form that names an element."""

import re
from collections.abc import Sequence
from itertools import chain

from q8double.common.errors import InputError, abridged

Cycles = Sequence[Sequence[int]]

# A text matches these in at most one way, so a failure is found in linear time.
CYCLE = r"\(\s*(?:\d{1,10}(?:\s*,\s*|\s+(?=\d)|\s*(?=\))))*\)"
PERMUTATION = rf"{CYCLE}(?:\s*(?:\*\s*)?{CYCLE})*"


def points_of(cycles: Cycles) -> set[int]:
    return set(chain.from_iterable(cycles))


def _bodies(permutation: str) -> list[str]:
    return [body.strip() for body in re.findall(r"\(([^()]*)\)", permutation)]


def _numbers(text: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", text)]


def read_permutations(texts: Sequence[str]) -> list[Cycles]:
    """The cycles of texts that match PERMUTATION, and that share one notation.

    Where no cycle separates its points, each digit is a point, as in textbooks.

    >>> read_permutations(["(123)", "(12)"]), read_permutations(["(12)(0 1)"])
    ([[[1, 2, 3]], [[1, 2]]], [[[12], [0, 1]]])
    """
    written = [_bodies(text) for text in texts]
    if all(body.isdecimal() for body in chain.from_iterable(written) if body):
        return [[[int(digit) for digit in body] for body in bodies] for bodies in written]
    permutations = [[_numbers(body) for body in bodies] for bodies in written]
    largest = [max(points_of(cycles), default=0) for cycles in permutations]
    for text, bodies, cycles in zip(texts, written, permutations, strict=True):
        points = points_of(cycles)
        # sympy opens each generator with the group's last point, if that is fixed.
        as_sympy_prints = "," not in text and min(largest) == max(largest) and cycles[0] == [largest[0]]
        for position, body in enumerate(bodies):
            could_be_digits = body.isdecimal() and len(set(body)) == len(body) > 1
            if not could_be_digits or (as_sympy_prints and position == 0):
                continue
            # Those who write out fixed points write them all, as in (8,9)(10)(11,12).
            if not points.issuperset(range(max(1, int(body) - 9), int(body))):
                raise InputError(
                    f"beside cycles that separate their points, ({body}) could be a fixed point or "
                    f"({','.join(body)}); leave it out, or write the commas"
                )
    return list(permutations)


def moves(cycles: Cycles) -> dict[int, int]:
    """The image of each point that a product of cycles moves. The cycles act from left to right."""
    came_from: dict[int, int] = {}
    for cycle in cycles:
        if len(set(cycle)) < len(cycle):
            raise InputError(f"the cycle {abridged(str(tuple(cycle)))} repeats a point")
        origins = [came_from.get(point, point) for point in cycle]
        came_from.update(zip([*cycle[1:], *cycle[:1]], origins, strict=True))
    return {origin: image for image, origin in came_from.items() if origin != image}


def cycle_text(images: dict[int, int]) -> str:
    """Disjoint cycles in the order of their least points, each starting there. The identity is e."""
    remaining = {point: image for point, image in sorted(images.items()) if point != image}
    text = ""
    while remaining:
        cycle = [next(iter(remaining))]
        while (following := remaining.pop(cycle[-1])) != cycle[0]:
            cycle.append(following)
        text += "(" + ",".join(map(str, cycle)) + ")"
    return text or "e"
