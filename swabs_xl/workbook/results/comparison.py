"""The Comparison sheet: scenarios side by side."""

from collections.abc import Sequence

import pandas as pd

from swabs_xl.domain.checker import with_trips
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Result
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.page import COUNT_FORMAT, GREY, RUPEE_FORMAT, Page, Style, table_page

COMPARISON = "Comparison"
_FORMATS = {
    "Samples": COUNT_FORMAT,
    "Total cost (₹)": RUPEE_FORMAT,
    "Backlog": COUNT_FORMAT,
    "Trips": COUNT_FORMAT,
    "Trip km": COUNT_FORMAT,
    "Gap": "0.000%",
}


def comparison_page(
    problem: Problem, names: Sequence[str], results: Sequence[Result], made: str
) -> Page:
    from swabs_xl.workbook.results.pictures.charts import comparison_chart

    rows = [
        (
            name,
            result.method,
            sum(account.samples for account in result.verdict.districts),
            result.total_cost,
            result.verdict.backlog,
            len(with_trips(result.verdict)),
            sum(account.trip_km for account in result.verdict.districts),
            result.gap,
        )
        for name, result in zip(names, results, strict=True)
    ]
    frame = pd.DataFrame(rows, columns=["Scenario", "Method", *_FORMATS])
    page = table_page(COMPARISON, frame, _FORMATS)
    page.widths[0] = max(page.widths[0], 34)
    page.add()
    page.add_picture(comparison_chart(names, [result.verdict for result in results]))
    for note in (
        "Backlog is what stays at the headquarters. Gap is how far above the cheapest possible "
        "plan a row can be, at most.",
        f"Made on {made}, from the inputs with the code {problem.fingerprint}.",
    ):
        page.add([note], Style(colour=GREY))
    return page


def has_current_comparison(book: Book, problem: Problem) -> bool:
    title = book.outputs.get(COMPARISON)
    rows = book.grid(title).rows if title else {}
    return any(problem.fingerprint in str(cells.get(1)) for cells in rows.values())
