"""The Assignments sheet: the plan itself, which the user may edit."""

from collections.abc import Iterator
from typing import NamedTuple

from swabs_xl.domain.problem import Lab
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import DistrictAccount
from swabs_xl.domain.waits import Waits
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.page import INPUT_YELLOW, Area, Page, Style
from swabs_xl.workbook.results.sheets.lab_load import district_name, type_name
from swabs_xl.workbook.results.table_layout import (
    KM_FORMAT,
    Field,
    ResultTable,
    count,
    table_page,
)


class _Shipment(NamedTuple):
    sender: DistrictAccount
    lab: Lab
    samples: int
    stop: int | None = None
    leg_km: float | None = None
    is_fixed: bool = False
    urgent: int = 0

    @property
    def travels(self) -> bool:
        return self.lab.district_id != self.sender.district.id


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


def _split_by_marks(result: Result, waits: Waits) -> Iterator[_Shipment]:
    """What an own lab gets beyond its fixed load goes on a second row."""
    problem, shipments = result.problem, _shipments(result)
    for shipment in shipments:
        pair = shipment.sender.district.id, shipment.lab.id
        fixed, urgent = problem.fixed.get(pair, 0), waits.urgent_loads.get(pair, 0)
        if fixed:
            yield shipment._replace(samples=fixed, is_fixed=True, urgent=min(urgent, fixed))
        if shipment.samples > fixed:
            yield shipment._replace(samples=shipment.samples - fixed, urgent=max(0, urgent - fixed))
    senders = {a.district.id: a for a in result.verdict.districts if not a.outside}
    for district_id, lab_id in problem.fixed:  # it was decided that these make no trip
        lab = problem.lab_by_id[lab_id]
        if district_id in senders and lab.district_id != district_id:
            yield _Shipment(senders[district_id], lab, 0, is_fixed=True)


def assignments(result: Result, waits: Waits) -> ResultTable[_Shipment]:
    """It has no Total row, so that rows can simply be added at its end."""
    problem, header = result.problem, schema.ASSIGNMENTS.header_of
    urgent: list[Field[_Shipment]] = [count("Urgent", lambda s: s.urgent or None, totalled=False)]
    return ResultTable(
        schema.ASSIGNMENTS.name,
        list(_split_by_marks(result, waits)),
        [
            Field(header("district_id"), lambda s: s.sender.district.id, is_id=True),
            Field(header("district"), lambda s: s.sender.district.name),
            Field(header("lab_id"), lambda s: s.lab.id, is_id=True),
            Field(header("lab"), lambda s: s.lab.label),
            Field("Lab's district", lambda s: district_name(problem, s.lab)),
            count(header("samples"), lambda s: s.samples, totalled=False),
            Field("Type", lambda s: type_name(s.lab)),
            Field(
                "Route",
                lambda s: (
                    ("Trip" if s.travels else "Own lab")
                    + (" (estimate)" if s.sender.district.estimated else "")
                ),
            ),
            Field("Whole trip (km)", lambda s: s.sender.trip_km if s.travels else None, KM_FORMAT),
            Field("Stop", lambda s: s.stop, "0"),
            Field("Leg (km)", lambda s: s.leg_km, KM_FORMAT),
            *(urgent if waits.urgent_loads else []),
            Field(header("fixed"), lambda s: "Yes" if s.is_fixed else None),
        ],
    )


def assignments_page(result: Result, waits: Waits) -> Page:
    page = table_page(assignments(result, waits), has_filter=True)
    last = len(page.widths)
    page.areas.append(Area(2, last, len(page.rows), last, Style(fill=INPUT_YELLOW)))
    return page
