"""Faults that only a whole column, or two rows together, give away."""

import pytest

import swabs_xl
from swabs_xl.domain.geography import distance_km
from tests.days.desks import FileDesk
from tests.support import DISTRICT_ROWS, LAB_ROWS, saved, small_book, write_csv
from tests.workbook.reading.test_untidy import only, outcome

ROUTE = [["Parameter", "Value"], ["Trip pricing", "Route"]]
ENDS = ["From district", "To district"]


@pytest.fixture
def read(tmp_path):
    return lambda **sheets: outcome(saved(small_book(**sheets), tmp_path))


def changed(rows, at, change):
    return [rows[0], *([*row[:at], *change(*row[at : at + 2]), *row[at + 2 :]] for row in rows[1:])]


def distances(km_a_unit):
    legs = ((home, lab) for home in DISTRICT_ROWS[1:] for lab in LAB_ROWS[1:] if lab[2] != home[1])
    return [["From district", "To lab", "Distance (km)"]] + [
        [home[1], lab[1], 1.3 * distance_km(tuple(home[2:4]), tuple(lab[4:6])) / km_a_unit]
        for home, lab in legs
    ]


@pytest.mark.parametrize("ids", [("SD-1", "SD-2"), ("SD", "NB"), ("Source", "Place"), ("#a", "#b")])
def test_a_row_that_names_a_place_is_no_note(read, ids):
    districts = [
        DISTRICT_ROWS[0],
        *([k, *r[1:]] for k, r in zip([*ids, 3], DISTRICT_ROWS[1:], strict=True)),
    ]
    routes = [ENDS, ids, ["Place:", "Mysuru"], ["Sd/-"]]
    problem, findings = read(Districts=districts, Blocked_routes=routes, Usual_trips=routes)
    assert (len(problem.blocked_routes), problem.usual_trips, findings) == (2, {ids}, ())


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([ENDS, ["The bridge from Mysuru to Mandya is down"]], "A2"),
        ([ENDS, ["(Mysuru to Mandya)"]], "A2"),
        ([ENDS, [None, None, None, "Mysuru", "Mandya"]], "D2"),
        ([["Mysuru", "Mandya"], ENDS], "A1"),
    ],
)
def test_a_route_that_is_left_out_is_named(read, rows, cell):
    only(read(Blocked_routes=rows)[1], cell, "not used", "error")


def test_a_last_district_with_words_for_its_figure_is_no_signature(read):
    problem, findings = read(Districts=[*DISTRICT_ROWS, ["HSN", "Hassan", None, None, "awaited"]])
    assert (problem, {finding.cell[1:] for finding in findings}) == (None, {"5"})


@pytest.mark.parametrize(("km", "unit"), [(1.609, "miles"), (0.001, "metres"), (1, None)])
def test_distances_in_another_unit_are_refused(read, km, unit):
    findings = read(Distances=distances(km), Parameters=ROUTE)[1]
    assert any("in miles or metres" in f.message for f in findings) == (unit == "miles")
    assert any(f.severity == "error" for f in findings) == bool(unit)


@pytest.mark.parametrize(
    ("code", "faults"), [('0.0 "miles"', 1), ('0" m"', 1), ('0 "miglia"', 1), ('0.0 "km"', 0)]
)
def test_a_format_with_another_unit_is_refused(tmp_path, code, faults):
    book = small_book(Distances=distances(1), Parameters=ROUTE)
    book["Distances"]["C2"].number_format = code
    assert [f.cell for f in outcome(saved(book, tmp_path))[1]] == ["C2"] * faults


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda north, east: (0, 0), "in the sea"),
        (lambda north, east: (north / 57.3, east / 57.3), "in the sea"),
        (lambda north, east: (north, 0), "have 0 as"),
        (lambda north, east: (20.59, 78.96), "at one point"),
        (lambda north, east: (round(north), round(east) + (east > 76.8)), "whole degrees"),
    ],
)
def test_positions_that_are_wrong_in_every_row_are_named_once(read, change, words):
    districts = changed(DISTRICT_ROWS, 2, change)
    only(
        read(Districts=districts, Distances=distances(1), Parameters=ROUTE)[1], "C2", words, "error"
    )


@pytest.mark.parametrize(("samples", "doubts"), [(1050, 0), (3000, 1), (90_000, 1)])
def test_running_totals_are_doubted_but_a_surge_is_not(read, samples, doubts):
    districts = [DISTRICT_ROWS[0], *([*row[:4], samples] for row in DISTRICT_ROWS[1:])]
    assert ["running totals" in f.message for f in read(Districts=districts)[1]] == [True] * doubts


@pytest.mark.parametrize(
    ("name", "is_twin"), [("Mysore", True), ("Mysuru Dist.", True), ("Mysuru Rural", False)]
)
def test_a_district_under_another_name_at_the_same_point_is_named(read, name, is_twin):
    findings = read(Districts=[*DISTRICT_ROWS, [4, name, 12.3, 76.65, 40]])[1]
    assert [f.cell for f in findings] == ["B5"] * is_twin


@pytest.mark.parametrize(("name", "is_twin"), [("Pallace Lab", True), ("Palace 2", False)])
def test_a_lab_in_two_spellings_is_named(read, name, is_twin):
    findings = read(Labs=[*LAB_ROWS, [5, name, *LAB_ROWS[1][2:6], 70, 0]])[1]
    assert [f.cell for f in findings] == ["B6"] * is_twin


@pytest.mark.parametrize(("title", "doubts"), [("Labs (2)", 1), ("New labs", 1), ("Old labs", 0)])
def test_a_visible_copy_of_a_sheet_is_named(read, title, doubts):
    assert [f.sheet for f in read(**{title: LAB_ROWS})[1]] == [title] * doubts


@pytest.mark.parametrize("change", [lambda north, east: (-north, east), lambda n, _: (n, n)])
def test_one_list_with_the_wrong_sign_or_a_column_twice_is_refused(read, change):
    problem, findings = read(Labs=changed(LAB_ROWS, 4, change))
    assert problem is None
    assert all("Latitude and Longitude" in finding.message for finding in findings)


@pytest.mark.parametrize(("samples", "doubts"), [(170, 0), (300, 1)])
def test_running_totals_show_against_the_days_on_record(tmp_path, samples, doubts):
    desk = FileDesk(
        saved(small_book(Districts=[*DISTRICT_ROWS, [4, "Hassan", 13, 76.1, 0]]), tmp_path)
    )
    for count in 100, 100, samples:
        if desk.rows("Summary"):
            assert desk.press("next-day")
        for row in range(2, 6):
            desk.put("Districts", row, 5, count)
        is_solved = desk.press("solve", "--method", "local")
    assert (is_solved, desk.said.count("not running totals")) == (not doubts, doubts)
    assert desk.press("solve", "--method", "local", "--set", "Confirmed=Counts and positions")


def test_only_what_was_confirmed_stays_confirmed(tmp_path):
    rows = [*DISTRICT_ROWS, [4, "Nicobar", 9.16, 92.8, 5]]
    desk = FileDesk(saved(small_book(Districts=rows), tmp_path))
    assert not desk.press("solve")
    assert desk.press("solve", "--set", "Confirmed=positions")
    assert desk.press("next-day")
    for row in range(2, 6):
        desk.put("Districts", row, 5, 50)
    assert (desk.press("solve"), desk.said) == (True, "")
    for row in desk.book["Labs"].iter_rows(min_row=2):
        row[4].value, row[5].value = row[5].value, row[4].value
    assert not desk.press("solve")


def test_no_doubt_follows_from_an_error(read):
    only(read(Labs=[*LAB_ROWS, LAB_ROWS[1]])[1], "A6", "also in A2", "error")
    labs = [LAB_ROWS[0], *([*row[:3], "Trust", *row[4:]] for row in LAB_ROWS[1:4]), LAB_ROWS[4]]
    only(read(Labs=labs)[1], "D2", "Choose", "error")
    nameless = [*DISTRICT_ROWS[:3], [3, None, *DISTRICT_ROWS[3][2:]]]
    only(read(Districts=nameless)[1], "B4", "is empty", "error")


@pytest.mark.parametrize(
    ("written", "is_private"),
    [
        ("State Govt. hospital", False),
        ("Pvt Ltd", True),
        ("Government (BMC)", False),
        ("Private - NABL", True),
        ("Government (PPP)", None),
        ("GOVT - PVT", None),
        ("Non-government", None),
        ("Public Ltd", None),
    ],
)
def test_a_type_is_read_only_if_it_is_plain(read, written, is_private):
    problem, _ = read(Labs=[*LAB_ROWS, [5, "Fort", "Mysuru", written, 12.2, 76.5, 70, 0]])
    assert (problem and problem.labs[-1].private) == is_private


def test_ids_that_are_given_out_never_meet_a_number_that_named_another(tmp_path):
    def layout(rows):
        return (
            [[*r[:2], 2 if k else r[2], *r[3:]] for k, r in enumerate(rows)]
            if rows is LAB_ROWS
            else [r[1:] for r in rows]
        )

    assert "no district '2'" in outcome(write_csv(tmp_path, layout))[1][0].message


def test_new_takes_lists_without_ids_and_gives_the_templates_rules_on_request(run, tmp_path):
    write_csv(tmp_path, lambda rows: [row[1:7] for row in rows])
    lists = "--districts", tmp_path / "districts.csv", "--labs", tmp_path / "labs.csv"
    run("new", tmp_path / "a.xlsx", *lists)
    run("new", tmp_path / "b.xlsx", *lists, "--office", "--set", "Change cost=7")
    plain, office = (swabs_xl.read(tmp_path / name).parameters for name in ("a.xlsx", "b.xlsx"))
    assert (plain.by_route, office.by_route, office.change_cost) == (False, True, 7)
