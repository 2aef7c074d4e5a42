import base64

import pytest

from tests.mail.messages import OFFICER, attached, letter, text_of, workbook
from tests.support import ROOT, small_book


def test_the_reply_is_a_threaded_draft_with_the_solved_workbook(reply_to):
    long_id = f"<{'a' * 120}@mail.example>"
    message = letter((workbook(), "day.xlsx"), Reply_To="other@evil.example", References="<1@x>")
    del message["Message-ID"]
    reply = reply_to(f"Message-ID: {long_id}\n".encode() + bytes(message))
    assert (reply["To"], reply["Subject"], reply["X-Unsent"]) == (OFFICER, "Re: Today", "1")
    assert (reply["In-Reply-To"], reply["References"].split()) == (long_id, ["<1@x>", long_id])
    assert "1,550 tests planned today" in text_of(reply)
    assert "Dispatch" in attached(reply)["day-solved.xlsx"].sheetnames


@pytest.mark.parametrize("way", ["attached", "as a file"])
def test_a_forwarded_workbook_is_found_whatever_its_name(reply_to, way):
    inner, outer = letter((workbook(), "scan.pdf")), letter()
    if way == "attached":
        outer.add_attachment(inner)
    else:
        outer.add_attachment(bytes(inner), "application", "octet-stream", filename="old")
    data = bytes(outer)
    assert list(attached(reply_to(data))) == ["scan-solved.xlsx", "scan-day-2-to-fill-in.xlsx"]
    if way == "as a file":
        against_the_standard = data.replace(b"application/octet-stream", b"message/rfc822")
        assert "attach it by itself" in text_of(reply_to(against_the_standard))


def test_a_macro_workbook_comes_back_as_one(reply_to):
    template = (ROOT / "workbook_template.xlsm").read_bytes()
    reply = reply_to(letter((template, "x.bin")), "--time-limit", 0)
    assert list(attached(reply)) == ["x-solved.xlsm", "x-day-2-to-fill-in.xlsm"]


def test_bad_input_lists_the_cells_as_text(reply_to):
    book = small_book()
    book["Districts"]["E2"], book["Labs"]["C3"] = -1, "<img src=x>"
    reply = reply_to(letter((workbook(book), "<b>.xlsx"), (b"\xd0\xcf\x11\xe0", "old.xls")))
    assert not attached(reply)
    for words in "Districts, cell E2", "Labs, cell C3", "<img src=x>", "old.xls is not solved":
        assert words in text_of(reply)
    assert "<img" not in text_of(reply, "html")
    assert "<b>" not in text_of(reply, "html")


def test_without_a_workbook_the_template_is_sent(reply_to):
    reply = reply_to(letter((b"%PDF", "photo.pdf")))
    assert "Districts" in attached(reply)["swabs-xl-template.xlsx"].sheetnames
    assert "no workbook" in text_of(reply)


def test_names_and_subjects_stay_text(reply_to):
    subject = base64.b64encode("ಮೈಸೂರು\r\nBcc: x@evil.example".encode()).decode()
    message = letter((workbook(), "..\\../../etc/ಮೈಸೂರು.xlsx"))
    reply = reply_to(bytes(message).replace(b"Today", f"=?utf-8?b?{subject}?=".encode()))
    assert (reply["Subject"], reply["Bcc"]) == ("Re: ಮೈಸೂರು Bcc: x@evil.example", None)
    assert next(iter(attached(reply))) == "ಮೈಸೂರು-solved.xlsx"
    assert 'name="=?utf-8?' in dict(next(reply.iter_attachments()).raw_items())["Content-Type"]


def test_workbooks_and_solving_time_are_limited(reply_to):
    rows = [[["Parameter", "Value"], ["Time limit", 86_400], ["Seed", seed]] for seed in range(4)]
    books = [(workbook(small_book(Parameters=row)), f"{k}.xlsx") for k, row in enumerate(rows)]
    reply = reply_to(letter(*books))
    assert len(attached(reply)) == 6
    assert "Send these again:\n\n- 3.xlsx" in text_of(reply).replace("\r", "")
    assert "at most 60 seconds" in text_of(reply)


def test_a_file_that_is_no_email_is_refused(run, day, tmp_path):
    failed = run("reply", day, "-o", tmp_path / "out.eml")
    assert (failed.code, "not a saved email" in failed.err) == (2, True)


def test_the_reply_starts_with_the_date_and_the_result_and_has_one_sum_of_money(reply_to):
    book = small_book(Parameters=[["Parameter", "Value"], ["Date", "20 Apr 2021"]])
    message = letter((workbook(book), "day.xlsx"))
    text = text_of(reply_to(message))
    assert text.startswith("The plan for Tuesday, 20 Apr 2021")
    assert text.index("tests planned") < text.index("day.xlsx is solved")
    assert "Mysuru: 500 to its own labs; 1,000 by vehicle to Mandya." in text
    assert text.count("₹") == 1
