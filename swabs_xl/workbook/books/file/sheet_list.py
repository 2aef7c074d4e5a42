"""The workbook's main part: its sheets, its defined names, and how it opens."""

from datetime import datetime
from typing import NamedTuple

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from swabs_xl.workbook.books.file.parts import OFFICE, Element, Parts, new_child

_LINK = f"{{{OFFICE}}}id"
_ORDER = "sheets functionGroups externalReferences definedNames calcPr"  # as the format demands
_PLACEHOLDER_CALC_ID, _EXCEL_2019 = "124519", "191029"


class Sheet(NamedTuple):
    part: str
    has_cells: bool
    hidden: bool


def is_true(flag: str | None) -> bool:
    return flag in ("1", "true")


class SheetList:
    def __init__(self, parts: Parts) -> None:
        self._parts, self.part = parts, parts.linked("", "officeDocument") or ""
        self._root = parts.edit(self.part)
        links = {link.key: link for link in parts.links(self.part)}
        self.sheets: dict[str, Sheet] = {}
        for entry in self._entries():
            hidden = entry.get("state", "visible") != "visible"
            if entry.get(_LINK):  # a module of old macros has no part
                _, kind, target = links[entry.get(_LINK)]
                self.sheets[entry.attrib["name"]] = Sheet(target, kind == "worksheet", hidden)

    @property
    def all_titles(self) -> list[str]:
        return [entry.get("name") for entry in self._entries()]

    @property
    def epoch(self) -> datetime:
        from_1904 = any(is_true(e.get("date1904")) for e in self._root.iterfind("{*}workbookPr"))
        return MAC_EPOCH if from_1904 else WINDOWS_EPOCH

    @property
    def has_placeholder_values(self) -> bool:
        """Programs such as XlsxWriter store 0 for each formula, and ask Excel to calculate."""
        return any(
            settings.get("calcId") == _PLACEHOLDER_CALC_ID
            and is_true(settings.get("fullCalcOnLoad"))
            for settings in self._root.iterfind("{*}calcPr")
        )

    @property
    def is_calculated(self) -> bool:
        """Not so if it was saved while calculation was manual, and still to be done."""
        calculations = self._root.iterfind("{*}calcPr")
        return all(is_true(entry.get("calcCompleted", "1")) for entry in calculations)

    def calculate_on_opening(self) -> None:
        if not self.has_placeholder_values:
            self._child("calcPr").attrib.update({"calcId": _EXCEL_2019, "fullCalcOnLoad": "1"})

    def names(self, title: str | None = None) -> dict[str, str]:
        """What each defined name refers to: those of one sheet, or else of the whole workbook."""
        scope = self._scope(title)
        return {
            e.get("name"): e.text or "" for e in self._names() if e.get("localSheetId") == scope
        }

    def define(self, name: str, target: str | None, title: str | None = None) -> None:
        """Without a target, the name is removed."""
        scope, listing = self._scope(title), self._child("definedNames")
        for entry in self._names():
            if (entry.get("name"), entry.get("localSheetId")) == (name, scope):
                listing.remove(entry)
        if target:
            local = {"localSheetId": scope} if scope else {}
            new_child(listing, "definedName", name=name, **local).text = target
        if not len(listing):
            self._root.remove(listing)

    def put(self, title: str, part: str, *, hidden: bool, after: str | None = None) -> None:
        """In place of the sheet of that title, or else after the one named, or at the end."""
        if title not in self.all_titles:
            number = 1 + max(int(entry.get("sheetId")) for entry in self._entries())
            entry = new_child(self._child("sheets"), "sheet", name=title, sheetId=str(number))
            if after:
                self._entry(after).addnext(entry)
                self._shift(self.all_titles.index(title), 1)
        self._entry(title).set(_LINK, self._parts.link(self.part, "worksheet", part))
        self._entry(title).set("state", "hidden" if hidden else "visible")
        if old := self.sheets.get(title):
            self.forget_names(title)
            self._parts.unlink(self.part, {old.part})
        self.sheets[title] = Sheet(part, True, hidden)

    def forget_names(self, title: str) -> None:
        for name in self.names(title):
            self.define(name, None, title)

    def remove(self, title: str) -> None:
        self.forget_names(title)
        self._parts.unlink(self.part, {self.sheets.pop(title).part})
        position = self.all_titles.index(title)
        self._child("sheets").remove(self._entry(title))
        self._shift(max(1, position), -1)

    def _shift(self, first: int, by: int) -> None:
        """Names and views know sheets by their position."""
        views = self._root.findall("{*}bookViews/{*}workbookView")
        for entries, key in (
            (self._names(), "localSheetId"),
            (views, "activeTab"),
            (views, "firstSheet"),
        ):
            for entry in entries:
                if int(entry.get(key, 0)) >= first:
                    entry.set(key, str(int(entry.get(key)) + by))

    def open_on(self, title: str) -> None:
        self._entry(title).attrib.pop("state", None)
        views, position = self._child("bookViews"), self.all_titles.index(title)
        for view in views.findall("{*}workbookView") or [new_child(views, "workbookView")]:
            view.set("activeTab", str(position))
            if int(view.get("firstSheet", 0)) > position:
                view.set("firstSheet", str(position))

    def _entries(self) -> list[Element]:
        return list(self._root.iterfind("{*}sheets/{*}sheet"))

    def _entry(self, title: str) -> Element:
        return self._entries()[self.all_titles.index(title)]

    def _names(self) -> list[Element]:
        return list(self._root.iterfind("{*}definedNames/{*}definedName"))

    def _scope(self, title: str | None) -> str | None:
        return None if title is None else str(self.all_titles.index(title))

    def _child(self, name: str) -> Element:
        if (child := self._root.find(f"{{*}}{name}")) is None:
            earlier = _ORDER.partition(name)[0].split()
            before = [e for e in self._root.iterfind("*") if e.tag.rpartition("}")[2] in earlier]
            child = new_child(self._root, name)
            if name == "bookViews":
                self._child("sheets").addprevious(child)
            else:
                before[-1].addnext(child)
        return child
