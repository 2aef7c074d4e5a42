"""Tell notes, headings and signatures from rows of data."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from swabs_xl.domain.text.names import name_key
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.cells import phrases
from swabs_xl.workbook.reading.cells.headers import is_number
from swabs_xl.workbook.schema import LABS, PARAMETERS, SCENARIOS, Table, parameter_called
from swabs_xl.workbook.schema.lab_type import LAB_CATEGORY
from swabs_xl.workbook.schema.numbers import CellError

IsPlace = Callable[[str], bool]  # is this the name or the ID of a district or a lab?

_SENTENCE_WORDS, _NAME_WORDS, _MOST_CELLS = 6, 4, 3


@dataclass(frozen=True)
class Notes:
    grid: Grid
    table: Table
    positions: dict[str, int]  # of our columns
    figures: set[str]  # those of them that hold numbers
    knows: IsPlace | None

    def cells(self, row: int) -> dict[str, object]:
        filled = self.grid.rows[row]
        return {key: filled[place] for key, place in self.positions.items() if place in filled}

    def is_place(self, value: object) -> bool:
        return bool(self.knows and isinstance(value, str) and self.knows(value))

    def names_a_place(self, row: int) -> bool:
        """Then it is data, unless it is like the "Place:" of a signature. A number is no name."""
        if not self.knows or self._first(row).endswith(":"):
            return False
        return any(self.is_place(v) and not is_number(v) for v in self.cells(row).values())

    def is_note(self, row: int) -> bool:
        """Or a heading between the rows. A name alone is neither: it is an unfinished row."""
        cells = self.cells(row)
        if not cells or len(cells) > _MOST_CELLS:
            return False
        place, first = min(self.grid.rows[row].items())
        if not isinstance(first, str) or is_number(first):
            return False
        text = name_key(first)
        if (self.table is PARAMETERS and parameter_called(first)) or phrases.CODE.fullmatch(text):
            return False
        if phrases.NOTE.match(text):
            return not any(map(is_number, cells.values())) and not self._has_data(text, cells)
        pieces = re.split(r"[,;|\t]" if re.search(r"[,;|\t]", first) else r"\s", first)
        if len(cells) > 1 or (len(pieces) > 3 and sum(map(is_number, pieces)) > 2):
            return False  # the second is a whole row, pasted into one cell
        key, words = next(iter(cells)), len(text.split())
        if self.positions[key] != place:
            return False
        is_sentence = words >= _SENTENCE_WORDS and (
            key == min(self.positions, key=self.positions.__getitem__) or text.endswith(".")
        )
        is_heading = (
            self._spans(row) or (key == "id" and words > 1) or phrases.HEADING.fullmatch(text)
        )
        return bool(is_heading and self.table.lists_places) or is_sentence

    def _has_data(self, first: str, cells: dict[str, object]) -> bool:
        """Though its first cell starts as a note does."""
        if self.table is SCENARIOS:  # whose name can be anything
            return len(cells) > 1 and not first.endswith(":")
        return _says_a_type(cells.get("private", ""))

    def may_be_meant(self, row: int) -> bool:
        """Is it a note only by its looks, and perhaps a route in words, or a lab's name?"""
        text, cells = self._first(row), self.cells(row)
        is_aside = text.startswith("(") and not self.table.lists_places
        if (
            not self.is_note(row)
            or (phrases.NOTE.match(text) and not is_aside)
            or text.endswith(":")
        ):
            return False
        if self.table is LABS:
            is_plain = self._spans(row) or text.endswith(".") or _says_a_type(text)
            return "name" in cells and bool(phrases.LAB.search(text)) and not is_plain
        words = re.findall(r"[^\s,;:()]+", text.rstrip("."))
        runs = (words[k : k + n] for k in range(len(words)) for n in range(1, _NAME_WORDS + 1))
        return any(self.is_place(" ".join(run)) and not is_number(run[0]) for run in runs)

    def is_numbered_note(self, row: int) -> bool:
        """One of a list, below a line such as Notes:."""
        while row in self.grid.rows and len(self.grid.rows[row]) == 2:
            number, text = (value for _, value in sorted(self.grid.rows[row].items()))
            if not (is_number(number) and len(str(text).split()) > 2):
                return False
            row -= 1
            above = list(self.grid.rows.get(row, {}).values())
            if len(above) == 1 and phrases.NOTE.match(name_key(str(above[0]))):
                return True
        return False

    def is_closing_text(self, row: int) -> bool:
        """Such as a signature below the figures."""
        texts = {key: name_key(str(value)) for key, value in self.cells(row).items()}
        if len(texts) > _MOST_CELLS or any(re.search(r"\d", text) for text in texts.values()):
            return False
        if not self.table.lists_places:
            return all(" " in text and key in self.figures for key, text in texts.items())
        # A last district with "not received" for its figure
        if "name" in texts and row - 1 in self.grid.rows:
            has_id = len(texts.get("id", "").split()) == 1
            if has_id or "id" not in self.cells(row - 1):
                return False
        return any(len(texts.get(key, "")) > 4 for key in self.figures)  # longer than Nil or None

    def _first(self, row: int) -> str:
        return name_key(str(min(self.grid.rows[row].items())[1]))

    def _spans(self, row: int) -> bool:
        place = min(self.grid.rows[row])
        return self.grid.merged_into.get((row, place + 1)) == (row, place)


def _says_a_type(value: object) -> bool:
    with suppress(CellError):
        return LAB_CATEGORY.read(value) is not None
    return False
