"""What all readers share: one reading on every Python, comments in any encoding, and early limits on size."""

import ast
import json
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import q8double
from q8double import (
    Encoding,
    InputError,
    Program,
    QuantumDouble,
    check,
    check_file,
    compile_circuit,
    parse_word,
)
from q8double.braids.word_text import require_word_size
from q8double.circuits.gate_text import require_gate_size
from q8double.common.files import long_lines
from q8double.programs.forms.size import require_small_json, require_small_text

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


@given(st.text("ab\n", max_size=30), st.integers(0, 6))
def test_the_long_lines_are_found(text, length):
    lines = enumerate(text.split("\n"), start=1)
    assert list(long_lines(text, length)) == [(number, line) for number, line in lines if len(line) > length]


def read_claims(text):
    with TemporaryDirectory() as folder:
        (path := Path(folder, "claims")).write_text(text, encoding="utf-8")
        return check_file(path)


def zeros(size):
    return str([[0] * size] * size)


def shared(shape):
    """An array that takes no memory until it is copied."""
    return np.broadcast_to(0, shape)


# Each input begins with a fault that its parser would name, so the size is seen to be tested before.
TOO_LARGE = {
    "steps": (Program, lambda: "?\n" + "exchange 1\n" * 2_100_000, "2,000,000 steps"),
    "assignments": (Program, lambda: "?\n" + "# why\n a=t(b)\n(σ₁)^2\n" * 1_000_001, "2,000,000 steps"),
    "lines": (Program, lambda: "?" + "\n" * 10_000_001, "10,000,000 lines"),
    "a line": (Program, lambda: "?\n" + "#" * 2_000_001, "line 2: .* 2,000,000 characters"),
    "exchanges": (Program, lambda: "?\nexchange" + " -1," * 100_001, "line 2: .* 100,000 exchanges"),
    "starts": (Program, lambda: "?\n" + "start a a -> 1\n" * 50_001, "100,000 anyons"),
    "blocks": (Program, lambda: "?\n" + "block a a a a -> 1\n" * 50_001, "100,000 anyons"),
    "JSON steps": (Program, lambda: "{?" + '{"do": "braid"},' * 2_000_001, "2,000,000 steps"),
    "JSON objects": (Program, lambda: "{?" + "{}," * 10_000_000, "10,000,000 objects"),
    "JSON exchanges": (Program, lambda: '{? "turns": ' + str([1] * 100_001), "100,000 exchanges"),
    "JSON starts": (Program, lambda: "{?" + '{"state": []},' * 100_001, "100,000 anyons"),
    "data steps": (Program, lambda: {"steps": [{}] * 2_000_001}, "2,000,000 steps"),
    "data exchanges": (Program, lambda: {"steps": [{"turns": [1] * 100_001}]}, "100,000 exchanges"),
    "data anyons": (Program, lambda: {"start": [{"anyons": ["a"] * 50_001}] * 2}, "100,000 anyons"),
    "letters": (parse_word, lambda: "?" + "(s1 P[1..2, psi] σ₂)^2" * 333_334, "1,000,000 factors"),
    "a list's text": (parse_word, lambda: "?" + str([1] * 1_000_001), "1,000,000 factors"),
    "a list": (parse_word, lambda: range(10**12), "1,000,000 factors"),
    "a gate": (check, lambda: "[[?]] " + zeros(513) + " = s1", "512 rows"),
    "a claim's gate": (read_claims, lambda: "?\ns1 = " + zeros(513), "line 2, column 1542: .* 512 rows"),
    "a claim's word": (read_claims, lambda: "?\nX = " + "s1" * 1_000_001, "line 2, .* 1,000,000 factors"),
    "operations": (compile_circuit, lambda: QASM + "?" + "h q;" * 200_001, "200,000 operations"),
    "a group's array": (QuantumDouble, lambda: shared((5041, 5041)), "more than 5040 elements"),
    "a group's rows": (QuantumDouble, lambda: [[None]] * 5041, "more than 5040 elements"),
    "generators": (QuantumDouble, lambda: ["(1,2"] * 5041, "100 generators"),
    "a cocycle": (lambda table: QuantumDouble("Z2", twist=table), lambda: shared((201,) * 3), "order 200"),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", TOO_LARGE)
def test_an_input_past_a_limit_is_refused_before_it_is_parsed(kind):
    read, make, limit = TOO_LARGE[kind]
    with pytest.raises(InputError, match=limit):
        read(make())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("require", "make"),
    [
        (require_small_text, lambda: "exchange 1\n" * 2_000_000 + "# s1\n\nbraid (a) = 1\nt(b) = 2\nend\n"),
        (require_small_text, lambda: "exchange" + " 1" * 100_000 + " shift 2 # exchange" + " 1" * 100_001),
        (require_small_text, lambda: "start a a -> 1\nblock a a -> 1\nblock a a -> 1\n" * 50_000),
        (require_small_json, lambda: json.dumps({"turns": [-1] * 100_000, "note": str([1] * 100_001)})),
        (require_word_size, lambda: r"\sigma_1^{-1}\, \mathcal{P}[1..2, psi] [1, 2] {3, {1,}}" * 200_000),
        (require_gate_size, lambda: zeros(512).replace("]]", r"],\, ]").replace("0", "Sqrt[2]", 600)),
    ],
)
def test_the_early_counts_pass_an_input_at_the_limit(require, make):
    assert require(make()) is None


def test_what_is_no_operation_is_not_counted_as_one():
    assert compile_circuit(QASM + "h q; /*" + "h q;" * 200_001 + "*/").proof
    with pytest.raises(InputError, match="but found '\\?'"):
        compile_circuit(QASM + "?" + "h q; barrier q;" * 200_000)
