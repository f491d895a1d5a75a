"""Folders of decimals in the layouts of CategoryData.jl and the AnyonWiki."""

import json
import random
import re
from contextlib import suppress
from functools import cache

import mpmath as mp
import numpy as np
import pytest
import sympy
from decimal_tables import DIGITS, LAYOUTS, mixed, numeral, of_model, regauged, su2, write
from hypothesis import given, settings
from hypothesis import strategies as st

from q8double import Fibonacci, InputError, Ising, LimitError, QuantumDouble, export, load, verify_model
from q8double.common.errors import IncompleteProofError

su2 = cache(su2)
GOLDEN = (1 + sympy.sqrt(5)) / 2


def fibonacci():
    """The whole spins of SU(2)_3."""
    n, f, r = su2(3)
    return tuple(
        {tuple(k // 2 for k in key): x for key, x in table.items() if not any(k % 2 for k in key)}
        for table in (n, f, r)
    )


def cyclic(order):
    n = {(a, b, (a + b) % order): 1 for a in range(order) for b in range(order)}
    f = {(a, b, c, (e + c) % order, e, 0, 0, (b + c) % order, 0, 0): 1 for a, b, e in n for c in range(order)}
    return n, f, None


def same(x, y):
    return abs(complex(x) - complex(y)) < 1e-12


def remark(model):
    return " ".join(note for verdict in verify_model(model) for note in verdict.notes)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_cyclotomic_gauge_is_kept(layout, tmp_path):
    model = load(write(tmp_path, of_model(Ising()), layout, places=20))
    assert verify_model(model) and model.is_unitary
    assert model.category.symbols.f.values.values == Ising().category.symbols.f.values.values
    assert "in the file's own gauge; they agree with the file to 20 digits" in remark(model)


@pytest.mark.parametrize("places", [None, 20, 64])
def test_the_unitary_gauge_of_fibonacci_is_changed_and_its_lengths_kept(places, tmp_path):
    model = load(write(tmp_path, fibonacci(), "anyonwiki", places))
    assert repr(verify_model(model).kind) == "a unitary modular category"
    assert same(model["2"].dimension, GOLDEN) and not model.is_unitary
    assert "after a change of gauge" in remark(model)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.integers(1, 4), st.integers(0, 1000), st.sampled_from([0, 1]))
def test_any_gauge_of_su2_is_recognised(tmp_path_factory, k, seed, stretch):
    model = load(write(tmp_path_factory.mktemp("su2"), regauged(su2(k), seed, stretch)))
    assert repr(verify_model(model).kind) == "a unitary modular category"
    for j, anyon in enumerate(model):
        assert same(anyon.twist, mp.expjpi(j * (j + 2) / (2 * k + 4)))


@cache
def tetrahedral_charges():
    """Rep(A4), in which 3 x 3 holds 3 twice: the first four anyons of the double."""
    tables = of_model(QuantumDouble("A4"))
    return tuple({key: x for key, x in table.items() if max(key) < 4} for table in tables)


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["categorydata", "categorydata-new"])
@pytest.mark.parametrize("change", [regauged, mixed])
def test_multiplicities_are_recognised_in_any_orthonormal_basis(change, layout, tmp_path):
    model = load(write(tmp_path, change(tetrahedral_charges(), 2), layout, places=20))
    kind = verify_model(model).kind
    assert kind.name == "symmetric" and kind.unitary and [a.dimension for a in model] == [1, 1, 1, 3]
    assert ("rotates the vertices" in remark(model)) == (change is mixed)
    with pytest.raises(InputError, match="fusion multiplicities"):
        export(model, tmp_path / "out", layout="anyonwiki")


@pytest.mark.slow
def test_rotating_the_vertices_does_not_hide_a_changed_digit(tmp_path):
    wrong = changed(mixed(tetrahedral_charges(), 2), -1, lambda x: x + mp.mpf("1e-17"))
    with pytest.raises(IncompleteProofError):
        load(write(tmp_path, wrong, places=20))


def test_a_galois_conjugate_is_proved_and_not_called_unitary(tmp_path):
    assert verify_model(load(write(tmp_path, regauged(su2(3, galois=3), 1)))).kind.unitary is False


def test_a_table_without_r_is_not_braided(tmp_path):
    n, f, _ = regauged(su2(2), 1)
    assert verify_model(load(write(tmp_path, (n, f, None)))).kind.name == "spherical"


def test_a_verdict_on_gates_says_that_the_values_were_recognised(tmp_path, cli):
    folder = write(tmp_path, regauged(fibonacci(), 5))
    code, output, _ = cli("check", "Z = s1^5", "--model", folder, "--anyons", "2 2 2", "--total", "2")
    assert code == 0 and "recognised from decimals, after a change of gauge" in output
    code, output, _ = cli("verify", "--model", folder, "--json")
    assert (
        code == 0
        and re.search("agree with the file to (39|40) digits", output)
        and json.loads(output)["holds"]
    )


def changed(tables, place, change):
    n, f, r = tables
    with mp.workdps(DIGITS):
        return n, {**f, (key := list(f)[place]): change(f[key])}, r


@pytest.mark.slow
@pytest.mark.parametrize(("gauge", "digits"), [("own", (3, 17, 39, 40)), ("random", (3, 38))])
def test_one_changed_digit_is_never_proved(gauge, digits, tmp_path, cli):
    tables = su2(2) if gauge == "own" else regauged(su2(2), 3)
    for place in (0, 20, -1):
        for digit in digits:
            wrong = changed(tables, place, lambda x, digit=digit: x + 2 * mp.mpf(10) ** -digit)
            code, _, errors = cli("verify", "--model", write(tmp_path, wrong))
            assert code == 1 or (code == 3 and "largest residual" in errors)


@pytest.mark.parametrize("change", [lambda x: -x, lambda x: 0 * x])
def test_an_exact_but_wrong_entry_is_refuted(change, tmp_path):
    assert not verify_model(load(write(tmp_path, changed(fibonacci(), -1, change))))


def test_a_missing_line_is_refuted(tmp_path):
    n, f, r = su2(2)
    report = verify_model(load(write(tmp_path, (n, dict(list(f.items())[:-1]), r))))
    assert "has none in the row" in next(verdict for verdict in report if not verdict).witness


def test_a_tiny_entry_among_whole_numbers_is_not_taken_for_the_noise_of_doubles(tmp_path):
    with pytest.raises(IncompleteProofError):
        load(write(tmp_path, changed(cyclic(2), -1, lambda x: mp.mpc(1, "1e-30"))))


@pytest.mark.parametrize(
    "number", ["1.00000000000000100000 0", "1.00000000000000000001 0", "1 0.0000000000000000001", "1 1e-20"]
)
def test_whole_numbers_are_held_to_the_last_place(number, tmp_path):
    folder = write(tmp_path, cyclic(2), places=20)
    *lines, last = (folder / "F.txt").read_text().split("\n")
    (folder / "F.txt").write_text("\n".join([*lines, f"{last.rsplit(' ', 2)[0]} {number}"]))
    with pytest.raises(IncompleteProofError, match="line 8: the number is not recognised"):
        load(folder)


def test_doubles_printed_with_twenty_places_are_trusted_as_doubles(tmp_path):
    n, f, r = su2(2)
    f, r = ({key: mp.mpc(complex(x)) for key, x in table.items()} for table in (f, r))
    assert re.search("to 1[56] digits", remark(load(write(tmp_path, (n, f, r), places=20))))


def with_pivotal(tmp_path, tables, coefficients):
    folder = write(tmp_path, tables, "anyonwiki")
    lines = (f"{a + 1}\t{numeral(p.real, 40)}\t{numeral(p.imag, 40)}" for a, p in enumerate(coefficients))
    (folder / "1_pivsol.txt").write_text("\n".join(lines))
    return load(folder)


def test_pivotal_coefficients_choose_the_dimensions_and_are_judged(tmp_path):
    model = with_pivotal(tmp_path, cyclic(2), [1, -1])
    assert verify_model(model) and model["2"].dimension == -1
    assert not verify_model(with_pivotal(tmp_path, cyclic(2), [1, 2]))
    with mp.workdps(DIGITS):
        roots, wrong = mp.unitroots(3), [1, mp.j, -mp.j]
    model = with_pivotal(tmp_path, cyclic(3), roots)
    assert verify_model(model) and "pivotal structure is not spherical" in remark(model)
    assert not verify_model(with_pivotal(tmp_path, cyclic(3), wrong))


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("F.txt", "\n1 1 1 1 1 1 1 1 1 1 1 0", "line 37: an earlier line has the same labels"),
        ("F.txt", "\n1 1 1 2 1 1 1 1 1 1 1 0", "line 37: the fusion rules allow no such symbol"),
        ("F.txt", "\n9 1 1 1 1 1 1 1 1 1 1 0", "line 37: the fusion rules allow no such symbol"),
        ("R.txt", "\n1 1 1 1 1 1", "expected the 7 columns"),
        ("R.txt", "\n0 1 1 1 1 1 0", "'0' is no label"),
        ("R.txt", "\n1 1 1 1 1 0,5 0", "'0,5' is no decimal"),
        ("R.txt", "\n1 1 1 1 1 nan 0", "'nan' is no decimal"),
        ("R.txt", "\n1 1 1 1 1 1e-900 0", "past the limits"),
        ("N.txt", "\n999 1 1 1", "past the limits"),
        ("R2.txt", "1", "no part of the layout"),
    ],
)
def test_what_is_not_understood_is_refused(name, text, complaint, tmp_path):
    folder = write(tmp_path, su2(2))
    with open(folder / name, "a") as file:
        file.write(text)
    with pytest.raises(InputError, match=complaint):
        load(folder)


def test_a_folder_must_hold_one_table(tmp_path):
    with pytest.raises(InputError, match="without a table"):
        load(tmp_path)
    write(tmp_path, su2(1), "anyonwiki").rename(tmp_path / "other")
    assert len(load(tmp_path)) == 2
    write(tmp_path, su2(1), "anyonwiki")
    with pytest.raises(InputError, match="several categories; name one: other, table"):
        load(tmp_path)


@pytest.mark.parametrize("layout", ["categorydata", "anyonwiki"])
@pytest.mark.parametrize("make", [Fibonacci, Ising, lambda: QuantumDouble("Z3")])
def test_an_export_is_read_back(make, layout, tmp_path):
    export(make(), tmp_path / "out", layout=layout)
    model = load(tmp_path / "out")
    assert verify_model(model).kind.unitary and model.category.s_matrix == make().category.s_matrix


def test_an_export_is_in_the_unitary_gauge_and_the_released_column_order(tmp_path):
    export(Fibonacci(), tmp_path / "out", layout="categorydata")
    with mp.workdps(DIGITS):
        expected = numeral(mp.phi**-0.5, 64)
    assert f"2 2 2 2 1 1 1 1 2 1 {expected} 0\n" in (tmp_path / "out" / "F.txt").read_text()


def test_an_export_replaces_only_an_export(tmp_path, cli):
    out = tmp_path / "out"
    arguments = ("export", "--layout", "categorydata", "--output", out, "--model")
    assert cli(*arguments, "ising")[0] == cli(*arguments, "fibonacci")[0] == 0
    assert "overwrite the input" in cli(*arguments, out)[2]
    (out / "README").write_text("mine")
    assert "it holds README" in cli(*arguments, "ising")[2]
    assert len(load(out)) == 2 and [path.name for path in tmp_path.iterdir()] == ["out"]


def test_an_interrupted_export_leaves_the_old_one(tmp_path, monkeypatch):
    export(Ising(), tmp_path / "out", layout="anyonwiki")

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("os.fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        export(Fibonacci(), tmp_path / "out", layout="anyonwiki")
    assert len(load(tmp_path / "out")) == 3 and len(list(tmp_path.iterdir())) == 1


def test_a_partial_check_and_an_export_say_that_values_were_recognised(tmp_path):
    model = load(write(tmp_path, of_model(Ising()), "anyonwiki", places=20))
    assert "recognised from decimals" in repr(verify_model(model.mirror(), modular_only=True))
    export(model, tmp_path / "model.json")
    assert "recognised from decimals" in json.loads((tmp_path / "model.json").read_text())["comment"]
    assert verify_model(load(tmp_path / "model.json"))


def rewritten(folder, change):
    """Each decimal of F and R goes through `change`, from a double to its new numeral."""
    for path in (folder / "F.txt", folder / "R.txt"):
        rows = (line.split() for line in path.read_text().splitlines())
        path.write_text(
            "\n".join(" ".join([*row[:-2], *(change(float(x)) for x in row[-2:])]) for row in rows)
        )
    return folder


def noisy(size):
    chance = random.Random(0)
    return lambda x: repr(x + chance.uniform(-size, size))


WRITINGS = {
    "four places": (lambda x: f"{x:.4f}", "4"),
    "four digits": (lambda x: f"{x:.4g}", "4"),
    "cut off": (lambda x: f"{x:.9f}"[:-4], "[45]"),
    "filled up with zeros": (lambda x: f"{x:.8f}000000000000", "8"),
    "rounded, then printed as a double": (lambda x: f"{round(x, 5):.17g}", "5"),
    "single precision": (lambda x: repr(float(np.float32(x))), "7"),
    "a few units of a double": (noisy(4e-15), "14"),
    "more digits than are right": (noisy(3e-10), "9"),
}


@pytest.mark.slow
@pytest.mark.parametrize("writing", WRITINGS)
@pytest.mark.parametrize("tables", [su2(2), fibonacci()], ids=["own gauge", "fixed gauge"])
def test_a_table_is_proved_to_its_real_precision_and_refuted_past_it(tables, writing, tmp_path):
    change, digits = WRITINGS[writing]
    model = load(rewritten(write(tmp_path, tables), change))
    assert repr(verify_model(model).kind) == "a unitary modular category"
    assert re.search(f"agree with the file to {digits} digits", remark(model))
    wrong = rewritten(write(tmp_path, changed(tables, -1, lambda x: 1.1 * x)), change)
    assert "decimals satisfy the pentagon" in refuted(verify_model(load(wrong)))


def refuted(report):
    return " ".join(f"{verdict.statement}: {verdict.witness}" for verdict in report if not verdict)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.integers(1, 3), st.integers(2, 9), st.integers(0, 1000), st.sampled_from(["f", "g", "e"]))
def test_no_rounding_of_a_sound_table_is_refuted(tmp_path_factory, k, digits, seed, style):
    tables = regauged(su2(k), seed, stretch=seed % 3) if seed % 2 else su2(k)
    folder = rewritten(write(tmp_path_factory.mktemp("rounded"), tables), lambda x: f"{x:.{digits}{style}}")
    with suppress(IncompleteProofError):
        assert verify_model(load(folder))


def test_one_rounded_numeral_among_long_ones_is_not_taken_as_exact(tmp_path):
    folder = write(tmp_path, su2(2))
    text = (folder / "F.txt").read_text()
    (folder / "F.txt").write_text(re.sub(r"0\.7071\d+", "0.7071", text, count=1))
    assert "to 5 digits" in remark(load(folder)) and verify_model(load(folder))


def test_powers_in_floating_point_are_proved(tmp_path):
    n, f, _ = cyclic(11)
    root = complex(mp.expjpi(mp.mpf(2) / 11))
    r = {(a, b, c, 0, 0): root ** (a * b) for a, b, c in n}
    model = load(write(tmp_path, (n, f, r), places=None))
    assert verify_model(model) and re.search("to 1[34] digits", remark(model))


def coboundary(keys, u):
    return {
        (a, b, c, d, e, i, j, f, k, m): u[a, b, e] * u[e, c, d] / u[b, c, f] / u[a, f, d]
        for a, b, c, d, e, i, j, f, k, m in keys
    }


def test_a_cyclotomic_gauge_that_is_not_trivial_on_the_vacuum_is_not_refuted(tmp_path):
    n, f, _ = cyclic(2)
    u = {channel: 2 if channel == (0, 1, 1) else 1 for channel in n}
    f = coboundary(f, u)
    assert verify_model(load(write(tmp_path, (n, f, None))))


def test_a_far_table_is_refuted_with_a_true_bound_although_it_is_not_recognised(tmp_path, cli):
    # The pentagon for Z2 says that this entry squares to 1.
    folder = write(tmp_path, changed(cyclic(2), -1, lambda _: mp.pi / 3))
    code, output, _ = cli("verify", "--model", folder)
    bound = float(re.search(r"differ by at least ([0-9.]+)", output)[1])
    assert code == 1 and "F.txt, lines" in output and 0.09 < bound <= mp.pi**2 / 9 - 1
    code, _, errors = cli("export", "--model", folder, "--output", tmp_path / "out.json")
    assert code == 2 and "fails an axiom" in errors


@pytest.mark.parametrize("tables", [regauged(su2(2), 4), mixed(tetrahedral_charges(), 1)], ids=["su2", "a4"])
def test_a_wrong_r_is_refuted_by_the_hexagons_alone(tables, tmp_path):
    n, f, r = tables
    last = list(r)[-1]
    failures = refuted(verify_model(load(write(tmp_path, (n, f, {**r, last: r[last] + mp.e / 100})))))
    assert "equations for R" in failures and "inverse of R" in failures and "pentagon" not in failures


def test_unsound_fusion_rules_are_refuted_whatever_the_numbers(tmp_path):
    n, f, _ = changed(cyclic(3), -1, lambda _: mp.pi)
    assert "associative" in refuted(verify_model(load(write(tmp_path, ({**n, (1, 1, 1): 1}, f, None)))))


def test_a_near_table_gets_no_verdict_but_its_largest_residual(tmp_path):
    with pytest.raises(IncompleteProofError, match=r"no cyclotomic field.*largest residual .* is 6e-30"):
        load(write(tmp_path, changed(cyclic(2), -1, lambda x: x + mp.pi * mp.mpf("1e-30") * mp.j), places=60))


def test_exact_values_that_barely_fail_refute_no_table(tmp_path):
    model = load(write(tmp_path, changed(su2(2), -1, lambda x: x * (1 + mp.mpf("1e-7")))))
    with pytest.raises(IncompleteProofError, match=r"may be a misreading.*largest residual"):
        verify_model(model)
    with pytest.raises(IncompleteProofError, match="verify that table itself"):
        verify_model(model.mirror())


def twisted(order):
    """Z_n with the cocycle exp(2 pi i a (b + c - [b + c]) / n^2)."""
    n, f, _ = cyclic(order)
    with mp.workdps(DIGITS):
        f = {k: mp.expjpi(mp.mpf(2 * k[0] * (k[1] + k[2] - k[7])) / order**2) for k in f}
    return n, f, None


def loops(tables):
    return [x for key, x in tables[1].items() if key[0] == key[2] and key[4] == key[7] == 0]


def test_the_pivotal_equation_tells_the_conventions_apart(tmp_path):
    n, f, _ = cyclic(3)
    with mp.workdps(DIGITS):
        u = {channel: mp.expj(1) if channel == (1, 2, 0) else 1 for channel in n}
        f = coboundary(f, u)
    older = loops((n, f))
    for name, coefficients in (("the older", older), ("today's", [older[-a] for a in range(3)])):
        model = with_pivotal(tmp_path, (n, f, None), coefficients)
        assert verify_model(model) and [a.dimension for a in model] == [1, 1, 1]
        assert re.search(f"read in {name} convention.*only its pivotal equation", remark(model))
    assert "in either convention" in refuted(verify_model(with_pivotal(tmp_path, (n, f, None), [1, 1, 1])))


def test_where_both_conventions_fit_an_export_keeps_its_meaning(tmp_path):
    older = loops(twisted(4))
    theirs = with_pivotal(tmp_path, twisted(4), older)
    assert [a.dimension for a in theirs] == [1, -1, 1, -1] and verify_model(theirs)
    assert "the older one, which would give 2 the dimension 1" in remark(theirs)

    export(theirs, out := tmp_path / "out", layout="anyonwiki")
    assert [a.dimension for a in load(out)] == [1, -1, 1, -1]
    # What is left is release 0.2.0's export of the same F with the dimensions 1.
    (out / "cat_1_1_1" / "convention.md").unlink()
    assert [a.dimension for a in load(out)] == [1, 1, 1, 1]


def exported_rows(path):
    rows = [line.split() for line in path.read_text().splitlines()]
    return {tuple(map(int, row[:-2])): complex(*map(float, row[-2:])) for row in rows}


def test_an_export_has_todays_pivotal_convention(tmp_path):
    export(QuantumDouble("Z3", twist=1), tmp_path / "out", layout="anyonwiki")
    f, p = (exported_rows(next(tmp_path.rglob(f"*_{part}.txt"))) for part in ("pentsol", "pivsol"))
    loop_of_dual = {key[1]: x for key, x in f.items() if key[0] == key[2] and key[4:] == (1, 1)}
    assert len(p) == 9 and all(same(x / loop_of_dual[a], 1) for (a,), x in p.items())


def test_an_export_has_a_row_for_every_allowed_block(tmp_path):
    model = load(write(tmp_path, su2(4)))
    export(model, tmp_path / "out", layout="categorydata")
    rows = exported_rows(tmp_path / "out" / "F.txt")
    assert {tuple(key[k] - 1 for k in (0, 1, 2, 3, 5, 8)) for key in rows} == {
        (*key[:5], key[7]) for key in su2(4)[1]
    }
    assert 0 in rows.values() and verify_model(load(tmp_path / "out"))


def without_multiplicity_columns(folder):
    for name, kept in (
        ("N.txt", [0, 1, 2]),
        ("F.txt", [0, 1, 2, 3, 5, 8, 10, 11]),
        ("R.txt", [0, 1, 2, 5, 6]),
    ):
        rows = [line.split() for line in (folder / name).read_text().splitlines()]
        (folder / name).write_text("\n".join(" ".join(row[k] for k in kept) for row in rows))
    return folder


def test_categorydata_may_leave_out_the_columns_for_multiplicities(tmp_path):
    folder = without_multiplicity_columns(write(tmp_path, su2(2)))
    assert verify_model(load(folder)).kind.name == "modular"
    (folder / "N.txt").write_text((folder / "N.txt").read_text().replace("\n", " 2\n") + " 2")
    with pytest.raises(InputError, match="has no index for them"):
        load(folder)


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("N.txt", "x\n" * 100_001, "limit of 100,000 rows"),
        ("F.txt", "x\n" * 101_000, "past its limit"),
        ("F.txt", "x\n0." + "1" * 201, "line 2: a numeral is past the limits"),
        ("N.txt", "1 1 1 99999", "15,000,000 F symbols"),
    ],
    ids=range(4),
)
def test_a_limit_is_met_before_the_rows_are_parsed(name, text, complaint, tmp_path):
    folder = write(tmp_path, cyclic(2))
    (folder / "F.txt").write_text("x")
    (folder / name).write_text(text)
    with pytest.raises(LimitError, match=complaint):
        load(folder)
