"""What the sheets of a result say beside the result itself."""

from collections.abc import Sequence
from dataclasses import dataclass

from swabs_xl.domain.days.record import Issued
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.reports.briefing import Briefing
from swabs_xl.domain.reports.sentences import estimates_notice, what_if_notice
from swabs_xl.workbook.books.page import ALARM, PALE_AMBER, Page, Style
from swabs_xl.workbook.results.freshness import Watch

NOTICE = Style(bold=True, fill=PALE_AMBER)


@dataclass(frozen=True)
class ReportContext:
    made: str
    warnings: Sequence[Finding]
    watch: Watch
    briefing: Briefing
    issued: Issued
    edit_notice: str | None = None  # the plan is the user's own

    def add_alarm(self, page: Page) -> None:
        """An empty row, until the page is out of date."""
        formula = self.watch.warning()
        page.put_formula(page.add([], ALARM), 1, formula.text, formula.value)

    def add_notices(self, page: Page, problem: Problem) -> None:
        for notice in filter(
            None, [self.edit_notice, what_if_notice(problem), estimates_notice(problem)]
        ):
            page.add_sentences(notice, NOTICE)
