"""Whom the mailbox does not answer."""

import re
from email.message import Message

from swabs_xl.mail import headers
from swabs_xl.mail.composing import OUR_MARK
from swabs_xl.mail.config import Config

_ROBOT = re.compile(
    r"(?:mailer-daemon|postmaster|(?:no|do-?not)[-_.]?reply|owner-.*|.*-(?:request|bounces))(?:\+.*)?"
)
# A header, and what it holds in automatic mail
_AUTOMATIC = {
    "Auto-Submitted": r"(?!no\b).*",
    "Precedence": r"bulk|list|junk|auto_reply",
    "Return-Path": r"< ?>",
    "Content-Type": r"multipart/report.*",
    **dict.fromkeys(["List-Id", "List-Post", "List-Unsubscribe", "Mailing-List"], ".*"),
    **dict.fromkeys(["X-Autoreply", "X-Autorespond", "X-Failed-Recipients", OUR_MARK], ".*"),
}
# A check, and the property that holds the domain which it vouches for
_CHECKS = {"dmarc": ["header.from"], "dkim": ["header.d", "header.i"], "spf": ["smtp.mailfrom"]}


def reason_to_ignore(message: Message, config: Config) -> str | None:
    sender = (headers.sole_address(message, "From") or "").lower()
    name, _, domain = sender.rpartition("@")
    if not sender:
        return "it does not have exactly one sender"
    if sender == config.address.lower():
        return "it is from this mailbox"
    if _ROBOT.fullmatch(name) or any(
        re.fullmatch(pattern, value.lower())
        for header, pattern in _AUTOMATIC.items()
        for value in headers.values(message, header)
    ):
        return "it is a bounce, a list or an automatic reply"
    if not {sender, f"@{domain}"} & {allowed.lower() for allowed in config.allow}:
        return f"{sender} is not on the allow-list"
    if config.require_authentication and not _is_authentic(message, domain, config.authserv_id):
        return f"the receiving server did not vouch for {domain}"
    return None


def _is_authentic(message: Message, domain: str, authserv_id: str) -> bool:
    # Each server adds its header at the top. Any below the first may be the sender's own.
    verdict = next(iter(headers.values(message, "Authentication-Results")), "")
    clauses = [clause.split() for clause in _without_free_text(verdict.lower()).split(";")]
    if authserv_id and clauses[0][:1] != [authserv_id.lower()]:
        return False
    return any(
        words[0] == f"{check}=pass" and key in keys and value.rpartition("@")[2] == domain
        for words in filter(None, clauses)
        for key, _, value in (word.partition("=") for word in words[1:])
        for check, keys in _CHECKS.items()
    )


def _without_free_text(header: str) -> str:
    """Comments and quoted strings may repeat what the sender wrote, such as "; dmarc=pass"."""
    kept, depth, quoted = [], 0, False
    for letter in re.sub(r"\\.", "_", header):
        if letter == '"' and not depth:
            quoted = not quoted
        elif quoted:
            kept.append(letter if re.fullmatch(r"[\w.@-]", letter) else "_")
        elif letter in "()":
            depth = max(0, depth + (1 if letter == "(" else -1))
        elif not depth:
            kept.append(letter)
    return "".join(kept)
