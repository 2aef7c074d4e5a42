"""Warnings about input that is legal but probably not meant."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.geography import Floats, in_space
from swabs_xl.domain.names import name_key
from swabs_xl.domain.problem import Parameters
from swabs_xl.domain.wording import grouped
from swabs_xl.workbook.reading.cells.rows import Row

# A stray point is over this many times as far from the middle as three in four points are.
_STRAY_RATIO = 4
_NEVER_STRAY_KM = 1000
_FAR_FROM_HEADQUARTERS_KM = 300
_SAME_DISTRICT_KM, _SAME_LAB_KM, _MOST_NAMESAKES = 100, 0.5, 5
_MANY_TIMES = 3
_POLAR = 66  # degrees. India's longitudes are all above it, and its latitudes below.


def doubts(
    districts: list[Row], labs: list[Row], rules: Parameters, left: Callable[[str, str], int]
) -> Iterator[Finding]:
    """What we left waiting, by kind and ID, is not doubted."""
    districts, labs = [r for r in districts if r.sound], [r for r in labs if r.sound]
    districts = [
        _unless_ours(r, "carried_over", left("district", r.values["id"]), 0) for r in districts
    ]
    labs = [
        _unless_ours(r, "backlog", left("lab", r.values["id"]), r.values["capacity"]) for r in labs
    ]
    yield from _entered_twice("district", districts, _SAME_DISTRICT_KM)
    yield from _entered_twice("lab", labs, _SAME_LAB_KM)
    if swapped := [*_all_swapped(districts), *_all_swapped(labs)]:
        yield from swapped
    else:
        yield from _odd_places(districts, labs)
    yield from _odd_capacities(labs, rules)
    yield from _huge_counts(districts, sum(row.values["capacity"] for row in labs))


def _unless_ours(row: Row, key: str, ours: int, leeway: int) -> Row:
    """The leeway is for a lab's own correction of our figure."""
    is_ours = ours and row.values.get(key, 0) <= ours + leeway
    return replace(row, values={**row.values, key: 0}) if is_ours else row


def _huge_counts(districts: list[Row], capacity: int) -> Iterator[Finding]:
    for key in "samples", "carried_over":
        huge = [row for row in districts if row.values.get(key, 0) > _MANY_TIMES * capacity > 0]
        for row in huge if 2 * len(huge) <= len(districts) else ():
            message = (
                f"{grouped(row.values[key])} samples are {grouped(row.values[key] // capacity)} "
                "times what all the labs together test in a day. Check the figure."
            )
            yield row.finding(key, message, "warning")


def _entered_twice(noun: str, rows: list[Row], near_km: float) -> Iterator[Finding]:
    """Far apart, two may well share a name. Without one, a copy has all the same cells."""
    seen: dict[object, list[Row]] = defaultdict(list)
    # Labs that are placed at their town's middle share a point, and can share the rest by chance.
    crowd = Counter((row.values["latitude"], row.values["longitude"]) for row in rows)
    for row in rows:
        is_crowded = crowd[row.values["latitude"], row.values["longitude"]] > 2
        cells = tuple(
            value
            for key, value in row.values.items()
            if key not in ("id", "name", "address", "phone", "email")
        )
        name = name_key(row.values.get("name", ""))
        has_figure = row.values.get("samples") or (
            row.values.get("capacity") and row.values["backlog"]
        )
        keys = [
            *([(name, row.values.get("private"))] if name else []),
            *([cells] if has_figure and not is_crowded else []),
        ]
        others = (other for key in keys for other in seen[key][-_MOST_NAMESAKES:])
        if first := next(
            (o for o in others if np.linalg.norm(_place(o) - _place(row)) <= near_km), None
        ):
            message = (
                f"This {noun} seems to be in row {first.row} too, under another ID. "
                "Both are counted. If they are the same, delete one."
            )
            yield row.finding("name", message, "warning")
        for key in keys:
            seen[key].append(row)


def _all_swapped(rows: list[Row]) -> Iterator[Finding]:
    swapped = [r for r in rows if abs(r.values["latitude"]) > _POLAR > abs(r.values["longitude"])]
    if 2 * len(swapped) > len(rows):
        message = (
            "These places lie near a pole, so Latitude and Longitude look swapped, and distances "
            "will be wrong. Exchange them."
        )
        yield from (row.finding("latitude", message, "warning") for row in swapped)


def _odd_places(districts: list[Row], labs: list[Row]) -> Iterator[Finding]:
    strays = list(_stray_points([*districts, *labs]))
    yield from (finding for _, finding in strays)
    stray_rows = {id(row) for row, _ in strays}
    yield from _labs_far_from_home(
        [row for row in districts if id(row) not in stray_rows],
        [row for row in labs if id(row) not in stray_rows],
    )


def _odd_capacities(labs: list[Row], rules: Parameters) -> Iterator[Finding]:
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
