"""For a door without buttons: do what the sender of a workbook evidently wants."""

from swabs_xl.domain.days.record import inputs_code
from swabs_xl.domain.findings import InputError
from swabs_xl.domain.plan import plan_code
from swabs_xl.domain.sentences import against_solver
from swabs_xl.jobs.checking import check, check_edits
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.solving import Solved
from swabs_xl.workbook.books.book import Book


class UnusableEditsError(InputError):
    pass


def keep_edits(day: Day[Book]) -> tuple[Solved, str] | None:
    """If nothing but names and Assignments has changed since the results were made: that plan,
    with its sheets written, and how it compares with the solver's."""
    issued = day.record.issued
    if not (issued and inputs_code(issued.problem) == inputs_code(day.problem)):
        return None
    try:
        checked = check(day)
    except InputError as error:
        raise UnusableEditsError(error.problems) from error
    if not (checked.plan and checked.plan.shipments):
        return None
    if issued.solver and issued.solver.plan == plan_code(checked.plan):
        return None
    if not (result := checked.appraised()):
        raise UnusableEditsError(checked.findings)
    warnings = list(check_edits(day).findings)
    return Solved(result, warnings), against_solver(result.total_cost, checked.solver_cost)
