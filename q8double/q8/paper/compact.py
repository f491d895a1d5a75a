"""Tables of D(Q8) in the paper's notation, where x, y and z stand for any three distinct axes.

Each comes with the result of expanding it again and comparing with the full table.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement, permutations

from sympy import Symbol

from q8double.common.errors import InputError
from q8double.exact.array import Array
from q8double.exact.convert.to_sympy import to_sympy
from q8double.models.model import AnyonModel
from q8double.q8.paper.matrices import printed_number
from q8double.q8.qubits import AXES, quaternion_double

Pair = tuple[str, str]


def require_quaternion_names(model: AnyonModel) -> None:
    if list(model.category.anyon_names) != list(quaternion_double().category.anyon_names):
        raise InputError(
            f"the compact form, with x, y and z as indices, is for D(Q8) and not for {model.name}"
        )


def kind_of(name: str) -> str:
    return re.sub("_[xyz]$", "", name)


def with_axes_permuted(text: str) -> Iterator[str]:
    """The text for every assignment of distinct axes to x, y and z; the unchanged one comes first."""
    template = re.sub(r"(?<=_)[xyz]\b", r"{\g<0>}", text)
    variants = (template.format(**dict(zip(AXES, axes, strict=True))) for axes in permutations(AXES))
    return iter(dict.fromkeys(variants))


def expanded_s(model: AnyonModel, cells: Mapping[Pair, str]) -> Array:
    """In a cell, delta tells whether the two axes are equal, and eps = 2 delta - 1."""

    def entry(a: str, b: str) -> object:
        cell = cells[kind_of(a), kind_of(b)]
        return printed_number(cell.replace("eps", "(2*delta-1)").replace("delta", str(int(a[-1] == b[-1]))))

    return Array.of([[entry(a, b) for b in model.category.anyon_names] for a in model.category.anyon_names])


def compact_s(model: AnyonModel) -> tuple[dict[Pair, str], bool]:
    s, by_kind = model.category.s_matrix, defaultdict(list)
    for anyon in model:
        by_kind[kind_of(anyon.name)].append(anyon.index)
    cells = {}
    for row, (a, *_) in by_kind.items():
        for column, others in by_kind.items():
            same, different = s.entry(a, others[0]), s.entry(a, others[-1])
            symbol = 1 if same == different else Symbol("eps" if different else "delta")
            cells[row, column] = str(to_sympy(same) * symbol)
    return cells, expanded_s(model, cells) == s


def compact_fusion(model: AnyonModel) -> tuple[dict[tuple[str, ...], list[Pair]], bool]:
    """For each sum of anyons, the products that give it. Products with the vacuum are left out."""

    def product(pair: str) -> tuple[str, ...]:
        return tuple(c.name for c, count in model.fuse(*pair.split()).items() for _ in range(count))

    rules: dict[tuple[str, ...], list[Pair]] = defaultdict(list)
    covered: set[frozenset[str]] = set()
    pairs = [f"{a} {b}" for a, b in combinations_with_replacement(model.anyons[1:], 2)]
    for pair in pairs:
        if frozenset(pair.split()) not in covered:
            variants = list(with_axes_permuted(pair))
            covered.update(frozenset(variant.split()) for variant in variants)
            chosen = min(variants, key=lambda v: ([model[c].index for c in product(v)], v))
            a, b = chosen.split()
            rules[product(chosen)].append((a, b))
    expanded = {
        (frozenset(instance.split()[:2]), tuple(sorted(instance.split()[2:])))
        for outcomes, products in rules.items()
        for factors in products
        for instance in with_axes_permuted(" ".join((*factors, *outcomes)))
    }
    full = {
        (frozenset((a.name, b.name)), tuple(sorted(product(f"{a} {b}"))))
        for a in model.anyons[1:]
        for b in model.anyons[1:]
    }
    ordered = sorted(rules.items(), key=lambda rule: (len(rule[0]), [model[c].index for c in rule[0]]))
    return dict(ordered), expanded == full
