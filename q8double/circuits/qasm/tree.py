"""The expressions and statements of both versions of OpenQASM, as they are written."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Integer:
    value: int


@dataclass(frozen=True, slots=True)
class Decimal:
    text: str


@dataclass(frozen=True, slots=True)
class BitString:
    digits: str


@dataclass(frozen=True, slots=True)
class Reference:
    """A name, or one place of a register."""

    name: str
    index: Expression | None = None


@dataclass(frozen=True, slots=True)
class Unary:
    sign: str
    operand: Expression


@dataclass(frozen=True, slots=True)
class Chain:
    """Binary operations, made from left to right. It is flat because a parity can have thousands of terms."""

    first: Expression
    rest: tuple[tuple[str, Expression], ...]


@dataclass(frozen=True, slots=True)
class Call:
    """A function or a subroutine."""

    name: str
    arguments: tuple[Expression, ...]


Expression = Integer | Decimal | BitString | Reference | Unary | Chain | Call


@dataclass(frozen=True, slots=True)
class GateUse:
    """A gate with its angles and its modifiers, outermost first."""

    name: str
    arguments: tuple[Expression, ...]
    modifiers: tuple[tuple[str, Expression | None], ...]


@dataclass(slots=True)
class Include:
    file: str


@dataclass(slots=True)
class Declaration:
    """A register, or without a size a single qubit or bit."""

    is_quantum: bool
    name: str
    size: Expression | None


@dataclass(slots=True)
class GateDefinition:
    """An opaque gate has no body."""

    name: str
    parameters: tuple[str, ...]
    qubits: tuple[str, ...]
    body: tuple[Statement, ...] | None


@dataclass(slots=True)
class Subroutine:
    name: str
    qubits: tuple[Declaration, ...]
    result: Declaration | None
    body: tuple[Statement, ...]


@dataclass(slots=True)
class Application:
    gate: GateUse
    operands: tuple[Reference, ...]


@dataclass(slots=True)
class Measurement:
    qubits: Reference
    bits: Reference | None


@dataclass(slots=True)
class Resetting:
    qubits: Reference


@dataclass(slots=True)
class Barrier:
    operands: tuple[Reference, ...]


@dataclass(slots=True)
class Assignment:
    bits: Reference
    value: Expression


@dataclass(slots=True)
class IfElse:
    test: Expression
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...]


@dataclass(slots=True)
class Return:
    value: Expression | None


Action = (
    Include
    | Declaration
    | GateDefinition
    | Subroutine
    | Application
    | Call
    | Measurement
    | Resetting
    | Barrier
    | Assignment
    | IfElse
    | Return
)


@dataclass(slots=True)
class Statement:
    """`source` opens an error about the statement."""

    action: Action
    source: str
