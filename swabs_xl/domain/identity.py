"""Which place is which, once rows have been renamed, renumbered or deleted."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Literal, NamedTuple

from swabs_xl.domain.geography import Point, distance_km
from swabs_xl.domain.problem import District, Lab, Problem
from swabs_xl.domain.text.names import name_key

_SAME_PLACE_KM = 50  # a row with a new name that has moved farther is another place
_MOST_FORMER = 2000

Noun = Literal["district", "lab"]


class PlaceIdentity(NamedTuple):
    """A district or a lab, as its sheet had it at some time."""

    kind: Noun
    id: str
    name: str
    point: Point | None

    @property
    def label(self) -> str:
        return self.name or f"Lab {self.id}"


def identity_of(place: District | Lab) -> PlaceIdentity:
    return PlaceIdentity(
        "lab" if isinstance(place, Lab) else "district", place.id, place.name, place.point
    )


def places_in(problem: Problem) -> dict[PlaceIdentity, District | Lab]:
    places: list[District | Lab] = [*problem.districts, *problem.labs]
    return {identity_of(place): place for place in places}


# The surest first. Each gives None where it has nothing to go by.
_LIKENESSES: tuple[Callable[[PlaceIdentity], Hashable], ...] = (
    lambda place: (name_key(place.id), name_key(place.name)),
    lambda place: (name_key(place.name), place.point) if place.name else None,
    lambda place: name_key(place.id),
    lambda place: name_key(place.name) or None,
)


def match_places(
    then: Iterable[PlaceIdentity], now: Iterable[PlaceIdentity]
) -> dict[PlaceIdentity, PlaceIdentity]:
    """What has become of each place that is still there."""
    old, new = list(then), list(now)
    found = {place: place for place in set(old).intersection(new)}
    for likeness in _LIKENESSES:
        taken = set(found.values())
        old, new = [p for p in old if p not in found], [p for p in new if p not in taken]
        candidates = defaultdict(list)
        for place in new:
            candidates[place.kind, likeness(place)].append(place)
        for place in old:
            key = likeness(place)
            alike = candidates[place.kind, key]
            if key is not None and len(alike) == 1 and _may_be(place, alike[0]):
                found[place] = alike.pop()
    return found


def is_same_office(then: Iterable[PlaceIdentity], now: Iterable[PlaceIdentity]) -> bool:
    """Not so once most districts or most labs are others, as when the example is replaced."""
    then, now = list(then), list(now)
    kept = Counter(place.kind for place in match_places(then, now))
    before, after = (Counter(place.kind for place in places) for places in (then, now))
    return all(2 * kept[kind] >= min(before[kind], after[kind]) for kind in before)


def with_places_of(seen: Sequence[PlaceIdentity], problem: Problem) -> tuple[PlaceIdentity, ...]:
    """Each name that a place has had, once, and today's last."""
    today = {place[:3]: place for place in places_in(problem)}
    former = [place for place in seen if place[:3] not in today]
    return *former[-_MOST_FORMER:], *today.values()


def former_names(
    seen: Iterable[PlaceIdentity], now: Iterable[PlaceIdentity]
) -> dict[str, list[str]]:
    """For places of one kind. By the key of a name or an ID: the IDs that it means now, which are
    none if its place is gone."""
    seen, now = list(seen), list(now)
    unchanged = {place[:3] for place in now}
    if not (former := [place for place in seen if place[:3] not in unchanged]):
        return {}
    current, holders = {name_key(place.id): place for place in now}, defaultdict(set)
    for place in seen:
        holders[name_key(place.name)].add(name_key(place.id))
    names: dict[str, list[str]] = {}
    for place in former:
        key, match = name_key(place.id), current.get(name_key(place.id))
        if match is None:
            names.setdefault(key, [])
        meant = names.setdefault(name_key(place.label), [])
        # A name that another ID had is no new name: the rows were renumbered.
        is_renamed = match and (not match.name or holders[name_key(match.name)] <= {key})
        if match and is_renamed and _is_near(place, match) and match.id not in meant:
            meant.append(match.id)
    return names


def _may_be(old: PlaceIdentity, new: PlaceIdentity) -> bool:
    return name_key(old.name) == name_key(new.name) or _is_near(old, new)


def _is_near(one: PlaceIdentity, other: PlaceIdentity) -> bool:
    """A point that is faulty or missing is no sign of another place."""
    return not (one.point and other.point) or distance_km(one.point, other.point) <= _SAME_PLACE_KM


def renumbered(
    seen: Iterable[PlaceIdentity], now: Iterable[PlaceIdentity]
) -> dict[tuple[str, str], str]:
    """By the keys of an ID and a name that once went together: the ID that this name has now."""
    ids = defaultdict(list)
    for place in now:
        ids[name_key(place.label)].append(place.id)
    return {
        (name_key(place.id), name): ids[name][0]
        for place in seen
        if len(ids[name := name_key(place.label)]) == 1
    }
