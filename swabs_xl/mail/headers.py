"""Read headers, which a sender may fill with anything."""

import re
from email import policy
from email.header import decode_header, make_header
from email.message import Message
from email.parser import BytesHeaderParser
from email.utils import getaddresses

from swabs_xl.domain.text.names import tidy

_LONGEST_HEADER = 10_000
_ADDRESS = re.compile(r"[\w.+'&#$*/=?^`{|}~-]{1,64}@[a-z0-9.-]{1,253}", re.ASCII | re.IGNORECASE)


def parse_headers(data: bytes) -> Message:
    """Unparsed values: the modern policy can raise, or take minutes, on a hostile header."""
    return BytesHeaderParser(policy=policy.compat32).parsebytes(data)


def values(headers: Message, name: str) -> list[str]:
    raw = [str(value) for key, value in headers.raw_items() if key.lower() == name.lower()]
    decoded = [text.encode("ascii", "surrogateescape").decode(errors="replace") for text in raw]
    return [" ".join(text[:_LONGEST_HEADER].split()) for text in decoded]


def sole_address(headers: Message, name: str) -> str | None:
    """None unless the header names exactly one plain address."""
    try:
        addresses = [address for _, address in getaddresses(values(headers, name))]
    except RecursionError:
        return None
    if len(addresses) != 1 or not is_address(addresses[0]):
        return None
    return addresses[0]


def is_address(text: str) -> bool:
    # An encoded word would be decoded when the header is written, and could name someone else.
    return bool(_ADDRESS.fullmatch(text)) and "=?" not in text


def without_tag(address: str) -> str:
    """desk+monday@example.org is desk's, by RFC 5233."""
    return re.sub(r"(?<=.)\+[^@]*", "", address.lower())


def subject(headers: Message) -> str:
    text = next(iter(values(headers, "Subject")), "")
    try:
        text = str(make_header(decode_header(text))) if text.isascii() else text
    except Exception:  # a broken or unknown encoding: show it as it came
        text = text[:200]
    return tidy(text.encode(errors="replace").decode()).replace("=?", "= ?")[:200]


def message_ids(headers: Message, name: str) -> list[str]:
    found = re.findall(r"<[!-;=?-~]{1,250}>", " ".join(values(headers, name)))
    return [message_id for message_id in found if "=?" not in message_id]
