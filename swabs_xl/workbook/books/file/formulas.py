"""The formulas in a sheet's XML."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from html import unescape
from typing import NamedTuple
from xml.sax.saxutils import escape

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.worksheet.cell_range import CellRange

from swabs_xl.workbook.books.file.cell_editing import (
    FoundCell,
    Splice,
    attribute,
    cells_of,
    element,
    rows_of,
    spliced,
    start_tag,
    without,
)
from swabs_xl.workbook.books.file.parts import Parts
from swabs_xl.workbook.books.grid import CellPosition, address

_FORMULA, _ANY_FORMULA, _VALUE = element("f"), start_tag("f"), element("v")
_FORMULA_OF_ANY_KIND = re.compile(rb"<(?:[\w.-]+:)?(?:f|formula[12]?)(?:\s[^>]*)?>([^<]+)")


class _Found(NamedTuple):
    cell: FoundCell
    text: str
    shared_from: CellPosition | None  # the cell that holds the text for it
    spilled_from: CellPosition | None = None  # the array formula that fills it


def formulas_in(xml: bytes) -> dict[CellPosition, str]:
    return {found.cell[:2]: found.text for found in _formulas(xml)}


def every_formula(parts: Parts, part: str) -> Iterator[str]:
    """Of a sheet's cells, conditional formats and validations, and of its charts."""
    for text in _FORMULA_OF_ANY_KIND.findall(parts.read(part)):
        yield unescape(text.decode(errors="replace"))
    for link in parts.links(part):
        if link.kind in ("drawing", "chart", "chartEx"):
            yield from every_formula(parts, link.target)


def spills_in(xml: bytes) -> dict[CellPosition, CellPosition]:
    """For each cell that an array formula fills, the cell with that formula."""
    return {found.cell[:2]: found.spilled_from for found in _formulas(xml) if found.spilled_from}


def without_values(
    xml: bytes, outdated: Collection[CellPosition], overwritten: Collection[CellPosition]
) -> bytes:
    """Also gives a formula its own text, where it shares that of a cell to be overwritten."""
    splices: list[Splice] = []
    for (row, column, cell), text, shared_from, _ in _formulas(xml):
        prefix, attributes, content = cell.groups(b"")
        if shared_from in overwritten:
            own = b"<%bf>%b</%bf>" % (prefix, escape(text).encode(), prefix)
            content = own + _FORMULA.sub(b"", content)
        if (row, column) in outdated:
            attributes, content = without(attributes, "t", "vm"), _VALUE.sub(b"", content)
        if content != (cell[3] or b""):
            splices.append(
                (*cell.span(), b"<%bc%b>%b</%bc>" % (prefix, attributes, content, prefix))
            )
    return spliced(xml, splices)


def _formulas(xml: bytes) -> Iterator[_Found]:
    originals: dict[str | None, tuple[CellPosition, str, Translator | None]] = {}
    arrays: list[tuple[CellRange, str]] = []
    for number, row in rows_of(xml) if _ANY_FORMULA.search(xml) else ():
        arrays = [array for array in arrays if array[0].max_row >= number]
        for cell in (
            cells_of(xml, number, row) if arrays or _ANY_FORMULA.search(row[3] or b"") else ()
        ):
            if not (formula := _FORMULA.search(cell.match[3] or b"")):
                for area, text in arrays:
                    if area.min_col <= cell.column <= area.max_col:
                        yield _Found(cell, text, None, (area.min_row, area.min_col))
                continue
            text, shared_from = unescape((formula[3] or b"").decode(errors="replace")), None
            kind = attribute(formula[2], "t") if formula[2] else None
            if kind == "array":
                arrays.append((CellRange(attribute(formula[2], "ref") or address(*cell[:2])), text))
            elif kind == "shared":
                group = attribute(formula[2], "si")
                if text:
                    originals[group] = cell[:2], text, _translator(text, cell[:2])
                elif group in originals:
                    shared_from, text, translator = originals[group]
                    with suppress(TranslatorError):
                        text = (
                            translator.translate_formula(address(*cell[:2]))[1:]
                            if translator
                            else text
                        )
            yield _Found(cell, text, shared_from)


def _translator(text: str, place: CellPosition) -> Translator | None:
    try:
        return Translator(f"={text}", address(*place))
    except TokenizerError:
        return None
