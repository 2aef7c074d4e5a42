"""What the result sheets say, and how they print."""

import re
import subprocess
from collections import Counter
from dataclasses import replace
from itertools import groupby
from xml.etree import ElementTree

import openpyxl
import pytest

import swabs_xl
from swabs_xl import Parameters
from swabs_xl.workbook.results.sheets.lab_load import lab_state
from swabs_xl.workbook.template.builder import example_problem
from tests import invented
from tests.support import (
    LAB_ROWS,
    figures_of,
    office_problem,
    program,
    rows_of,
    saved,
    small_book,
    small_problem,
    through_libreoffice,
    workbook_of,
)


@pytest.fixture
def solve(run, tmp_path):
    def solved(problem, *options):
        (tmp_path / "day.xlsx").write_bytes(workbook_of(problem, macros=False))
        return run("solve", tmp_path / "day.xlsx", *options, "--json").json

    return solved


def test_the_headline_counts_all_who_wait_and_parts_money_from_penalties(solve):
    output = solve(office_problem(sample_factor=2, cluster_distance=0))["output"]
    summary = figures_of(output)
    assert (summary["Collected today"], summary["Expected to wait"]) == (3200, 2000)
    words = "1,300 tests planned today, which would leave 2,000 waiting tonight (1,900 at"
    assert words in {row[0]: row[1] for row in rows_of(output, "Start")}["Last run"]
    assert summary["Money to pay"] == 1100 * 800 + 200 * 1600 + 40 * 1000
    assert summary["Penalties"] == summary["Overload"] + summary["Backlog"] + 50_000
    assert "would test 600 more" in str(rows_of(output, "Summary"))


def test_lab_load_gives_capacity_and_no_use_above_all_of_it(run, tmp_path):
    labs = [LAB_ROWS[0], [*LAB_ROWS[1][:6], 60, 40]]
    day = saved(small_book(Labs=labs), tmp_path)
    output = run("solve", day, "--set", "Confirmed=counts", "--json").json["output"]
    palace = dict(zip(*rows_of(output, "Lab load")[:2], strict=True))
    shown = "Capacity", "Planned tests", "Capacity used", "Waiting tonight"
    assert ([palace[header] for header in shown], "Use" in palace) == ([60, 60, 1, 100], False)


def test_summary_is_one_page_however_much_there_is_to_say(run, tmp_path):
    book = small_book(
        Parameters=[["Parameter", "Value"], ["Shelf life", 0], ["Sample factor", 3]],
        Usual_trips=[["From district", "To district", "Standing"], ["Kodagu", "Mysuru", "Yes"]],
    )
    book["Labs"]["I1"] = "Open"
    for k in range(5, 12):
        name = f"District {k} of the far northern hills, valleys and plains " * 3
        book["Districts"].append([k, name, 12 + k / 9, 76, 900])
        book["Labs"].append([k, name, k, "Private", 12 + k / 9, 76, 9, 500, "No"])
    output = run("solve", saved(book, tmp_path), "--time-limit", 0, "--json").json["output"]
    sheet = openpyxl.load_workbook(output)["Summary"]
    heights = [sheet.row_dimensions[k].height or 15 for k in range(1, sheet.max_row + 1)]
    assert sum(heights) <= 842 - 2 * 0.75 * 72
    assert re.search(r"Please look at \d+ warnings? on Problems", str(list(sheet.values)))


def test_tabs_come_in_three_groups_and_start_links_to_each(run, tmp_path):
    run("new", tmp_path / "day.xlsm")
    run("solve", tmp_path / "day.xlsm", "-o", tmp_path / "a.xlsm", "--method", "local")
    run("next-day", tmp_path / "a.xlsm", "-o", tmp_path / "b.xlsm")
    book = openpyxl.load_workbook(tmp_path / "b.xlsm")
    for row in book["Districts"].iter_rows(min_row=2):
        row[4].value = 1000
    output = run("solve", saved(book, tmp_path), "--method", "local", "--json").json["output"]
    book = openpyxl.load_workbook(output)
    sheets = [sheet for sheet in book if sheet.sheet_state == "visible"]
    groups = groupby(sheets, lambda sheet: sheet.sheet_properties.tabColor.rgb[-6:])
    assert [[sheet.title for sheet in group] for _, group in groups] == [
        ["Start", "Districts", "Labs", "Parameters"],
        [
            *["Summary", "Assignments", "Costs", "Backlog", "Bounds"],
            *["Dispatch", "Messages", "Lab load", "Map", "Review", "Past days"],
        ],
        ["Returns", "Calendar", "Blocked routes", "Distances", "Usual trips", "Scenarios"],
    ]
    links = str(
        [cell.hyperlink.location if cell.hyperlink else cell.value for cell in book["Start"]["A"]]
    )
    assert all(f"{sheet.title}'!A1" in links.replace("\\", "") for sheet in sheets[1:])
    assert book["Labs"].print_title_rows == book["Scenarios"].print_title_rows == "$1:$1"
    links = [row[0] for row in rows_of(tmp_path / "a.xlsm", "Start")]
    assert links.index("Backlog") < links.index("Review")


def test_comparison_says_what_changed_and_shows_no_hash(run, day):
    compared = run("compare", day, "--json").json
    rows = rows_of(compared["output"], "Comparison")
    assert [row[1:3] for row in rows[1:6]] == [
        [s["tested"], s["waiting"]] for s in compared["scenarios"]
    ]
    changes = [
        "Nothing.",
        "Method local.",
        "Method greedy.",
        "Sample factor 1.5.",
        "No samples in Mandya.",
    ]
    assert [row[4] for row in rows[1:6]] == changes
    assert small_problem().fingerprint not in str(rows)


@pytest.mark.parametrize(
    ("counts", "severities"),
    [((150_000, 100, 0), ["error"]), ((15_000, 100, 0), ["warning"]), ((3000, 900, 900), [])],
)
def test_one_count_far_above_all_capacity_is_doubted(run, tmp_path, counts, severities):
    book = small_book()
    for row, count in enumerate(counts, 2):
        book["Districts"].cell(row, 5, count)
    problems = run("check", saved(book, tmp_path), "--json").json["problems"]
    assert [(p["severity"], p["cell"]) for p in problems] == [(s, "E2") for s in severities]


def test_a_card_has_addresses_and_room_to_sign(solve):
    day = office_problem()
    day = replace(day, labs=tuple(replace(lab, address=f"={lab.name} Road") for lab in day.labs))
    output = solve(day)["output"]
    rows = rows_of(output, "Dispatch")
    stop = [row[0] for row in rows].index("Stop 1")
    assert (rows[stop][4][:3], rows[stop + 1][1]) == ("...", "=Sugar Road")
    assert (rows[stop - 1][3], rows[stop - 1][4][:3]) == ("Driver:", "...")


@pytest.mark.parametrize("address", ["x" * 900, "#N/A", 570001, "=1+1"])
def test_an_address_is_never_refused_and_makes_no_result_stale(tmp_path, address):
    labs = [[*LAB_ROWS[0], "Address", "Address"], *([*row, address, "b"] for row in LAB_ROWS[1:])]
    problem = swabs_xl.read(saved(small_book(Labs=labs), tmp_path))
    assert (problem.fingerprint, problem.warnings) == (small_problem().fingerprint, ())


def test_names_stay_in_view_and_assignments_can_be_filtered(solve):
    book = openpyxl.load_workbook(solve(small_problem())["output"])
    for title in "Districts", "Labs", "Assignments", "Costs", "Lab load", "Backlog":
        assert book[title].freeze_panes == "C2"
    assert book["Assignments"].auto_filter.ref == "A1:L6"


def test_every_printed_page_is_legible_named_and_holds_whole_cards(run, solve, tmp_path):
    day = invented.state(2, districts=14, labs=30)
    name = "Central Laboratory of the University of Medical Sciences and Technology, Block {}, " * 2
    labs = tuple(
        replace(lab, name=name.format(k, k), address=name[:70]) for k, lab in enumerate(day.labs)
    )
    day = replace(day, labs=labs, parameters=Parameters(trip_pricing="route"))
    solved = solve(day, "--method", "greedy")["output"]
    output = run("compare", solved, "--time-limit", 0, "--json").json["output"]
    pdf = through_libreoffice(tmp_path / output, "pdf")
    xml = subprocess.check_output(
        [program("pdftohtml"), "-xml", "-i", "-zoom", "3", "-stdout", pdf]
    )
    titles, sizes, seen = openpyxl.load_workbook(output).sheetnames, {}, Counter()
    for page in ElementTree.fromstring(xml).iter("page"):
        sizes.update({font.get("id"): int(font.get("size")) / 3 for font in page.iter("fontspec")})
        texts = [
            (int(t.get("top")), int(t.get("left")), "".join(t.itertext()))
            for t in page.iter("text")
        ]
        *body, title, number, made = (text for *_, text in sorted(texts))
        assert title in titles
        assert (number.split()[1], made.split()[0] in ("Made", "Printed")) == (
            page.get("number"),
            True,
        )
        smallest = min(sizes[text.get("font")] for text in page.iter("text"))
        assert smallest >= (9 if title == "Dispatch" else 7), title
        if title == "Dispatch":
            starts = sum(bool(re.fullmatch(r"District \d+", text)) for text in body) / 2
            # Only a card that has the page to itself may run on.
            seen["split cards"] += starts > max(1, body.count("Not sent"))
        seen[title] += 1
    assert seen["Dispatch"] > 2
    assert (seen["split cards"], seen["Comparison"], seen["Summary"]) == (0, 1, 1)


def test_the_example_shows_each_state_of_a_lab_and_no_puzzling_trip():
    result = swabs_xl.solve(example_problem(), target_gap=0.0003)
    states = {lab_state(account) for account in result.verdict.labs}
    assert states == {"Has room", "Full", "Overloaded", "Closed"}
    for sender in result.verdict.senders:
        assert sender.trip_km < 100 < min(sender.outside.values())


def test_a_message_that_is_too_long_for_a_row_goes_on_in_the_next(run, tmp_path):
    labs = [
        [n, f"Lab number {n}", 1, "Private", 12 + n / 99, 76.5 + n / 99, 10 + n, 0]
        for n in range(40)
    ]
    book = small_book(Labs=[LAB_ROWS[0], *labs])
    output = run("solve", saved(book, tmp_path), "--method", "local", "--json").json["output"]
    first, second = rows_of(output, "Messages")[1:3]
    assert (second[0], (first[3] + second[3]).count("to Lab number")) == ("Mysuru, continued", 40)
    assert first[3].count("\n") < 27
