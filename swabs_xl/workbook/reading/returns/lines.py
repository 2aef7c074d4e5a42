"""Read returns from top to bottom: a heading, a date or a place holds for the lines below it."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.text.names import did_you_mean, name_key, quoted
from swabs_xl.domain.text.wording import day_text, grouped, listed
from swabs_xl.workbook.reading.returns.moments import (
    date_in_name,
    dated,
    loose_date,
    without_chat_prefix,
)
from swabs_xl.workbook.reading.returns.places import PlaceIndex, words_of
from swabs_xl.workbook.reading.returns.statements import (
    NotPlainError,
    Said,
    Setting,
    having,
    place_of,
    said_in,
    speaks_of_a_closure,
    statement,
)
from swabs_xl.workbook.reading.returns.tables import (
    Table,
    said_in_row,
    table_headed_by,
    with_second_header,
)
from swabs_xl.workbook.reading.returns.tokens import Token, tokens_of
from swabs_xl.workbook.reading.returns.vocabulary import MEASURES, STATES, Sense

_SOURCE = re.compile(r"From '.*':")
_SPEAKS_OF_A_DATE = re.compile(
    r"\b(?:dated?|dt|as on|(?:report|figures?|returns?) (?:for|of|on))\b|दिनांक|ದಿನಾಂಕ"
    r"|^\W{0,3}\d\d?[.-](?:0\d|1[0-2])\W{0,3}$"
)
_PLACE_LABEL = re.compile(r"\W{0,3}(?:name of (?:the )?)?(district|lab)(?: name)?\W{0,2} ?[:=|-]")
_ADDRESS = re.compile(r"\d(?:st|nd|rd|th)\b|\b(?:road|floor|block|sector|room|plot)\b")
NOTHING_SAID = "It has no place and no figure."
DATES_OTHERS, REPEATS = "It dates the lines below.", "It repeats a message above."
_HEADER = "It is the header of a table."
_HEADING_WORDS, _PIN_DIGITS = 4, 6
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
    name: str = ""  # of its file
    table: Table | None = None
    dates_above: dict[int, str] = field(default_factory=dict)  # in the table, by column
    place: PlaceIdentity | None = None
    place_line: Said | None = None  # that named it alone, while no figure has followed
    form: list[Said] = field(default_factory=list)  # the lines about that place
    lines: list[Said] = field(default_factory=list)
    stamp: str = ""  # its first line, if that has a time stamp
    repeats: Counter[str] = field(default_factory=Counter)  # lines of an earlier copy of it


def read_lines(lines: Iterable[str], index: PlaceIndex, today: datetime.date | None) -> list[Said]:
    reader = _Reader(index, today)
    said = [reader.read(line) for line in lines]
    reader.end_message()
    return said


class _Reader:
    def __init__(self, index: PlaceIndex, today: datetime.date | None) -> None:
        self._index, self._today, self._message = index, today, _Message()
        self._late_date: tuple[str, list[Said]] | None = None
        self._since_total: dict[PlaceIdentity, int] = {}
        self._in_all: dict[PlaceIdentity, int] = {}
        self._hints = 0
        self._stamped: dict[str, list[str]] = {}  # the lines of each message, by its first

    def end_message(self) -> None:
        """A date at its foot is that of the figures above."""
        if self._late_date:
            self._retract(*self._late_date)
        self._message, self._late_date = _Message(), None
        self._since_total = {}

    def read(self, line: str) -> Said:
        text, stamp = without_chat_prefix(plain := _plain(line))
        if stamp or _SOURCE.fullmatch(line):
            self.end_message()
            other_day = (
                dated(stamp, self._today).other_day if stamp else date_in_name(text, self._today)
            )
            self._message = _Message(
                other_day, is_sent_earlier=bool(other_day), name=text * (not stamp)
            )
            if not stamp:
                return Said(note="It says where the lines below are from.")
            self._message.stamp = plain
            self._message.repeats = Counter(self._stamped.setdefault(plain, []))
        said = self._table_line(text if stamp else line) or self._free_line(text)
        if said.statements or said.total is not None:
            self._late_date = None
            if self._message.other_day and not dated(text, self._today).is_today:
                self._retract(self._message.other_day, [said])
        if self._message.repeats[plain]:  # in a longer copy of the same chat
            self._message.repeats[plain] -= 1
            said = Said(note=REPEATS)
        elif self._message.stamp:
            self._stamped[self._message.stamp].append(plain)
        said.stamp = self._message.stamp
        self._message.lines.append(said)
        self._check_total(said)
        return said

    def _table_line(self, line: str) -> Said | None:
        message = self._message
        table, cells = (
            table_headed_by(line, self._today),
            message.table and message.table.cells(line),
        )
        if message.table and cells and not table and message.lines[-1].note == _HEADER:
            table = with_second_header(message.table, cells, self._today)
            message.lines[-1].refusals *= not table
        headers = (tokens_of(_plain(text), self._index) for text in table.headers) if table else ()
        if table and not any(having(tokens, Sense.PLACE) for tokens in headers):
            message.table, message.place, message.dates_above = table, None, {}
            unused = listed(map(quoted, table.unused))
            return Said(
                refusals=([f"The figures under {unused} are left out."] if unused else []),
                note=_HEADER,
            )
        if not (message.table and cells and any(map(str.isalnum, line))):
            return None
        said = said_in_row(
            message.table, self._with_dates_from_above(cells), self._index, self._today
        )
        heading = message.heading
        if message.table.is_vague and not heading:
            heading = next(
                iter(having(tokens_of(message.name, self._index), Sense.OTHER_FIGURE)), None
            )
        has_samples = any(statement.column == "samples" for statement in said.statements)
        if has_samples and heading and (heading.sense in MEASURES or message.table.is_vague):
            return Said(refusals=[f"It stands under {quoted(heading.text)}."])
        return said

    def _with_dates_from_above(self, cells: list[str]) -> list[str]:
        """A date is often written once, or merged down its rows."""
        above = self._message.dates_above
        for at, text in enumerate(cells):
            if any(dated(name_key(text), self._today)[1:]):
                above[at] = text
        padded = cells + [""] * (max(above, default=0) + 1 - len(cells))
        return [text or above.get(at, "") for at, text in enumerate(padded)]

    def _free_line(self, whole: str) -> Said:
        message, (text, is_today, other_day) = self._message, dated(whole, self._today)
        tokens = tokens_of(text, self._index)
        places, figures = having(tokens, Sense.PLACE), having(tokens, Sense.FIGURE)
        if figures and not (places or having(tokens, *MEASURES)) and _SPEAKS_OF_A_DATE.search(text):
            _, is_today, other_day = loose_date([figure.text for figure in figures], self._today)
            tokens, figures = [], []
        is_a_state = having(tokens, *STATES) and (places or not text.rstrip().endswith(":"))
        if figures or is_a_state:
            said = self._figures(tokens)
            if other_day:
                self._retract(other_day, [said])
        else:
            self._take_day(tokens, text, is_today=is_today, other_day=other_day)
            said = self._bare_places(tokens, text) if places else self._heading(tokens, text)
            said.note = DATES_OTHERS if other_day and not places else said.note
        is_short = any(len(figure.text) < _PIN_DIGITS for figure in figures)
        said.is_weighty = speaks_of_a_closure(tokens) or (
            is_short and not _ADDRESS.search(text) and bool(places or having(tokens, Sense.UNKNOWN))
        )
        if speaks_of_a_closure(tokens) and not (
            said.statements or said.refusals or message.heading
        ):
            said.refusals = [
                "It may speak of a closure. To close a lab, write its name and closed."
            ]
        if said.refusals and not places and (unknown := having(tokens, Sense.UNKNOWN)):
            said.refusals[0] += self._hint(" ".join(token.text for token in unknown[:4]))
        return said

    def _figures(self, tokens: list[Token]) -> Said:
        message, places = self._message, having(tokens, Sense.PLACE)
        if places:
            message.place = message.place_line = None
        is_labelled = having(tokens, *MEASURES, *STATES, Sense.TOTAL) or message.place_line
        said = said_in(tokens, Setting(message.place if is_labelled else None, message.heading))
        if message.place and is_labelled:
            message.form.append(said)
            if message.place_line:
                message.place_line.refusals, message.place_line = [], None
        elif not places and (others := having(tokens, Sense.OTHER_FIGURE)):
            adds_to_the_last = any(line.statements for line in message.lines[-1:])
            if having(tokens, Sense.TOTAL) or not adds_to_the_last:
                message.heading = others[0]  # as in: Positives today, 19
        return said

    def _take_day(
        self, tokens: list[Token], text: str, *, is_today: bool, other_day: str | None
    ) -> None:
        """A sentence that only mentions another day, such as an apology, dates nothing."""
        message, is_chat = self._message, having(tokens, Sense.UNKNOWN, Sense.PLACE)
        if other_day and not (message.has_date or is_chat):
            self._late_date = other_day, list(message.lines)
            if message.place:
                self._retract(other_day, message.form)
        if (
            not is_chat
            or text.rstrip().endswith(":")
            or having(tokens, Sense.SAMPLES)
            or "figures" in text
        ):
            other_day = other_day or next((t.text for t in having(tokens, Sense.OTHER_DAY)), None)
        if other_day or is_today:
            message.other_day, message.has_date = other_day, True
        elif having(tokens, Sense.TODAY) and not message.is_sent_earlier:
            message.other_day = None

    def _heading(self, tokens: list[Token], text: str) -> Said:
        """Words that we do not know may say what is counted below, unless they are a sentence."""
        message, unknown = self._message, having(tokens, Sense.UNKNOWN)
        labels = having(tokens, *MEASURES - {Sense.SAMPLES}) or having(tokens, *STATES) * (
            not unknown
        )
        is_terse = len(tokens) == len(words_of(text)) <= _HEADING_WORDS and not speaks_of_a_closure(
            tokens
        )
        if text.rstrip().endswith(":") or is_terse:
            labels = labels or having(tokens, Sense.UNKNOWN, Sense.TOTAL)
        is_list_over = unknown and message.heading and message.heading.sense in STATES
        if labels or is_list_over or having(tokens, Sense.SAMPLES):
            message.heading = labels[0] if labels else None
        if unknown:
            message.place = message.place_line = None
        if unknown and _PLACE_LABEL.match(text):
            return Said(refusals=["It names no district or lab of this workbook."])
        return Said(note=NOTHING_SAID)

    def _bare_places(self, tokens: list[Token], text: str) -> Said:
        message, places = self._message, having(tokens, Sense.PLACE)
        said = Said(refusals=["It names a place, but no figure."])
        message.place = message.place_line = None
        try:
            if message.heading and message.heading.sense in STATES and len(tokens) == 1:
                state = message.heading.sense
                return Said([statement(place_of(places[0]), state, state is Sense.OPEN)])
            if labels := having(tokens, *MEASURES - {Sense.SAMPLES}):
                message.heading = labels[0]
            if len(places) == 1 and not having(tokens, Sense.UNKNOWN):
                place, label = place_of(places[0]), _PLACE_LABEL.match(text)
                if label and label[1] != place.kind:
                    raise NotPlainError(f"There is no {label[1]} {quoted(places[0].text)}.")
                message.place, message.place_line, message.form = place, said, []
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
