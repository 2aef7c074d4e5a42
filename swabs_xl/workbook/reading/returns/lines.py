"""Read returns from top to bottom: a heading, a date or a place holds for the lines below it."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from swabs_xl.domain.days.listings import Listing
from swabs_xl.domain.names import did_you_mean, name_key, quoted
from swabs_xl.domain.wording import day_text, grouped, listed
from swabs_xl.workbook.reading.returns.moments import dated, without_chat_prefix
from swabs_xl.workbook.reading.returns.places import PlaceIndex
from swabs_xl.workbook.reading.returns.statements import (
    NotPlainError,
    Said,
    Setting,
    having,
    place_of,
    said_in,
    statement,
)
from swabs_xl.workbook.reading.returns.tables import Table, said_in_row, table_headed_by
from swabs_xl.workbook.reading.returns.tokens import Token, tokens_of
from swabs_xl.workbook.reading.returns.vocabulary import MEASURES, STATES, Sense

_SOURCE = re.compile(r"From (.*):")
_SPEAKS_OF_A_DATE = re.compile(
    r"\b(?:dated?|dt|as on|(?:report|figures?|returns?) (?:for|of|on))\b"
)
_MOST_HINTS = 20  # each compares against every district


def source_line(name: str) -> str:
    """It stands above the lines of a file or a letter, and ends whatever held before."""
    return f"From {quoted(name, 150)}:"


@dataclass
class _Message:
    other_day: str | None = None
    has_date: bool = False
    is_sent_earlier: bool = False
    heading: Token | None = None
    table: Table | None = None
    place: Listing | None = None
    place_line: Said | None = None  # that named it alone, while no figure has followed
    form: list[Said] = field(default_factory=list)  # the lines about that place
    lines: list[Said] = field(default_factory=list)


def read_lines(lines: Iterable[str], index: PlaceIndex, today: datetime.date | None) -> list[Said]:
    reader = _Reader(index, today)
    said = [reader.read(line) for line in lines]
    reader.end_message()
    return said


class _Reader:
    def __init__(self, index: PlaceIndex, today: datetime.date | None) -> None:
        self._index, self._today, self._message = index, today, _Message()
        self._late_date: tuple[str, list[Said]] | None = None
        self._since_total: dict[Listing, int] = {}
        self._in_all: dict[Listing, int] = {}
        self._hints = 0

    def end_message(self) -> None:
        """A date at its foot is that of the figures above."""
        if self._late_date:
            self._retract(*self._late_date)
        self._message, self._late_date = _Message(), None
        self._since_total = {}

    def read(self, line: str) -> Said:
        text, stamp = without_chat_prefix(_plain(line))
        if stamp or ((source := _SOURCE.fullmatch(line)) and source[1].startswith("'")):
            self.end_message()
            named = stamp or re.sub(r"[_]|(?<=[^\W\d])-|\.\w+':$", " ", text)
            self._message.other_day = dated(named, self._today).other_day
            self._message.is_sent_earlier = self._message.other_day is not None
            if not stamp:
                return Said(note="It says where the lines below are from.")
        said = self._table_line(line if not stamp else text) or self._free_line(text)
        if said.statements or said.total is not None:
            self._late_date = None
        if other_day := self._message.other_day:
            self._retract(other_day, [said])
        self._message.lines.append(said)
        self._check_total(said)
        return said

    def _table_line(self, line: str) -> Said | None:
        message = self._message
        table = table_headed_by(line, self._today)
        headers = (tokens_of(_plain(text), self._index) for text in table.headers) if table else ()
        if table and not any(having(tokens, Sense.PLACE) for tokens in headers):
            message.table, message.place = table, None
            unused = listed(map(quoted, table.unused))
            refusals = [f"The figures under {unused} are left out."] * bool(unused)
            return Said(refusals=refusals, note="It is the header of a table.")
        if message.table and (cells := message.table.cells(line)) and any(map(str.isalnum, line)):
            said = said_in_row(message.table, cells, self._index, self._today)
            if message.heading and message.heading.sense is Sense.OTHER_FIGURE and said.statements:
                return Said(refusals=[f"It stands under {quoted(message.heading.text)}."])
            return said
        return None

    def _free_line(self, whole: str) -> Said:
        message, (text, is_today, other_day) = self._message, dated(whole, self._today)
        tokens = tokens_of(text, self._index)
        places, figures = having(tokens, Sense.PLACE), having(tokens, Sense.FIGURE)
        if (
            not places
            and figures
            and _SPEAKS_OF_A_DATE.search(text)
            and not having(tokens, *MEASURES)
        ):
            other_day, figures = figures[0].text, []
        is_state_of_a_place = having(tokens, *STATES) and (
            places or not text.rstrip().endswith(":")
        )
        if not (figures or is_state_of_a_place):
            if not (places and message.heading and message.heading.sense in STATES):
                self._take_heading(tokens, text, is_today=is_today, other_day=other_day)
            return self._bare_places(tokens) if places else self._heading_note(other_day)
        if places:
            message.place = message.place_line = None
        is_labelled = having(tokens, *MEASURES, *STATES, Sense.TOTAL) or message.place_line
        said = said_in(tokens, Setting(message.place if is_labelled else None, message.heading))
        if message.place and is_labelled:
            message.form.append(said)
            if message.place_line:
                message.place_line.refusals, message.place_line = [], None
        if other_day:
            self._retract(other_day, [said])
        elif is_today and message.other_day and places:
            message.other_day = None
        if said.refusals and not places and (unknown := having(tokens, Sense.UNKNOWN)):
            said.refusals[0] += self._hint(" ".join(token.text for token in unknown[:4]))
        return said

    def _take_heading(
        self, tokens: list[Token], text: str, *, is_today: bool, other_day: str | None
    ) -> None:
        message = self._message
        other_day = other_day or next((t.text for t in having(tokens, Sense.OTHER_DAY)), None)
        if other_day and not message.has_date:
            self._late_date = other_day, list(message.lines)
            if message.place:
                self._retract(other_day, message.form)
        if other_day or is_today or having(tokens, Sense.TODAY):
            message.has_date = bool(other_day or is_today)
            # A message that was sent on another day means that day by today.
            if other_day or is_today or not message.is_sent_earlier:
                message.other_day = other_day
        labels = having(tokens, *MEASURES - {Sense.SAMPLES}, *STATES)
        labels = labels or having(tokens, Sense.UNKNOWN, Sense.TOTAL) * text.rstrip().endswith(":")
        if labels or having(tokens, Sense.SAMPLES):
            message.heading = labels[0] if labels else None

    def _heading_note(self, other_day: str | None) -> Said:
        if other_day:
            return Said(note="It dates the lines below.")
        return Said(note="It has no place and no figure.")

    def _bare_places(self, tokens: list[Token]) -> Said:
        message, places = self._message, having(tokens, Sense.PLACE)
        said = Said(refusals=["It names a place, but no figure."])
        message.place = message.place_line = None
        try:
            if message.heading and message.heading.sense in STATES and len(tokens) == 1:
                state = message.heading.sense
                return Said([statement(place_of(places[0]), state, state is Sense.OPEN)])
            if len(places) == 1 and not having(tokens, Sense.UNKNOWN):
                message.place, message.place_line, message.form = place_of(places[0]), said, []
                said.note = "It names the place for the lines below."
        except NotPlainError as error:
            said.refusals = [str(error)]
        return said

    def _retract(self, other_day: str, lines: list[Said]) -> None:
        if self._today:
            why = f"It is of {quoted(other_day)}, and the Date is {day_text(self._today)}."
            why += " If it is today's, put a line with that Date above it."
        else:
            why = (
                f"It is of {quoted(other_day)}. Type the Date on Parameters, to tell it from today."
            )
        for said in lines:
            if said.statements or said.total is not None:
                said.statements, said.total, said.refusals = [], None, [why]

    def _check_total(self, said: Said) -> None:
        samples = {s.place: s.value for s in said.statements if s.column == "samples"}
        self._since_total |= samples
        self._in_all |= samples
        if said.total is not None:
            sums = sum(self._since_total.values()), sum(self._in_all.values())
            if said.total in sums:
                said.note = f"The total of {grouped(said.total)} agrees."
            else:
                above = sums[0] if self._since_total else sums[1]
                said.refusals.append(
                    f"The total is {grouped(said.total)}, but the figures that were taken above it "
                    f"add up to {grouped(above)}. Check them."
                )
            self._since_total = {}

    def _hint(self, words: str) -> str:
        self._hints += 1
        if self._hints > _MOST_HINTS:
            return ""
        return did_you_mean(words, (p.name for p in self._index.places if p.kind == "district"))


def _plain(line: str) -> str:
    """Cells that were pasted side by side stay apart."""
    return name_key(f" {line.replace(chr(9), ' | ')} ;").removesuffix(";").rstrip()
