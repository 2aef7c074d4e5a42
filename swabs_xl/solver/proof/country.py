"""A country's bound. Its LP is too large to branch on, so all the time goes into cuts."""

from itertools import count

from swabs_xl.solver.proof.lp.gradient import Gradient
from swabs_xl.solver.proof.lp.master import Master
from swabs_xl.solver.proof.rounding import Effort, Separator
from swabs_xl.solver.search import Search

_STEPS = 500  # of the gradient, in a round
_FIRST_CUTS, _CUT_EVERY, _PROVE_EVERY = 15, 3, 6  # in rounds
# For each district: the offers priced in every round, and those that are columns in any case.
# Without such spare columns, new cuts throw the duals far off.
_SHORTLIST, _SPARE_COLUMNS = 40, 6
_MOST_STEPS = 4  # of the search for sets. It starts with fewer, since small sets settle sooner
_CLEARLY_USED = 0.01  # of an offer. The gradient leaves traces of many more
_LAST_SHARE = 0.17  # of the time, in which no cut unsettles the duals


def cut_country(search: Search, lp: Gradient) -> None:
    catalogue, master = lp.catalogue, Master(lp)
    districts = len(catalogue.network.districts)
    separator = Separator(catalogue, search.settings.seed, lp.spend)
    shortlist, last_rounds = master.cheapest(_SHORTLIST * districts), 0
    lp.start_at_one_price()
    for number in count(1):
        last_rounds += search.seconds_left < _LAST_SHARE * search.pace.horizon
        lp.improve(_STEPS, _dual_haste(number, last_rounds))
        if number % _PROVE_EVERY == 0 or last_rounds > 2:
            bound = catalogue.in_rupees(master.price())
            search.prove(min(bound, search.cost), is_tight_bound=True)
            shortlist = master.cheapest(_SHORTLIST * districts)
            costs, known = master.reduced_costs_by_districts(), search.reduced_costs
            if known is not None and number > _FIRST_CUTS:
                costs = (costs + known) / 2  # they waver from one round of cuts to the next
            search.reduced_costs = costs
        else:
            master.price(shortlist)
        master.bring_in_paying()
        master.bring_in(master.cheapest(_SPARE_COLUMNS * districts))
        master.add_broken_limits()
        if number >= _FIRST_CUTS and number % _CUT_EVERY == 0 and not last_rounds:
            steps = min(_MOST_STEPS, 1 + (number - _FIRST_CUTS) // _CUT_EVERY)
            effort = Effort(districts // 2, steps, districts, crowding=1)
            cuts = separator.cuts(master.solution(_CLEARLY_USED), effort)
            lp.drop_idle()
            lp.add_rows(cuts)


def _dual_haste(number: int, last_rounds: int) -> float:
    """The duals have far to go at first, and should stand still at the end."""
    return (1000 + 30_000 * 0.85**number) * max(0.1, 0.7**last_rounds)
