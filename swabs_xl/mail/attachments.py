"""Find the workbooks in a message by their content, since senders get types and names wrong."""

import base64
import quopri
import re
from collections.abc import Iterator
from dataclasses import dataclass
from email import message_from_bytes, policy
from email.message import Message

from swabs_xl.domain.names import tidy
from swabs_xl.jobs import looks_like_workbook

_DEEPEST_FORWARD = 10
_WORKBOOK_ENDING = re.compile(r"(?i)\.(?:xls[xmb]?|xlt[xm]|ods)$")
_HEADER_LINE = re.compile(rb"(?im)^(?:mime-version|content-type):")


@dataclass(frozen=True)
class Attachment:
    name: str  # only ever shown, never opened
    content: bytes


def workbooks_in(message: Message) -> list[Attachment]:
    found: dict[bytes, Attachment] = {}
    for attachment in _walk(message, 0):
        found.setdefault(attachment.content, attachment)
    return list(found.values())


def _walk(part: Message, depth: int) -> Iterator[Attachment]:
    if depth > _DEEPEST_FORWARD:
        return
    if part.is_multipart():
        forwarded = part.get_content_maintype() == "message"
        for inner in part.get_payload():
            if isinstance(inner, Message):
                yield from _walk(_decoded(part, inner) if forwarded else inner, depth + forwarded)
        return
    content, name = part.get_payload(decode=True), _shown_name(part)
    if not isinstance(content, bytes):
        return
    if looks_like_workbook(content) or _WORKBOOK_ENDING.search(name):
        yield Attachment(name, content)
    elif _HEADER_LINE.search(content[:50_000]):  # a saved message, sent as a plain file
        yield from _walk(message_from_bytes(content, policy=policy.default), depth + 1)


def _decoded(wrapper: Message, inner: Message) -> Message:
    """Some programs encode a forwarded message, which the standard and Python do not expect."""
    encoding = str(wrapper.get("Content-Transfer-Encoding", "")).strip().lower()
    if encoding == "base64" and not inner.keys():
        text = str(inner.get_payload()).encode("ascii", "ignore")
        return message_from_bytes(base64.b64decode(text + b"=="), policy=policy.default)
    if encoding == "quoted-printable":
        return message_from_bytes(quopri.decodestring(inner.as_bytes()), policy=policy.default)
    return inner


def _shown_name(part: Message) -> str:
    given = (part.get_filename() or "").encode(errors="replace").decode()
    name = re.sub(r'[<>:"|?*]', "_", tidy(re.split(r"[/\\]", given)[-1])).strip(". ")
    return name[-100:] or "workbook"
