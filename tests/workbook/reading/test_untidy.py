"""Everything on an input sheet is used, or harmless, or named."""

import csv
import re
from copy import deepcopy

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import swabs_xl
from swabs_xl.domain.text.names import likely
from tests.support import (
    DISTRICT_ROWS,
    LAB_ROWS,
    rows_of,
    saved,
    small_book,
    small_problem,
    write_csv,
)


def outcome(path):
    """The problem, unless it is refused, and the findings."""
    try:
        problem = swabs_xl.read(path)
    except swabs_xl.InputError as error:
        return None, error.problems
    return problem, problem.warnings


def both_ways(folder, districts=DISTRICT_ROWS, labs=LAB_ROWS):
    """From a workbook, after checking that CSV files give the same."""
    for name, rows in ("districts", districts), ("labs", labs):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            width = max(map(len, rows))
            csv.writer(file).writerows([*row, *[None] * (width - len(row))] for row in rows)
    problem, findings = outcome(saved(small_book(Districts=districts, Labs=labs), folder))
    from_csv, csv_findings = outcome(folder)
    assert from_csv == problem
    assert [(f.severity, f.cell, f.message) for f in csv_findings] == [
        (f.severity, f.cell, f.message) for f in findings
    ]
    return problem, findings


def with_column(rows, *cells):
    return [[*row, cell] for row, cell in zip(rows, cells, strict=True)]


def with_row(rows, position, row):
    return [*rows[:position], row, *rows[position:]]


def only(findings, cell, words, severity="warning"):
    assert [(f.severity, f.cell, words in f.message) for f in findings] == [
        (severity, cell, True)
    ], findings


HEAD, *BODY = DISTRICT_ROWS
HARMLESS_DISTRICTS = {
    "two header rows": [
        ["District ID", "District", "Headquarters", None, "Samples"],
        [None, None, "Latitude", "Longitude"],
        *BODY,
    ],
    "three header rows": [
        ["District", "District", "Headquarters", None, "Samples"],
        ["ID", "Name", "Latitude", "Longitude"],
        [None, None, "(degrees)", "(degrees)", "(today)"],
        *BODY,
    ],
    "units": with_row(DISTRICT_ROWS, 1, [None, None, "(°N)", "(°E)", "(nos.)"]),
    "bare units": with_row(DISTRICT_ROWS, 1, [None, None, "degrees", "°E", "Nos."]),
    "Kannada header": with_row(DISTRICT_ROWS, 1, ["ಸಂಖ್ಯೆ", "ಜಿಲ್ಲೆ", "ಅಕ್ಷಾಂಶ", "ರೇಖಾಂಶ", "ಮಾದರಿ"]),
    "heading under names": with_row(DISTRICT_ROWS, 1, [None, "Mysuru Division"]),
    "numbered notes": [
        *DISTRICT_ROWS,
        ["Notes:"],
        [1, "As reported by noon"],
        [2, "Kodagu sent none"],
    ],
    "name and post": [*DISTRICT_ROWS, [None, "The undersigned", None, None, "Director"]],
    "average": [*DISTRICT_ROWS, ["Average", None, None, None, 533.3]],
    "dates": with_column(DISTRICT_ROWS, "Sample collection date", *["12.09.2020"] * 3),
    "officer's phone": with_column(DISTRICT_ROWS, "Swab officer phone", *[9845012345] * 3),
    "column numbers": with_row(DISTRICT_ROWS, 1, ["(1)", "(2)", "(3)", "(4)", "(5)"]),
    "bare numbers": with_row(DISTRICT_ROWS, 1, [1, 2, 3, 4, 5]),
    "numbers that Excel made negative": with_row(DISTRICT_ROWS, 1, [-1, -2, -3, -4, -5]),
    "letters": with_row(DISTRICT_ROWS, 1, ["(a)", "(b)", "(c)", "(d)", "(e)"]),
    "numerals": with_row(DISTRICT_ROWS, 1, ["I", "II", "III", "IV", "V"]),
    "hashtags": with_row(
        DISTRICT_ROWS, 1, ["#adm2+code", "#adm2", "#geo+lat", "#geo+lon", "#tests"]
    ),
    "heading": with_row(DISTRICT_ROWS, 2, ["Southern division"]),
    "notes": [
        *DISTRICT_ROWS,
        [],
        ["* Provisional"],
        ["Note:", "as at noon"],
        [None, "Source: the cell"],
    ],
    "signature": [*DISTRICT_ROWS, [], [None, None, None, None, "District Health Officer"]],
    "numbered total": [*DISTRICT_ROWS, [4, "State Total", None, None, 1600]],
    "total first": with_row(DISTRICT_ROWS, 1, [None, "Total (3 districts)", None, None, 1600]),
    "title with a date": [["Daily return", None, "Date", "23-12-2026", 2026], *DISTRICT_ROWS],
    "remarks": with_column(DISTRICT_ROWS, "Remarks", 40, "Yes", "late"),
    "phone": with_column(DISTRICT_ROWS, "Phone", 9845012345, 104, None),
    "serial without header": with_column(DISTRICT_ROWS, None, 1, 2, 3),
    "line break": [HEAD, [1, "Mysuru\r\n", *BODY[0][2:]], *BODY[1:]],
}
HARMLESS_LABS = {
    "subtotals": [
        *with_row(LAB_ROWS, 2, [None, "Mysuru total", None, None, None, None, 500, 100]),
        ["Sub-total", None, "Kodagu", None, None, None, 50, 0],
    ],
    "total without a word": [*LAB_ROWS, [*[None] * 6, 1550, 100]],
    "opening hours": with_column(
        LAB_ROWS, "Opening hours", "9 to 5", None, None, "Closed on Sundays"
    ),
    "working days": with_column(LAB_ROWS, "Working days", *["Mon-Sat"] * 4),
    "registration": with_column(LAB_ROWS, "ICMR Reg No", 341, 87, 902, 15),
    "all working": with_column(LAB_ROWS, "Status", *["Working"] * 4),
    "agreeing ID": with_column(LAB_ROWS, "District ID", 1, 2, 2, 3),
    "PIN": with_column(LAB_ROWS, "PIN code", 570001, 571401, 571438, 571201),
}


@pytest.mark.parametrize("name", [*HARMLESS_DISTRICTS, *HARMLESS_LABS])
def test_what_is_harmless_gives_the_clean_result_without_a_word(tmp_path, name):
    rows = HARMLESS_DISTRICTS.get(name, DISTRICT_ROWS), HARMLESS_LABS.get(name, LAB_ROWS)
    assert both_ways(tmp_path, *rows) == (small_problem(), ())


def test_merged_headers_are_read_from_both_rows(tmp_path):
    upper = ["Lab", None, "District", "Type", "Place", None, "Tests", None, "Open"]
    lower = ["ID", "Name", None, None, "Latitude", "Longitude", "Capacity", "Backlog"]
    book = small_book(Labs=[upper, lower, *with_column(LAB_ROWS[1:], "Yes", "No", "Yes", "Yes")])
    for area in "A1:B1", "C1:C2", "D1:D2", "E1:F1", "G1:H1", "I1:I2":
        book["Labs"].merge_cells(area)
    problem, findings = outcome(saved(book, tmp_path))
    assert ([(lab.name, lab.open) for lab in problem.labs[:2]], findings) == (
        [("Palace", True), ("Sugar", False)],
        (),
    )


@pytest.mark.parametrize(
    ("sheet", "cells", "cell", "words"),
    [
        ("labs", ["Status", "Open", "Closed", "Open", "Open"], "I1", "'Status' is not used"),
        ("labs", ["Running?", "Y", "N", "Y", "Y"], "I1", "is not used"),
        ("labs", ["Pending", 0, 30, None, None], "I1", "is not used"),
        ("labs", ["Samples awaited", 0, 30, None, None], "I1", "is not used"),
        ("labs", ["Open today", "Yes", "No", "Yes", "Yes"], "I1", "Open is missing"),
        ("labs", ["Capacity (revised)", 500, 0, 400, 50], "I1", "is not used"),
        ("districts", ["Pending", "Nil", "-", "700 nos"], "F1", "is not used"),
        ("districts", ["Left over from previous date", 5, 0, 7], "F1", "is not used"),
        ("districts", ["Backlog", 50, 0, 0], "F1", "Carried over"),
        ("districts", ["Samples (revised)", 1400, 100, 0], "F1", "is not used"),
        ("districts", ["Swabs", 1400, 100, 0], "F1", "is not used"),
    ],
)
def test_a_column_that_says_what_ours_do_is_refused_until_it_is_called_a_remark(
    tmp_path, sheet, cells, cell, words
):
    rows = LAB_ROWS if sheet == "labs" else DISTRICT_ROWS
    only(both_ways(tmp_path, **{sheet: with_column(rows, *cells)})[1], cell, words, "error")
    figures = [None if value == "Closed" else value for value in cells[1:]]
    remarks = with_column(rows, f"Remarks: {cells[0]}", *figures)
    assert both_ways(tmp_path, **{sheet: remarks}) == (small_problem(), ())


@pytest.mark.parametrize("header", ["Remarks", "Status / Remarks"])
def test_a_lab_that_only_a_remark_closes_is_refused(tmp_path, header):
    labs = with_column(LAB_ROWS, header, None, "Closed today", "Note: closed last week", None)
    only(both_ways(tmp_path, labs=labs)[1], "I3", "set Open to No", "error")


@pytest.mark.parametrize("header", ["Yet to be tested", "In hand", "लंबित"])
def test_without_a_backlog_any_other_counts_may_be_it(tmp_path, header):
    labs = [[*LAB_ROWS[0][:7], header], *LAB_ROWS[1:]]
    assert [f.cell for f in both_ways(tmp_path, labs=labs)[1] if f.severity == "error"] == ["H1"]


def test_pending_is_the_backlog_of_a_list_that_has_no_other(tmp_path):
    labs = [[*LAB_ROWS[0][:7], "Pending"], *LAB_ROWS[1:]]
    assert both_ways(tmp_path, labs=labs) == (small_problem(), ())


@pytest.mark.parametrize(
    ("sheet", "cells", "cell", "words"),
    [
        ("labs", ["Kits remaining", 40, 900, 0, 7], "I1", "is not used"),
        ("labs", ["Closed since", None, "12/9", None, None], "I1", "is not used"),
        ("districts", ["Awaited", 1850, 623, 0], "F1", "is not used"),
        ("districts", ["RAT", 14, 10, 0], "F1", "is not used"),
        ("districts", [None, 1400, None, None], "F1", "has no header"),
    ],
)
def test_another_column_that_could_change_the_plan_is_named(tmp_path, sheet, cells, cell, words):
    rows = with_column(LAB_ROWS if sheet == "labs" else DISTRICT_ROWS, *cells)
    problem, findings = both_ways(tmp_path, **{sheet: rows})
    assert problem == small_problem()
    only(findings, cell, words)


@pytest.mark.parametrize(
    ("position", "row", "cell", "words"),
    [
        (4, [4, "State Total", 12.4, 76.4, 1600], "A5", "left out"),
        (4, [4, "All districts", 12.4, 76.4, 1600], "A5", "left out"),
        (4, [*[None] * 5, 4, "Hassan", 13.0, 76.1, 250], "F5", "not under the headers"),
    ],
)
def test_a_row_that_is_no_district_is_left_out_and_named(tmp_path, position, row, cell, words):
    problem, findings = both_ways(tmp_path, with_row(DISTRICT_ROWS, position, row))
    assert problem == small_problem()
    only(findings, cell, words)


@pytest.mark.parametrize(
    ("position", "row", "counted", "cell", "words"),
    [
        (4, [4, "State Total", 12.4, 76.4, 1590], True, "A5", "looks like a total"),
        (4, [4, "Total for the south", 12.4, 76.4, 900], True, "A5", "looks like a total"),
        (4, [4, "Total samples", 12.4, 76.4, 1600], True, "A5", "looks like a total"),
        (2, [4, "Whole state", 12.4, 76.4, 1600], True, "A3", "looks like a total"),
        (0, ["Figures in hundreds"], False, "A1", "is not heeded"),
        (1, [None, None, None, None, "(per week)"], False, "E2", "is not heeded"),
        (0, [4, "Hassan", 13.0, 76.1, 250], False, "A1", "above the header"),
    ],
)
def test_a_doubtful_row_is_refused_until_it_is_confirmed_as_the_message_says(
    tmp_path, position, row, counted, cell, words
):
    districts = with_row(DISTRICT_ROWS, position, row)
    findings = both_ways(tmp_path, districts)[1]
    only(findings, cell, words, "error")
    rules = [["Parameter", "Value"], re.findall(r"set (\w+) to (\w+),", findings[0].message)[0]]
    problem, findings = outcome(saved(small_book(Districts=districts, Parameters=rules), tmp_path))
    assert len(problem.districts) == 3 + counted
    only(findings, cell, words)


def test_coordinates_swapped_in_every_row_are_named_once(tmp_path):
    labs = [LAB_ROWS[0], *([*row[:4], row[5], row[4], *row[6:]] for row in LAB_ROWS[1:])]
    only(
        both_ways(tmp_path, labs=labs)[1],
        "E2",
        "Exchange them. The same holds for rows 3 to 5.",
        "error",
    )


def test_one_fault_in_many_rows_is_said_once(tmp_path):
    more = [
        [k, f"L{k}", "Mysuru", "Trust" if k != 20 else "Pvt", 12, 76 + k / 99, -k, 0]
        for k in range(5, 60)
    ]
    kind, capacity = both_ways(tmp_path, labs=[*LAB_ROWS, *more])[1]
    assert (kind.cell, kind.message.endswith("rows 7 to 20 and 22 to 60.")) == ("D6", True)
    assert (capacity.cell, capacity.message.endswith("rows 7 to 60.")) == ("G6", True)


@pytest.mark.parametrize("written", ["300\n200", "300 200", "1\n500", "1  500", "1500²"])
def test_two_figures_in_a_cell_are_refused(tmp_path, written):
    rows = deepcopy(DISTRICT_ROWS)
    rows[1][4] = written
    only(both_ways(tmp_path, rows)[1], "E2", "Type", "error")


def rich(*runs):
    return CellRichText(
        [r if isinstance(r, str) else TextBlock(InlineFont(**r[1]), r[0]) for r in runs]
    )


@pytest.mark.parametrize(
    ("look", "words"),
    [
        ({"value": rich(("1", {"strike": True}), " 350")}, "partly struck out"),
        ({"value": rich("350", ("1", {"vertAlign": "superscript"}))}, "footnote mark"),
        ({"font": Font(strike=True)}, "is struck out"),
        ({"number_format": '0 "lakh"'}, "only its format"),
        ({"number_format": ";;;"}, "its format hides"),
    ],
)
def test_a_cell_that_looks_like_another_value_is_refused(tmp_path, look, words):
    book = small_book()
    for name, value in look.items():
        setattr(book["Districts"]["E2"], name, value)
    only(outcome(saved(book, tmp_path))[1], "E2", words, "error")


@pytest.mark.parametrize("number_format", ['#,##0 "samples"', '0.0,"k"', "#,##0;[Red]-#,##0;;"])
def test_other_formats_are_harmless(tmp_path, number_format):
    book = small_book()
    book["Districts"]["E2"].number_format = number_format
    assert outcome(saved(book, tmp_path)) == (small_problem(), ())


def test_a_struck_out_row_is_left_out_today_and_left_alone_tomorrow(run, tmp_path):
    book = small_book(Districts=[*DISTRICT_ROWS, [4, "Hassan", 13, 76.1, 250]])
    for cell in book["Districts"][5]:
        cell.font = Font(strike=True)
    problem, findings = outcome(saved(book, tmp_path))
    assert problem == small_problem()
    only(findings, "A5", "left out")
    run(
        "next-day",
        run("solve", tmp_path / "day.xlsx", "--json").json["output"],
        "-o",
        tmp_path / "next.xlsx",
    )
    assert rows_of(tmp_path / "next.xlsx", "Districts")[4][4:] == [250, None]


def test_a_visible_look_alike_of_a_hidden_sheet_is_named(tmp_path):
    book = small_book(Monday=DISTRICT_ROWS)
    assert outcome(saved(book, tmp_path))[1] == ()
    book["Districts"].sheet_state, book.active = "hidden", 1
    (finding,) = outcome(saved(book, tmp_path))[1]
    assert (finding.sheet, "the hidden sheet 'Districts'" in finding.message) == ("Monday", True)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["Time limit", 2, "minutes"], "taken as 2 seconds"),
        (["Transport cost", 9, "Rs/mile"], "taken as 9 ₹ a km"),
        (["Backlog penalty", 9, "₹ '000"], "taken as 9"),
        (["Transport cost", 9, "Rs. per KM"], None),
        (["Private test cost", 9, "INR/test"], None),
        (["Time limit", 9, "secs"], None),
    ],
)
def test_a_unit_that_is_not_ours_is_named(tmp_path, row, words):
    _, findings = outcome(
        saved(small_book(Parameters=[["Parameter", "Value", "Unit"], row]), tmp_path)
    )
    assert [(f.cell, words in f.message) for f in findings] == [("C2", True)] * bool(words)


@pytest.mark.parametrize(
    ("remarks", "line"),
    [
        (["", '"new', "", ""], 3),
        (["", "", "", '"new'], 5),
        (['"new', '5" tubes', "", ""], 2),
        (['"12, Fort Road,\nMysuru, 570001"', "", "", ""], None),
    ],
)
def test_a_lone_quote_is_named_by_its_line(tmp_path, remarks, line):
    write_csv(
        tmp_path, lambda rows: with_column(rows, "Remarks", *remarks) if rows is LAB_ROWS else rows
    )
    problem, findings = outcome(tmp_path)
    assert [f"opens on line {line} " in finding.message for finding in findings] == [True] * bool(
        line
    )
    assert problem == (None if line else small_problem())


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Bangalore", ["Bengaluru Urban", "Bengaluru Rural"]),
        ("Bangalore Rural", ["Bengaluru Rural"]),
        ("Bagalkot", ["Bagalkote"]),
        ("Mysore district", ["Mysuru"]),
        ("Bellary", ["Ballari"]),
        ("Mangalore", []),
        ("Raipur", []),
        ("Vijayanagara", []),
        ("Lab 13", []),
    ],
)
def test_a_name_is_suggested_only_if_it_is_likely(written, meant):
    names = "Bagalkote,Ballari,Bengaluru Urban,Bengaluru Rural,Mysuru,Raichur,Vijayapura,Lab 12"
    assert likely(written, names.split(",")) == meant


def test_a_coded_character_is_read_as_itself_and_text_like_one_stays_text(run, tmp_path):
    book = small_book()
    book["Districts"]["B2"], book["Labs"]["B2"] = "Mysuru_x000D_", "a_x005F_x0041_"
    solved = run("solve", saved(book, tmp_path), "--json").json["output"]
    assert swabs_xl.read(solved).labs[0].name == "a_x0041_"
    assert run("check", solved).code == 0


def test_a_comma_in_a_number_is_refused_before_an_empty_last_column_too(tmp_path):
    def layout(rows):
        return [
            [*("1,500" if v == 1500 else v for v in row), "Remarks" * (row is rows[0])]
            for row in rows
        ]

    only(outcome(write_csv(tmp_path, layout))[1], "F2", "more values", "error")
