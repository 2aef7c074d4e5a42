import re

import pytest
from msgspec.structs import replace

from swabs_xl import InputError
from swabs_xl.mail.config import read_config
from swabs_xl.mail.headers import parse_headers
from swabs_xl.mail.screening import reason_to_ignore
from tests.support import FIXTURES, ROOT

CONFIG = FIXTURES / "mailbox-1.toml"
FROM = "From: Officer <Officer@Health.example>\n"
PASS = "dmarc=pass header.from=health.example"


def reason(headers, **settings):
    config = replace(read_config(CONFIG), require_authentication=bool(settings), **settings)
    return reason_to_ignore(parse_headers(headers.encode()), config)


@pytest.mark.parametrize(
    "headers", [FROM, f"{FROM}Auto-Submitted: no\n", "From: dr.rao@clinic.example\n"]
)
def test_answers_the_allow_list(headers):
    assert reason(headers) is None


@pytest.mark.parametrize(
    "headers",
    [
        "Subject: no sender\n",
        "From: plans@health.example\n",
        "From: other@clinic.example\n",
        "From: a@evil-health.example\n",
        "From: a@health.example.evil.example\n",
        'From: "officer@health.example" <a@evil.example>\n',
        "From: officer@health.example, a@evil.example\n",
        "From: =?utf-8?q?a=40evil.example=2C?=x@health.example\n",
        f"{FROM}From: a@evil.example\n",
        "From: MAILER-DAEMON@health.example\n",
        "From: no-reply@health.example\n",
        f"Return-Path: <>\n{FROM}",
        f"{FROM}Auto-Submitted: auto-replied\n",
        f"{FROM}Precedence: Bulk\n",
        f"{FROM}List-Id: <all.health.example>\n",
        f"{FROM}Content-Type: multipart/report; report-type=delivery-status\n",
        f"{FROM}X-Swabs-XL: reply\n",
    ],
)
def test_ignores_strangers_robots_and_itself(headers):
    assert reason(headers)


@pytest.mark.parametrize(
    ("results", "believed"),
    [
        (["mx.example; dmarc=pass (p=reject) header.from=health.example"], True),
        (["mx.example 1;\n dkim=pass header.i=@health.example; spf=fail"], True),
        (['mx.example; spf=pass smtp.mailfrom="officer@health.example"'], True),
        ([], False),
        (["mx.example; dmarc=fail header.from=health.example"], False),
        (["mx.example; dkim=pass header.d=evil.example; dkim=fail header.d=health.example"], False),
        (["evil.example; dmarc=pass header.from=health.example"], False),
        (["mx.example; spf=pass smtp.mailfrom=<desk@health.example>"], True),
        (["mx.example; dkim=none", f"mx.example; {PASS}"], True),
        (["mx.example; dmarc=fail", f"mx.example; {PASS}"], False),
        (["mx.example; dmarc=fail", "mx.example; dkim=pass header.d=health.example"], False),
        (["mx.example; dkim=none", "other.example; spf=none", f"mx.example; {PASS}"], False),
        (["mx.example; dkim=none\nReceived: from outside", f"mx.example; {PASS}"], False),
        (["mx.example; dkim=none", f"evil.example; {PASS}"], False),
        (["mx.example; spf=fail (a (b); dmarc=pass header.from=health.example )"], False),
        (
            ['mx.example; spf=none smtp.mailfrom="; dmarc=pass header.from=health.example "@x'],
            False,
        ),
    ],
)
def test_only_the_receiving_servers_verdict_counts(results, believed):
    headers = "".join(f"Authentication-Results: {result}\n" for result in results) + FROM
    assert (reason(headers, authserv_id="mx.example") is None) == believed


def test_a_server_that_gives_no_name_can_vouch_too():
    headers = (
        f"Authentication-Results: spf=pass (ok) smtp.mailfrom=health.example; dkim=none\n{FROM}"
    )
    assert reason(headers, authserv_id="") is None


@pytest.mark.parametrize(
    ("first", "second", "believed"),
    [
        ("mx.example; dkim=none", f"mx.example; {PASS}", True),
        ("mx.example; dkim=none", f"evil.example; {PASS}", False),
        ("dkim=none", f"dkim=none; {PASS}", False),
    ],
)
def test_without_a_configured_name_the_top_header_gives_it(first, second, believed):
    headers = f"Authentication-Results: {first}\nAuthentication-Results: {second}\n{FROM}"
    assert (reason(headers, authserv_id="") is None) == believed


@pytest.mark.parametrize(
    ("allowed", "sender", "answered"),
    [
        ("desk@health.example", "desk+monday@health.example", True),
        ("desk+monday@health.example", "desk@health.example", False),
        ("@health.example", "plans+x@health.example", False),
        ("@health.example", "desk@north.health.example", False),
        ("@*.health.example", "desk@north.health.example", True),
        ("@*.health.example", "desk@evil-health.example", False),
    ],
)
def test_tags_and_subdomains(allowed, sender, answered):
    config = replace(read_config(CONFIG), require_authentication=False, allow=[allowed])
    assert (not reason_to_ignore(parse_headers(f"From: {sender}\n".encode()), config)) == answered


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("poll_seconds", "pol_seconds", "pol_seconds"),
        ('"starttls"', '"hunter2"', "security"),
        ("[imap]", '[imap]\npassword = "hunter2"', "password"),
    ],
)
def test_a_faulty_configuration_names_the_setting_and_no_value(tmp_path, old, new, key):
    (tmp_path / "bad.toml").write_text(CONFIG.read_text().replace(old, new))
    with pytest.raises(InputError, match=key) as error:
        read_config(tmp_path / "bad.toml")
    assert "hunter2" not in str(error.value)


def test_the_sample_in_the_docs_is_valid(tmp_path):
    sample = re.search(r"```toml\n(.*?)```", (ROOT / "docs/email.md").read_text("utf-8"), re.S)[1]
    (tmp_path / "sample.toml").write_text(sample)
    assert read_config(tmp_path / "sample.toml").require_authentication
