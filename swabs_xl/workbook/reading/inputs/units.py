"""Whether a parameter's Unit and currency are ours. They are only labels, and convert nothing."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from swabs_xl.domain.findings import Finding, doubted
from swabs_xl.domain.problem import AUTO, Parameters
from swabs_xl.domain.text.currency import RUPEE, SIGNS, currency_called, known_currency
from swabs_xl.domain.text.names import name_key, quoted
from swabs_xl.domain.text.wording import currency, listed
from swabs_xl.workbook import schema
from swabs_xl.workbook.reading.cells.headers import Header
from swabs_xl.workbook.reading.cells.rows import Row
from swabs_xl.workbook.schema import Parameter
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.schema.prices import Marked

_SYNONYMS = {
    "sample": "test swab",
    "lab": "laboratory laboratorie stop",
    "km": "kilometre kilometer",
    "second": "s sec",
    "%": "percent percentage cent point",
    "time": "x × factor ratio multiplier",
    "district": "trip new",
}
_FILLERS = {"a", "an", "per", "each", "for", "in", "of", "no", "number", "count", "day", "n", "na"}
_FILLERS |= {"incl", "including", "with", "gst", "tax"}


def unit_column(header: Header) -> int | None:
    labels = header.labels.items()
    return next(
        (place for place, parts in labels if label_key(parts[-1]) in ("unit", "units")), None
    )


def unit_doubt(row: Row, parameter: Parameter, *, states_currency: bool) -> Finding | None:
    """Another currency is only a doubt in a workbook that states none, as older ones do."""
    place = unit_column(row.header)
    stated = row.grid.at(row.row, place) if place else None
    if not (place and parameter.unit and isinstance(stated, str)):
        return None
    ours = _words(parameter.unit.replace(RUPEE.sign, ""))
    if parameter.is_price:
        if stated == parameter.unit:  # as the template has it; a solve puts that right
            return None
        stated_words = re.findall(r"[^\s/()]+", stated)
        ours.update(*(_words(word) for word in stated_words if currency().is_called(word)))
        foreign = [w for w in stated_words if known_currency(w) and not currency().is_called(w)]
        if foreign and states_currency:
            message = in_other_currency(parameter, foreign[0], currency().code)
            return row.grid.finding(row.row, place, f"{message} Then correct this cell.")
    ours.update(*(_words(_SYNONYMS.get(word, "")) for word in set(ours)))
    if _words(stated) <= ours | _FILLERS or row.values["value"] in (None, AUTO):
        return None
    value = parameter.kind.shown(row.values["value"])
    message = (
        f"{parameter.name} is taken as {value:.12g} {parameter.unit_now}, "
        f"not in {quoted(stated)}. Convert the value, and correct this cell."
    )
    found = row.grid.finding(row.row, place, message, "warning")
    return doubted(found, "parameters") if parameter.affects_results else found


def _words(text: str) -> set[str]:
    words = re.findall(rf"[^\W\d_]+|\d+|[%×{SIGNS}]", name_key(text).replace("k.m", "km"))
    return {word.removesuffix("s") if len(word) > 2 else word for word in words}


def foreign_price(parameter: schema.Parameter, value: Any, code: str) -> str | None:
    ours = currency_called(code) or RUPEE
    if not isinstance(value, Marked) or ours.is_called(value.mark):
        return None
    only_shown = (
        " If only the cell's format is wrong, set that to General." if value.is_format else ""
    )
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
            f"swabs-xl has for rupees: {prices}. Type your own on Parameters, also under Advanced."
        )
        row = rows.get(unchanged[0]) or rows.get(schema.CURRENCY)
        found = row.finding("value", message) if row else Finding("warning", message)
        yield doubted(found, "parameters")
