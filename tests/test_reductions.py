"""Proofs on generators against the full check, and the arithmetic and the distribution that they use."""

from concurrent.futures import Executor, Future
from itertools import islice, product

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import double, refuted

from q8double import Ising, verify_model
from q8double.axioms import distribution, pentagon
from q8double.axioms.generators import PentagonPlan, cheap_plan, count_equations, count_trees
from q8double.axioms.invertibility import invertibility
from q8double.axioms.pentagon import prove_pentagons, sound_plan
from q8double.common.verdict import decide
from q8double.exact.array import Array
from q8double.exact.modulo_primes import deciding_maps, ring_maps
from q8double.exact.number import ZERO, from_powers, root_of_unity
from q8double.exact.pooled import Pooled
from q8double.exact.sums_of_products import Products, first_unequal_sum


def scale(data, entry, factor):
    data["values"].append(f"({factor})*({data['values'][entry[-1]]})")
    entry[-1] = len(data["values"]) - 1


def test_both_ways_decide_the_same_equations_and_count_the_implied_apart():
    reduced, full = (verify_model(double("S3", twist=1), full=way) for way in (False, True))
    assert reduced and [(v.statement, v.equations) for v in reduced] == [
        (v.statement, v.equations) for v in full
    ]
    assert "implied" not in repr(full)
    data = reduced[-1].as_dict()
    assert data["evaluated"] + data["implied"] == data["equations"] == 96_356
    assert 0 < data["evaluated"] < data["implied"] and "every F is invertible" in data["notes"][0]


def test_the_flag_for_the_full_check(cli):
    assert "implied" in cli("verify", "--group", "Z3")[1]
    code, output, _ = cli("verify", "--group", "Z3", "--full")
    assert code == 0 and "implied" not in output


def test_counts_agree_with_a_list_of_the_trees():
    fusion = double("S3").category.fusion.astype(int)
    legs = (1, 3), (0, 2, 5), (3, 4), (2, 7)
    sizes = np.array([fusion[a, b] @ fusion[:, c] @ fusion[:, d] for a, b, c, d in product(*legs)])
    assert (count_trees(fusion, legs), count_equations(fusion, legs)) == (sizes.sum(), (sizes**2).sum())


@settings(max_examples=5, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from("FR"), st.integers(0, 10**6), st.sampled_from(["-1", "2", "0"]))
def test_both_ways_refute_the_same_far_from_the_generators(edited, table, place, factor):
    near = {0, *cheap_plan(double("S3").category.fusion).generators}

    def corrupt(data):
        far = [entry for entry in data[table] if near.isdisjoint(entry[:4] if table == "F" else entry[:3])]
        scale(data, far[place % len(far)], factor)

    model = edited(double("S3"), corrupt)
    assert refuted(verify_model(model)) == refuted(verify_model(model, full=True)) != ""


def rank_modulo_2(rows):
    pivots = {}
    for row in rows:
        while row and row.bit_length() in pivots:
            row ^= pivots[row.bit_length()]
        if row:
            pivots[row.bit_length()] = row
    return len(pivots)


def pentagons_on_signs(table, families):
    """For the fusion rules of a group and F = +-1, each pentagon is a linear equation modulo 2."""
    n = len(table)
    for a, b, c, d in (legs for family in families for legs in product(*family)):
        row = 0
        for x, y, z in (b, c, d), (table[a][b], c, d), (a, table[b][c], d), (a, b, table[c][d]), (a, b, c):
            row ^= 1 << (x * n + y) * n + z
        yield row


@pytest.mark.parametrize("name", ["Z4", "Z6", "Z2xZ2", "Z4xZ2", "S3", "Q8"])
def test_the_chosen_pentagons_span_all_for_the_fusion_rules_of_a_group(name):
    """This covers every corruption by signs at once, and fusion that does not commute."""
    table = double(name).group.table.tolist()
    n, fusion = len(table), np.eye(len(table), dtype=int)[table]
    plans = [cheap_plan(fusion)]
    assert plans[0].is_sound(fusion)
    for t, size in product(range(1, n), (1, 2, 3)):
        seeds = tuple(x for x in range(n) if x != t)[-size:]
        plans += [plan for plan in [PentagonPlan((t,), seeds, seeds[:1])] if plan.is_sound(fusion)]
    everything = rank_modulo_2(pentagons_on_signs(table, PentagonPlan.full(n).families(n)))
    assert {rank_modulo_2(pentagons_on_signs(table, plan.families(n))) for plan in plans} == {everything}


def test_a_plan_that_misses_a_premise_is_not_used(monkeypatch):
    category = double("S3").category
    good = sound_plan(category, full=False)
    for bad in (
        PentagonPlan((), tuple(range(8)), (2,)),
        good._replace(seeds=good.seeds[:-1]),
        PentagonPlan((), (0,), (3,)),
    ):
        monkeypatch.setattr(pentagon, "cheap_plan", lambda _, bad=bad: bad)
        assert sound_plan(category, full=False) == PentagonPlan.full(8) != good


def test_singular_f_would_fool_the_generators_and_gets_the_full_check(edited):
    plan = cheap_plan(double("Z3").category.fusion)

    def corrupt(data):
        """Pentagons that begin with a generator read 0 = 0."""
        data["F"] = [entry for entry in data["F"] if entry[0] not in plan.generators]
        for entry in data["F"]:
            scale(data, entry, "2")

    model, plain = edited(double("Z3"), corrupt), PentagonPlan((), tuple(range(9)), plan.generators)
    assert prove_pentagons(model.category, plain)
    assert "pentagon" in refuted(verify_model(model))


def test_a_determinant_that_the_prime_divides_is_decided_exactly(edited):
    prime = next(ring_maps(8)).prime

    def block(data):
        return [entry for entry in data["F"] if entry[:4] == [1, 1, 1, 1]]

    multiple = edited(Ising(), lambda data: [scale(data, entry, prime) for entry in block(data)])
    assert decide("", invertibility(multiple.category))
    singular = edited(Ising(), lambda data: scale(data, block(data)[0], -1))
    assert "singular" in decide("", invertibility(singular.category)).witness


def listed(numbers):
    return Pooled.of(Array.of(numbers))


def test_a_number_that_the_first_maps_kill_is_not_taken_for_zero():
    number, i = from_powers(1, [(0, 1)]), root_of_unity(1, 4)
    for ring_map in islice(ring_maps(4), 5):
        number *= i - ring_map.root
        assert ring_map.numerators(Array.of([number])).tolist() == [0]
        assert (
            first_unequal_sum(Products.of(listed([number])), Products.of(listed([0])), np.zeros(2, int)) == 0
        )
    assert len(set(maps := deciding_maps(120, 40))) == len(maps) >= 40 * 32 / 27


numbers = st.builds(
    from_powers,
    st.sampled_from([1, 5, 8, 12]),
    st.lists(st.tuples(st.integers(0, 11), st.integers(-(10**12), 10**12)), max_size=2),
    st.integers(1, 9),
)


@settings(max_examples=25, deadline=None)
@given(st.lists(st.tuples(numbers, numbers), min_size=1, max_size=4), numbers, st.sampled_from([1, 3000]))
def test_sums_of_products_agree_with_single_numbers(pairs, error, repeats):
    chosen = np.tile(np.arange(len(pairs)), repeats)
    first, second = (listed(list(factors)) for factors in zip(*pairs, strict=True))
    products = Products(second[chosen], chosen, Products.of(first))
    total = Products.of(listed([sum((x * y for x, y in pairs), ZERO) * repeats + error]))
    assert first_unequal_sum(products, total, np.full(len(chosen) + 1, 7)) == (7 if error else None)


class TwoWorkers(Executor):
    """They take turns, each with a memory of its own."""

    def __init__(self):
        self.memories, self.calls, self.deliveries = [{}, {}], 0, []

    def submit(self, function, *arguments):
        future, worker = Future(), self.calls // 3 % 2
        self.calls += 1
        if "the data" in arguments:
            self.deliveries.append(worker)
        with pytest.MonkeyPatch.context() as patch:
            for name, value in {
                "_own": {},
                "_received": self.memories[worker],
                "_INTERPRETER": worker,
            }.items():
                patch.setattr(distribution, name, value)
            future.set_result(function(*arguments))
        return future


def test_the_data_travels_with_few_parts_and_every_part_is_done_once():
    workers = TwoWorkers()
    done = distribution.results(lambda data, part: (data, part), "the data", range(100), workers)
    assert sorted(done) == [("the data", part) for part in range(100)]
    assert set(workers.deliveries) == {0, 1} and len(workers.deliveries) < 10
