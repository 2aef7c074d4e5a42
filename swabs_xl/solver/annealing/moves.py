"""Changes to a few trips at once. Good plans are long relays, so most moves keep one whole."""

from random import random

import numpy as np

from swabs_xl.solver.annealing.atlas import Atlas
from swabs_xl.solver.annealing.drafts import (
    below,
    borrow,
    change_stops,
    drop_idle_drafts,
    pick_near,
    send_like,
    send_to,
    stay_home,
)
from swabs_xl.solver.annealing.state import Fleet
from swabs_xl.solver.compiling import Array, inner

CHANGE_STOPS, RETARGET, CANCEL, INSERT, BYPASS, TRADE, SWAP, REVERSE, OUST, REFILL = range(10)
GRAFT = 10
ANY_MOVE = np.array([*range(10), CHANGE_STOPS, RETARGET, INSERT, BYPASS, SWAP, SWAP], "i8")
ANY_MOVE_OR_GRAFT = np.r_[ANY_MOVE, GRAFT]
ONLY_STOPS = np.array([CHANGE_STOPS], "i8")
FINE_MOVE = np.r_[ANY_MOVE, [CHANGE_STOPS] * 10, TRADE]


@inner
def draft_trial(fleet: Fleet, atlas: Atlas, edges: Array, kinds: Array, another: float) -> None:
    """One move, and with the chance `another` a further one nearby."""
    district = below(len(fleet.districts))
    while True:
        _draft_move(fleet, atlas, edges, kinds[below(len(kinds))], district)
        if random() > another:
            break
        district = pick_near(atlas.neighbours, district)
    drop_idle_drafts(fleet)


@inner
def _draft_move(fleet: Fleet, atlas: Atlas, edges: Array, kind: int, one: int) -> None:
    other, target = pick_near(atlas.neighbours, one), _target_of(fleet, one)
    if kind == CHANGE_STOPS:
        change_stops(fleet, atlas, one)
    elif kind == GRAFT:
        count, donor = len(fleet.districts), below(fleet.scalars[0].donors)
        along_relay = random() < 0.7
        for rank in range(1 + below(min(count - 1, 20))):
            in_relay = fleet.relay_order[donor, (one + rank) % count]
            nearby = atlas.neighbours[one, rank - 1] if rank else one
            borrow(fleet, atlas.reachable, in_relay if along_relay else nearby, donor)
    elif kind == CANCEL:
        stay_home(fleet, one)
    elif kind == INSERT:
        if random() < 0.6:
            _divert_senders(fleet, atlas, edges, other, other, True)
        send_like(fleet, atlas, other, one)
        send_to(fleet, atlas, one, other)
    elif kind == BYPASS and target >= 0:
        send_like(fleet, atlas, one, target)
        if random() < 0.4:
            stay_home(fleet, target)
        elif random() < 0.6:
            send_to(fleet, atlas, target, pick_near(atlas.targets, target))
    elif kind in (TRADE, SWAP):
        send_like(fleet, atlas, one, other)
        send_like(fleet, atlas, other, one)
        if kind == SWAP:
            _divert_senders(fleet, atlas, edges, one, other, False)
            _divert_senders(fleet, atlas, edges, other, one, False)
    elif kind == REVERSE and target >= 0:
        last = one
        for _ in range(1 + below(4)):
            if target < 0 or target == one:
                break
            send_to(fleet, atlas, target, last)
            last, target = target, _target_of(fleet, target)
        if random() < 0.5:
            _divert_senders(fleet, atlas, edges, one, last, False)
            send_like(fleet, atlas, one, last)
        elif random() < 0.7:
            send_to(fleet, atlas, one, pick_near(atlas.targets, one))
        else:
            stay_home(fleet, one)
    else:
        new_target = pick_near(atlas.targets, one)
        rival = _sender_to(edges, len(fleet.districts), new_target) if kind == OUST else -1
        if rival >= 0:
            send_to(fleet, atlas, rival, pick_near(atlas.targets, rival))
        if kind == REFILL and target >= 0:
            send_like(fleet, atlas, pick_near(atlas.neighbours, target), one)
        send_to(fleet, atlas, one, new_target)


@inner
def _target_of(fleet: Fleet, district: int) -> int:
    slot = fleet.districts[district].slot
    if fleet.slots[slot].size == 0:
        return -1
    home: int = fleet.labs[fleet.stops[slot, below(fleet.slots[slot].size)]].home
    return home


@inner
def _sender_to(edges: Array, count: int, district: int) -> int:
    chosen, seen = -1, 0
    edge = edges[district].next
    while edge != district:
        lab = edges[edge].to
        if lab >= 2 * count:
            seen += 1
            if random() * seen < 1:
                chosen = edges[edges[lab].next].to - count
        edge = edges[edge].next
    return chosen


@inner
def _divert_senders(
    fleet: Fleet, atlas: Atlas, edges: Array, old: int, new: int, onward: bool
) -> None:
    """Those who send to `old` go to `new` instead, or onward to where `new` sends."""
    count = len(fleet.districts)
    edge = edges[old].next
    while edge != old:
        lab = edges[edge].to
        visit = edges[lab].next
        while lab >= 2 * count and visit != lab:
            sender = edges[visit].to - count
            if sender == new and not onward:
                send_to(fleet, atlas, sender, old)
            elif sender >= 0 and not fleet.districts[sender].drafted:
                if onward:
                    send_like(fleet, atlas, sender, new)
                else:
                    send_to(fleet, atlas, sender, new)
            visit = edges[visit].next
        edge = edges[edge].next
