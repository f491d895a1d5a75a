"""What a step may rely on, as far as can be told without running the program."""

from collections.abc import Iterable, Mapping, Sequence

from q8double.braids.matrices import require_generator
from q8double.common.errors import InputError, LimitError, unknown
from q8double.programs.values import Condition, Table, Turns, Value, tested

MAX_PROGRAM_ANYONS = 100_000
MAX_STEP_EXCHANGES = 100_000

_KINDS: dict[type, str] = {str: "a name", int: "a number", tuple: "a braid"}


def require_turns(turns: Turns, shift: int, strands: int | None) -> None:
    if len(turns) > MAX_STEP_EXCHANGES:
        raise LimitError(f"a step has more than the limit of {MAX_STEP_EXCHANGES:,} exchanges")
    for position in {abs(k) for k in turns}:
        if position == 0 or position + shift < 1:
            raise InputError("exchanges count from 1")
        if strands is not None:
            require_generator(position + shift, strands)


class Scope:
    """The steps declare themselves to it in order. It has all the values that each variable may hold.

    `strands` is the number of anyons, or None where that is not stated or depends on outcomes.
    """

    def __init__(self, tables: Mapping[str, Table], strands: int | None) -> None:
        self.tables, self.strands = tables, strands
        self.values: dict[str, set[Value]] = {}
        self.measured: set[str] = set()
        self._looked_up: set[tuple[str, str]] = set()

    def require_known(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.values:
                if not self.values:
                    raise InputError(f"no earlier step sets the variable {name!r}")
                raise InputError(f"{unknown('variable', name, self.values)}, which earlier steps set")

    def require_condition(self, condition: Condition) -> None:
        self.require_known(name for name, _ in condition)
        if len({name for name, _ in condition}) < len(condition):
            raise InputError("the condition names a variable twice; for several values, use a table")
        for name, value in ((name, tested(test)) for name, test in condition):
            self._require_comparable(name, value)
            if isinstance(value, str) and name not in self.measured and value not in self.values[name]:
                names = [held for held in self.values[name] if isinstance(held, str)]
                raise unknown(f"value of {name}", value, sorted(names))

    def _require_comparable(self, name: str, value: Value) -> None:
        """Values of different kinds are never equal, so a step that compared them would never be made."""
        kinds = {type(held) for held in self.values[name]} | ({str} if name in self.measured else set())
        if type(value) not in kinds:
            held = _KINDS[kinds.pop()]
            is_quoting = {held, _KINDS[type(value)]} == {"a name", "a number"} and str(value).isdecimal()
            hint = f'; {value} is a number, and "{value}" in quotes is a name' if is_quoting else ""
            raise InputError(f"{name} holds {held}, so it never equals {value!r}{hint}")

    def require_run(self, first: int, last: int) -> None:
        if not 1 <= first <= last <= (MAX_PROGRAM_ANYONS if self.strands is None else self.strands):
            allowed = f"; allowed: 1 to {self.strands}" if self.strands else ""
            missing = (
                f"there is no anyon {first}" if first == last else f"there are no anyons {first} to {last}"
            )
            raise InputError(missing + allowed)

    def add_anyons(self, count: int, condition: Condition) -> None:
        self.strands = None if self.strands is None or (count and condition) else self.strands + count
        if (self.strands or 0) > MAX_PROGRAM_ANYONS:
            raise LimitError(f"the row grows past the limit of {MAX_PROGRAM_ANYONS:,} anyons")

    def write_answer(self, into: str) -> None:
        self.values.setdefault(into, set()).update(("yes", "no"))

    def write_charge(self, into: str) -> None:
        self.values.setdefault(into, set())
        self.measured.add(into)

    def look_up(self, name: str, keys: Sequence[str], into: str) -> None:
        self.require_known(keys)
        if name not in self.tables:
            raise unknown("table", name, self.tables)
        table = self.tables[name]
        if len(keys) != (width := len(next(iter(table)))):
            raise InputError(f"the table {name} has {width} keys, not {len(keys)}")
        # Compiled programs use one table many times, and its rows need only be gone through once.
        signature = name, " ".join([*keys, into])
        if signature not in self._looked_up:
            self._looked_up.add(signature)
            for key, column in zip(keys, zip(*table, strict=True), strict=True):
                for value in set(column):
                    self._require_comparable(key, value)
            self.values.setdefault(into, set()).update(table.values())
