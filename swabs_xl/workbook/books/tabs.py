"""The order and the colours of our sheets' tabs."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from swabs_xl.workbook.books.grid import in_reference


class Group(NamedTuple):
    name: str
    colour_name: str
    colour: str
    sheets: tuple[str, ...]


GROUPS = (
    Group("What you fill in", "yellow", "F2B600", ("Start", "Districts", "Labs", "Parameters")),
    Group(
        "Results",
        "blue",
        "2E75B6",
        (
            "Summary", "Assignments", "Costs", "Backlog", "Bounds", "Problems", "Dispatch",
            "Messages", "Lab load", "Map", "Review", "Past days", "Comparison",
        ),
    ),
    Group(
        "Optional inputs",
        "grey",
        "7F7F7F",
        ("Returns", "Calendar", "Blocked routes", "Distances", "Usual trips", "Scenarios"),
    ),
)  # fmt: skip
ORDER = tuple(name for group in GROUPS for name in group.sheets)


def tab_colour(name: str) -> str:
    return next((group for group in GROUPS if name in group.sheets), GROUPS[1]).colour


def title_before(name: str, titles: Collection[str], outputs: Mapping[str, str]) -> str | None:
    """Of the sheet that a new one is to follow; None puts it last. `outputs` are titles by name."""
    earlier = ORDER[: ORDER.index(name)] if name in ORDER else ()
    nearest_first = (outputs.get(other, other) for other in reversed(earlier))
    return next((title for title in nearest_first if title in titles), None)


def link_if_there(name: str) -> str:
    """A formula that always shows the name. A plain link to a missing sheet raises an alert."""
    target = f"{in_reference(name)}!A1"
    return f'=IF(ISREF(INDIRECT("{target}")),HYPERLINK("#{target}","{name}"),"{name}")'
