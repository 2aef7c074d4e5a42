"""Workbooks of every format keep opening."""

import json
from dataclasses import dataclass, field, replace
from datetime import datetime

import pytest

import swabs_xl
from swabs_xl import Lab, Parameters, Problem, jobs
from swabs_xl.disk.files import read_file
from swabs_xl.workbook import schema
from tests.support import FIXTURES, office_problem, rows_of, small_problem


@pytest.mark.parametrize("version", [1, 2])
def test_a_solved_workbook_of_each_format_bears_todays_fingerprint(version):
    path = FIXTURES / f"format-{version}-results.xlsm"
    recorded = json.loads(rows_of(path, "Run record")[0][0])["inputs"]
    assert swabs_xl.read(path).fingerprint == recorded


@pytest.mark.parametrize(
    ("problem", "written_by_48f69c2"),
    [
        (lambda: swabs_xl.read(FIXTURES / "format-1.xlsm"), "bcf800a7c55aff9f"),
        (
            lambda: replace(
                small_problem(maximum_trip=75.5, sample_factor=1.15),
                blocked_routes=frozenset({("1", "2"), ("2", "1")}),
            ),
            "76137a86fa0434f9",
        ),
    ],
)
def test_fingerprints_of_format_1_stay(problem, written_by_48f69c2):
    assert problem().fingerprint == written_by_48f69c2


@dataclass(frozen=True, kw_only=True)
class LaterParameters(Parameters):
    toll: float = 5


@dataclass(frozen=True)
class LaterLab(Lab):
    shifts: int = 1


@dataclass(frozen=True)
class LaterProblem(Problem):
    ferries: dict = field(default_factory=dict)


def later(toll=5, shifts=1, ferries=()):
    day = swabs_xl.read(FIXTURES / "format-1-results.xlsm")
    labs = tuple(LaterLab(**vars(lab), shifts=shifts) for lab in day.labs)
    rules = LaterParameters(**vars(day.parameters), toll=toll)
    return LaterProblem(day.districts, labs, rules, ferries=dict(ferries))


def test_a_new_input_counts_only_once_it_leaves_its_default():
    assert later(toll=5.0).fingerprint == small_problem().fingerprint
    days = [later(), later(toll=6), later(shifts=2), *(later(ferries={"a": km}) for km in (1, 2))]
    assert len({day.fingerprint for day in days}) == len(days)


def test_format_2_still_opens_checks_and_carries_forward(run, tmp_path):
    solved = FIXTURES / "format-2-results.xlsm"
    assert swabs_xl.read(FIXTURES / "format-2.xlsm") == swabs_xl.read(solved) == office_problem()
    assert "same as the solver's plan" in run("check", solved).out
    assert run("next-day", solved, "-o", tmp_path / "next.xlsm").code == 0


def test_whatever_we_write_is_todays_format(run, tmp_path):
    run("solve", FIXTURES / "format-1.xlsm", "-o", tmp_path / "out.xlsm")
    assert ["swabs-xl format", schema.FORMAT_VERSION] in rows_of(tmp_path / "out.xlsm", "Start")


@pytest.mark.parametrize("version", range(1, schema.FORMAT_VERSION + 1))
def test_each_format_gives_the_figures_that_it_was_solved_with(run, version):
    checked = run("check", FIXTURES / f"format-{version}-results.xlsm")
    assert "same as the solver's plan" in checked.out
    assert run("check", FIXTURES / f"format-{version}-results.xlsm", "--json").json["gap"] < 1e-5


def test_every_part_of_the_first_record_is_still_read():
    day = jobs.load_day(jobs.open_book(read_file(FIXTURES / "format-3-results.xlsm")))
    record = day.record
    assert not day.warnings
    assert all(
        [record.closing, record.proofs, record.comparison, record.places, record.usual_stops]
    )
    assert (record.issued.problem, record.recent[0].collected["1"]) == (day.problem, 2500)


def test_a_workbook_with_a_date_and_past_days_still_carries_forward(run, tmp_path):
    run("next-day", FIXTURES / "format-2-past-days.xlsm", "-o", tmp_path / "next.xlsm")
    assert [row[:4] for row in rows_of(tmp_path / "next.xlsm", "Past days")[1:3]] == [
        [datetime(2026, 12, 23), 1600, 100, 1550],
        [datetime(2026, 12, 24), 1370, 150, 1520],
    ]


def test_a_workbook_with_addresses_still_opens_and_checks(run):
    solved = FIXTURES / "format-2-addresses.xlsm"
    assert swabs_xl.read(solved).labs[1].address == "Mill Road, Mandya"
    assert "same as the solver's plan" in run("check", solved).out


def test_a_workbook_solved_under_auto_still_opens_and_checks(run):
    solved = FIXTURES / "format-2-auto.xlsm"
    assert swabs_xl.read(solved).settings.auto_time
    assert "same as the solver's plan" in run("check", solved).out


def test_a_workbook_with_fixed_rows_and_a_revision_keeps_both(run):
    solved = FIXTURES / "format-3-fixed.xlsm"
    checked = run("check", solved, "--json").json
    assert (checked["revised"], checked["gap"] < 1e-4) == (["2"], True)
    assert swabs_xl.read(solved).fixed == {("1", "2"): 600, ("1", "3"): 400}


def test_a_workbook_with_returns_an_estimate_and_contacts_keeps_them(run, tmp_path):
    solved = FIXTURES / "format-3-returns.xlsm"
    checked = run("check", solved, "--json").json
    assert (checked["estimated"], len(checked["problems"])) == (["2"], 1)
    assert "Took 0 figures" in run("take", solved, "-o", tmp_path / "again.xlsm").out
    assert swabs_xl.read(solved).districts[0].email == "mysuru@health.example"


def test_a_workbook_with_ages_an_order_and_euros_keeps_them(run, tmp_path):
    solved = FIXTURES / "format-3-waits.xlsm"
    checked, rules = run("check", solved, "--json").json, swabs_xl.read(solved).parameters
    assert (checked["oldest_wait"], checked["standing_order"]["tested"]) == (1, 700)
    assert (checked["extra_capacity"], rules.currency, rules.overload_share) == (
        {"1": 1284},
        "EUR",
        0.2,
    )
    assert swabs_xl.read(solved).ages["lab", "2"] == ((1, "2", 4, False), (1, "1", 46, False))
