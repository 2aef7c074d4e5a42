"""Branch, cut and price: split the node of least bound, again and again."""

import heapq
import math
from bisect import bisect
from itertools import count

from swabs_xl.solver import work
from swabs_xl.solver.bounds import tolerance
from swabs_xl.solver.branch_and_price.branching import Brancher
from swabs_xl.solver.branch_and_price.mir_cuts import Effort, Separator
from swabs_xl.solver.graph.cliques import clique_within
from swabs_xl.solver.lp.column_pool import TYPICAL_TRIP
from swabs_xl.solver.lp.master import Master
from swabs_xl.solver.lp.simplex import Simplex, Snapshot
from swabs_xl.solver.search import Search
from swabs_xl.solver.tuning import FAIR_GAP, GOOD_GAP, PROOF_SHARE, STALLED_SHARE

_ROOT_ROUNDS, _NODE_ROUNDS, _NODE_EFFORT = 45, 3, Effort(starts=3, steps=3, cuts=10)
_MOST_CUTS, _SPARE_COLUMNS = 150, 120
# A rise of the bound; the reduced cost of a column; and how far below its LP a bound may stay
_WORTH_A_ROUND, _WORTH_KEEPING, _SLACK = (share * TYPICAL_TRIP for share in (0.01, 0.17, 0.003))
_MOST_BYTES, _BYTES_A_LINE = 400e6, 40  # for each row and column of a node

Node = tuple[float, int, Snapshot]  # its bound, and a number that puts the latest of a tie first


class Tree:
    def __init__(self, search: Search, lp: Simplex) -> None:
        self._search, self._lp, self._column_pool = search, lp, lp.column_pool
        self._master = Master(lp)
        self._separator = Separator(lp.column_pool, search.settings.seed, lp.spend)
        self._brancher = Brancher(self._master, lp)
        self._has_stalled = StallWatch(search).has_stalled
        self._nodes: list[Node] = []
        self._numbers = count(0, -1)
        self._least_closed = math.inf  # of the bounds of nodes that need no more work

    def solve(self) -> None:
        nodes = self._nodes
        self._keep(self._root())
        while nodes and nodes[0][0] < self._cutoff:
            bound, _, snapshot = heapq.heappop(nodes)
            self._prove(bound)
            lines = (1 + len(nodes)) * (len(snapshot.rows) + len(snapshot.columns))
            if self._has_stalled() or lines * _BYTES_A_LINE > _MOST_BYTES:
                return
            self._lp.restore(snapshot)
            self._visit(bound)
        self._prove(min(self._least_closed, nodes[0][0] if nodes else math.inf))

    def _root(self) -> float:
        bound, districts = self._optimise(), len(self._column_pool.network.districts)
        for number in range(_ROOT_ROUNDS):
            self._prove(bound)
            self._search.reduced_costs = self._master.reduced_costs_by_districts()
            effort = Effort(districts, steps=min(12, 3 + number // 2), cuts=max(40, districts))
            if bound >= self._cutoff or self._has_stalled() or not self._add_cuts(effort):
                break
            bound = max(bound, self._optimise())
        return bound

    def _visit(self, before: float) -> None:
        """Families may have been split since the node was kept, so it may not be the least now."""
        master, lp = self._master, self._lp
        bound = max(before, self._optimise())
        if bound >= min(self._cutoff, before + _WORTH_A_ROUND):
            return self._keep(bound)
        master.bring_in(master.cheapest(_SPARE_COLUMNS))
        if not (branches := self._brancher.branches()):
            bound = max(bound, self._optimise(slack=0))
            if bound >= self._cutoff:
                return self._keep(bound)
            if not (branches := self._brancher.branches()):
                return self._leaf(bound)
        parent = lp.snapshot()
        for position, branch in enumerate(branches):
            if position:
                lp.restore(parent)
            lp.add_rows([branch])
            self._keep(max(bound, self._tighten()))
        return None

    def _leaf(self, bound: float) -> None:
        """Its trips are whole. Its families are split, for every node, until each is one trip."""
        column_pool, network = self._column_pool, self._column_pool.network
        taken = {n: column_pool.family(n) for n in self._master.solution().taken()}
        vague = [number for number, family in taken.items() if not family.exact]
        if not (vague and column_pool.has_split):
            trips = {f.district: clique_within(network, f.district, f.labs) for f in taken.values()}
            self._search.try_trips(trips)
        if vague:
            self._lp.spend(work.of_splitting(column_pool.split(vague)))
            self._lp.shut_split_families()
            self._keep(max(bound, self._tighten()))
        else:
            self._least_closed = min(self._least_closed, bound)

    def _keep(self, bound: float) -> None:
        if bound < self._cutoff:
            node = bound, next(self._numbers), self._lp.snapshot(_WORTH_KEEPING)
            heapq.heappush(self._nodes, node)
        else:
            self._least_closed = min(self._least_closed, bound)

    def _tighten(self) -> float:
        bound = self._optimise()
        for _ in range(_NODE_ROUNDS):
            if bound >= self._cutoff or not self._add_cuts(_NODE_EFFORT):
                break
            before, bound = bound, max(bound, self._optimise())
            if bound - before < _WORTH_A_ROUND:
                break
        return bound

    def _optimise(self, slack: float = _SLACK) -> float:
        """Prices columns in until none pays. Gives a proven bound for the node."""
        master, lp, cutoff = self._master, self._lp, self._cutoff
        value = lp.solve()
        while True:
            while master.add_broken_limits():
                value = lp.solve()
            bound = master.price()
            is_settled = bound >= cutoff or value - bound < min(slack, (cutoff - value) / 2)
            if is_settled or not master.bring_in_paying():
                return bound
            value = lp.solve(dual=False)

    def _add_cuts(self, effort: Effort) -> bool:
        lp, cuts = self._lp, self._separator.cuts(self._master.solution(), effort)
        if cuts and sum(row.is_cut for row in lp.rows) > _MOST_CUTS:
            lp.restore(lp.snapshot(_WORTH_KEEPING))
        lp.add_rows(cuts)
        return bool(cuts)

    @property
    def _cutoff(self) -> float:
        """A node with this bound holds no plan that would count as cheaper than the best."""
        cost = self._search.cost - tolerance(self._search.cost) / 2
        return min(self._least_closed, self._column_pool.in_lp_money(cost))

    def _prove(self, bound: float) -> None:
        # Nodes that cost more than the best plan are dropped, so a bound holds up to there.
        cost = min(self._column_pool.in_rupees(bound), self._search.cost)
        self._search.prove(cost, is_tight_bound=not self._column_pool.has_split)


class StallWatch:
    def __init__(self, search: Search) -> None:
        self._search, self._history = search, [(search.seconds, search.lower_bound)]

    def has_stalled(self) -> bool:
        """Is the gap good, and has the second half of the time closed little of it?"""
        search, history = self._search, self._history
        now, bound = search.seconds, search.lower_bound
        if search.settings.auto_time and search.ceiling < bound * (1 + FAIR_GAP):
            return now > PROOF_SHARE * search.pace.horizon  # there, the plan comes before its proof
        if search.settings.target_gap == 0:  # which asks for the whole proof
            return False
        history.append((now, bound))
        if now < search.pace.horizon / 3 or search.cost > bound * (1 + GOOD_GAP):
            return False
        halfway = history[bisect(history, ((history[0][0] + now) / 2,)) - 1][1]
        return bound - halfway < STALLED_SHARE * (search.cost - halfway)
