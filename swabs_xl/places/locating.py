"""Where a list's headquarters and labs are. Empty is better than wrong."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from swabs_xl.domain.geography import Point, distance_km, in_space
from swabs_xl.domain.names import quoted
from swabs_xl.places.gazetteer import DISTRICT_WORDS, Match, Town, gazetteer, key_of

FAR_KM = 50  # from its town, a typed position is named
_DISTRICT_KM = 100  # no town is taken for a district's if it is farther from the headquarters
_SAME_TOWN_KM = 30
_SEAT_PEOPLE = 3000  # a smaller place only shares the district's name
_OUTNUMBERED = 4  # times, for a town to be meant rather than its namesake


@dataclass(frozen=True)
class Guess:
    point: Point
    source: str  # what it was taken from
    rough_km: int


@dataclass
class Place:
    """A row as it was typed, and then what was found for it."""

    name: str
    typed: Point | None
    district_text: str = ""
    town_text: str = ""
    address: str = ""
    reference: str = ""  # by which a lab's row names this district
    district: "Place | None" = None
    district_source: str = ""  # if the district is a guess
    town: Town | None = None
    guess: Guess | None = None
    doubts: list[str] = field(default_factory=list)

    @property
    def point(self) -> Point | None:
        return self.typed or (self.guess.point if self.guess else None)


def locate(districts: Sequence[Place], labs: Sequence[Place]) -> list[str]:
    """Fills the places in. Gives the states that they were looked for in."""
    states = _states(districts, labs)
    for district in districts if states else ():
        _find_headquarters(district, states)
    by_name = {key_of(district.name): district for district in districts}
    for lab in labs:
        if lab.district is None and (named := _district_in(lab.address, by_name)):
            lab.district, lab.district_source = named, "its Address"
        if states:
            _find_lab(lab, states)
        if lab.district is None:
            _find_district(lab, districts)
    for lab in (lab for lab in labs if not lab.point):
        if lab.district and (point := lab.district.point) and not lab.doubts:
            lab.guess = Guess(point, f"the headquarters of {lab.district.name}", FAR_KM)
    return states


def _states(districts: Sequence[Place], labs: Sequence[Place]) -> list[str]:
    """The state that has most of the names, and any other that has many of the rest."""
    known, places = gazetteer(), [*districts, *labs]
    texts = [*(d.name for d in districts), *(lab.district_text for lab in labs)]
    texts = list({key_of(t): t for t in [*texts, *(p.town_text for p in places)] if t}.values())
    matches = (known.seat(text) or known.town(text) for text in texts)
    votes = [{town.state for town in match.towns} for match in matches if match]
    nearest = {known.nearest(p.typed) for p in places[:500] if p.typed}
    votes += [{town.state} for town in {town for town, km in nearest if km < FAR_KM}]
    parts = (key_of(part) for place in places for part in _parts(place.address))
    named = Counter(known.states[part] for part in parts if part in known.states)
    votes += [{state} for state, count in named.items() for _ in range(min(count, 3))]
    states: list[str] = []
    most = 0
    while counts := Counter(state for vote in votes for state in vote):
        count = max(counts.values())
        if count < (max(3, most / 4) if states else len(texts) / 4):
            break
        states += sorted(state for state in counts if counts[state] == count)
        most, votes = max(most, count), [vote for vote in votes if not vote.intersection(states)]
    return states


def _parts(text: str) -> list[str]:
    """From the end, where an address has its town. A road that is named for a town is none."""
    text = re.sub(r"(?i)[^,;\n]*\b(?:road|rd|marg|highway|bypass)\b", ",", text)
    parts = (part.strip(" .-–") for part in re.split(r"[,;\n]|\b\d{3} ?\d{3}\b| [-–] ", text))
    return [part for part in parts if part][::-1]


def _district_in(address: str, by_name: Mapping[str, Place]) -> Place | None:
    """By a part such as "Dist. Satara"."""
    marked = (re.subn(rf"(?i)\b(?:{DISTRICT_WORDS})\b", "", part) for part in _parts(address))
    keys = (key_of(name) for name, marks in marked if marks)
    return next((by_name[key] for key in keys if key in by_name), None)


def _find_headquarters(district: Place, states: Sequence[str]) -> None:
    known = gazetteer()
    for text in filter(None, [district.town_text, district.name]):
        seat = known.seat(text, states) if text is district.name else None
        for match in filter(None, [seat or known.town(text, states), known.likely(text, states)]):
            large = [t for t in match.towns if t.people >= _SEAT_PEOPLE or not t.people]
            if towns := match.towns if seat or text is district.town_text else large:
                _settle(district, text, Match(towns, match.how), district.typed)
                return


def _find_lab(lab: Place, states: Sequence[str]) -> None:
    known, home = gazetteer(), lab.district and lab.district.point
    unknown = "" if lab.district else lab.district_text
    stated = [text for text in (lab.town_text, unknown) if text]
    hinted = [*_parts(lab.address), *_parts(lab.name)[:-1]]
    stated, hinted = (
        [text for text in texts if key_of(text) not in known.states or known.town(text, states)]
        for texts in (stated, hinted)
    )

    def candidates() -> Iterator[tuple[str, Match | None]]:
        for text in stated:
            yield text, known.town(text, states) or known.likely(text, states)
        towns = [(text, known.town(text, states)) for text in hinted]
        # An address names the district as well as the town, and the town says more.
        yield from sorted(towns, key=lambda pair: _is_seat_of(lab.district, pair[1]))

    for text, match in candidates():
        near = [t for t in match.towns if not home or _km(t, home) <= _DISTRICT_KM] if match else []
        if match and not near and text in stated and not match.how:
            near = match.towns  # a large district, perhaps
            lab.doubts += [f"{near[0].name} is far from its district's headquarters."] * (
                _km(near[0], home or near[0].point) > 2 * _DISTRICT_KM
            )
        if match and near and not lab.doubts:
            _settle(lab, text, Match(near, match.how), lab.typed)
        if lab.town or lab.doubts:
            return


def _is_seat_of(district: Place | None, match: Match | None) -> bool:
    return bool(district and match and district.town in match.towns)


def _settle(place: Place, text: str, match: Match, typed: Point | None) -> None:
    town = min(match.towns, key=lambda t: _km(t, typed)) if typed else match.towns[0]
    rivals = [
        other
        for other in match.towns
        if _km(other, town.point) > _SAME_TOWN_KM and other.people * _OUTNUMBERED >= town.people
    ]
    if rivals and not typed:
        place.doubts.append(f"{quoted(text)} can be {len(rivals) + 1} towns that lie far apart.")
        return
    place.town = town
    if not typed:
        how = f", {match.how}" if match.how else ""
        source = f"the middle of {town.name}, {town.state}, from {quoted(text)}{how}"
        place.guess = Guess(town.point, source, 25 if match.how or town.people > 1_000_000 else 10)
    elif (km := _km(town, typed)) > FAR_KM:
        place.doubts.append(f"This position is {km:.0f} km from {town.name}. Check it.")


def _find_district(lab: Place, districts: Sequence[Place]) -> None:
    point = lab.typed if lab.typed and not lab.doubts else lab.town and lab.town.point
    seated = [district for district in districts if lab.town and district.town is lab.town]
    placed = [(district, at) for district in seated or districts if (at := district.point)]
    if not (point and placed):
        return
    km = np.linalg.norm(in_space([at for _, at in placed]) - in_space([point]), axis=1)
    # Where a city's district and the one around it share their seat, its labs are in the city's.
    nearest = int((km + [1e-3 * ("rural" in d.name.lower()) for d, _ in placed]).argmin())
    if seated and lab.town:
        lab.district, lab.district_source = placed[nearest][0], f"its seat, {lab.town.name}"
    elif km[nearest] <= _DISTRICT_KM:
        source = f"the nearest headquarters, {km[nearest]:.0f} km away, so it may be a neighbour"
        lab.district, lab.district_source = placed[nearest][0], source


def _km(town: Town, point: Point) -> float:
    return distance_km(town.point, point)
