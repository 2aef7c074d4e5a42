"""Which of a list's districts a lab's row names, in full or in short."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from swabs_xl.domain.text.names import spelt_alike
from swabs_xl.places.addresses import beside_district_word, names_in, parts_of
from swabs_xl.places.gazetteer import DISTRICT_WORDS, Town, gazetteer, key_of
from swabs_xl.places.place import Place

_EXTRA = re.compile(rf"(?i)\b(?:{DISTRICT_WORDS}|city|town|new)\b")
_SIDE = re.compile(
    r"(?i)north|south|east|west|central|upper|lower|uttara?|dakshina?|purb[ai]|pash?chimi?|new"
    r"|sri|shri|sant|the"
)
_SHORTEST_WORD, _SHORTEST_MISSPELT = 4, 6


class Naming(NamedTuple):
    district: Place
    source: str


class DistrictNames:
    def __init__(self, districts: Sequence[Place], states: Sequence[str]) -> None:
        self._states = states
        self._full: dict[str, list[Place]] = defaultdict(list)
        self._short: dict[str, list[Place]] = defaultdict(list)
        self._initials: dict[str, list[Place]] = defaultdict(list)
        self._by_letter: dict[str, list[Place]] = defaultdict(list)
        self._by_seat: dict[Town | None, list[Place]] = defaultdict(list)
        for district in districts:
            words = re.findall(r"[^\s.()-]+", _EXTRA.sub("", district.name))
            self._full[key_of(district.name)].append(district)
            self._by_letter[key_of(district.name)[:1]].append(district)
            self._by_seat[district.town].append(district)
            for key in dict.fromkeys(map(key_of, _short_forms(words))):
                self._short[key].append(district)
            if words[1:]:
                self._initials[key_of("".join(word[0] for word in words))].append(district)
        self._called = cache(self._look_up)

    def stated(self, lab: Place) -> list[Naming]:
        """Where the row says that a name is a district's."""
        found = [Naming(d, "what this cell held") for d in self._called(lab.district_text, True)]
        for source, text in _texts(lab):
            named = next(filter(None, map(self.exactly, beside_district_word(text))), [])
            found += [Naming(district, source) for district in named]
        return _in_its_state(lab, found)

    def mentioned(self, lab: Place) -> list[Naming]:
        """In its Town, or at the end of its name or Address."""
        found: list[Naming] = []
        for source, text in _texts(lab):
            parts = parts_of(text)
            for part in parts:
                is_own_name = text is lab.name and part is parts[-1]
                whole = [] if is_own_name else self._called(part, text is not lab.address)
                ending = names_in(part, self.exactly)[:1] if part is parts[0] else []
                if named := whole or [d for name in ending for d in self.exactly(name)]:
                    found += [Naming(district, source) for district in named]
                    break
        return _in_its_state(lab, found)

    def is_district(self, text: str) -> bool:
        return bool(self._called(text, True))

    def exactly(self, text: str) -> list[Place]:
        short = self._short.get(key_of(text), [])
        return self._full.get(key_of(text)) or (short if len(short) == 1 else [])

    def _look_up(self, text: str, by_initials: bool) -> list[Place]:
        """For a whole cell, or all that stands between two commas."""
        bare, known = _EXTRA.sub("", text).strip(), gazetteer()
        if not (key := key_of(bare)):
            return []
        if found := self.exactly(text) or self.exactly(bare):
            return found
        is_state = known.state(bare) in self._states if len(key) == 2 else key in known.states
        found = self._initials.get(key, []) if by_initials and not is_state else []
        if match := known.seat(bare, self._states) or known.town(bare, self._states):
            found = [district for town in match.towns for district in self._by_seat.get(town, ())]
        elif len(key) >= _SHORTEST_MISSPELT:
            found = [d for d in self._by_letter.get(key[0], ()) if spelt_alike(bare, d.name)]
        return found if len(found) == 1 else []


def _short_forms(words: list[str]) -> Iterator[str]:
    """Such as Tehri, for Tehri Garhwal, and U S Nagar, for Udham Singh Nagar."""
    yield " ".join(words)
    if words[1:]:
        if len(words[0]) >= _SHORTEST_WORD and not _SIDE.fullmatch(words[0]):
            yield from (" ".join(words[:size]) for size in range(1, len(words)))
        yield " ".join([*(word[0] for word in words[:-1]), words[-1]])


def _texts(lab: Place) -> list[tuple[str, str]]:
    return [("its Town", lab.town_text), ("its name", lab.name), ("its Address", lab.address)]


def _in_its_state(lab: Place, namings: list[Naming]) -> list[Naming]:
    def fits(district: Place) -> bool:
        state = district.state or (district.town and district.town.state)
        return not (lab.state and state) or lab.state == state

    return [naming for naming in namings if fits(naming.district)]
