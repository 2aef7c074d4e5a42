"""A workbook's cell styles. Ours are added at the end, and only if they are not there yet."""

from collections.abc import Hashable
from copy import deepcopy
from functools import cached_property
from typing import NamedTuple

from openpyxl.styles.numbers import BUILTIN_FORMATS

from swabs_xl.workbook.books.file.parts import Element, Parts, new_child

_LISTS = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")  # in their order
_FONT_ORDER = (
    *("b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz"),
    *("color", "name", "family", "charset", "scheme"),
)
_FIRST_CUSTOM_FORMAT = 164


class Lettering(NamedTuple):
    struck: bool = False
    raised: bool = False


class Look(NamedTuple):
    number_format: str = "General"
    lettering: Lettering = Lettering()


def lettering_of(font: Element) -> Lettering:
    strike, position = font.find("{*}strike"), font.find("{*}vertAlign")
    return Lettering(
        strike is not None and strike.get("val", "1") in ("1", "true"),
        position is not None and position.get("val") in ("superscript", "subscript"),
    )


class Styles:
    def __init__(self, parts: Parts, part: str) -> None:
        self._parts, self._part, self._root = parts, part, parts.tree(part)
        self._positions: dict[str, dict[Hashable, int]] = {}

    def looks(self) -> list[Look]:
        """By style number."""
        fonts = dict(enumerate(map(lettering_of, self._entries("fonts"))))
        return [
            Look(self._format_of(style), fonts.get(int(style.get("fontId", 0)), Lettering()))
            for style in self._entries("cellXfs")
        ]

    def adopt_all(self, other: "Styles") -> list[int]:
        """For each of the other's styles, its number here. The other is used up."""
        for font in other._entries("fonts"):  # openpyxl's order is not the standard's
            font[:] = sorted(font, key=lambda tag: _FONT_ORDER.index(tag.tag.rpartition("}")[2]))
        lists = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}
        here = {k: [self._position(n, e) for e in other._entries(n)] for k, n in lists.items()}
        numbers = [0]
        for style in other._entries("cellXfs")[1:]:
            style.attrib.update({key: str(here[key][int(style.get(key))]) for key in lists})
            style.set("numFmtId", str(self._format_number(other._format_of(style))))
            style.attrib.update(dict.fromkeys(("applyFont", "applyFill", "applyNumberFormat"), "1"))
            numbers.append(self._position("cellXfs", style))
        return numbers

    def with_general_format(self, number: int) -> int:
        style = deepcopy(self._entries("cellXfs")[number])
        style.attrib.update({"numFmtId": "0", "applyNumberFormat": "1"})
        return self._position("cellXfs", style)

    @cached_property
    def _formats(self) -> dict[int, str]:
        custom = {int(e.get("numFmtId")): e.get("formatCode", "") for e in self._entries("numFmts")}
        return {**BUILTIN_FORMATS, **custom}

    def _format_of(self, style: Element) -> str:
        return self._formats.get(int(style.get("numFmtId", 0)), "General")

    def _format_number(self, code: str) -> int:
        if code not in self._formats.values():
            # Conditional formats number theirs from the same stock.
            taken = [int(entry.get("numFmtId")) for entry in self._root.iter("{*}numFmt")]
            number = max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1
            listing = self._grown("numFmts")
            new_child(listing, "numFmt", numFmtId=str(number), formatCode=code)
            self._formats[number] = code
        return next(number for number, known in self._formats.items() if known == code)

    def _position(self, name: str, entry: Element) -> int:
        if name not in self._positions:
            self._positions[name] = {_content(e): k for k, e in enumerate(self._entries(name))}
        if (content := _content(entry)) not in self._positions[name]:
            self._positions[name][content] = len(self._entries(name))
            self._grown(name).append(deepcopy(entry))
        return self._positions[name][content]

    def _entries(self, name: str) -> list[Element]:
        listing = self._root.find(f"{{*}}{name}")
        return [] if listing is None else list(listing.iterchildren("{*}*"))

    def _grown(self, name: str) -> Element:
        """The list, counting one entry more than it has."""
        root = self._parts.edit(self._part)
        if (listing := root.find(f"{{*}}{name}")) is None:
            earlier = sum(root.find(f"{{*}}{n}") is not None for n in _LISTS[: _LISTS.index(name)])
            root.insert(earlier, listing := new_child(root, name))
        listing.set("count", str(len(self._entries(name)) + 1))
        return listing


def _content(entry: Element) -> Hashable:
    return entry.tag, frozenset(entry.items()), frozenset(map(_content, entry.iterfind("*")))
