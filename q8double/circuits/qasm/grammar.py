"""The grammar of OpenQASM 2, and of the part of OpenQASM 3 that is compiled, by recursive descent.

The reference parser of version 3 does not fit: it reserves names that version 2 leaves free, and reads a
whole file, slowly, before it gives the first statement. Qiskit's parser rounds every angle to a float.
"""

import re
from collections.abc import Callable, Iterator
from typing import ClassVar, TypeVar

from q8double.circuits.qasm import tree
from q8double.circuits.qasm.tokens import END, Tokens
from q8double.circuits.qasm.tree import Action, Expression, Reference, Statement
from q8double.common.errors import InputError, LimitError, abridged

_Item = TypeVar("_Item")
_MAX_NUMBER_LENGTH = 400


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _ranks(*levels: str) -> dict[str, int]:
    return {sign: rank for rank, level in enumerate(levels, start=1) for sign in level.split()}


class Grammar:
    """What the versions share."""

    version: ClassVar[int]
    keywords: ClassVar[frozenset[str]]
    ranks: ClassVar[dict[str, int]]
    prefixes: ClassVar[tuple[str, ...]]
    power: ClassVar[str]
    integer_form: ClassVar[re.Pattern[str]]
    decimal_form: ClassVar[re.Pattern[str]]

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens

    def program(self) -> Iterator[Statement]:
        while self.tokens.next != END:
            # Version 2 allows an empty statement.
            if not (self.version == 2 and self.tokens.accept(";")):
                yield from self.statement()

    def statement(self) -> list[Statement]:
        line, word = self.tokens.line(), self.tokens.next
        statements = []
        for action in self.actions():
            name = action.gate.name if isinstance(action, tree.Application) else word
            statements.append(Statement(action, f"line {line}: cannot compile {abridged(name)!r}"))
        return statements

    def block(self) -> tuple[Statement, ...]:
        self.tokens.expect("{")
        statements = []
        while not self.tokens.accept("}"):
            statements += self.statement()
        return tuple(statements)

    def actions(self) -> list[Action]:
        """The next statement. A declaration with a value counts as two."""
        if self.tokens.accept("gate"):
            return [tree.GateDefinition(*self.gate_heading(), self.block())]
        action = self.simple_action()
        self.tokens.expect(";")
        return [action]

    def simple_action(self) -> Action:
        tokens = self.tokens
        match tokens.next:
            case "include":
                tokens.take()
                return tree.Include(self.string())
            case "qreg" | "creg":
                is_quantum, name = tokens.take() == "qreg", self.name()
                size = self.subscript()
                if size is None and self.version == 2:
                    raise tokens.error("expected a size in brackets")
                return tree.Declaration(is_quantum, name, size)
            case "measure":
                tokens.take()
                qubits = self.reference()
                if self.version == 3 and self.tokens.next == ";":
                    return tree.Measurement(qubits, None)
                tokens.expect("->")
                return tree.Measurement(qubits, self.reference())
            case "reset":
                tokens.take()
                return tree.Resetting(self.reference())
            case "barrier":
                tokens.take()
                return tree.Barrier(self.listed(self.reference, ";"))
        return self.own_action()

    def own_action(self) -> Action:
        raise NotImplementedError

    def subscript(self) -> Expression | None:
        raise NotImplementedError

    def listed(self, item: Callable[[], _Item], closers: str) -> tuple[_Item, ...]:
        """Items between commas, up to one of the closing characters."""
        items = []
        while self.tokens.next not in closers:
            items.append(item())
            if not self.tokens.accept(","):
                break
        return tuple(items)

    def in_parentheses(self, item: Callable[[], _Item]) -> tuple[_Item, ...]:
        """A list that may be left out altogether."""
        if not self.tokens.accept("("):
            return ()
        items = self.listed(item, ")")
        self.tokens.expect(")")
        return items

    def gate_heading(self) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
        return self.name(), self.in_parentheses(self.name), self.listed(self.name, "{;")

    def name(self) -> str:
        if not self.tokens.next.isidentifier() or self.tokens.next in self.keywords:
            raise self.tokens.error(f"expected a name that OpenQASM {self.version} does not reserve")
        return self.tokens.take()

    def string(self) -> str:
        if len(self.tokens.next) < 2 or self.tokens.next[0] not in "\"'":
            raise self.tokens.error("expected text in quotation marks")
        return self.tokens.take()[1:-1]

    def reference(self) -> Reference:
        return Reference(self.name(), self.subscript())

    def number(self) -> tree.Integer | tree.Decimal:
        text = self.tokens.next
        if len(text) > _MAX_NUMBER_LENGTH:
            raise LimitError(
                f"line {self.tokens.line()}: a number is longer than the limit of {_MAX_NUMBER_LENGTH} digits"
            )
        if self.integer_form.fullmatch(text):
            self.tokens.take()
            return tree.Integer(int(text, 0 if text[1:2].isalpha() else 10))
        if self.decimal_form.fullmatch(text):
            return tree.Decimal(self.tokens.take().replace("_", ""))
        raise self.tokens.error("expected a number")

    def expression(self, above: int = 0) -> Expression:
        """The longest expression whose binary operators all rank above this."""
        first, rest = self.factor(), []
        while (rank := self.ranks.get(self.tokens.next, 0)) > above:
            rest.append((self.tokens.take(), self.expression(rank)))
        return tree.Chain(first, tuple(rest)) if rest else first

    def factor(self) -> Expression:
        """A power binds more tightly than a sign, and to the right: -2^3^2 is -(2^(3^2))."""
        if self.tokens.next in self.prefixes:
            return tree.Unary(self.tokens.take(), self.factor())
        base = self.atom()
        return tree.Chain(base, (("**", self.factor()),)) if self.tokens.accept(self.power) else base

    def atom(self) -> Expression:
        if self.tokens.accept("("):
            inner = self.expression()
            self.tokens.expect(")")
            return inner
        return self.named_value() if self.tokens.next.isidentifier() else self.number()

    def named_value(self) -> Expression:
        raise NotImplementedError


class Version2(Grammar):
    version = 2
    functions = _words("sin cos tan exp ln sqrt")
    keywords = functions | _words("OPENQASM barrier creg gate if include measure opaque pi qreg reset")
    ranks = _ranks("+ -", "* /")
    prefixes = ("-", "+")
    power = "^"
    integer_form = re.compile("0|[1-9][0-9]*")
    decimal_form = re.compile(r"(?=.*[.eE])([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")

    def actions(self) -> list[Action]:
        return [self.branch()] if self.tokens.accept("if") else super().actions()

    def own_action(self) -> Action:
        if self.tokens.accept("opaque"):
            return tree.GateDefinition(*self.gate_heading(), None)
        gate = tree.GateUse(self.name(), self.in_parentheses(self.expression), ())
        return tree.Application(gate, self.listed(self.reference, ";"))

    def branch(self) -> tree.IfElse:
        self.tokens.expect("(")
        register = self.name()
        self.tokens.expect("==")
        test = tree.Chain(Reference(register), (("==", self.integer()),))
        self.tokens.expect(")")
        if self.tokens.next in self.keywords - {"measure", "reset"}:
            raise self.tokens.error("expected a gate, a measurement or a reset")
        return tree.IfElse(test, tuple(self.statement()), ())

    def integer(self) -> Expression:
        if not self.integer_form.fullmatch(self.tokens.next):
            raise self.tokens.error("expected a whole number")
        return self.number()

    def subscript(self) -> Expression | None:
        if not self.tokens.accept("["):
            return None
        index = self.integer()
        self.tokens.expect("]")
        return index

    def named_value(self) -> Expression:
        if self.tokens.next in self.functions:
            return tree.Call(self.tokens.take(), self.in_parentheses(self.expression))
        name = self.tokens.take() if self.tokens.next == "pi" else self.name()
        if name in ("asin", "acos", "atan") and self.tokens.next == "(":  # Qiskit's additions.
            return tree.Call(name, self.in_parentheses(self.expression))
        return Reference(name)


class Version3(Grammar):
    version = 3
    modifiers = _words("inv pow ctrl negctrl")
    not_compiled = _words(
        "angle array bool box break cal case complex const continue default defcal defcalgrammar delay "
        "duration durationof end extern float for input int let mutable nop output pragma readonly stretch "
        "switch uint void while"
    )
    keywords = (
        modifiers
        | not_compiled
        | _words("OPENQASM barrier bit creg def else false gate gphase if im in include measure")
        | _words("qreg qubit reset return true")
    )
    ranks = _ranks("||", "&&", "|", "^", "&", "== !=", "< <= > >=", "+ -", "* /")
    prefixes = ("-", "!", "~")
    power = "**"
    _digits = "[0-9]+(_[0-9]+)*"
    integer_form = re.compile(
        f"{_digits}|0[bB][01](_?[01])*|0o[0-7](_?[0-7])*|0[xX][0-9a-fA-F](_?[0-9a-fA-F])*"
    )
    decimal_form = re.compile(rf"({_digits}(\.({_digits})?)?|\.{_digits})([eE][+-]?[0-9]{{1,3}})?")

    def actions(self) -> list[Action]:
        tokens = self.tokens
        if tokens.next in self.not_compiled or tokens.next in ("#", "@"):
            raise InputError(
                f"line {tokens.line()}: cannot compile {tokens.next!r}: only qubits, bits, gates, "
                "measurements, resets, subroutines and if statements are read"
            )
        if tokens.accept("if"):
            return [self.branch()]
        if tokens.accept("def"):
            return [self.subroutine()]
        if tokens.next not in ("qubit", "bit"):
            return super().actions()
        declaration = self.declaration()
        actions: list[Action] = [declaration]
        if not declaration.is_quantum and tokens.accept("="):
            actions.append(self.assignment(Reference(declaration.name)))
        tokens.expect(";")
        return actions

    def own_action(self) -> Action:
        tokens = self.tokens
        if tokens.accept("return"):
            return tree.Return(None if tokens.next == ";" else self.expression())
        modifiers = []
        while tokens.next in self.modifiers:
            modifiers.append(self.modifier())
        name = tokens.take() if tokens.next == "gphase" else self.name()
        if not modifiers and tokens.next in ("[", "=", "^=", "&=", "|="):
            return self.update(Reference(name, self.subscript()))
        has_parentheses = tokens.next == "("
        arguments, operands = self.in_parentheses(self.expression), self.listed(self.reference, ";")
        if has_parentheses and not operands and not modifiers and name != "gphase":
            return tree.Call(name, arguments)
        return tree.Application(tree.GateUse(name, arguments, tuple(modifiers)), operands)

    def modifier(self) -> tuple[str, Expression | None]:
        kind, argument = self.tokens.take(), None
        if kind == "pow" or (kind != "inv" and self.tokens.next == "("):
            argument = self.one_in_parentheses()
        self.tokens.expect("@")
        return kind, argument

    def one_in_parentheses(self) -> Expression:
        if self.tokens.next != "(":
            raise self.tokens.error("expected '('")
        return self.atom()

    def update(self, bits: Reference) -> Action:
        if self.tokens.next in ("^=", "&=", "|="):
            return tree.Assignment(bits, tree.Chain(bits, ((self.tokens.take()[0], self.expression()),)))
        self.tokens.expect("=")
        return self.assignment(bits)

    def assignment(self, bits: Reference) -> Action:
        if self.tokens.accept("measure"):
            return tree.Measurement(self.reference(), bits)
        return tree.Assignment(bits, self.expression())

    def declaration(self) -> tree.Declaration:
        is_quantum, size = self.tokens.take() == "qubit", self.subscript()
        return tree.Declaration(is_quantum, self.name(), size)

    def qubit_parameter(self) -> tree.Declaration:
        if self.tokens.next != "qubit":
            raise self.tokens.error("expected 'qubit', the one kind of parameter that is compiled")
        return self.declaration()

    def subroutine(self) -> tree.Subroutine:
        name, result = self.name(), None
        if self.tokens.next != "(":
            raise self.tokens.error("expected '('")
        qubits = self.in_parentheses(self.qubit_parameter)
        if self.tokens.accept("->"):
            self.tokens.expect("bit")
            result = tree.Declaration(False, "the result", self.subscript())
        return tree.Subroutine(name, qubits, result, self.block())

    def branch(self) -> tree.IfElse:
        test, then = self.one_in_parentheses(), self.body()
        return tree.IfElse(test, then, self.body() if self.tokens.accept("else") else ())

    def body(self) -> tuple[Statement, ...]:
        return self.block() if self.tokens.next == "{" else tuple(self.statement())

    def subscript(self) -> Expression | None:
        if not self.tokens.accept("["):
            return None
        index = self.expression()
        if not self.tokens.accept("]"):
            raise self.tokens.error("expected ']' after one plain index")
        return index

    def reference(self) -> Reference:
        if self.tokens.next.startswith("$") and 1 < len(self.tokens.next) <= 10:
            return Reference(f"${int(self.tokens.take()[1:])}")
        return super().reference()

    def atom(self) -> Expression:
        if re.fullmatch('"[01](_?[01])*"', self.tokens.next):
            return tree.BitString(self.string().replace("_", ""))
        return super().atom()

    def named_value(self) -> Expression:
        if self.tokens.next in ("true", "false"):
            return Reference(self.tokens.take())
        name = self.name()
        if self.tokens.next == "(":
            return tree.Call(name, self.in_parentheses(self.expression))
        return Reference(name, self.subscript())


def grammar_of(text: str) -> Grammar:
    """The grammar that the header names. Without one it is version 3, unless qelib1.inc comes first."""
    tokens = Tokens(text)
    if tokens.next == END:
        raise InputError("the circuit is empty")
    if not tokens.accept("OPENQASM"):
        ahead = Tokens(text)
        is_version_2 = ahead.accept("include") and ahead.next[1:-1] == "qelib1.inc"
        return Version2(tokens) if is_version_2 else Version3(tokens)
    if tokens.next not in ("2", "2.0", "3", "3.0", "3.1"):
        raise tokens.error("expected the version 2.0, 3.0 or 3.1")
    grammar = Version2(tokens) if tokens.take().startswith("2") else Version3(tokens)
    tokens.expect(";")
    return grammar
