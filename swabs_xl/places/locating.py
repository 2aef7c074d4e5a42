"""Where a list's headquarters and labs are. Empty is better than wrong."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from swabs_xl.domain.geography import Point, distance_km, in_space
from swabs_xl.domain.text.names import quoted
from swabs_xl.places.addresses import names_in, openings, parts_of, state_in
from swabs_xl.places.district_names import DistrictNames, Naming
from swabs_xl.places.gazetteer import DISTRICT_WORDS, Match, Town, gazetteer, key_of
from swabs_xl.places.place import Guess, Place
from swabs_xl.places.states import states_of

FAR_KM = 50  # from its town, a typed position is named
_DISTRICT_KM = 100  # no town is taken for a district's if it is farther from the headquarters
_LARGE_DISTRICT_KM = 200  # unless the row says so
_SAME_TOWN_KM = 30
_SEAT_PEOPLE = 3000  # a smaller place only shares the district's name
_CITY_PEOPLE = 100_000  # a smaller town of another state may well have a namesake here
_MOST_COMPARED = 20
_OUTNUMBERED = 4  # times, for a town to be meant rather than its namesake


def locate(districts: Sequence[Place], labs: Sequence[Place]) -> list[str]:
    """Fills the places in. Gives the states that they were looked for in."""
    for place in (*districts, *labs):
        place.state = gazetteer().state(place.state_text) or state_in(place.address)
    states = states_of(districts, labs)
    for district in districts if states else ():
        _find_headquarters(district, [district.state] if district.state else states, districts)
    names = DistrictNames(districts, states)
    if unplaced := [d for d in districts if states and not (d.point or d.doubts)]:
        _place_among_their_labs(unplaced, labs, names)
    covered = {d.state or d.town.state for d in districts if d.town} or set(states)
    for lab in labs:
        stated = [] if lab.district else names.stated(lab)
        mentioned = [] if lab.district or stated else names.mentioned(lab)
        if len({naming.district for naming in stated}) == 1:
            lab.district, lab.district_source = stated[0]
        if states:
            _find_lab(lab, states, names, stated or mentioned)
        if not lab.district:
            _take_named(lab, stated or mentioned)
        if not lab.district:
            lab.outside = _why_outside(lab, covered)
    by_town = defaultdict(list)
    for lab in (lab for lab in labs if lab.district and lab.town):
        by_town[lab.town].append(lab)
    for lab in labs:
        if not (lab.district or lab.outside):
            _take_nearest(lab, districts, by_town[lab.town])
        if lab.district and (point := lab.district.point) and not (lab.point or lab.doubts):
            lab.guess = Guess(point, f"the headquarters of {lab.district.name}", FAR_KM)
    return states


def _find_headquarters(district: Place, states: Sequence[str], others: Sequence[Place]) -> None:
    known = gazetteer()
    for text in filter(None, [district.town_text, district.name]):
        seat = known.seat(text, states) if text is district.name else None
        if seat and (heir := _named_for(seat.towns[0], district, others)):
            seat = known.seat(text, states, later=True) or known.town(text, states)
            if not seat:
                doubt = f"Its seat was {heir.name}, which is a district of its own here."
                if not district.typed:
                    district.doubts.append(doubt)
                return
        for match in filter(None, [seat or known.town(text, states), known.likely(text, states)]):
            large = [t for t in match.towns if t.people >= _SEAT_PEOPLE or not t.people]
            if towns := match.towns if seat or text is district.town_text else large:
                _settle(
                    district,
                    text,
                    Match(towns if district.typed else _seats_among(towns), match.how),
                    district.typed,
                )
                return


def _seats_among(towns: list[Town]) -> list[Town]:
    """A district is named for the town that is much the largest of that name in its state."""
    first = towns[0]
    return [t for t in towns if t is first or t.state != first.state or 2 * t.people > first.people]


def _place_among_their_labs(
    districts: Sequence[Place], labs: Sequence[Place], names: DistrictNames
) -> None:
    """For a seat that is not known: at its District Hospital, or else at its most central lab."""
    members: dict[Place, list[tuple[Place, Point]]] = defaultdict(list)
    for lab in labs:
        namings = [] if lab.district else names.stated(lab) or names.mentioned(lab)
        homes = {lab.district} if lab.district else {naming.district for naming in namings}
        if lab.typed and len(homes) == 1:
            members[homes.pop()].append((lab, lab.typed))
    for district in filter(members.__contains__, districts):
        own = members[district]
        own = [(lab, at) for lab, at in own if "district hospital" in lab.name.lower()] or own
        xyz = in_space([at for _, at in own])
        lab, point = own[int(np.linalg.norm(xyz - np.median(xyz, axis=0), axis=1).argmin())]
        district.guess = Guess(point, f"that of its lab {quoted(lab.name)}", FAR_KM)


def _named_for(town: Town, district: Place, districts: Sequence[Place]) -> Place | None:
    keys = set(map(key_of, town.names))
    others = (d for d in districts if d is not district and d.state in (None, town.state))
    return next((other for other in others if key_of(other.name) in keys), None)


def _find_lab(
    lab: Place, states: Sequence[str], names: DistrictNames, namings: list[Naming]
) -> None:
    """A district that it only mentions helps to tell namesakes apart, but may mislead."""
    states = [lab.state] if lab.state else states
    hinted = {naming.district for naming in namings}
    if not lab.district and len(hinted) == 1:
        _find_town(lab, hinted.pop(), states, names)
        if not lab.doubts:
            return
        lab.town, lab.guess, lab.doubts = None, None, []
    _find_town(lab, lab.district, states, names)
    if not (lab.town or lab.doubts or lab.district or lab.state or namings):
        _find_city_elsewhere(lab)


def _find_town(
    lab: Place, district: Place | None, states: Sequence[str], names: DistrictNames
) -> None:
    home = district.point if district else None
    for text, match, is_stated in _towns_named(lab, district, states, names):
        near = [t for t in match.towns if not home or _km(t, home) <= _DISTRICT_KM]
        if home and not near and is_stated and not match.how:
            near = match.towns  # a large district, perhaps
            if _km(near[0], home) > _LARGE_DISTRICT_KM:
                lab.doubts.append(f"{near[0].name} is far from its district's headquarters.")
        # A district's name stands for all of it, and a word in a lab's name may be no town.
        is_sure = (is_stated or text in parts_of(lab.address)) and not names.is_district(text)
        if near and not lab.doubts:
            far_km = FAR_KM if is_sure else _DISTRICT_KM
            _settle(lab, text, Match(near, match.how), lab.typed, far_km)
        if lab.guess and not is_stated and names.is_district(text):
            lab.guess = replace(lab.guess, rough_km=FAR_KM)
        if lab.town or lab.doubts:
            return


def _towns_named(
    lab: Place, district: Place | None, states: Sequence[str], names: DistrictNames
) -> Iterator[tuple[str, Match, bool]]:
    """The most telling first, each with whether its cell is meant for a place."""
    known = gazetteer()

    def town(text: str) -> Match | None:
        return known.town(text, states)

    def is_name(text: str) -> bool:
        return bool(town(text) or names.exactly(text))

    def is_seat(found: tuple[str, Match, bool]) -> bool:
        return bool(district and district.town in found[1].towns)

    is_home = bool(lab.district and names.is_district(lab.district_text))
    texts = [
        lab.town_text,
        *([lab.district_text] if not lab.district or bool(lab.district_source) else []),
    ]
    stated = [
        (text, match, True)
        for text in texts
        if text and (key_of(text) not in known.states or town(text))
        if (match := town(text) or known.likely(text, states))
    ]
    address, name = parts_of(lab.address), parts_of(lab.name)
    in_name = [*name[:-1], *(text for part in name for text in names_in(part, is_name))]
    loose = [
        text
        for part in (*parts_of(lab.town_text), *address)
        for text in names_in(part, is_name, anywhere=True)
    ]
    hints = [
        (text, match, False)
        for text in dict.fromkeys([*address, *in_name, *loose])
        if (match := town(text))
    ]
    # A row often names the district as well as the town, and the town says more.
    yield from (found for found in stated if not is_seat(found))
    yield from (found for found in hints if found[0] in in_name and not is_seat(found))
    if district and not (lab.town_text or lab.typed or any(not is_seat(found) for found in hints)):
        # As in Contai SDH. Without a district to hold it against, it could be a person's name.
        yield from ((text, match, False) for text in openings(lab.name) if (match := town(text)))
    yield from (found for found in stated if found[0] == lab.town_text or not is_home)
    yield from sorted(hints, key=is_seat)


def _find_city_elsewhere(lab: Place) -> None:
    for text in filter(None, [lab.town_text, lab.district_text]):
        match = gazetteer().town(text)
        cities = [town for town in match.towns if town.people >= _CITY_PEOPLE] if match else []
        if len(cities) == 1 and not (lab.typed and _km(cities[0], lab.typed) > FAR_KM):
            _settle(lab, text, Match(cities), lab.typed)
            return


def _settle(
    place: Place, text: str, match: Match, typed: Point | None, far_km: float = FAR_KM
) -> None:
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
    elif (km := _km(town, typed)) > far_km:
        place.doubts.append(f"This position is {km:.0f} km from {town.name}. Check it.")


def _trusted_point(lab: Place) -> Point | None:
    return lab.typed if lab.typed and not lab.doubts else lab.town.point if lab.town else None


def _take_named(lab: Place, namings: list[Naming]) -> None:
    """Of several, the nearest."""
    point = _trusted_point(lab)

    def km(naming: Naming) -> float:
        return distance_km(point, at) if point and (at := naming.district.point) else 0

    are_namesakes = len({n.district for n in namings}) > len({n.district.name for n in namings})
    if (
        namings
        and (point or not are_namesakes)
        and km(best := min(namings, key=km)) <= _LARGE_DISTRICT_KM
    ):
        lab.district, lab.district_source = best


def _why_outside(lab: Place, covered: set[str]) -> str:
    state = lab.state or (lab.town and lab.town.state)
    if state and covered and state not in covered:
        return f"It is in {state}"
    is_called_one = re.search(rf"(?i)\b(?:{DISTRICT_WORDS})\b", lab.district_text)
    is_known = gazetteer().seat(lab.district_text, covered) and not gazetteer().town(
        lab.district_text, covered
    )
    return f"Districts has no {quoted(lab.district_text)}" if is_called_one or is_known else ""


def _take_nearest(lab: Place, districts: Sequence[Place], townsmen: Sequence[Place]) -> None:
    """`townsmen` are the labs of its town whose rows say what district that is."""
    point = _trusted_point(lab)
    seated = [district for district in districts if lab.town and district.town is lab.town]
    same_state = [d for d in districts if not lab.state or d.state in (None, lab.state)]
    placed = [(district, at) for district in seated or same_state if (at := district.point)]
    if not (point and placed):
        return
    km = np.linalg.norm(in_space([at for _, at in placed]) - in_space([point]), axis=1)
    # Where a city's district and the one around it share their seat, its labs are in the city's.
    nearest = int((km + [1e-3 * ("rural" in d.name.lower()) for d, _ in placed]).argmin())
    if seated and lab.town:
        lab.district, lab.district_source = placed[nearest][0], f"its seat, {lab.town.name}"
        return
    if townsmen:
        other = min(townsmen[:_MOST_COMPARED], key=lambda o: distance_km(point, o.point or point))
        lab.district, lab.district_source = other.district, f"{quoted(other.name)}, in its town"
        return
    if km[nearest] <= _DISTRICT_KM:
        source = f"the nearest headquarters, {km[nearest]:.0f} km away, so it may be a neighbour"
        lab.district, lab.district_source = placed[nearest][0], source
    # A District cell that fits no district may name one that the list lacks.
    far_km = FAR_KM if lab.district_text else _DISTRICT_KM
    if km[nearest] > far_km and all(district.point for district in districts):
        lab.outside = f"The nearest headquarters is {km[nearest]:.0f} km away"


def _km(town: Town, point: Point) -> float:
    return distance_km(town.point, point)
