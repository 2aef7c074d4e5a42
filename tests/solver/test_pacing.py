from dataclasses import replace

import pytest

import swabs_xl
from swabs_xl import Settings
from swabs_xl.cli import main
from swabs_xl.domain.problem import with_settings
from swabs_xl.solver.pacing import Pace
from swabs_xl.workbook.template.builder import example_problem
from tests import invented
from tests.support import ROOT, rows_of, saved, small_book


def pace_of(problem, limit="auto"):
    return Pace(with_settings(problem, time_limit=limit))


def test_auto_plans_more_time_for_a_larger_day_but_never_over_a_minute():
    days = invented.tiny(1), example_problem(), invented.state(1, 220, 400)
    assert [pace_of(day).horizon for day in days] == [
        3,
        pytest.approx(8.68),
        pytest.approx(59, abs=1),
    ]


def test_a_late_and_large_gain_earns_more_time():
    pace = pace_of(example_problem())
    pace.note_gain(1, 1000)
    pace.note_gain(9, 999.5)
    assert pace.has_settled(10, 999.5, 900, is_breeding=True)
    pace.note_gain(9.5, 990)
    assert not pace.has_settled(10, 990, 900, is_breeding=True)
    assert pace.has_settled(18, 990, 900, is_breeding=True)


def test_a_plan_that_stands_still_beside_its_bound_ends_early():
    pace = pace_of(example_problem())
    pace.note_gain(1, 1000)
    assert pace.has_settled(5, 1000, 999.9, is_breeding=True)
    assert not pace.has_settled(5, 1000, 999, is_breeding=True)
    pace.note_gain(4, 999.95)
    assert not pace.has_settled(5, 999.95, 999.9, is_breeding=True)


def test_a_day_with_usual_trips_ends_once_its_population_stands_still():
    pace = pace_of(replace(example_problem(), usual_trips=frozenset({("1", "2")})))
    pace.note_gain(1, 1000)
    assert pace.has_settled(3.5, 1000, 996, is_breeding=True)
    assert not pace.has_settled(3.5, 1000, 996, is_breeding=False)
    assert not pace.has_settled(3.5, 1000, 990, is_breeding=True)
    pace.note_gain(3.4, 999)
    assert not pace.has_settled(3.5, 999, 996, is_breeding=True)


def test_a_number_is_never_cut_short_or_stretched():
    pace = pace_of(example_problem(), 30)
    pace.note_gain(29, 1000)
    assert 29.5 < pace.horizon <= 30
    assert not pace.has_settled(29.5, 1000, 1000, is_breeding=True)


@pytest.mark.parametrize(
    ("typed", "expected"), [("auto", (60, True)), (" Auto ", (60, True)), (20, (20, False))]
)
def test_programs_always_get_a_number(typed, expected, tmp_path):
    book = small_book(Parameters=[["Parameter", "Value"], ["Time limit", typed]])
    settings = swabs_xl.read(saved(book, tmp_path)).settings
    assert (settings.time_limit, settings.auto_time) == expected


def test_the_template_says_auto_and_an_unstated_limit_is_a_minute(tmp_path):
    assert swabs_xl.read(ROOT / "workbook_template.xlsm").settings.auto_time
    assert swabs_xl.read(saved(small_book(), tmp_path)).settings == Settings(time_limit=60)
    assert not with_settings(example_problem(), time_limit=60).settings.auto_time


def test_bounds_says_why_auto_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(Pace, "has_settled", lambda self, seconds, *_, **__: seconds > 0.3)
    solved = tmp_path / "solved.xlsm"
    assert main(["solve", str(ROOT / "workbook_template.xlsm"), "-o", str(solved)]) == 0
    assert "more time was unlikely to pay" in str(rows_of(solved, "Bounds"))
