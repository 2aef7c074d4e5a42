"""Changes to a few trips at once. Good plans are long relays, so most moves keep one whole."""

from random import random

import numpy as np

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
from swabs_xl.solver.annealing.neighbour_lists import NeighbourLists
from swabs_xl.solver.annealing.state import Solution
from swabs_xl.solver.compiling import Array, inner

CHANGE_STOPS, RETARGET, CANCEL, INSERT, BYPASS, TRADE, SWAP, REVERSE, OUST, REFILL = range(10)
GRAFT = 10
ANY_MOVE = np.array([*range(10), CHANGE_STOPS, RETARGET, INSERT, BYPASS, SWAP, SWAP], "i8")
ANY_MOVE_OR_GRAFT = np.r_[ANY_MOVE, GRAFT]
ONLY_STOPS = np.array([CHANGE_STOPS], "i8")
FINE_MOVE = np.r_[ANY_MOVE, [CHANGE_STOPS] * 10, TRADE]


@inner
def draft_trial(
    solution: Solution, lists: NeighbourLists, edges: Array, kinds: Array, another: float
) -> None:
    """One move, and with the chance `another` a further one nearby."""
    district = below(len(solution.districts))
    while True:
        _draft_move(solution, lists, edges, kinds[below(len(kinds))], district)
        if random() > another:
            break
        district = pick_near(lists.neighbours, district)
    drop_idle_drafts(solution)


@inner
def _draft_move(
    solution: Solution, lists: NeighbourLists, edges: Array, kind: int, one: int
) -> None:
    other, target = pick_near(lists.neighbours, one), _target_of(solution, one)
    if kind == CHANGE_STOPS:
        change_stops(solution, lists, one)
    elif kind == GRAFT:
        count, donor = len(solution.districts), below(solution.scalars[0].donors)
        along_relay = random() < 0.7
        for rank in range(1 + below(min(count - 1, 20))):
            in_relay = solution.relay_order[donor, (one + rank) % count]
            nearby = lists.neighbours[one, rank - 1] if rank else one
            borrow(solution, lists.reachable, in_relay if along_relay else nearby, donor)
    elif kind == CANCEL:
        stay_home(solution, one)
    elif kind == INSERT:
        if random() < 0.6:
            _divert_senders(solution, lists, edges, other, other, True)
        send_like(solution, lists, other, one)
        send_to(solution, lists, one, other)
    elif kind == BYPASS and target >= 0:
        send_like(solution, lists, one, target)
        if random() < 0.4:
            stay_home(solution, target)
        elif random() < 0.6:
            send_to(solution, lists, target, pick_near(lists.targets, target))
    elif kind in (TRADE, SWAP):
        send_like(solution, lists, one, other)
        send_like(solution, lists, other, one)
        if kind == SWAP:
            _divert_senders(solution, lists, edges, one, other, False)
            _divert_senders(solution, lists, edges, other, one, False)
    elif kind == REVERSE and target >= 0:
        last = one
        for _ in range(1 + below(4)):
            if target < 0 or target == one:
                break
            send_to(solution, lists, target, last)
            last, target = target, _target_of(solution, target)
        if random() < 0.5:
            _divert_senders(solution, lists, edges, one, last, False)
            send_like(solution, lists, one, last)
        elif random() < 0.7:
            send_to(solution, lists, one, pick_near(lists.targets, one))
        else:
            stay_home(solution, one)
    else:
        new_target = pick_near(lists.targets, one)
        rival = _sender_to(edges, len(solution.districts), new_target) if kind == OUST else -1
        if rival >= 0:
            send_to(solution, lists, rival, pick_near(lists.targets, rival))
        if kind == REFILL and target >= 0:
            send_like(solution, lists, pick_near(lists.neighbours, target), one)
        send_to(solution, lists, one, new_target)


@inner
def _target_of(solution: Solution, district: int) -> int:
    slot = solution.districts[district].slot
    if solution.slots[slot].size == 0:
        return -1
    home: int = solution.labs[solution.stops[slot, below(solution.slots[slot].size)]].home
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
    solution: Solution, lists: NeighbourLists, edges: Array, old: int, new: int, onward: bool
) -> None:
    """Those who send to `old` go to `new` instead, or onward to where `new` sends."""
    count = len(solution.districts)
    edge = edges[old].next
    while edge != old:
        lab = edges[edge].to
        visit = edges[lab].next
        while lab >= 2 * count and visit != lab:
            sender = edges[visit].to - count
            if sender == new and not onward:
                send_to(solution, lists, sender, old)
            elif sender >= 0 and not solution.districts[sender].drafted:
                if onward:
                    send_like(solution, lists, sender, new)
                else:
                    send_to(solution, lists, sender, new)
            visit = edges[visit].next
        edge = edges[edge].next
