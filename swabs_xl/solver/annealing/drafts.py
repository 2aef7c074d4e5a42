"""Ways to draft one district's trip. Each reads the current trips only, so they combine freely."""

from random import random

from swabs_xl.solver.annealing.atlas import Atlas
from swabs_xl.solver.annealing.state import Fleet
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
def stay_home(fleet: Fleet, district: int) -> int:
    """Start an empty draft, and give its slot."""
    scalars, sender = fleet.scalars[0], fleet.districts[district]
    if not sender.drafted:
        sender.drafted = 1
        fleet.drafts[scalars.drafts] = district
        scalars.drafts += 1
    slot: int = sender.slot ^ 1
    fleet.slots[slot].size = 0
    return slot


@inner
def add_stop(fleet: Fleet, reachable: Array, slot: int, lab: int) -> bool:
    size = fleet.slots[slot].size
    enough = (size + 1) * fleet.scalars[0].batch <= fleet.districts[slot >> 1].samples
    if not (reachable[slot >> 1, lab] and enough and size < fleet.stops.shape[1]):
        return False
    fleet.stops[slot, size] = lab
    fleet.slots[slot].size += 1
    return True


@inner
def send_like(fleet: Fleet, atlas: Atlas, district: int, model: int) -> None:
    _copy(fleet, atlas.reachable, district, fleet.districts[model].slot)


@inner
def borrow(fleet: Fleet, reachable: Array, district: int, donor: int) -> None:
    current, copied = fleet.districts[district].slot, (2 + donor) * len(fleet.districts) + district
    if not _is_same_trip(fleet, current, copied):
        _copy(fleet, reachable, district, copied)


@inner
def drop_idle_drafts(fleet: Fleet) -> None:
    """One move in seven drafts a trip as it is, which would have its flows mended for nothing."""
    scalars, kept = fleet.scalars[0], 0
    for position in range(scalars.drafts):
        district = fleet.drafts[position]
        slot = fleet.districts[district].slot
        if _is_same_trip(fleet, slot, slot ^ 1):
            fleet.districts[district].drafted = 0
        else:
            fleet.drafts[kept] = district
            kept += 1
    scalars.drafts = kept


@inner
def _is_same_trip(fleet: Fleet, slot: int, other: int) -> bool:
    """By a checksum. A rare mistake only loses a move."""
    if fleet.slots[slot].size != fleet.slots[other].size:
        return False
    difference = 0
    for stop in range(fleet.slots[slot].size):
        difference += fleet.stops[slot, stop] ** 3 - fleet.stops[other, stop] ** 3
    return difference == 0


@inner
def _copy(fleet: Fleet, reachable: Array, district: int, copied: int) -> None:
    slot = stay_home(fleet, district)
    for stop in range(fleet.slots[copied].size):
        add_stop(fleet, reachable, slot, fleet.stops[copied, stop])


@inner
def send_to(fleet: Fleet, atlas: Atlas, district: int, target: int) -> None:
    """To the labs around one of the target's, until they have ample room.

    A trip across a district line can balance two relays at once, so those are tried often.
    """
    slot, host = stay_home(fleet, district), fleet.districts[target]
    if host.hosts == 0:
        return
    crosses = host.bridges > 0 and random() < 0.4
    choices = host.bridges if crosses else host.hosts
    partner = seed = _nearish(fleet, atlas.hosts, district, host.first_host, choices)
    if crosses:
        partner = atlas.strangers[seed, below(atlas.strangers.shape[1])]
        add_stop(fleet, atlas.reachable, slot, partner)
    wanted = fleet.districts[district].samples / (0.1 + random())
    for position in range(fleet.labs[seed].clique_size):
        lab = atlas.cliques[seed, position]
        if partner == seed:
            suits = fleet.labs[lab].home == target
        else:
            suits = lab != partner and _are_near(atlas.near, partner, lab)
        if suits:
            wanted -= add_stop(fleet, atlas.reachable, slot, lab) * fleet.labs[lab].free
            if wanted <= 0:
                return


@inner
def _are_near(bits: Array, one: int, other: int) -> bool:
    return bool(bits[one, other >> 3] >> (other & 7) & 1)


@inner
def _nearish(fleet: Fleet, hosts: Array, district: int, first: int, count: int) -> int:
    """The nearest of some of these labs. In a city, one at random would be a poor trip."""
    start, chosen, least = fleet.districts[district], 0, 1e9
    for _ in range(1 + below(min(count, 16))):
        number = hosts[first + below(count)]
        lab = fleet.labs[number]
        square = (lab.latitude - start.latitude) ** 2 + (lab.longitude - start.longitude) ** 2
        if square < least:
            chosen, least = number, square
    return chosen


@inner
def change_stops(fleet: Fleet, atlas: Atlas, district: int) -> None:
    """Drop a lab, add one, or both. Labs too far from a new one go as well."""
    current = fleet.districts[district].slot
    size, slot = fleet.slots[current].size, stay_home(fleet, district)
    if size == 0:
        return
    kind = below(3)
    dropped = below(size) if kind != 0 else -1
    added = -1
    if kind != 1:
        beside = fleet.stops[current, below(size)]
        beside = atlas.cliques[beside, below(fleet.labs[beside].clique_size)]
        added = atlas.cliques[beside, below(fleet.labs[beside].clique_size)]
        if random() < 0.3 and atlas.strangers[beside, 0] >= 0:
            added = atlas.strangers[beside, below(atlas.strangers.shape[1])]
        if not add_stop(fleet, atlas.reachable, slot, added):
            added = -1
    for stop in range(size):
        lab = fleet.stops[current, stop]
        if stop != dropped and lab != added and (added < 0 or _are_near(atlas.near, added, lab)):
            add_stop(fleet, atlas.reachable, slot, lab)
