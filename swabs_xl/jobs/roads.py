"""Fill Distances from a road server."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from statistics import median

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.geography import distance_km
from swabs_xl.domain.problem import District, Lab, Problem
from swabs_xl.domain.text.wording import counted, grouped, listed
from swabs_xl.places.legs import Leg, missing_legs
from swabs_xl.places.osrm import RefusalError, Road, RoadServer, ServerError
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.distances import add_distances, distances_sheet
from swabs_xl.workbook.reading.inputs.problem import read_book
from swabs_xl.workbook.reading.past_days import read_past_days
from swabs_xl.workbook.record.loading import load_record

_MOVED_FAR_KM = 5
_MOST_NAMED = 40
_TELLING_KM = 5  # on a shorter leg, the ratio says more of the coordinates than of the roads
_MOST_REFUSALS = 3  # one after another


@dataclass(frozen=True)
class Fetched:
    summary: str
    warnings: list[Finding]
    stopped: str | None  # why, if it did not come to the end


def fetch_roads(book: Book, url: str, on_progress: Callable[[int, int], None]) -> Fetched:
    """Whatever stops it, what was fetched is written. Samples may be missing."""
    record = load_record(book, read_past_days(book)).record
    problem, server = read_book(book, record, needs_samples=False).problem, RoadServer(url)
    title, room = distances_sheet(book)
    legs, are_all = missing_legs(problem, room)
    roads, stopped = _ask(server, legs, on_progress)
    km = dict(_usable(roads))
    if km:
        add_distances(book, title, problem, km)
    book.show(title)
    messages = list(_doubts(roads))
    if not are_all:
        messages.append(
            f"Distances holds at most {grouped(schema.DISTANCES.most_rows)} rows, so only the "
            "nearest legs were asked for. The others go by the Road factor."
        )
    if not problem.parameters.by_route:
        messages.append("Distances count only once Trip pricing, on Parameters, is Route.")
    warnings = [*book.losses, *(Finding("warning", message) for message in messages)]
    return Fetched(f"Added {counted(len(km), 'distance')}.{_ratio(problem, km)}", warnings, stopped)


def _ask(
    server: RoadServer, legs: list[Leg], on_progress: Callable[[int, int], None]
) -> tuple[dict[Leg, Road], str | None]:
    """Also gives why some legs have no answer."""
    by_start: dict[District | Lab, list[Leg]] = defaultdict(list)
    for leg in legs:
        by_start[leg.start].append(leg)
    roads: dict[Leg, Road] = {}
    refused: dict[str, list[str]] = defaultdict(list)  # the starts, by what the server said
    stop, in_a_row = [], 0
    try:
        for start, group in by_start.items():
            on_progress(len(roads), len(legs))
            answers = server.roads(start.point, [leg.end.point for leg in group])
            try:
                roads.update(zip(group, answers, strict=True))
                in_a_row = 0
            except RefusalError as error:
                refused[str(error)].append(_named(start))
                if (in_a_row := in_a_row + 1) == _MOST_REFUSALS:
                    break
        on_progress(len(roads), len(legs))
    except ServerError as error:
        stop.append(f"The server {error}.")
    except KeyboardInterrupt:
        stop.append("Stopped on request.")
    reasons = [
        f"Asked for the legs from {listed(starts)}, the server {said}."
        for said, starts in list(refused.items())[:_MOST_REFUSALS]
    ]
    return roads, " ".join([*reasons, *stop]) or None


def _usable(roads: Mapping[Leg, Road]) -> Iterator[tuple[Leg, float]]:
    def length(leg: Leg) -> float | None:
        road = roads.get(leg)
        if (
            not road
            or road.km is None
            or max(road.start_moved_km, road.end_moved_km) > _MOVED_FAR_KM
        ):
            return None
        return round(road.km, 2)

    for leg in roads:
        # Between labs, a lone row would also serve for the way back.
        back = length(Leg(leg.end, leg.start)) if isinstance(leg.start, Lab) else 0
        if (km := length(leg)) is not None and back is not None:
            yield leg, km


def _doubts(roads: Mapping[Leg, Road]) -> Iterator[str]:
    moved = {
        place: km
        for leg, road in roads.items()
        for place, km in zip(leg, (road.start_moved_km, road.end_moved_km), strict=True)
        if km > _MOVED_FAR_KM
    }
    for place, km in moved.items():
        yield (
            f"{_named(place)} is {km:.0f} km from the server's nearest road, so it got no "
            "distances. Check its Latitude and Longitude, and that the server's map covers it."
        )
    cut_off, odd = defaultdict(list), defaultdict(list)
    for (start, end), road in roads.items():
        if start in moved or end in moved:
            continue
        if road.fault:
            odd[road.fault].append(f"{_named(start)} to {_named(end)}")
        elif road.km is None:
            cut_off[end].append(_named(start))
    for fault, legs in list(odd.items())[:_MOST_NAMED]:
        yield (
            f"For {listed(legs, _MOST_NAMED)}, the server {fault}. Such a leg goes by the Road "
            "factor, unless you type it on Distances."
        )
    if unnamed := sum(map(len, list(odd.values())[_MOST_NAMED:])):
        yield f"The server's answer was of no use for {counted(unnamed, 'other leg')} too."
    for end, starts in cut_off.items():
        yield (
            f"The server knows no road to {_named(end)} from {listed(starts, _MOST_NAMED)}. "
            "Such a leg goes by the Road factor. If no van can drive it, add it to Blocked routes."
        )


def _named(place: District | Lab) -> str:
    return place.label if isinstance(place, Lab) else f"{place.name}'s headquarters"


def _ratio(problem: Problem, new: Mapping[Leg, float]) -> str:
    labs, districts = problem.lab_by_id, problem.district_by_id
    legs = {
        **{Leg(districts[a], labs[b]): km for (a, b), km in problem.km_from_districts.items()},
        **{Leg(labs[a], labs[b]): km for (a, b), km in problem.km_between_labs.items()},
        **new,
    }
    sample = list(legs.items())[:: len(legs) // 2000 + 1]
    lines = [(km, distance_km(start.point, end.point)) for (start, end), km in sample]
    ratios = [km / line for km, line in lines if line >= _TELLING_KM]
    if not ratios:
        return ""
    return (
        f" The median road is {median(ratios):.2f} times the straight line: "
        "that suits the Road factor, on Parameters."
    )
