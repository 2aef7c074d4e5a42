"""Prices, which may be typed with a currency, and the currency itself."""

import re
from functools import cache
from typing import Any, Self

from swabs_xl.domain.text.currency import KNOWN, SIGNS, Currency, currency_called, known_currency
from swabs_xl.domain.text.names import ascii_digits, did_you_mean, quoted, tidy
from swabs_xl.domain.text.wording import currency
from swabs_xl.workbook.books.grid import InCurrency
from swabs_xl.workbook.schema.kinds import Kind, Number
from swabs_xl.workbook.schema.numbers import CellError, parse_number

_CENTS_AFTER_COMMA = re.compile(r"\d{1,2},\d\d?")


class Marked(float):
    """A price, with the currency as it was typed beside it, or as its cell's format shows it."""

    mark: str
    is_format: bool

    def __new__(cls, amount: float, mark: str = "", *, is_format: bool = False) -> Self:
        price = super().__new__(cls, amount)
        price.mark, price.is_format = mark, is_format
        return price


class Price(Number):
    def _as_number(self, value: str | float) -> float:
        if isinstance(value, InCurrency):
            return Marked(value, value.sign, is_format=True)
        if not isinstance(value, str):
            return super()._as_number(value)
        found = _marked(currency()).fullmatch(ascii_digits(tidy(value)).removeprefix("'"))
        marks = [mark for mark in (found["before"], found["after"]) if mark] if found else []
        meant = {currency() if currency().is_called(m) else currency_called(m) for m in marks}
        if not found or len(meant) > 1:
            return parse_number(value, large=True)
        figure, its_currency = found["figure"], meant.pop() if meant else currency()
        if _CENTS_AFTER_COMMA.fullmatch(figure) and its_currency and not its_currency.in_lakh:
            figure = figure.replace(",", ".")
        amount = parse_number(figure, large=True)
        return Marked(amount, marks[0]) if marks else amount


class LabPrice(Price):
    def _parse(self, value: str | float) -> float:
        price = super()._parse(value)
        if isinstance(price, Marked) and not currency().is_called(price.mark):
            raise CellError(
                f"is in {price.mark}, but the Currency is {currency().code}. Type it in "
                f"{currency().code}, in a cell whose format is General."
            )
        return float(price or 0)


@cache
def _marked(ours: Currency) -> re.Pattern[str]:
    """Not any word is a mark: 5 lakh and 2k are no prices."""
    words = {word for c in (ours, *KNOWN) for word in (c.code, c.sign, *c.words.split())}
    known = (
        re.escape(w) + ("s?" if len(w) > 3 else "") for w in sorted(words, key=len, reverse=True)
    )
    mark = rf"(?i:(?:rs|tk|fr)\.|{'|'.join(known)})|(?!NIL)[A-Z]{{3}}|[{SIGNS}]"
    return re.compile(rf"(?P<before>{mark})? ?(?P<figure>.+?) ?(?:/[-=]|(?P<after>{mark}))?")


class CurrencyName(Kind):
    @property
    def description(self) -> str:
        return "a currency's code or sign, such as INR, EUR or $"

    def _parse(self, value: str | float) -> str:
        # As in "Euro (€)" or "US dollars"
        words = re.findall(r"[^\s()]+", tidy(str(value)))
        named = {known.code for word in words if (known := known_currency(word))}
        found = currency_called(words[0]) if len(words) == 1 else None
        if found:
            return found.code
        if len(named) == 1 and all(known_currency(w) or w in ("US", "Indian") for w in words):
            return named.pop()
        hint = did_you_mean(str(value), (word for c in KNOWN for word in c.words.split()))
        raise CellError(f"is {quoted(value)}.{hint} Type {self.description}.")

    def validation(self) -> dict[str, Any]:
        return {"validate": "list", "source": [c.code for c in KNOWN], "show_error": False}
