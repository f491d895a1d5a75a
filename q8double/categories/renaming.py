"""New names and LaTeX symbols for a category's anyons. Numbers, order and gauge stay as they are."""

import re
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from itertools import product
from typing import Any, TypeVar

from q8double.categories.anyons.directory import Directory
from q8double.categories.anyons.spelling import (
    TypesetName,
    latex_name,
    latex_text,
    require_closed_latex,
    split_names,
)
from q8double.categories.category import Category
from q8double.common.errors import InputError, abridged

MAX_NAME_LENGTH = 100
MAX_SYMBOL_LENGTH = 200

_Category = TypeVar("_Category", bound=Category)
# One text for each anyon in order, or texts for some anyons by any of their names.
PerAnyon = str | Sequence[str] | Mapping[Any, str]


def _customary_letters(category: Category) -> list[str]:
    numbers = {**category.aliases, **{name: a for a, name in enumerate(category.anyon_names)}}
    of_z2 = [numbers.get(name) for name in ("1", "1a_chi1", "2a_chi0", "2a_chi1")]
    if category.rank == 4 and of_z2 == [0, 1, 2, 3] and list(category.twists) == [1, 1, 1, -1]:
        return ["1", "e", "m", "f"]
    letters = {numbers[letter]: letter for letter in "ABCDEFGH" if letter in numbers}
    if len(letters) < category.rank:
        raise InputError(
            f"customary letters are known for D(S3) and D(Z2), and not for {category.name}; give your own"
        )
    return [letters[a] for a in range(category.rank)]


def assignments(texts: Iterable[str]) -> list[tuple[str, str]]:
    """The two sides of each `anyon=value`."""
    pairs = []
    for text in texts:
        anyon, _, value = text.partition("=")
        if not anyon.strip() or not value.strip():
            raise InputError(f"expected ANYON=VALUE, not {abridged(text)!r}")
        pairs.append((anyon.strip(), value.strip()))
    return pairs


def _by_number(given: PerAnyon, category: Category, what: str) -> dict[int, str]:
    pairs: Iterable[tuple[Any, str]]
    if isinstance(given, str) and "=" in given:
        pairs = assignments(split_names(re.sub(r"\s*=\s*", "=", given)))
    elif isinstance(given, Mapping):
        pairs = given.items()
    elif isinstance(given, Sequence):
        texts = split_names(given) if isinstance(given, str) else given
        if len(texts) != category.rank:
            raise InputError(
                f"{category.name} has {category.rank} anyons, so it needs as many {what}s, not {len(texts)}"
            )
        pairs = zip(category.anyon_names, texts, strict=True)
    else:
        raise InputError(f"give the {what}s as a list in the order of the anyons, or as a dictionary")

    directory, by_number = Directory(category.anyon_names, category.aliases), {}
    for anyon, text in pairs:
        a = directory.number(getattr(anyon, "name", anyon))
        if a in by_number:
            raise InputError(f"the anyon {category.named(a)} is given two {what}s")
        if not isinstance(text, str):
            raise InputError(f"the {what} for {category.named(a)} must be a string")
        by_number[a] = text
    return by_number


def _require_usable(name: str) -> None:
    """A name must survive in a list of anyons, in a matrix's label and in a program."""
    if not 0 < len(name) <= MAX_NAME_LENGTH or not name.isprintable() or re.search(r'[\s,;|=()\[\]"]', name):
        raise InputError(
            f"{abridged(name)!r} cannot be a name: it needs 1 to {MAX_NAME_LENGTH} printable characters, "
            'and no space or any of , ; | = ( ) [ ] "'
        )


def _require_free(name: str, a: int, category: Category) -> None:
    """Old names go on answering, so none may pass to another anyon."""
    try:
        owner = Directory(category.anyon_names, category.aliases).number(name)
    except InputError:
        return
    if owner != a:
        raise InputError(
            f"{name} cannot name {category.named(a)}, since it already means {category.named(owner)}; "
            "to print it so, give it as a symbol"
        )


def _require_distinct(texts: Sequence[str], category: Category, what: str) -> None:
    first_with: dict[str, int] = {}
    for a, text in enumerate(texts):
        if (first := first_with.setdefault(text, a)) != a:
            raise InputError(f"{category.named(first)} and {category.named(a)} would share the {what} {text}")


def _with(category: _Category, changes: Mapping[int, TypesetName]) -> _Category:
    """A copy that shares all that has been derived so far."""
    old_names = {str(name): a for a, name in enumerate(category.anyon_names)}
    result = copy(category)
    result.anyon_names = [changes.get(a, name) for a, name in enumerate(category.anyon_names)]
    result.aliases = {**category.aliases, **old_names}
    _require_distinct(result.anyon_names, category, "name")
    return result


def _with_names(category: _Category, names: PerAnyon) -> _Category:
    if isinstance(names, str) and names == "customary":
        letters = _customary_letters(category)
        changes = {a: TypesetName(letter, letter) for a, letter in enumerate(letters)}
    else:
        given = _by_number(names, category, "name")
        changes = {
            a: TypesetName(name, latex_text(name))
            for a, name in given.items()
            if name != category.anyon_names[a]
        }
    for a, name in changes.items():
        _require_usable(name)
        _require_free(name, a, category)
    return _with(category, changes)


def _with_symbols(category: _Category, symbols: PerAnyon) -> _Category:
    if isinstance(symbols, str):
        raise InputError("give the symbols as a list in the order of the anyons, or as a dictionary")
    changes = {}
    for a, symbol in _by_number(symbols, category, "symbol").items():
        what = f"the symbol for {category.named(a)}"
        if not symbol.strip() or len(symbol) > MAX_SYMBOL_LENGTH:
            raise InputError(f"{what} must have 1 to {MAX_SYMBOL_LENGTH} characters")
        if not symbol.isascii() or not symbol.isprintable() or re.search(r"[$&]|\\\\", symbol):
            raise InputError(
                rf"{what} must be LaTeX mathematics in ASCII, such as r'\tau', without $, & or \\"
            )
        require_closed_latex(symbol, what)
        changes[a] = TypesetName(category.anyon_names[a], symbol.strip())
    result = _with(category, changes)
    _require_distinct([latex_name(name) for name in result.anyon_names], category, "symbol")
    return result


def renamed(category: _Category, names: PerAnyon | None, symbols: PerAnyon | None) -> _Category:
    """The names come first, so that symbols can be given by the new ones."""
    if names is None and symbols is None:
        raise InputError('give names, symbols or both, as in renamed("customary")')
    if names is not None:
        category = _with_names(category, names)
    return category if symbols is None else _with_symbols(category, symbols)


def with_symbols_of_layers(layered: Category, first: Category, second: Category) -> Category:
    """The product of two categories, in which a.b has the symbol (a, b) if either was given one."""
    changes = {
        k: TypesetName(layered.anyon_names[k], f"({latex_name(a)},{latex_name(b)})")
        for k, (a, b) in enumerate(product(first.anyon_names, second.anyon_names))
        if isinstance(a, TypesetName) or isinstance(b, TypesetName)
    }
    return _with(layered, changes) if changes else layered
