"""Whether the prices are in the workbook's currency."""

from collections.abc import Iterator, Mapping
from typing import Any

from swabs_xl.domain.findings import Finding, doubted
from swabs_xl.domain.problem import Parameters
from swabs_xl.domain.words.currency import RUPEE, currency_called
from swabs_xl.domain.words.wording import currency, listed
from swabs_xl.workbook import schema
from swabs_xl.workbook.reading.cells.rows import Row
from swabs_xl.workbook.schema.prices import Marked


def foreign_price(parameter: schema.Parameter, value: Any, code: str) -> str | None:
    ours = currency_called(code) or RUPEE
    if not isinstance(value, Marked) or ours.is_called(value.mark):
        return None
    only_shown = " If only the cell's format is wrong, set that to General." * value.is_format
    return in_other_currency(parameter, value.mark, ours.code) + only_shown


def in_other_currency(parameter: schema.Parameter, mark: str, code: str) -> str:
    return (
        f"{parameter.name} is in {mark}, but the Currency is {code}. Type it in {code}; or, if "
        f"all prices are in {mark}, set Currency on Parameters to that."
    )


def rupee_defaults(rules: Parameters, rows: Mapping[schema.Parameter, Row]) -> Iterator[Finding]:
    unchanged = [
        price
        for price in schema.PARAMETER_ROWS
        if price.is_price
        and (value := getattr(rules, price.key))
        and value in (price.default, price.in_template)
    ]
    if unchanged and currency().code != RUPEE.code:
        prices = listed((p.in_words(getattr(rules, p.key)) for p in unchanged), len(unchanged))
        message = (
            f"The Currency is {currency().code}, but these prices are still the figures that "
            f"swabs-xl has for rupees: {prices}. Type your own on Parameters."
        )
        row = rows.get(unchanged[0]) or rows.get(schema.CURRENCY)
        found = row.finding("value", message) if row else Finding("warning", message)
        yield doubted(found, "parameters")
