from dataclasses import replace

import pytest

import swabs_xl
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.reading.cells.sheets import find_sheet
from tests.support import saved, small_book, small_problem

DISTANCES = ["From district", "From lab", "To lab", "Distance (km)"]
FEW_DISTANCES = replace(schema.DISTANCES, most_rows=10)


def test_a_long_sheet_of_the_users_own_may_share_a_name(tmp_path):
    path = saved(small_book(Distances=[["Road", "Distance (km)"], *[["NH", 4]] * 300]), tmp_path)
    assert not find_sheet(FEW_DISTANCES, FileBook(path.read_bytes(), path.name), [], required=False)


def test_notes_do_not_count_and_what_follows_them_is_read(tmp_path):
    rows = [["Parameter", "Value"], *[["Note: ask first"]] * 500, ["Trip pricing", "route"]]
    problem = swabs_xl.read(saved(small_book(Parameters=rows), tmp_path))
    assert problem == small_problem(trip_pricing="route")


@pytest.mark.parametrize("rows", [201, 500])
def test_just_too_many_and_far_too_many_get_the_same_words(tmp_path, rows):
    book = small_book(Parameters=[["Parameter", "Value"], *[["Seed", 1]] * rows])
    with pytest.raises(swabs_xl.InputError) as error:
        swabs_xl.read(saved(book, tmp_path))
    (found,) = error.value.problems
    assert (found.cell, "limit is 200. Keep one row" in found.message) == ("A202", True)
