"""Another currency, from the cell to every sheet, and a lab's share of overload."""

import re

import openpyxl
import pytest

import swabs_xl
from swabs_xl import InputError, Lab, Parameters, Problem
from tests.days.desks import FileDesk
from tests.support import CONFIRMED, LAB_ROWS, rows_of, saved, small_book, small_problem

HEADER = ["Parameter", "Value", "Unit"]
EUROS = [
    ["Government test cost", "€30", "₹ a sample"],
    ["Private test cost", "60,50 EUR", "euros per test"],
    ["Overload penalty", 200],
    ["Backlog penalty", 400],
    ["Transport cost", 0.4, "€/km"],
    ["Currency", "Euro (€)"],
]


def read(tmp_path, *rows):
    return swabs_xl.read(saved(small_book(Parameters=[HEADER, *rows]), tmp_path))


def test_euros_hold_on_every_sheet_and_in_every_sentence(tmp_path):
    labs = [LAB_ROWS[0], *([*row[:6], 1000 * row[6], 0] for row in LAB_ROWS[1:])]
    desk = FileDesk(saved(small_book(Parameters=[HEADER, *EUROS], Labs=labs), tmp_path))
    desk.put("Districts", 2, 5, 2_345_678)
    printed = ""
    for action in "solve", "compare", "check", "next-day":
        assert (desk.press(action, *["--time-limit", 0.2] * (action == "compare")), desk.said) == (
            True,
            "",
        )
        printed += desk.printed
        cells = [
            cell for sheet in openpyxl.load_workbook(desk.path) for row in sheet for cell in row
        ]
        shown = " ".join(
            f"{c.value} {c.number_format}" for c in cells if "record" not in c.parent.title
        )
        assert not re.findall(r"₹|lakh|crore|\d,\d\d,\d|##\\,", shown + printed), action
    assert "1,500,100 tests planned today" in printed
    assert re.search(r"Money to pay: €\d\d\.\d\d million", printed)
    assert desk.rows("Parameters")[1][2] == "€ a sample"
    paid = desk.book["Past days"]["I"]
    assert (paid[0].value, paid[1].number_format) == ("Money paid (€)", '"€"#,##0.00')


def test_tables_have_the_rupee_unless_another_currency_is_stated(tmp_path):
    in_euros = read(tmp_path, *EUROS)
    assert (in_euros.parameters.private_test_cost, in_euros.warnings) == (60.5, ())
    for problem, header in (in_euros, "Total (€)"), (small_problem(), "Total (₹)"):
        assert swabs_xl.solve(problem, method="local").tables()["Costs"].columns[-1] == header
    assert small_problem(currency="EUR").fingerprint == small_problem().fingerprint


def test_small_prices_give_the_same_plan():
    prices = {k: v / 2500 for k, v in vars(Parameters()).items() if k.endswith(("cost", "penalty"))}
    cheap, usual = (swabs_xl.solve(small_problem(**p), target_gap=0) for p in (prices, {}))
    assert cheap.total_cost == pytest.approx(usual.total_cost / 2500)


@pytest.mark.parametrize(
    ("currency", "typed", "value"),
    [
        (None, "Rs. 1,200/-", 1200),
        (None, "800 rupees", 800),
        (None, "₹0.40", 0.4),
        ("PKR", "Rs 900", 900),
        ("$", "US$ 30", 30),
        ("AUD", "$30", 30),
        ("£", "GBP 1,250.50", 1250.5),
        ("EUR", "0,40", 0.4),
        ("zł", "30 zł", 30),
        ("TZS", "TZS 5,000", 5000),
    ],
)
def test_a_price_may_name_the_workbooks_currency(tmp_path, currency, typed, value):
    problem = read(
        tmp_path, CONFIRMED, ["Transport cost", typed], *[["Currency", currency]] * bool(currency)
    )
    assert problem.parameters.transport_cost == value


@pytest.mark.parametrize(
    ("rows", "cell", "said"),
    [
        ([["Transport cost", "€30"]], "B2", "is in €, but the Currency is INR."),
        ([["Transport cost", "30 TZS"]], "B2", "is in TZS, but"),
        (
            [["Transport cost", "Rs 30"], ["Currency", "€"]],
            "B2",
            "is in Rs, but the Currency is EUR.",
        ),
        ([["Transport cost", 30, "$ a km"], ["Currency", "€"]], "C2", "is in $, but"),
        ([["Transport cost", "€30 USD"], ["Currency", "€"]], "B2", "not a number"),
        ([["Transport cost", "2k"]], "B2", "not a number"),
        ([["Transport cost", "5 lakh"]], "B2", "not a number"),
        ([["Transport cost", "1,50"]], "B2", "not a number"),
        ([["Transport cost", "€1.600"], ["Currency", "€"]], "B2", "two ways"),
        ([["Currency", '"x"']], "B2", "Type a currency's code or sign"),
        ([["Currency", "euros or dollars"]], "B2", "Type a currency's code or sign"),
    ],
)
def test_a_price_in_another_currency_is_an_error(tmp_path, rows, cell, said):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, *rows)
    (problem,) = refusal.value.problems
    assert (problem.cell, said in problem.message) == (cell, True), problem


def test_set_and_scenarios_are_held_to_the_currency_too(run, day, tmp_path):
    assert "is in €, but" in run("check", day, "--set", "Transport cost=€3").err
    assert "is in €, but" in run("new", tmp_path / "a.xlsx", "--set", "Transport cost=€3").err
    assert (
        run("new", tmp_path / "a.xlsx", "--set=Transport cost=€0,4", "--set=Currency=€").code == 0
    )
    assert ["Transport cost", 0.4, "€ a km"] in [
        r[:3] for r in rows_of(tmp_path / "a.xlsx", "Parameters")
    ]
    book = small_book(Scenarios=[["Scenario", "Transport cost"], ["Cheap", "$2"]])
    assert "cell B2: Transport cost is in $" in run("compare", saved(book, tmp_path)).err


def test_prices_that_are_still_the_rupee_defaults_are_refused_until_confirmed(tmp_path):
    rows = *EUROS[:2], ["Overload penalty", 5000], *EUROS[4:]
    with pytest.raises(swabs_xl.InputError, match="set Confirmed to parameters"):
        read(tmp_path, *rows)
    (warning,) = read(tmp_path, *rows, CONFIRMED).warnings
    assert warning.cell == "B4"
    assert (
        "Overload penalty €5,000 a sample and Backlog penalty €10,000 a sample." in warning.message
    )
    assert read(tmp_path, ["Currency", "Rs"]).warnings == ()


def test_past_days_follows_a_change_of_currency(tmp_path):
    desk = FileDesk(saved(small_book(Parameters=[HEADER]), tmp_path))
    assert (desk.press("solve"), desk.press("next-day")) == (True, True)
    for row in EUROS:
        desk.book["Parameters"].append(row)
    for row in 2, 3, 4:
        desk.put("Districts", row, 5, 100)
    assert desk.press("solve")
    assert desk.rows("Summary")[4][3] is None  # yesterday's rupees are not held against euros
    assert desk.press("next-day")
    assert desk.rows("Past days")[0][8:11] == ["Money paid (€)", "Total cost (€)", "Adjusted"]
    assert [cell.number_format[:3] for cell in desk.book["Past days"]["I"][1:3]] == ["[>=", '"€"']


@pytest.mark.parametrize(
    ("capacity", "backlog", "share", "most"),
    [
        (60, 0, None, 160),
        (60, 0, 0.2, 72),
        (64, 70, 0.2, 6),
        (100, 0, 0.29, 129),
        (900, 0, 0.2, 1000),
        (0, 0, 0.2, 0),
    ],
)
def test_overload_is_the_lesser_of_the_limit_and_the_share(capacity, backlog, share, most):
    lab = Lab("1", "", "1", False, 12.3, 76.6, capacity, backlog)
    problem = Problem(small_problem().districts[:1], (lab,), Parameters(overload_share=share))
    result = swabs_xl.solve(problem)
    assert (result.verdict.sent, result.status) == (most, "optimal")
    more = swabs_xl.Plan({("1", "1"): most + 1}, {"1": 1499 - most})
    assert not swabs_xl.check(problem, more).valid


def test_overload_share_is_typed_in_percent(tmp_path):
    shares = [
        read(tmp_path, ["Overload share", typed], CONFIRMED)
        for typed in (20, "20 %", "none", 0, 0.2)
    ]
    assert [day.parameters.overload_share for day in shares] == [0.2, 0.2, None, 0, 0.002]
    assert [len(day.warnings) for day in shares] == [0, 0, 0, 0, 1]


@pytest.mark.parametrize(
    ("code", "currency", "severities"),
    [
        ("[$€-2]\\ #,##0.00", "INR", ["error"]),
        ('#,##0 "EUR"', "INR", ["error"]),
        ("[$$-409]#,##0", "EUR", ["error"]),
        ('_-* #,##0.00\\ "€"_-;-* #,##0.00', None, ["error"]),
        ('"€"#,##0', "EUR", []),
        ('"$"#,##0', "EUR", []),
        ('[>=100000]"Rs. "##\\,##\\,##0;"Rs. "0', None, []),
        ("[$-4009]#,##0", None, []),
    ],
)
def test_a_format_in_another_currency_counts_too(run, tmp_path, code, currency, severities):
    rows = [[name, 30] for name, *_ in EUROS[:5]] + [["Currency", currency]] * bool(currency)
    book = small_book(Parameters=[HEADER, *rows])
    book["Parameters"]["B2"].number_format = code
    problems = run("check", saved(book, tmp_path), "--json").json["problems"]
    assert [(p["severity"], p["cell"]) for p in problems] == [(s, "B2") for s in severities]
    assert run("new", tmp_path / "new.xlsx", "--from", tmp_path / "day.xlsx").code == 2 * (
        "error" in severities
    )
