"""India's towns by any spelling, and the seats of districts that are not named for them."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache, cached_property
from importlib import resources
from typing import Any

import numpy as np

from swabs_xl.domain.geography import Floats, Point, in_space
from swabs_xl.domain.text.names import spelt_alike

CREDIT = "Towns are from GeoNames (geonames.org), under the licence CC BY 4.0."

DISTRICT_WORDS = "district|distt?|dt"
_QUALIFIERS = re.compile(
    rf"\b(?:{DISTRICT_WORDS}|city|town|urban|rural|suburban|metro|taluka?|tq|tehsil|cantt?"
    r"|north|south|east|west|central|new|shri|sri)\b"
)
_SAME_SOUND = (
    ("chh", "ch"),
    ("ee", "i"),
    ("oo", "u"),
    ("w", "v"),
    ("y", "i"),
    ("z", "j"),
    ("q", "k"),
)
_ALIKE, _SHORTEST_GUESSED = 0.86, 6


@dataclass(frozen=True, eq=False)
class Town:
    state: str
    point: Point
    people: int
    names: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.names[0]


@dataclass(frozen=True)
class Match:
    towns: list[Town]  # the largest first
    how: str = ""  # empty if it is one of the town's own names


def key_of(text: str) -> str:
    plain = re.sub("[\u0300-\u036f\u200c\u200d]", "", unicodedata.normalize("NFKD", text))
    return re.sub(r"[\s!-/:-@\[-`{-~]+", "", plain.casefold().replace("&", "and"))


def without_side(text: str) -> str:
    """Delhi, for North West Delhi."""
    return _QUALIFIERS.sub("", text.casefold())


def _sound(key: str) -> str:
    """Without what differs between English spellings of one Indian name."""
    for letters, same in _SAME_SOUND:
        key = key.replace(letters, same)
    key = re.sub(r"(.)\1+", r"\1", re.sub(r"(?<=[bdgjkpt])h", "", key))
    return re.sub(r"(?<=.{4})[aeiu]$", "", key).replace("pore", "pur").replace("por", "pur")


class Gazetteer:
    def __init__(self) -> None:
        folder = resources.files(__package__)
        states = tomllib.loads((folder / "states.toml").read_text("utf-8"))
        names = {state["code"]: name for name, state in states.items()}
        self.towns: list[Town] = []
        for line in (folder / "towns.tsv").read_text("utf-8").splitlines():
            if not line.startswith("#"):
                code, latitude, longitude, people, *spellings = line.split("\t")
                point = float(latitude), float(longitude)
                self.towns.append(Town(names[code], point, int(people), tuple(spellings)))
        self.towns.sort(key=lambda town: -town.people)
        self._by_key: dict[str, list[Town]] = defaultdict(list)
        for town in self.towns:
            for key in dict.fromkeys(map(key_of, town.names)):
                self._by_key[key].append(town)
        self.states = {
            key_of(spelling): name
            for name, state in states.items()
            for spelling in (name, *state.get("also", ()))
        }
        self._short_states = {
            key_of(short): name for name, state in states.items() for short in state["short"]
        }
        self._seats, self._later_seats = (
            self._seats_under(key, states) for key in ("seats", "later_seats")
        )

    def _seats_under(self, key: str, states: dict[str, Any]) -> dict[str, list[Town]]:
        seats: dict[str, list[Town]] = defaultdict(list)
        for name, state in states.items():
            for district, seat in state.get(key, {}).items():
                seats[_district_key(district)].append(_in([name], self._by_key[key_of(seat)])[0])
        return seats

    @cached_property
    def _by_sound(self) -> dict[str, list[Town]]:
        by_sound: dict[str, list[Town]] = defaultdict(list)
        for key, towns in self._by_key.items():
            by_sound[_sound(key)] += towns
        return by_sound

    @cached_property
    def _xyz(self) -> Floats:
        return in_space([town.point for town in self.towns])

    def nearest(self, point: Point) -> tuple[Town, float]:
        km = np.linalg.norm(self._xyz - in_space([point]), axis=1)
        return self.towns[int(km.argmin())], float(km.min())

    def town(self, text: str, states: Collection[str] = ()) -> Match | None:
        """By a name that it really has. Without `states`, in any."""
        towns = _in(states, self._by_key.get(key_of(text), ()))
        return Match(towns) if towns else None

    def state(self, text: str) -> str | None:
        """For a cell that is known to hold one, so a short form or a slip will do."""
        found = self.states.get(key_of(text)) or self._short_states.get(key_of(text))
        return found or next((s for s in self.states.values() if spelt_alike(text, s)), None)

    def seat(self, text: str, states: Collection[str] = (), *, later: bool = False) -> Match | None:
        seats = self._later_seats if later else self._seats
        towns = _in(states, seats.get(_district_key(text), ()))
        return Match(towns, "at or near the district's seat") if towns else None

    def likely(self, text: str, states: Collection[str] = ()) -> Match | None:
        """By a part of the text, such as one without Rural, or by another spelling."""
        parts = [part for part in re.split(r"[()/]", text.casefold()) if key_of(part)]
        parts += [bare for part in parts if key_of(bare := without_side(part))]
        for part in parts:
            if match := self.seat(part, states) or self.town(part, states):
                return match
        sounds = list(dict.fromkeys(_sound(key_of(part)) for part in parts))
        for sound in sounds:
            if towns := _in(states, self._by_sound.get(sound, ())):
                return Match(towns, "by a similar spelling")
        for sound in (sound for sound in sounds if len(sound) >= _SHORTEST_GUESSED and states):
            if towns := self._most_alike(sound, states):
                return Match(towns, "by a similar spelling")
        return None

    def _most_alike(self, sound: str, states: Collection[str]) -> list[Town]:
        matcher, scores = SequenceMatcher(None, "", sound), {}
        for other, towns in self._by_sound.items():
            if other[:1] == sound[0] and _consonants(other)[:3] == _consonants(sound)[:3]:
                matcher.set_seq1(other)
                if (here := _in(states, towns)) and (score := matcher.ratio()) >= _ALIKE:
                    scores[other] = score, here
        best = max((score for score, _ in scores.values()), default=0)
        return _in(
            (), (t for score, towns in scores.values() if score > best - 0.03 for t in towns)
        )


def _district_key(text: str) -> str:
    return _sound(key_of(re.sub(r"(?i)\b(?:district|distt?)\b", "", text)))


def _consonants(sound: str) -> str:
    return re.sub("[aeiouh]", "", sound)


def _in(states: Collection[str], towns: Iterable[Town]) -> list[Town]:
    kept = (town for town in dict.fromkeys(towns) if not states or town.state in states)
    return sorted(kept, key=lambda town: -town.people)


@cache
def gazetteer() -> Gazetteer:
    return Gazetteer()


def same_place(text: str, names: Iterable[str]) -> list[str]:
    """Those districts whose seat is the town that the text names."""

    def towns(name: str) -> set[Town]:
        found = gazetteer().seat(name) or gazetteer().town(name) or gazetteer().likely(name)
        return set(found.towns if found else ())

    wanted = towns(text)
    return [name for name in names if wanted & towns(name)] if wanted else []
