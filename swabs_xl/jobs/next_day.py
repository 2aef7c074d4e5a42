"""Tomorrow's workbook from today's plan."""

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.wording import counted
from swabs_xl.jobs.plans import check_plan
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.editing.next_day import carry_forward
from swabs_xl.workbook.reading.problem import read_book
from swabs_xl.workbook.reading.sheets import set_status
from swabs_xl.workbook.results.run_record import read_record
from swabs_xl.workbook.results.sentences import what_if_notice
from swabs_xl.workbook.schema import tables as schema


def next_day(book: FileBook) -> tuple[str, list[Finding]]:
    """Change the book. Gives what was carried forward, in words, and any warnings."""
    problem, record = read_book(book), read_record(book)
    if record and record.inputs != problem.fingerprint:
        raise InputError(
            "The results are older than the inputs, which have changed since. Solve again first."
        )
    checked = check_plan(problem, book)
    if record is None or checked.verdict is None:
        raise InputError("This workbook has no results. Solve it, and use the solved copy.")
    if not checked.verdict.valid:
        raise InputError(checked.findings)
    carry_forward(book, checked.verdict)
    at_labs = sum(account.backlog_tomorrow for account in checked.verdict.labs)
    carried = (
        f"Carried forward: {counted(checked.verdict.backlog, 'sample')} at headquarters, and "
        f"{counted(at_labs, 'sample')} at labs. Enter the new day's Samples on Districts."
    )
    set_status(book, schema.LAST_RUN_LABEL, f"Not solved yet. {carried}")
    set_status(book, schema.RESULTS_LABEL, schema.NO_RESULTS)
    warnings = list(book.losses)
    if notice := what_if_notice(problem):
        message = f"{notice} The backlog carried forward is that of the what-if."
        warnings.append(Finding("warning", message, schema.PARAMETERS.name))
    return carried, warnings
