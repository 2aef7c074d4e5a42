"""The Distances sheet."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.findings import Finding, doubted
from swabs_xl.domain.geography import in_space
from swabs_xl.domain.problem import Problem
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.rows import Row

# Coordinates are rough, so a short leg is doubted only if it is also some km off.
_FAR_BELOW, _SEVERAL_TIMES, _KM_BELOW, _KM_ABOVE = 0.7, 3, 2, 10
# Over many legs that evens out, so their median tells the unit.
_FEWEST_LEGS, _TELLING_KM, _SHORTEST_ROADS, _LONGEST_ROADS = 3, 15, 0.97, 10


class ListedLeg(NamedTuple):
    kind: str  # of its start: "district" or "lab"
    start: str
    end: str


def read_legs(
    rows: list[Row], districts: Directory, labs: Directory, findings: list[Finding]
) -> dict[ListedLeg, Row]:
    legs: dict[ListedLeg, Row] = {}
    for row in rows if districts.names and labs.names else []:
        ends = (districts, "district"), (labs, "lab"), (labs, "end")
        if any(places.is_gone(row.values.get(key)) for places, key in ends):
            continue
        district = districts.find(row, "district", findings)
        lab, end = labs.find(row, "lab", findings), labs.find(row, "end", findings)
        if not row.sound or end is None:
            continue
        if (district is None) == (lab is None):
            fault = "has two starts. Empty" if lab else "has no start. Fill in"
            message = f"This row {fault} either From district or From lab."
            findings.append(row.finding("lab" if lab else "district", message))
        elif lab != end:
            leg = ListedLeg("lab" if lab else "district", lab or str(district), end)
            if (first := legs.setdefault(leg, row)).values["km"] != row.values["km"]:
                message = (
                    f"This leg is {row.values['km']:g} km here, but {first.values['km']:g} km in "
                    f"{first.cell('km')}. Delete the row that is wrong."
                )
                findings.append(row.finding("km", message))
        elif row.values["km"]:
            message = "This leg ends at the lab where it starts. Change either, or delete the row."
            findings.append(row.finding("end", message))
    return legs


def km_from(kind: str, legs: dict[ListedLeg, Row]) -> dict[tuple[str, str], float]:
    return {(leg.start, leg.end): row.values["km"] for leg, row in legs.items() if leg.kind == kind}


def distance_doubts(
    legs: dict[ListedLeg, Row], problem: Problem, misplaced: Collection[tuple[str, str]]
) -> Iterator[Finding]:
    """`misplaced` are those, by kind and ID, whose position is in doubt already."""
    rows = list(legs.values())
    if rows and not problem.parameters.by_route:
        message = "These distances are not used. To use them, set Trip pricing to Route."
        yield rows[0].finding("km", message, "warning")
        return
    legs = {
        leg: row
        for leg, row in legs.items()
        if (leg.kind, leg.start) not in misplaced and ("lab", leg.end) not in misplaced
    }
    rows, labs = list(legs.values()), problem.lab_by_id
    starts = [
        (labs if leg.kind == "lab" else problem.district_by_id)[leg.start].point for leg in legs
    ]
    lines = in_space(starts) - in_space([labs[leg.end].point for leg in legs])
    straight = np.linalg.norm(lines, axis=1)
    km = np.array([row.values["km"] for row in rows])
    telling = straight >= _TELLING_KM
    ratio = np.median(km[telling] / straight[telling]) if telling.sum() >= _FEWEST_LEGS else 1
    if not _SHORTEST_ROADS <= ratio <= _LONGEST_ROADS:
        message = (
            f"These distances are typically {ratio:.2f} times the straight line, which roads "
            "cannot be. If they are in miles or metres, convert them to km."
        )
        yield rows[0].doubt("km", message, "distances")
        return

    short = km < np.minimum(_FAR_BELOW * straight, straight - _KM_BELOW)
    long = km > np.maximum(_SEVERAL_TIMES * straight, straight + _KM_ABOVE)
    for at in np.flatnonzero(short | long):
        message = (
            f"{km[at]:g} km is {'far below' if short[at] else 'several times'} the straight line, "
            f"which is {straight[at]:.1f} km. Check the figure, and where both places are."
        )
        # A mountain road can be that long, but no road is much shorter than the straight line.
        found = rows[at].finding("km", message, "warning")
        yield doubted(found, "distances") if straight[at] - km[at] > _TELLING_KM else found
