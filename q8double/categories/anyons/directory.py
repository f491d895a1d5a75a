"""Finding an anyon by any of its names: in a model, among the labels of a matrix, and in a mapping."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Integral
from typing import Any, TypeVar

from q8double.categories.anyons.spelling import plain_spelling
from q8double.common.errors import InputError, listed, unknown

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class Directory:
    """All names of a model's anyons."""

    def __init__(self, names: Sequence[str], aliases: Mapping[str, int]) -> None:
        self._names = tuple(names)
        self._numbers = {"vacuum": 0, **aliases, **{name: a for a, name in enumerate(names)}}

    def number(self, name: object) -> int:
        """The integer 1 is a name, that of the vacuum. No integer is a place in the list."""
        if not isinstance(name, str):
            is_one = isinstance(name, Integral) and not isinstance(name, bool) and int(name) == 1
            if is_one and self._numbers.get("1") == 0:
                return 0
            raise InputError(f"an anyon is given by its name as a string; allowed: {listed(self._names)}")
        spelling = name if name in self._numbers else plain_spelling(name)
        if spelling not in self._numbers:
            raise unknown("anyon", name, self._names, spelled=spelling)
        return self._numbers[spelling]


class ByAnyName(dict[_Key, _Value]):
    """A dictionary with anyons in its keys. `stored_key` turns a key with any of their names into its own."""

    stored_key: Callable[[Any], Any]

    def _resolved(self, key: Any) -> Any:
        try:
            return key if super().__contains__(key) else self.stored_key(key)
        except InputError:
            return key

    def __missing__(self, key: Any) -> _Value:
        if key not in self:
            raise KeyError(key)
        return self[self._resolved(key)]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._resolved(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(self._resolved(key), default)


def by_any_name(items: Mapping[_Key, _Value], stored_key: Callable[[Any], Any]) -> dict[_Key, _Value]:
    mapping = ByAnyName(items)
    mapping.stored_key = stored_key
    return mapping
