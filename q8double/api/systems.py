"""What a claim can be checked on: a named system, or a user's space, qubit or encoding."""

from collections.abc import Sequence

from q8double.braids.spaces import FusionSpace
from q8double.braids.words import Projector
from q8double.checking.systems import System, TreeSystem, systems_of
from q8double.common.errors import InputError, unknown
from q8double.programs.encodings.encoding import Encoding
from q8double.programs.encodings.qubit import Qubit
from q8double.q8.named_systems import SYSTEMS, named_systems

SystemLike = str | FusionSpace | Qubit | Encoding


def checked_target(on: SystemLike, as_printed: bool) -> SystemLike:
    """A system's name in its own spelling."""
    if not isinstance(on, FusionSpace | Qubit | Encoding):
        by_lower_case = {name.lower(): name for name in SYSTEMS}
        if str(on).lower() not in by_lower_case:
            raise unknown("system", on, SYSTEMS)
        on = by_lower_case[str(on).lower()]
    if as_printed and not (isinstance(on, str) and on.startswith("published:")):
        raise InputError("only the published matrices can be taken as printed")
    return on


def systems_for(on: SystemLike, rows: int, as_printed: bool = False) -> Sequence[System]:
    """A name stands for one qubit or two, as the gate has 2 rows or 4."""
    if isinstance(on, FusionSpace):
        return [TreeSystem(on)]
    if not isinstance(on, str):
        return systems_of(Encoding.of(on))
    if rows not in (2, 4):
        raise InputError(f"the gate has {rows} rows, but a gate on {on} has 2 or 4")
    return named_systems(on, rows // 2, as_printed)


def encoding_for(on: SystemLike, rows: int) -> tuple[Encoding, str, Projector | None]:
    """The encoding, its name, and what a plain P stands for."""
    if isinstance(on, Qubit | Encoding):
        encoding = Encoding.of(on)
        return encoding, encoding.name, None
    (system,) = systems_for(on, rows)
    if not isinstance(system, TreeSystem):
        raise InputError(f"{system.name} has matrices and no anyons, so there is no charge to measure")
    return system.encoding, system.name, system.projector
