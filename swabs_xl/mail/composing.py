"""A reply: its sections, as text and as HTML, in its thread."""

from dataclasses import dataclass, field
from email import policy
from email.header import Header
from email.message import EmailMessage, Message
from email.utils import formatdate, make_msgid
from html import escape

from swabs_xl.disk.files import File
from swabs_xl.mail import headers

OUR_MARK = "X-Swabs-XL"
# In our Message-IDs, so that an answer to us is known without a ledger
_ID_MARK, _REMINDER_MARK = "swabs-xl", "swabs-xl-reminder"
_TYPES = {
    "xlsx": "vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xlsm": "vnd.ms-excel.sheet.macroEnabled.12",
}
# Seven bits suit every server. Left as they are, long message IDs are not folded into nonsense.
_POLICY = policy.SMTP.clone(cte_type="7bit", refold_source="none")


@dataclass
class Section:
    """All of it is plain text."""

    heading: str
    paragraphs: list[str]
    points: list[str] = field(default_factory=list)
    attachments: list[File] = field(default_factory=list)
    is_reminder: bool = False  # it only says that nothing came


def draft_reply(original: Message, sections: list[Section]) -> bytes:
    """For a person to look over and send."""
    reply = _reply(original, sections, headers.sole_address(original, "To"))
    reply["X-Unsent"] = "1"
    return reply.as_bytes()


def automatic_reply(original: Message, sections: list[Section], our_address: str) -> bytes:
    reply = _reply(original, sections, our_address)
    reply["Auto-Submitted"] = "auto-replied"
    reply["X-Auto-Response-Suppress"] = "All"
    reply[OUR_MARK] = "reply"
    return reply.as_bytes()


def _reply(original: Message, sections: list[Section], our_address: str | None) -> EmailMessage:
    reply = EmailMessage(_POLICY)
    # Never to Reply-To, which could name anyone.
    for name, address in ("From", our_address), ("To", headers.sole_address(original, "From")):
        if address:
            reply[name] = address
    subject = headers.subject(original) or "Your workbook"
    reply["Subject"] = subject if subject.lower().startswith("re:") else f"Re: {subject}"
    reply["Date"] = formatdate(localtime=True)
    mark = _REMINDER_MARK if sections[0].is_reminder else _ID_MARK
    domain = (our_address or "localhost.invalid").rpartition("@")[2]
    reply.set_raw("Message-ID", make_msgid(mark, domain))
    if parent := headers.message_ids(original, "Message-ID")[:1]:
        earlier = headers.message_ids(original, "References")
        earlier = earlier or headers.message_ids(original, "In-Reply-To")
        reply.set_raw("In-Reply-To", parent[0])
        reply.set_raw("References", "\r\n ".join([*earlier[:1], *earlier[1:][-18:], *parent]))
    reply.set_content(as_text(sections))
    reply.add_alternative(as_html(sections), subtype="html")
    for attachment in (attachment for section in sections for attachment in section.attachments):
        _attach(reply, attachment)
    return reply


def _attach(reply: EmailMessage, attachment: File) -> None:
    subtype, name = _TYPES[attachment.name[-4:]], attachment.name.replace("=?", "=_")
    reply.add_attachment(attachment.content, maintype="application", subtype=subtype, filename=name)
    # Old programs read only this parameter, and only in the encoding that is meant for subjects.
    old_form = name if name.isascii() else Header(name, "utf-8").encode(linesep="\r\n")
    *_, part = reply.iter_attachments()
    del part["Content-Type"]
    part.set_raw("Content-Type", f'application/{subtype};\r\n name="{old_form}"')


def answers_us(message: Message) -> bool:
    thread = (headers.message_ids(message, name) for name in ("In-Reply-To", "References"))
    return any(f".{_ID_MARK}" in message_id for ids in thread for message_id in ids)


def answers_a_reminder(message: Message) -> bool:
    return any(_REMINDER_MARK in parent for parent in headers.message_ids(message, "In-Reply-To"))


def as_text(sections: list[Section]) -> str:
    blocks = []
    for section in sections:
        blocks += [section.heading, *section.paragraphs]
        if section.points:
            blocks.append("\n".join(f"- {point}" for point in section.points))
    return "\n\n".join(blocks) + "\n"


def as_html(sections: list[Section]) -> str:
    lines = [
        '<html><head><meta name="viewport" content="width=device-width"></head>',
        '<body style="font-family:sans-serif;max-width:36em;overflow-wrap:anywhere">',
    ]
    for section in sections:
        lines.append(f"<h3>{escape(section.heading)}</h3>")
        lines += [f"<p>{escape(paragraph)}</p>" for paragraph in section.paragraphs]
        if section.points:
            lines += ["<ul>", *(f"<li>{escape(point)}</li>" for point in section.points), "</ul>"]
    return "\n".join([*lines, "</body></html>"])
