"""Take figures, the sheet Returns, and districts that have not reported."""

import io
import json
import random
import re
import sys

import pytest

from swabs_xl import jobs
from swabs_xl.disk.files import File
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.grid import address
from tests.days.desks import FileDesk
from tests.support import saved, small_book


def paste(desk, *lines):
    first = 2 + len(remarks(desk))
    for row, line in enumerate(lines, first):
        for column, cell in enumerate(line if isinstance(line, tuple) else [line], 1):
            desk.put("Returns", row, column, cell)


def remarks(desk, title="Returns"):
    return [row[1] for row in desk.rows(title)[1:] if row[0]]


def samples(desk):
    return [row[4] for row in desk.rows("Districts")[1:]]


def everything(desk):
    return [desk.rows(title) for title in ("Districts", "Labs", "Returns")]


def test_a_morning_is_paste_take_and_solve(desk):
    paste(
        desk,
        "Good morning",
        "Mysuru 1,400",
        "Mandya 90; Kodagu nil",
        "Hill closed",
        "Palace backlog 70",
    )
    assert (desk.press("take"), desk.said, samples(desk)) == (True, "", [1400, 90, 0])
    assert remarks(desk) == [
        "Nothing to take. It has no place and no figure.",
        "Took Mysuru: Samples 1,400 (Districts E2).",
        "Took Mandya: Samples 90 (Districts E3); Kodagu: Samples 0 (Districts E4).",
        "Took Hill: Open No (Labs I5).",
        "Took Palace: Backlog 70 (Labs H2).",
    ]
    assert (desk.press("solve"), desk.said, len(remarks(desk))) == (True, "", 5)
    paste(desk, "Sugar closed")
    assert (desk.press("next-day"), "They are cleared" in desk.said, remarks(desk)) == (
        True,
        True,
        [],
    )


def test_taking_twice_changes_nothing_and_leaves_what_was_typed_since(desk, tmp_path):
    (file := tmp_path / "chat.txt").write_text("Mysuru 628\nMandya 90\n\nMysuru 682\nKodagu 1 2")
    desk.press("take", file)
    assert "Mysuru: Samples 682 replaces 628" in desk.said
    desk.put("Districts", 3, 5, 95)
    before = everything(desk)
    desk.press("take")
    assert (everything(desk), "Returns" in desk.said) == (before, False)
    desk.put("Returns", 4, 1, "Mandya 99")
    desk.put("Returns", 3, 1, "Mysuru 1")
    desk.press("take")
    assert (samples(desk), "Mandya: Samples 99 replaces 95" in desk.said) == ([682, 99, "?"], True)


def test_what_a_spreadsheet_made_of_a_paste_is_text_again(desk):
    paste(desk, "=-Mysuru 682", "=1+1", ("Mandya", 472), (3, "Kodagu", 5))
    desk.press("take")
    lines = [(cell.value, cell.data_type) for cell in desk.book["Returns"]["A"][1:5]]
    assert lines == [
        (text, "s") for text in ("-Mysuru 682", "=1+1", "Mandya | 472", "3 | Kodagu | 5")
    ]
    assert (samples(desk), desk.book["Returns"]["C5"].value) == ([682, 472, 5], None)


@pytest.mark.parametrize("kind", ["utf-16", "csv", "xlsx", "-"])
def test_files_of_every_kind(desk, tmp_path, monkeypatch, kind):
    path, text = tmp_path / f"return.{kind}", "Mysuru 7,072\r\nMandya 472"
    if kind == "xlsx":
        rows = [
            [],
            [None, "Name of District", "Swabs"],
            [None, "Mysuru", 7072],
            [None, "Mandya", 472.0],
        ]
        saved(small_book(Districts=None, Labs=None, Sheet=rows), tmp_path, path.name)
    elif kind == "csv":
        path.write_text('District;Samples\nMysuru;"7,072"\nMandya;472\n')
    else:
        path.write_text(text, "utf-16")
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert desk.press("take", "-" if kind == "-" else path)
    assert (samples(desk), desk.said.count("Warning")) == ([7072, 472, "?"], 1)


def test_a_users_own_returns_is_left_alone(tmp_path):
    own = [["Tax returns"], ["Mysuru 5"]]
    desk = FileDesk(saved(small_book(Returns=own), tmp_path))
    (file := tmp_path / "chat.txt").write_text("Mandya 90")
    for action in ("take", file), ("solve",):
        assert desk.press(*action)
    assert (samples(desk), len(remarks(desk, "Returns (results)"))) == ([1500, 90, 0], 2)
    assert desk.press("next-day")
    assert (desk.rows("Returns"), remarks(desk, "Returns (results)")) == (own, [])


@pytest.mark.parametrize("text", ["Mysuru 1\n" * 20_001, ("x" * 30_000 + "\n") * 71])
def test_too_much_text_is_refused(desk, tmp_path, text):
    (file := tmp_path / "chat.txt").write_text(text)
    assert (desk.press("take", file), "chat.txt" in desk.said) == (False, True)


def test_no_line_changes_any_cell_but_those_that_its_remark_names(desk):
    content, dice, changes = desk.saved().read_bytes(), random.Random(24), 0
    words = [
        "Mysuru",
        "Mandya",
        "Kodagu",
        "Palace",
        "Sugar",
        "River",
        "Hill",
        "lab",
        "district",
        "1",
        "2",
        "682",
        "7,072",
        "nil",
        "closed",
        "open",
        "capacity",
        "backlog",
        "samples",
        "total",
        "positive",
        "today",
        "yesterday",
        "19/04/2021",
        "20/04/2021",
        "8:30",
        ",",
        ".",
        ":",
        "|",
        "and",
        "not",
        "=",
        "+",
        "-",
        "(",
        ")",
        "?",
        "ಮೈಸೂರು",
        "9876543210",
    ]
    words += words[:20]
    for _ in range(60):
        book = FileBook(content, "day.xlsx")

        def cells(book=book):
            grids = (book.grid(title) for title in ("Districts", "Labs", "Parameters"))
            return {
                f"{g.name} {address(r, c)}": v
                for g in grids
                for r in g.rows
                for c, v in g.rows[r].items()
            }

        for row in range(2, 8):
            before, line = cells(), " ".join(dice.choices(words, k=dice.randint(1, 4)))
            book.write_cell("Returns", row, 1, line)
            jobs.take(book)
            after = {
                key: value for key, value in cells().items() if value not in (before.get(key), "?")
            }
            assert before.keys() <= cells().keys()
            remark = book.grid("Returns").at(row, 2)
            named = {
                cell: shown for shown, cell in re.findall(r"([\w,]+) \((\w+ [A-Z]\d+)\)", remark)
            }
            assert {
                k: f"{v:,}" if isinstance(v, int) else v for k, v in after.items()
            }.items() <= named.items(), line
            changes += len(after)
    assert changes > 3


def finish(desk, *figures):
    for row, figure in enumerate(figures, 2):
        desk.put("Districts", row, 5, figure)
    assert desk.press("solve", "--method", "greedy"), desk.said
    assert desk.press("next-day")


def test_a_question_mark_is_the_median_of_the_last_seven_days_that_were_reported(desk):
    for figure in 9000, 10, 20, 30, "?", 40, 50, 60, "?":
        finish(desk, 500, figure, 0)
    paste(desk, "Mysuru 700, Kodagu 3")
    desk.press("take")
    assert "Not reported, so Samples has a ?: Mandya. Solve will use" in desk.said
    assert desk.press("solve", "--json")
    assert json.loads(desk.printed)["estimated"] == ["2"]
    assert "cell E3: Mandya has not reported, so its Samples are an estimate: 40" in desk.said
    for title in "Summary", "Map", "Dispatch", "Messages", "Assignments", "Costs":
        assert any("estimate" in str(row) and "Mandya" in str(row) for row in desk.rows(title)), (
            title
        )
    assert (desk.press("next-day"), "an estimate for Mandya (40)" in desk.said) == (True, True)
    assert [row[13] for row in desk.rows("Past days") if row[0]][-3:] == [None, "Mandya", "Mandya"]


def test_real_figures_in_place_of_estimates_are_no_new_day(desk):
    for figures in (1400, "?", "?"), (1400, 777, 555):
        for row, figure in enumerate(figures, 2):
            desk.put("Districts", row, 5, figure)
        assert desk.press("solve")
    assert desk.said == ""


def test_a_history_follows_its_district_when_rows_are_renumbered(desk):
    finish(desk, 1500, 100, 0)
    desk.put("Districts", 2, 1, 2)
    desk.put("Districts", 3, 1, 1)
    for _ in range(2):
        for row in 2, 3, 4:
            desk.put("Districts", row, 5, "?")
        day = jobs.load_day(jobs.open_book(File("day.xlsx", desk.saved().read_bytes()))).problem
        assert [(d.name, d.samples) for d in day.districts[:2]] == [
            ("Mysuru", 1500),
            ("Mandya", 100),
        ]
        finish(desk)


def test_without_a_history_a_question_mark_is_an_error(first_day):
    first_day.put("Districts", 3, 5, " ? ")
    assert not first_day.press("solve")
    assert "cell E3: Mandya has no finished day on record" in first_day.said


def test_the_same_file_again_is_new_but_a_stamped_message_is_taken_once(desk, tmp_path):
    chat = "[20/04/21, 8:02 AM] Desk: Good morning\nHill closed\n"
    states = []
    for text in "River closed", "River reopened", "River closed", chat, "Hill reopened", chat:
        (tmp_path / "line.txt").write_text(text)
        assert desk.press("take", tmp_path / "line.txt")
        states.append([row[8] for row in desk.rows("Labs")[3:5]])
    assert (states[2], states[3], states[5]) == (["No", "Yes"], ["No", "No"], ["No", "Yes"])


def test_only_the_lines_that_bear_on_a_figure_or_a_place_are_copied(desk, tmp_path):
    letter = [
        "Dear colleague, the audit went badly.",
        "District: Mandya",
        "Samples: 90",
        "Between ourselves, our director is about to resign.",
        "Samples: 5",
        "Patient Invented, aged 54, is in bed 4.",
        "Positives:",
        "Mysuru 12",
        "Thanks, and keep that to yourself please.",
    ]
    (tmp_path / "letter.txt").write_text("\n".join(letter))
    assert (desk.press("take", tmp_path / "letter.txt"), samples(desk)) == (True, ["?", 90, "?"])
    copied = [row[0] for row in desk.rows("Returns")[2:] if row[0]]
    assert copied == [*letter[1:3], *letter[6:8]]
    assert ("'Samples: 5' is not taken" in desk.said, "aged 54" in str(desk.rows("Problems"))) == (
        True,
        False,
    )


def test_a_closure_that_is_not_understood_is_named_while_its_lab_is_open(first_day):
    paste(first_day, "River closed till Monday")
    for _ in range(2):
        assert first_day.press("solve")
        assert first_day.said.count("River closed till Monday") == 1
    first_day.put("Labs", 4, 9, "No")
    assert (first_day.press("solve"), first_day.said) == (True, "")


def test_other_names_hold_wherever_a_place_is_named(desk):
    column = desk.rows("Districts")[0].index("Other names") + 1
    desk.put("Districts", 2, column, "Mysore, ಮೈಸೂರು")
    desk.put("Labs", 2, 3, "Mysore")
    paste(desk, "ಮೈಸೂರು 1400", "Mandya 90", "Coorg 5")
    assert (desk.press("solve"), samples(desk)) == (True, [1400, 90, "?"])
    assert "type that under Other names" in desk.said
    desk.put("Districts", 3, column, "mysore")
    assert (desk.press("solve"), "may mean only one place" in desk.said) == (False, True)


def test_yesterdays_tests_give_the_backlog_unless_the_lab_gives_it(desk):
    paste(
        desk,
        "Mysuru 9",
        "Palace tested 450 yesterday",
        "Sugar backlog 7",
        "Sugar tested 1 yesterday",
    )
    assert desk.press("take")
    assert [row[7] for row in desk.rows("Labs")[1:3]] == [150, 7]
    desk.put("Labs", 2, 8, 160)
    paste(desk, "Palace tested 460 yesterday")
    assert (desk.press("take"), desk.rows("Labs")[1][7]) == (True, 160)


def test_a_tables_hidden_rows_are_named_and_left(desk, tmp_path):
    rows = [["No", "District", "Samples"], [1, "Mysuru", 611], [2, "Mandya", 90]]
    book = small_book(Districts=None, Labs=None, Sheet=rows)
    book["Sheet"].row_dimensions[2].hidden = True
    assert desk.press("take", saved(book, tmp_path, "return.xlsx"))
    assert (samples(desk), "hidden" in desk.said) == (["?", 90, "?"], True)


def test_a_line_is_taken_once_though_names_and_marks_have_changed(desk):
    paste(desk, "River closed")
    assert desk.press("take")
    desk.put("Labs", 4, 9, "Yes")
    desk.put("Labs", 4, 2, "River Road Lab")
    desk.book.defined_names.clear()
    paste(desk, "Mysuru 682")
    assert (desk.press("take"), samples(desk)[0], desk.rows("Labs")[3][8]) == (True, 682, "Yes")
