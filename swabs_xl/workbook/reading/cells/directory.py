"""Look up the district or lab that a cell names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.identity import PlaceIdentity, former_names, identity_of, renumbered
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.text.names import did_you_mean, name_key, offered, quoted
from swabs_xl.places.gazetteer import same_place
from swabs_xl.workbook.reading.cells.rows import Row

# Each suggestion compares against every name, so a file of wrong names gets only so many.
_MOST_SUGGESTIONS = 50


class Directory:
    def __init__(
        self,
        noun: str,
        names_by_id: Mapping[str, str],
        former: Mapping[str, list[str]] | None = None,
    ) -> None:
        """`former` is as `former_names` gives it."""
        self.renumbered: Mapping[tuple[str, str], str] = {}
        self.noun, self.names, self._former = noun, names_by_id, former or {}
        self._by_id = {name_key(key): key for key in names_by_id}
        self._by_name: dict[str, list[str]] = defaultdict(list)
        for key, name in names_by_id.items():
            self._by_name[name_key(name)].append(key)
        self._misses = 0
        # A row's ID or name is at fault, so a cell that finds no place may well mean that row.
        self.lacks_an_id = self.lacks_a_name = False

    @classmethod
    def of(
        cls, noun: str, places: Sequence[PlaceIdentity], seen: Iterable[PlaceIdentity]
    ) -> "Directory":
        """`seen` are the places that the record knows, under every name that they have had."""
        seen = [place for place in seen if place.kind == noun]
        names = {place.id: place.name or f"{noun.capitalize()} {place.id}" for place in places}
        directory = cls(noun, names, former_names(seen, places))
        directory.renumbered = renumbered(seen, places)
        return directory

    @classmethod
    def of_districts(cls, problem: Problem, seen: Iterable[PlaceIdentity] = ()) -> "Directory":
        directory = cls.of("district", list(map(identity_of, problem.districts)), seen)
        return directory.teach({d.id: d.other_names for d in problem.districts})

    @classmethod
    def of_labs(cls, problem: Problem, seen: Iterable[PlaceIdentity] = ()) -> "Directory":
        directory = cls.of("lab", list(map(identity_of, problem.labs)), seen)
        return directory.teach({lab.id: lab.other_names for lab in problem.labs})

    def teach(self, other_names: Mapping[str, str]) -> "Directory":
        """They are by ID, and win over former names."""
        taught = {name_key(n): [key] for key, text in other_names.items() for n in _split(text)}
        self._former = {**self._former, **taught}
        return self

    def matches(self, text: str) -> list[str]:
        """An ID wins over a name, so that everything can be named somehow."""
        key = name_key(text)
        if key in self._by_id:
            return [self._by_id[key]]
        return self._by_name.get(key) or self._former.get(key, [])

    def knows(self, text: str) -> bool:
        return bool(self.matches(text))

    def is_called(self, key: str, text: str) -> bool:
        is_former = key in self._former.get(name_key(text), ())
        return is_former or name_key(text) in (name_key(key), name_key(self.names[key]))

    def is_gone(self, text: str | None) -> bool:
        return bool(
            text and self._former and name_key(text) in self._former and not self.matches(text)
        )

    def reference_to(self, key: str) -> str:
        """Its name, where that is unambiguous."""
        return self.names[key] if self.matches(self.names[key]) == [key] else key

    def _hint(self, text: str) -> str:
        names = self.names.values()
        seated = same_place(text, names) if self.noun == "district" else []
        return offered(seated) if 0 < len(seated) <= 2 else did_you_mean(text, names)

    def find(
        self,
        row: Row,
        column: str,
        findings: list[Finding],
        text: str | None = None,
        advice: str = "",
    ) -> str | None:
        """The ID that the cell names. Otherwise None, with a finding unless the cell is empty."""
        text = text or row.values.get(column)
        if text is None:
            return None
        matches = self.matches(text)
        if len(matches) == 1:
            return matches[0]
        if matches:
            message = (
                f"{len(matches)} {self.noun}s are called {quoted(text)}. "
                f"Type the ID instead: {' or '.join(matches[:5])}."
            )
        else:
            self._misses += 1
            suggest = self._misses <= _MOST_SUGGESTIONS
            hint = self._hint(text) if suggest else ""
            if not hint and (self.lacks_an_id if re.search(r"\d", text) else self.lacks_a_name):
                row.sound = False
                return None
            message = (
                f"There is no {self.noun} {quoted(text)}.{hint} "
                f"Use a name or an ID from {self.noun.capitalize()}s, or add it to Other names."
            ) + (f" {advice}" if advice and not hint else "")
        row.sound = False
        findings.append(row.finding(column, message))
        return None


def _split(other_names: str) -> list[str]:
    return [name.strip() for name in other_names.split(",") if name.strip()]


def other_names_in(row: Row) -> list[str]:
    return _split(row.values.get("other_names", ""))


def shared_names(rows: Sequence[Row]) -> Iterator[Finding]:
    """Of districts and labs together."""
    holders: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        for name in (row.values.get("name", ""), *other_names_in(row)):
            holders[name_key(name)].append(row)
    for row in rows:
        for name in other_names_in(row):
            if other := next((r for r in holders[name_key(name)] if r is not row), None):
                message = (
                    f"{quoted(name)} also names the place in row {other.row} of {other.grid.name}. "
                    "A name may mean only one place, so take it out of one."
                )
                yield row.finding("other_names", message)
