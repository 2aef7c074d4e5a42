"""Numbers, money and dates as an official reads them.

The currency decides how every figure is written, even a count in an error. So it is not passed
from hand to hand: `jobs/opening.py` puts it in force as a job starts, for that thread.
"""

import datetime
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from swabs_xl.domain.text.currency import RUPEE, Currency

_IN_FORCE = ContextVar("currency", default=RUPEE)
_LAKHS = (10_000_000, "crore"), (100_000, "lakh")
_MILLIONS = (1_000_000_000, "billion"), (1_000_000, "million")
_ROUGHLY_WHOLE = 1000  # from here on, a rough amount has no decimals


def currency() -> Currency:
    return _IN_FORCE.get()


def use_currency(new: Currency) -> None:
    _IN_FORCE.set(new)


@contextmanager
def in_currency(new: Currency) -> Iterator[None]:
    """Afterwards, the one from before is in force again."""
    before = _IN_FORCE.set(new)
    try:
        yield
    finally:
        _IN_FORCE.reset(before)


def grouped(number: float) -> str:
    """12345678 as 1,23,45,678, or as 12,345,678."""
    if currency().in_lakh:
        return re.sub(r"(\d)(?=(\d\d)*\d{3}$)", r"\1,", str(round(number)))
    return f"{round(number):,}"


def count_format() -> str:
    return _sheet_format("", 0)


def money_format() -> str:
    # Excel may turn a quoted dollar sign into the PC's own currency.
    sign = "[$$-409]" if currency().prefix == "$" else f'"{currency().prefix}"'
    return _sheet_format(sign, currency().decimals)


def _sheet_format(sign: str, decimals: int) -> str:
    """Excel has no locale-free Indian grouping, so those commas are placed by size."""
    end = "0" + (f".{'0' * decimals}" if decimals else "")
    large = rf"[>=10000000]{sign}##\,##\,##\,##{end};[>=100000]{sign}##\,##\,##{end};"
    usual = f"{sign}#,##{end}"
    return large + usual if currency().in_lakh else usual


def counted(number: float, noun: str) -> str:
    return f"{grouped(number)} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[str], most: int = 5) -> str:
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def rounded_money(amount: float) -> float:
    return round(amount, currency().decimals)


def money(amount: float) -> str:
    whole, _, part = f"{rounded_money(amount):.{currency().decimals}f}".partition(".")
    return f"{currency().prefix}{grouped(int(whole))}" + (f".{part}" if part.strip("0") else "")


def rough_money(amount: float, *, round_up: bool = False) -> str:
    """In lakh or crore, or in millions. Round up where the sentence promises "at most"."""
    whole = math.ceil if round_up else round
    for size, unit in _LAKHS if currency().in_lakh else _MILLIONS:
        if amount >= size:
            units, hundredths = divmod(whole(amount / size * 100), 100)
            return f"{currency().prefix}{grouped(units)}.{hundredths:02d} {unit}"
    parts = 10 ** currency().decimals if amount < _ROUGHLY_WHOLE else 1
    return money(whole(amount * parts) / parts)


def rounded_gap(gap: float) -> float:
    """Up, to a thousandth of a percent, so that an open gap never reads as zero."""
    return math.ceil(round(gap * 100_000, 6)) / 100_000


def percent(gap: float) -> str:
    return f"{100 * rounded_gap(gap):.3f} %"


def day_text(day: datetime.date) -> str:
    return f"{day.day} {day:%b %Y}"
