"""Whose fault an SMTP refusal is. Servers use the same codes for a spent quota and a bad letter."""

import re

_ABOUT_US = re.compile(
    r"quota|rate.?limit|\brate\b|throttl|too many|daily|hourly|per (?:day|hour)|later|temporar"
    r"|storedrv\.submission|sender|sending limit|\bfrom address|relay(?! recipient)|authenticat"
)
_STATUS = re.compile(r"\b5\.\d{1,3}\.\d{1,3}\b")
_NO_RECIPIENT = {"5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10"}
_UNKNOWN = re.compile(
    r"(?:unknown|no such|invalid|bad) (?:\w+ )?(?:user|recipient|mailbox)|unrouteable address"
    r"|(?:user|recipient|mailbox) (?:is )?(?:unknown|not found|unavailable|disabled|does not exist)"
)
_OF_THE_MESSAGE = re.compile(
    r"\b5\.(?:3\.4|2\.3|6\.[0-5])\b|too (?:large|big)|message (?:size|length)|virus|malware"
    r"|attachment|its content"
)


class RefusedError(Exception):
    """`is_final` if it is plainly of this recipient or this message. In doubt, it is not."""

    def __init__(self, code: int, said: bytes | str, recipient: str, *, of_recipient: bool) -> None:
        text = " ".join(
            (said.decode(errors="replace") if isinstance(said, bytes) else said).split()
        )
        super().__init__(f"the SMTP server refused the reply: {code} {text[:300]!r}")
        words = text.lower().replace(recipient.lower(), "")  # an address may hold any word
        is_plain = (
            _NO_RECIPIENT.intersection(_STATUS.findall(words))
            or (of_recipient and _UNKNOWN.search(words))
            or _OF_THE_MESSAGE.search(words)
        )
        self.is_final = code >= 500 and bool(is_plain) and not _ABOUT_US.search(words)
