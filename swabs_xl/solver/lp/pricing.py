"""The weights of rows for columns, and for given duals, the cheapest way to load each family."""

import math
from typing import NamedTuple

from swabs_xl.solver.compiling import Array, entry, inner
from swabs_xl.solver.lp.column_pool import Arrays

ONE_TRIP, PLACING, LIMIT, AT_MOST, AT_LEAST, LEAVING, ENTERING = range(7)
_AS_GOOD_AS_FREE = 1e-9  # such an arc is filled, since full loads make the better columns
_TINY = 1e-10


class RowTable(NamedTuple):
    """The rows' three parts, each end to end, and then working space."""

    rules: Array
    districts: Array
    families: Array
    first_at: Array  # by district, into `at`
    at: Array  # the rows that are wanted
    touched: Array  # those that one family has a weight in
    scratch: Array  # by row


@inner
def _index(table: RowTable, wanted: Array) -> None:
    """Lists by district the rows for which `wanted` is not 0."""
    first_at = table.first_at
    for district in range(len(first_at)):
        first_at[district] = 0
    for filling in range(2):
        first = first_family = 0
        for row in range(len(wanted)):
            rule, scratch = table.rules[row], table.scratch[row]
            scratch.mark, scratch.first_family = -1, first_family
            for position in range(first, first + rule.districts * (wanted[row] != 0)):
                district = table.districts[position]
                if filling:
                    table.at[first_at[district + 1]] = row
                first_at[district + 2 - filling] += 1
            first, first_family = first + rule.districts, first_family + rule.families
        for district in range(1, len(first_at) * (1 - filling)):
            first_at[district] += first_at[district - 1]


@inner
def _is_listed(families: Array, table: RowTable, row: int, family: int) -> bool:
    """A part counts as the family that it came from."""
    first = table.scratch[row].first_family
    end = first + table.rules[row].families
    while family >= 0 and end > first:
        low, high = first, end - 1
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if table.families[middle] < family else (low, middle)
        if table.families[low] == family:
            return True
        family = families[family].parent
    return False


@inner
def _counts(table: RowTable, row: int, arcs: Array, arc: int) -> bool:
    """Whether an arc into one of the row's districts has its `per_sample_inside`."""
    limit, own = table.rules[row].limit, arcs[arc]
    if limit >= 0:
        return bool(limit == own.tier or limit == own.pool or limit == own.segment)
    return bool(own.price <= table.scratch[row].up_to_price)


@inner
def _touch(column_pool: Arrays, table: RowTable, number: int, mark: int) -> tuple[int, float]:
    """Finds the rows that a family touches. Gives how many they are, and the room of its arcs."""
    family, arcs = column_pool.families[number], column_pool.arcs
    cluster, count, room = column_pool.clusters[family.cluster], 0, 0.0
    for arc in range(cluster.first_arc - 1, cluster.end_arc):
        is_sender = arc < cluster.first_arc
        district = family.sender if is_sender else arcs[arc].head
        room += 0.0 if is_sender else arcs[arc].room
        for position in range(table.first_at[district], table.first_at[district + 1]):
            row = table.at[position]
            rule, scratch = table.rules[row], table.scratch[row]
            if scratch.mark != mark:
                scratch.mark, scratch.has_sender, scratch.room_inside = mark, is_sender, 0
                helps_enter = rule.kind == ENTERING and not is_sender
                scratch.up_to_price = rule.level if helps_enter else math.inf
                table.touched[count] = row
                count += 1
            if not is_sender and arcs[arc].price <= scratch.up_to_price:
                scratch.room_inside += arcs[arc].room
    return count, room


@inner
def _cut_term(crossing: float, helps: bool, load: float, rest: float) -> tuple[float, float]:
    """A family's rounded weights, for its trip and for each sample across. See docs/bounds.md."""
    signed = crossing if helps else -crossing
    whole = math.floor(signed / load)
    counted = rest * whole + min(rest, signed - whole * load)
    if abs(counted - crossing * helps) <= 1e-9:  # the plain form is at least as strong
        return 0.0, 1.0 * helps
    return (counted, 0.0) if helps else (counted + crossing, -1.0)


@inner
def _weigh(column_pool: Arrays, table: RowTable, number: int, mark: int) -> int:
    """A family's weights in each row that it touches. Gives how many those are."""
    families, (count, room) = column_pool.families, _touch(column_pool, table, number, mark)
    for position in range(count):
        row = table.touched[position]
        rule, scratch = table.rules[row], table.scratch[row]
        per_trip = per_sample = per_sample_inside = 0.0
        if rule.kind >= LEAVING:
            crossing = min(
                abs(room * scratch.has_sender - scratch.room_inside), families[number].most
            )
            if crossing > _TINY:
                helps = scratch.has_sender == (rule.kind == LEAVING)
                across, scale = 1.0 * helps, max(rule.rest, 1.0)
                if helps != _is_listed(families, table, row, number):
                    per_trip, across = _cut_term(crossing, helps, rule.load, rule.rest)
                # From inside, what crosses is all less what ends inside.
                per_trip, per_sample = per_trip / scale, across / scale * scratch.has_sender
                per_sample_inside = across / scale - 2 * per_sample
        elif rule.kind in (PLACING, LIMIT):
            per_sample, per_sample_inside = 1.0 * (rule.kind == PLACING) * scratch.has_sender, -1.0
        elif scratch.has_sender and (
            rule.kind == ONE_TRIP or _is_listed(families, table, row, number)
        ):
            per_trip = 1.0 if rule.kind == AT_LEAST else -1.0
        scratch.per_trip, scratch.per_sample = per_trip, per_sample
        scratch.per_sample_inside = per_sample_inside
    return count


@inner
def _tier_weight(table: RowTable, row: int, tiers: Array, tier: int) -> float:
    """A cut counts the load above its level, or the room below it that stays empty."""
    rule = table.rules[row]
    if rule.kind >= LEAVING:
        weight: float = 1.0 * (tiers[tier].price > rule.level) - (rule.kind == ENTERING)
        return weight / max(1.0, 1.0 * rule.rest)
    return 1.0 if rule.kind == PLACING or rule.limit == tier else 0.0


@inner
def _fill(arcs: Array, by_arc: Array, first: int, end: int, wanted: float, dearest: float) -> float:
    """Loads some arcs, the cheapest first, and gives what that costs."""
    costs, carried, cost = by_arc[0], by_arc[1], 0.0
    while wanted > _TINY:
        best, least = -1, dearest
        for arc in range(first, end):
            if costs[arc] < least and carried[arc] < arcs[arc].room - _TINY:
                best, least = arc, costs[arc]
        if best < 0:
            break
        amount = min(wanted, arcs[best].room - carried[best])
        carried[best] += amount
        wanted -= amount
        cost += amount * (least if least >= _AS_GOOD_AS_FREE else min(least, 0.0))
    return cost


@inner
def _load(column_pool: Arrays, number: int, by_arc: Array) -> float:
    """A batch for each required lab, and then whatever pays. Gives what that costs."""
    family, arcs = column_pool.families[number], column_pool.arcs
    cluster, left, cost = column_pool.clusters[family.cluster], family.most, 0.0
    first_of_stop = cluster.first_arc
    for end in range(cluster.first_arc + 1, cluster.end_arc + 1):
        if end == cluster.end_arc or arcs[end].stop != arcs[first_of_stop].stop:
            if arcs[first_of_stop].stop >= 0:
                cost += _fill(arcs, by_arc, first_of_stop, end, column_pool.batch, math.inf)
                left -= column_pool.batch
            first_of_stop = end
    return cost + _fill(arcs, by_arc, cluster.first_arc, cluster.end_arc, left, _AS_GOOD_AS_FREE)


@entry
def price_columns(
    column_pool: Arrays,
    table: RowTable,
    duals: Array,
    families: Array,
    costs: Array,
    by_arc: Array,
    loads: Array,
) -> int:
    """Puts the reduced costs of the families, then of the tiers into `costs`, and gives the steps
    that it took. Unless `loads` is empty, it gets the amount on each arc of each family in turn."""
    _index(table, duals)
    arcs, arc_costs, carried, written, steps = column_pool.arcs, by_arc[0], by_arc[1], 0, 0
    for position in range(len(families)):
        family = column_pool.families[families[position]]
        cluster, cost, per_sample = column_pool.clusters[family.cluster], family.cost, 0.0
        if cost < math.inf:
            for touched in range(_weigh(column_pool, table, families[position], position)):
                row = table.touched[touched]
                cost -= duals[row] * table.scratch[row].per_trip
                per_sample -= duals[row] * table.scratch[row].per_sample
                steps += 1
            for arc in range(cluster.first_arc, cluster.end_arc):
                arc_costs[arc], carried[arc], head = per_sample, 0, arcs[arc].head
                for at in range(table.first_at[head], table.first_at[head + 1]):
                    row = table.at[at]
                    weight = table.scratch[row].per_sample_inside * _counts(table, row, arcs, arc)
                    arc_costs[arc] -= duals[row] * weight
                    steps += 1
            cost += _load(column_pool, families[position], by_arc)
        costs[position] = cost
        for arc in range(cluster.first_arc, cluster.end_arc if len(loads) else 0):
            loads[written] = carried[arc]
            written += 1
    tiers = column_pool.tiers
    for tier in range(len(tiers)):
        cost, district = tiers[tier].cost, tiers[tier].district
        for at in range(table.first_at[district], table.first_at[district + 1]):
            cost -= duals[table.at[at]] * _tier_weight(table, table.at[at], tiers, tier)
        costs[len(families) + tier] = cost
    return steps


@inner
def _enter(entries: Array, count: int, row: int, column: int, weight: float) -> int:
    if abs(weight) <= _TINY:
        return count
    if count < len(entries):
        entries[count].row, entries[count].column, entries[count].weight = row, column, weight
    return count + 1


@entry
def weigh_columns(
    column_pool: Arrays,
    table: RowTable,
    wanted: Array,
    tier_count: int,
    families: Array,
    ends: Array,
    loads: Array,
    entries: Array,
) -> int:
    """The entries of the wanted rows, for so many tiers and then for the loaded families. Gives how
    many there are, even if they do not fit."""
    _index(table, wanted)
    arcs, tiers, count = column_pool.arcs, column_pool.tiers, 0
    for tier in range(tier_count):
        district = tiers[tier].district
        for at in range(table.first_at[district], table.first_at[district + 1]):
            weight = _tier_weight(table, table.at[at], tiers, tier)
            count = _enter(entries, count, table.at[at], tier, weight)
    for column in range(len(families)):
        touched, total = _weigh(column_pool, table, families[column], column), 0.0
        for position in range(ends[column - 1] if column else 0, ends[column]):
            arc, amount = loads[position].arc, loads[position].amount
            total += amount
            for at in range(table.first_at[arcs[arc].head], table.first_at[arcs[arc].head + 1]):
                scratch = table.scratch[table.at[at]]
                if _counts(table, table.at[at], arcs, arc):
                    scratch.per_trip += scratch.per_sample_inside * amount
        for position in range(touched):
            scratch = table.scratch[table.touched[position]]
            weight = scratch.per_trip + scratch.per_sample * total
            count = _enter(entries, count, table.touched[position], tier_count + column, weight)
    return count
