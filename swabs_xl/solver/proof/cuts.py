"""Cut-set inequalities: what a set of districts has too much or too little of must cross its
border on trips, or be paid for."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import SCIP_RESULT, Sepa, Variable

from swabs_xl.domain.geography import Floats
from swabs_xl.solver.graph.levels import price_levels
from swabs_xl.solver.graph.network import Cluster
from swabs_xl.solver.proof.cut_search import arcs_of, violated_sets
from swabs_xl.solver.proof.relaxation import Relaxation

_CUTS_PER_ROUND = 60
# A cluster over more districts counts by what it delivers, or every cut would hold all its trips.
_WIDE = 12


class Cut(NamedTuple):
    level: int
    leaving: bool  # samples must leave the set; otherwise they must enter it
    members: tuple[int, ...]


class CutSets(Sepa):  # type: ignore[misc]
    def __init__(self, relaxation: Relaxation, on_round: Callable[[], None]) -> None:
        self._relaxation, self._on_round = relaxation, on_round
        network, offers = relaxation.network, relaxation.offers
        self._count = count = len(network.districts)
        self._levels = price_levels(network)
        self._sender = np.array([offer.district for offer in offers])
        self._most = np.array(relaxation.most_carried)
        clusters: dict[Cluster, int] = {}
        self._cluster = np.array([clusters.setdefault(o.labs, len(clusters)) for o in offers])
        # By cluster and district: the free room of each level, and last all free room.
        self._rooms = [
            np.array([np.bincount(network.home[list(c)], free[list(c)], count) for c in clusters])
            / relaxation.unit
            for free in [*(level.free for level in self._levels), network.free]
        ]
        self._whole_room = self._rooms[-1].sum(axis=1)
        wide = np.count_nonzero(self._rooms[-1], axis=1) > _WIDE
        self._wide = wide[self._cluster]
        self._from_afar: list[list[tuple[float, Variable]]] = [[] for _ in network.districts]
        for cluster, position in clusters.items():
            for bay, share in relaxation.delivered[cluster] if wide[position] else ():
                self._from_afar[network.bay_home[bay]].append((network.bay_price[bay], share))
        self._seeds = np.random.default_rng(relaxation.search.settings.seed)

    def sepaexeclp(self) -> dict[str, Any]:
        self._on_round()
        relaxation, value = self._relaxation, self.model.getSolVal
        used = np.array([value(None, trip) for trip in relaxation.trip])
        carried = np.zeros(len(used))
        support = np.flatnonzero(used > 1e-6)
        carried[support] = [value(None, relaxation.carried[offer]) for offer in support]
        scores = dict(self._violated(used, carried))
        result = SCIP_RESULT.DIDNOTFIND
        for cut in sorted(scores, key=lambda cut: -scores[cut])[
            : max(_CUTS_PER_ROUND, self._count)
        ]:
            if self._add(cut, used, carried):
                return {"result": SCIP_RESULT.CUTOFF}
            result = SCIP_RESULT.SEPARATED
        return {"result": result}

    def _violated(self, used: Floats, carried: Floats) -> Iterator[tuple[Cut, float]]:
        value, districts = self.model.getSolVal, range(self._count)
        for number, level in enumerate(self._levels):
            for leaving in True, False:
                if self._relaxation.search.over:
                    return
                chosen = np.flatnonzero((used > 1e-6) & (leaving | ~self._wide))
                rooms = self._rooms[-1 if leaving else number][self._cluster[chosen]]
                arcs = arcs_of(
                    self._sender[chosen],
                    used[chosen],
                    carried[chosen],
                    self._most[chosen],
                    rooms,
                    self._wide[chosen],
                )
                paid = np.zeros(self._count)
                for district in districts:
                    terms, paid[district] = self._paid_for(district, level.price, leaving)
                    paid[district] += sum(sign * value(None, term) for term, sign in terms)
                need = (level.surplus if leaving else -level.surplus) / self._relaxation.unit
                seed = int(self._seeds.integers(2**31))
                for members, score in violated_sets(arcs, need, paid, leaving, seed):
                    yield Cut(number, leaving, members), score

    def _paid_for(
        self, district: int, price: float, leaving: bool
    ) -> tuple[list[tuple[Variable, float]], float]:
        """Samples placed above the price, or room below it left empty: terms and a constant."""
        loads = self._relaxation.loads[district]
        if leaving:
            return [(load, 1.0) for cost, _, load in loads if cost > price], 0.0
        terms = [(load, -1.0) for cost, _, load in loads if cost <= price]
        terms += [(share, 1.0) for cost, share in self._from_afar[district] if cost <= price]
        return terms, sum(room for cost, room, _ in loads if cost <= price)

    def _add(self, cut: Cut, used: Floats, carried: Floats) -> bool:
        """Gives whether the cut leaves the node infeasible."""
        relaxation, model, level = self._relaxation, self.model, self._levels[cut.level]
        members = list(cut.members)
        need = abs(int(level.surplus[members].sum())) / relaxation.unit
        from_inside = np.isin(self._sender, members)
        if cut.leaving:
            room = self._whole_room - self._rooms[-1][:, members].sum(axis=1)
            crossing = from_inside
        else:
            room = self._rooms[cut.level][:, members].sum(axis=1)
            crossing = ~from_inside & ~self._wide
        most = np.minimum(need, np.minimum(self._most, room[self._cluster]))
        terms = [
            (relaxation.carried[offer], 1.0)
            if carried[offer] < most[offer] * used[offer] - 1e-9
            else (relaxation.trip[offer], most[offer])
            for offer in np.flatnonzero(crossing & (most * relaxation.unit > 0.5)).tolist()
        ]
        least = need
        for district in members:
            more_terms, constant = self._paid_for(district, level.price, cut.leaving)
            terms += more_terms
            least -= constant
        scale = max(need, 1.0)
        row = model.createEmptyRowSepa(self, "cut_set", lhs=least / scale, local=False)
        model.cacheRowExtensions(row)
        for variable, coefficient in terms:
            model.addVarToRow(row, variable, coefficient / scale)
        model.flushRowExtensions(row)
        infeasible: bool = model.addCut(row)
        model.addPoolCut(row)
        model.releaseRow(row)
        return infeasible
