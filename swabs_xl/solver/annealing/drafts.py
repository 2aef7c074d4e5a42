"""Ways to draft one district's trip. Each reads the current trips only, so they combine freely."""

from random import random

from swabs_xl.solver.annealing.neighbour_lists import NeighbourLists
from swabs_xl.solver.annealing.state import Solution
from swabs_xl.solver.compiling import Array, inner


@inner
def below(limit: int) -> int:
    return int(random() * limit)


@inner
def pick_near(ranking: Array, district: int) -> int:
    """Mostly one of the nearest few, but any can come up: good plans have some long trips."""
    rank = int(3 * (ranking.shape[1] / 3 + 1) ** random()) - 3
    chosen: int = ranking[district, min(rank, ranking.shape[1] - 1)]
    return chosen


@inner
def stay_home(solution: Solution, district: int) -> int:
    """Start an empty draft, and give its slot."""
    scalars, sender = solution.scalars[0], solution.districts[district]
    if not sender.drafted:
        sender.drafted = 1
        solution.drafts[scalars.drafts] = district
        scalars.drafts += 1
    slot: int = sender.slot ^ 1
    solution.slots[slot].size = 0
    return slot


@inner
def add_stop(solution: Solution, reachable: Array, slot: int, lab: int) -> bool:
    size = solution.slots[slot].size
    enough = (size + 1) * solution.scalars[0].batch <= solution.districts[slot >> 1].samples
    if not (reachable[slot >> 1, lab] and enough and size < solution.stops.shape[1]):
        return False
    solution.stops[slot, size] = lab
    solution.slots[slot].size += 1
    return True


@inner
def send_like(solution: Solution, lists: NeighbourLists, district: int, model: int) -> None:
    _copy(solution, lists.reachable, district, solution.districts[model].slot)


@inner
def borrow(solution: Solution, reachable: Array, district: int, donor: int) -> None:
    current = solution.districts[district].slot
    copied = (2 + donor) * len(solution.districts) + district
    if not _is_same_trip(solution, current, copied):
        _copy(solution, reachable, district, copied)


@inner
def drop_idle_drafts(solution: Solution) -> None:
    """One move in seven drafts a trip as it is, which would have its flows mended for nothing."""
    scalars, kept = solution.scalars[0], 0
    for position in range(scalars.drafts):
        district = solution.drafts[position]
        slot = solution.districts[district].slot
        if _is_same_trip(solution, slot, slot ^ 1):
            solution.districts[district].drafted = 0
        else:
            solution.drafts[kept] = district
            kept += 1
    scalars.drafts = kept


@inner
def _is_same_trip(solution: Solution, slot: int, other: int) -> bool:
    """By a checksum. A rare mistake only loses a move."""
    if solution.slots[slot].size != solution.slots[other].size:
        return False
    difference = 0
    for stop in range(solution.slots[slot].size):
        difference += solution.stops[slot, stop] ** 3 - solution.stops[other, stop] ** 3
    return difference == 0


@inner
def _copy(solution: Solution, reachable: Array, district: int, copied: int) -> None:
    slot = stay_home(solution, district)
    for stop in range(solution.slots[copied].size):
        add_stop(solution, reachable, slot, solution.stops[copied, stop])


@inner
def send_to(solution: Solution, lists: NeighbourLists, district: int, target: int) -> None:
    """To the labs around one of the target's, until they have ample room.

    A trip across a district line can balance two relays at once, so those are tried often.
    """
    slot, host = stay_home(solution, district), solution.districts[target]
    if host.hosts == 0:
        return
    crosses = host.bridges > 0 and random() < 0.4
    choices = host.bridges if crosses else host.hosts
    partner = seed = _nearish(solution, lists.hosts, district, host.first_host, choices)
    if crosses:
        partner = lists.strangers[seed, below(lists.strangers.shape[1])]
        add_stop(solution, lists.reachable, slot, partner)
    wanted = solution.districts[district].samples / (0.1 + random())
    for position in range(solution.labs[seed].clique_size):
        lab = lists.cliques[seed, position]
        if partner == seed:
            suits = solution.labs[lab].home == target
        else:
            suits = lab != partner and _are_near(lists.near, partner, lab)
        if suits:
            wanted -= add_stop(solution, lists.reachable, slot, lab) * solution.labs[lab].free
            if wanted <= 0:
                return


@inner
def _are_near(bits: Array, one: int, other: int) -> bool:
    return bool(bits[one, other >> 3] >> (other & 7) & 1)


@inner
def _nearish(solution: Solution, hosts: Array, district: int, first: int, count: int) -> int:
    """The nearest of some of these labs. In a city, one at random would be a poor trip."""
    start, chosen, least = solution.districts[district], 0, 1e9
    for _ in range(1 + below(min(count, 16))):
        number = hosts[first + below(count)]
        lab = solution.labs[number]
        square = (lab.latitude - start.latitude) ** 2 + (lab.longitude - start.longitude) ** 2
        if square < least:
            chosen, least = number, square
    return chosen


@inner
def change_stops(solution: Solution, lists: NeighbourLists, district: int) -> None:
    """Drop a lab, add one, or both. Labs too far from a new one go as well."""
    current = solution.districts[district].slot
    size, slot = solution.slots[current].size, stay_home(solution, district)
    if size == 0:
        return
    kind = below(3)
    dropped = below(size) if kind != 0 else -1
    added = -1
    if kind != 1:
        beside = solution.stops[current, below(size)]
        beside = lists.cliques[beside, below(solution.labs[beside].clique_size)]
        added = lists.cliques[beside, below(solution.labs[beside].clique_size)]
        if random() < 0.3 and lists.strangers[beside, 0] >= 0:
            added = lists.strangers[beside, below(lists.strangers.shape[1])]
        if not add_stop(solution, lists.reachable, slot, added):
            added = -1
    for stop in range(size):
        lab = solution.stops[current, stop]
        if stop != dropped and lab != added and (added < 0 or _are_near(lists.near, added, lab)):
            add_stop(solution, lists.reachable, slot, lab)
