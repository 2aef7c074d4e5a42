"""Numbers and coordinates as people type them."""

import math
import re

from swabs_xl.domain.text.names import ascii_digits, quoted, tidy


class CellError(ValueError):
    """Its message follows the column's name: "Samples " + "is negative. ..."."""


_LOOKALIKES = str.maketrans("−．，－", "-.,-")
_ZERO_WORDS = {"nil", "-", "--", "–", "—", "−"}
_PLAIN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?")
_GROUPED = re.compile(r"(?:[1-9]\d{0,2}(?:[, ]\d{3})+|[1-9]\d?(?:[, ]\d\d)+[, ]\d{3})(?:\.\d+)?")
# One space may group digits, as in 1 500. But 300 200 is as likely an old figure and a new one.
_TWO_FIGURES = re.compile(r"\d(?:\s*[\n\r\t\v\u2028]\s*|\s{2,})\d|^\D*\d{3} \d{3}\D*$")
_DECIMAL_COMMA = re.compile(r"\d+,\d+")
_GROUPED_BY_DOT = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_EXPONENT = re.compile(r"[+-]?\d\.\d+e[+-]\d\d")
_PART = r"\d+(?:[.,]\d+)?"
_COORDINATE = re.compile(
    rf"(?P<before>[nsew])? ?(?P<sign>[+-])? ?(?P<degrees>{_PART})"
    rf"(?: ?(?:[°º˚]|deg(?:rees)?)"
    rf"(?: ?(?P<minutes>{_PART}) ?['′’](?: ?(?P<seconds>{_PART}) ?(?:[\"″”]|''|′′|’’)?)?)?)?"
    rf" ?(?P<after>north|south|east|west|[nsew])?"
)


def means_zero(text: str) -> bool:
    return tidy(text).casefold() in _ZERO_WORDS


def require_one_figure(text: str) -> None:
    """Before any tidying, which would join the lines."""
    if _TWO_FIGURES.search(text.strip()):
        raise CellError(
            f"is {quoted(text)}, which looks like two figures. Type just one, without spaces."
        )


def parse_number(text: str, *, large: bool = False) -> float:
    """`large` is for counts and prices, where 1.600 might mean sixteen hundred."""
    body = _plain_text(text)
    if means_zero(body):
        return 0.0
    sign = -1 if body.startswith("-") else 1
    body = re.sub(r"^[+-] ?", "", body)
    if large and _GROUPED_BY_DOT.fullmatch(body):
        raise CellError(
            f"is {quoted(text)}, which can be read in two ways. "
            f"Type {body.replace('.', '')} or {float(body):g}, whichever is meant."
        )
    if _GROUPED.fullmatch(body):
        body = re.sub("[, ]", "", body)
    elif _DECIMAL_COMMA.fullmatch(body) and (not large or re.fullmatch(r"\d{3,},\d\d?", body)):
        body = body.replace(",", ".")
    if not _PLAIN.fullmatch(body) or not math.isfinite(float(body)):
        raise CellError(f"is {quoted(text)}, which is not a number. Type it in digits only.")
    return sign * float(body)


def parse_coordinate(text: str, hemispheres: str) -> float:
    """`hemispheres` is "ns" or "ew": the letter for plus, then the one for minus."""
    if _EXPONENT.fullmatch(_plain_text(text)):
        return float(_plain_text(text))
    found = _COORDINATE.fullmatch(_plain_text(text))
    advice = f"Type degrees, such as {'12.9716' if hemispheres == 'ns' else '77.5946'}."
    if not found:
        raise CellError(f"is {quoted(text)}, which is not a coordinate. {advice}")
    marks = [mark[0] for mark in (found["before"], found["after"], found["sign"]) if mark]
    if any(mark not in hemispheres + "+-" for mark in marks):
        raise CellError(
            f"is {quoted(text)}, which points the wrong way. "
            "Check whether Latitude and Longitude are swapped."
        )
    parts = [
        float(found[part].replace(",", "."))
        for part in ("degrees", "minutes", "seconds")
        if found[part]
    ]
    if len(marks) > 1 or any(p >= 60 for p in parts[1:]) or any(p % 1 for p in parts[:-1]):
        raise CellError(f"is {quoted(text)}, whose parts do not fit together. {advice}")
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    return float(-degrees if marks and marks[0] in (hemispheres[1], "-") else degrees)


def _plain_text(text: str) -> str:
    return ascii_digits(tidy(text)).casefold().translate(_LOOKALIKES).removeprefix("'")
