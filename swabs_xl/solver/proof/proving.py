"""Solve the relaxation, narrow the offers that it took, and solve it again."""

from bisect import bisect
from collections.abc import Iterable
from contextlib import suppress

from pyscipopt import SCIP_PARAMSETTING

from swabs_xl.solver import scip
from swabs_xl.solver.cliques import clique_within
from swabs_xl.solver.network import Network, Trips
from swabs_xl.solver.proof.cuts import CutSets
from swabs_xl.solver.proof.offers import Offer, clique_offers, narrowed
from swabs_xl.solver.proof.relaxation import Relaxation
from swabs_xl.solver.search import Search

_FEW_OFFERS = 100  # up to this many, all are narrowed at once
# Within this gap, a proof that has all but stalled gives its core to the search for plans.
_GOOD_GAP = 0.0025

# Plans come from elsewhere, so everything goes into raising the least bound.
_SETTINGS = {
    "separating/cut_sets/freq": 1,
    "separating/maxrounds": 2,
    "separating/maxstallroundsroot": 30,
    "separating/poolfreq": 1,
    "conflict/enable": False,
    "branching/relpscost/maxreliable": 1.0,
    "branching/relpscost/inititer": 30,
    "nodeselection/bfs/stdpriority": 1_000_000,
    "limits/memory": 600,
}


def prove(search: Search) -> None:
    network = search.network
    with suppress(scip.OutOfTimeError):
        offers = clique_offers(network)
        taken = _Attempt(search, offers, is_tight_bound=True).solve()
        while not search.over:
            vague = {o for o in (offers if len(offers) <= _FEW_OFFERS else taken) if not o.exact}
            if not vague or not taken:
                return
            offers = [
                part
                for offer in offers
                for part in (narrowed(network, offer) if offer in vague else [offer])
            ]
            taken = _Attempt(search, offers, is_tight_bound=False).solve()


class _Attempt:
    def __init__(self, search: Search, offers: list[Offer], *, is_tight_bound: bool) -> None:
        self.search, self.is_tight_bound = search, is_tight_bound
        self.relaxation = Relaxation(search, offers)
        self.model = self.relaxation.model
        self.cutoff = float("inf")
        self.seeks_plans = True
        self.history = [(search.seconds, search.lower_bound)]

    def solve(self) -> set[Offer]:
        """Gives the offers in solutions that undercut the best plan."""
        model, relaxation, search = self.model, self.relaxation, self.search
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        if relaxation.offers:
            cuts = CutSets(relaxation, self._exchange_news)
            model.includeSepa(cuts, "cut_sets", "", priority=100_000, maxbounddist=1.0)
            model.setParams(_SETTINGS)
        self._tighten()
        scip.on_each_best(model, lambda best: self._suggest(relaxation.taken(best)))
        scip.optimize(model, search)
        self._report()
        taken = set()
        if model.getStatus() == "optimal":
            for solution in model.getSols():
                if relaxation.cost_of(model.getSolObjVal(solution)) < search.cost:
                    taken.update(relaxation.taken(solution))
        model.freeProb()
        return taken

    def _exchange_news(self) -> None:
        self._report()
        if self.is_tight_bound and self.model.getDepth() == 0:
            self.search.reduced_costs = self.relaxation.reduced_costs()
        self._tighten()
        if self._has_stalled():
            self.model.interruptSolve()

    def _has_stalled(self) -> bool:
        """Has the second half of the time so far closed less than a sixth of the gap?"""
        search = self.search
        now, bound = search.seconds, search.lower_bound
        self.history.append((now, bound))
        if now < search.settings.time_limit / 3 or search.cost > bound * (1 + _GOOD_GAP):
            return False
        halfway = self.history[bisect(self.history, ((self.history[0][0] + now) / 2,)) - 1][1]
        return bound - halfway < (search.cost - halfway) / 6

    def _tighten(self) -> None:
        if self.search.cost < self.cutoff:
            self.cutoff = self.search.cost
            self.model.setObjlimit(self.relaxation.objective_of(self.cutoff))
        if self.seeks_plans and self.search.annealed:
            self.seeks_plans = False
            self.model.setHeuristics(SCIP_PARAMSETTING.OFF)

    def _report(self) -> None:
        # SCIP has discarded whatever costs more than the cutoff, so its bound holds up to there.
        bound = min(self.cutoff, self.relaxation.cost_of(self.model.getDualbound()))
        self.search.prove(bound, is_tight_bound=self.is_tight_bound)

    def _suggest(self, offers: Iterable[Offer]) -> None:
        self.search.offer(_trips_within(self.search.network, offers))


def _trips_within(network: Network, offers: Iterable[Offer]) -> Trips:
    return {offer.district: clique_within(network, offer.district, offer.labs) for offer in offers}
