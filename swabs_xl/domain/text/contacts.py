"""Links that open a message ready to send. We send nothing ourselves."""

import re
from urllib.parse import quote

from swabs_xl.domain.text.names import ascii_digits

_ADDRESS = re.compile(r"(?<![\w.+'-])[\w.+'-]+@[\w-]+(?:\.[\w-]+)+", re.ASCII)
_NUMBER = re.compile(r"\+?\d(?:[ ()-]{0,2}\d){6,14}(?!\d)")
_INDIAN_MOBILE = re.compile(r"(?:0|91)?([6-9]\d{9})")


def addresses_in(email: str) -> list[str]:
    return _ADDRESS.findall(email)


def email_link(email: str, subject: str, text: str) -> str | None:
    if not (addresses := addresses_in(email)):
        return None
    to = ",".join(quote(address, safe="@") for address in addresses)
    body = quote(text.replace("\n", "\r\n"), safe="")
    return f"mailto:{to}?subject={quote(subject, safe='')}" + (f"&body={body}" if text else "")


def chat_link(phone: str, text: str) -> str | None:
    """To the cell's first number. WhatsApp needs its country, so any other gets a text message."""
    if not (found := _NUMBER.search(ascii_digits(phone))):
        return None
    digits, words = re.sub(r"\D", "", found[0]), quote(text, safe="")
    if found[0].startswith(("+", "00")):
        digits = digits.removeprefix("00")
    elif mobile := _INDIAN_MOBILE.fullmatch(digits):
        digits = f"91{mobile[1]}"
    else:
        return f"sms:{digits}" + (f"?body={words}" if text else "")
    return f"https://wa.me/{digits}" + (f"?text={words}" if text else "")
