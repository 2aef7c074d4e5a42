"""Warnings about input that is legal but probably not meant."""

from collections.abc import Iterator

import numpy as np

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.geography import Floats, in_space
from swabs_xl.domain.problem import Parameters
from swabs_xl.domain.wording import grouped
from swabs_xl.workbook.reading.rows import Row

# A stray point is over this many times as far from the middle as three in four points are.
_STRAY_RATIO = 4
_NEVER_STRAY_KM = 1000
_FAR_FROM_HEADQUARTERS_KM = 300


def doubts(districts: list[Row], labs: list[Row], rules: Parameters) -> Iterator[Finding]:
    districts, labs = [r for r in districts if r.sound], [r for r in labs if r.sound]
    strays = list(_stray_points([*districts, *labs]))
    yield from (finding for _, finding in strays)
    stray_rows = {id(row) for row, _ in strays}
    yield from _labs_far_from_home(
        [row for row in districts if id(row) not in stray_rows],
        [row for row in labs if id(row) not in stray_rows],
    )
    for row in labs:
        capacity, backlog = row.values["capacity"], row.values["backlog"]
        if backlog > capacity:
            message = (
                f"The backlog of {grouped(backlog)} is above the capacity of {grouped(capacity)}, "
                "so the lab has no free capacity today. Check both figures."
            )
            yield row.finding("backlog", message, "warning")
        elif not capacity and rules.overload_limit and row.values.get("open", True):
            message = (
                "The capacity is 0, but the lab is open, so its district may still overload it. "
                "To send it nothing, set Open to No."
            )
            yield row.finding("capacity", message, "warning")


def _stray_points(rows: list[Row]) -> Iterator[tuple[Row, Finding]]:
    if len(rows) < 3:
        return
    places = np.array([_place(row) for row in rows])
    middle = np.median(places, axis=0)
    distances = np.linalg.norm(places - middle, axis=1)
    usual = float(np.quantile(distances, 0.75, method="lower"))
    limit = max(_NEVER_STRAY_KM, _STRAY_RATIO * usual)
    for row, distance in zip(rows, distances, strict=True):
        if distance > limit:
            swapped = np.linalg.norm(_place(row, swapped=True) - middle) <= limit
            advice = "They look swapped." if swapped else "One may be mistyped."
            message = f"This point is far from the others. Check Latitude and Longitude. {advice}"
            yield row, row.finding("latitude", message, "warning")


def _labs_far_from_home(districts: list[Row], labs: list[Row]) -> Iterator[Finding]:
    headquarters = {row.values["id"]: _place(row) for row in districts}
    for row in labs:
        home = headquarters.get(row.values.get("district_id"))
        km = 0.0 if home is None else float(np.linalg.norm(_place(row) - home))
        if km > _FAR_FROM_HEADQUARTERS_KM:
            message = (
                f"This lab is over {grouped(km // 100 * 100)} km from its district's headquarters. "
                "Check its District, and the Latitude and Longitude of both."
            )
            yield row.finding("latitude", message, "warning")


def _place(row: Row, *, swapped: bool = False) -> Floats:
    point = row.values["latitude"], row.values["longitude"]
    place: Floats = in_space([(point[1], point[0]) if swapped else point])[0]
    return place
