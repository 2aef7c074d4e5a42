"""Filled workbooks through a real Dovecot and a real SMTP server."""

import shutil
import socket
import threading
import time
from contextlib import suppress

import pytest
import trustme

from tests.mail.messages import OFFICER, OURS, attached, letter, text_of, workbook
from tests.mail.servers import HOST, SECRET
from tests.support import small_book, wait_until


def test_each_message_is_answered_once_and_only_to_its_sender(office):
    bad = small_book()
    bad["Districts"]["E2"] = "many"
    good = letter((workbook(), "day.xlsx"), Reply_To="other@evil.example", Cc="cc@health.example")
    office.receive(good, flags=[r"\Seen"])  # a person opened it first
    office.receive(letter((workbook(bad), "bad.xlsx")), letter(From="stranger@evil.example"))
    office.receive(letter(Auto_Submitted="auto-replied"), letter(List_Id="<all.health.example>"))
    assert office.look().code == 0
    solved, refused = office.smtp.replies
    assert [(e.mail_from, e.rcpt_tos) for e in office.smtp.envelopes] == [(OURS, [OFFICER])] * 2
    assert (solved["In-Reply-To"], solved["Auto-Submitted"]) == (good["Message-ID"], "auto-replied")
    assert "Assignments" in attached(solved)["day-solved.xlsx"].sheetnames
    assert "Districts, cell E2" in text_of(refused)

    office.receive(solved)  # its own mail comes back
    assert (office.look().code, len(office.smtp.replies)) == (0, 2)
    assert office.flags() == [{r"\Seen", r"\Answered"}, {r"\Answered"}, *[set()] * 4]


@pytest.mark.parametrize("office", ["tls"], indirect=True)
def test_xoauth2_with_a_token_from_a_command(office):
    for table in office.tables["imap"], office.tables["smtp"]:
        del table["secret_env"]
        table.update(login="xoauth2", secret_command=["printenv", "MAIL_SECRET"])
    office.tables["imap"].update(security="starttls", port=office.dovecot.starttls_port)
    office.receive(letter())
    assert office.look().code == 0
    assert list(attached(office.smtp.replies[0])) == ["swabs-xl-template.xlsx"]


@pytest.mark.parametrize("server", ["imap", "smtp"])
def test_an_unknown_certificate_or_a_wrong_secret_only_delays(
    office, server, tmp_path, monkeypatch
):
    trustme.CA().cert_pem.write_to_path(tmp_path / "other.pem")
    monkeypatch.setenv("WRONG", "wrong-secret")
    office.receive(letter())
    right = office.tables[server]
    for change, words in [
        ({"ca_file": "other.pem"}, "CERTIFICATE"),
        (
            {"secret_env": "WRONG"},
            {"imap": "(AUTHENTICATIONFAILED)", "smtp": "(535 5.7.8)"}[server],
        ),
    ]:
        office.tables[server] = {**right, **change}
        failed = office.look()
        assert (failed.code, words in failed.err, "wrong-secret" in failed.err) == (1, True, False)
    office.tables[server] = right
    assert (office.smtp.replies, office.look().code, len(office.smtp.replies)) == ([], 0, 1)


def test_a_refused_login_shows_the_servers_codes_and_a_hint_but_not_its_words(office):
    office.receive(letter())
    for said, words in [
        ("535 5.7.139 Authentication unsuccessful", "(535 5.7.139). Microsoft 365 needs"),
        ("534 5.7.9 Application-specific password required", "(534 5.7.9). The usual password"),
        ("535 No", "(535). Check the user"),
    ]:
        office.smtp.on_login = f"{said}: {SECRET}"
        assert words in office.look().err  # which also looks for the secret


def test_without_a_word_on_forgers_it_does_not_start_and_the_letters_wait(office):
    del office.top["require_authentication"]
    office.tables["limits"].update(mails_per_hour=1, message_mb=1e-5)
    verdict = "mx.example; dmarc={} header.from=health.example"
    for result in "fail", "none", "pass":
        office.receive(letter(Subject=result, Authentication_Results=verdict.format(result)))
    refused = office.look()
    assert (refused.code, office.smtp.replies) == (2, [])
    assert 'authserv_id = "NAME"' in refused.err
    office.top["authserv_id"] = "mx.example"
    assert office.look().code == 0
    assert [reply["Subject"] for reply in office.smtp.replies] == ["Re: pass"]


@pytest.mark.parametrize("is_older", [False, True])
def test_the_ledger_is_private_and_keeps_no_reply_that_was_sent(office, is_older):
    office.tables["limits"]["message_mb"] = 1e-5
    ledger = office.path.with_suffix(".sqlite")
    if is_older:
        ledger.touch(0o644)
    office.receive(letter(Subject="Between ourselves"))
    assert (office.look().code, ledger.stat().st_mode & 0o777) == (0, 0o600)
    assert b"Between ourselves" not in ledger.read_bytes()


def test_a_letters_subject_and_private_remarks_stay_out_of_the_workbooks(office):
    message = letter(Subject="About the director")
    message.set_content("Mysuru 1400\nBetween ourselves, the audit went badly.\n")
    message.add_attachment(workbook(), "application", "octet-stream", filename="day.xlsx")
    office.receive(message)
    assert office.look().code == 0
    solved = attached(office.smtp.replies[0])["day-solved.xlsx"]
    copied = [row[0] for row in solved["Returns"].values if row[0]]
    assert copied[1:] == ["From 'your email':", "Mysuru 1400"]


def test_the_secret_command_runs_beside_the_configuration(office):
    office.path.with_name("secret").write_text(SECRET)
    del office.tables["imap"]["secret_env"]
    office.tables["imap"]["secret_command"] = ["cat", "secret"]
    assert office.look().code == 0


def test_temporary_refusals_and_dropped_connections_never_use_up_its_attempts(office):
    def hang_up(server):
        server.transport.abort()
        return "421 Gone"

    office.smtp.on_data = ["451 Later", hang_up, "451 Later", "452 Full"]
    office.receive(letter())
    assert [office.look().code for _ in range(6)] == [1, 1, 1, 1, 0, 0]
    assert ["no workbook" in text_of(reply) for reply in office.smtp.replies] == [True]


def test_the_loop_outlives_an_imap_connection_that_drops(office):
    budgets = [10, 2500, 5000]  # bytes from the server until each connection is cut

    def pump(source, target, budget):
        with suppress(OSError):
            while budget > 0 and (data := source.recv(min(budget, 4096))):
                target.sendall(data)
                budget -= len(data)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)

    def relay(listener):
        with suppress(OSError):
            while client := listener.accept()[0]:
                with client, socket.create_connection((HOST, office.dovecot.port)) as server:
                    threading.Thread(target=pump, args=(client, server, 10**9), daemon=True).start()
                    pump(server, client, budgets.pop(0) if budgets else 10**9)

    office.receive(letter((workbook(), "day.xlsx")))
    with socket.create_server((HOST, 0)) as listener:
        threading.Thread(target=relay, args=[listener], daemon=True).start()
        office.tables["imap"]["port"] = listener.getsockname()[1]
        loop = office.start()
        try:
            wait_until(lambda: office.flags() == [{r"\Answered"}])
            assert "Another swabs-xl" in office.look().err
        finally:
            loop.kill()
            loop.wait()
    assert (budgets, len(office.smtp.replies)) == ([], 1)


@pytest.mark.parametrize(
    ("step", "replies"),
    [
        ("mailbox.reply_in_isolation", 1),
        ("mailbox.Ledger.save", 1),
        ("mailbox.servers.send", 1),
        ("mailbox.Ledger.close_entry", 2),  # the one place where a duplicate can arise
        ("mailbox.Inbox.flag", 1),
    ],
)
def test_after_a_kill_at_any_step_the_message_is_still_answered(office, step, replies):
    office.receive(letter())
    prelude = (
        f"import os\nfrom swabs_xl.mail import mailbox\n{step} = lambda *_: os.kill(os.getpid(), 9)"
    )
    assert office.start(prelude).wait(120) == -9
    assert (office.look().code, len(office.smtp.replies), len(office.flags())) == (0, replies, 1)
    assert len({reply["Message-ID"] for reply in office.smtp.replies}) == 1


def test_one_that_exhausts_memory_is_set_aside_and_the_rest_go_on(office):
    office.tables["limits"].update(memory_mb=20, attempts=2, message_mb=0.1)
    office.receive(letter((workbook(), "day.xlsx")), letter((bytes(200_000), "big.xlsx")))
    assert "needed over 20 MB" in office.look().err
    assert [office.look().code for _ in range(2)] == [0, 0]
    too_large, set_aside = map(text_of, office.smtp.replies)
    assert ("over 0.1 MB" in too_large, "set aside" in set_aside) == (True, True)
    assert office.flags() == [{r"\Flagged"}, {r"\Answered"}]


def test_a_reply_that_is_always_refused_gives_way_to_a_notice(office):
    office.smtp.on_data = ["552 Too large"] * 3
    office.receive(letter())
    assert [office.look().code for _ in range(4)] == [1, 1, 0, 0]
    assert ["set aside" in text_of(reply) for reply in office.smtp.replies] == [True]


def test_mail_over_the_hourly_limit_waits(office, monkeypatch):
    office.tables["limits"].update(mails_per_hour=1, message_mb=1e-5)
    office.receive(
        letter(), letter(From="Officer+2@health.example"), letter(From="second@health.example")
    )
    waiting = office.look()
    assert (waiting.code, len(office.smtp.replies)) == (1, 2)
    assert "waits: its sender is at the hourly limit" in waiting.err
    later = time.time() + 3601
    monkeypatch.setattr("swabs_xl.mail.ledger.time.time", lambda: later)
    office.look()
    assert len(office.smtp.replies) == 3


def test_nothing_is_answered_again_when_the_server_renumbers(office):
    office.tables["limits"]["message_mb"] = 1e-5
    first = letter(Subject="first")
    office.receive(first)
    office.look()
    shutil.rmtree(office.dovecot.folder / "mail" / office.user)
    office.receive(letter(Subject="second"), first)
    office.look()
    assert [reply["Subject"] for reply in office.smtp.replies] == ["Re: first", "Re: second"]
