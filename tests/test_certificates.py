import ast
import contextlib
import io
import random
import re
import runpy
import subprocess
import sys

import pytest
import sympy
from support import DATA, ROOT, double

from q8double import Encoding, FusionSpace, Ising, Program, Qubit, check, load, write_certificate
from q8double.checking.certificate.script import assumed_part, digest

CNOT_WORD = "P s3^-1 s4^-1 s5^-1 P s3 s4 P s3 s1"
FAMILIES = ["published:PhiPhi", "published:SigmaSigma", "published:SigmaPhi"]
EXAMPLES = {path.stem: path.read_text(encoding="utf-8") for path in (ROOT / "examples").glob("*.txt")}


def run_without_the_package(path):
    blocked = (
        "import runpy, sys; sys.modules['q8double'] = sys.modules['numpy'] = None; "
        f"runpy.run_path({str(path)!r}, run_name='__main__')"
    )
    return subprocess.run([sys.executable, "-O", "-c", blocked], capture_output=True, text=True)


@pytest.mark.slow
def test_a_certificate_proves_every_kind_of_claim_alone(tmp_path):
    judgements = [
        check("H = s1 s2 s1"),
        check("H S = (s1 s2)^1000000000"),
        check("I ⊗ S† = s5"),
        check("SX† = s2"),
        check("Y = s1^2 s2^2 []^2"),
        check("CZ = s1 P s3^-1 s5", on=FAMILIES[2]),
        check(f"CNOT = {CNOT_WORD}", on=FAMILIES[1]),
        check("s1 P[1..2, B] = P[1..2, B] s1", on=FusionSpace(double("S3"), "G G G", "G")),
        check("I = (s1^-1 s2)^3 s2^0", on="ising"),
        check("Z = s1^5", on=FusionSpace(load(DATA / "version-1-gram.json"), "tau tau tau", "tau")),
        check("S = s1", on=Encoding(Ising(), ["sigma"] * 4, ["1", "psi"], basis=["1 sigma", "psi sigma"])),
        check("(P s3)^8 P = P", on=FAMILIES[0]),
        check("s1 = M s1", on="ising"),
        check(Program(EXAMPLES["ising-braid-by-measurement"].partition("# Each")[0]), probability="1/2"),
        *(check(Program(EXAMPLES[name])) for name in ("cnot", "ising-cz", "qutrit-swap-01")),
    ]
    write_certificate(judgements, tmp_path / "proof.py")
    done = run_without_the_package(tmp_path / "proof.py")
    assert done.returncode == 0 and done.stdout.count("\nproved") == len(judgements)


@pytest.mark.slow
def test_names_in_a_certificate_stay_text(edited, tmp_path):
    name = '\'"""; raise SystemExit(7) #\\'
    model = edited(double("Z2"), lambda data: data.update(name=name, anyons=["1", name, "b", "c"]))
    write_certificate(check("s1^2 = 1", on=FusionSpace(model, [name, "b"], "c")), tmp_path / "proof.py")
    assert run_without_the_package(tmp_path / "proof.py").returncode == 0


@pytest.fixture
def certified(tmp_path):
    """Gives the text of a certificate, and a function that runs a text: its output, or None if it fails."""
    path = tmp_path / "proof.py"

    def run(text):
        path.write_text(text, encoding="utf-8")
        with contextlib.redirect_stdout(io.StringIO()) as output:
            try:
                runpy.run_path(str(path), run_name="__main__")
            except SystemExit as stop:
                assert str(stop).startswith("FALSE") and not output.getvalue()
                return None
        return output.getvalue()

    def certify(judgement):
        write_certificate(judgement, path)
        return path.read_text(encoding="utf-8"), run

    return certify


def with_new_fingerprint(text):
    return re.sub(r"(?m)^FINGERPRINT = .*", f"FINGERPRINT = {digest(assumed_part(text))!r}", text)


def test_it_names_its_system_and_prints_what_it_assumes(certified):
    text, run = certified([check("S = s1^-1", on=FAMILIES[1]), check("S = s1^-1")])
    output = run(text)
    assert "on published:SigmaSigma (repaired)" in output and "assumes: the matrices listed" in output
    assert "those of D(Q8)" in output and "all 12 exchanges of all orderings" in output
    text, run = certified(check("s1^2 = s1^2", on=FAMILIES[1], as_printed=True))
    assert "(as printed)" in run(text)


@pytest.mark.parametrize(
    "on", ["q8", Qubit(double("Q8"), "Sigma_z Sigma_y Sigma_x", "Delta")], ids=["q8", "Qubit"]
)
def test_a_frame_cannot_be_turned_to_prove_t(certified, on):
    text, run = certified(check("S = s1^-1", on=on))
    order = int(re.search(r"ORDER = (\d+)\n", text)[1])
    first, second, third = re.search(r"\(\s*\(('\w+'), ('\w+'), ('\w+')\),\s*'Delta',\s*\[", text).groups()
    final = re.escape(f"({second}, {first}, {third}),") + r"\s*'Delta',\s*\[\{.*?\}, \{.*?: "
    turned = re.sub(final, lambda match: f"{match[0]}z**{order // 8}*", text, count=1)
    forged = re.sub(
        r"'equals': 'S',\s*'gate': \[\[1, 0\], \[0, .*?\]\]",
        f"'equals': 'T', 'gate': [[1, 0], [0, z**{order // 8}]]",
        turned,
    )
    assert run(text) and text != turned != forged
    assert run(forged) is run(with_new_fingerprint(forged)) is None
    # Only the check of the frames stands in the way: as a mere block, the forged basis does give T.
    assert "with the basis" in run(with_new_fingerprint(forged.replace("'kind': 'qubit'", "'kind': 'block'")))


def is_true_of_the_word(line, on):
    """Puts the printed equation to the package."""
    word, factor, gate, order = re.match(r"(.*) = \((.*)\) \* (\w+), with .* i/(\d+)\)", line).groups()
    value = complex(sympy.sympify(factor).subs("z", sympy.exp(2 * sympy.pi * sympy.I / int(order))))
    judgement = check(word, gate, on=on)
    return judgement and complex(judgement.phase * sympy.sqrt(judgement.probability)) == pytest.approx(value)


def changed_numbers(text, most):
    """The text with each number of its data raised by 1 in turn, or with a seeded sample of them."""
    start, stop = text.index("\n# BEGIN ASSUMED"), text.index("\ndef summed")
    numbers = [match for match in re.finditer(r"\d+", text) if start < match.start() < stop]
    for match in random.Random(0).sample(numbers, min(most, len(numbers))):
        yield f"{text[: match.start()]}{int(match[0]) + 1}{text[match.end() :]}"


EVERY = pytest.param(10**6, marks=pytest.mark.slow)


@pytest.mark.parametrize("most", [40, EVERY])
@pytest.mark.parametrize(
    ("claim", "on"), [("S = s1^-1", "q8"), ("Z = s1^2 s2^8", "ising"), ("CZ = s1 P s3^-1 s5", FAMILIES[2])]
)
def test_with_any_number_changed_it_fails_or_prints_the_truth(certified, claim, on, most):
    text, run = certified(check(claim, on=on))
    assumed = run(text).rpartition("proved: ")[0]
    outputs = [output for output in map(run, changed_numbers(text, most)) if output is not None]
    for output in outputs:
        head, _, line = output.rpartition("proved: ")
        assert head == assumed and is_true_of_the_word(line, on)
    assert len(outputs) < 10


@pytest.mark.parametrize("most", [15, EVERY])
def test_with_any_number_of_a_program_changed_it_fails_or_the_program_is_right(certified, most):
    program = Program(EXAMPLES["ising-cz"])
    text, run = certified(check(program))
    claims = text.index("\nCLAIMS")
    for changed in changed_numbers(text, most):
        if run(changed) is not None:
            claim = ast.literal_eval(changed[claims : changed.index("\ndef summed")].partition(" = ")[2])[0]
            tables = {name: list(table.items()) for name, table in claim["tables"].items()}
            assert check(
                Program(program.as_dict() | {"steps": claim["steps"], "tables": tables}), claim["equals"]
            )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("'word': 's1 s2 s1'", "'word': 's1 s2'"),
        ("'equals': 'H'", "'equals': 'X'"),
        ("'factor': z**3", "'factor': 0"),
        ("'|factor|^2': [1]", "'|factor|^2': [one/2]"),
        ("[[-1, 0], [0, z**2]]", "[[1, 0], [0, z**2]]"),
        ("'size': 2", "'size': 1"),
    ],
)
def test_an_edit_to_something_false_fails_even_with_a_new_fingerprint(certified, old, new):
    text, run = certified(check("H = s1 s2 s1", on=FAMILIES[0]))
    assert old in text and run(with_new_fingerprint(text.replace(old, new))) is None


def test_a_changed_correction_fails(certified):
    text, run = certified(check(Program(EXAMPLES["ising-cz"])))
    assert "(2, 6, 7, 7)" in text and run(text.replace("(2, 6, 7, 7)", "(2, 6)")) is None
