"""Good plans that differ from each other."""

from dataclasses import dataclass

from swabs_xl.solver.network import Network, Trips

_ALIKE = 0.3  # plans are alike if the links in only one of them are at most this share of a plan's


@dataclass(frozen=True)
class Member:
    cost: float
    trips: Trips
    links: frozenset[tuple[int, int]]  # sending and receiving district


class Population:
    def __init__(self, network: Network, size: int) -> None:
        self._home, self.size = network.home.tolist(), size
        self.members: list[Member] = []

    @property
    def cheapest(self) -> float:
        return min(member.cost for member in self.members)

    def consider(self, cost: float, trips: Trips) -> None:
        """A newcomer competes with the member most like it, so that no one plan takes over."""
        links = frozenset((d, self._home[lab]) for d, labs in trips.items() for lab in labs)
        members = self.members
        if len(members) < self.size:
            members.append(Member(cost, trips, links))
            return
        rival = min(range(self.size), key=lambda k: len(members[k].links ^ links))
        if len(members[rival].links ^ links) > _ALIKE * len(links):
            rival = max(range(self.size), key=lambda k: members[k].cost)
        if cost < members[rival].cost:
            members[rival] = Member(cost, trips, links)
