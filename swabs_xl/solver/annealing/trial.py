"""Price the drafted trips exactly, and adopt them if they are cheap enough."""

from swabs_xl.solver.annealing.max_flow import add_room, conclude, repair, touch
from swabs_xl.solver.annealing.state import Graph, Solution
from swabs_xl.solver.annealing.trip_price import trip_price
from swabs_xl.solver.compiling import Array, inner

_UNLIMITED = 1 << 60


@inner
def try_drafts(graph: Graph, solution: Solution, allowance: float) -> None:
    """Adopt them if the cost rises by no more than the allowance."""
    scalars = solution.scalars[0]
    change = 0.0
    for position in range(scalars.drafts):
        slot = solution.districts[solution.drafts[position]].slot
        solution.slots[slot ^ 1].price = trip_price(solution, slot ^ 1, False)
        change += solution.slots[slot ^ 1].price - solution.slots[slot].price
    hope = _most_saved(graph, solution)
    if change - hope <= allowance:
        accept = _swap_slots(graph, solution)
        levels, first, tried = len(graph.levels), scalars.first_level, 0
        while accept and tried < levels:
            level = (first + tried) % levels
            row = graph.levels[level]
            # Where loss is counted as unfilled room, stranded samples are in it already.
            row.stranded_change = _reroute(graph, solution, level) * (1 - row.backward)
            change += row.step * (repair(graph, level) + row.stranded_change)
            hope -= row.hope
            accept = change - hope <= allowance
            if not accept and row.loss_change > 0:
                scalars.first_level = level  # the likeliest to refuse the next draft too
            tried += 1
        # Ordering many stops is slow, so it waits until nothing else refuses the drafts.
        for position in range(scalars.drafts * scalars.by_route):
            if accept:
                slot = solution.districts[solution.drafts[position]].slot
                price = trip_price(solution, slot, True)
                change += price - solution.slots[slot].price
                solution.slots[slot].price, accept = price, change <= allowance
        for position in range(tried):
            conclude(graph, (first + position) % levels, accept)
        if not accept:
            _swap_slots(graph, solution)
    for position in range(scalars.drafts):
        solution.districts[solution.drafts[position]].drafted = 0
    scalars.drafts = 0


@inner
def _most_saved(graph: Graph, solution: Solution) -> float:
    """Only a trip out of a cut-off surplus, or into cut-off room, can cut a level's loss.

    Less than nothing, where a district's surplus cannot fit into its new stops. That refuses about
    half of the drafts that would otherwise need a flow.
    """
    scalars, count = solution.scalars[0], len(solution.districts)
    total = 0.0
    for level in range(len(graph.levels)):
        row, stuck = graph.levels[level], graph.stuck[level]
        freed = carried = unfitting = 0
        for position in range(scalars.drafts):
            district = solution.drafts[position]
            slot, surplus = solution.districts[district].slot, solution.surplus[level, district]
            freed += scalars.batch * solution.slots[slot].size
            useful = (stuck[district] | stuck[count + district]) and not row.backward
            for stop in range(solution.slots[slot ^ 1].size):
                lab = solution.stops[slot ^ 1, stop]
                surplus -= solution.free[level, lab]
                if row.backward and row.loss:
                    useful |= stuck[solution.labs[lab].home] | stuck[2 * count + lab]
            carried += useful * solution.districts[district].samples
            unfitting += max(0, surplus)
        spare = row.loss + row.stranded - max(0, unfitting - row.shortage)
        row.hope = row.step * min(spare, min(row.loss, carried) + freed)
        total += row.hope
    return total


@inner
def _swap_slots(graph: Graph, solution: Solution) -> bool:
    """Exchange current and drafted trips in the graph. Has every lab room for its batches?"""
    scalars, edges, count = solution.scalars[0], graph.edges, len(solution.districts)
    fits = True
    for joining in range(2):
        for position in range(scalars.drafts):
            district = solution.drafts[position]
            solution.districts[district].slot ^= joining
            slot = solution.districts[district].slot
            for stop in range(solution.slots[slot].size):
                number = solution.stops[slot, stop]
                lab, home_edge = solution.labs[number], scalars.lab_edges + 2 * number + 1
                edge = scalars.stop_edges + 2 * (slot * solution.stops.shape[1] + stop)
                if joining:
                    edges[edge].to, edges[edge + 1].to = 2 * count + number, count + district
                    _link(edges, edge)
                    _link(edges, edge + 1)
                    if lab.visitors == 0:
                        _link(edges, home_edge)
                    lab.visitors += 1
                    fits &= lab.visitors * scalars.batch <= lab.free
                else:
                    _unlink(edges, edge)
                    _unlink(edges, edge + 1)
                    lab.visitors -= 1
                    if lab.visitors == 0:
                        _unlink(edges, home_edge)
    return fits


@inner
def _link(edges: Array, edge: int) -> None:
    node = edges[edge ^ 1].to
    edges[edge].next, edges[edge].previous = edges[node].next, node
    edges[edges[node].next].previous = edge
    edges[node].next = edge


@inner
def _unlink(edges: Array, edge: int) -> None:
    edges[edges[edge].previous].next = edges[edge].next
    edges[edges[edge].next].previous = edges[edge].previous


@inner
def _reroute(graph: Graph, solution: Solution, level: int) -> int:
    """Empty the old trips and put a batch on each new stop.

    Gives the change in samples stranded: sent in a batch to a lab that is dearer than the level.
    """
    scalars, room, count = solution.scalars[0], graph.room[level], len(solution.districts)
    batch, width = scalars.batch, solution.stops.shape[1]
    stranded = 0
    scalars.stamp += 1
    for position in range(scalars.drafts):
        slot = solution.districts[solution.drafts[position]].slot
        for stop in range(solution.slots[slot ^ 1].size):
            edge = scalars.stop_edges + 2 * ((slot ^ 1) * width + stop)
            _take_back(graph, level, edge, room[edge + 1], count)
        for stop in range(solution.slots[slot].size):
            edge = scalars.stop_edges + 2 * (slot * width + stop)
            add_room(graph, level, edge, _UNLIMITED - room[edge])
    for joining in range(2):
        amount = batch if joining else -batch
        for position in range(scalars.drafts):
            district = solution.drafts[position]
            slot = solution.districts[district].slot ^ 1 ^ joining
            size, trip_edge = solution.slots[slot].size, scalars.trip_edges + 2 * district
            add_room(graph, level, district, -amount * size)
            spare_seats = solution.districts[district].samples - batch * size
            add_room(graph, level, trip_edge, spare_seats - room[trip_edge])
            touch(graph, district)
            touch(graph, count + district)
            for stop in range(size):
                lab = solution.stops[slot, stop]
                if solution.free[level, lab] == 0:
                    stranded += amount
                    continue
                lab_edge = scalars.lab_edges + 2 * lab
                add_room(graph, level, lab_edge, -amount)
                add_room(graph, level, solution.labs[lab].home, amount)
                touch(graph, solution.labs[lab].home)
                touch(graph, 2 * count + lab)
                visitor = graph.edges[2 * count + lab].next
                while room[lab_edge] < 0:
                    if visitor != lab_edge:
                        ousted = min(room[visitor], -room[lab_edge])
                        _take_back(graph, level, visitor ^ 1, ousted, count)
                    visitor = graph.edges[visitor].next
    return stranded


@inner
def _take_back(graph: Graph, level: int, stop_edge: int, amount: int, count: int) -> None:
    if amount == 0:
        return
    scalars, edges = graph.scalars[0], graph.edges
    district = edges[stop_edge ^ 1].to - count
    lab_edge = scalars.lab_edges + 2 * (edges[stop_edge].to - 2 * count)
    for edge in (scalars.trip_edges + 2 * district, stop_edge, lab_edge):
        add_room(graph, level, edge, amount)
        graph.room[level, edge + 1] -= amount
    add_room(graph, level, district, amount)
    add_room(graph, level, edges[lab_edge].to, -amount)
    touch(graph, district)
    touch(graph, count + district)
