"""A message for each district and lab."""

from urllib.parse import parse_qs, urlsplit

import pytest

from swabs_xl.domain.text.contacts import addresses_in, mobile_in
from swabs_xl.domain.text.currency import currency_called
from swabs_xl.domain.text.wording import in_currency
from tests.mail.messages import parsed


def messages(desk):
    return {row[0]: row[3] for row in desk.rows("Messages")[1:]}


def test_each_says_what_goes_where_or_comes_from_whom(first_day):
    first_day.press("solve", "--set", "Trip pricing=Route")
    said = messages(first_day)
    assert list(said) == ["Mysuru", "Mandya", "Palace", "Sugar", "River", "Hill"]
    assert said["Mysuru"].splitlines() == [
        "Mysuru, 19 Apr 2021",
        "",
        "To your own labs:",
        "• 500 to Palace",
        "",
        "By vehicle, in this order:",
        "1. 400 to River (Mandya)",
        "2. 600 to Sugar (Mandya)",
    ]
    assert (
        said["Sugar"]
        == "Sugar, 19 Apr 2021\nExpect 650 samples:\n• 600 from Mysuru\n• 50 from Mandya"
    )
    assert said["Palace"] == "Palace, 19 Apr 2021\nExpect 500 samples from Mysuru."


def test_those_that_changed_come_first_and_others_stay_as_they_were(first_day):
    first_day.press("solve")
    before = messages(first_day)
    first_day.put("Labs", 5, 9, "No")
    first_day.press("solve")
    after = messages(first_day)
    changed = [name for name in after if after[name] != before[name]]
    assert changed == list(after)[:3] == ["Mandya", "Sugar", "Hill"]
    assert all(after[name].startswith("REVISED") for name in changed)
    assert after["Mandya"].endswith("• 100 (was 50) to Sugar\n\nNone any more to:\n• Hill")
    assert after["Hill"].endswith("No samples are coming now.")


@pytest.fixture
def with_contacts(first_day):
    for column, value in (
        (2, '=Con/..\\A&B?"#ಮೈ'),
        (8, 9876543210),
        (9, "Dr A <a@health.example>; b@c.example"),
    ):
        first_day.put("Districts", 2, column, value)
    first_day.book["Districts"]["B2"].data_type = "s"
    first_day.put("Labs", 2, 3, 1)
    assert first_day.press("solve")
    return first_day


def test_links_open_the_message_ready_to_send(with_contacts):
    to, _, _, text, chat, mail = with_contacts.book["Messages"][2]
    chat, mail = (urlsplit(cell.hyperlink.target) for cell in (chat, mail))
    assert (to.data_type, text.data_type) == ("s", "s")
    assert (chat.netloc, chat.path, parse_qs(chat.query)) == (
        "wa.me",
        "/919876543210",
        {"text": [text.value]},
    )
    assert mail.path == "a@health.example,b@c.example"
    assert parse_qs(mail.query)["body"] == [text.value.replace("\n", "\r\n").replace("•", "-")]


@pytest.mark.parametrize(
    ("phone", "link"),
    [
        ("098765 43210 / 9123456789", "+919876543210"),
        ("+39 347 123 4567", "+393471234567"),
        ("+91 090000 00001", "+919000000001"),
        ("011-23456789", None),
        ("347 1234", None),
        ("-8999999910", None),
        ("ask Ravi", None),
    ],
)
def test_a_number_is_linked_whole_or_not_at_all(phone, link):
    assert mobile_in(phone) == link


def test_its_country_is_that_of_the_currency():
    for code, number in ("NPR", "+9779841234567"), ("EUR", None):
        with in_currency(currency_called(code)):
            assert mobile_in("9841234567") == number


def test_so_is_an_address():
    assert addresses_in("R&D <r&d@lab.example>; b@c.example") == ["r&d@lab.example", "b@c.example"]
    assert addresses_in("josé.garcia@lab.example") == []


def test_the_command_writes_files_and_drafts_and_refuses_a_stale_plan(with_contacts, run, tmp_path):
    folder, text = tmp_path / "out", with_contacts.rows("Messages")[1][3]
    assert run("messages", with_contacts.saved(), "-o", folder).err == ""
    (draft,) = folder.glob("*.eml")
    assert (len(list(folder.iterdir())), draft.with_suffix(".txt").read_text("utf-8")) == (
        7,
        f"{text}\n",
    )
    draft = parsed(draft.read_bytes())
    assert (draft["Subject"], draft["X-Unsent"]) == (text.splitlines()[0], "1")
    with_contacts.put("Assignments", 2, 6, 1)
    refused = run("messages", with_contacts.saved(), "-o", tmp_path / "other")
    assert (refused.code, (tmp_path / "other").exists()) == (2, False)


def test_the_orders_of_an_earlier_plan_leave_the_folder(first_day, run, tmp_path):
    folder = tmp_path / "out"
    assert first_day.press("solve")
    run("messages", first_day.saved(), "-o", folder)
    assert (folder / "lab-3-River.txt").exists()
    (folder / "lab-phones.txt").write_text("mine")
    first_day.put("Labs", 4, 9, "No")
    assert run("messages", first_day.saved(), "-o", folder).code == 2
    first_day.book.remove(first_day.book["Day record"])  # or River would be told of the change
    assert first_day.press("solve")
    assert "lab-phones.txt" in run("messages", first_day.saved(), "-o", folder).err
    assert not any("River" in path.read_text("utf-8") for path in folder.iterdir())
    assert (folder / "lab-phones.txt").read_text() == "mine"
