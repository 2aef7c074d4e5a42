"""One day's districts, labs and rules."""

import datetime
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from fractions import Fraction
from functools import cache, cached_property
from numbers import Integral, Real
from typing import Any

from swabs_xl.domain.calendar import CalendarRow, capacities_on
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.fingerprint import NO_EFFECT_ON_PLANS, fingerprint
from swabs_xl.domain.geography import Point
from swabs_xl.domain.queues import PlaceKey, Queue
from swabs_xl.domain.text.currency import RUPEE, Currency, currency_called

METHODS = ("best", "greedy", "local", "cliques", "grid")  # solver/solving.py runs them
AUTO = "auto"  # as a time limit
TRIP_PRICINGS = ("centre", "route")
MOST_STOPS_LIMIT = 12  # the work of finding the shortest order doubles with each stop
FARTHEST_NIGHT = 90  # of an outlook
DAYS_ON_RECORD = 62


@dataclass(frozen=True)
class District:
    id: str
    name: str
    latitude: float
    longitude: float
    samples: int
    carried_over: int = 0
    estimated: bool = field(default=False, metadata=NO_EFFECT_ON_PLANS)  # is `samples` a guess?
    phone: str = field(default="", compare=False, metadata=NO_EFFECT_ON_PLANS)
    email: str = field(default="", compare=False, metadata=NO_EFFECT_ON_PLANS)
    other_names: str = field(default="", compare=False, metadata=NO_EFFECT_ON_PLANS)
    urgent: int = 0  # a part of `samples`
    urgent_carried_over: int = 0  # a part of `carried_over`, which a workbook's record knows

    def __post_init__(self) -> None:
        _require_place(self, f"District {self.id}")
        _require_counts(self, f"District {self.id}", "samples", "carried_over", "urgent")
        if self.urgent > self.samples:
            raise InputError(
                f"District {self.id}: urgent is a part of samples, and cannot be more."
            )

    @property
    def point(self) -> Point:
        return self.latitude, self.longitude


@dataclass(frozen=True)
class Lab:
    id: str
    name: str
    district_id: str
    private: bool
    latitude: float
    longitude: float
    capacity: int
    backlog: int = 0
    open: bool = True
    address: str = field(default="", metadata=NO_EFFECT_ON_PLANS)
    phone: str = field(default="", compare=False, metadata=NO_EFFECT_ON_PLANS)
    email: str = field(default="", compare=False, metadata=NO_EFFECT_ON_PLANS)
    other_names: str = field(default="", compare=False, metadata=NO_EFFECT_ON_PLANS)
    price: float | None = None  # of a test, in place of its type's
    # Only while a row of the calendar sets `capacity` and `open`
    usual_capacity: int | None = field(default=None, metadata=NO_EFFECT_ON_PLANS)

    def __post_init__(self) -> None:
        _require_place(self, f"Lab {self.id}")
        _require_counts(self, f"Lab {self.id}", "capacity", "backlog")
        if not (
            self.price is None or (isinstance(self.price, Real) and 0 <= self.price < math.inf)
        ):
            raise InputError(
                f"Lab {self.id}: price must be a number, 0 or more, not {self.price!r}."
            )

    @property
    def as_usual(self) -> "Lab":
        """As Labs has it, whatever the calendar says."""
        if self.usual_capacity is None:
            return self
        return replace(self, capacity=self.usual_capacity, open=True, usual_capacity=None)

    @property
    def point(self) -> Point:
        return self.latitude, self.longitude

    @property
    def label(self) -> str:
        return self.name or f"Lab {self.id}"

    @property
    def capacity_today(self) -> int:
        return self.capacity if self.open else 0

    @property
    def free_capacity(self) -> int:
        return max(0, self.capacity_today - self.backlog)


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Distances are in km. `fairness_margin` and `overload_share` are fractions: 0.1 is 10 %."""

    government_test_cost: float = 800
    private_test_cost: float = 1600
    overload_penalty: float = 5000
    backlog_penalty: float = 10_000
    transport_cost: float = 1000
    overload_limit: int = 100
    cluster_distance: float = 40
    minimum_batch: int = 1
    maximum_trip: float | None = None
    sample_factor: float = 1
    trip_pricing: str = "centre"
    most_stops: int = 10
    road_factor: float = 1
    change_cost: float = 0
    fairness_penalty: float = 0
    fairness_margin: float = 0.1
    date: datetime.date | None = field(default=None, metadata=NO_EFFECT_ON_PLANS)
    shelf_life: int = field(default=5, metadata=NO_EFFECT_ON_PLANS)  # days
    clear_within: int = field(default=5, metadata=NO_EFFECT_ON_PLANS)  # days
    overload_share: float | None = None
    currency: str = field(default=RUPEE.code, metadata=NO_EFFECT_ON_PLANS)
    review_days: int = field(default=7, metadata=NO_EFFECT_ON_PLANS)
    urgent_penalty: float = 40_000

    def __post_init__(self) -> None:
        for name in (parameter.name for parameter in fields(self)):
            value = None if name in ("trip_pricing", "date", "currency") else getattr(self, name)
            if value is not None and not 0 <= value < math.inf:
                raise InputError(f"{name} must be a number, 0 or more, not {value}.")
        if not isinstance(self.date, datetime.date | None):
            raise InputError(f"date must be a datetime.date, not {self.date!r}.")
        _require_counts(self, "Parameters", "overload_limit", "minimum_batch", "most_stops")
        _require_counts(self, "Parameters", "shelf_life", "clear_within", "review_days")
        if not 1 <= self.review_days <= DAYS_ON_RECORD:
            raise InputError(f"review_days must be from 1 to {DAYS_ON_RECORD}.")
        if not 1 <= self.clear_within <= FARTHEST_NIGHT:
            raise InputError(f"clear_within must be from 1 to {FARTHEST_NIGHT}.")
        if not (isinstance(self.currency, str) and currency_called(self.currency)):
            raise InputError(
                f"currency must be a code or a sign, such as 'EUR', not {self.currency!r}."
            )
        if self.minimum_batch < 1:
            raise InputError("minimum_batch must be 1 or more.")
        if not 1 <= self.most_stops <= MOST_STOPS_LIMIT:
            raise InputError(f"most_stops must be from 1 to {MOST_STOPS_LIMIT}.")
        if self.trip_pricing not in TRIP_PRICINGS:
            raise InputError(f"trip_pricing must be {' or '.join(map(repr, TRIP_PRICINGS))}.")

    @property
    def by_route(self) -> bool:
        return self.trip_pricing == "route"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to search. `target_gap` is a fraction: 0.00005 is 0.005 %. With `auto_time`, the search
    stops before `time_limit` once more time is unlikely to pay."""

    method: str = "best"
    time_limit: float = 60
    target_gap: float = 0.00005
    seed: int = 0
    auto_time: bool = False
    confirmed: str | None = None  # topics on which the input is unusual, but right
    same_day: bool | None = None  # the answer, where a workbook cannot tell

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"There is no method '{self.method}'. Use {', '.join(METHODS)}.")
        if not (0 <= self.time_limit < math.inf and 0 <= self.target_gap < math.inf):
            raise InputError("The time limit and the target gap must be numbers, 0 or more.")
        _require_counts(self, "Settings", "seed")


class FixedLoads:
    """All by ID. `homes` gives each lab's district."""

    def __init__(self, fixed: Mapping[tuple[str, str], int], homes: Mapping[str, str]) -> None:
        self.sent, self.received, self.from_outside = Counter[str](), Counter[str](), Counter[str]()
        self.trips: dict[str, dict[str, int]] = {}  # one without stops is decided too
        for (district, lab), count in fixed.items():
            self.sent[district] += int(count)
            self.received[lab] += int(count)
            if homes[lab] != district:
                self.from_outside[lab] += int(count)
                self.trips.setdefault(district, {}).update({lab: int(count)} if count else {})


@dataclass(frozen=True)
class Problem:
    """Pairs are of IDs, from and to. `blocked_routes` and `km_from_districts` run from a district
    to a lab, `km_between_labs` from lab to lab, and `usual_trips` from district to district.

    `fixed` are samples that have gone, or are decided, by district and lab. A district's outside
    entries are its whole trip, and an entry for an own lab is a minimum.

    `standing_order` are the usual trips that are marked Standing. `ages` is what a workbook
    remembers of the samples that wait this morning, and `paces` the share of its capacity that each
    lab has lately done. `labs` have the day's figures already, so `calendar` is for other days.
    None of these changes a plan."""

    districts: tuple[District, ...]
    labs: tuple[Lab, ...]
    parameters: Parameters = field(default_factory=Parameters)
    blocked_routes: frozenset[tuple[str, str]] = frozenset()
    settings: Settings = field(default_factory=Settings, metadata=NO_EFFECT_ON_PLANS)
    warnings: tuple[Finding, ...] = field(default=(), compare=False, metadata=NO_EFFECT_ON_PLANS)
    _: KW_ONLY
    km_from_districts: Mapping[tuple[str, str], float] = field(default_factory=dict, hash=False)
    km_between_labs: Mapping[tuple[str, str], float] = field(default_factory=dict, hash=False)
    usual_trips: frozenset[tuple[str, str]] = frozenset()
    fixed: Mapping[tuple[str, str], int] = field(default_factory=dict, hash=False)
    standing_order: frozenset[tuple[str, str]] = field(
        default=frozenset(), metadata=NO_EFFECT_ON_PLANS
    )
    ages: Mapping[PlaceKey, Queue] = field(
        default_factory=dict, compare=False, repr=False, metadata=NO_EFFECT_ON_PLANS
    )
    paces: Mapping[str, float] = field(
        default_factory=dict, compare=False, repr=False, metadata=NO_EFFECT_ON_PLANS
    )
    calendar: tuple[CalendarRow, ...] = field(default=(), metadata=NO_EFFECT_ON_PLANS)

    def __post_init__(self) -> None:
        faults = [
            f"Two {kind}s have the ID {key}."
            for kind, items in (("district", self.districts), ("lab", self.labs))
            for key, count in Counter(item.id for item in items).items()
            if count > 1
        ]
        faults += [
            f"Lab {lab.id} is in the unknown district {lab.district_id}."
            for lab in self.labs
            if lab.district_id not in self.district_by_id
        ]
        for district_id, lab_id in sorted(self.blocked_routes):
            if district_id not in self.district_by_id or lab_id not in self.lab_by_id:
                faults.append(f"The blocked route {district_id} to {lab_id} has an unknown end.")
            elif self.lab_by_id[lab_id].district_id == district_id:
                faults.append(f"District {district_id} cannot be blocked from its lab {lab_id}.")
        faults += self._road_faults()
        faults = faults or list(self._fixed_faults())
        if faults:
            raise InputError(Finding("error", fault) for fault in faults)

    def _road_faults(self) -> Iterator[str]:
        districts, labs = self.district_by_id, self.lab_by_id
        for starts, legs in (districts, self.km_from_districts), (labs, self.km_between_labs):
            for (start, end), km in legs.items():
                if start not in starts or end not in labs:
                    yield f"The distance from {start} to {end} has an unknown end."
                elif not 0 <= km < math.inf:
                    yield f"The distance from {start} to {end} must be a number, 0 or more."
        for start, end in sorted(self.usual_trips | self.standing_order):
            if start not in districts or end not in districts:
                yield f"The usual trip from {start} to {end} has an unknown end."

    def _fixed_faults(self) -> Iterator[str]:
        for (start, end), count in self.fixed.items():
            if start not in self.district_by_id or end not in self.lab_by_id:
                yield f"The fixed load from {start} to {end} has an unknown end."
                return
            if not isinstance(count, Integral) or count < 0:
                yield f"The fixed load from {start} to {end} must be a whole number, 0 or more."
                return
        fixed = fixed_loads(self)
        for key, count in fixed.sent.items():
            if count > (samples := self.samples_to_place(self.district_by_id[key])):
                yield f"District {key} has {samples} samples, but {count} are fixed."
        for key, stops in fixed.trips.items():
            if self.parameters.by_route and len(stops) > MOST_STOPS_LIMIT:
                yield f"The fixed trip of district {key} has over {MOST_STOPS_LIMIT} stops."

    @cached_property
    def _fixed_loads(self) -> FixedLoads:
        return FixedLoads(self.fixed, {lab.id: lab.district_id for lab in self.labs})

    @cached_property
    def district_by_id(self) -> dict[str, District]:
        return {district.id: district for district in self.districts}

    @cached_property
    def lab_by_id(self) -> dict[str, Lab]:
        return {lab.id: lab for lab in self.labs}

    @cached_property
    def fingerprint(self) -> str:
        """Changes with anything that a plan depends on, but not with the order of rows."""
        return fingerprint(self)

    def samples_to_place(self, district: District) -> int:
        factor = _exactly(self.parameters.sample_factor)
        return math.floor(district.samples * factor) + district.carried_over

    def urgent_to_place(self, district: District) -> int:
        urgent = math.floor(district.urgent * _exactly(self.parameters.sample_factor))
        return urgent + min(district.urgent_carried_over, district.carried_over)

    @cached_property
    def shortage(self) -> Fraction:
        """The share of all samples that the labs cannot take, overload included. It is that of
        the whole day, as if nothing were fixed."""
        samples = sum(map(self.samples_to_place, self.districts))
        return Fraction(max(0, samples - sum(map(self._usual_limit, self.labs))), samples or 1)

    def test_cost(self, lab: Lab) -> float:
        prices = self.parameters
        if lab.price is not None:
            return lab.price
        return prices.private_test_cost if lab.private else prices.government_test_cost

    def most_taken(self, lab: Lab) -> int:
        """The most that a lab can take in all, overload and fixed loads included."""
        return max(self._usual_limit(lab), self._fixed_loads.received[lab.id])

    def _usual_limit(self, lab: Lab) -> int:
        room = lab.capacity - lab.backlog + overload_room(self.parameters, lab.capacity)
        return max(0, room) if lab.open else 0


def overload_room(rules: Parameters, capacity: int) -> int:
    if rules.overload_share is None:
        return rules.overload_limit
    return min(rules.overload_limit, math.floor(capacity * _exactly(rules.overload_share)))


def currency_of(rules: Parameters) -> Currency:
    """One that is written whole gets decimals once a small price has them."""
    currency = currency_called(rules.currency) or RUPEE
    prices = (value for key, value in vars(rules).items() if key.endswith(("_cost", "_penalty")))
    has_small_change = any(price % 1 and price < 10 for price in prices)
    return replace(currency, decimals=2) if has_small_change else currency


@cache
def _exactly(number: float) -> Fraction:
    """As a decimal fraction: in floats, 100 x 0.29 would round down to 28."""
    return Fraction(str(number))


def fixed_loads(problem: Problem) -> FixedLoads:
    return problem._fixed_loads


def pace_of(problem: Problem, lab: Lab) -> int:
    """The tests that it can be expected to do today."""
    return round(lab.capacity_today * problem.paces.get(lab.id, 1))


def most_from_outside(problem: Problem, lab: Lab) -> int:
    return max(lab.free_capacity, fixed_loads(problem).from_outside[lab.id])


def without_fixed(problem: Problem) -> Problem:
    return replace(problem, fixed={}) if problem.fixed else problem


def with_date(problem: Problem, date: datetime.date | None) -> Problem:
    if date == problem.parameters.date:
        return problem
    labs = labs_on(problem, date) if problem.calendar else problem.labs
    return replace(problem, parameters=replace(problem.parameters, date=date), labs=labs)


def labs_on(problem: Problem, date: datetime.date | None) -> tuple[Lab, ...]:
    """With that day's figures from the calendar. One that is closed on Labs stays closed."""
    capacities, labs = capacities_on(problem.calendar, date), []
    for lab in (lab.as_usual for lab in problem.labs):
        if lab.open and (tests := capacities.get(lab.id)) is not None:
            lab = replace(lab, capacity=tests, open=tests > 0, usual_capacity=lab.capacity)
        labs.append(lab)
    return tuple(labs)


def with_settings(problem: Problem, **given: Any) -> Problem:
    """None leaves a setting as it is. A time limit may be AUTO."""
    changes = {key: value for key, value in given.items() if value is not None}
    if (limit := changes.get("time_limit")) is not None:
        is_auto = limit == AUTO
        changes.update(auto_time=is_auto, time_limit=Settings.time_limit if is_auto else limit)
    return replace(problem, settings=replace(problem.settings, **changes))


def within_seconds(problem: Problem, most: float) -> Problem:
    settings = problem.settings
    return replace(problem, settings=replace(settings, time_limit=min(most, settings.time_limit)))


def _require_place(place: District | Lab, owner: str) -> None:
    if not isinstance(place.id, str):
        raise InputError(f"{owner}: the ID must be text, such as '{place.id}'.")
    if not (abs(place.latitude) <= 90 and abs(place.longitude) <= 180):
        raise InputError(f"{owner}: {place.point} is not a latitude and a longitude.")


def _require_counts(item: object, owner: str, *names: str) -> None:
    for name in names:
        value = getattr(item, name)
        if not isinstance(value, Integral) or value < 0:
            raise InputError(f"{owner}: {name} must be a whole number, 0 or more, not {value!r}.")
