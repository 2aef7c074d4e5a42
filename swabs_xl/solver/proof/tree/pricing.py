"""For given duals, the cheapest way to load each offer."""

from swabs_xl.solver.compiling import Array, entry

_AS_GOOD_AS_FREE = 1e-7  # such an arc is filled, since full loads make the better columns


@entry
def price_offers(
    rows: Array,
    duals: Array,
    first_arc: Array,
    arc_room: Array,
    most: Array,
    costs: Array,
    carried: Array,
) -> None:
    """Turns `costs` into reduced costs, of which each offer's includes its load in `carried`."""
    for row in range(len(duals)):
        if duals[row] != 0:
            dual, weights = duals[row], rows[row]
            for variable in range(len(costs)):
                costs[variable] -= dual * weights[variable]
    offers = len(most)
    for offer in range(offers):
        left = most[offer]
        while left > 0:
            best, least = -1, _AS_GOOD_AS_FREE
            for arc in range(first_arc[offer], first_arc[offer + 1]):
                if carried[arc] == 0 and costs[offers + arc] < least:
                    best, least = arc, costs[offers + arc]
            if best < 0:
                break
            carried[best] = min(left, arc_room[best])
            left -= carried[best]
            costs[offer] += min(0.0, least) * carried[best]
