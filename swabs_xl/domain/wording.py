"""Numbers and dates as an official in India reads them."""

import datetime
import math
import re
from collections.abc import Iterable

_LAKH, _CRORE = 100_000, 10_000_000


def grouped(number: float) -> str:
    """12345678 as 1,23,45,678."""
    return re.sub(r"(\d)(?=(\d\d)*\d{3}$)", r"\1,", str(round(number)))


def counted(number: float, noun: str) -> str:
    return f"{grouped(number)} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[str], most: int = 5) -> str:
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def rupees(amount: float) -> str:
    return f"₹{grouped(amount)}"


def rough_rupees(amount: float, *, round_up: bool = False) -> str:
    """In lakh or crore. Round up where the sentence promises "at most"."""
    whole = math.ceil if round_up else round
    for size, unit in ((_CRORE, "crore"), (_LAKH, "lakh")):
        if amount >= size:
            units, hundredths = divmod(whole(amount / size * 100), 100)
            return f"₹{grouped(units)}.{hundredths:02d} {unit}"
    return rupees(whole(amount))


def rounded_gap(gap: float) -> float:
    """Up, to a thousandth of a percent, so that an open gap never reads as zero."""
    return math.ceil(round(gap * 100_000, 6)) / 100_000


def percent(gap: float) -> str:
    return f"{100 * rounded_gap(gap):.3f} %"


def day_text(day: datetime.date) -> str:
    return f"{day.day} {day:%b %Y}"
