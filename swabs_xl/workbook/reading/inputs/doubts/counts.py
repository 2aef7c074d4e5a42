"""Counts that are probably not meant."""

from collections.abc import Iterator
from dataclasses import replace

from swabs_xl.domain.days.record import Record, left_waiting
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Parameters, overload_room
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook import schema
from swabs_xl.workbook.reading.cells.rows import Row

# Times all labs' capacity. A real surge brings twice as many.
_TOO_MANY_FOR_ONE, _TOO_MANY_FOR_ALL = 3, 5
_BEYOND_BELIEF = 10  # up to here, a small office whose labs have failed may be right
_FEWEST_DAYS, _WEEK, _FEWEST_DISTRICTS, _NEARLY_ALL = 2, 7, 4, 0.9


def count_doubts(
    districts: list[Row], labs: list[Row], rules: Parameters, record: Record
) -> Iterator[Finding]:
    """What we left waiting is not doubted."""
    left = left_waiting(record)
    capacities = [row.values.get("capacity") for row in labs]
    districts = [
        _unless_ours(row, "carried_over", left("district", row.values["id"]), 0)
        for row in districts
        if row.sound
    ]
    labs = [
        _unless_ours(row, "backlog", left("lab", row.values["id"]), row.values["capacity"])
        for row in labs
        if row.sound
    ]
    yield from _odd_capacities(labs, rules)
    capacity = 0 if None in capacities else sum(filter(None, capacities))
    huge = [*_huge_counts(districts, "samples", capacity)] if capacity else []
    yield from huge or _running_totals(districts, record)
    yield from _huge_counts(districts, "carried_over", capacity) if capacity else ()


def _running_totals(districts: list[Row], record: Record) -> Iterator[Finding]:
    """Against the days on record. A surge does not treble nearly every district overnight."""
    rows = [row for row in districts if not row.values.get("estimated")]
    if len(record.recent) < _FEWEST_DAYS:
        return
    days = record.recent[-_WEEK:]
    sums = [(row, sum(day.reported.get(row.values["id"], 0) for day in days)) for row in rows]
    above = [row.values["samples"] >= total for row, total in sums if total]
    if len(above) >= _FEWEST_DISTRICTS and sum(above) >= _NEARLY_ALL * len(above):
        message = (
            f"Nearly every district has more Samples than in its last {len(days)} days together. "
            "Check that these are today's, and not running totals."
        )
        yield rows[0].doubt("samples", message, "counts")


def _unless_ours(row: Row, key: str, ours: int, leeway: int) -> Row:
    """The leeway is for a lab's own correction of our figure."""
    is_ours = ours and row.values.get(key, 0) <= ours + leeway
    return replace(row, values={**row.values, key: 0}) if is_ours else row


def _huge_counts(districts: list[Row], key: str, capacity: int) -> Iterator[Finding]:
    counts = [row.values.get(key, 0) for row in districts]
    huge = [row for row in districts if row.values.get(key, 0) > _TOO_MANY_FOR_ONE * capacity]
    total, are_few = sum(counts), 2 * len(huge) <= len(districts)
    rest = total - sum(row.values[key] for row in huge) * are_few
    if total > _TOO_MANY_FOR_ALL * capacity and (not huge or rest > capacity * _TOO_MANY_FOR_ONE):
        message = (
            f"{schema.DISTRICTS.header_of(key)} add up to {grouped(total)}, which is "
            f"{grouped(total // capacity)} times what all the labs together test in a day. Check "
            "that they are not running totals, and that each Capacity is a whole day's tests."
        )
        yield _too_many(districts[0], key, message, total / capacity)
        return
    for row in huge if are_few else ():
        message = (
            f"{grouped(row.values[key])} samples are {grouped(row.values[key] // capacity)} "
            "times what all the labs together test in a day. Check the figure."
        )
        yield _too_many(row, key, message, row.values[key] / capacity)


def _too_many(row: Row, key: str, message: str, times: float) -> Finding:
    if times > _BEYOND_BELIEF:
        return row.doubt(key, message, "counts")
    return row.finding(key, message, "warning")


def _odd_capacities(labs: list[Row], rules: Parameters) -> Iterator[Finding]:
    for row in labs:
        capacity, backlog = row.values["capacity"], row.values["backlog"]
        if backlog > capacity:
            message = (
                f"The backlog of {grouped(backlog)} is above the capacity of {grouped(capacity)}, "
                "so the lab has no free capacity today. Check both figures."
            )
            yield row.finding("backlog", message, "warning")
        elif not capacity and overload_room(rules, 0) and row.values.get("open", True):
            message = (
                "The capacity is 0, but the lab is open, so its district may still overload it. "
                "To send it nothing, set Open to No."
            )
            yield row.finding("capacity", message, "warning")
