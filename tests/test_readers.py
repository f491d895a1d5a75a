"""What all readers share: they act alike on every Python, and take comments in any encoding."""

import ast
import re
from pathlib import Path

import pytest

import q8double
from q8double import InputError, QuantumDouble, compile_circuit, parse_word

QASM = 'OPENQASM 3; include "stdgates.inc"; qubit q;\n'


def is_possessive(pattern):
    """Whether it has a possessive quantifier or an atomic group, outside escapes and sets of characters."""
    plain = re.sub(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]", "x", pattern)
    return bool(re.search(r"(?:[*+?]|\{[0-9,]+\})\+|\(\?>", plain))


def test_possessive_patterns_are_recognised():
    assert all(map(is_possessive, [r"\s*+", "(?:a|b)++", "a?+", r"\d{1,10}+", "(?>a)", r"\\*+", "[a]*+"]))
    assert not any(map(is_possessive, [r"\*+", "[*+]", r"\++", r"[\]*+]", "a*?", r"\(?>"]))


def test_no_pattern_is_possessive():
    """Python 3.11.2, which Debian 12 has, matches such patterns wrongly."""
    found = [
        f"{path.name}, line {node.lineno}"
        for path in Path(q8double.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and is_possessive(node.value)
    ]
    assert found == []


@pytest.mark.parametrize(
    "gates", ["h q; /* open\nx q;", "h q; /* shut */ /* open", "/* open */ h q; /*/ x q;"]
)
def test_a_comment_that_never_ends_is_refused(gates):
    with pytest.raises(InputError, match="a comment that never ends"):
        compile_circuit(QASM + gates)


@pytest.mark.parametrize(
    ("read", "pieces"),
    [
        (parse_word, ["s1^", " ", "x"]),
        (parse_word, ["s1^{", " ", "x"]),
        (parse_word, ["(", " ", "x"]),
        (parse_word, ["(1", " ", "("]),
        (parse_word, ["[", " ", "x]"]),
        (compile_circuit, [QASM, " ", "/*"]),
        (compile_circuit, [QASM, "/* ", ""]),
        (QuantumDouble, ["(1,2)", " ", "(x"]),
        (QuantumDouble, ["(1", " ", "x"]),
        (QuantumDouble, ["(", "1 ", "x"]),
        (QuantumDouble, ["(", "1", "x"]),
        (QuantumDouble, ["(1,2)", "\n", "x"]),
        (QuantumDouble, ["", "(1 )", "x"]),
    ],
)
def test_a_fault_after_a_long_run_is_refused(read, pieces):
    """A pattern that tried every way to cut the run would take minutes or years."""
    before, repeated, after = pieces
    with pytest.raises(InputError):
        read(before + repeated * (99_000 // len(repeated)) + after)
