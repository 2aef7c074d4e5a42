"""What a workbook holds that openpyxl cannot carry into the copy."""

import re
from collections.abc import Mapping

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.wording import listed

# What is lost: a part's name, and what that part must hold
_SIGNS = {
    "sparklines": ("xl/worksheets/", rb"sparklineGroup"),
    "newer conditional formats": ("xl/worksheets/", rb"<x14:conditionalFormatting"),
    "drop-downs that list another sheet": ("xl/worksheets/", rb"<x14:dataValidation "),
    "embedded objects": ("xl/embeddings/", rb""),
    "slicers": ("xl/slicers/", rb""),
    "timelines": ("xl/timelines/", rb""),
    "replies to comments": ("xl/threadedComments/", rb""),
    "newer kinds of chart": ("xl/charts/chartEx", rb""),
    "SmartArt": ("xl/diagrams/", rb""),
    "pictures inside cells": ("xl/richData/", rb""),
    "data connections": ("xl/connections.xml", rb""),
    "EMF and WMF pictures": (r"xl/media/.*\.[ew]mf", rb""),
    "pictures in headers and footers": ("xl/worksheets/", rb"<legacyDrawingHF"),
}


def losses(parts: Mapping[str, bytes], *, keeps_macros: bool) -> list[Finding]:
    def has(name: str, mark: bytes) -> bool:
        return any(re.match(name, part) and mark in content for part, content in parts.items())

    lost = [thing for thing, sign in _SIGNS.items() if has(*sign)]
    drawings = b"".join(parts[part] for part in parts if part.startswith("xl/drawings/drawing"))
    # Excel also stores each button as a shape, marked compatExt. The button itself is kept.
    if len(re.findall(rb"<xdr:(?:sp|cxnSp)[ >]", drawings)) > drawings.count(b":compatExt "):
        lost.insert(0, "shapes and text boxes")
    if not keeps_macros and "xl/vbaProject.bin" in parts:
        lost.append("macros and buttons")
    elif not keeps_macros and has("xl/ctrlProps/", b""):
        lost.append("form controls")
    if not lost:
        return []
    message = (
        f"This copy lacks the workbook's {listed(lost, most=20)}. The original still has them."
    )
    return [Finding("warning", message)]
