import json

import pytest
from support import DATA, double
from sympy import I, Rational, exp, pi, sqrt

from q8double import (
    FusionSpace,
    InputError,
    Ising,
    LimitError,
    check,
    export,
    load,
    same_modular_data,
    survey,
    table,
    verify,
)
from q8double.common.files import write_atomically


@pytest.mark.parametrize("name", ["Q8", "A4"])
def test_a_loaded_model_works_everywhere(name, tmp_path):
    model = double(name)
    export(model, tmp_path / "first.json")
    loaded = load(tmp_path / "first.json")
    assert (loaded.anyons, loaded.S, loaded.F_symbols(), loaded.R_symbols()) == (
        model.anyons,
        model.S,
        model.F_symbols(),
        model.R_symbols(),
    )
    a = model.anyons[3 if name == "A4" else 8].name
    assert check("s1 s2 s1 = s2 s1 s2", on=FusionSpace(loaded, [a] * 3, a))
    assert table("F", loaded, anyons=[a]).csv() == table("F", model, anyons=[a]).csv()
    assert survey(loaded, [a]).counts() == survey(model, [a]).counts()
    export(loaded, tmp_path / "second.json")
    assert load(tmp_path / "second.json").F_symbols() == model.F_symbols()


def test_stored_files_of_version_1_open_whole():
    toric, s3, fibonacci = (
        load(DATA / f"version-1-{name}.json") for name in ("z2", "s3-modular", "fibonacci")
    )
    assert verify(toric) and len(toric.F_symbols()) == 64 and toric["2a_chi1"].twist == -1
    assert same_modular_data(s3, double("S3")) and s3["D"].dimension == 3 and verify(s3).unchecked
    assert fibonacci["τ"].dimension == (1 + sqrt(5)) / 2 and fibonacci.R("tau", "tau", "1")[0] == exp(
        -4 * I * pi / 5
    )
    assert fibonacci.central_charge == Rational(14, 5)
    with pytest.raises(InputError, match="modular data only"):
        s3.F("C", "C", "C", "C")
    gram = load(DATA / "version-1-gram.json")
    assert verify(gram) and gram.gram("tau", "tau", "1")[0] == (1 + sqrt(5)) / 2


def test_stored_files_of_version_2_open_whole():
    plain, fermion = (load(DATA / f"version-2-{name}.json") for name in ("unbraided", "fermion"))
    assert verify(plain).kind.name == "spherical" and plain["s"].dimension == 1
    assert plain.F("s", "s", "s", "s")[0] == plain.frobenius_schur("s") == -1
    assert verify(fermion).kind.name == "symmetric" and fermion["psi"].twist == -1


def test_only_a_modular_model_is_written_as_version_1(tmp_path):
    for model, version in ((Ising(), 1), (Ising().subcategory("psi"), 2)):
        export(model, tmp_path / "model.json")
        assert json.loads((tmp_path / "model.json").read_text())["version"] == version


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda d: d.update(version=3), "version 3 is newer.*upgrade"),
        (lambda d: d.update(version="1"), '"version" must be 1'),
        (lambda d: d.update(format="other"), "not a model file"),
        (lambda d: d.pop("F"), '"F" is missing'),
        (lambda d: [d.pop(key) for key in ("F", "R", "twists")], '"F" is missing; without it'),
        (lambda d: d.pop("R"), '"R" is missing'),
        (lambda d: d.update(anyons=["1", "a", "a"]), "distinct names"),
        (lambda d: d.update(dims=[0]), "3 integers"),
        (
            lambda d: d["values"].append("__import__('os').getcwd()"),
            r"values\[\d+\].*not part of an exact number",
        ),
        (lambda d: d["values"].append(0.5), "float"),
        (lambda d: d["N"].append([0, 0, 3, 1]), '"N", row 10: 3 is no integer from 0 to 2'),
        (lambda d: d["N"].append([0, 0, 1, 10**30]), "no integer"),
        (lambda d: d["N"].append([0, 0, True, 1]), "no integer"),
        (lambda d: d["F"].append(d["F"][0]), "occur twice"),
        (lambda d: d["R"].append([1, 1, 1, 0, 0, 0]), "has no vertex"),
        (lambda d: d.update(f=d.pop("F"), r=d.pop("R")), r"unknown key 'f' \(did you mean F"),
        (lambda d: d.update(alias={"s": 1}), "did you mean aliases"),
        (lambda d: d.update(aliases={"": 1}), '"aliases" must map names'),
        (lambda d: d.update(name=["Ising"]), '"name" must be a string'),
        (lambda d: d.update(gram=[[1, 1, 0, 0, d["values"].index("0")]]), '"unitary" is true, but.*length 0'),
        (lambda d: d.update(gram="none"), '"gram" must be a list'),
        (lambda d: d.update(gram=[], unitary=False), '"unitary" is false, but'),
    ],
)
def test_a_malformed_file_is_refused_with_the_cause(edited, change, reason):
    with pytest.raises(InputError, match=reason):
        edited(Ising(), change)


@pytest.mark.parametrize("repeat", ['"version": 1', '"unitary": true', '"unitary": false', '"N": []'])
def test_a_key_may_not_occur_twice(repeat, tmp_path):
    text = (DATA / "version-1-z2.json").read_text()
    (tmp_path / "twice.json").write_text(text.replace("{", "{" + repeat + ",", 1))
    with pytest.raises(InputError, match="occurs twice"):
        load(tmp_path / "twice.json")


def test_what_contradicts_nothing_is_kept(edited):
    def change(data):
        data.update(comment="by hand", gram=[[1, 1, 0, 0, data["values"].index("1")]], name="long " * 30)

    model = edited(Ising(), change)
    assert model.is_unitary and model.name == "long " * 30 and model.F_symbols() == Ising().F_symbols()


@pytest.mark.parametrize("name", [None, ""])
def test_a_model_without_a_name_takes_that_of_its_file(edited, name):
    assert edited(Ising(), lambda data: data.update(name=name)).name == "model"


def test_every_truncation_is_refused(tmp_path):
    text = (DATA / "version-1-z2.json").read_text().strip()
    for length in range(0, len(text), 37):
        (tmp_path / "cut.json").write_text(text[:length])
        with pytest.raises(InputError, match="truncated" if length else "empty"):
            load(tmp_path / "cut.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_other_encodings(encoding, tmp_path):
    text = json.dumps(json.loads((DATA / "version-1-z2.json").read_text()), indent=1).replace("\n", "\r\n")
    (tmp_path / "model.json").write_bytes(text.encode(encoding))
    assert load(tmp_path / "model.json").S == double("Z2").S


def test_an_interrupted_write_leaves_the_old_file_and_no_litter(tmp_path):
    def pieces():
        yield "new"
        raise KeyboardInterrupt

    (path := tmp_path / "kept.json").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_atomically(path, pieces())
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"anyons": [f'a"{k}' for k in range(401)]}, "more than 400 anyons"),
        ({"N": [[0, 0, 0, 99_999]]}, "15,000,000 F symbols"),
        ({"N": [[]] * 200_001}, '"N" has more than the limit of 200,000 rows'),
        ({"values": ["E(521)"]}, "field of degree"),
    ],
)
def test_a_long_model_file_meets_its_limits_before_its_tables_are_parsed(fields, complaint, tmp_path):
    data = {"format": "q8double-model", "version": 1, "F": [], "anyons": ["1"], "values": ["1"], "N": []}
    text = json.dumps(data | fields).replace('"F": []', f'"F": [{"[not JSON], " * 200_000}[]]')
    (tmp_path / "long.json").write_text(text)
    with pytest.raises(LimitError, match=complaint):
        load(tmp_path / "long.json")


def test_a_long_model_file_within_the_limits_opens_whole(tmp_path):
    export(Ising().renamed(["1", "F", "N"]), path := tmp_path / "long.json")
    path.write_text(path.read_text().replace('"F": [\n', '"F": [' + " " * 3_000_000))
    assert verify(load(path))
