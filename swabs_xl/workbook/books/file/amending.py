"""Change a stored sheet's column widths and pictures, and leave all that the user has drawn."""

import re
from collections.abc import Mapping, Sequence
from copy import deepcopy

from swabs_xl.workbook.books.file.cell_editing import (
    attribute,
    element,
    spliced,
    start_tag,
    without,
)
from swabs_xl.workbook.books.file.parts import OFFICE, Element, Parts

_EMBED = f"{{{OFFICE}}}embed"
_PNG_HEADER = 24  # bytes, which end with the width and the height
# What the format puts after a sheet's drawing
_AFTER_DRAWING = re.compile(
    rb"<(?:[\w.-]+:)?(?:legacyDrawing|legacyDrawingHF|drawingHF|picture|oleObjects|controls"
    rb"|AlternateContent|webPublishItems|tableParts|extLst)[\s/>]|</(?:[\w.-]+:)?worksheet"
)
_HOLDS_EXTENSIONS = element("conditionalFormatting")


def with_widths(xml: bytes, widths: Sequence[float]) -> bytes:
    data = start_tag("sheetData").search(xml)
    assert data is not None
    prefix, listing = data[1], element("cols").search(xml, 0, data.start())
    spans: dict[tuple[int, int], bytes] = {}
    for tag in start_tag("col").finditer(listing[0] if listing else b""):
        first, last = (int(attribute(tag[2], key) or 0) for key in ("min", "max"))
        rest = without(tag[2], "min", "max")
        spans.update({(k, k): rest for k in range(first, min(last, len(widths)) + 1)})
        if last > len(widths):
            spans[max(first, len(widths) + 1), last] = rest
    for k, width in enumerate(widths, 1):
        if width:
            rest = without(spans.get((k, k), b""), "width", "customWidth")
            spans[k, k] = b'%b width="%g" customWidth="1"' % (rest, width)
    tags = (
        b'<%bcol min="%d" max="%d"%b/>' % (prefix, *span, spans[span]) for span in sorted(spans)
    )
    start, end = listing.span() if listing else (data.start(), data.start())
    return spliced(xml, [(start, end, b"<%bcols>%b</%bcols>" % (prefix, b"".join(tags), prefix))])


def with_drawing(xml: bytes, key: str) -> bytes:
    data = start_tag("sheetData").search(xml)
    assert data is not None
    start = max([xml.rfind(b"sheetData"), *(m.end() for m in _HOLDS_EXTENSIONS.finditer(xml))])
    after = _AFTER_DRAWING.search(xml, start)
    assert after is not None
    tag = b'<%bdrawing xmlns:r="%b" r:id="%b"/>' % (data[1], OFFICE.encode(), key.encode())
    return spliced(xml, [(after.start(), after.start(), tag)])


def replace_pictures(parts: Parts, drawing: str, new: Element, images: Mapping[str, str]) -> None:
    """`images` are the parts that the new drawing shows, by the keys under which it knows them.
    A picture of ours is one in column A with just as many pixels, since names do not last."""
    root, keys = parts.edit(drawing), set[str]()
    sizes = {parts.read(image)[:_PNG_HEADER] for image in images.values()}
    ours = {
        link.key for link in parts.links(drawing) if parts.read(link.target)[:_PNG_HEADER] in sizes
    }
    for anchor in list(root):
        image = anchor.find("{*}pic//{*}blip")
        is_in_column_a = anchor.findtext("{*}from/{*}col") == "0"
        if image is not None and image.get(_EMBED) in ours and is_in_column_a:
            keys.add(image.get(_EMBED))
            root.remove(anchor)
    keys -= {image.get(_EMBED) for image in root.iter("{*}blip")}
    parts.unlink(drawing, {link.target for link in parts.links(drawing) if link.key in keys})
    for anchor in map(deepcopy, new):
        numbers = [int(shape.get("id", 0)) for shape in root.iter("{*}cNvPr")]
        next(anchor.iter("{*}cNvPr")).set("id", str(max(numbers, default=0) + 1))
        for image in anchor.iter("{*}blip"):
            image.set(_EMBED, parts.link(drawing, "image", images[image.get(_EMBED)]))
        root.append(anchor)
