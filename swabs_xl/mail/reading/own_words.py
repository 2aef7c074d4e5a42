"""What the sender of a letter wrote, without what it quotes, and apart from its signature."""

import re
from email.message import EmailMessage, Message
from typing import NamedTuple

from lxml import etree, html

from swabs_xl.mail import headers

_WROTE = r"On\b[^\n]{0,200}(?:\n[^\n]{0,200})?wrote:[ \t]*$"
_MARKED_QUOTATION = re.compile(rf"(?im)^{_WROTE}(?=\s*>)")  # an answer may stand below it
_QUOTATION = re.compile(
    rf"(?im)^[ \t*]*(?:{_WROTE}|begin forwarded message"
    r"|[-_ ]{2,40}(?:original message|forwarded message|on .{5,200} wrote)"
    r"|From:[^\n]*\n(?:[ \t*]*Date:[^\n]*\n)?[ \t*]*(?:Sent|To|Subject):)"
)
_CLOSING = re.compile(
    r"(?i)(?:--|sent from my .*|get outlook for .*"
    r"|(?:(?:with|best|kind|warm|many|yours|thanks?|thanking|you|and|regards?|rgds"
    r"|sincerely|faithfully|truly|cheers|धन्यवाद|भवदीय|सादर)(?:[ ,.!&]+|$)){1,5})"
)
_POSTSCRIPT = re.compile(r"(?i)p\.? ?s\b[.: -]*")
_QUOTED_PARTS = (
    "//blockquote|//style|//script|//head"
    "|//*[contains(@class,'gmail_quote') or contains(@class,'yahoo_quoted')]"
    "|//*[@id='divRplyFwdMsg']|//*[@id='divRplyFwdMsg']/following::*"
)
_SIGNATURES = (
    "//*[contains(@class,'gmail_signature') or contains(@class,'moz-signature') or @id='Signature']"
)


class OwnWords(NamedTuple):
    text: str
    subject: str  # empty in a thread, where it is old news
    margins: list[str]  # the subject and the signature


def own_words(message: Message) -> OwnWords:
    text = _QUOTATION.split(_MARKED_QUOTATION.sub("", _body(message)), maxsplit=1)[0]
    own, subject = list[str](), headers.subject(message)
    subject = "" if re.match(r"(?i)(?:re|fwd?):", subject) else subject
    margins = [subject]
    is_signature = False
    for line in (line.strip() for line in text.splitlines()):
        if postscript := _POSTSCRIPT.match(line):
            line, is_signature = line[postscript.end() :], False
        elif _CLOSING.fullmatch(line) and (own[1:] or re.search(r"\d|--", "".join([line, *own]))):
            is_signature = True
        if line and not line.startswith(">"):
            (margins if is_signature else own).append(line)
    return OwnWords("\n".join(own), subject, margins)


def _body(message: Message) -> str:
    if not isinstance(message, EmailMessage):
        return ""
    page = message.get_body(("html",))
    markup = page.get_payload(decode=True) if page else None
    # The plain form of a table may have one cell on each line.
    has_table = isinstance(markup, bytes) and b"<table" in markup.lower()
    part = page if has_table else message.get_body(("plain", "html"))
    content = part.get_payload(decode=True) if part and not part.get_filename() else None
    if not (part and isinstance(content, bytes)):
        return ""
    try:
        text = content.decode(part.get_content_charset() or "utf-8", "replace")
    except (LookupError, ValueError):
        text = content.decode("utf-8", "replace")
    return (
        _without_markup(text)
        if part.get_content_subtype() == "html"
        else text.replace("\r\n", "\n")
    )


def _without_markup(text: str) -> str:
    try:
        root = html.document_fromstring(
            re.sub(r"\s+", " ", text).encode(), html.HTMLParser(encoding="utf-8")
        )
    except etree.LxmlError:
        return ""
    for element in root.xpath(_QUOTED_PARTS):
        if element.getparent() is not None:
            element.drop_tree()
    for element in root.xpath(_SIGNATURES):
        element.text = f"\n--\n{element.text or ''}"
    for element in root.iter("s", "strike", "del"):
        element.text = f"~{element.text or ''}"
    for element in root.iter("br", "p", "div", "tr", "li", "td", "th", "h1", "h2", "h3", "h4"):
        if element.tag in ("td", "th"):
            element.tail = " | " if element.getnext() is not None else ""
        elif element.tag == "tr" or not any(
            cell.tag in ("td", "th") and len(cell) < 2 for cell in element.iterancestors()
        ):
            element.text = ("\n" if element.tag != "br" else "") + (element.text or "") or None
            element.tail = f"\n{element.tail or ''}"
    return str(root.text_content())
