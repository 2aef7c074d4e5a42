"""The day as one mixed-integer program over a set of trips. docs/model.md has the equations.

It sees only some trips, so its dual bound proves nothing about the day.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pyscipopt import Model, Variable, quicksum

from swabs_xl.domain.plan import Plan
from swabs_xl.solver.graph.flows import Loads
from swabs_xl.solver.graph.network import Cluster, Network, Trips

Candidates = Mapping[int, Iterable[Cluster]]  # valid trips, by district

FEW_ROWS = 12  # about six districts to phone


class DayModel:
    """The network's samples and room are those that the fixed rows leave."""

    def __init__(self, network: Network, candidates: Candidates) -> None:
        self.network, self.scip = network, Model("swabs_xl")
        self.scip.hideOutput()
        self.scip.setParam("misc/catchctrlc", False)  # Python's own handler stops the search
        self._district = _names([(d.name, d.id) for d in network.problem.districts])
        self._lab = _names([(lab.name, lab.id) for lab in network.problem.labs])
        self.trip: dict[tuple[int, Cluster], Variable] = {}
        self.sent: dict[tuple[int, int], Variable] = {}
        # By lab, and by district: the load of each cost segment, the cheapest first, and its room
        self._taken: dict[int, list[tuple[Variable, int]]] = defaultdict(list)
        self._left: dict[int, list[tuple[Variable, int]]] = defaultdict(list)
        self._changed: dict[tuple[int, int], tuple[Variable, int]] = {}
        self._revised: tuple[Variable, Trips] | None = None

        self._fixed = self.scip.addVar("fixed_rows", lb=1, ub=1, obj=network.fixed_cost)
        self._add_trips(candidates)
        self._add_loads()
        self._add_cost_segments()
        self._send_only_on_a_trip()
        self._place_every_sample()
        self._respect_capacity()

    def _add_trips(self, candidates: Candidates) -> None:
        for district, clusters in sorted(candidates.items()):
            name, own = self._district[district], []
            for number, cluster in enumerate(sorted(set(clusters)), 1):
                price = self.network.trip_cost(district, cluster)
                own.append(self.scip.addVar(f"trip_{number}_of_{name}", "B", obj=price))
                self.trip[district, cluster] = own[-1]
            if own[1:]:
                self.scip.addCons(quicksum(own) <= 1, f"one_trip_of_{name}")

    def _add_loads(self) -> None:
        pairs = {(int(home), lab) for lab, home in enumerate(self.network.home)}
        pairs |= {(district, lab) for district, cluster in self.trip for lab in cluster}
        for district, lab in sorted(pairs):
            name, most = self._pair(district, lab), self._most(district, lab)
            self.sent[district, lab] = self.scip.addVar(f"sent_{name}", "I", ub=most)

    def _add_cost_segments(self) -> None:
        """Tests and overload at labs; backlog, and its dearer parts, at headquarters."""
        for district, segments in enumerate(self.network.cost_segments):
            for segment in (segment for segment in segments if segment.room):
                if segment.lab:
                    lab = self.network.lab_at[segment.lab.id]
                    place, loads = self._lab[lab], self._taken[lab]
                else:
                    place, loads = self._district[district], self._left[district]
                name = f"{segment.name}_at_{place}"
                load = self.scip.addVar(name, ub=segment.room, obj=segment.price)
                loads.append((load, segment.room))

    def _send_only_on_a_trip(self) -> None:
        trips_to, batch = defaultdict(list), self.network.rules.minimum_batch
        for (district, cluster), trip in self.trip.items():
            for lab in cluster:
                trips_to[district, lab].append(trip)
        for pair, trips in trips_to.items():
            sent, visited, name = self.sent[pair], quicksum(trips), self._pair(*pair)
            self.scip.addCons(sent <= self._most(*pair) * visited, f"on_a_trip_{name}")
            self.scip.addCons(sent >= batch * visited, f"minimum_batch_{name}")

    def _place_every_sample(self) -> None:
        placed = {d: [load for load, _ in self._left[d]] for d in self.network.districts}
        for (district, _), sent in self.sent.items():
            placed[district].append(sent)
        for district, loads in placed.items():
            if loads:
                samples = int(self.network.samples[district])
                self.scip.addCons(quicksum(loads) == samples, f"placed_{self._district[district]}")

    def _respect_capacity(self) -> None:
        senders = defaultdict(list)
        for district, lab in self.sent:
            senders[lab].append(district)
        for lab, districts in senders.items():
            name, taken = self._lab[lab], quicksum(load for load, _ in self._taken[lab])
            received = quicksum(self.sent[district, lab] for district in districts)
            self.scip.addCons(received == taken, f"received_at_{name}")
            if outside := [self.sent[d, lab] for d in districts if d != self.network.home[lab]]:
                room = int(self.network.free[lab])
                self.scip.addCons(quicksum(outside) <= room, f"free_capacity_at_{name}")

    def stay_near(self, loads: Loads, trips: Trips, change_cost: float, ceiling: float) -> None:
        """The loads and trips are as issued. The plan itself may cost up to the ceiling."""
        scip = self.scip
        scip.addCons(scip.getObjective() <= ceiling, "ceiling")
        for pair, sent in self.sent.items():
            name, issued = self._pair(*pair), loads[pair]
            changed = scip.addVar(f"changed_{name}", "B", obj=change_cost / FEW_ROWS)
            scip.addCons(sent <= issued + (self._most(*pair) - issued) * changed, f"more_{name}")
            scip.addCons(sent >= issued - issued * changed, f"fewer_{name}")
            self._changed[pair] = changed, issued
        revised = scip.addVar("revised", "B", obj=change_cost)
        rows = quicksum(changed for changed, _ in self._changed.values())
        scip.addCons(rows <= FEW_ROWS + len(self.sent) * revised, "few_rows")
        for (district, cluster), trip in self.trip.items():
            differs = 1 - trip if trips.get(district) == cluster else trip
            scip.addCons(differs <= revised, f"as_issued_{trip.name}")
        self._revised = revised, trips

    def start_from(self, plan: Plan) -> None:
        """A valid plan, whose trips are among the candidates."""
        network = self.network
        loads, trips = network.unfixed_loads(plan), network.trips_of(plan)
        values = [(self._fixed, 1), *((self.trip[trip], 1) for trip in trips.items())]
        received, left = Counter[int](), Counter(dict(enumerate(network.samples.tolist())))
        for (district, lab), count in loads.items():
            values.append((self.sent[district, lab], count))
            received[lab] += count
            left[district] -= count
        for segments, counts in (self._taken, received), (self._left, left):
            for place, own in segments.items():
                for load, room in own:
                    values.append((load, min(room, counts[place])))
                    counts[place] -= min(room, counts[place])
        rows = [(row, 1) for pair, (row, issued) in self._changed.items() if loads[pair] != issued]
        if self._revised and (trips != self._revised[1] or len(rows) > FEW_ROWS):
            values.append((self._revised[0], 1))
        solution = self.scip.createSol()
        for variable, value in values + rows:
            self.scip.setSolVal(solution, variable, value)
        self.scip.addSol(solution)

    def plan_in(self, solution: Any) -> Plan:
        """It is still to be checked: SCIP's tolerances can let a sample through."""
        loads = Counter({pair: round(solution[sent]) for pair, sent in self.sent.items()})
        return self.network.plan_of(+loads)

    def _most(self, district: int, lab: int) -> int:
        network = self.network
        overload = network.overload_room[lab] if network.home[lab] == district else 0
        return int(min(network.samples[district], network.free[lab] + overload))

    def _pair(self, district: int, lab: int) -> str:
        return f"{self._district[district]}_to_{self._lab[lab]}"


def _names(places: Sequence[tuple[str, str]]) -> list[str]:
    """From each one's name and ID, in the letters that other solvers read."""

    def in_ascii(text: str) -> str:
        plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        return re.sub(r"\W+", "_", plain)[:30]

    names = [f"{in_ascii(name)}_{in_ascii(key)}".strip("_") for name, key in places]
    if len(set(names)) < len(names):
        return [f"{name}_row_{number}" for number, name in enumerate(names, 1)]
    return names
