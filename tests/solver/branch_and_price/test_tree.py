from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from swabs_xl import District, Lab, Problem, Settings
from swabs_xl.solver.branch_and_price import root, tree
from swabs_xl.solver.branch_and_price.mir_cuts import CutKind, Effort, Separator
from swabs_xl.solver.branch_and_price.set_search import NO_ROUNDING
from swabs_xl.solver.graph.levels import price_levels
from swabs_xl.solver.lp import simplex
from swabs_xl.solver.lp.column_pool import ColumnPool
from swabs_xl.solver.lp.master import Master
from swabs_xl.solver.lp.rows import branch_rows
from swabs_xl.solver.relaxation import families
from swabs_xl.solver.search import Search
from tests import invented
from tests.solver.every_trip import optimum_over_every_trip
from tests.solver.exhaustive import optimum


def ignore(work):
    pass


def small_state(seed):
    return invented.state(seed, districts=6, labs=10)


def small_office(seed):
    return invented.with_office_rules(small_state(seed), seed)


def small_fixed(seed):
    return invented.with_own_rows_fixed(small_state(seed), seed)


def small_batches(seed):
    day = small_fixed(seed)
    rules = replace(day.parameters, minimum_batch=150, maximum_trip=120)
    return replace(day, parameters=rules)


TINY = [invented.tiny, invented.tiny_office, invented.tiny_fixed, invented.tiny_with_all_three]
SMALL = [small_state, small_office, small_fixed, small_batches]


def started(problem):
    search = Search(replace(problem, settings=Settings(target_gap=0)))
    search.family = lambda trips: None  # so that no good plan's cost caps the bound
    return search


def column_pool_of(search):
    return ColumnPool(search.network, families.clique_families(search.network))


class Root(Master):
    def __init__(self, column_pool):
        self.lp = simplex.Simplex(column_pool, ignore)
        super().__init__(self.lp)

    def optimise(self):
        while True:
            self.lp.solve()
            if not self.add_broken_limits():
                bound = self.price()
                if not self.bring_in_paying():
                    return bound


def proven(problem):
    root.prove(search := started(problem))
    return search.lower_bound


@pytest.mark.parametrize("seed", range(1, 4))
@pytest.mark.parametrize("day", SMALL)
def test_the_tree_ends_at_the_optimum_that_scip_finds_over_every_trip(day, seed):
    assert proven(day(seed)) == pytest.approx(optimum_over_every_trip(day(seed)), abs=0.05)


@pytest.mark.parametrize("day", SMALL)
def test_solving_and_splitting_in_small_steps_leave_the_optimum_as_it_is(day, monkeypatch):
    monkeypatch.setattr(simplex, "_SLICE", 3)
    monkeypatch.setattr(families, "_LABS_DECIDED_AT_ONCE", 1)
    assert proven(day(5)) == pytest.approx(optimum_over_every_trip(day(5)), abs=0.05)


@pytest.mark.parametrize("day", TINY)
def test_a_tree_that_keeps_dropping_its_cuts_reaches_the_true_optimum(day, monkeypatch):
    monkeypatch.setattr(tree, "_MOST_CUTS", 1)
    for seed in range(300, 340):
        assert -0.01 <= proven(day(seed)) - optimum(day(seed)) <= 1e-3


@pytest.mark.parametrize("day", TINY + SMALL)
def test_no_cut_excludes_a_solution_with_whole_trips(day):
    dice, tried = np.random.default_rng(0), 0
    for search in (started(day(seed)) for seed in range(20 if day in TINY else 6)):
        if not search.network.reachable.any():
            continue
        column_pool = column_pool_of(search)
        node, separator = Root(column_pool), Separator(column_pool, 0, ignore)
        senders, numbers = column_pool.families["sender"], np.arange(len(column_pool.families))
        chosen = [dice.choice(numbers[senders == district]) for district in set(senders)]
        taken = np.isin(numbers, chosen) & (dice.random(len(numbers)) < 0.7)
        node.lp.add_rows([
            branch_rows(column_pool, numbers[taken], taken.sum() - 1)[1],
            branch_rows(column_pool, numbers[~taken], 0)[0],
        ])  # fmt: skip
        node.optimise()
        whole, value = node.solution(), node.lp.solve()
        assert whole.families.tolist() == numbers[taken].tolist()
        levels, cuts = range(len(price_levels(search.network, 8))), []
        for level, leaving, _ in product(levels, (True, False), range(25)):
            inside = dice.random(len(search.network.districts)) < 0.5
            load = dice.choice([*column_pool.families["most"], NO_ROUNDING, dice.uniform(0.5, 20)])
            any_forms = whole._replace(used=dice.random(len(whole.used)) * 2)
            cuts.append(separator.cut(CutKind(level, leaving), inside, load, any_forms))
        node.lp.add_rows(cuts)
        assert node.lp.solve() == pytest.approx(value, abs=1e-5)
        tried += len(cuts)
    assert tried > 200


def test_each_cut_that_the_search_for_sets_gives_moves_the_lp():
    column_pool = column_pool_of(started(invented.example_day(1)))
    node, separator = Root(column_pool), Separator(column_pool, 0, ignore)
    bounds = [node.optimise()]
    for _ in range(4):
        cuts, before = separator.cuts(node.solution(), Effort(10, 5, 20)), node.lp.snapshot()
        values = np.concatenate(node.lp.values())
        for cut in cuts:
            node.lp.add_rows([cut])
            node.lp.solve()
            assert np.concatenate(node.lp.values()) != pytest.approx(values)
            node.lp.restore(before)
        node.lp.add_rows(cuts)
        bounds.append(node.optimise())
    assert bounds[-1] > bounds[0]


def test_an_lp_in_trouble_leaves_the_bound_that_was_reached(monkeypatch):
    def fail(*_):
        raise simplex.UnsolvedError

    monkeypatch.setattr(simplex.Simplex, "value_with", fail)
    monkeypatch.setattr(tree, "_ROOT_ROUNDS", 1)
    root.prove(search := started(invented.example_day(1)))
    assert search.loose_bound < search.result().tight_bound < search.cost


def test_a_tree_that_outgrows_its_memory_stops_with_the_bound_that_it_has(monkeypatch):
    monkeypatch.setattr(tree, "_MOST_BYTES", 1)
    monkeypatch.setattr(tree, "_ROOT_ROUNDS", 1)
    root.prove(search := started(invented.example_day(1)))
    assert search.loose_bound < search.lower_bound < search.cost
    assert search.seconds_left > 0


def as_a_country(problem, monkeypatch, seconds):
    """The bound after so much work."""
    monkeypatch.setattr(root, "_TREE_DISTRICTS", 0)
    search = started(problem).paced_by_work(ignore)
    search.pace.horizon, search.pace.has_settled = seconds, lambda now, *_, **__: now > seconds
    root.prove(search)
    return search.lower_bound


@pytest.mark.parametrize("day", TINY)
def test_a_countrys_bound_never_exceeds_the_optimum(day, monkeypatch):
    monkeypatch.setattr(root, "_SHORTLIST", 1)
    for seed in range(15):
        assert as_a_country(day(seed), monkeypatch, 0.03) <= optimum(day(seed)) + 1e-3


@pytest.mark.parametrize("day", [invented.example_day, invented.state])
def test_a_countrys_cuts_raise_its_bound_well_above_the_plain_lp(day, monkeypatch):
    column_pool = column_pool_of(search := started(day(1)))
    plain = column_pool.in_rupees(Root(column_pool).optimise()) - search.loose_bound
    assert as_a_country(day(1), monkeypatch, 0.8) - search.loose_bound > 1.15 * plain


def test_a_countrys_duals_reach_a_price_that_is_far_from_where_they_start(monkeypatch):
    """Few samples are misplaced on the way, so steps of a fixed length would only creep there."""
    districts = District("a", "", 12, 76, 100_010), District("b", "", 12, 86, 0)
    labs = Lab("a", "", "a", False, 12, 76, 100_000), Lab("b", "", "b", False, 12, 86, 20)
    day = Problem(districts, labs)
    assert as_a_country(day, monkeypatch, 0.05) == pytest.approx(100_010 * 800 + 10 * 5000, abs=500)
