"""What all readers share: they act alike on every Python, and take comments in any encoding."""

import ast
import re
from pathlib import Path

import pytest

import q8double
from q8double import Encoding, InputError, Program, QuantumDouble, check_file, compile_circuit, parse_word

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


FILES = {
    "program": (
        lambda path: Program.read(path).as_dict(),
        "# café … €\nexchange 1 # déjà\nmeasure 1..2 -> a\n",
    ),
    "encoding": (
        lambda path: Encoding.read(path).layout,
        "model Ising # é\nblock sigma sigma sigma -> sigma",
    ),
    "claims": (lambda path: check_file(path).as_dict(), "% é\nX = s2^2 # é\nZ = s1^2"),
    "circuit": (lambda path: compile_circuit(path).program, QASM + "/* é\né */ h q; // é\ns q;"),
}


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("kind", FILES)
def test_a_comment_in_cp1252_is_read(kind, newline, tmp_path):
    (read, text), path = FILES[kind], tmp_path / "file"
    path.write_text(text, encoding="utf-8")
    expected = read(path)
    path.write_text(text, encoding="cp1252", newline=newline)
    assert read(path) == expected


def test_a_comment_may_hold_any_bytes(tmp_path):
    (path := tmp_path / "file").write_bytes(b"# " + bytes(range(128, 256)) + "\nmeasure 1..2 -> é".encode())
    assert Program.read(path).as_dict()["steps"][0]["into"] == "é"


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("program", "# é\nmeasure 1..2 -> é"),
        ("program", '# é\nmeasure 1..2 -> "#é"'),
        ("program", '# é\rmeasure 1..2 -> "\\"#é"'),
        ("program", '{"format": "q8double-program", "version": 1, "steps": [],\n"note": "# é"}'),
        ("claims", "# é\r\nX = s2^2 é # a flip"),
        ("circuit", "/* é\n*/ qubit é;"),
        ("circuit", '// é\ninclude "//é";'),
    ],
)
def test_cp1252_outside_a_comment_is_refused_with_its_line(kind, text, tmp_path):
    (path := tmp_path / "file").write_bytes(text.encode("cp1252"))
    with pytest.raises(InputError, match="line 2: not UTF-8"):
        FILES[kind][0](path)


@pytest.mark.parametrize(
    ("use", "same", "is_noted"),
    [
        ("g(2*pi) q;", "z q;", True),
        ("g(-pi) q;", "sdg q;", True),
        ("g(6.283185307179586) q;", "z q;", True),
        ("gate f(t) a { g(2*t) a; } f(pi) q;", "z q;", True),
        ("g(pi) q; g(0) q; p(4*pi) q;", "s q;", False),
    ],
)
def test_an_angle_that_the_specification_would_wrap_gets_a_note(use, same, is_noted):
    compiled = compile_circuit(QASM + "gate g(t) a { p(t/2) a; }" + use)
    assert compiled.operator() == compile_circuit(QASM + same).operator()
    assert any("passed to g as written" in note for note in compiled.proof.notes) == is_noted


def test_version_2_wraps_no_angle():
    compiled = compile_circuit('include "qelib1.inc"; qreg q[1]; gate g(t) a { u1(t/2) a; } g(2*pi) q;')
    assert not any("as written" in note for note in compiled.proof.notes)
