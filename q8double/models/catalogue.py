"""The models that a name alone describes."""

import re
from collections.abc import Callable
from functools import lru_cache, reduce
from operator import mul

from q8double.common.errors import InputError, LimitError, abridged
from q8double.models.double.model import QuantumDouble
from q8double.models.fibonacci import Fibonacci
from q8double.models.ising import Ising
from q8double.models.model import AnyonModel
from q8double.models.su2 import SU2

MAX_NESTING = 20

Maker = Callable[[], AnyonModel]


def _outside_brackets(text: str, separator: str) -> list[str]:
    """The text, split at the separators that stand in no bracket."""
    parts, depth, start = [], 0, 0
    for place, character in enumerate(text):
        depth += {"(": 1, ")": -1}.get(character, 0)
        if depth > MAX_NESTING:
            raise LimitError(f"a model's name is nested deeper than the limit of {MAX_NESTING}")
        if character == separator and depth == 0:
            parts.append(text[start:place].strip())
            start = place + 1
    return [*parts, text[start:].strip()]


def _su2(level: str) -> AnyonModel:
    if not re.fullmatch("[0-9]{1,9}", level):
        raise InputError(f"the level of SU(2) is a positive integer, as in su2:3, not {abridged(level)!r}")
    return SU2(int(level))


def _double(inside: str) -> AnyonModel:
    if twisted := re.fullmatch(r"(.+),\s*twist\s*=\s*([0-9]{1,18})", inside):
        return QuantumDouble(twisted[1], twist=int(twisted[2]))
    if re.search("twist|cocycle", inside):
        raise InputError(
            f"D({abridged(inside)}) does not number its twist; export the model, and give the file"
        )
    return QuantumDouble(inside)


def _construction(name: str) -> Maker | None:
    factors = _outside_brackets(name, "*")
    if len(factors) > 1:
        return (lambda: reduce(mul, map(named_model, factors))) if all(map(built_in_model, factors)) else None
    if (mirrored := re.fullmatch(r"mirror\((.+)\)", name)) and built_in_model(mirrored[1]):
        return lambda: named_model(mirrored[1]).mirror()
    if generated := re.fullmatch(r"subcategory\((.+)\)", name):
        whole, *anyons = _outside_brackets(generated[1], ";")
        if len(anyons) == 1 and built_in_model(whole):
            return lambda: named_model(whole).subcategory(anyons[0])
    return None


def built_in_model(name: str) -> Maker | None:
    """What makes the model, if `--model` knows this name. Each model's own `name` is known."""
    plain: dict[str, Maker] = {"ising": Ising, "fibonacci": Fibonacci}
    if make := plain.get(name.lower()) or _construction(name):
        return make
    if su2 := re.fullmatch(r"su2:([^*/\\]*)|su\(2\)_([0-9]+)", name.lower()):
        return lambda: _su2(su2[2] or su2[1])
    if (double := re.fullmatch(r"D\((.+)\)", name)) and len(_outside_brackets(name, "*")) == 1:
        return lambda: _double(double[1])
    return None


@lru_cache(maxsize=16)
def named_model(name: str) -> AnyonModel:
    """The model that prints as `name`, such as Ising or D(S3). It is shared, so it is derived once."""
    if make := built_in_model(name):
        return make()
    raise InputError(
        f"{abridged(name)!r} is not the name of a model, such as Ising, Fibonacci, SU(2)_3 or D(S3); "
        "give a model from a file with --model, or as model= in Python"
    )
