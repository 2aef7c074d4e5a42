"""The template's Start sheet."""

from typing import Any

from swabs_xl.workbook import schema
from swabs_xl.workbook.books.grid import in_reference
from swabs_xl.workbook.books.ownership import LAST_RUN_NAME
from swabs_xl.workbook.books.page import (
    GREY,
    LINE_POINTS,
    LINK_BLUE,
    NAVY,
    PALE_AMBER,
    PALE_BLUE,
    line_count,
)
from swabs_xl.workbook.books.tabs import GROUPS, link_if_there

_Pair = tuple[int, int]

_LABEL_WIDTH, _TEXT_WIDTH = 25, 90
_FILE_ROUTE = (
    "Save this file and email it to whoever runs swabs-xl for you, or run: swabs-xl solve FILE. "
    "Either gives you a solved copy."
)
_FILL_IN = (
    ("Districts", "Type each district's Samples for today. Yellow cells are yours to edit."),
    ("Labs", "Type each lab's Capacity and Backlog. Then check the Date and prices on Parameters."),
)
_SOLVE = (
    "Click it, and wait about a quarter of a minute. The plan opens on Summary. Tomorrow, click "
    "Next day first: it carries forward the samples that still wait."
)
_OTHER_BUTTONS = {
    "Check my changes": (
        "CheckClicked",
        "Keeps the plan on Assignments, with your edits, and prices it.",
    ),
    "Take figures": ("TakeClicked", "Fills in Districts and Labs from the messages on Returns."),
    "Compare": ("CompareClicked", "Solves each row of Scenarios, to set them side by side."),
}
_UNDER_WAY = "On Assignments, type Yes under Fixed for what has gone, and Solve again."
_INPUTS = {
    table.name: table.purpose.removeprefix("Optional. ")
    for table in (schema.RETURNS, *schema.TEMPLATE_TABLES)
}
_PURPOSES = {
    **_INPUTS,
    "Summary": "The day on one page. It and the other results appear when you solve.",
    "Dispatch": "A card for each district, to print and hand to its driver.",
    "Messages": "A short text for each district and lab, ready to paste into a chat.",
    "Assignments": "Which lab gets how many of each district's samples. You may edit it.",
    "Review": "What each lab did in the last days, and the outlook for the next nights.",
    "Backlog": "How many of each district's samples wait, and how long, the worst first.",
    "Map": "The trips, the labs, and the headquarters where samples wait.",
    "Lab load": "What each lab can test, gets and keeps.",
    "Costs": "Money to pay and penalties, by district.",
    "Bounds": "How close to the cheapest possible the plan is proven to be.",
    "Past days": "A row for each finished day. Next day adds it.",
    "Comparison": "The rows of Scenarios side by side. Compare makes it.",
}
_BLOCKED = (
    "Then macros are blocked. Click Enable Content on the yellow bar. If the bar is red, close "
    "this file, right-click it, choose Properties and tick Unblock."
)
_FORBIDDEN = (
    "Click End. This PC forbids Office to start programs. Ask your IT office to let Excel start "
    "cmd.exe; allowing only Python does not help. Until then, do as below."
)
_EXAMPLE_NOTICE = (
    "The labs and all the counts in this workbook are invented. Replace them with your own."
)


def write_start(book: Any, sheet: Any, *, macros: bool, is_example: bool) -> None:
    start = _StartWriter(book, sheet)
    start.banner("swabs-xl", bold=True, font_size=18, font_color=f"#{NAVY}")
    start.banner("Decides which lab tests which district's samples today, at the lowest cost.")
    if is_example:
        start.notice(schema.EXAMPLE_LABEL, _EXAMPLE_NOTICE)
    start.section("Three steps")
    for number, (name, text) in enumerate(_FILL_IN, 1):
        start.line(f"{number}. {name}", text)
    start.line("3. Solve", _SOLVE if macros else _FILE_ROUTE)
    if macros:
        start.main_buttons()
    start.section("Status")
    book.define_name(LAST_RUN_NAME, f"={schema.START}!$B${start.row + 1}")
    start.status(schema.LAST_RUN_LABEL, "Not solved yet.", 4, "Not done")
    start.status(schema.RESULTS_LABEL, schema.NO_RESULTS, 2, "WARNING")
    start.section("When you need more")
    start.line("If vans have left", _UNDER_WAY)
    for caption, (macro, text) in _OTHER_BUTTONS.items() if macros else ():
        start.button(caption, macro, text)
    for group in GROUPS:
        start.section(f"{group.name}: the {group.colour_name} tabs")
        for name in (name for name in group.sheets if name in _PURPOSES):
            start.link(name, _PURPOSES[name], group.colour)
    if macros:
        start.section("Help")
        start.line("A click does nothing", _BLOCKED)
        start.line("Error 70 appears", _FORBIDDEN)
        start.line("Without buttons", _FILE_ROUTE)
    start.gap()
    start.line(schema.FORMAT_LABEL, schema.FORMAT_VERSION, font_color=f"#{GREY}")


def add_solve_button(sheet: Any) -> None:
    """Above the headers, in their own row, which stays in view."""
    sheet.set_row(0, 46)
    _add_button(sheet, (0, 0), "Solve", "SolveClicked", (120, 28), (6, 4))


def _add_button(
    sheet: Any, cell: _Pair, caption: str, macro: str, size: _Pair, offset: _Pair
) -> None:
    place = {"width": size[0], "height": size[1], "x_offset": offset[0], "y_offset": offset[1]}
    sheet.insert_button(*cell, {"macro": macro, "caption": caption, **place})


class _StartWriter:
    def __init__(self, book: Any, sheet: Any) -> None:
        self.book, self.sheet, self.row = book, sheet, 0
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, 1, _TEXT_WIDTH)

    def banner(self, text: str, **look: Any) -> None:
        self.sheet.write_string(self.row, 0, text, self.book.add_format({**look, "valign": "top"}))
        self._next(look.get("font_size", 11) * 1.8)

    def gap(self) -> None:
        self._next(8)

    def section(self, title: str) -> None:
        self.gap()
        look = {"bold": True, "font_color": f"#{NAVY}", "bg_color": f"#{PALE_BLUE}"}
        self.sheet.write_row(self.row, 0, [title, None], self.book.add_format(look))
        self._next(LINE_POINTS)

    def line(self, label: str, text: str | int, lines: int = 1, **look: Any) -> None:
        look = {"valign": "vcenter", "align": "left", "text_wrap": True, **look}
        self.sheet.write(self.row, 0, label, self.book.add_format({**look, "bold": True}))
        self.sheet.write(self.row, 1, text, self.book.add_format(look))
        self._next(LINE_POINTS * max(lines, line_count(str(text), _TEXT_WIDTH)) + 3)

    def link(self, name: str, text: str, colour: str) -> None:
        look = {"valign": "vcenter", "font_color": f"#{LINK_BLUE}", "underline": 1, "indent": 1}
        look = self.book.add_format({**look, "left": 5, "left_color": f"#{colour}"})
        row = self.row
        self.line(name, text)
        if name in _INPUTS:
            self.sheet.write_url(row, 0, f"internal:{in_reference(name)}!A1", look, name)
        else:
            self.sheet.write_formula(row, 0, link_if_there(name), look, name)

    def status(self, label: str, text: str, lines: int, bad_start: str) -> None:
        rule = {"type": "text", "criteria": "begins with", "value": bad_start}
        look = self.book.add_format({"bg_color": f"#{PALE_AMBER}", "bold": True})
        self.sheet.conditional_format(self.row, 1, self.row, 1, {**rule, "format": look})
        self.line(label, text, lines)

    def notice(self, label: str, text: str) -> None:
        """Its colour goes when its words do."""
        look = self.book.add_format({"bg_color": f"#{PALE_AMBER}"})
        self.sheet.conditional_format(
            self.row, 0, self.row, 1, {"type": "no_blanks", "format": look}
        )
        self.line(label, text)

    def main_buttons(self) -> None:
        _add_button(self.sheet, (self.row, 1), "Solve", "SolveClicked", (240, 64), (0, 8))
        _add_button(self.sheet, (self.row, 1), "Next day", "NextDayClicked", (110, 36), (256, 22))
        self._next(58)

    def button(self, caption: str, macro: str, text: str) -> None:
        _add_button(self.sheet, (self.row, 0), caption, macro, (174, 26), (2, 3))
        self.line(caption, text)
        self.sheet.set_row(self.row - 1, 24)

    def _next(self, height: float) -> None:
        self.sheet.set_row(self.row, height)
        self.row += 1
