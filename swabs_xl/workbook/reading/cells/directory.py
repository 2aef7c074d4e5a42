"""Look up the district or lab that a cell names."""

from collections import defaultdict
from collections.abc import Mapping

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.names import did_you_mean, name_key, offered, quoted
from swabs_xl.domain.problem import Problem
from swabs_xl.places.gazetteer import same_place
from swabs_xl.workbook.reading.cells.rows import Row

# Each suggestion compares against every name, so a file of wrong names gets only so many.
_MOST_SUGGESTIONS = 50


class Directory:
    def __init__(self, noun: str, names_by_id: Mapping[str, str]) -> None:
        self.noun, self.names = noun, names_by_id
        self._by_id = {name_key(key): key for key in names_by_id}
        self._by_name: dict[str, list[str]] = defaultdict(list)
        for key, name in names_by_id.items():
            self._by_name[name_key(name)].append(key)
        self._misses = 0

    @classmethod
    def of_districts(cls, problem: Problem) -> "Directory":
        return cls("district", {district.id: district.name for district in problem.districts})

    @classmethod
    def of_labs(cls, problem: Problem) -> "Directory":
        return cls("lab", {lab.id: lab.label for lab in problem.labs})

    def matches(self, text: str) -> list[str]:
        """An ID wins over a name, so that everything can be named somehow."""
        key = name_key(text)
        return [self._by_id[key]] if key in self._by_id else self._by_name.get(key, [])

    def is_called(self, key: str, text: str) -> bool:
        return name_key(text) in (name_key(key), name_key(self.names[key]))

    def reference_to(self, key: str) -> str:
        """Its name, where that is unambiguous."""
        return self.names[key] if self.matches(self.names[key]) == [key] else key

    def _hint(self, text: str) -> str:
        names = self.names.values()
        seated = same_place(text, names) if self.noun == "district" else []
        return offered(seated) if 0 < len(seated) <= 2 else did_you_mean(text, names)

    def find(
        self, row: Row, column: str, findings: list[Finding], text: str | None = None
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
            message = (
                f"There is no {self.noun} {quoted(text)}.{hint} "
                f"Use a name or an ID from {self.noun.capitalize()}s."
            )
        row.sound = False
        findings.append(row.finding(column, message))
        return None
