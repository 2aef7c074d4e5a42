"""Raise the lower bound, for as long as that is worth a core. See docs/bounds.md."""

from contextlib import suppress
from itertools import count

from swabs_xl.solver import scip, work
from swabs_xl.solver.branch_and_price.mir_cuts import Effort, Separator
from swabs_xl.solver.branch_and_price.tree import Tree
from swabs_xl.solver.graph.network import Network
from swabs_xl.solver.lp.column_pool import ColumnPool
from swabs_xl.solver.lp.master import Master
from swabs_xl.solver.lp.pdhg import Pdhg
from swabs_xl.solver.lp.simplex import Simplex, UnsolvedError
from swabs_xl.solver.relaxation.families import clique_families
from swabs_xl.solver.search import Search

_TREE_DISTRICTS = 200  # with more, the simplex method is too slow even for the root
# Of the gradient, in a round. The first rounds are short, since they lack most of the columns.
_GRADIENT_STEPS, _MORE_EACH_ROUND = 500, 40
_FIRST_CUTS, _CUT_EVERY, _PROVE_EVERY, _PROVE_EARLY_EVERY = 15, 3, 6, 2  # in rounds
# For each district: the families priced in every round, and those that are columns in any case.
# Without such spare columns, new cuts throw the duals far off.
_SHORTLIST, _SPARE_COLUMNS = 40, 6
_MOST_STEPS = 4  # of the search for sets. It starts with fewer, since small sets settle sooner
_CLEARLY_USED = 0.01  # of a family. The gradient leaves traces of many more
# The last share of the time has no new cuts, and grows calmer with each round.
_LAST_SHARE, _CALMER, _CALMEST = 0.17, 1.4, 10


def prove(search: Search) -> None:
    """An LP in numerical trouble ends it, with the bound that it had reached."""
    network = search.network

    def spend(seconds: float) -> None:
        search.spend(seconds)
        scip.stop_if_over(search)
        if search.is_refuted:
            raise UnsolvedError

    if not network.reachable.any():
        search.prove(search.cost, is_tight_bound=True)  # without trips, the flow is the optimum
        return
    with suppress(scip.OutOfTimeError, UnsolvedError):
        column_pool = ColumnPool(network, clique_families(network, spend))
        spend(work.of_column_pool(len(column_pool.families), len(column_pool.arcs)))
        if len(network.districts) <= _TREE_DISTRICTS:
            Tree(search, Simplex(column_pool, spend)).solve()
        else:
            cut_country(search, Pdhg(column_pool, spend))


def prepare(network: Network) -> None:
    """Compile the loops, or load them from disk."""
    lp = Pdhg(ColumnPool(network, clique_families(network)), lambda _: None)
    master = Master(lp)
    master.price()
    master.bring_in(master.cheapest(1))
    lp.improve(1)
    Separator(lp.column_pool, 0, lp.spend).cuts(master.solution(), Effort(1, 1, 1))


def cut_country(search: Search, lp: Pdhg) -> None:
    column_pool, master = lp.column_pool, Master(lp)
    districts = len(column_pool.network.districts)
    separator = Separator(column_pool, search.settings.seed, lp.spend)
    shortlist, calm = master.cheapest(_SHORTLIST * districts), 1.0
    lp.start_at_one_price()
    for number in count(1):
        if is_late := search.seconds_left < _LAST_SHARE * search.pace.horizon:
            calm = min(_CALMER * calm, _CALMEST)
        lp.improve(min(_GRADIENT_STEPS, _MORE_EACH_ROUND * number), calm)
        is_early = number < _FIRST_CUTS
        if is_late or number % (_PROVE_EARLY_EVERY if is_early else _PROVE_EVERY) == 0:
            search.prove(
                min(column_pool.in_rupees(master.price()), search.cost), is_tight_bound=True
            )
            shortlist = master.cheapest(_SHORTLIST * districts)
            costs, known = master.reduced_costs_by_districts(), search.reduced_costs
            # They waver from one round of cuts to the next.
            search.reduced_costs = costs if is_early or known is None else (costs + known) / 2
        else:
            master.price(shortlist)
        master.bring_in_paying()
        master.bring_in(master.cheapest(_SPARE_COLUMNS * districts))
        master.add_broken_limits()
        if number % _CUT_EVERY == 0:
            if not (is_early or is_late):
                steps = min(_MOST_STEPS, 1 + (number - _FIRST_CUTS) // _CUT_EVERY)
                effort = Effort(districts // 2, steps, districts, crowding=1)
                lp.add_rows(separator.cuts(master.solution(_CLEARLY_USED), effort))
            lp.drop_idle()
