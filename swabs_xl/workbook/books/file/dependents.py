"""Which formulas may have another value now, so that their last one must not be kept."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from openpyxl.utils import column_index_from_string

Place = tuple[str, str]  # sheet title and cell address

_TEXT = re.compile(r'"[^"]*"')
_REFERENCE = re.compile(
    r"(?<![\w.'])(?:(?:'((?:[^']|'')+)'|([\w.]+))!)?"
    r"(?:\$?([A-Z]{1,3})\$?\d+(?::\$?([A-Z]{1,3})\$?\d+)?|\$?([A-Z]{1,3}):\$?([A-Z]{1,3})"
    r"|\$?\d+:\$?\d+)(?![\w(])"
)
_UNTRACEABLE = re.compile(r"(?i)INDIRECT\(|OFFSET\(|\w\[")
_LAST_COLUMN = 16_384


def outdated(
    formulas: Mapping[Place, Any],
    names: Mapping[str, str],
    changed_sheets: Collection[str],
    changed_columns: Collection[tuple[str, int]],
) -> set[Place]:
    """Traced column by column, which errs towards too many. `formulas` are openpyxl cells."""
    changed: dict[str, set[int]] = defaultdict(set)
    for title, column in changed_columns:
        changed[title.casefold()].add(column)
    replaced = {title.casefold() for title in changed_sheets}
    found: set[Place] = set()
    waiting = {}
    for place, cell in formulas.items():
        text = _TEXT.sub("", str(getattr(cell.value, "text", cell.value)))
        text = re.sub(r"[\w.]+(?![\w.!(])", lambda word: names.get(word[0], word[0]), text)
        waiting[place] = set(_columns_read(text, place[0]))
        if changed_columns and _UNTRACEABLE.search(text):
            waiting[place] |= {(title, 1, _LAST_COLUMN) for title in changed}
    while True:
        fresh = [
            place
            for place, spans in waiting.items()
            if any(
                title in replaced or any(first <= column <= last for column in changed[title])
                for title, first, last in spans
            )
        ]
        if not fresh:
            return found
        for place in fresh:
            del waiting[place]
            changed[place[0].casefold()].add(formulas[place].column)
        found.update(fresh)


def _columns_read(formula: str, home: str) -> Iterator[tuple[str, int, int]]:
    for quoted, plain, first, last, whole_first, whole_last in _REFERENCE.findall(formula):
        title = (quoted.replace("''", "'") or plain or home).casefold()
        ends = [
            column_index_from_string(end) for end in (first, last, whole_first, whole_last) if end
        ]
        yield title, min(ends, default=1), max(ends, default=_LAST_COLUMN)
