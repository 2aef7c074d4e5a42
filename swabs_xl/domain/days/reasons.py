"""Why each trip is as it is, in one line that is worked out from the plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from swabs_xl.domain.geography import chords_km, in_space, longest_km
from swabs_xl.domain.problem import Lab, Problem, fixed_loads
from swabs_xl.domain.text.wording import counted, grouped, listed
from swabs_xl.domain.trips import is_new, leg_km
from swabs_xl.domain.verdict import DistrictAccount, Verdict

_FEW_SAMPLES = 10
_FAULTS = "full", "closed", "blocked", "private", "dearer"


def reasons_for(problem: Problem, verdict: Verdict) -> dict[str, tuple[str, ...]]:
    """By the ID of each district that makes a trip."""
    plan = _Plan(problem, verdict)
    return {
        a.district.id: (" ".join([*plan.leaving(a), *plan.passing(a), *plan.small_stops(a)]),)
        for a in verdict.senders
    }


class _Plan:
    def __init__(self, problem: Problem, verdict: Verdict) -> None:
        self._problem = problem
        self._room = {a.lab.id: max(0, a.lab.free_capacity - a.received) for a in verdict.labs}
        self._lab_xyz = in_space([lab.point for lab in problem.labs])
        self._labs_in: dict[str, list[Lab]] = defaultdict(list)
        self._guests: dict[str, dict[str, str]] = defaultdict(dict)
        self._roads: dict[str, dict[str, float]] = defaultdict(dict)
        for lab in problem.labs:
            self._labs_in[lab.district_id].append(lab)
        for account in verdict.senders:
            for lab in (lab for lab in account.outside if lab.open):
                self._guests[lab.district_id][account.district.id] = account.district.name
        for (start, end), km in problem.km_from_districts.items():
            self._roads[start].update({end: km} if problem.parameters.by_route else {})

    def leaving(self, trip: DistrictAccount) -> Iterator[str]:
        name, own = trip.district.name, self._labs_in[trip.district.id]
        guests, room = (
            listed(self._guests[trip.district.id].values()),
            sum(lab.free_capacity for lab in own),
        )
        if not own:
            yield f"{name} has no lab."
        elif guests:  # in the past tense, since a card keeps its words through a revision
            relay = f"This trip was planned to make room for the samples of {guests}"
            lack = (
                f"{name} has room for only {grouped(room)} of its "
                f"{counted(trip.samples, 'sample')}."
            )
            yield f"{lack} {relay} too." if trip.samples > room else f"{relay}."
        else:
            yield f"Its own {'labs' if own[1:] else 'lab'} {self._state_of(own, trip)}."

    def passing(self, trip: DistrictAccount) -> Iterator[str]:
        if not (nearer := self._nearer(trip)):
            yield "No other district has a nearer lab."
            return
        homes = self._problem.district_by_id
        places = listed(dict.fromkeys(homes[lab.district_id].name for lab in nearer), 3)
        labs = f"{len(nearer)} nearer labs" if nearer[1:] else "nearer lab"
        yield f"The {labs}, in {places}, {self._state_of(nearer, trip)}."

    def small_stops(self, trip: DistrictAccount) -> Iterator[str]:
        cost = self._problem.test_cost
        for number, (lab, _) in enumerate(trip.route, 1):
            others = trip.outside.keys() - {lab}
            if others and trip.outside[lab] < _FEW_SAMPLES:
                with_room = [other for other in others if self._room[other.id]]
                if all(cost(other) > cost(lab) for other in with_room):
                    state = "full or dearer" if with_room else "full"
                    yield f"Stop {number} is small on purpose: the trip's other labs are {state}."

    def _nearer(self, trip: DistrictAccount) -> list[Lab]:
        """Other districts' labs that are nearer than any on the trip, the nearest first."""
        problem, district = self._problem, trip.district
        rules, roads = problem.parameters, self._roads[district.id]
        reach = min(leg_km(problem, district, lab) for lab in trip.outside)
        chords = chords_km(in_space([district.point]), self._lab_xyz)[0]
        factor = rules.road_factor if rules.by_route else 1
        close = np.flatnonzero(factor * chords < reach)
        # A geodesic is slow to work out, so only close calls get one.
        km = dict(roads)
        for k, most in zip(close, factor * longest_km(chords[close]), strict=True):
            lab = problem.labs[k]
            km.setdefault(lab.id, most if most < reach else leg_km(problem, district, lab))
        labs = (problem.lab_by_id[key] for key in sorted(km, key=km.__getitem__) if km[key] < reach)
        return [lab for lab in labs if lab.district_id != district.id]

    def _state_of(self, labs: Sequence[Lab], trip: DistrictAccount) -> str:
        """Such as "are full or closed"."""
        are, have = ("are", "have") if labs[1:] else ("is", "has")
        price = min(map(self._problem.test_cost, trip.outside))
        faults = [self._fault(lab, trip, price) for lab in labs]
        found = [fault for fault in _FAULTS if fault in faults]
        parts = [f"{are} {' or '.join(found)}"] if found else []
        if usable := [lab for lab, fault in zip(labs, faults, strict=True) if not fault]:
            parts.append(f"{have} {self._despite_room(trip, usable)}")
        return ", or ".join(parts)

    def _fault(self, lab: Lab, trip: DistrictAccount, price: float) -> str:
        problem = self._problem
        if not lab.open:
            return "closed"
        if (trip.district.id, lab.id) in problem.blocked_routes:
            return "blocked"
        if not self._room[lab.id]:
            return "full"
        if problem.test_cost(lab) > price:
            return "private" if lab.private and lab.price is None else "dearer"
        return ""

    def _despite_room(self, trip: DistrictAccount, labs: Sequence[Lab]) -> str:
        problem, key = self._problem, trip.district.id
        room = sum(self._room[lab.id] for lab in labs)
        if room < sum(trip.outside.values()):
            return f"room for only {grouped(room)} more"
        visited = {key, *(lab.district_id for lab in trip.outside)}
        if problem.parameters.change_cost and all(
            lab.district_id not in visited and is_new(problem, key, lab.district_id) for lab in labs
        ):
            return "room, but off its usual trips"
        if key in fixed_loads(problem).trips:
            return f"room for {grouped(room)} more, but this trip is fixed"
        return f"room for {grouped(room)} more, which this plan does not use"
