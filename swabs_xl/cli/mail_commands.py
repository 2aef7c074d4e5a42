"""The commands that answer email."""

import logging
from argparse import Namespace
from email import message_from_bytes, policy
from pathlib import Path

from swabs_xl.cli.commands import save
from swabs_xl.cli.progress import search_progress
from swabs_xl.cli.reporting import Report
from swabs_xl.disk.files import read_bytes, require_not_a_workbook, require_writable
from swabs_xl.domain.findings import Finding, refusal
from swabs_xl.mail import answering, headers
from swabs_xl.mail.composing import as_text, draft_reply
from swabs_xl.mail.config import read_config
from swabs_xl.mail.inbox import log
from swabs_xl.mail.limits import Limits
from swabs_xl.mail.mailbox import run_mailbox


def reply(arguments: Namespace, report: Report) -> int:
    require_writable(arguments.output, arguments.message)
    require_not_a_workbook(arguments.output)
    data, limits = read_bytes(arguments.message).removeprefix(b"\xef\xbb\xbf"), Limits()
    original = headers.parse_headers(data)
    if "From" not in original:
        message = "This is not a saved email with a sender. Save the message as .eml, not .msg."
        raise refusal(arguments.message.name, message)
    if len(data) > limits.message_bytes:
        sections = answering.too_large(limits)
    else:
        with search_progress() as show:
            parsed = message_from_bytes(data, policy=policy.default)
            sections = answering.answer(parsed, limits, arguments.time_limit, show)
    findings: list[Finding] = []
    saved = save(arguments.output, draft_reply(original, sections), findings, arguments.message)
    report.findings(findings)
    report.say(f"{as_text(sections)}\nWrote {saved}")
    return 0


def mailbox(arguments: Namespace, _: Report) -> int:
    config = read_config(arguments.config)
    require_writable(Path(config.ledger), arguments.config)
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        return 0 if run_mailbox(config, once=arguments.once) else 1
    except KeyboardInterrupt:
        log.info("Stopped.")
        return 0
    finally:
        log.removeHandler(handler)
