"""Matching names the way a person would, whatever their case or spacing."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad\ufffe\uffff]")
# Joiners shape Kannada and Hindi letters, so names keep them; only comparisons drop them.
_JOINERS = re.compile("[\u200c\u200d]")


def tidy(text: str) -> str:
    return " ".join(_INVISIBLE.sub("", _CONTROLS.sub(" ", text)).split())


def ascii_digits(text: str) -> str:
    return text if text.isascii() else re.sub(r"\d", lambda digit: str(int(digit[0])), text)


def name_key(text: str) -> str:
    key = ascii_digits(tidy(_JOINERS.sub("", unicodedata.normalize("NFKC", text)))).casefold()
    whole_number = re.fullmatch(r"0*(\d+?)(?:\.0)?", key)
    return whole_number[1] if whole_number else key


def nearest(text: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_key = {name_key(choice): choice for choice in choices}
    matches = get_close_matches(name_key(text), by_key, 1, cutoff)
    return by_key[matches[0]] if matches else None


def did_you_mean(text: str, choices: Iterable[str]) -> str:
    match = nearest(text, choices)
    return f" Did you mean '{match}'?" if match else ""


def quoted(value: object) -> str:
    text = tidy(f"{value:.15g}" if isinstance(value, float) else str(value))
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
