"""The image of the braid group up to phases, by enumeration."""

from collections.abc import Iterable
from functools import lru_cache

from q8double.braids.proofs import orderings_graph
from q8double.braids.spaces import FusionSpace
from q8double.braids.words import Word
from q8double.exact.array import Array
from q8double.exact.linear import inverse, projective


@lru_cache(maxsize=1 << 13)
def projective_product(left: Array, right: Array) -> Array:
    return projective(left @ right)


def projective_order(generators: Iterable[Array], limit: int) -> int | None:
    """The order of the group of these invertible matrices up to factors, or None if it is above `limit`.

    Inverses are not needed: a finite set of invertible matrices that is closed under products holds them.
    """
    used: list[Array] = []
    found: list[Array] = []
    seen: set[Array] = set()
    for generator in map(projective, generators):
        if generator in seen:
            continue
        used.append(generator)
        seen.add(generator)
        found.append(generator)
        for element in found:
            for factor in used:
                if (product := projective_product(factor, element)) not in seen:
                    seen.add(product)
                    found.append(product)
            if len(found) > limit:
                return None
    return max(1, len(found))


def image_orders(space: FusionSpace, limit: int) -> tuple[int, int] | None:
    """The numbers of projective maps that restore the ordering, and that end in any ordering.

    With one fixed route to each ordering, the loops route, exchange, route back generate the former.
    """
    routes = {space.ordering: Array.identity(space.dimension)}
    loops: dict[Array, None] = {}
    for source, target, k in orderings_graph(space.ordering).edges(keys=True):
        reached = projective_product(space.step(source, k)[1], routes[source])
        loops[projective_product(inverse(routes.setdefault(target, reached)), reached)] = None
    order = projective_order(loops, limit)
    return None if order is None else (order, order * len(routes))


def shortest_words(space: FusionSpace, limit: int) -> list[Word] | None:
    """A shortest word for each projective map that restores the ordering, or None if there are too many."""
    orders = image_orders(space, limit)
    if orders is None or orders[1] > 100 * limit:
        return None
    generators = [sign * k for k in range(1, len(space.anyons)) for sign in (1, -1)]
    words = {(space.ordering, Array.identity(space.dimension)): Word()}
    found = list(words)
    for ordering, matrix in found:
        for k in generators:
            following, exchange = space.step(ordering, k)
            if (reached := (following, projective_product(exchange, matrix))) not in words:
                words[reached] = Word((k,)) * words[ordering, matrix]
                found.append(reached)
    return [word for (ordering, _), word in words.items() if ordering == space.ordering]
