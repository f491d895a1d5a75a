"""Direct and semidirect products."""

from collections.abc import Iterator
from functools import partial
from itertools import accumulate, islice

import numpy as np

from q8double.common.errors import InputError, LimitError
from q8double.exact.array import Ints
from q8double.exact.convert.labelled_matrix import Label
from q8double.groups.cycles import cycle_text
from q8double.groups.finite import FiniteGroup, require_order
from q8double.groups.homomorphisms import Effort, homomorphisms, isomorphic, isomorphisms

MAX_SEMIDIRECT_ORDER = 1000
_CANDIDATES_SHOWN = 6
_POINTS_SHOWN = 40


def _product(name: str, normal: FiniteGroup, acting: FiniteGroup, action: Ints) -> FiniteGroup:
    """The pairs with (n, h) (m, k) = (n h(m), h k), where h(m) is action[h, m]."""
    order = normal.order * acting.order
    table = normal.table[:, action][:, :, :, None] * acting.order + acting.table[None, :, None, :]
    labels = [
        Label(f"({n.text},{h.text})", f"({n.latex},{h.latex})") for n in normal.labels for h in acting.labels
    ]
    return FiniteGroup(name, table.reshape(order, order), labels, partial(_respelled, normal, acting))


def _respelled(left: FiniteGroup, right: FiniteGroup, text: str) -> str:
    """The name of a pair, from any spelling of its two parts."""
    depths = accumulate({"(": 1, ")": -1}.get(character, 0) for character in text)
    commas = [k for k, depth in enumerate(depths) if depth == 1 and text[k] == ","]
    if len(commas) != 1 or text[0] + text[-1] != "()":
        return text
    return f"({left.spelled(text[1 : commas[0]])},{right.spelled(text[commas[0] + 1 : -1])})"


def direct_product(name: str, left: FiniteGroup, right: FiniteGroup) -> FiniteGroup:
    require_order(name, left.order * right.order)
    return _product(name, left, right, np.tile(np.arange(left.order), (right.order, 1)))


def _actions(normal: FiniteGroup, acting: FiniteGroup, effort: Effort) -> Iterator[Ints]:
    """Homomorphisms from `acting` to Aut(normal): at least one of each class under conjugation.

    Conjugate actions give isomorphic products. The order of the results fixes the names of the anyons.
    """
    # Sorting puts the identity first.
    automorphisms = np.array(sorted(isomorphisms(normal, normal, effort)), dtype=np.int16)
    inverses = automorphisms.argsort(axis=1)
    number = {row.tobytes(): k for k, row in enumerate(automorphisms)}

    def composed(f: int, g: int) -> int:
        return number[automorphisms[f][automorphisms[g]].tobytes()]

    representatives = []
    seen: set[int] = set()
    for k, automorphism in enumerate(automorphisms):
        if k not in seen:
            effort.spend(len(automorphisms))
            conjugates = np.take_along_axis(automorphisms, automorphism[inverses], axis=1)
            seen.update(number[row.tobytes()] for row in conjugates)
            representatives.append(k)

    # One conjugation brings the image of the first generator to the representative of its class.
    choices = [representatives if k == 0 else range(len(number)) for k in range(len(acting.generators))]
    for images in homomorphisms(acting, choices, composed, effort):
        yield automorphisms[images]


def _fitting(name: str, normal: FiniteGroup, acting: FiniteGroup) -> Iterator[tuple[FiniteGroup, Ints]]:
    """The semidirect products other than the direct one, each once up to isomorphism, with its action."""
    effort = Effort(name)
    known = [direct_product(name, normal, acting)]
    for action in _actions(normal, acting, effort):
        group = _product(name, normal, acting, action)
        effort.spend(group.order**2 // 10)  # Filling a table is far quicker than searching.
        if not any(isomorphic(group, other, effort) for other in known):
            known.append(group)
            yield group, action


def _generators_text(normal: FiniteGroup, acting: FiniteGroup, action: Ints) -> str:
    """Generators of the product: (n, h) moves m to n h(m), and k to h k if that is needed to be faithful."""
    faithful = len(np.unique(action, axis=0)) == acting.order
    permutations = [normal.table[n].tolist() for n in normal.generators]
    for h in acting.generators:
        permutations.append(
            action[h].tolist() + ([] if faithful else (acting.table[h] + normal.order).tolist())
        )
    return ",".join(cycle_text({k + 1: image + 1 for k, image in enumerate(p)}) for p in permutations)


def semidirect_product(name: str, normal: FiniteGroup, acting: FiniteGroup) -> FiniteGroup:
    """The one group N : H that is not isomorphic to N x H. Every action is tried, to rule out others."""
    if normal.order * acting.order > MAX_SEMIDIRECT_ORDER:
        raise LimitError(
            f"{name} has more than {MAX_SEMIDIRECT_ORDER} elements, the limit for a name with a colon; "
            "give the group by its generators"
        )
    found = list(islice(_fitting(name, normal, acting), _CANDIDATES_SHOWN + 1))
    if len(found) == 1:
        return found[0][0]
    if not found:
        raise InputError(f"every action in {name} gives the direct product; for that, write x for the colon")

    count = len(found) if len(found) <= _CANDIDATES_SHOWN else f"more than {_CANDIDATES_SHOWN}"
    message = (
        f"{name} fits several groups ({count}), as it does not say how {acting.name} acts; give generators"
    )
    if normal.order + acting.order <= _POINTS_SHOWN:
        message += ", such as" + "".join(
            f"\n  {_generators_text(normal, acting, action)}  for the one with {_features(group)}"
            for group, action in found[:_CANDIDATES_SHOWN]
        )
    raise InputError(message)


def _features(group: FiniteGroup) -> str:
    involutions = int((group.element_orders == 2).sum())
    noun = "involution" if involutions == 1 else "involutions"
    squares = len(np.unique(group.table.diagonal()))
    return f"{len(group.conjugacy.names)} classes, {squares} squares and {involutions} {noun}"
