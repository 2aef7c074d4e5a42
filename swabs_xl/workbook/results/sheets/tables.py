"""The tables of a priced plan: each column's header, value and format."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from swabs_xl.domain.problem import District, Lab, Problem
from swabs_xl.domain.result import Result, gap_between
from swabs_xl.domain.sentences import marked_name
from swabs_xl.domain.verdict import DistrictAccount, LabAccount
from swabs_xl.workbook import schema
from swabs_xl.workbook.results.table_layout import (
    GAP_FORMAT,
    KM_FORMAT,
    Field,
    ResultTable,
    count,
    money,
)

BOUNDS, BACKLOG = "Bounds", "Backlog"
_WHILE_FIXED = " It counts the fixed rows in full, and holds only while they stay fixed."
LEFT_AT_HEADQUARTERS, LEFT_AT_LAB = "Left at headquarters", "Left at lab"


class _Shipment(NamedTuple):
    sender: DistrictAccount
    lab: Lab
    samples: int
    stop: int | None = None
    leg_km: float | None = None
    is_fixed: bool = False

    @property
    def travels(self) -> bool:
        return self.lab.district_id != self.sender.district.id


class _Waiting(NamedTuple):
    district: District
    at_headquarters: DistrictAccount | None = None
    at_lab: LabAccount | None = None


class _Bound(NamedTuple):
    name: str
    cost: float | None
    meaning: str


def plan_tables(result: Result) -> list[ResultTable[Any]]:
    return [table(result) for table in (assignments, _costs, _backlog, _lab_load, _bounds)]


def _shipments(result: Result) -> list[_Shipment]:
    order = {lab.id: position for position, lab in enumerate(result.problem.labs)}
    shipments = []
    for sender in result.verdict.districts:
        for loads in sender.own, {} if sender.route else sender.outside:
            labs = sorted(loads, key=lambda lab: order[lab.id])
            shipments += [_Shipment(sender, lab, loads[lab]) for lab in labs]
        for stop, (lab, km) in enumerate(sender.route, 1):
            shipments.append(_Shipment(sender, lab, sender.outside[lab], stop, km))
    return shipments


def _split_by_marks(result: Result) -> Iterator[_Shipment]:
    """What an own lab gets beyond its fixed load goes on a second row."""
    problem, shipments = result.problem, _shipments(result)
    for shipment in shipments:
        fixed = problem.fixed.get((shipment.sender.district.id, shipment.lab.id), 0)
        if fixed:
            yield shipment._replace(samples=fixed, is_fixed=True)
        if shipment.samples > fixed:
            yield shipment._replace(samples=shipment.samples - fixed)
    senders = {a.district.id: a for a in result.verdict.districts if not a.outside}
    for district_id, lab_id in problem.fixed:  # it was decided that these make no trip
        lab = problem.lab_by_id[lab_id]
        if district_id in senders and lab.district_id != district_id:
            yield _Shipment(senders[district_id], lab, 0, is_fixed=True)


def assignments(result: Result) -> ResultTable[_Shipment]:
    """It has no Total row, so that rows can simply be added at its end."""
    problem, header = result.problem, schema.ASSIGNMENTS.header_of
    return ResultTable(
        schema.ASSIGNMENTS.name,
        list(_split_by_marks(result)),
        [
            Field(header("district_id"), lambda s: s.sender.district.id),
            Field(header("district"), lambda s: s.sender.district.name),
            Field(header("lab_id"), lambda s: s.lab.id),
            Field(header("lab"), lambda s: s.lab.label),
            Field("Lab's district", lambda s: district_name(problem, s.lab)),
            count(header("samples"), lambda s: s.samples, totalled=False),
            Field("Type", lambda s: _type_name(s.lab)),
            Field(
                "Route",
                lambda s: (
                    ("Trip" if s.travels else "Own lab")
                    + " (estimate)" * s.sender.district.estimated
                ),
            ),
            Field("Whole trip (km)", lambda s: s.sender.trip_km if s.travels else None, KM_FORMAT),
            Field("Stop", lambda s: s.stop, "0"),
            Field("Leg (km)", lambda s: s.leg_km, KM_FORMAT),
            Field(header("fixed"), lambda s: "Yes" if s.is_fixed else None),
        ],
    )


def _costs(result: Result) -> ResultTable[DistrictAccount]:
    return ResultTable(
        "Costs",
        result.verdict.districts,
        [
            Field("District ID", lambda a: a.district.id),
            Field("District", lambda a: marked_name(a.district)),
            count("Samples", lambda a: a.samples),
            Field("Trip (km)", lambda a: a.trip_km, KM_FORMAT, totalled=True),
            money("Testing", lambda a: a.testing_cost),
            money("Overload", lambda a: a.overload_cost),
            money("Transport", lambda a: a.transport_cost),
            money("Backlog", lambda a: a.backlog_cost),
            money("Total", lambda a: a.total_cost),
        ],
    )


def _backlog(result: Result) -> ResultTable[_Waiting]:
    """Only the places where something waits."""
    verdict, homes = result.verdict, result.problem.district_by_id
    places = [_Waiting(a.district, at_headquarters=a) for a in verdict.districts if a.backlog]
    places += [
        _Waiting(homes[a.lab.district_id], at_lab=a) for a in verdict.labs if a.backlog_tomorrow
    ]
    return ResultTable(
        BACKLOG,
        places,
        [
            Field("District ID", lambda w: w.district.id),
            Field(
                "District",
                lambda w: marked_name(w.district) if w.at_headquarters else w.district.name,
            ),
            Field("Lab ID", lambda w: w.at_lab and w.at_lab.lab.id),
            Field("Lab", lambda w: w.at_lab and w.at_lab.lab.label),
            count(LEFT_AT_HEADQUARTERS, _of_district(lambda a: a.backlog)),
            count(LEFT_AT_LAB, lambda w: w.at_lab and w.at_lab.backlog_tomorrow),
            Field("Share left waiting", _of_district(lambda a: a.backlog / a.samples), "0.0%"),
            count("Fair backlog", _of_district(lambda a: a.fair_backlog), totalled=False),
            count("Above fair", _of_district(lambda a: max(0, a.backlog - a.fair_backlog))),
        ],
    )


def _of_district(value: Callable[[DistrictAccount], float]) -> Callable[[_Waiting], float | None]:
    return lambda place: value(place.at_headquarters) if place.at_headquarters else None


def _lab_load(result: Result) -> ResultTable[LabAccount]:
    return ResultTable(
        "Lab load",
        result.verdict.labs,
        [
            Field("Lab ID", lambda a: a.lab.id),
            Field("Lab", lambda a: a.lab.label),
            Field("District", lambda a: district_name(result.problem, a.lab)),
            Field("Type", lambda a: _type_name(a.lab)),
            count("Free capacity", lambda a: a.lab.free_capacity),
            count("Own samples", lambda a: a.own),
            count("Outside samples", lambda a: a.outside),
            count("Overload", lambda a: a.overload),
            Field("Use", _use, "0%"),
            Field("State", lab_state),
        ],
    )


def _bounds(result: Result) -> ResultTable[_Bound]:
    def above(bound: _Bound) -> float | None:
        return None if bound.cost is None else max(0.0, result.total_cost - bound.cost)

    bounds = [
        _Bound(
            "Loose bound",
            result.loose_bound,
            "The cost if transport were free and any lab could take any district's samples.",
        ),
        _Bound(
            "Tight bound",
            result.tight_bound,
            "The cost if every trip only had to reach the near edge of its group of labs.",
        ),
        _Bound(
            "Best proven bound",
            result.lower_bound,
            "The highest figure proven. No valid plan costs less than this.",
        ),
    ]
    return ResultTable(
        BOUNDS,
        bounds,
        [
            Field("Bound", lambda b: b.name),
            money("Cost", lambda b: b.cost, totalled=False),
            money("Plan is above it by", above, totalled=False),
            Field("Gap", lambda b: gap_between(result.total_cost, b.cost), GAP_FORMAT),
            Field("Meaning", lambda b: b.meaning + _WHILE_FIXED * bool(result.problem.fixed)),
        ],
    )


def district_name(problem: Problem, lab: Lab) -> str:
    return problem.district_by_id[lab.district_id].name


def lab_state(account: LabAccount) -> str:
    if not account.lab.open:
        return "Closed"
    if account.overload:
        return "Overloaded"
    return "Full" if account.received == account.lab.free_capacity else "Has room"


def _type_name(lab: Lab) -> str:
    return "Private" if lab.private else "Government"


def _use(account: LabAccount) -> float | None:
    return account.received / account.lab.free_capacity if account.lab.free_capacity else None
