"""Matching names the way a person would, whatever their case or spacing."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad\ufffe\uffff]")
# Joiners shape Kannada and Hindi letters, so names keep them; only comparisons drop them.
_JOINERS = re.compile("[\u200c\u200d]")
_SAME_SOUND = str.maketrans("cqwz", "kkvj")
_MOST_GUESSES = 2


def tidy(text: str) -> str:
    return " ".join(_INVISIBLE.sub("", _CONTROLS.sub(" ", text)).split())


def ascii_digits(text: str) -> str:
    return text if text.isascii() else re.sub(r"\d", lambda digit: str(int(digit[0])), text)


def name_key(text: str) -> str:
    key = ascii_digits(tidy(_JOINERS.sub("", unicodedata.normalize("NFKC", text)))).casefold()
    whole_number = re.fullmatch(r"0*(\d+?)(?:\.0)?", key)
    return whole_number[1] if whole_number else key


def likely(text: str, choices: Iterable[str]) -> list[str]:
    """What the text may well be a slip or another spelling of. A poor guess is worse than none."""
    wanted = _words(text)
    by_words = {_words(choice): choice for choice in choices}
    for matches in _same_words, _words_left_out:
        if found := [choice for words, choice in by_words.items() if matches(wanted, words)]:
            return found if len(found) <= _MOST_GUESSES else []
    return []


def spelt_alike(one: str, other: str) -> bool:
    """Word for word."""
    return _same_words(_words(one), _words(other))


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\d+|[^\s\d_.,:;()/&*?-]+", name_key(text)))


def _same_words(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    if len(one) == len(other):
        return all(map(_alike, one, other))
    return "".join(one) == "".join(other)


def _words_left_out(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    fewer, more = sorted((one, other), key=len)
    is_telling = len(fewer) < len(more) and any(
        len(word) > 2 and not word.isdigit() for word in fewer
    )
    return is_telling and all(any(_alike(word, own) for own in more) for word in fewer)


def _alike(one: str, other: str) -> bool:
    if one == other or one.isdigit() or other.isdigit() or _sound(one[0]) != _sound(other[0]):
        return one == other
    sounds_same = _sound(one) == _sound(other) and len(_sound(one)) > 2
    return (
        sounds_same
        or sorted(one) == sorted(other)
        or SequenceMatcher(None, one, other).ratio() >= 0.83
    )


def _sound(word: str) -> str:
    """Without what differs between English spellings of one Indian name."""
    plain = word.translate(_SAME_SOUND)
    return re.sub(r"(.)\1+", r"\1", plain[0] + re.sub("[aeiouyh]", "", plain[1:]))


HINT = " Did you mean "


def did_you_mean(text: str, choices: Iterable[str]) -> str:
    return offered(likely(text, choices))


def offered(names: Iterable[str]) -> str:
    guesses = " or ".join(f"'{name}'" for name in names)
    return f"{HINT}{guesses}?" if guesses else ""


def quoted(value: object, longest: int = 60) -> str:
    text = tidy(f"{value:.15g}" if isinstance(value, float) else str(value))
    return f"'{text}'" if len(text) <= longest else f"'{text[: longest - 3]}...'"
