"""A return that is a table: its header says what each column counts."""

import csv
import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest

from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.text.names import quoted
from swabs_xl.workbook import schema
from swabs_xl.workbook.reading.cells import phrases
from swabs_xl.workbook.reading.returns.grammar import (
    ParsedLine,
    figure_of,
    plain,
    senses_of,
    statement,
    tokens_of,
)
from swabs_xl.workbook.reading.returns.places import NO_PLACE, NotPlainError, PlaceIndex
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.schema.numbers import CellError

_NAME = re.compile(r"(?:nameof(?:the)?)?(?:(districts?|जिला|जनपद)|(labs?|laboratory))(name|id)?")
# By the senses of a header's words, without those for today
_MEASURES = {"S": "S", "U": "U", "SU": "U", "C": "C", "B": "B", "BS": "B", "O": "O"}
_MEASURES |= {"EY": "E", "ESY": "E"}
_NO_PLACES = PlaceIndex([])


@dataclass
class ReturnsTable:
    delimiter: str
    headers: list[str]
    today: datetime.date | None
    names: Mapping[int, tuple[str, bool]]  # by column: the kind of place, and whether it is an ID
    measures: Mapping[int, str]
    is_vague: bool  # no header says samples, though one says today
    _dates: dict[int, str] = field(default_factory=dict)  # written once, or merged down their rows

    @classmethod
    def headed_by(cls, line: str, today: datetime.date | None) -> "ReturnsTable | None":
        tables = (cls._of(sign, _split(line, sign), today) for sign in "|;," if sign in line)
        return next(filter(None, tables), None)

    @classmethod
    def _of(
        cls, delimiter: str, headers: list[str], today: datetime.date | None
    ) -> "ReturnsTable | None":
        names, senses = {}, {}
        for at, header in enumerate(headers):
            if found := _NAME.fullmatch(label_key(header)):
                names[at] = "district" if found[1] else "lab", found[3] == "id"
            elif label_key(header) in ("name", "place"):
                names[at] = "", False
            else:
                senses[at] = senses_of(tokens_of(header.rstrip("?"), _NO_PLACES, today))
        if not names or "N" in senses.values():
            return None
        counted = {at: _measure(headers[at], own) for at, own in senses.items()}
        measures = {at: m for at, m in counted.items() if m and [*counted.values()].count(m) == 1}
        is_vague = any(m == "S" and "S" not in senses[at] for at, m in measures.items())
        return cls(delimiter, headers, today, names, measures, is_vague)

    def with_second_header(self, line: str) -> "ReturnsTable | None":
        """If the line is one. A header that is merged over columns stands only in the first."""
        cells = _split(line, self.delimiter)
        named = (cells[at] not in ("", self.headers[at]) for at in self.names if at < len(cells))
        if any(named) or any(re.fullmatch(r"[\d,. ]+", text) for text in cells):
            return None
        headers, above = [], ""
        for upper, lower in zip_longest(self.headers, cells, fillvalue=""):
            above = upper or above
            headers.append(above if lower == above else f"{above} {lower}".strip())
        return self._of(self.delimiter, headers, self.today)

    def read(self, line: str, index: PlaceIndex) -> ParsedLine:
        cells = {at: text for at, text in enumerate(_split(line, self.delimiter)) if text}
        if max(cells, default=0) >= len(self.headers):
            raise NotPlainError("It has more cells than the header. Take commas out of figures.")
        self._require_no_doubt({**self._dates, **cells})
        figures = {sense: cells[at] for at, sense in self.measures.items() if at in cells}
        if any(map(phrases.TOTAL.fullmatch, cells.values())):
            return ParsedLine(total=figure_of(figures["S"]) if "S" in figures else None)
        place = self._place(cells, index)
        if not figures:
            raise NotPlainError("It has no figure under a header that is taken, such as Samples.")
        return ParsedLine([statement(place, s, _value(s, text)) for s, text in figures.items()])

    def _require_no_doubt(self, cells: Mapping[int, str]) -> None:
        for at in sorted(cells.keys() - {*self.names, *self.measures}):
            header, senses = (
                self.headers[at],
                senses_of(tokens_of(cells[at], _NO_PLACES, self.today)),
            )
            if senses in ("t", "D"):
                self._dates[at] = cells[at]
            is_remark = phrases.REMARKS.search(header) and not phrases.NOTHING.fullmatch(cells[at])
            is_no_date = label_key(header) == "date" and senses != "t"
            if is_no_date or re.search("[DYMXO]", senses) or (is_remark and senses.strip("K")):
                raise NotPlainError(f"It says {quoted(cells[at])}, so it may not hold today.")

    def _place(self, cells: Mapping[int, str], index: PlaceIndex) -> PlaceIdentity:
        """In a table of labs, the district only says where each is."""
        is_of_labs, found = any(kind == "lab" for kind, _ in self.names.values()), set()
        for at, (kind, is_id) in self.names.items():
            if at in cells and not (is_of_labs and kind == "district"):
                tokens = tokens_of(f"{kind} {cells[at]}" if is_id else cells[at], index, None)
                if senses_of(tokens).strip(",)") != "P":
                    raise NotPlainError(NO_PLACE)
                found.add(next(token for token in tokens if token.mention).place())
        if len(found) != 1:
            raise NotPlainError(
                "Its ID and its name are of different places." if found else NO_PLACE
            )
        return found.pop()


def _split(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return list(map(plain, cells))


def _measure(header: str, senses: str) -> str | None:
    if label_key(header) == "status":
        return "O"
    words = set(senses) - set(",:()")
    if words & set("Tt"):
        words = words - set("TtA") or {"S"}
    return _MEASURES.get("".join(sorted(words)))


def _value(sense: str, text: str) -> int:
    if sense != "O":
        return figure_of(text)
    if (senses := senses_of(tokens_of(text, _NO_PLACES, None))) in ("X", "O"):
        return senses == "O"
    try:
        return bool(schema.YES_NO.read(text))
    except CellError as error:
        raise NotPlainError(f"Open {error}") from error
