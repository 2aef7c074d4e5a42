import pytest

from tests.mail.messages import answer_to, attached, letter, text_of, workbook
from tests.support import small_book


def column(book, title, place):
    return [row[place] or 0 for row in book[title].iter_rows(min_row=2, values_only=True) if row[0]]


def with_samples(book, *samples):
    for row, count in enumerate(samples, 2):
        book["Districts"].cell(row, 5).value = count
    return book


def test_three_days_by_email_with_an_edit_lose_no_sample(office):
    def send(book, name):
        replies, file = office.smtp.replies, (workbook(book), name)
        office.receive(answer_to(replies[-1], file) if replies else letter(file))
        assert office.look().code == 0
        reply = office.smtp.replies[-1]
        assert f"fill in {list(attached(reply))[1]} and send it" in text_of(reply)
        assert "not carried" not in text_of(reply)
        return text_of(reply), *attached(reply).items()

    book, name = small_book(Parameters=[["Parameter", "Value"], ["Date", "24 Dec 2026"]]), "d.xlsx"
    arrived, tested, names = 100, 0, []
    for number, samples in enumerate([(2500, 100, 0), (900, 700, 60), (1500, 0, 400)]):
        arrived += sum(samples)
        _, (solved_name, solved), (name, book) = send(with_samples(book, *samples), name)
        if number == 1:
            solved["Assignments"]["F2"].value -= 37
            plan, unedited = (
                column(solved, "Assignments", 5)[:-1],
                sum(column(book, "Districts", 5)),
            )
            text, (_, solved), (name, book) = send(solved, solved_name)
            assert "are kept" in text
            assert "more than the solver's plan" in text
            assert column(solved, "Assignments", 5)[:-1] == plan
            assert sum(column(book, "Districts", 5)) == unedited + 37
        received = map(sum, zip(*(column(solved, "Lab load", k) for k in (5, 6)), strict=True))
        labs = zip(column(solved, "Labs", 6), column(solved, "Labs", 7), received, strict=False)
        tested += sum(min(capacity, backlog + new) for capacity, backlog, new in labs)
        assert arrived == tested + sum(column(book, "Districts", 5) + column(book, "Labs", 7))
        assert column(book, "Districts", 4) == [0, 0, 0]
        names += [solved_name, name]
    assert (sum(column(book, "Past days", 3)), len(set(names))) == (tested, 6)
    assert names[-2:] == ["d-2026-12-26-solved.xlsx", "d-2026-12-27-to-fill-in.xlsx"]


@pytest.fixture
def solved(reply_to):
    return attached(reply_to(letter((workbook(), "day.xlsx"))))["day-solved.xlsx"]


@pytest.mark.parametrize(
    ("cell", "value", "words"), [("F3", 5000, "Sugar gets 5,000"), ("F3", "many", "cell F3")]
)
def test_edits_that_break_a_rule_are_named_and_not_undone(reply_to, solved, cell, value, words):
    solved["Assignments"][cell] = value
    reply = reply_to(letter((workbook(solved), "day-solved.xlsx")))
    assert (words in text_of(reply), attached(reply)) == (True, {})


@pytest.mark.parametrize(("title", "cell", "value"), [("Districts", "E2", 1600), ("Labs", "G3", 9)])
def test_edits_that_changed_inputs_replace_are_said_to_be(reply_to, solved, title, cell, value):
    solved["Assignments"]["F2"], solved[title][cell] = 490, value
    reply = reply_to(letter((workbook(solved), "day-solved (1).xlsx")))
    assert "were replaced by a new plan" in text_of(reply)
    assert list(attached(reply)) == ["day-solved.xlsx", "day-day-2-to-fill-in.xlsx"]


def test_new_samples_in_yesterdays_copy_are_warned_of(reply_to, solved):
    reply = reply_to(letter((workbook(with_samples(solved, 7, 8, 9)), "day-solved.xlsx")))
    assert "no backlog was carried forward" in text_of(reply)


def test_thanks_get_no_template_also_if_a_server_changed_our_id(reply_to):
    first = reply_to(letter((workbook(), "day.xlsx")))
    thanks, stranger = (letter(In_Reply_To="<other@relay.example>") for _ in range(2))
    thanks.set_content("Thanks!\n> " + text_of(first).replace("Its ", "Its\n> "))
    assert [len(attached(reply_to(m))) for m in (answer_to(first), thanks, stranger)] == [0, 0, 1]


def test_the_names_follow_the_date_in_the_workbook(reply_to):
    book = workbook(small_book(Parameters=[["Parameter", "Value"], ["Date", "28 Dec 2026"]]))
    reply = reply_to(letter((book, "d-2026-12-25-to-fill-in filled.xlsx")))
    assert list(attached(reply)) == ["d-2026-12-28-solved.xlsx", "d-2026-12-29-to-fill-in.xlsx"]
