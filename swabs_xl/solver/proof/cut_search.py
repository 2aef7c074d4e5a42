"""Find sets of districts whose cut-set inequality the LP solution breaks."""

import random
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import Floats
from swabs_xl.solver.compiling import Array, entry, inner
from swabs_xl.solver.graph.network import Flags, Ints

_LARGEST_SET = 30
_LEAST_VIOLATION = 0.02  # as a share of the set's need


class Arcs(NamedTuple):
    """The offers that the LP uses. Each has a head for every district that it delivers to."""

    sender: Array
    used: Array
    carried: Array
    room_afar: Array  # counted as outside every set
    first_head: Array
    head: Array
    head_room: Array
    first_at: Array  # by district, into `at`
    at: Array  # the arcs that leave or enter a district


def arcs_of(
    sender: Ints, used: Floats, carried: Floats, most: Floats, rooms: Floats, wide: Flags
) -> Arcs:
    """`rooms` is by arc and district."""
    arc, head = np.nonzero(rooms * ~wide[:, None])
    ends, arcs = np.r_[sender, head], np.r_[np.arange(len(sender)), arc]
    order = np.argsort(ends, kind="stable")
    return Arcs(
        sender=sender,
        used=used,
        carried=np.minimum(carried, most * used),
        room_afar=most * wide,
        first_head=np.searchsorted(arc, np.arange(len(sender) + 1)),
        head=head.copy(),
        head_room=rooms[arc, head],
        first_at=np.searchsorted(ends[order], np.arange(rooms.shape[1] + 1)),
        at=arcs[order],
    )


def violated_sets(
    arcs: Arcs, need: Floats, paid: Floats, leaving: bool, seed: int
) -> list[tuple[tuple[int, ...], float]]:
    """Each with the share of its need that neither crosses its border nor is paid for."""
    count, arc_count = len(need), len(arcs.sender)
    found, scores = np.zeros((count, _LARGEST_SET + 1), int), np.zeros(count)
    inside, tried = np.zeros(count, bool), np.zeros(count, int)
    arc_mark, touching = np.zeros((2, arc_count), int)
    _grow_sets(arcs, need, paid, leaving, seed, inside, arc_mark, touching, tried, found, scores)
    return [
        (tuple(sorted(found[start, : found[start].argmin()].tolist())), scores[start])
        for start in np.flatnonzero(scores > _LEAST_VIOLATION)
    ]


def prepare() -> None:
    """Compile the search, or load it from disk."""
    none = np.zeros(0)
    arcs = arcs_of(none.astype(int), none, none, none, np.zeros((0, 1)), none.astype(bool))
    violated_sets(arcs, np.zeros(1), np.zeros(1), True, 0)


@inner
def _crossing(arcs: Arcs, arc: int, inside: Array, need: float, leaving: bool) -> float:
    if inside[arcs.sender[arc]] != leaving:
        return 0.0
    room = arcs.room_afar[arc]
    for head in range(arcs.first_head[arc], arcs.first_head[arc + 1]):
        if inside[arcs.head[head]] != leaving:
            room += arcs.head_room[head]
    flow: float = min(arcs.carried[arc], min(need, room) * arcs.used[arc])
    return flow


@entry
def _grow_sets(
    arcs: Arcs,
    need: Array,
    paid: Array,
    leaving: bool,
    seed: int,
    inside: Array,
    arc_mark: Array,
    touching: Array,
    tried: Array,
    found: Array,
    scores: Array,
) -> None:
    """From each district, add the best neighbour again and again; keep the best set on the way.

    Row `d` of `found` gets the set grown from district `d`, ended by -1. The four arrays before
    it are zeroed working space.
    """
    random.seed(seed)
    stamp = 0
    for start in range(len(need)):
        members, size, best_size, arc_count = found[start], 0, 0, 0
        total_need = total_paid = 0.0
        chosen = start
        while chosen >= 0 and size < len(members) - 1:
            members[size], inside[chosen] = chosen, True
            size += 1
            total_need += need[chosen]
            total_paid += paid[chosen]
            for position in range(arcs.first_at[chosen], arcs.first_at[chosen + 1]):
                if arc_mark[arcs.at[position]] != start + 1:
                    arc_mark[arcs.at[position]], touching[arc_count] = start + 1, arcs.at[position]
                    arc_count += 1
            if total_need > 1e-6:
                short = total_need - total_paid
                for position in range(arc_count):
                    short -= _crossing(arcs, touching[position], inside, total_need, leaving)
                score = short / total_need
                if score > scores[start]:
                    scores[start], best_size = score, size

            stamp += 1
            chosen, best = -1, -1e18
            for position in range(arc_count):
                arc = touching[position]
                for head in range(arcs.first_head[arc] - 1, arcs.first_head[arc + 1]):
                    other = arcs.head[head] if head >= arcs.first_head[arc] else arcs.sender[arc]
                    if inside[other] or tried[other] == stamp:
                        continue
                    tried[other], inside[other] = stamp, True
                    wanted = total_need + need[other]
                    scale = max(abs(wanted), 1e-6)
                    short = scale - total_paid - paid[other]
                    for known in range(arc_count):
                        short -= _crossing(arcs, touching[known], inside, scale, leaving)
                    for new in range(arcs.first_at[other], arcs.first_at[other + 1]):
                        if arc_mark[arcs.at[new]] != start + 1:
                            short -= _crossing(arcs, arcs.at[new], inside, scale, leaving)
                    inside[other] = False
                    score = short / scale - 0.5 * (wanted <= 0) + 0.3 * random.random()
                    if score > best:
                        chosen, best = other, score
        for position in range(size):
            inside[members[position]] = False
        members[best_size] = -1
