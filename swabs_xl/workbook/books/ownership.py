"""Which sheets are ours to replace.

Each output sheet is marked by a defined name that points at it. A sheet that the user made has
no such mark, and one that they renamed no longer has our title, so both are left alone.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count

from swabs_xl.workbook.books.grid import in_reference
from swabs_xl.workbook.books.page import Page

_MARK_PREFIX = "swabs_xl_sheet_"
LAST_RUN_NAME = "swabs_xl_last_run"  # of the cell on Start that the macro writes in
# The user writes on these. All our other sheets are protected, since a solve would erase a note.
SHARED_SHEETS = ("Returns", "Assignments", "Past days")


def mark_for(page_name: str) -> str:
    return _MARK_PREFIX + page_name.replace(" ", "_")


def is_mark(name: str) -> bool:
    return name.startswith(_MARK_PREFIX)


def mark_target(title: str) -> str:
    # A whole column, so that deleting rows does not break it.
    return f"{in_reference(title)}!$A:$A"


def owned_titles(names: Mapping[str, str], titles: Iterable[str]) -> dict[str, str]:
    """From defined names and what they refer to: the title of each page that we wrote."""
    titles, owned = set(titles), {}
    for name, target in names.items():
        if is_mark(name):
            page_name = name.removeprefix(_MARK_PREFIX).replace("_", " ")
            title = target.removeprefix("=").rpartition("!")[0].strip("'")
            ours = re.fullmatch(rf"{re.escape(page_name)}( \(results( \d+)?\))?", title)
            if ours and title in titles:
                owned[page_name] = title
    return owned


def free_title(page_name: str, titles: Iterable[str]) -> str:
    taken = {title.casefold() for title in titles}
    for candidate in (page_name, f"{page_name} (results)"):
        if candidate.casefold() not in taken:
            return candidate
    numbered = (f"{page_name} (results {number})" for number in count(2))
    return next(candidate for candidate in numbered if candidate.casefold() not in taken)


def as_written(pages: Iterable[Page], emptied: Iterable[str]) -> list[Page]:
    """Protected where need be, and with a blank one for each of the names that are emptied."""
    return [
        *(replace(p, is_protected=not (p.hidden or p.name in SHARED_SHEETS)) for p in pages),
        *(Page(name, [12], [[None]], is_protected=True) for name in emptied),
    ]
