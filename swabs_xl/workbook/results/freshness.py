"""Formulas that warn once the inputs or Assignments differ from a copy. They need no macro."""

import math
from collections.abc import Mapping, Sequence

from swabs_xl.workbook.books.grid import Stretch, address, column_letters, in_reference
from swabs_xl.workbook.books.page import Formula, Page

COPIES = "Run record"

_COUNT_ROW, _FIRST_COPY_ROW = 2, 3
_STALE = "WARNING: the inputs have changed. Check my changes keeps the plan; Solve replaces it."
_EDITED = "WARNING: these results lack the edits on Assignments. Use Check my changes."


class Watch:
    def __init__(
        self, copies_title: str, inputs: Sequence[Stretch], plan: Mapping[str, Stretch]
    ) -> None:
        self._title, self._inputs, self._plan = in_reference(copies_title), inputs, plan

    def page(self) -> Page:
        """Below an empty row: a count of changed cells for each stretch, and its copy."""
        stretches = [*self._inputs, *self._plan.values()]
        page = Page(COPIES, [12] * len(stretches), hidden=True)
        page.add()
        page.add()
        for number, (grid, column, top, bottom) in enumerate(stretches, 1):
            for row, cells in grid.rows.items():
                if top <= row <= bottom and isinstance(cells.get(column), str | int | float):
                    while len(page.rows) < _FIRST_COPY_ROW + row - top:
                        page.add()
                    page.rows[_FIRST_COPY_ROW + row - top - 1][number - 1] = cells[column]
            now = f"{in_reference(grid.name)}!{_span(column, top, bottom)}"
            then = _span(number, _FIRST_COPY_ROW, _FIRST_COPY_ROW + bottom - top)
            page.put_formula(
                _COUNT_ROW, number, f"=SUMPRODUCT(1-EXACT(TRIM({now}),TRIM({then})))", 0
            )
        return page

    def warning(self, while_current: str = "") -> Formula:
        text, first = f'"{while_current}"', len(self._inputs)
        for warning, left, right in (
            (_EDITED, first + 1, first + len(self._plan)),
            (_STALE, 1, first),
        ):
            if left <= right:
                counts = f"{self._title}!{address(_COUNT_ROW, left)}:{address(_COUNT_ROW, right)}"
                text = f'IF(IFERROR(SUM({counts}),1)=0,{text},"{warning}")'
        return Formula(f"={text}", while_current)

    def sent_since(self) -> str:
        """For a formula: how many more samples Assignments places than it did."""
        if "samples" not in self._plan:
            return "0"
        grid, column, _, _ = self._plan["samples"]
        figures = (cells.get(column) for cells in grid.rows.values())
        before = math.fsum(n for n in figures if isinstance(n, int | float))
        letters = column_letters(column)
        return f"SUM({in_reference(grid.name)}!{letters}:{letters})-{before:.15g}"


def _span(column: int, top: int, bottom: int) -> str:
    return f"{address(top, column)}:{address(bottom, column)}"
