"""The Messages sheet: what to tell each district and lab."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from swabs_xl.domain.reports.messages import Message, messages_for
from swabs_xl.domain.result import Result
from swabs_xl.domain.text.contacts import chat_link, email_link, mobile_in
from swabs_xl.workbook.books.page import (
    HEADER,
    LINE_POINTS,
    PALE_AMBER,
    Area,
    Page,
    Style,
    line_count,
)
from swabs_xl.workbook.results.context import ReportContext
from swabs_xl.workbook.schema.kinds import Identifier

_WIDTHS = {"To": 26.0, "ID": 6, "Kind": 9, "Message": 56, "Send": 21}
_LONGEST_LINK = 2000  # Excel's limit is a little above that
_SEND_COLUMN, _MOST_LINES = 5, 27


def messages_page(result: Result, context: ReportContext) -> Page:
    messages = messages_for(
        result.problem, result.verdict, context.issued.revisions, context.briefing.waits
    )
    links = [list(_links(message)) for message in messages]
    widths = [*_WIDTHS.values(), *([16] if any(found[1:] for found in links) else [])]
    page = Page("Messages", widths, has_header=True)
    page.add(list(_WIDTHS), replace(HEADER, wrap=True))
    page.heights[1] = 2 * LINE_POINTS + 3  # room for the warning
    warning = context.watch.warning("Message")
    page.put_formula(1, 4, warning.text, warning.value)
    for message, found in zip(messages, links, strict=True):
        first, *rest = _in_cells(message.text)
        cells = message.to, Identifier().shown(message.id), message.kind, first
        row = page.add([*cells, *(label for label, _ in found)])
        page.fit_height(row, [1, 4])
        page.web_links.update({(row, at): link for at, (_, link) in enumerate(found, _SEND_COLUMN)})
        for text in rest:
            page.fit_height(page.add([f"{message.to}, continued", None, None, text]), [1, 4])
        if message.revision:
            page.areas.append(Area(row, 1, len(page.rows), 4, Style(fill=PALE_AMBER)))
    page.areas.append(Area(1, 1, len(page.rows), len(widths), Style(wrap=True, align="left")))
    return page


def _in_cells(text: str) -> list[str]:
    """A row can be only so tall."""
    cells: list[list[str]] = [[]]
    height = 0
    for line in text.split("\n"):
        needed = line_count(line, _WIDTHS["Message"] - 2)
        if cells[-1] and height + needed > _MOST_LINES:
            cells.append([])
            height = 0
        height += needed
        cells[-1].append(line)
    return ["\n".join(lines) for lines in cells]


def _links(message: Message) -> Iterator[tuple[str, str]]:
    """A message that is too long for a link must be pasted."""
    ways: dict[str, Callable[[str], str | None]] = {}
    if message.phone and (mobile := mobile_in(message.phone)):
        ways[f"to {mobile}"] = partial(chat_link, mobile)
    ways["by email"] = partial(email_link, message.email, message.subject)
    for way, link_with in ways.items():
        if (link := link_with(message.text)) and len(link) <= _LONGEST_LINK:
            yield f"Send {way}", link
        elif (link := link_with("")) and len(link) <= _LONGEST_LINK:
            yield f"Paste, and send {way}", link
