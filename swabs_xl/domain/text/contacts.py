"""Links that open a message ready to send: to the whole address or number, or not at all."""

import re
from email.utils import getaddresses
from urllib.parse import quote

from swabs_xl.domain.text.wording import currency

_ADDRESS = re.compile(
    r"[\w+'&#$*/=^`{|}~-]+(?:\.[\w+'&#$*/=^`{|}~-]+)*@[\w-]+(?:\.[\w-]+)+", re.ASCII
)


def addresses_in(email: str) -> list[str]:
    found = [address for _, address in getaddresses(re.split("[;,]| / ", email)) if address]
    return found if all(map(_ADDRESS.fullmatch, found)) else []


def email_link(email: str, subject: str, text: str) -> str | None:
    if not (addresses := addresses_in(email)):
        return None
    to = ",".join(quote(address, safe="@") for address in addresses)
    body = text.replace("\n", "\r\n").replace("•", "-")  # classic Outlook may garble a bullet
    link = f"mailto:{to}?subject={quote(subject, safe='')}"
    return f"{link}&body={quote(body, safe='')}" if text else link


def mobile_in(phone: str) -> str | None:
    """The cell's first number, with its country. That is the Currency's, unless it says another."""
    import phonenumbers  # only a workbook with phones needs it

    first = re.split("[,;/]", phone)[0].strip()
    if not re.fullmatch(r"[+(]?\d[\d ().-]*", first):  # a spreadsheet makes a sum of +91-9000000001
        return None
    try:
        number = phonenumbers.parse(re.sub("^00", "+", first), currency().code[:2])
    except phonenumbers.NumberParseException:
        return None
    kinds = phonenumbers.PhoneNumberType
    if phonenumbers.number_type(number) not in (kinds.MOBILE, kinds.FIXED_LINE_OR_MOBILE):
        return None
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)


def chat_link(mobile: str, text: str) -> str:
    link = f"https://wa.me/{mobile.removeprefix('+')}"
    return f"{link}?text={quote(text, safe='')}" if text else link
