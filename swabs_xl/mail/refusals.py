"""Whose fault an SMTP refusal is. Servers use the same codes for a spent quota and a bad letter."""

import re
from typing import Literal

Step = Literal["MAIL", "RCPT", "DATA"]

_ABOUT_US = re.compile(
    r"quota|rate.?limit|\brate\b|throttl|too many|daily|hourly|per (?:day|hour)|later|temporar"
    r"|storedrv\.submission|sender|sending limit|\bfrom address|relay(?! recipient)|authenticat"
    r"|suspend|outgoing|outbound|your (?:account|ip|server)"
)
_NO_RECIPIENT = re.compile(r"\b5\.1\.(?:[1236]|10)\b")
_UNKNOWN = re.compile(
    r"(?:unknown|no such|invalid|bad) (?:\w+ )?(?:user|recipient|mailbox)|unrouteable address"
    r"|(?:user|recipient|mailbox) (?:is )?(?:unknown|not found|unavailable|disabled|does not exist)"
)
_TOO_LARGE = re.compile(r"\b5\.(?:3\.4|2\.3)\b|too (?:large|big)|message (?:size|length)")
_CONTENT = re.compile(r"\b5\.6\.[0-5]\b|virus|malware|attachment|its content")
_OF_THE_LETTER = {
    "MAIL": (_TOO_LARGE,),  # only the size is known by then
    "RCPT": (_TOO_LARGE, _NO_RECIPIENT, _UNKNOWN),
    "DATA": (_TOO_LARGE, _NO_RECIPIENT, _CONTENT),
}


class RefusedError(Exception):
    """`is_final` if it is plainly of this recipient or this message. In doubt, it is not."""

    def __init__(
        self, step: Step, code: int, said: bytes | str, sender: str, recipient: str
    ) -> None:
        text = " ".join(
            (said.decode(errors="replace") if isinstance(said, bytes) else said).split()
        )
        super().__init__(f"the SMTP server refused the reply: {code} {text[:300]!r}")
        words = text.lower().replace(recipient.lower(), "")  # an address may hold any word
        is_plain = any(sign.search(words) for sign in _OF_THE_LETTER[step])
        is_about_us = sender.lower() in words or _ABOUT_US.search(words)
        self.is_final = code >= 500 and is_plain and not is_about_us
