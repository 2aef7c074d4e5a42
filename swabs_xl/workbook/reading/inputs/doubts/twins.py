"""A district or a lab that is entered twice, under two IDs."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.geography import in_space
from swabs_xl.domain.text.names import name_key, spelt_alike
from swabs_xl.places.gazetteer import DISTRICT_WORDS
from swabs_xl.workbook.reading.cells.rows import Row
from swabs_xl.workbook.reading.inputs.doubts.positions import (
    Placing,
    in_space_of,
    is_guessed,
    point_of,
    unless_guessed,
)

_SAME_DISTRICT_KM, _SAME_SEAT_KM, _SAME_LAB_KM = 100, 10, 0.5
_MOST_NAMESAKES, _MOST_NEIGHBOURS = 5, 20
_KM_A_DEGREE = 110
_IN_FULL = {"govt": "government", "pvt": "private", "hosp": "hospital", "coll": "college"}
_IDLE = re.compile(rf"{DISTRICT_WORDS}|the|labs?|laboratory|laboratories|ltd")


def twins(districts: list[Row], labs: list[Row], placing: Placing) -> Iterator[Finding]:
    for noun, listed, same_name_km, like_name_km in (
        ("district", districts, _SAME_DISTRICT_KM, _SAME_SEAT_KM),
        ("lab", labs, _SAME_LAB_KM, _SAME_LAB_KM),
    ):
        rows = [row for row in listed if row.sound]
        placed = [row for row in rows if (noun, row.values["id"]) not in placing.doubted]
        if noun == "lab":  # those that were put at one town's middle may be anywhere in it
            placed = [row for row in placed if not is_guessed(row)]
        copies = dict(_copied(rows, same_name_km))
        firsts = dict(_respelt(placed, like_name_km)) | copies
        for row in (row for row in rows if row.row in firsts):
            message = (
                f"This {noun} seems to be in row {firsts[row.row]} too, under another ID. "
                "If they are the same, delete one."
            )
            doubt = row.doubt("name", message, "duplicates")
            yield unless_guessed(row, doubt) if row.row not in copies else doubt


def _copied(rows: list[Row], near_km: float) -> Iterator[tuple[int, int]]:
    """Far apart, two may well share a name. Without one, a copy has all the same cells."""
    seen: dict[object, list[Row]] = defaultdict(list)
    # Labs that are placed at their town's middle share a point, and can share the rest by chance.
    crowd = Counter(map(point_of, rows))
    for row in rows:
        is_crowded = crowd[point_of(row)] > 2 or is_guessed(row)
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
        near = (o for o in others if math.dist(in_space_of(o), in_space_of(row)) <= near_km)
        if first := next(near, None):
            yield row.row, first.row
        for key in keys:
            seen[key].append(row)


def _respelt(rows: list[Row], near_km: float) -> Iterator[tuple[int, int]]:
    """Each is held against its neighbours from south to north."""
    rows = sorted((row for row in rows if row.values.get("name")), key=point_of)
    points = list(map(point_of, rows))
    crowd, xyz = Counter(points), in_space(points).tolist()
    for at, row in enumerate(rows):
        for k in reversed(range(max(0, at - _MOST_NEIGHBOURS), at)):
            if (points[at][0] - points[k][0]) * _KM_A_DEGREE > near_km:
                break
            # At a town's middle, where many labs are put, a like name is not enough.
            keys = ("private", "capacity") if crowd[points[at]] > 2 else ("private",)
            is_like = all(row.values.get(key) == rows[k].values.get(key) for key in keys)
            if is_like and math.dist(xyz[at], xyz[k]) <= near_km and _are_alike(row, rows[k]):
                yield max(row.row, rows[k].row), min(row.row, rows[k].row)


def _are_alike(one: Row, other: Row) -> bool:
    first, second = _plain(one.values["name"]), _plain(other.values["name"])
    # One letter tells apart such abbreviations as KIMS and KMS.
    are_long = all(len(word) > 3 for word in set(first.split()) ^ set(second.split()))
    is_spacing = first.replace(" ", "") == second.replace(" ", "")
    return bool(first) and (is_spacing or (are_long and spelt_alike(first, second)))


def _plain(name: str) -> str:
    words = re.findall(r"[^\s.,()'’-]+", name_key(name))
    return " ".join(_IN_FULL.get(word, word) for word in words if not _IDLE.fullmatch(word))
