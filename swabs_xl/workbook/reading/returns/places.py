"""Find the districts and labs that a line names, in a time that does not grow with their number."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.text.names import name_key, quoted
from swabs_xl.workbook.reading.returns.vocabulary import SENSES, ZEROS, Sense

# Accents and vowel signs, which are no \w
_MARKS = "\u0300-\u036f\u064b-\u065f\u0900-\u0963\u0970-\u0eff"
TOKEN = re.compile(rf"\d+(?:[,.]\d+)*|(?:[^\W\d_]|[{_MARKS}])+|\S")
NO_PLACE = (
    "It names no district or lab of this workbook. To teach it a name, type that under Other "
    "names, on Districts or Labs."
)
_PARTS_OF_A_WORD = 3  # Dehra Dun is Dehradun
_MOST_CHOICES, _LONGEST_NAME = 3, 40  # the last in tokens


class NotPlainError(Exception):
    """Why a line is not taken."""


class Mention(NamedTuple):
    length: int  # in tokens
    places: Sequence[PlaceIdentity]  # all that fit
    is_plain: bool  # is this enough of a name to act on?


class Token(NamedTuple):
    sense: Sense
    text: str
    mention: Mention | None = None

    def place(self) -> PlaceIdentity:
        assert self.mention is not None
        places = self.mention.places
        if len(places) == 1 and self.mention.is_plain:
            return places[0]
        names = [f"{place.label} ({place.kind} {place.id})" for place in places[:_MOST_CHOICES]]
        if places[_MOST_CHOICES:]:
            names.append("others")
        advice = "Write the whole name, or the words in brackets."
        raise NotPlainError(f"{quoted(self.text)} could be {' or '.join(names)}. {advice}")


def words_of(name: str) -> list[str]:
    return [token for token in TOKEN.findall(name_key(name).replace("'s", "")) if _is_word(token)]


def _is_word(token: str) -> bool:
    return token[0].isalnum()


def _key(words: Iterable[str]) -> str:
    return "".join(f" {word} " if word[0].isdigit() else word for word in words)


class PlaceIndex:
    def __init__(
        self, places: Sequence[PlaceIdentity], others: Iterable[tuple[str, PlaceIdentity]] = ()
    ) -> None:
        """`others` are their other and former names."""
        self.places = places
        self._whole: dict[str, list[PlaceIdentity]] = defaultdict(list)
        self._starts: dict[str, list[PlaceIdentity]] = defaultdict(list)
        self._holders: dict[str, set[PlaceIdentity]] = defaultdict(set)
        self._leading: dict[PlaceIdentity, set[str]] = {}
        for name, place in [*((place.name, place) for place in places), *others]:
            self._add(name, place)
        for place in places:
            self._whole.setdefault(_key([place.kind, *words_of(place.id)]), [place])
            self._starts.setdefault(_key([place.kind, *words_of(place.id)[:-1]]), [])
        self._holding = lru_cache(maxsize=10_000)(self._holding_all)

    def _add(self, name: str, place: PlaceIdentity) -> None:
        if not (words := words_of(name)):
            return
        short_forms = [words_of(text) for text in re.findall(r"\(([^()]*)\)", name)]
        self._leading.setdefault(place, set()).update([words[0], *(w[0] for w in short_forms if w)])
        forms = {_key(words)}
        if place.kind == "district" and len(words) > 2:  # U S Nagar
            forms.add(_key([*(word[0] for word in words[:-1]), words[-1]]))
        for form in forms:
            if place not in self._whole[form][-1:]:
                self._whole[form].append(place)
        for length in range(1, len(words)):
            self._starts[_key(words[:length])].append(place)
        for word in words:
            self._holders[word].add(place)

    def mention_at(self, tokens: Sequence[str], start: int) -> Mention | None:
        """The longest: a whole name, or else its start, or else some of its words."""
        if not _is_word(tokens[start]):
            return None
        found = filter(None, [self._by_name(tokens, start), self._by_words(tokens, start)])
        return max(found, key=lambda mention: mention.length, default=None)

    def _by_name(self, tokens: Sequence[str], start: int) -> Mention | None:
        best, words = None, list[str]()
        for end in range(start, min(len(tokens), start + _LONGEST_NAME)):
            if not _is_word(tokens[end]):
                if tokens[end] in ".-()&/" or (tokens[end] == "," and _key(words) in self._starts):
                    continue
                break
            words.append(tokens[end])
            key = _key(words)
            if key in self._whole and not (len(words) == 1 and (key in SENSES or key != words[0])):
                best = Mention(end + 1 - start, _districts_first(self._whole[key]), True)
            elif self._starts.get(key) and _is_telling(words[-1]):
                places = _districts_first(self._starts[key])
                is_inside_others = len(words) == 1 and any(
                    other.kind == places[0].kind and other != places[0]
                    for other in (self._holders.get(key, ()) if len(places) == 1 else ())
                )
                best = Mention(end + 1 - start, places, not is_inside_others)
            if key not in self._starts and len(words) >= _PARTS_OF_A_WORD:
                break
        return best

    def _by_words(self, tokens: Sequence[str], start: int) -> Mention | None:
        if not _is_telling(tokens[start]):
            return None
        best, words = None, list[str]()
        for end in range(start, min(len(tokens), start + _LONGEST_NAME)):
            word = tokens[end]
            if word[0].isdigit() or SENSES.get(word, Sense.FILLER) not in (
                Sense.FILLER,
                Sense.COURTESY,
            ):
                break
            words.append(word)
            if not (places := self._holding(frozenset(words))):
                break
            if _is_telling(word):
                telling = len(words) > 1 or word in self._leading[places[0]]
                best = Mention(end + 1 - start, places, telling and places[0].kind == "lab")
        return best

    def _holding_all(self, words: frozenset[str]) -> Sequence[PlaceIdentity]:
        sets = sorted((self._holders.get(word, set()) for word in words), key=len)
        return _districts_first(sorted(set.intersection(*sets), key=lambda place: place[:2]))


def _is_telling(word: str) -> bool:
    return not (word[0].isdigit() or word in SENSES or word in ZEROS or len(word) < 2)


def _districts_first(places: Sequence[PlaceIdentity]) -> Sequence[PlaceIdentity]:
    """Labs are often named after their districts. Lists hold the districts before the labs."""
    if len(places) < 2 or places[0].kind == "lab":
        return places
    return list(takewhile(lambda place: place.kind == "district", places))
