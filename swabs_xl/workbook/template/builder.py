"""Build the input workbook from the schema. The same input always gives the same bytes."""

import datetime
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import resources
from itertools import count
from typing import Any

import xlsxwriter

from swabs_xl.disk.files import File
from swabs_xl.domain.problem import Problem, currency_of
from swabs_xl.domain.scenario import Scenario, extra_as_typed, offices_scenarios, reports_scenarios
from swabs_xl.domain.text.currency import RUPEE
from swabs_xl.domain.text.wording import count_format, in_currency
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.grid import address
from swabs_xl.workbook.books.ownership import mark_for, mark_target
from swabs_xl.workbook.books.page import (
    BOTTOM_INCHES,
    INPUT_YELLOW,
    LINE_POINTS,
    MARGIN_INCHES,
    NAVY,
    PALE_BLUE,
    PORTRAIT_WIDTH,
    TOP_INCHES,
    Page,
    capped_widths,
    line_count,
    text_width,
)
from swabs_xl.workbook.books.tabs import ORDER, tab_colour
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.csv_files import read_csv_pair
from swabs_xl.workbook.reading.inputs.parameters import with_values
from swabs_xl.workbook.schema.dates import Date
from swabs_xl.workbook.schema.kinds import Coordinate, Kind, Number, Reference, Text
from swabs_xl.workbook.template.macro import vba_project
from swabs_xl.workbook.template.start_sheet import add_solve_button, write_start

_EDITABLE = {"bg_color": f"#{INPUT_YELLOW}", "border": 1, "border_color": "#D9D9D9"}
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": f"#{NAVY}", "valign": "vcenter"}
_MEANING_WIDTH = 63
_UNFOLD = "To see these, click the + in the left margin."
_A4 = 9
# For this workbook alone, they override whatever another project has left in the add-in's settings.
XLWINGS_PINS = {
    "ADD_WORKBOOK_TO_PYTHONPATH": "false",  # it fails on OneDrive
    "USE UDF SERVER": "False",  # it needs a DLL that the zip lacks
    "PYTHONPATH": "",
}
TEMPLATE_VALUES = {p: p.in_template for p in schema.PARAMETER_ROWS if p.in_template is not None}

Cells = dict[str, object]  # by column


def example_problem() -> Problem:
    folder, names = resources.files(__package__) / "example", ("districts.csv", "labs.csv")
    districts, labs = (File(name, (folder / name).read_bytes()) for name in names)
    with in_currency(RUPEE):
        return read_csv_pair(districts, labs, TEMPLATE_VALUES)


def blank_problem() -> Problem:
    return with_values(Problem((), ()), TEMPLATE_VALUES)


def build_example(*, macros: bool) -> bytes:
    return build_workbook(example_problem(), macros=macros, is_example=True, for_office=True)


def build_workbook(
    problem: Problem,
    *,
    macros: bool,
    is_example: bool = False,
    for_office: bool = False,
    rows: Mapping[str, Sequence[Cells]] | None = None,
) -> bytes:
    """The problem gives the parameters, and the districts and labs unless `rows` has them."""
    content = io.BytesIO()
    book = _new_book(content, macros=macros)
    write_start(
        book, book.get_worksheet_by_name(schema.START), macros=macros, is_example=is_example
    )
    with in_currency(currency_of(problem.parameters)):
        scenarios = (offices_scenarios if for_office else reports_scenarios)(problem)
        own_rows = input_rows(problem, scenarios)
        rows = own_rows if rows is None else {**(own_rows if for_office else {}), **rows}
        _write_inputs(book, problem, rows)
    if macros:
        add_solve_button(book.get_worksheet_by_name(schema.DISTRICTS.name))
        stub = io.BytesIO()
        _new_book(stub, macros=True).close()
        book.add_vba_project(io.BytesIO(vba_project(stub.getvalue())), is_stream=True)
        book.set_vba_name("ThisWorkbook")
        for number, sheet in enumerate(book.worksheets(), 1):
            sheet.set_vba_name(f"Sheet{number}")
    book.close()
    return content.getvalue()


def _write_inputs(book: Any, problem: Problem, rows: Mapping[str, Sequence[Cells]]) -> None:
    for table in schema.TEMPLATE_TABLES:
        sheet = book.get_worksheet_by_name(table.name)
        sheet.freeze_panes(1, 2 if table.lists_places else 0)
        sheet.repeat_rows(0)
        sheet.set_row(0, 22)
        if table is schema.PARAMETERS:
            _write_parameters(book, sheet, problem)
        else:
            _write_table(book, sheet, table, rows.get(table.name, []))
    _write_returns(book, book.get_worksheet_by_name(schema.RETURNS.name))
    for noun, table in (("district", schema.DISTRICTS), ("lab", schema.LABS)):
        names = f"=OFFSET({table.name}!$B$1,1,0,MAX(1,COUNTA({table.name}!$A:$A)-1),1)"
        book.define_name(f"{noun}_names", names)


def _new_book(content: io.BytesIO, *, macros: bool) -> Any:
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    book.set_properties({"title": "swabs-xl", "created": datetime.datetime(2026, 1, 1)})
    book.set_tab_ratio(85)
    inputs = schema.START, schema.RETURNS.name, *(table.name for table in schema.TEMPLATE_TABLES)
    for title in sorted(inputs, key=ORDER.index):
        if macros and title == schema.SCENARIOS.name:  # not last, where drafts are added
            _add_xlwings_settings(book)
        sheet = book.add_worksheet(title)
        sheet.set_tab_color(f"#{tab_colour(title)}")
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(MARGIN_INCHES, MARGIN_INCHES, TOP_INCHES, BOTTOM_INCHES)
        sheet.set_footer("&L{}&C{}&R{}".format(*Page(title, []).footer))
    return book


def _add_xlwings_settings(book: Any) -> None:
    sheet = book.add_worksheet(schema.XLWINGS_SETTINGS)
    for row, setting in enumerate(XLWINGS_PINS.items()):
        sheet.write_row(row, 0, setting)
    sheet.hide()


def input_rows(problem: Problem, scenarios: Sequence[Scenario]) -> dict[str, list[Cells]]:
    districts, labs = Directory.of_districts(problem), Directory.of_labs(problem)
    return {
        schema.DISTRICTS.name: [{**vars(d), "urgent": d.urgent or None} for d in problem.districts],
        schema.LABS.name: [
            {**vars(lab), "district": districts.reference_to(lab.district_id)}
            for lab in problem.labs
        ],
        schema.SCENARIOS.name: [
            {
                **scenario.values,
                "name": scenario.name,
                "emptied": "; ".join(map(districts.reference_to, scenario.emptied)),
                "closed": "; ".join(map(labs.reference_to, scenario.closed)),
                "extra": extra_as_typed(problem, scenario.extra),
            }
            for scenario in scenarios
        ],
    }


def _write_table(book: Any, sheet: Any, table: schema.Table, rows: Sequence[Cells]) -> None:
    wanted = (c for c in table.columns if not c.on_request or any(c.key in row for row in rows))
    table = replace(table, columns=tuple(wanted))
    kinds = [column.kind for column in table.columns if column.kind]
    columns = [
        [kind.shown(row[c.key]) if _is_stated(row, c) else None for row in rows]
        for c, kind in zip(table.columns, kinds, strict=True)
    ]
    needed = [
        max([column.width, *(text_width(v) + 2 for v in values if isinstance(v, str))])
        for column, values in zip(table.columns, columns, strict=True)
    ]
    widths = capped_widths(needed, [isinstance(kind, Text) for kind in kinds])
    if sum(widths) > PORTRAIT_WIDTH:
        sheet.set_landscape()
    for row, cells in enumerate(zip(*columns, strict=True), 1):
        lines = (
            line_count(v, w - 2)
            for v, w in zip(cells, widths, strict=True)
            if isinstance(v, str) and len(v) > w / 2
        )
        if (most := max(lines, default=1)) > 1:
            sheet.set_row(row, LINE_POINTS * most + 3)
    for place, (column, kind, values) in enumerate(zip(table.columns, kinds, columns, strict=True)):
        look = _look(kind)
        editable = book.add_format({**_EDITABLE, **look, "valign": "vcenter"})
        sheet.set_column(place, place, widths[place], editable)
        header = {**_HEADER, "align": look["align"], "indent": 1, "valign": "bottom"}
        sheet.write_string(0, place, column.header, book.add_format(header))
        for row, value in enumerate(values, 1):
            if value is not None:
                _write_value(sheet, row, place, value, editable)
        empty = f" If empty: {column.if_empty}." if column.if_empty else ""
        tip = f"{column.help} Type {kind.description}.{empty}"
        sheet.data_validation(0, place, 0, place, {"validate": "any", "input_message": tip})
        _validate(sheet, (1, place, table.most_rows, place), column.header, kind)
    _explain(sheet, table)


def _explain(sheet: Any, table: schema.Table) -> None:
    """In a box beside the table, where it cannot be taken for data."""
    if table.example:
        sheet.set_landscape()
        sheet.set_header(f"&L{table.purpose}")
        look = {"width": 300, "height": 130, "x_offset": 12, "y_offset": 6}
        colours = {"fill": {"color": f"#{PALE_BLUE}"}, "line": {"none": True}}
        text = f"{table.purpose}\n\nFor example: {table.example}"
        sheet.insert_textbox(1, len(table.columns), text, look | colours)


def _is_stated(row: Cells, column: schema.Column) -> bool:
    """For a parameter, None means "none"."""
    return column.key in row if column.on_request else row.get(column.key) not in (None, "")


def _write_returns(book: Any, sheet: Any) -> None:
    """As text, so that a pasted line is never taken for a formula or a date."""
    look = {"valign": "vcenter", "text_wrap": True, "indent": 1}
    looks = {**_EDITABLE, **look, "num_format": "@"}, look
    for place, (column, own) in enumerate(zip(schema.RETURNS.columns, looks, strict=True)):
        sheet.set_column(place, place, column.width, book.add_format(own))
        sheet.write_string(0, place, column.header, book.add_format({**_HEADER, "indent": 1}))
    sheet.freeze_panes(1, 0)
    sheet.set_row(0, 22)
    _explain(sheet, schema.RETURNS)
    book.define_name(mark_for(sheet.name), f"={mark_target(sheet.name)}")


def _write_parameters(book: Any, sheet: Any, problem: Problem) -> None:
    plain = book.add_format({"valign": "vcenter", "text_wrap": True, "indent": 1})
    look = {**_EDITABLE, "valign": "vcenter", "align": "right", "indent": 1}
    # As text, or Excel would guess what 3/4/26 means, by the PC's country.
    editable, as_text = book.add_format(look), book.add_format({**look, "num_format": "@"})
    widths = {"Parameter": 24, "Value": 14, "Unit": 16, "Meaning": _MEANING_WIDTH}
    for place, (header, width) in enumerate(widths.items()):
        look = {**_HEADER, "align": "right" if header == "Value" else "left", "indent": 1}
        sheet.set_column(place, place, width)
        sheet.write_string(0, place, header, book.add_format(look))
    heading = book.add_format({"bold": True, "font_color": f"#{NAVY}", "bg_color": f"#{PALE_BLUE}"})
    rows, folding = count(1), dict[str, object]()
    sheet.outline_settings(symbols_below=False)
    for group, parameters in schema.PARAMETER_GROUPS.items():
        row, hint = next(rows), _UNFOLD if group == schema.ADVANCED else None
        sheet.write_row(row, 0, [group, None, None, hint], heading)
        sheet.set_row(row, None, None, {"collapsed": True} if hint else folding)
        folding = {"level": 1, "hidden": True} if hint else folding
        for parameter, row in zip(parameters, rows, strict=False):
            value = parameter.kind.shown(parameter.value_in(problem))
            sheet.write_row(
                row, 0, [parameter.name, None, parameter.unit_now, parameter.meaning], plain
            )
            _write_value(sheet, row, 1, value, as_text if parameter is schema.DATE else editable)
            sheet.set_row(
                row, LINE_POINTS * line_count(parameter.meaning, _MEANING_WIDTH) + 5, None, folding
            )
            _validate(sheet, (row, 1, row, 1), parameter.name, parameter.kind)


def _look(kind: Kind) -> dict[str, object]:
    if isinstance(kind, Coordinate):
        return {"align": "right", "indent": 1, "num_format": "0.0000"}
    if isinstance(kind, Number):
        return {
            "align": "right",
            "indent": 1,
            "num_format": count_format() if kind.whole else "General",
        }
    # The Text format stops Excel from turning a name such as 1-2 into a date.
    return {
        "align": "left",
        "indent": 1,
        "text_wrap": isinstance(kind, Text),
        "num_format": "@" if isinstance(kind, Text | Date) else "General",
    }


def _write_value(sheet: Any, row: int, column: int, value: object, look: Any) -> None:
    if isinstance(value, str):
        if value.startswith("<r>") and value.endswith("</r>"):
            value += " "  # XlsxWriter would take it for its own rich-text markup
        sheet.write_string(row, column, value, look)
    elif value is None:
        sheet.write_blank(row, column, None, look)
    else:
        sheet.write_number(row, column, value, look)


def _validate(sheet: Any, area: tuple[int, int, int, int], name: str, kind: Kind) -> None:
    rule = kind.validation()
    if isinstance(kind, Reference):  # an ID is as good as a name, so the list only offers
        rule = {"validate": "list", "source": f"={kind.noun}_names", "show_error": False}
    if rule and rule["validate"] == "custom":
        rule["value"] = str(rule["value"]).format(cell=address(area[0] + 1, area[1] + 1))
    if rule:
        advice = {"error_title": name, "error_message": f"Type {kind.description}."}
        sheet.data_validation(*area, {**rule, **advice})
