"""A short tabu search for sets of districts whose rounded cut the LP solution breaks."""

import math
import random
from typing import NamedTuple

from swabs_xl.solver.compiling import Array, entry, inner

NO_ROUNDING = 1e9  # a load so large that the cut is the plain one
_TABU_STEPS, _WHOLE, _TINY = 3, 0.999, 1e-3
# Around a city, hundreds of families cross the border, most of them with a mere trace of use.
_MOST_LOADS, _LONGEST_BORDER, _TRACE = 5, 50, 0.03


class Support(NamedTuple):
    """The families that the LP uses, each with a head for every district that it delivers to."""

    sender: Array
    used: Array
    most: Array
    first_head: Array
    head: Array
    room: Array  # by head, in two rows: all, and that of the price level
    flow: Array
    first_at: Array  # by district, into `at`
    at: Array  # the families that leave or enter a district
    need: Array  # by district
    paid: Array
    leaving: bool
    step: float  # what each unit that is paid for costs
    typical_trip: float  # passed in, since numba's cache sees no change in another file


class Space(NamedTuple):
    """To work in."""

    inside: Array  # by district
    tried: Array
    tabu_until: Array
    border: Array  # the families that cross it
    is_on_border: Array  # by family
    crossing: Array  # their capacity (negative against the need), flow, use and doubt
    looks: Array  # one count, of the work done


@inner
def _flip(support: Support, space: Space, district: int, size: int) -> int:
    """Moves a district to the other side. Its families join the border, whose new size it gives."""
    space.inside[district] = not space.inside[district]
    for position in range(support.first_at[district], support.first_at[district + 1]):
        if not space.is_on_border[support.at[position]]:
            space.border[size] = support.at[position]
            size += 1
    return size


@inner
def _trim(support: Support, space: Space, size: int) -> int:
    """Keeps on the border only the families that cross it."""
    kept = 0
    for position in range(size):
        family, crosses = space.border[position], False
        for head in range(support.first_head[family], support.first_head[family + 1]):
            crosses |= space.inside[support.head[head]] != space.inside[support.sender[family]]
        space.border[kept], space.is_on_border[family] = family, crosses
        kept += crosses
    return kept


@inner
def _next_load(crossing: Array, count: int) -> float:
    """The capacity of the family that is most in doubt, of those not tried yet. Or else 0."""
    load, most = 0.0, 1 - _WHOLE
    for position in range(count):
        if crossing[position, 3] > most:
            load, most = abs(crossing[position, 0]), crossing[position, 3]
    for position in range(count):
        crossing[position, 3] *= abs(crossing[position, 0]) != load
    return load


@inner
def _best_rounding(
    support: Support, space: Space, size: int, need: float, paid: float
) -> tuple[float, float]:
    """Roughly what mending the cut would cost, and the load that it is rounded by."""
    inside, crossing, count = space.inside, space.crossing, 0
    for position in range(size):
        family = space.border[position]
        side = inside[support.sender[family]]
        kind = 0 if side or support.leaving else 1
        room = flow = 0.0
        for head in range(support.first_head[family], support.first_head[family + 1]):
            if inside[support.head[head]] != side:
                room += support.room[kind, head]
                flow += support.flow[kind, head]
        if room > 0:
            room = min(room, support.most[family])
            crossing[count, 0] = room if side == support.leaving else -room
            crossing[count, 1], crossing[count, 2] = flow, support.used[family]
            crossing[count, 3] = min(support.used[family], 1 - support.used[family])
            count += 1

    best, best_load = -1e9, 0.0
    for divisor in range(-1, min(count, _MOST_LOADS)):
        load = NO_ROUNDING if divisor < 0 else _next_load(crossing, count)
        if load == 0:
            break
        loads = math.ceil(need / load)
        rest = need - load * (loads - 1)
        if not _TINY < rest < load - _TINY or (divisor < 0 and need <= 0):
            continue
        short = rest * loads - paid
        for position in range(count):
            room, flow, used = crossing[position, 0], crossing[position, 1], crossing[position, 2]
            whole = math.floor(room / load)
            counted = rest * whole + min(rest, room - whole * load)
            if room > 0:
                short -= min(flow, counted * used)
            else:
                short -= min(0.0, (counted - room) * used - flow)
        score = short / (rest / support.typical_trip + 1 / support.step)
        if score > best:
            best, best_load = score, load
    return best, best_load


@inner
def _best_flip(
    support: Support, space: Space, size: int, need: float, paid: float, step: int
) -> tuple[int, float, float]:
    """The district on the border that should change sides, with the score and load after that."""
    inside, chosen, best, best_load = space.inside, -1, -1e18, 0.0
    for position in range(size):
        family = space.border[position]
        first, sender = support.first_head[family], support.sender[family]
        for head in range(first - 1, support.first_head[family + 1]):
            district = support.head[head] if head >= first else sender
            is_across = head < first or inside[district] != inside[sender]
            is_free = max(space.tried[district], space.tabu_until[district]) < step
            if not (is_across and is_free and support.used[family] > _TRACE):
                continue
            space.tried[district], sign = step, 1 - 2 * inside[district]
            new_need = need + sign * support.need[district]
            new_paid = paid + sign * support.paid[district]
            wider = _flip(support, space, district, size)
            score, load = _best_rounding(support, space, wider, new_need, new_paid)
            inside[district] = not inside[district]
            space.looks[0] += wider
            score += _TINY * support.typical_trip * random.random()
            if score > best:
                chosen, best, best_load = district, score, load
    return chosen, best, best_load


@entry
def improve_sets(
    support: Support, space: Space, sets: Array, steps: int, seed: int, found: Array
) -> None:
    """Leaves the best set near each of `sets` in its place, and its score and load in `found`."""
    random.seed(seed)
    inside = space.inside
    for start in range(len(sets)):
        need = paid = 0.0
        for district in range(len(inside)):
            inside[district] = sets[start, district]
            space.tried[district] = space.tabu_until[district] = -1
            need += inside[district] * support.need[district]
            paid += inside[district] * support.paid[district]
        for family in range(len(support.sender)):
            space.border[family] = family
        size = _trim(support, space, len(support.sender))
        found[start, 0], found[start, 1] = _best_rounding(support, space, size, need, paid)
        for step in range(steps):
            if size > _LONGEST_BORDER:
                break
            chosen, score, load = _best_flip(support, space, size, need, paid, step)
            if chosen < 0:
                break
            need += (1 - 2 * inside[chosen]) * support.need[chosen]
            paid += (1 - 2 * inside[chosen]) * support.paid[chosen]
            size = _trim(support, space, _flip(support, space, chosen, size))
            space.tabu_until[chosen] = step + _TABU_STEPS
            if score > found[start, 0]:
                found[start, 0], found[start, 1] = score, load
                for district in range(len(inside)):
                    sets[start, district] = inside[district]
