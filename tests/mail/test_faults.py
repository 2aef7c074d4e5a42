"""Whatever the servers do, each letter gets one answer."""

import asyncio
import hashlib
import logging
import signal
import sqlite3
import threading
import time
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from swabs_xl.mail import ledger, mailbox, servers
from swabs_xl.mail.config import Server, read_config
from tests.mail.messages import OFFICER, answer_to, attached, letter, text_of, workbook
from tests.support import ROOT, wait_until

QUOTAS = [
    "550 5.4.5 Daily user sending limit exceeded",
    "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException",
]
OTHER = "second@health.example"


@pytest.fixture
def quick(office):
    """Every letter is too large, so its answer needs no solver."""
    office.tables["limits"]["message_mb"] = 1e-5
    return office


def subjects(office):
    return [reply["Subject"].removeprefix("Re: ") for reply in office.smtp.replies]


def test_a_spent_quota_keeps_the_solved_reply_until_mail_flows(office):
    office.smtp.on_data = QUOTAS * 3
    office.receive(letter((workbook(), "day.xlsx")))
    looks = [office.look() for _ in range(8)]
    assert [look.code for look in looks] == [1] * 6 + [0, 0]
    assert f"Message 1 from {OFFICER} waits" in looks[0].err
    assert "Daily user sending limit" in looks[0].err
    assert ["day-solved.xlsx" in attached(reply) for reply in office.smtp.replies] == [True]


def test_the_loop_backs_off_says_so_and_resumes_when_another_reply_goes(quick, monkeypatch, caplog):
    quick.top["poll_seconds"], quick.smtp.on_data, now = 100, QUOTAS * 9, [0]
    monkeypatch.setattr(mailbox, "time", type("Clock", (), {"monotonic": lambda: now[0]}))
    quick.receive(letter(Subject="first"))
    config, tries = read_config(quick.config()), []
    with closing(ledger.Ledger(Path(config.ledger))) as record, caplog.at_level(logging.INFO):
        loop = mailbox._Mailbox(config, record)
        for now[0] in range(0, 1600, 100):
            before = len(quick.smtp.on_data)
            assert not loop.look()
            tries += now * (len(quick.smtp.on_data) < before)
        assert (tries, caplog.text.count(" waits: ")) == ([0, 100, 300, 700, 1500], 16)
        quick.smtp.on_data.clear()
        quick.receive(letter(Subject="second"))
        assert [loop.look(), loop.look()] == [False, True]
    assert subjects(quick) == ["second", "first"]


def test_a_refused_imap_login_is_tried_ever_less_often(quick, monkeypatch):
    quick.top["poll_seconds"], now, tries = 100, [0], []
    monkeypatch.setattr(mailbox, "time", type("Clock", (), {"monotonic": lambda: now[0]}))
    monkeypatch.setattr(Server, "secret", lambda _: tries.extend(now) or "wrong")
    config = read_config(quick.config())
    with closing(ledger.Ledger(Path(config.ledger))) as record:
        loop = mailbox._Mailbox(config, record)
        for now[0] in range(0, 800, 100):
            assert not loop.look()
    assert tries == [0, 100, 300, 700]


def test_a_doubtful_refusal_holds_up_no_other_and_a_plain_one_is_set_aside(quick):
    quick.tables["limits"]["attempts"] = 2
    quick.smtp.on_recipient = {OFFICER: "554 5.7.1 No", OTHER: "550 5.1.1 User unknown"}
    quick.receive(letter(Subject="doubt"), letter(From=OTHER), letter(From="c@health.example"))
    looks = [quick.look() for _ in range(4)]
    assert ([look.code for look in looks], subjects(quick)) == ([1] * 4, ["Today"])
    assert "set aside, but its sender could not be told" in looks[1].err
    del quick.smtp.on_recipient[OFFICER]
    assert (quick.look().code, subjects(quick)) == (0, ["Today", "doubt"])
    assert quick.flags() == [{r"\Answered"}, {r"\Flagged"}, {r"\Answered"}]


@pytest.mark.parametrize(("days", "replies"), [(6, 1), (8, 0)])
def test_a_saved_reply_outlives_its_letter_by_a_week(quick, monkeypatch, days, replies):
    quick.smtp.on_data = list(QUOTAS)
    quick.receive(letter())
    quick.look()
    with quick.dovecot.client(quick.user) as client:
        client.delete_messages([1])
    later = time.time() + days * 86_400
    monkeypatch.setattr(
        mailbox, "time", type("Clock", (), {"time": lambda: later, "monotonic": int})
    )
    assert [quick.look().code for _ in range(2)] == [replies, 0]
    assert len(quick.smtp.replies) == replies


def test_a_message_that_cannot_be_fetched_waits_alone(quick):
    quick.receive(*(letter(Subject=subject) for subject in "abc"))
    (spoilt,) = (file for file in quick.files() if b"Subject: b" in file.read_bytes())
    spoilt.chmod(0)
    look = quick.look()
    assert (look.code, subjects(quick), "Message 2 waits" in look.err) == (1, ["a", "c"], True)
    for file in quick.files():
        file.chmod(0o600)
    assert (quick.look().code, subjects(quick)) == (0, ["a", "c", "b"])


@pytest.mark.parametrize("has_id", [True, False])
def test_a_size_that_changes_brings_no_second_reply(quick, monkeypatch, has_id):
    message = letter()
    del message["Message-ID" * (not has_id)]
    quick.receive(message)
    quick.look()
    fetch = servers.IMAPClient.fetch

    def estimated(*arguments):
        return {k: {**v, b"RFC822.SIZE": 99_999} for k, v in fetch(*arguments).items()}

    monkeypatch.setattr(servers.IMAPClient, "fetch", estimated)
    assert (quick.look().code, len(quick.smtp.replies)) == (0, 1)


def test_a_letter_that_is_delivered_twice_is_answered_once(quick):
    message = bytes(letter())
    quick.receive(b"Received: by one\n" + message, b"Received: by another\n" + message)
    assert (quick.look().code, len(quick.smtp.replies)) == (0, 1)


def test_two_letters_with_the_same_headers_and_no_id_are_both_answered(quick):
    head = f"From: {OFFICER}\r\n\r\n".encode()
    quick.receive(head + b"Monday", head + b"Wednesday")
    assert (quick.look().code, len(quick.smtp.replies)) == (0, 2)


@pytest.mark.parametrize("drift", [0, -2])
def test_a_ledger_of_format_1_is_honoured(quick, drift):
    quick.receive(*(letter(Subject=subject) for subject in ("answered", "saved", "new")))
    with quick.dovecot.client(quick.user) as client:
        fetched = client.fetch([1, 2], ["RFC822.SIZE", "BODY.PEEK[HEADER]"]).values()
    answered, saved = (
        hashlib.sha256(b"%d %b" % (m[b"RFC822.SIZE"] + drift, m[b"BODY[HEADER]"])).hexdigest()
        for m in fetched
    )
    reply = f"To: {OFFICER}\r\nSubject: Re: as it was saved\r\n\r\n".encode()
    with closing(sqlite3.connect(quick.path.with_suffix(".sqlite"), isolation_level=None)) as old:
        old.execute(
            "CREATE TABLE messages "
            "(key TEXT PRIMARY KEY, sender TEXT, failures INTEGER, reply BLOB, closed_at REAL)"
        )
        rows = [(answered, OFFICER, 0, None, 1.7e9), (saved, OFFICER, 1, reply, None)]
        old.executemany("INSERT INTO messages VALUES (?,?,?,?,?)", rows)
    assert [quick.look().code for _ in range(2)] == [0, 0]
    assert subjects(quick) == ["as it was saved", "new"]


def test_a_slow_verdict_is_waited_for(quick, monkeypatch):
    async def slowly(_):
        await asyncio.sleep(130 / 100)
        return "250 OK"

    for name in "_TIMEOUT_SECONDS", "_SECONDS_FOR_THE_VERDICT":
        monkeypatch.setattr(servers, name, getattr(servers, name) / 100)
    quick.smtp.on_data = [slowly]
    quick.receive(letter())
    assert ([quick.look().code for _ in range(2)], len(quick.smtp.replies)) == ([0, 0], 1)


def test_a_ledger_that_is_held_while_a_reply_goes_is_written_afterwards(quick, monkeypatch):
    def hold(_):
        reader = sqlite3.connect(quick.path.with_suffix(".sqlite"), check_same_thread=False)
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM messages").fetchall()
        threading.Timer(0.8, reader.close).start()
        return "250 OK"

    monkeypatch.setattr(ledger, "_BUSY_SECONDS", 0.05)
    quick.smtp.on_data = [hold]
    quick.receive(letter())
    assert "The ledger cannot be written" in quick.look().err
    assert (quick.look().code, len(quick.smtp.replies)) == (0, 1)


def test_who_is_vouched_for_and_allowed_gets_an_answer(quick):
    quick.top.update(require_authentication=True, allow=[OFFICER, "@*.health.example"])
    verdicts = {
        "run": ["mx; dkim=none", "mx; dmarc=pass header.from=health.example"],
        "brackets": [f"mx; spf=pass smtp.mailfrom=<{OFFICER}>"],
        "tag": ["mx; dkim=pass header.d=health.example"],
        "subdomain": ["mx; dkim=pass header.d=north.health.example"],
        "internal": ["dkim=none (message not signed) header.d=none;dmarc=none action=none;"],
    }
    senders = {"tag": "officer+monday@health.example", "subdomain": "a@north.health.example"}
    for subject, results in verdicts.items():
        top = "".join(f"Authentication-Results: {result}\n" for result in results)
        top += "X-MS-Exchange-Organization-AuthAs: Internal\n" * (subject == "internal")
        quick.receive(
            top.encode() + bytes(letter(Subject=subject, From=senders.get(subject, OFFICER)))
        )
    quick.look()
    assert subjects(quick) == list(verdicts)[:-1]
    quick.top["microsoft_365"] = True
    quick.look()
    assert subjects(quick) == list(verdicts)


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_the_solver_ends_with_the_mailbox_and_leaves_no_letter(
    office, monkeypatch, tmp_path, ending
):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    office.receive(letter(((ROOT / "workbook_template.xlsm").read_bytes(), "day.xlsm")))
    loop = office.start()
    try:
        (child,) = wait_until(psutil.Process(loop.pid).children)
        wait_until(lambda: child.cpu_times().user > 2)
    finally:
        loop.send_signal(ending)
        loop.wait()
    wait_until(lambda: not child.is_running() or child.status() == psutil.STATUS_ZOMBIE, 10)
    assert (list(scratch.iterdir()), office.smtp.replies) == ([], [])


def test_an_answer_without_a_workbook_gets_one_reminder_and_no_template(quick):
    quick.receive(letter())
    quick.look()
    del quick.tables["limits"]["message_mb"]
    for _ in range(2):
        quick.receive(answer_to(quick.smtp.replies[-1], (b"\x89PNG", "logo.png")))
        assert quick.look().code == 0
    (_, reminder) = quick.smtp.replies
    assert ("No workbook came" in text_of(reminder), attached(reminder)) == (True, {})
