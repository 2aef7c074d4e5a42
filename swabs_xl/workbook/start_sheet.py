"""The template's Start sheet."""

from typing import Any

from swabs_xl.workbook import schema
from swabs_xl.workbook.pages import (
    GREY,
    LINE_POINTS,
    NAVY,
    PALE_AMBER,
    PALE_BLUE,
    line_count,
)

_LABEL_WIDTH, _TEXT_WIDTH = 19, 96
_FILE_ROUTE = "Save this file, and run: swabs-xl solve FILE. That writes a solved copy beside it."
_EXAMPLE_NOTICE = (
    "The labs and all the counts in this workbook are invented. Replace them with your own."
)


def write_start(book: Any, sheet: Any, *, macros: bool, is_example: bool) -> None:
    start = _StartWriter(book, sheet)
    start.banner("swabs-xl", bold=True, font_size=18, font_color=f"#{NAVY}")
    start.banner("Decides which lab tests which district's samples today, at the lowest cost.")
    if is_example:
        start.line("Example", _EXAMPLE_NOTICE, bg_color=f"#{PALE_AMBER}")
    start.section("What to do")
    start.line(
        "Step 1", "On Districts, enter each district's samples. Yellow cells are yours to edit."
    )
    start.line(
        "Step 2", "On Labs, enter each lab's capacity and backlog. Prices are on Parameters."
    )
    start.line("Step 3", f"{_FILE_ROUTE} The plan opens on Summary; results have blue tabs.")
    if macros:
        start.buttons({"Solve": "SolveClicked"})
        start.line("The button", "It does not work yet. Use the command in step 3.")
    start.section("Status")
    start.line(schema.LAST_RUN_LABEL, "Not solved yet.", lines=2)
    start.section("The sheets")
    for table in schema.INPUT_TABLES:
        optional = [
            f"An empty {column.header} means {column.if_empty}."
            for column in table.columns
            if column.if_empty in ("0", "Yes")
        ]
        start.line(table.name, " ".join([table.purpose, *optional]))
    start.gap()
    start.line(schema.FORMAT_LABEL, schema.FORMAT_VERSION, font_color=f"#{GREY}")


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

    def buttons(self, macros_by_caption: dict[str, str]) -> None:
        for position, (caption, macro) in enumerate(macros_by_caption.items()):
            place = {"x_offset": 175 * position, "y_offset": 8, "width": 160, "height": 40}
            self.sheet.insert_button(self.row, 1, {"macro": macro, "caption": caption, **place})
        self._next(42)

    def _next(self, height: float) -> None:
        self.sheet.set_row(self.row, height)
        self.row += 1
