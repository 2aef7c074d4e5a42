"""What more capacity at one lab would save.

For given trips, by `levels`, that is the extra flow that the new room attracts at each price,
times the step to the next. A short search finds it, where solving again would take minutes.
"""

from collections import ChainMap, Counter, defaultdict
from collections.abc import MutableMapping
from dataclasses import replace
from itertools import pairwise

from swabs_xl.domain.checker import check
from swabs_xl.domain.ladder import Rung, lab_rungs
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import District, Lab, Problem, without_fixed
from swabs_xl.domain.verdict import Verdict
from swabs_xl.solver.graph.flows import Loads, cheapest_loads, settle
from swabs_xl.solver.graph.levels import price_steps
from swabs_xl.solver.graph.network import Network, Trips

_LABS_TIMES_TRIPS = 2500  # each trip that is tried takes a flow over the whole day
_WAITING = -1  # as a lab: wherever a district's samples are that found no place at this price

Movable = MutableMapping[tuple[int, int], int]


def capacity_savings(problem: Problem, plan: Plan, extra: int) -> dict[str, float]:
    """By lab ID, for the open labs: with the same trips, or without one that is then needless.
    It speaks of days like this one, so nothing counts as fixed."""
    problem = without_fixed(problem)
    network = Network(problem)
    trips = network.trips_of(plan)
    saved = savings(network, trips, extra)
    candidates = _light_trips(network, check(problem, plan), extra)
    cost = check(problem, settle(network, trips)).total_cost if candidates else 0
    for district in candidates:
        others = {sender: labs for sender, labs in trips.items() if sender != district}
        # A trip that is needless already is no merit of the new capacity.
        dearer = max(0, check(problem, settle(network, others)).total_cost - cost)
        for key, saving in savings(network, others, extra).items():
            saved[key] = max(saved[key], saving - dearer)
    return saved


def _light_trips(network: Network, verdict: Verdict, extra: int) -> list[int]:
    """Those that cost more than keeping what the new and the spare room at home cannot take."""
    spare: Counter[str] = Counter()
    for lab in verdict.labs:
        spare[lab.lab.district_id] += network.problem.most_taken(lab.lab) - lab.received
    least_step = min((s for _, s in price_steps(network, network.price.tolist())[-1:]), default=0)
    loads = {
        network.district_at[a.district.id]: load
        for a in verdict.senders
        if ((load := sum(a.outside.values())) - extra - spare[a.district.id]) * least_step
        <= a.transport_cost
    }
    return sorted(loads, key=loads.__getitem__)[: _LABS_TIMES_TRIPS // max(1, len(network.labs))]


def savings(network: Network, trips: Trips, extra: int) -> dict[str, float]:
    """If the trips stay as they are."""
    problem, saved = network.problem, {}
    if not (problem.parameters.fairness_penalty and problem.shortage):
        return _savings_by_room(network, trips, [lab for lab in problem.labs if lab.open], extra)
    # More room also shrinks the shortage, and with it every district's fair backlog.
    labs_by_gain = defaultdict(list)
    for lab in (lab for lab in problem.labs if lab.open):
        labs_by_gain[sum(rung.room for rung in _added_rungs(problem, lab, extra))].append(lab)
    for gain, labs in labs_by_gain.items():
        stricter = Network(_with_idle_room(problem, gain))
        before, after = (check(n.problem, settle(n, trips)).total_cost for n in (network, stricter))
        for key, saving in _savings_by_room(stricter, trips, labs, extra).items():
            saved[key] = saving - (after - before)
    return saved


def _with_idle_room(problem: Problem, room: int) -> Problem:
    """With one more lab, in a district without samples, which none of the trips visits."""
    key = "+" + max([*problem.district_by_id, *problem.lab_by_id], key=len)
    lab = Lab(key, "", key, False, 0, 0, room, backlog=problem.parameters.overload_limit)
    districts = (*problem.districts, District(key, "", 0, 0, 0))
    return replace(problem, districts=districts, labs=(*problem.labs, lab))


def _savings_by_room(
    network: Network, trips: Trips, labs: list[Lab], extra: int
) -> dict[str, float]:
    loads = cheapest_loads(network, trips)
    added = {lab: _added_rungs(network.problem, lab, extra) for lab in labs}
    saved = {lab.id: 0.0 for lab in added}
    prices = (rung.price for ladder in network.ladders for rung in ladder)
    for price, step in price_steps(network, prices):
        flow = _Flow(network, loads, price)
        for lab, new_rungs in added.items():
            free, overload = (rung.room * (rung.price <= price) for rung in new_rungs)
            saved[lab.id] += step * flow.attracted(network.lab_at[lab.id], free, overload)
    return saved


def _added_rungs(problem: Problem, lab: Lab, extra: int) -> list[Rung]:
    larger = replace(lab, capacity=lab.capacity + extra)
    before, after = (lab_rungs(problem, size) for size in (lab, larger))
    return [new._replace(room=new.room - old.room) for old, new in zip(before, after, strict=True)]


class _Flow:
    """The samples that are placed at up to one price, and how they could be moved."""

    def __init__(self, network: Network, loads: Loads, price: float) -> None:
        rules = network.rules
        self._home: list[int] = network.home.tolist()
        self._users = [[home] for home in self._home]
        self._labs: dict[int, list[int]] = defaultdict(list)
        self._movable: Movable = {}
        waiting, own_room = network.samples.tolist(), network.free.tolist()
        for (district, lab), count in loads.items():
            if district != self._home[lab]:
                own_room[lab] -= count
                waiting[district] -= rules.minimum_batch
                if network.price[lab] <= price:
                    self._users[lab].append(district)
                    self._place(district, lab, count - rules.minimum_batch, waiting)
        for district, ladder in enumerate(network.ladders):
            for rung in ladder:
                if rung.lab is None or rung.price > price:
                    continue
                lab = network.lab_at[rung.lab.id]
                if rung.shared:
                    self._place(district, lab, min(loads[district, lab], own_room[lab]), waiting)
                else:
                    waiting[district] -= max(0, loads[district, lab] - own_room[lab])
            backlog_room = sum(r.room for r in ladder if r.lab is None and r.price <= price)
            waiting[district] = max(0, waiting[district] - backlog_room)
        self._movable.update({(district, _WAITING): n for district, n in enumerate(waiting)})
        self._pressed = self._districts_under_pressure(waiting)
        self._known: dict[tuple[int, ...], int] = {}

    def _place(self, district: int, lab: int, count: int, waiting: list[int]) -> None:
        self._movable[district, lab] = count
        self._labs[district].append(lab)
        waiting[district] -= count

    def _districts_under_pressure(self, waiting: list[int]) -> set[int]:
        """Those with samples waiting, and those who hold room that these could use."""
        order = [district for district, count in enumerate(waiting) if count]
        found = set(order)
        for district in order:
            for lab in self._labs[district]:
                holders = [d for d in self._users[lab] if d not in found and self._movable[d, lab]]
                found.update(holders)
                order += holders
        return found

    def attracted(self, lab: int, free: int, overload: int) -> int:
        key = (free, overload, *self._users[lab])
        if key not in self._known:
            trial = ChainMap[tuple[int, int], int]({}, self._movable)
            drawn = self._draw(trial, self._users[lab], free)
            self._known[key] = drawn + self._draw(trial, [self._home[lab]], overload)
        return self._known[key]

    def _draw(self, movable: Movable, senders: list[int], wanted: int) -> int:
        drawn = 0
        while drawn < wanted and (chain := self._chain(movable, senders)):
            amount = min(wanted - drawn, *(movable[place] for place in chain))
            for place in chain:
                movable[place] -= amount
            for (district, _), (_, lab) in pairwise(chain):
                movable[district, lab] += amount
            drawn += amount
        return drawn

    def _chain(self, movable: Movable, senders: list[int]) -> list[tuple[int, int]]:
        """Places that each give up samples to the next, from waiting ones to a sender's."""
        order = [district for district in senders if district in self._pressed]
        takes_over: dict[int, tuple[int, int] | None] = dict.fromkeys(order)
        for district in order:
            if movable[district, _WAITING]:
                chain = [(district, _WAITING)]
                while place := takes_over[chain[-1][0]]:
                    chain.append(place)
                return chain
            for lab in self._labs[district]:
                for other in self._users[lab]:
                    if (
                        other not in takes_over
                        and other in self._pressed
                        and movable[district, lab]
                    ):
                        takes_over[other] = district, lab
                        order.append(other)
        return []
