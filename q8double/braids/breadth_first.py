"""The breadth-first search through braids, on whatever they act on."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TypeVar

_Node = TypeVar("_Node", bound=Hashable)


def breadth_first(
    start: _Node,
    generators: Sequence[int],
    after: Callable[[_Node, int], _Node | None],
    *,
    inverses_undo: bool = True,
) -> Iterator[tuple[_Node, tuple[int, ...]]]:
    """Each node that braiding reaches, once, with the first of its shortest braids in time order.

    `after(node, k)` is where the exchange k leads, or None if it is not allowed there. Shorter braids come
    first, and among those of one length the order is that of `generators`. The exchange -k is not tried right
    after k, unless `inverses_undo` is false, as it is when an exchange is followed by a measurement.

    >>> list(breadth_first(0, (1, -1), lambda node, k: (node + k) % 4))
    [(0, ()), (1, (1,)), (3, (-1,)), (2, (1, 1))]
    """
    seen = {start}
    found: list[tuple[_Node, tuple[int, ...]]] = [(start, ())]
    yield found[0]
    for node, turns in found:
        for k in generators:
            if inverses_undo and turns[-1:] == (-k,):
                continue
            if (following := after(node, k)) is not None and following not in seen:
                seen.add(following)
                found.append((following, (*turns, k)))
                yield found[-1]
