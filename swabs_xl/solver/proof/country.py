"""A country's bound. Its LP is too large to branch on, so all the time goes into cuts."""

from itertools import count

from swabs_xl.solver.proof.lp.gradient import Gradient
from swabs_xl.solver.proof.lp.master import Master
from swabs_xl.solver.proof.rounding import Effort, Separator
from swabs_xl.solver.search import Search

# Of the gradient, in a round. The first rounds are short, since they lack most of the columns.
_GRADIENT_STEPS, _MORE_EACH_ROUND = 500, 40
_FIRST_CUTS, _CUT_EVERY, _PROVE_EVERY, _PROVE_EARLY_EVERY = 15, 3, 6, 2  # in rounds
# For each district: the offers priced in every round, and those that are columns in any case.
# Without such spare columns, new cuts throw the duals far off.
_SHORTLIST, _SPARE_COLUMNS = 40, 6
_MOST_STEPS = 4  # of the search for sets. It starts with fewer, since small sets settle sooner
_CLEARLY_USED = 0.01  # of an offer. The gradient leaves traces of many more
# The last share of the time has no new cuts, and grows calmer with each round.
_LAST_SHARE, _CALMER, _CALMEST = 0.17, 1.4, 10


def cut_country(search: Search, lp: Gradient) -> None:
    catalogue, master = lp.catalogue, Master(lp)
    districts = len(catalogue.network.districts)
    separator = Separator(catalogue, search.settings.seed, lp.spend)
    shortlist, calm = master.cheapest(_SHORTLIST * districts), 1.0
    lp.start_at_one_price()
    for number in count(1):
        if is_late := search.seconds_left < _LAST_SHARE * search.pace.horizon:
            calm = min(_CALMER * calm, _CALMEST)
        lp.improve(min(_GRADIENT_STEPS, _MORE_EACH_ROUND * number), calm)
        is_early = number < _FIRST_CUTS
        if is_late or number % (_PROVE_EARLY_EVERY if is_early else _PROVE_EVERY) == 0:
            search.prove(min(catalogue.in_rupees(master.price()), search.cost), is_tight_bound=True)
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
