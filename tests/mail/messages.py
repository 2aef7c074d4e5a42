"""Messages to send, and replies taken apart."""

import io
from email import message_from_bytes, policy
from email.message import EmailMessage
from email.utils import make_msgid

import openpyxl

from tests.support import small_book

OURS, OFFICER = "plans@health.example", "officer@health.example"


def workbook(book=None):
    content = io.BytesIO()
    (book or small_book()).save(content)
    return content.getvalue()


def letter(*attachments, **headers):
    """Each attachment is (content, file name)."""
    message = EmailMessage()
    usual = {"From": OFFICER, "To": OURS, "Subject": "Today", "Message_ID": make_msgid(domain="x")}
    for name, value in {**usual, **headers}.items():
        message[name.replace("_", "-")] = value
    message.set_content("Please solve.")
    for content, name in attachments:
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return message


def parsed(data):
    return message_from_bytes(data, policy=policy.default)


def text_of(reply, kind="plain"):
    return reply.get_body([kind]).get_content()


def attached(reply):
    return {
        part.get_filename(): openpyxl.load_workbook(io.BytesIO(part.get_content()))
        for part in reply.iter_attachments()
    }


def answer_to(reply, *attachments):
    return letter(*attachments, Subject="Re: Today", In_Reply_To=reply["Message-ID"])
