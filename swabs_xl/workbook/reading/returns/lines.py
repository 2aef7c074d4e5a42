"""Read returns from top to bottom: a heading, a date or a place holds for the lines below it."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.text.names import did_you_mean, quoted
from swabs_xl.domain.text.wording import day_text, grouped
from swabs_xl.workbook.reading.returns import dates
from swabs_xl.workbook.reading.returns.grammar import ParsedLine, parse, plain, senses_of, tokens_of
from swabs_xl.workbook.reading.returns.places import NO_PLACE, NotPlainError, PlaceIndex, Token
from swabs_xl.workbook.reading.returns.tables import ReturnsTable
from swabs_xl.workbook.reading.returns.vocabulary import TROUBLE, Sense

# They start a line that came from a file, and that is only to be named.
HIDDEN, TOO_LONG = "Hidden row: ", "Too long: "
_SOURCE = re.compile(r"From '.*':")
_PLACE_LABEL = re.compile(r"\W{0,3}(?:name of (?:the )?)?(district|lab)(?: name)?\W{0,2} ?[:=|-]")
_YEAR = re.compile(r"(?<![\d,])20[12]\d(?![\d,])|\bdate\b|दिनांक|ದಿನಾಂಕ")
_GREETING = re.compile(r"dear|hello|hi\b|respected|good |namas|thank")
_HEADING_WORDS = 8
_MOST_HINTS = 20  # each compares against every district


def source_line(name: str) -> str:
    """It stands above the lines of a file or a letter, and ends whatever held before."""
    return f"From {quoted(name, 150)}:"


@dataclass
class _Message:
    other_day: str = ""  # why its lines are not today's
    is_sent_earlier: bool = False
    has_date: bool = False
    foot_date: str = ""  # like `other_day`, while no figure has followed it
    heading: Token | None = None
    heading_is_for_today: bool = False
    table: ReturnsTable | None = None
    is_below_header: bool = False
    place: Token | None = None  # of a form
    form: list[ParsedLine] = field(default_factory=list)
    lines: list[ParsedLine] = field(default_factory=list)
    stamp: str = ""  # its first line, if that has a time stamp
    texts: list[str] = field(default_factory=list)  # of all its copies, if it has a time stamp
    repeats: Counter[str] = field(default_factory=Counter)


def read_lines(
    texts: Iterable[str], index: PlaceIndex, today: datetime.date | None
) -> list[ParsedLine]:
    """One for each text, though a cell may hold several lines."""
    cells = [text.splitlines() for text in texts]
    stamps = filter(None, (dates.stamp_of(plain(line)) for lines in cells for line in lines))
    reader = _Reader(index, today, month_first=dates.are_month_first(s.date for s in stamps))
    parsed = [[reader.read(line) for line in lines] for lines in cells]
    reader.end_message()
    return [lines[0] if len(lines) == 1 else _joined(lines) for lines in parsed]


def _joined(lines: list[ParsedLine]) -> ParsedLine:
    return ParsedLine(
        [statement for line in lines for statement in line.statements],
        [refusal for line in lines for refusal in line.refusals],
        may_close=[lab for line in lines for lab in line.may_close],
    )


class _Reader:
    def __init__(self, index: PlaceIndex, today: datetime.date | None, *, month_first: bool):
        self._index, self._today, self._month_first = index, today, month_first
        self._message, self._hints = _Message(), 0
        self._stamped: dict[str, list[str]] = {}  # the lines of each message, by its first
        self._since_total: dict[PlaceIdentity, int] = {}
        self._in_all: dict[PlaceIdentity, int] = {}

    def end_message(self) -> None:
        if self._message.foot_date:
            _retract(self._message.lines, self._message.foot_date)
        self._message, self._since_total = _Message(), {}

    def read(self, line: str) -> ParsedLine:
        whole = text = plain(line)
        if _SOURCE.fullmatch(line):
            self._begin(dates.date_in_name(text))
            words = tokens_of(re.sub(r"[\W_]", " ", text), self._index, self._today)
            self._message.heading = next((word for word in words if word.sense == "M"), None)
            return ParsedLine(note="It says where the lines below are from.")
        if stamp := dates.stamp_of(text):
            self._begin(stamp.date, is_stamp=True)
            self._message.texts, text = self._stamped.setdefault(whole, []), stamp.rest
            self._message.stamp = whole
            self._message.repeats = Counter(self._message.texts)
        message, parsed = self._message, self._parsed(text, line)
        if message.repeats[whole]:  # in a longer copy of the same chat
            message.repeats[whole] -= 1
            return ParsedLine(note="It repeats a message above.")
        message.texts.append(whole)
        parsed.stamp = message.stamp
        message.lines.append(parsed)
        self._check_total(parsed)
        return parsed

    def _begin(self, date: str, *, is_stamp: bool = False) -> None:
        self.end_message()
        if date and not dates.is_day(date, self._today, month_first=is_stamp and self._month_first):
            advice = "take its time stamp away" if is_stamp else None
            self._message = _Message(self._not_today(date, advice), is_sent_earlier=True)

    def _not_today(self, date: str, advice: str | None = None) -> str:
        if not self._today:
            return f"It is of {quoted(date)}. Type the Date on Parameters, to tell it from today."
        advice = advice or "put a line with that Date above it"
        return (
            f"It is of {quoted(date)}, and the Date is {day_text(self._today)}. If it is today's, "
            f"{advice}."
        )

    def _parsed(self, text: str, line: str) -> ParsedLine:
        message, tokens = self._message, tokens_of(text, self._index, self._today)
        senses, is_below_header = senses_of(tokens), message.is_below_header
        is_row = bool(message.table and message.table.delimiter in text)
        table = ReturnsTable.headed_by(text, self._today)
        if message.table and is_row and is_below_header:
            table = message.table.with_second_header(text) or table
        message.is_below_header = bool(table)
        if table and (table.measures or "P" not in senses):
            message.table, message.place = table, None
            return ParsedLine(note="It is the header of a table.")
        is_trouble = "X" in senses or any(token.text in TROUBLE for token in tokens)
        try:
            if line.startswith((HIDDEN, TOO_LONG)):
                raise NotPlainError("It is hidden in its file, or too long, so it is not read.")
            parsed = self._row(text) if is_row and senses.strip(",") else self._free(text, tokens)
            if parsed.statements or parsed.total is not None:
                message.foot_date = ""
                if message.other_day and "t" not in senses:
                    raise NotPlainError(message.other_day)
        except NotPlainError as error:
            parsed = ParsedLine(refusals=[self._with_hint(str(error), tokens)])
            if is_trouble and not message.other_day:
                mentions = (token.mention for token in tokens if token.mention)
                parsed.may_close = [p for m in mentions for p in m.places if p.kind == "lab"]
        parsed.names_a_place = "P" in senses
        parsed.is_weighty = is_trouble or bool(re.search("[SUCB]:?N|N[SUCB]", senses))
        return parsed

    def _row(self, text: str) -> ParsedLine:
        table, heading = self._message.table, self._message.heading
        assert table is not None
        parsed = table.read(text, self._index)
        is_of_samples = any(statement.column == "samples" for statement in parsed.statements)
        if heading and is_of_samples and (table.is_vague or heading.sense not in "?XO"):
            raise _under(heading)
        return parsed

    def _free(self, text: str, tokens: list[Token]) -> ParsedLine:
        message, senses, label = self._message, senses_of(tokens), _PLACE_LABEL.match(text)
        if label or "P" in senses or "?" in senses:
            message.place = None
        if label and senses.strip(":,") == "P":
            place = next(token for token in tokens if token.mention)
            if place.place().kind != label[1]:
                raise NotPlainError(f"There is no {label[1]} {quoted(place.text)}.")
            message.place, message.form = place, []
            return ParsedLine(note="It names the place for the lines below.")
        if "P" in senses:
            if re.search("[DM]", senses) and not re.search("[NXO]", senses):  # as in a title
                self._head([t for t in tokens if t.sense == "M" or t.text[:1].isdigit()], text)
            return self._under_heading(tokens)
        if message.place and re.search("[SUCBEM].*N|N.*[SUCBEM]|^[XO][Tt,]*$", senses):
            message.form.append(self._under_heading([message.place, *tokens]))
            return message.form[-1]
        if re.fullmatch("[TS]*A[TS:]*NS?,?", senses):
            return self._under_heading(tokens)
        tokens = tokens_of(dates.with_slashes(text), self._index, self._today)
        self._head(tokens, text)
        senses = senses_of(tokens)
        if label or re.search(r"N|X.*\?|\?.*X", senses) or any(t.text in TROUBLE for t in tokens):
            raise NotPlainError(NO_PLACE)
        return ParsedLine(note="It has no place and no figure.")

    def _under_heading(self, tokens: list[Token]) -> ParsedLine:
        message, senses = self._message, senses_of(tokens)
        heading = message.heading
        if heading and heading.sense in "XO":
            if senses.strip(",") == "P":
                today = [Token(Sense.TODAY, "today")] if message.heading_is_for_today else []
                return parse([*(t for t in tokens if t.mention), heading, *today])
            heading = None
        if heading and heading.sense in "UCB":
            return parse(tokens, heading.sense)
        # Below a few unknown words, only a bare figure is in doubt.
        if heading and (heading.sense != "?" or not re.search("[SUCBEXO]", senses)):
            raise _under(heading)
        return parse(tokens)

    def _head(self, tokens: list[Token], text: str) -> None:
        """A line without a place may date those below it, or say what they count."""
        message, senses = self._message, senses_of(tokens)
        has_year = "N" in senses and "t" not in senses and _YEAR.search(text)
        if other_day := next((t.text for t in tokens if t.sense in "DY"), text if has_year else ""):
            why = self._not_today(other_day)
            if has_year or "?" not in senses:  # a sentence at the foot dates nothing above it
                _retract(message.form if message.place else [], why)
                message.foot_date = "" if message.has_date else why
            message.other_day, message.has_date = why, True
        elif "t" in senses or ("T" in senses and "?" not in senses and not message.is_sent_earlier):
            message.other_day, message.has_date = "", True

        measure = next((token for token in tokens if token.sense in "MEAUCBXO"), None)
        is_short = len(text.split()) <= _HEADING_WORDS and not text.endswith(tuple(".,!?।"))
        above = message.heading.sense if message.heading else Sense.SAMPLES
        if not re.search("[?N]", senses):
            if measure or "S" in senses:
                message.heading, message.heading_is_for_today = measure, "T" in senses
        elif re.search("[MEB]", senses) or (text.endswith(":") and "S" not in senses):
            message.heading = Token(Sense.OTHER_MEASURE, text)
        elif "?" in senses and above not in "MEA" and not re.fullmatch(r"[\W\d]*\d\W*", text):
            is_heading = (is_short and not _GREETING.match(text)) or text.endswith(":")
            if is_heading or above in "XOUCB":
                message.heading = Token(Sense.UNKNOWN, "")

    def _check_total(self, parsed: ParsedLine) -> None:
        samples = {s.place: s.value for s in parsed.statements if s.column == "samples"}
        self._since_total |= samples
        self._in_all |= samples
        if parsed.total is None:
            return
        sums = sum(self._since_total.values()), sum(self._in_all.values())
        if parsed.total in sums:
            parsed.note = f"The total of {grouped(parsed.total)} agrees."
        else:
            parsed.refusals.append(
                f"The total is {grouped(parsed.total)}, but the figures that were taken above it "
                f"add up to {grouped(sums[0] or sums[1])}. Check them."
            )
        self._since_total = {}

    def _with_hint(self, refusal: str, tokens: list[Token]) -> str:
        unknown = " ".join(token.text for token in tokens[:4] if token.sense is Sense.UNKNOWN)
        if refusal != NO_PLACE or not unknown or self._hints >= _MOST_HINTS:
            return refusal
        self._hints += 1
        districts = (place.name for place in self._index.places if place.kind == "district")
        return refusal + did_you_mean(unknown[:100], districts)


def _under(heading: Token) -> NotPlainError:
    above = quoted(heading.text) if heading.text else "words that may say what it counts"
    return NotPlainError(f"It stands under {above}. If it is today's, put a line Samples above it.")


def _retract(lines: list[ParsedLine], why: str) -> None:
    for parsed in lines:
        if parsed.statements or parsed.total is not None:
            parsed.statements, parsed.total, parsed.refusals = [], None, [why]
