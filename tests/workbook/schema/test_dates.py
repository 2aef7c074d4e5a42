import datetime

import pytest

import swabs_xl
from swabs_xl.workbook.schema import DATE
from swabs_xl.workbook.schema.numbers import CellError
from tests.support import saved, small_book

DAY = datetime.date(2026, 12, 24)


@pytest.mark.parametrize(
    "typed",
    [
        *("24 Dec 2026", "24-Dec-26", "24dec2026", "Thursday, 24th of December, 2026"),
        *("Dec 24, 2026", "24.12.2026", "24/12/26", "12/24/2026", "2026-12-24", "2026 Dec 24"),
        *("2026-12-24T09:30:00", "Dt. 24-12-2026", "೨೪-೧೨-೨೦೨೬", " 24 / 12 / 2026 ", "46380"),
        *(46380, 46380.75, DAY, datetime.datetime(2026, 12, 24, 9)),
    ],
    ids=str,
)
def test_a_date_is_read_as_officials_write_it(typed):
    read = DATE.kind.read(typed)
    assert (read, DATE.kind.doubt(read), DATE.kind.shown(read)) == (DAY, None, "24 Dec 2026")


@pytest.mark.parametrize(
    "typed",
    [
        *("24 Dec", "Dec 2026", "24/12", "31/02/2026", "today", "24 Foo 12 2026", "24 Dec 1926"),
        *("Monday 24 Dec 2026", "24-25 Dec 2026", "24 Nov Dec 2026", "24/12/026", "9" * 5000),
        *(24, 24.12, 99999, -46380, True, datetime.time(9)),
    ],
    ids=lambda typed: str(typed)[:20],
)
def test_what_is_no_whole_date_is_refused(typed):
    with pytest.raises(CellError):
        DATE.kind.read(typed)


def dated(tmp_path, typed):
    book = small_book(Parameters=[["Parameter", "Value"], ["Date", typed]])
    return swabs_xl.read(saved(book, tmp_path))


def test_an_ambiguous_date_is_taken_day_first_and_named(tmp_path):
    problem = dated(tmp_path, "03/04/2026")
    (warning,) = problem.warnings
    assert (problem.parameters.date, warning.cell) == (datetime.date(2026, 4, 3), "B2")
    assert "taken as 3 Apr 2026, but could mean 4 Mar 2026" in warning.message


@pytest.mark.parametrize("typed", ["04/04/2026", "Wed 03/04/2026", "2026-03-04", DAY, None])
def test_other_dates_and_none_earn_no_warning(tmp_path, typed):
    problem = dated(tmp_path, typed)
    assert (problem.warnings, bool(problem.parameters.date)) == ((), bool(typed))


def test_an_ambiguous_date_is_named_when_it_is_set(run, day):
    (warning,) = run("solve", day, "--set", "Date=3.4.26", "--json").json["problems"]
    assert "could mean 4 Mar 2026" in warning["message"]
