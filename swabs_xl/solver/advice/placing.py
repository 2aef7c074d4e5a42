"""A maximum flow from districts to pools of room. networkx is too slow for a country."""

from collections import Counter

import numpy as np

from swabs_xl.solver.graph.network import Flags, Ints


def unplaced_samples(samples: Ints, room: Ints, serves: Flags) -> tuple[int, Flags]:
    """How many find no room, and the districts that compete for the room which those lack.
    `serves` is by district and pool."""
    flow = _Flow(room, serves)
    unplaced = sum(flow.place(district, count) for district, count in enumerate(samples.tolist()))
    return unplaced, np.isin(np.arange(len(samples)), list(flow.short))


class _Flow:
    def __init__(self, room: Ints, serves: Flags) -> None:
        self._room: list[int] = room.tolist()
        self._pools: list[list[int]] = [np.flatnonzero(row).tolist() for row in serves]
        self._held = [Counter[int]() for _ in self._room]  # by pool, then by district
        self._exhausted: set[int] = set()  # no chain of moves can ever free these again
        self.short: set[int] = set()

    def place(self, district: int, count: int) -> int:
        """Gives how many are left."""
        while count and (moves := self._moves(district)):
            last = moves[0][2]
            amount = min(count, self._room[last], *(self._held[old][d] for d, old, _ in moves[:-1]))
            for mover, old, new in moves:
                self._held[new][mover] += amount
                if mover != district:
                    self._held[old] -= Counter({mover: amount})
            self._room[last] -= amount
            count -= amount
        return count

    def _moves(self, start: int) -> list[tuple[int, int, int]]:
        """From a pool with room back to the start: a district, the pool it leaves, and its next."""
        leaves, taker, queue = {start: -1}, dict[int, int](), [start]
        for district in queue:
            for pool in self._pools[district]:
                if pool in taker or pool in self._exhausted:
                    continue
                taker[pool] = district
                if self._room[pool]:
                    moves = []
                    while pool >= 0:
                        moves.append((taker[pool], leaves[taker[pool]], pool))
                        pool = leaves[taker[pool]]
                    return moves
                for holder in self._held[pool]:
                    if holder not in leaves:
                        leaves[holder] = pool
                        queue.append(holder)
        self._exhausted.update(taker)
        self.short.update(queue)
        return []
