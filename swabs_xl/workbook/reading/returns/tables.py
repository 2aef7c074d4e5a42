"""A return that is a table: its header says what each column counts."""

import csv
import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import zip_longest

from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.text.names import name_key, quoted
from swabs_xl.workbook import schema
from swabs_xl.workbook.reading.cells import phrases
from swabs_xl.workbook.reading.returns.moments import dated
from swabs_xl.workbook.reading.returns.places import PlaceIndex
from swabs_xl.workbook.reading.returns.statements import (
    NotPlainError,
    Said,
    figure_of,
    having,
    place_of,
    speaks_of_a_closure,
    statement,
)
from swabs_xl.workbook.reading.returns.tokens import tokens_of
from swabs_xl.workbook.reading.returns.vocabulary import STATES, Sense
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.schema.numbers import CellError

_TAKEN = (Sense.SAMPLES, Sense.CAPACITY, Sense.BACKLOG, Sense.OPEN)
_NAMES = {
    **dict.fromkeys(
        (
            "district",
            "districts",
            "districtname",
            "nameofdistrict",
            "nameofthedistrict",
            "जिला",
            "जनपद",
        ),
        "district",
    ),
    **dict.fromkeys(("lab", "labs", "labname", "laboratory", "nameoflab", "nameofthelab"), "lab"),
    **dict.fromkeys(("name", "place"), ""),
}
_IDS = {"districtid": "district", "labid": "lab"}
_NO_PLACES = PlaceIndex([])


@dataclass(frozen=True)
class Table:
    delimiter: str
    headers: list[str]
    names: Mapping[int, str]  # by column: the kind of place, if the header says
    ids: Mapping[int, str]
    measures: Mapping[int, Sense]
    is_vague: bool  # no header says samples, though one says today

    @property
    def unused(self) -> list[str]:
        """Headers that may count something."""
        used = {*self.names, *self.ids, *self.measures}
        others = (text for at, text in enumerate(self.headers) if at not in used and text)
        return [
            text
            for text in others
            if phrases.COUNT.search(key := name_key(text))
            or not (phrases.HARMLESS.search(key) or text == "#")
        ]

    def cells(self, line: str) -> list[str] | None:
        return _split(line, self.delimiter) if self.delimiter in line else None


def table_headed_by(line: str, today: datetime.date | None) -> Table | None:
    tables = (_table(sign, _split(line, sign), today) for sign in "\t|;," if sign in line)
    return next(filter(None, tables), None)


def with_second_header(table: Table, cells: list[str], today: datetime.date | None) -> Table | None:
    """If the row is one. A header that is merged over columns stands only in the first of them."""
    named = (cells[at] for at in {*table.names, *table.ids} if at < len(cells))
    if any(named) or any(re.fullmatch(r"[\d,. ]+", text) for text in cells):
        return None
    headers, above = [], ""
    for upper, lower in zip_longest(table.headers, cells, fillvalue=""):
        above = upper or above
        headers.append(f"{above} {lower}".strip())
    return _table(table.delimiter, headers, today)


def _table(delimiter: str, headers: list[str], today: datetime.date | None) -> Table | None:
    keys = list(enumerate(map(label_key, headers)))
    names = {at: _NAMES[key] for at, key in keys if key in _NAMES}
    ids = {at: _IDS[key] for at, key in keys if key in _IDS}
    if not (names or ids) or len(headers) < 2 or any(text.isdigit() for text in headers):
        return None
    senses = {
        at: _measure(text, today) for at, text in enumerate(headers) if at not in {*names, *ids}
    }
    once = [sense for sense in _TAKEN if list(senses.values()).count(sense) == 1]
    measures = {at: sense for at, sense in senses.items() if sense in once}
    is_vague = not having(tokens_of(name_key(" ".join(headers)), _NO_PLACES), Sense.SAMPLES)
    return Table(delimiter, headers, names, ids, measures, is_vague)


def said_in_row(
    table: Table, cells: list[str], index: PlaceIndex, today: datetime.date | None
) -> Said:
    said = Said()
    texts = {at: name_key(text) for at, text in enumerate(cells) if text.strip()}
    try:
        if max(texts, default=0) >= len(table.headers):
            raise NotPlainError(
                "It has more cells than the header. Take commas out of its figures."
            )
        said.refusals += _remarks(table, texts, today)
        measured = {sense: texts[at] for at, sense in table.measures.items() if at in texts}
        if any(map(phrases.TOTAL.fullmatch, texts.values())):
            said.total = figure_of(measured[Sense.SAMPLES]) if Sense.SAMPLES in measured else None
            return said
        place = _place(table, texts, index)
        for sense, text in measured.items():
            said.statements.append(statement(place, sense, _value(sense, text)))
        if not measured:
            raise NotPlainError("It has no figure under Samples, Capacity, Backlog or Open.")
    except NotPlainError as error:
        said.refusals.append(str(error))
    return said


def _split(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _measure(header: str, today: datetime.date | None) -> Sense:
    text, is_today, other_day = dated(name_key(header), today)
    senses = {t.sense for t in tokens_of(text.rstrip("?"), _NO_PLACES)} - {Sense.PAUSE}
    if is_today or Sense.TODAY in senses:
        senses = senses - {Sense.TODAY, Sense.TOTAL} or {Sense.SAMPLES}
    if label_key(header) == "status":
        return Sense.OPEN
    senses = senses - {Sense.SAMPLES} or senses
    return senses.pop() if len(senses) == 1 and not other_day else Sense.UNKNOWN


def _remarks(table: Table, texts: Mapping[int, str], today: datetime.date | None) -> list[str]:
    """Notes that say more than the row's figures. One that casts doubt on those refuses the row."""
    notes = []
    for at in sorted(texts.keys() - {*table.names, *table.ids, *table.measures}):
        text, _, other_day = dated(texts[at], today)
        tokens = tokens_of(text, _NO_PLACES)
        if other_day or having(tokens, Sense.OTHER_DAY, Sense.OTHER_FIGURE, *STATES):
            raise NotPlainError(f"It says {quoted(texts[at])}, so its figures may not hold today.")
        if speaks_of_a_closure(tokens) or (
            having(tokens, Sense.FIGURE) and having(tokens, *_TAKEN)
        ):
            notes.append(f"The remark {quoted(texts[at])} changes nothing. Give it its own line.")
    return notes


def _place(table: Table, texts: Mapping[int, str], index: PlaceIndex) -> PlaceIdentity | None:
    """In a table of labs, the district only says where each is."""
    kinds = {*table.names.values(), *table.ids.values()}
    found = set()
    for at, kind in {**table.names, **table.ids}.items():
        if at not in texts or (kind == "district" and "lab" in kinds):
            continue
        tokens = tokens_of(f"{kind} {texts[at]}" if at in table.ids else texts[at], index)
        if [token.sense for token in tokens if token.sense is not Sense.PAUSE] != [Sense.PLACE]:
            return None
        found.add(place_of(having(tokens, Sense.PLACE)[0]))
    if len(found) > 1:
        raise NotPlainError("Its ID and its name are of different places.")
    return next(iter(found), None)


def _value(sense: Sense, text: str) -> int:
    if sense is not Sense.OPEN:
        if not text.strip("-–— "):
            raise NotPlainError("A dash may mean none, or no report. Write 0 or the figure.")
        return figure_of(text)
    if len(words := tokens_of(text, _NO_PLACES)) == 1 and words[0].sense in STATES:
        return words[0].sense is Sense.OPEN
    try:
        return bool(schema.YES_NO.read(text))
    except CellError as error:
        raise NotPlainError(f"Open {error}") from error
