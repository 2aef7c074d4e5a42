"""Whom the mailbox does not answer."""

import re
from collections.abc import Iterator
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
_RESULTS, _AUTH_AS = "authentication-results", "X-MS-Exchange-Organization-AuthAs"
# A check, and the property that holds the domain which it vouches for
_CHECKS = {"dmarc": ["header.from"], "dkim": ["header.d", "header.i"], "spf": ["smtp.mailfrom"]}


def reason_to_ignore(message: Message, config: Config) -> str | None:
    sender = (headers.sole_address(message, "From") or "").lower()
    name, _, domain = sender.rpartition("@")
    if not sender:
        return "it does not have exactly one sender"
    if headers.without_tag(sender) == headers.without_tag(config.address):
        return "it is from this mailbox"
    if _ROBOT.fullmatch(name) or any(
        re.fullmatch(pattern, value.lower())
        for header, pattern in _AUTOMATIC.items()
        for value in headers.values(message, header)
    ):
        return "it is a bounce, a list or an automatic reply"
    if not any(_covers(allowed.lower(), sender) for allowed in config.allow):
        return f"{sender} is not on the allow-list"
    if config.require_authentication and not _is_authentic(message, domain, config):
        return f"the receiving server did not vouch for {domain}"
    return None


def _covers(allowed: str, sender: str) -> bool:
    if allowed.startswith("@"):
        return sender.endswith(allowed.removeprefix("@*"))
    return allowed in (sender, headers.without_tag(sender))


def _is_authentic(message: Message, domain: str, config: Config) -> bool:
    # Microsoft removes this header from mail that comes from outside. Other servers do not.
    if config.microsoft_365 and [v.lower() for v in headers.values(message, _AUTH_AS)] == [
        "internal"
    ]:
        return True
    verdicts = list(_our_verdicts(message, config.authserv_id.lower()))
    # The domain's own policy has refused it, whatever else has passed.
    if any(words[0] == "dmarc=fail" for clauses in verdicts for words in clauses):
        return False
    settled: set[str] = set()
    for clauses in verdicts:
        if any(
            words[0] == f"{check}=pass" and key in keys and _domain(value) == domain
            for words in clauses
            for key, _, value in (word.partition("=") for word in words[1:])
            for check, keys in _CHECKS.items()
            if check not in settled
        ):
            return True
        # A message has one DMARC and one SPF result, so a second one further down is not ours.
        settled.update({"dmarc", "spf"} & {words[0].partition("=")[0] for words in clauses})
    return False


def _our_verdicts(message: Message, our_name: str) -> Iterator[list[list[str]]]:
    """Each server adds its headers at the top. Any below that run may be the sender's own."""
    verdicts, has_begun = iter(headers.values(message, _RESULTS)), False
    for header in map(str.lower, message.keys()):
        if header == "received" and has_begun:
            return
        if header == _RESULTS:
            clauses = [
                part.split() for part in _without_free_text(next(verdicts).lower()).split(";")
            ]
            name = next(iter(clauses[0]), "")
            if name != (our_name := our_name or name):
                return
            has_begun = True
            yield list(filter(None, clauses))
            if not name or "=" in name:  # a server that gives no name writes one header
                return


def _domain(value: str) -> str:
    return value.strip("<>").rpartition("@")[2]


def _without_free_text(header: str) -> str:
    """Comments and quoted strings may repeat what the sender wrote, such as "; dmarc=pass"."""
    kept, depth, quoted = [], 0, False
    for letter in re.sub(r"\\.", "_", header):
        if letter == '"' and not depth:
            quoted = not quoted
        elif quoted:
            kept.append(letter if re.fullmatch(r"[\w.@<>-]", letter) else "_")
        elif letter in "()":
            depth = max(0, depth + (1 if letter == "(" else -1))
        elif not depth:
            kept.append(letter)
    return "".join(kept)
