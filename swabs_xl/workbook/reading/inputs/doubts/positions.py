"""Positions that are probably wrong: a whole column's first, and then single ones."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.findings import Finding, plain
from swabs_xl.domain.geography import Floats, Point, in_space
from swabs_xl.domain.text.names import quoted
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook.reading.cells.rows import Row

# A stray point is over this many times as far from the middle as three in four points are.
_STRAY_RATIO = 4
_NEVER_STRAY_KM = 1000
_FAR_FROM_HEADQUARTERS_KM = 300
_POLAR = 66  # degrees. India's longitudes are all above it, and its latitudes below.
_OPEN_SEA = 4  # degrees around 0, 0, which any position in radians is within
# Rows that it takes to rule out chance
_FEW = 3
_REMEDY = "Type the real ones, or empty them and have them found: swabs-xl locate."


class Placing(NamedTuple):
    findings: list[Finding]
    doubted: set[tuple[str, str]]  # by kind and ID


def position_doubts(districts: list[Row], labs: list[Row]) -> Placing:
    districts, labs = [r for r in districts if r.sound], [r for r in labs if r.sound]
    sheets = {"district": districts, "lab": labs}
    homes = {point_of(row) for row in districts}
    is_one_point = len(homes) == 1 < len(districts) and homes == set(map(point_of, labs))
    found = [pair for rows in sheets.values() for pair in _whole_column(rows, is_one_point)]
    if not found:
        found = list(_stray_points([*districts, *labs]))
        strays = {id(row) for row, _ in found}
        found += _labs_far_from_home(
            *([row for row in rows if id(row) not in strays] for rows in sheets.values())
        )
    named = {id(row) for row, _ in found}
    return Placing(
        [unless_guessed(row, finding) for row, finding in found],
        {(kind, r.values["id"]) for kind, rows in sheets.items() for r in rows if id(r) in named},
    )


def unless_guessed(row: Row, doubt: Finding) -> Finding:
    """A position that `locate` has guessed is known to be rough, so it earns only a warning."""
    return plain(doubt) if is_guessed(row) else doubt


def is_guessed(row: Row) -> bool:
    texts = [
        text
        for text in row.grid.rows[row.row].values()
        if isinstance(text, str) and "GUESS" in text
    ]
    return any(
        "GUESS: the position {} and {}".format(*map(quoted, point_of(row))) in text
        for text in texts
    )


def _whole_column(rows: list[Row], is_one_point: bool) -> Iterator[tuple[Row, Finding]]:
    for faulty, message in _column_faults(rows, is_one_point) if rows else ():
        if 2 * len(faulty) > len(rows):
            yield from ((row, row.doubt("latitude", message, "positions")) for row in faulty)
            return


def _column_faults(rows: list[Row], is_one_point: bool) -> Iterator[tuple[list[Row], str]]:
    """Each with the rows that have it."""
    points = np.array([point_of(row) for row in rows])
    north, east = np.abs(points).T

    def where(holds: object, fewest: int = 1) -> list[Row]:
        chosen = [rows[at] for at in np.flatnonzero(np.asarray(holds))]
        return chosen if len(chosen) >= fewest else []

    def wrong(what: str) -> str:
        return f"{what}, so distances will be wrong. {_REMEDY}"

    yield (
        where((north > _POLAR) & (east < _POLAR)),
        "These places lie near a pole, so Latitude and Longitude look swapped, and distances "
        "will be wrong. Exchange them.",
    )
    at_sea = np.maximum(north, east) < _OPEN_SEA
    yield where(at_sea), wrong("These positions are in the sea, at or near latitude 0, longitude 0")
    yield where(north * east == 0, 2), wrong("These places have 0 as Latitude or Longitude")
    commonest = Counter(map(point_of, rows)).most_common(1)[0][0]
    crowd = where((points == commonest).all(axis=1))
    # The labs of one city may all be put at its middle.
    districts = {row.values.get("district_id", row.values["id"]) for row in crowd}
    if is_one_point or len(districts) >= (2 if len(crowd) == len(rows) > 2 else _FEW):
        yield crowd, wrong("These places of different districts are all at one point")
    coarse = wrong("These positions are in whole degrees, and a degree is about 110 km")
    yield where((points % 1 == 0).all(axis=1), _FEW), coarse


def _stray_points(rows: list[Row]) -> Iterator[tuple[Row, Finding]]:
    if len(rows) < 3:
        return
    places = np.array([in_space_of(row) for row in rows])
    middle = np.median(places, axis=0)
    distances = np.linalg.norm(places - middle, axis=1)
    usual = float(np.quantile(distances, 0.75, method="lower"))
    limit = max(_NEVER_STRAY_KM, _STRAY_RATIO * usual)
    for row, distance in zip(rows, distances, strict=True):
        if distance > limit:
            swapped = np.linalg.norm(in_space_of(row, swapped=True) - middle) <= limit
            advice = "They look swapped." if swapped else "One may be mistyped."
            message = f"This point is far from the others. Check Latitude and Longitude. {advice}"
            yield row, row.doubt("latitude", message, "positions")


def _labs_far_from_home(districts: list[Row], labs: list[Row]) -> Iterator[tuple[Row, Finding]]:
    headquarters = {row.values["id"]: in_space_of(row) for row in districts}
    for row in labs:
        home = headquarters.get(row.values.get("district_id"))
        km = 0.0 if home is None else float(np.linalg.norm(in_space_of(row) - home))
        if km > _FAR_FROM_HEADQUARTERS_KM:
            message = (
                f"This lab is over {grouped(km // 100 * 100)} km from its district's headquarters. "
                "Check its District, and the Latitude and Longitude of both."
            )
            yield row, row.doubt("latitude", message, "positions")


def point_of(row: Row) -> Point:
    return row.values["latitude"], row.values["longitude"]


def in_space_of(row: Row, *, swapped: bool = False) -> Floats:
    place: Floats = in_space([point_of(row)[::-1] if swapped else point_of(row)])[0]
    return place
