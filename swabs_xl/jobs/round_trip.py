"""For a door without buttons: do what the sender of a workbook evidently wants."""

from swabs_xl.domain.findings import InputError
from swabs_xl.domain.sentences import against_solver
from swabs_xl.jobs.checking import check, check_edits
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.solving import Solved
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.results.run_record import current_record


class UnusableEditsError(InputError):
    pass


def keep_edits(day: Day[Book]) -> tuple[Solved, str] | None:
    """If only Assignments has changed since the results were made: that plan, with its sheets
    written, and how it compares with the solver's."""
    if not current_record(day.book, day.problem):
        return None
    try:
        checked = check(day.problem, day.book)
    except InputError as error:
        raise UnusableEditsError(error.problems) from error
    if not (checked.plan and checked.plan.shipments and checked.is_edited):
        return None
    if not (result := checked.appraised()):
        raise UnusableEditsError(checked.findings)
    warnings = list(check_edits(day).findings)
    return Solved(result, warnings), against_solver(result.total_cost, checked.record.solver_cost)
