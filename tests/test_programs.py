"""The three forms of a program, and running one."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import DATA, ROOT, double
from sympy import Rational, sqrt

from q8double import InputError, Ising, LimitError, Program, check, load, parse_word

EXAMPLES = sorted((ROOT / "examples").glob("*.txt"))
START = "start sigma sigma sigma -> sigma = |1>\n"


def assert_converts(program):
    assert Program(program.text()) == program == Program(json.dumps(program.as_dict()))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_convert_without_loss(path, tmp_path):
    assert_converts(program := Program.read(path))
    program.save(tmp_path / "saved.json")
    comments = [line for line in path.read_text(encoding="utf-8").splitlines() if line.startswith("#")]
    assert set(comments) <= set(Program.read(tmp_path / "saved.json").text().splitlines())


def test_a_stored_file_of_version_1_opens_whole():
    program = Program.read(DATA / "version-1-program.json")
    assert program.as_dict() == json.loads((DATA / "version-1-program.json").read_text())
    assert_converts(program)
    assert check(program) and program.distribution() == {(1,): 1}


NAMES = st.sampled_from(
    ["a", "1", "if", "s1", "c[0]", "x y", 'q"#', "|>", "Φ̃", "braid", "-3", "nothing", "a=b", "\\"]
)
TURNS = st.lists(st.sampled_from([1, -1, 2]), max_size=3)


@settings(max_examples=150)
@given(st.data())
def test_any_program_converts_without_loss(data):
    def draw(strategy):
        return data.draw(strategy)

    charge, other, table = draw(st.lists(NAMES, min_size=3, max_size=3, unique=True))
    value = draw(NAMES | st.integers(-2, 2) | TURNS)
    program = Program().start(
        [draw(NAMES) for _ in range(3)], "t", {("a",): "-(1+I)/2", ("b",): "-1 + sqrt(5)"}
    )
    program = program.measure(1, 2, charge).lookup(table, charge, other, {draw(NAMES): value})
    program = program.exchange(*draw(TURNS), when={other: value, charge: draw(NAMES)}).set(other, draw(TURNS))
    assert_converts(program.exchange(other, shift=draw(st.integers(0, 1))).output(other, charge))


def test_the_python_form():
    built = Program().measure(1, 2, "a").lookup("fix", "a", "w", {"1": [], "psi": parse_word("s2 s1^-1")})
    text = "measure 1..2 -> a\nw = fix(a)\nbraid w\nfix(1) = nothing\nfix(psi) = exchange -1 2"
    assert built + Program().exchange("w") == Program(text)


@pytest.mark.parametrize(
    "text",
    [
        "measure 1..2 -> a\nbraid s2 s1^-1 if a = 1",
        "MEASURE 1-2 → a\nif a == 1: σ₂σ₁⁻¹",
        'a = measure anyons 1 to 2\nexchange -1, 2 if a = "1"',
        "\ufeffmeasure 1, 2 into a\r\n\r\n\tif a = 1 then braid \\sigma_2 \\sigma_1^{-1}\u00a0",
    ],
)
def test_ways_to_write_the_same_steps(text):
    assert Program(text).as_dict()["steps"] == [
        {"do": "measure", "anyons": [1, 2], "into": "a"},
        {"do": "braid", "turns": [-1, 2], "if": {"a": "1"}},
    ]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("braid s1\nbriad s2", "line 2: unknown instruction 'briad' .did you mean braid"),
        ("braid 1 2", "line 1: numbers alone do not show which exchange is first"),
        ("braid [1, 2]", "line 1: numbers alone"),
        ("exchange s1 s2", "line 1: exchange takes positions"),
        ("braid", "line 1: the braid is missing"),
        ("braid f(a)", "line 1: look the braid up first"),
        ("exchange 1-2", "line 1: exchange takes positions"),
        ("measure 1..2 -> a\nif a = psi:\n  braid s1", "line 2: a condition stands on the line of its step"),
        ("w = psi\nbraid s1 if w = pis", "line 2: unknown value of w 'pis'"),
        ("protocol.txt", "use Program.read"),
        ("exchange 0", "line 1: exchanges count from 1"),
        ("braid s1 M", "line 1: a braid holds exchanges only"),
        ("braid s1 s2 oops", "line 1: cannot read 'oops'"),
        ("measure 1 4 -> a", "line 1: only neighbours"),
        ("measure 1..2", "line 1: cannot read this line; it should be like: measure"),
        ("measure 3..2 -> a", "line 1: there are no anyons 3 to 2"),
        (START + "\nbraid s3", "line 3: there is no generator s3 on 3 anyons"),
        ("braid s1 if a = 1", "line 1: no earlier step sets the variable 'a'"),
        ("measure 1..2 -> a\nbraid s1 if a = 1 or a = psi", "line 2: a condition tests with = or !="),
        ("measure 1..2 -> a\nbraid s1 if a = 1 or a = psi", "line 2: a condition tests"),
        ("measure 1..2 -> a\nbraid s1 if", "line 2: cannot read"),
        ("measure 1..2 -> a\nmeasure 1..2 -> b\nbraid s1 if a = b", "line 3: b is a variable"),
        ("measure 1..2 -> a\nbraid a", "line 2: a holds no braid"),
        ("measure 1..2 -> s1\nbraid s1", "line 2: s1 is both a variable and a braid"),
        (
            'c = 0\nbraid s1 if c = "1"',
            "line 2: c holds a number, so it never equals '1'; 1 is a number, and",
        ),
        ("c = 0\nbraid s1 if c = psi", "line 2: c holds a number, so it never equals"),
        ("measure 1..2 -> a\nw = fix(a)", "line 2: unknown table 'fix'"),
        ("measure 1..2 -> a\nw = fix(a)\nfix(1, 1) = 0", "line 2: the table fix has 2 keys, not 1"),
        ("fix(psi) = 0\nfix(psi) = 1", "line 2: the table has a row with these keys"),
        ('measure 1..2 -> a\nw = fix(a)\nfix(1) = 0\nfix("1") = 1', "line 2, in the table fix: two rows"),
        ("output a", "the outputs: no earlier step"),
        ("model Ising\nmodel Ising", "line 2: the model is stated twice"),
        ("state |1>", "line 1: a state belongs to the block above"),
        ("start sigma sigma sigma -> sigma", "line 1: give the state"),
        ("start sigma sigma sigma -> sigma = 0.7 |1>", "line 1: 0.7 is a float"),
        ("start sigma sigma sigma -> sigma = 1+i |1>", "line 1: put the amplitude"),
        ("start sigma sigma sigma -> sigma = |1> |psi>", "line 1: cannot read"),
        ("start sigma sigma sigma -> sigma = |1, psi>", "line 1: a tree of 3 anyons is labelled"),
        ('braid s1 if "a', "line 1: a quotation mark is never closed"),
        ("braid s1^1000000000", "line 1: .*limit of 100,000"),
    ],
)
def test_bad_text_is_refused_by_line(text, error):
    with pytest.raises(InputError, match=error):
        Program(text)


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (lambda data: data.update(version=3), "newer than 2"),
        (lambda data: data.update(stpes=[]), "unknown key 'stpes'"),
        (lambda data: data["steps"][0].update(do="project"), "step 1: unknown operation"),
        (lambda data: data["steps"][0].update(shift=1), "step 1: unknown key 'shift'"),
        (lambda data: data["steps"][0].update(anyons=[1, 2, 3]), "step 1: expected the first and the last"),
        (lambda data: data["steps"][4].update(turns=[1.0]), "step 5: expected an integer"),
        (lambda data: data["steps"][4].update({"if": {"c": True}}), "step 5: expected a name, an integer"),
        (lambda data: data["steps"][4].update({"if": {"e": 1}}), 'step 5: e holds a name.*"1" in quotes'),
        (lambda data: data["tables"]["bit"].append([["1"], 1]), "the table bit: two rows"),
        (lambda data: data["start"][0]["state"][0][0].pop(), "start block 1: term 1: expected 2 charges"),
        (lambda data: data["start"][0]["state"].append([["1", "psi"], "0"]), "the same total charge"),
    ],
)
def test_bad_json_is_refused_by_step(change, error):
    change(data := json.loads((DATA / "version-1-program.json").read_text()))
    with pytest.raises(InputError, match=error):
        Program(data)


def test_probabilities_from_a_superposition():
    """The two bases of three Ising anyons differ by a Hadamard matrix."""
    program = Program("start sigma sigma sigma -> sigma = (3 |1> + 4 |psi>)/5\nmeasure 2..3 -> a\noutput a")
    assert program.distribution(Ising()) == {("1",): Rational(49, 50), ("psi",): Rational(1, 50)}


def test_probabilities_in_a_gauge_with_gram_matrices():
    """A pair from the vacuum is found there again with probability 1/d^2."""
    program = Program("start tau tau -> 1\nstart t t -> 1\nmeasure 2..3 -> a\noutput a")
    assert program.distribution(load(DATA / "version-1-gram.json"))["1",] == (3 - sqrt(5)) / 2


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("start sigma sigma sigma -> sigma = |1> + |psi>", "line 1: the state has the squared length 2"),
        ("start sigma sigma sigma -> sigma = |sigma>", "line 1: sigma and sigma do not fuse to sigma"),
        (START + "measure 1..2 -> a\nbraid s1 if a = pis", "line 3: unknown anyon 'pis'"),
        (
            START + "measure 2..3 -> a\nc = bit(a)\nbit(1) = 0",
            "after a = psi: at line 3, the table bit has no row",
        ),
        (START + "measure 2..3 -> a\nc = 1 if a = psi\noutput c", "after a = 1: c has not been set"),
        (START + START + "measure 1..6 -> a\noutput a", "depend on the joint charges"),
    ],
)
def test_what_cannot_be_run(text, error):
    with pytest.raises(InputError, match=error):
        Program(text).distribution(Ising())


def test_multiplicities_must_be_stated():
    start = "start 1a_chi3 1a_chi3 -> 1a_chi3 = |{}>\nmeasure 1..2 -> a\noutput a"
    assert Program(start.format("; 1")).distribution(double("A4")) == {("1a_chi3",): 1}
    with pytest.raises(InputError, match="multiplicity 2"):
        Program(start.format("")).distribution(double("A4"))


def test_branches_that_never_merge_stop_at_the_limit(monkeypatch):
    monkeypatch.setattr("q8double.programs.runner.MAX_BRANCHES", 100)
    rounds = "".join(f"measure {1 + k % 2}..{2 + k % 2} -> m{k}\n" for k in range(30))
    with pytest.raises(LimitError, match=r"line 9: .*100 different branches"):
        Program(START + rounds + "output " + " ".join(f"m{k}" for k in range(30))).distribution(Ising())


def test_the_commands(cli, tmp_path):
    (path := tmp_path / "p.txt").write_text(
        "model D(S3)\nstart D D -> A\nmeasure 1..2 -> a\noutput a", "utf-16"
    )
    assert cli("run", path)[:2] == (0, "a  probability\nA  1\n")
    assert cli("convert", path, "--group", "S3", "--output", tmp_path / "p.json")[0] == 0
    assert json.loads((tmp_path / "p.json").read_text())["start"][0]["anyons"] == ["2a_chi0"] * 2
    assert json.loads(cli("run", tmp_path / "p.json", "--json")[1])["distribution"][0]["probability"] == "1"
    assert cli("convert", path, "--output", path)[0] == cli("check", "--program", path)[0] == 2
