"""What the sender of a letter wrote, without what it quotes, and apart from its signature."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from email.message import Message
from typing import Any, NamedTuple

from lxml import etree, html

from swabs_xl.mail import headers

# A line that ends in a colon, and has a sender's address or "wrote", in whatever language
_WROTE = r"(?:On\b[^\n]{0,200}\n)?[^\n]{0,200}(?:wrote|<[^\s<>]+@[^\s<>]+>[^\n]{0,60}):[ \t]*$"
_MARKED_QUOTATION = re.compile(rf"(?im)^{_WROTE}(?=\s*>)")  # an answer may stand below it
_FIELD = r"[ \t*]*[^\s:][^\n:]{0,20}: ?[^\n]*"
_QUOTATION = re.compile(
    rf"(?im)^[ \t*]*(?:{_WROTE}|begin forwarded message"
    r"|[-_ ]{2,40}(?:original message|forwarded message|on .{5,200} wrote)"
    r"|From:[^\n]*\n(?:[ \t*]*Date:[^\n]*\n)?[ \t*]*(?:Sent|To|Subject):"
    rf"|(?=[^\n]*@){_FIELD}\n{_FIELD}\n{_FIELD}|_{{20,}}\n+{_FIELD}\n{_FIELD}\n{_FIELD}\n{_FIELD})"
)
_CLOSING = re.compile(
    r"(?i)(?:--|sent from my .*|get outlook for .*"
    r"|(?:(?:with|best|kind|warm|many|yours|thanks?|thanking|you|and|regards?|rgds"
    r"|sincerely|faithfully|truly|cheers|धन्यवाद|भवदीय|सादर)(?:[ ,.!&]+|$)){1,5})"
)
_POSTSCRIPT = re.compile(r"(?i)p\.? ?s\b[.: -]*")
_QUOTED_PARTS = (
    "//blockquote|//*[contains(@class,'gmail_quote') or contains(@class,'yahoo_quoted')]"
    "|//*[@id='divRplyFwdMsg']|//*[@id='divRplyFwdMsg']/following::*"
)
_UNSEEN = "//style|//script|//head|//*[contains(translate(@style,' ',''),'display:none')]"
_STRUCK = "//s|//strike|//del|//sup|//*[contains(@style,'line-through')]"
_SIGNATURES = (
    "//*[contains(@class,'gmail_signature') or contains(@class,'moz-signature') or @id='Signature']"
)


class OwnWords(NamedTuple):
    text: str
    subject: str  # empty in a thread, where it is old news
    margins: list[str]  # the subject and the signature
    has_unread_text: bool  # that is quoted or forwarded


def own_words(message: Message) -> OwnWords:
    whole = "\n".join(_texts(message))
    text, *below = _QUOTATION.split(_MARKED_QUOTATION.sub("", whole), maxsplit=1)
    own, subject = list[str](), headers.subject(message)
    subject = "" if re.match(r"(?i)(?:re|fwd?):", subject) else subject
    margins, is_signature = [subject], False
    for line in (line.strip() for line in text.splitlines()):
        if postscript := _POSTSCRIPT.match(line):
            line, is_signature = line[postscript.end() :], False
        elif _CLOSING.fullmatch(line) and (own[1:] or re.search(r"\d|--", "".join([line, *own]))):
            is_signature = True
        if line and not line.startswith(">"):
            (margins if is_signature else own).append(line)
    return OwnWords("\n".join(own), subject, margins, bool(below or re.search("(?m)^>", text)))


def _texts(part: Message) -> Iterator[str]:
    """Of alternatives, the last is the richest, and only that shows what is struck out."""
    inner: Any = part.get_payload()
    if part.get_content_maintype() == "message":
        yield ">"
    elif part.is_multipart():
        texts = [list(_texts(child)) for child in inner]
        if part.get_content_subtype() == "alternative":
            texts = [own for own in texts if "".join(own).strip()][-1:]
        yield from (text for own in texts for text in own)
    elif part.get_content_type() in ("text/plain", "text/html") and not part.get_filename():
        content: Any = part.get_payload(decode=True)
        with suppress(LookupError):
            text = content.decode(part.get_content_charset() or "utf-8", "replace")
            text = text.replace("\r\n", "\n")
            if part.get_content_subtype() == "html":
                text = _without_markup(text)
            elif str(part.get_param("format")).lower() == "flowed":
                space = "" if str(part.get_param("delsp")).lower() == "yes" else " "
                text = re.sub(r"(?<!^--) \n(?![>\n])", space, text, flags=re.MULTILINE)
            yield text


def _without_markup(text: str) -> str:
    try:
        root = html.document_fromstring(
            re.sub(r"\s+", " ", text).encode(), html.HTMLParser(encoding="utf-8")
        )
    except etree.LxmlError:
        return ""
    for path, stand_in in (_UNSEEN, ""), (_QUOTED_PARTS, "\n>\n"):
        for element in root.xpath(path):
            _replace(element, stand_in)
    for element in root.xpath(_SIGNATURES):
        element.text = f"\n--\n{element.text or ''}"
    for piece in root.xpath(f"({_STRUCK})//text()[normalize-space()]"):
        setattr(piece.getparent(), "tail" if piece.is_tail else "text", f"~{piece}~")
    for element in root.iter("br", "p", "div", "tr", "li", "h1", "h2", "h3", "h4"):
        element.text, element.tail = f"\n{element.text or ''}", f"\n{element.tail or ''}"
    for table in root.xpath("//table[not(.//table) and .//tr[count(td|th) > 1]]"):
        _replace(table, _as_lines(table))
    return re.sub(r"\n\s+", "\n", root.text_content())


def _replace(element: Any, text: str) -> None:
    if element.getparent() is not None:
        element.tail = text + (element.tail or "")
        element.drop_tree()


def _as_lines(table: Any) -> str:
    """A cell that spans rows or columns is repeated in each."""
    import pandas as pd  # slow to load

    etree.strip_tags(table, "thead")
    for cell in table.iter("td", "th"):
        cell.tag, cell.text = "td", f"'{cell.text or ''}"  # so that no figure is converted
        for span in "rowspan", "colspan":
            cell.set(span, size if re.fullmatch(r"[1-9]\d?", size := cell.get(span, "")) else "1")
    markup = io.StringIO(html.tostring(table, encoding="unicode"))
    rows = pd.read_html(markup, flavor="lxml")[0].fillna("").to_numpy()
    lines = (
        " | ".join(" ".join(cell[1:].replace("|", "/").split()) for cell in row) for row in rows
    )
    return "\n".join(["", *lines, ""])
