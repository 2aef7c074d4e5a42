"""Figures in a letter, and beside its workbook."""

import pytest

from swabs_xl.mail.answering import answer
from swabs_xl.mail.composing import as_text, draft_reply
from swabs_xl.mail.limits import Limits
from tests.mail.messages import attached, letter, parsed, workbook
from tests.support import small_book

FIGURES = "Mysuru 1400\nMandya 90\nKodagu 5\n"


def replied(book, text, *files, kind="plain", **headers):
    message = letter(**headers)
    message.set_content(text, subtype=kind)
    for content, name in (book, "day.xlsx"), *files:
        message.add_attachment(content, "application", "octet-stream", filename=name)
    sections = answer(parsed(message.as_bytes()), Limits())
    books = list(attached(parsed(draft_reply(message, sections))).values())
    figures = [row[4] for row in list(books[0]["Districts"].values)[1:]] if books else None
    return as_text(sections), figures


@pytest.mark.parametrize(
    "tail",
    [
        "\nOn Mon, 19 Apr 2021, Plans <plans@health.example>\nwrote:\n> Mysuru 1\n> Hill closed",
        "\n-----Original Message-----\nFrom: Plans\nMysuru 1",
        "\nFrom: Plans\nSent: Monday\nMysuru 1",
        "> Mysuru 1",
        "\nThanks & regards,\nOffice of the CMO, Mysuru\nPh 0821-2423800",
        "-- \nSwab cell, 2nd floor, Mandya",
    ],
)
def test_the_letters_own_figures_are_taken_and_nothing_quoted_or_signed(desk, tail):
    text, figures = replied(desk.saved().read_bytes(), f"Dear sir,\n{FIGURES}{tail}")
    assert (figures, "Warning" in text) == ([1400, 90, 5], False)
    assert "Taken: Mysuru: Samples 1,400; Mandya: Samples 90; Kodagu: Samples 5." in text


def test_a_letter_in_html_with_a_table(desk):
    rows = "".join(
        f"<tr><td><p>{a}</p></td><td><p>{b}</p></td></tr>"
        for a, b in map(str.split, ("District Samples", "Mysuru 1400", "Mandya 90"))
    )
    page = (
        f"<table>{rows}</table><div>Kodagu 5<br>Hill closed</div><blockquote>Kodagu 6</blockquote>"
    )
    text, figures = replied(desk.saved().read_bytes(), page, kind="html")
    assert (figures, "Hill: Open No" in text) == ([1400, 90, 5], True)


def test_small_files_beside_the_workbook_are_returns(desk):
    sheet = workbook(small_book(Districts=None, Labs=None, Today=[["Kodagu", 5]]))
    files = (b"District,Samples\nMysuru,1400", "a.csv"), (b"Mandya 90", "b.txt"), (sheet, "c.xlsx")
    text, figures = replied(desk.saved().read_bytes(), "Please solve.", *files)
    assert (figures, "Not solved" in text, "Warning" in text) == ([1400, 90, 5], False, False)


def test_a_typed_figure_is_replaced_with_a_warning():
    text, figures = replied(workbook(), "Mandya 90")
    assert (figures, "Mandya: Samples 90 replaces 100" in text) == ([1500, 90, 0], True)


@pytest.mark.parametrize(
    ("text", "subject"),
    [
        ("Mandya closed", "Today"),
        ("Hello\nPlease solve.\nRegards\nRavi\nHill closed", "Today"),
        ("", "Hill closed"),
    ],
)
def test_a_note_is_never_passed_over(text, subject):
    said, figures = replied(workbook(), text, Subject=subject)
    assert (figures, " closed' is not " in said, "is solved" in said) == (
        [1500, 100, 0],
        True,
        True,
    )


def test_figures_that_were_taken_come_back_though_the_day_cannot_be_solved():
    book = small_book()
    book["Districts"]["E2"] = book["Districts"]["E3"] = None
    text, figures = replied(workbook(book), "Mysuru 1400")
    assert (figures, "cannot be estimated" in text) == ([1400, "?", 0], True)


def test_with_two_workbooks_no_figure_is_guessed_into_either():
    text, figures = replied(workbook(), "Mandya 90", (workbook(small_book(Notes=[[1]])), "b.xlsx"))
    assert (figures, "With several workbooks" in text) == ([1500, 100, 0], True)


@pytest.mark.parametrize(
    "opening",
    [
        "From: CMO\nDate: 20/04/2021\n",
        "Daily report\n" + "_" * 20 + "\n",
        "On Monday, Plans wrote:\n> Send figures\n",
        "Dear Sir,\nThanks.\n",
    ],
)
def test_a_letters_own_text_is_not_taken_for_a_quotation_or_a_signature(desk, opening):
    assert replied(desk.saved().read_bytes(), opening + FIGURES)[1] == [1400, 90, 5]


def test_the_letter_corrects_its_attachment_unless_its_subject_is_of_another_day(desk):
    book, file = desk.saved().read_bytes(), (FIGURES.encode(), "a.txt")
    assert replied(book, "Correction: Mandya 92", file)[1] == [1400, 92, 5]
    assert replied(book, "Mandya 92", file, Subject="Report for 19/04/2021")[1] == [1400, 90, 5]


@pytest.mark.parametrize(
    "page",
    [
        '<p>Mysuru 1400</p><p style="text-decoration: line-through">Hill closed<br>Kodagu 9</p>',
        "<p>Mysuru 1400</p><p>Kodagu 9<sup>1</sup></p>",
        "<table><tr><th>District<th>Date<th>Samples<br>today<th>Positive"
        '<tr><td>Mandya<td rowspan="2">20/04/2021<td><s>7</s><td>1<tr><td>Mysuru<td>1,400<td>9',
    ],
)
def test_spans_and_breaks_are_read_and_what_is_struck_out_is_not(desk, page):
    desk.put("Parameters", 3, 2, "20 Apr 2021")
    text, figures = replied(desk.saved().read_bytes(), page, kind="html")
    assert (figures, "Open No" in text, "is not taken" in text) == ([1400, "?", "?"], False, True)


def test_a_forward_is_said_to_be_unread_in_any_language(desk):
    forward = "प्रेषक: A <a@b.example>\nभेजा गया: 19\nप्रति: B\n\nMysuru 611"
    text, figures = replied(desk.saved().read_bytes(), f"{FIGURES}\n{forward}")
    assert (figures, "forwarded text is not read" in text) == ([1400, 90, 5], True)
