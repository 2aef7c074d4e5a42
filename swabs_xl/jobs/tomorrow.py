"""Tomorrow's workbook from today's plan."""

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.wording import counted
from swabs_xl.jobs.checking import check
from swabs_xl.jobs.opening import Day
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.editing.next_day import carry_forward
from swabs_xl.workbook.editing.status import set_last_run, set_status
from swabs_xl.workbook.results.run_record import current_record, record_title
from swabs_xl.workbook.results.sentences import what_if_notice


def next_day(day: Day[FileBook]) -> tuple[str, list[Finding]]:
    """Change the book. Gives what was carried forward, in words, and any warnings."""
    book, problem = day.book, day.problem
    if record_title(book) and not current_record(book, problem):
        raise InputError(
            "The results are older than the inputs, which have changed since. Solve again first."
        )
    checked = check(problem, book)
    verdict = checked.verdict
    if not (record_title(book) and verdict):
        raise InputError("This workbook has no results. Solve it, and use the solved copy.")
    if not verdict.valid:
        raise InputError(checked.findings)
    carry_forward(book, verdict)
    carried = (
        f"Carried forward: {counted(verdict.backlog, 'sample')} at headquarters, and "
        f"{counted(verdict.waiting_at_labs, 'sample')} at labs. "
        "Enter the new day's Samples on Districts."
    )
    set_last_run(book, f"Not solved yet. {carried}")
    set_status(book, schema.RESULTS_LABEL, schema.NO_RESULTS)
    warnings = list(book.losses)
    if notice := what_if_notice(problem):
        message = f"{notice} The backlog carried forward is that of the what-if."
        warnings.append(Finding("warning", message, schema.PARAMETERS.name))
    return carried, warnings
