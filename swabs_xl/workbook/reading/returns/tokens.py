"""A line as words of known sense, figures and places."""

import re
from typing import NamedTuple

from swabs_xl.workbook.reading.returns.places import TOKEN, Mention, PlaceIndex
from swabs_xl.workbook.reading.returns.vocabulary import PHRASES, SENSES, ZEROS, Sense

_PHRASES = [(re.compile(pattern), f" {word} ") for pattern, word in PHRASES.items()]
_PAUSES = set(",;|.!()[]{}।") | {"and"}
_HEEDED_SIGNS = set("?~%+<>≈₹#&×")  # each makes a figure less than plain
_NUMBERING = re.compile(r"\s*(?:\(?\d{1,3}[.)](?!\d)|\(?[a-z]\)|[-+•·>](?!\d))")
_AFTER_A_SERIAL_NUMBER = {
    (Sense.FIGURE,),
    (Sense.FIGURE, Sense.SAMPLES),
    (Sense.CLOSED,),
    (Sense.OPEN,),
    *((measure, Sense.FIGURE) for measure in (Sense.SAMPLES, Sense.CAPACITY, Sense.BACKLOG)),
}


class Token(NamedTuple):
    sense: Sense
    text: str
    mention: Mention | None = None


def tokens_of(text: str, index: PlaceIndex) -> list[Token]:
    """`text` has been through `name_key`. Words that change no meaning are left out."""
    if numbering := _NUMBERING.match(text):
        text = text[numbering.end() :]
    if re.search(r"[^\W\d],\d", text):  # a row of a CSV file, in which 682,125 is two cells
        text = re.sub(r"(?<=[^\W\d]),([\d,]+)", lambda cells: cells[0].replace(",", " , "), text)
    for pattern, word in _PHRASES:
        text = pattern.sub(word, text)
    words, tokens, at = TOKEN.findall(text), [], 0
    while at < len(words):
        if mention := index.mention_at(words, at):
            tokens.append(Token(Sense.PLACE, " ".join(words[at : at + mention.length]), mention))
            at += mention.length
            continue
        if (sense := _sense_of(words[at])) is not Sense.IDLE:
            tokens.append(Token(sense, words[at]))
        at += 1
    return _without_serial_number(tokens)


def _sense_of(word: str) -> Sense:
    if word[0].isdigit() or word in ZEROS:
        return Sense.FIGURE
    if word in _PAUSES:
        return Sense.PAUSE
    if word[0].isalnum() or word in _HEEDED_SIGNS:
        return SENSES.get(word, Sense.UNKNOWN)
    return Sense.IDLE  # dashes, colons and emoji


def _without_serial_number(tokens: list[Token]) -> list[Token]:
    """As in 5 Dehradun 7072. With a figure before each place, there is none."""
    senses = [token.sense for token in tokens if token.sense is not Sense.PAUSE]
    is_numbered = senses[:2] == [Sense.FIGURE, Sense.PLACE]
    if is_numbered and tuple(senses[2:]) in _AFTER_A_SERIAL_NUMBER:
        first = next(k for k, token in enumerate(tokens) if token.sense is Sense.FIGURE)
        if re.fullmatch(r"\d{1,3}", tokens[first].text):
            return tokens[first + 1 :]
    return tokens
