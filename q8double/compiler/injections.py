"""Gates that are applied from outside the model."""

from typing import NamedTuple

from q8double.programs.steps import Condition, Exchange, Step

Bits = tuple[str, ...]


class Inject(NamedTuple):
    """A diagonal gate that is applied from outside the model."""

    gate: str
    slots: tuple[int, ...]
    condition: Bits = ()


Instruction = Step | Inject


def condition_of(bits: Bits) -> Condition:
    return tuple((bit, 1) for bit in bits)


def stand_in(instruction: Instruction) -> Step:
    """For an injection, a step that reads the same variables and does nothing."""
    if isinstance(instruction, Inject):
        return Exchange((), condition=condition_of(instruction.condition))
    return instruction
