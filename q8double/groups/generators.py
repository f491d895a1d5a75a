"""Lists of permutation generators, as GAP, Sage, Magma, sympy and textbooks print them."""

import re
from typing import NamedTuple

from q8double.common.errors import InputError, abridged
from q8double.groups.cycles import CYCLE, PERMUTATION, Cycles, points_of, read_permutations

# What the systems print around their generators.
_WRAPPERS = (
    r"(?:Permutation)?Group\s*\((?P<list>.*)\)\s*;*",
    r"Permutation Group with generators(?P<list>.*)",
    r"PermutationGroup\s*<\s*(?P<degree>\d{1,9})\s*\|(?P<list>.*)>\s*;*",
)
_MAGMA_LISTING = re.compile(
    r"(?:Permutation|Symmetric) group (?:\S+ )?acting on a set of cardinality (?P<degree>\d{1,9}) *\n"
    r"(?:\s*Order = (?P<order>\d{1,99})(?: = [\d^* ]+)? *\n)?(?P<lines>.*)",
    re.S,
)
_BRACKETS = ("[]", "{}", "<>", "⟨⟩")


class GeneratorList(NamedTuple):
    """Generators, with the order of the group if the text states it."""

    generators: list[Cycles]
    order: int | None = None


def looks_like_generators(text: str) -> bool:
    """A name may open with a bracket too, as (C4 x C2) : C2 and (2T x C2) do."""
    opening = r"[(\[{<⟨'\"]"
    opens_a_list = rf"{opening}(?:\s|{opening})*(?!\s|{opening}|[^\W\d]|\\|2_?[TOI]|1\s*[x×])"
    return bool(re.match(rf"{opens_a_list}|(?:Permutation ?)?[Gg]roup|Symmetric group .*acting|Id\(", text))


def parse_generators(text: str) -> GeneratorList:
    """The generators in text such as `(1,2,3),(1,2)` or `Group([ (1,2,3), (1,2) ])`."""
    whole = re.sub(r"Id\([\w$]+\)", "()", text)  # Magma's identity
    stated: dict[str, str | None] = {}
    if listing := _MAGMA_LISTING.fullmatch(whole):
        stated, lines = listing.groupdict(), listing["lines"]
        # Pasting can lose indentation. A misjudged line would change the order, so a stated order guards it.
        items = _indented_items(lines) if listing["order"] else _lines(lines.strip())
    else:
        body = whole
        for wrapper in _WRAPPERS:
            if wrapped := re.fullmatch(wrapper, whole, re.S):
                stated, body = wrapped.groupdict(), wrapped["list"].strip()
        items = _items(body, wrapped=bool(stated))

    if not items or not all(re.fullmatch(PERMUTATION, item) for item in items):
        raise InputError(f"cannot read {abridged(text)!r} as permutations; write them as in (1,2,3),(1,2)")
    generators = read_permutations(items)
    for item, cycles in zip(items, generators, strict=True):
        _require_one_permutation(item, cycles)

    degree, order = stated.get("degree"), stated.get("order")
    if degree and any(not 1 <= point <= int(degree) for cycles in generators for point in points_of(cycles)):
        raise InputError(f"the generators should move only the points 1 to {degree}, as the text says")
    return GeneratorList(generators, int(order) if order else None)


def _indented_items(lines: str) -> list[str]:
    """Each line starts a generator, unless it is indented further than the first or a cycle is open."""
    items: list[str] = []
    margin = len(lines) - len(lines.lstrip(" \t"))
    for line in lines.splitlines():
        unfinished = bool(items) and not items[-1].endswith(")")
        if unfinished or (items and line[: margin + 1].isspace()):
            items[-1] += " " + line.strip()
        elif line.strip():
            items.append(line.strip())
    return [item.strip() for item in items]


def _items(body: str, wrapped: bool) -> list[str]:
    """The text of each generator. Commas separate them; in a bare text without such commas, lines do."""
    if body[:1] + body[-1:] in _BRACKETS or re.fullmatch(r"\(\s*['\"]?\(.*\)", body, re.S):
        body, wrapped = body[1:-1].strip(), True
    items = re.split(r"(?<=[)'\"])\s*[,;]\s*", body)
    if len(items) == 1 and not wrapped:
        return _lines(body)
    if not items[-1]:
        items.pop()
    return [unquoted(item) for item in items]


def unquoted(text: str) -> str:
    quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" and text[0] not in text[1:-1]
    return text[1:-1].strip() if quoted else text


def _lines(body: str) -> list[str]:
    """One generator on each line, unless a line could as well be the rest of the one above."""
    lines = re.split(r"(?<=\))[^\S\n]*\n\s*(?=\()", body)
    if not all(re.fullmatch(PERMUTATION, line) for line in lines):
        return lines
    points = [points_of(cycles) for cycles in read_permutations(lines)]
    for k in range(1, len(lines)):
        if points[k - 1] and points[k] and points[k - 1].isdisjoint(points[k]):
            raise InputError(
                f"the line {abridged(lines[k])!r} could be a new generator, or the rest of the one above; "
                "put commas between the generators, and each on one line"
            )
    return lines


def _require_one_permutation(item: str, cycles: Cycles) -> None:
    """Printed cycles are disjoint, so after a gap, a cycle that shares a point may start a new generator."""
    seen: set[int] = set()
    before_gap: set[int] = set()
    for (gap, cycle_text), cycle in zip(re.findall(rf"([\s*]*)({CYCLE})", item), cycles, strict=True):
        if "*" in gap:
            seen, before_gap = set(), set()
        elif gap:
            before_gap |= seen
            seen = set()
        if before_gap.intersection(cycle):
            raise InputError(
                f"in {abridged(item)!r}, {abridged(cycle_text)} could be part of a product or of a new "
                "generator; put a comma between generators, or * between factors"
            )
        if "," in cycle_text and re.search(r"\d\s+\d", cycle_text):
            raise InputError(f"the cycle {abridged(cycle_text)!r} lacks a comma, or a number in it is split")
        seen.update(cycle)
