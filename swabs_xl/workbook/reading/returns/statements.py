"""What one line says."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.text.names import quoted
from swabs_xl.workbook import schema
from swabs_xl.workbook.reading.returns.tokens import Token
from swabs_xl.workbook.reading.returns.vocabulary import MEASURES, STATES, TROUBLE, ZEROS, Sense
from swabs_xl.workbook.schema.numbers import CellError

_COLUMNS = {Sense.SAMPLES: "samples", Sense.CAPACITY: "capacity", Sense.BACKLOG: "backlog"}
_DOUBTFUL = (Sense.OTHER_DAY, Sense.OTHER_FIGURE, Sense.UNKNOWN)
_NO_KIND = (Sense.UNKNOWN, *STATES)  # of samples
_MOST_CHOICES = 3
_PLAINLY = "Write the place and the figure alone."


class Statement(NamedTuple):
    place: PlaceIdentity
    column: str  # its key
    value: int  # for Open, True or False


@dataclass
class Said:
    statements: list[Statement] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    total: int | None = None
    note: str = ""  # on a line that has nothing to take or to refuse
    stamp: str = ""  # the first line of its message, if that has a time stamp
    is_weighty: bool = False  # it speaks of a closure, or has a place with a figure


class Setting(NamedTuple):
    """What the lines above have settled."""

    place: PlaceIdentity | None = None
    heading: Token | None = None  # what a figure counts if it does not say


class NotPlainError(Exception):
    pass


def having(tokens: Sequence[Token], *senses: Sense) -> list[Token]:
    return [token for token in tokens if token.sense in senses]


def speaks_of_a_closure(tokens: Sequence[Token]) -> bool:
    return any(token.sense is Sense.CLOSED or token.text in TROUBLE for token in tokens)


def said_in(tokens: Sequence[Token], setting: Setting) -> Said:
    said, clauses = (
        Said(),
        list(_clauses(tokens)),
    )
    has_several = len(having(tokens, Sense.PLACE)) > 1
    # A word that stands alone speaks of the whole line, and so does any word in a list of places.
    asides = [
        token
        for clause in clauses
        if not _says_something(clause) or (has_several and having(clause, Sense.PLACE, Sense.TOTAL))
        for token in clause
    ]
    doubts = having(asides, *_DOUBTFUL) + having(asides, Sense.TOTAL) * (not has_several)
    if has_several and any(map(_is_shared, pairwise(clauses))):
        return Said(refusals=["It names several places together. Give each its own figure."])
    senses = [token.sense for token in tokens]
    if senses == [Sense.FIGURE, Sense.PLACE]:
        return Said(refusals=["The figure may be a number in a list. Write it after the place."])
    named: Token | None = None
    for clause in clauses:
        own = having(clause, Sense.PLACE)
        named = own[0] if own else named
        try:
            if (
                having(clause, Sense.TOTAL)
                and not own
                and (has_several or not (named or setting.place))
            ):
                said.total = _total(clause, setting)
            elif _says_something(clause):
                place = place_of(named) if named else setting.place
                said.statements += _statements(clause, place, doubts, setting, said.refusals)
        except NotPlainError as error:
            said.refusals.append(str(error))
    if has_several and not _says_something(clauses[-1]) and having(clauses[-1], Sense.PLACE):
        said.refusals.append(
            f"There is no figure for {quoted(having(tokens, Sense.PLACE)[-1].text)}."
        )
    counts = Counter(statement[:2] for statement in set(said.statements))
    if any(count > 1 for count in counts.values()):
        said.statements = [s for s in said.statements if counts[s[:2]] == 1]
        said.refusals.append(f"It has two figures for one cell. {_PLAINLY}")
    return said


def place_of(token: Token) -> PlaceIdentity:
    assert token.mention is not None
    places = token.mention.places
    if len(places) == 1 and token.mention.is_plain:
        return places[0]
    names = [f"{place.label} ({place.kind} {place.id})" for place in places[:_MOST_CHOICES]]
    choices = " or ".join(names + (["others"] if len(places) > _MOST_CHOICES else []))
    advice = "Write the whole name, or the words in brackets."
    raise NotPlainError(f"{quoted(token.text)} could be {choices}. {advice}")


def figure_of(text: str) -> int:
    try:
        return 0 if text in ZEROS else int(schema.COUNT.read(text))
    except CellError as error:
        raise NotPlainError(f"The figure {error}") from error


def statement(place: PlaceIdentity | None, sense: Sense, value: int) -> Statement:
    if place is None:
        raise NotPlainError("It names no district or lab of this workbook.")
    if sense is Sense.SAMPLES and place.kind == "lab":
        raise NotPlainError(f"{place.label} is a lab. Say capacity, backlog, open or closed.")
    if sense is not Sense.SAMPLES and place.kind == "district":
        raise NotPlainError(
            f"{place.label} is a district, of which only samples are taken. Name the lab."
        )
    return Statement(place, _COLUMNS.get(sense, "open"), value)


def _clauses(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """Between pauses, and from one place to the next."""
    for is_pause, run in groupby(tokens, lambda token: token.sense is Sense.PAUSE):
        clause: list[Token] = []
        whole, places = list(run), 0
        first = next(iter(having(whole, Sense.PLACE, Sense.FIGURE)), None)
        for token in () if is_pause else whole:
            if token.sense is Sense.PLACE and places and first and first.sense is Sense.PLACE:
                yield clause
                clause = []
            places += token.sense is Sense.PLACE
            clause.append(token)
        if clause:
            yield clause


def _says_something(clause: Sequence[Token]) -> bool:
    return bool(having(clause, Sense.FIGURE, *STATES))


def _is_shared(pair: tuple[list[Token], list[Token]]) -> bool:
    """As in: Almora and Bageshwar 900."""
    return all(having(clause, Sense.PLACE) for clause in pair) and not _says_something(pair[0])


def _total(clause: Sequence[Token], setting: Setting) -> int:
    figures = having(clause, Sense.FIGURE)
    if len(figures) != 1 or having(clause, *_DOUBTFUL, Sense.CAPACITY, Sense.BACKLOG):
        raise NotPlainError("It is no plain total of today's samples.")
    if setting.heading and not having(clause, Sense.SAMPLES):
        raise NotPlainError(f"It stands under {quoted(setting.heading.text)}.")
    return figure_of(figures[0].text)


def _statements(
    clause: Sequence[Token],
    place: PlaceIdentity | None,
    doubts: Sequence[Token],
    setting: Setting,
    refusals: list[str],
) -> list[Statement]:
    is_today = bool(having(clause, Sense.TODAY))
    if place is None:
        raise NotPlainError("It names no district or lab of this workbook.")
    if len(having(clause, Sense.PLACE)) > 1:
        raise NotPlainError("It names several places together. Give each its own figure.")
    for token in having(clause, Sense.UNKNOWN, Sense.OTHER_DAY) + having(clause, Sense.TOTAL) * (
        not is_today
    ):
        raise _because_of(token)
    for token in having(doubts, Sense.OTHER_DAY) * (not is_today):
        raise _because_of(token)
    found = []
    for token in having(clause, *STATES):
        if doubts := having(doubts, *_DOUBTFUL):
            raise _because_of(doubts[0])
        found.append(statement(place, token.sense, token.sense is Sense.OPEN))
    for measure, figure in _pairs(clause):
        # Samples can be of any kind, so under a heading or beside a doubt they must say "today".
        is_vague = measure is None or (measure.sense is Sense.SAMPLES and not is_today)
        heeded = doubts if measure is None else having(doubts, Sense.OTHER_FIGURE, Sense.TOTAL)
        if is_vague and heeded:
            raise _because_of(heeded[0])
        if is_vague and setting.heading and not (measure and setting.heading.sense in _NO_KIND):
            measure = setting.heading
        if measure is None and re.fullmatch(r"\d{6}", figure.text):
            raise NotPlainError(
                "The figure may be a PIN code. Write it with commas, or say samples."
            )
        if measure and measure.sense not in _COLUMNS:
            refusals.append(
                f"{figure.text} goes with {quoted(measure.text)}, so it is not today's samples."
            )
        else:
            sense = measure.sense if measure else Sense.SAMPLES
            found.append(statement(place, sense, figure_of(figure.text)))
    return found


def _pairs(clause: Sequence[Token]) -> list[tuple[Token | None, Token]]:
    """Each figure, with the word that says what it counts."""
    figures, words = having(clause, Sense.FIGURE), having(clause, *MEASURES)
    if len(figures) < 2:
        return [(_strongest(words), figure) for figure in figures]
    runs = [list(run) for _, run in groupby(having(clause, Sense.FIGURE, *MEASURES), _is_figure)]
    labels = [_strongest(run) for run in runs if not _is_figure(run[0])]
    if not len(labels) == len(figures) == len(runs) / 2:
        raise NotPlainError(f"It has several figures, and does not say what each is. {_PLAINLY}")
    return list(zip(labels, figures, strict=True))


def _is_figure(token: Token) -> bool:
    return token.sense is Sense.FIGURE


def _strongest(words: Sequence[Token]) -> Token | None:
    """Samples pending are a backlog, and samples tested are not samples collected."""
    others = [word for word in words if word.sense is not Sense.SAMPLES]
    if len({word.sense for word in others}) > 1:
        return Token(Sense.OTHER_FIGURE, " ".join(word.text for word in others))
    return next(iter(others or words), None)


def _because_of(token: Token) -> NotPlainError:
    if token.sense is Sense.UNKNOWN:
        return NotPlainError(f"With {quoted(token.text)}, its meaning is not plain. {_PLAINLY}")
    return NotPlainError(f"With {quoted(token.text)}, it may not be today's figure. {_PLAINLY}")
