"""Wrap a letter as a reply in its thread."""

from email import policy
from email.message import EmailMessage, Message
from email.utils import formatdate, make_msgid

from swabs_xl.mail import headers
from swabs_xl.mail.letter import Section, as_html, as_text

OUR_MARK = "X-Swabs-XL"
_TYPES = {
    "xlsx": "vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xlsm": "vnd.ms-excel.sheet.macroEnabled.12",
}
# Seven bits suit every server. Left as they are, long message IDs are not folded into nonsense.
_POLICY = policy.SMTP.clone(cte_type="7bit", refold_source="none")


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
    reply["Message-ID"] = make_msgid(domain=(our_address or "swabs-xl.invalid").rpartition("@")[2])
    if parent := headers.message_ids(original, "Message-ID")[:1]:
        earlier = headers.message_ids(original, "References")
        earlier = earlier or headers.message_ids(original, "In-Reply-To")
        reply.set_raw("In-Reply-To", parent[0])
        reply.set_raw("References", "\r\n ".join([*earlier[:1], *earlier[1:][-18:], *parent]))
    reply.set_content(as_text(sections))
    reply.add_alternative(as_html(sections), subtype="html")
    for attachment in filter(None, (section.attachment for section in sections)):
        subtype, name = _TYPES[attachment.name[-4:]], attachment.name.replace("=?", "=_")
        reply.add_attachment(
            attachment.content, maintype="application", subtype=subtype, filename=name
        )
    return reply
