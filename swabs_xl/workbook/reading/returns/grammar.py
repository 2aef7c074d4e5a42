"""One line, which is taken only if all of it is understood. docs/returns.md has the grammar."""

import datetime
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.text.names import name_key, quoted
from swabs_xl.workbook import schema
from swabs_xl.workbook.reading.returns.dates import DATE, is_day
from swabs_xl.workbook.reading.returns.places import TOKEN, NotPlainError, PlaceIndex, Token
from swabs_xl.workbook.reading.returns.vocabulary import PHRASES, SENSES, ZEROS, Sense
from swabs_xl.workbook.schema.numbers import CellError

COLUMNS = {"S": "samples", "U": "urgent", "C": "capacity", "B": "backlog", "E": "tested"}
PLAINLY = "Write the place and its figure alone, as in Almora 682."
_LONGEST_FIGURE = 20
_PHRASES = [(re.compile(pattern), f" {word} ") for pattern, word in PHRASES.items()]
_DATED = re.compile(rf"(?:\b(?:as on|as of|on|for|of|dated?|dt)\b[ .:]{{0,2}})?({DATE})")
_TIME_OR_PHONE = re.compile(
    r"(?:\bat )?(?<![\w,.])(?:\d\d?(?:[:.]\d\d)? ?[ap]\.?m\b\.?|\d\d?:\d\d(?: ?hrs?\b)?)(?!\d)"
    r"|(?:\b(?:ph|phone|mob|mobile|tel)\b[ .:-]{0,3})?(?<![\d,])"
    r"(?:\+\d\d[ -]?\d{5}[ -]?\d{5}|0\d{2,4}-\d{6,8}|\d{10})(?!\d)"
)
_BULLET = re.compile(r"[-*•·] ?(?!\d)|[-*•·] ")
_NUMBERING = re.compile(r"(?:^|(?<= ))\(?(?:\d{1,3}[.)]|[a-z]\))(?= ?[^\W\d]| \d)")

# The grammar, in the letters of `Sense`. Each part says one thing about the place before it.
_ASIDE = "(?:N[MEU]|[MEUY]N)"
_SAMPLES = "S?NS?(?=[,(PUA]|$)|SN(?=M)"
_OF_A_LAB = "[XO]|[CB]S?N|S[CB]N|NS?[CB]|Y?S?ES?Y?NS?Y?|NS?EY"
_PART = re.compile(
    rf"(?P<own>{_SAMPLES}|,?US?N|,NU|,?(?:{_OF_A_LAB}))|\((?P<asides>{_ASIDE}(?:,{_ASIDE})*)\)"
    r"|(?P<other>,?MN|,NM)"
)
_CLAUSE = re.compile(r",?(?:(?P<whole>N(?:S|S?F)P|SF?PN)|P|(?P<total>AS?NS?$))")
_SERIAL_NUMBER = re.compile(r"N(?=P[^P]+$)")
# Courtesies in a phrase of their own, and pauses that part nothing
_IDLE = re.compile(r"(?:^|(?<=,))(?:[KTtF]*K[KTtF]*(?:[:,]|$)|[KTtS]+:(?=P))|,(?=,|$)|^,+")


class Statement(NamedTuple):
    place: PlaceIdentity
    column: str  # its key
    value: int  # for Open, True or False
    is_for_today: bool = False  # it says so, and then holds no longer


@dataclass
class ParsedLine:
    statements: list[Statement] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    total: int | None = None
    note: str = ""  # on a line that has nothing to take or to refuse
    stamp: str = ""  # the first line of its message, if that has a time stamp
    names_a_place: bool = False
    is_weighty: bool = False  # it speaks of a closure, or of samples with a figure
    may_close: list[PlaceIdentity] = field(default_factory=list)  # labs, if it is not taken


def plain(line: str) -> str:
    """Raised digits and fractions would otherwise turn into digits."""
    if not line.isascii():
        line = "".join("†" if unicodedata.category(sign) == "No" else sign for sign in line)
    return name_key(f"{line.replace(chr(9), ' | ')} ;").removesuffix(";").strip()


def tokens_of(text: str, index: PlaceIndex, today: datetime.date | None) -> list[Token]:
    """Of a plain line, without its filler."""
    text = re.sub(r"([*_])([^\s*_][^*_]{0,200})\1", r"\2", text)  # bold and italic, in a chat
    if bullet := _BULLET.match(text):
        text = text[bullet.end() :]
    if _NUMBERING.match(text):
        text = _NUMBERING.sub(",", text)
    # In a row of a CSV file, 682,125 is two cells.
    text = re.sub(r"(?<=[^\W\d])[,;]\d[\d,;]*", lambda cells: re.sub("[,;]", " ", cells[0]), text)
    tokens = []
    for position, piece in enumerate(_DATED.split(text)):
        if position % 2:
            tokens.append(Token(Sense.THE_DATE if is_day(piece, today) else Sense.OTHER_DAY, piece))
        else:
            tokens += _words(_TIME_OR_PHONE.sub(" ", piece), index)
    return tokens


def _words(text: str, index: PlaceIndex) -> Iterator[Token]:
    for pattern, word in _PHRASES:
        text = pattern.sub(word, text)
    words, at = TOKEN.findall(text), 0
    while at < len(words):
        word, length = words[at], 1
        if mention := index.mention_at(words, at):
            length = mention.length
            yield Token(Sense.PLACE, " ".join(words[at : at + length]), mention)
        elif (word[0].isdigit() and len(word) <= _LONGEST_FIGURE) or word in ZEROS:
            yield Token(Sense.FIGURE, word)
        elif sense := SENSES.get(word, Sense.UNKNOWN):
            yield Token(sense, word)
        at += length


def senses_of(tokens: Sequence[Token]) -> str:
    return "".join(token.sense for token in tokens)


def parse(tokens: Sequence[Token], measure: str = "S") -> ParsedLine:
    """`measure` is what a bare figure counts. Raises NotPlainError."""
    for_today, tokens = _places_for_today(tokens), _essentials(tokens)
    senses, parsed = senses_of(tokens), ParsedLine()
    has_serial = _SERIAL_NUMBER.match(senses) and re.fullmatch(r"\d{1,3}", tokens[0].text)
    at = 1 if has_serial else 0
    while at < len(senses):
        if not (clause := _CLAUSE.match(senses, at)):
            raise _not_understood(tokens, at)
        own, at = tokens[at : clause.end()], clause.end()
        if clause["total"]:
            parsed.total = _figure_in(own)
            continue
        place = next(token for token in own if token.mention).place()
        parts = [own] if clause["whole"] else []
        while not clause["whole"] and (part := _PART.match(senses, at)):
            if part["own"]:
                parts.append(tokens[at : part.end()])
            elif not parts:
                break
            elif urgent := re.search("NU|UN", part["asides"] or ""):
                parts.append(tokens[at + 1 + urgent.start() : at + 1 + urgent.end()])
            at = part.end()
        if not parts:
            raise _not_understood(tokens, at)
        for said in parts:
            found = _statement_in(said, place, measure)
            parsed.statements.append(found._replace(is_for_today=place in for_today))
    if len({s[:2] for s in parsed.statements}) < len({s[:3] for s in parsed.statements}):
        raise NotPlainError(f"It has two figures for one cell. {PLAINLY}")
    return parsed


def _places_for_today(tokens: Sequence[Token]) -> set[PlaceIdentity]:
    """The word is of the place before it, or else of all."""
    everywhere, latest, found = False, list[PlaceIdentity](), set[PlaceIdentity]()
    for token in tokens:
        if token.mention:
            latest = list(token.mention.places[:1])
        everywhere |= token.sense is Sense.TODAY and not latest
        if everywhere or token.sense is Sense.TODAY:
            found.update(latest)
    return found


def _essentials(tokens: Sequence[Token]) -> list[Token]:
    senses = senses_of(tokens)
    idle = {at for found in _IDLE.finditer(senses) for at in range(*found.span())}
    # With today, a total beside a place is no running total.
    passed = "Tt:A" if Sense.TODAY in senses and senses.count(Sense.PLACE) == 1 else "Tt:"
    kept: list[Token] = []
    for token in (t for at, t in enumerate(tokens) if at not in idle and t.sense not in passed):
        if not (kept and token.sense is kept[-1].sense and token.sense in "S,"):
            kept.append(token)
    while kept and kept[-1].sense is Sense.PAUSE:
        kept.pop()
    return kept


def _statement_in(part: Sequence[Token], place: PlaceIdentity, measure: str) -> Statement:
    senses = senses_of(part)
    if senses[-1] in "XO":
        return statement(place, senses[-1], senses[-1] == "O")
    named = next((sense for sense in "UCBES" if sense in senses), None)
    if named == "E" and senses.count("Y") != 1:
        raise NotPlainError("Tests are taken only as in: Mela Hospital tested 500 yesterday.")
    if not named and any(re.fullmatch(r"\d{6}", token.text) for token in part):
        raise NotPlainError("The figure may be a PIN code. Write it with commas, or say samples.")
    return statement(place, measure if named in (None, "S") else str(named), _figure_in(part))


def statement(place: PlaceIdentity, sense: str, value: int) -> Statement:
    if sense in "SU" and place.kind == "lab":
        raise NotPlainError(f"{place.label} is a lab. Say capacity, backlog, open or closed.")
    if sense not in "SU" and place.kind == "district":
        raise NotPlainError(f"{place.label} is a district, so only its samples are taken.")
    return Statement(place, COLUMNS.get(sense, "open"), value)


def _figure_in(tokens: Sequence[Token]) -> int:
    return figure_of(next(token.text for token in tokens if token.sense is Sense.FIGURE))


def figure_of(text: str) -> int:
    try:
        return 0 if text in ZEROS else int(schema.COUNT.read(text[: _LONGEST_FIGURE + 1]))
    except CellError as error:
        raise NotPlainError(f"The figure {error}") from error


def _not_understood(tokens: Sequence[Token], at: int) -> NotPlainError:
    """It names the word that is most likely at fault."""
    for token in tokens:
        if token.sense in "MAYD":
            return NotPlainError(f"With {quoted(token.text)}, it may not be today's. {PLAINLY}")
    if odd := next((token for token in tokens if token.sense in "?K"), None):
        return NotPlainError(f"With {quoted(odd.text)}, its meaning is not plain. {PLAINLY}")
    if at >= len(tokens):
        return NotPlainError(f"There is no figure for {quoted(tokens[-1].text)}.")
    return NotPlainError(f"It does not say plainly which figure is whose. {PLAINLY}")
