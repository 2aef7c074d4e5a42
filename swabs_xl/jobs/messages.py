"""The day's messages, as files and as drafts. We send nothing ourselves."""

import re
from email import policy
from email.message import EmailMessage
from itertools import chain, count

from swabs_xl.disk.files import File
from swabs_xl.domain.days.record import inputs_code
from swabs_xl.domain.findings import InputError
from swabs_xl.domain.plan import plan_code
from swabs_xl.domain.problem import with_date
from swabs_xl.domain.reports.messages import Message, messages_for
from swabs_xl.domain.text.contacts import addresses_in
from swabs_xl.domain.text.names import name_key, tidy
from swabs_xl.domain.waits import waits_of
from swabs_xl.jobs.assignments import check_assignments, require_results
from swabs_xl.jobs.loading import load_day
from swabs_xl.jobs.opening import open_book

_LONGEST_NAME_BYTES = 120
_STALE = (
    "The inputs, Returns or Assignments have changed since the plan was made, so its orders may be "
    "wrong. Solve, or use Check my changes, and then write the messages."
)


def messages(workbook: File) -> list[File]:
    """Of the plan as issued. Names, phones and addresses are as they stand."""
    require_results(book := open_book(workbook), "tell")
    day = load_day(book, keeps_plan=True)
    if not (issued := day.record.issued):
        raise InputError("No plan of this day is on record. Solve, or use Check my changes, first.")
    if inputs_code(day.problem) != inputs_code(issued.problem):
        raise InputError(_STALE)
    written = check_assignments(day)
    if not written or plan_code(written.plan) != plan_code(issued.plan):
        raise InputError(_STALE)
    problem = with_date(day.problem, issued.problem.parameters.date)
    files, taken = [], set[str]()
    waits = waits_of(problem, written.verdict)
    for message in messages_for(problem, written.verdict, issued.revisions, waits):
        stem = _stem(message, taken)
        files.append(File(f"{stem}.txt", f"{message.text}\n".encode()))
        if addresses_in(message.email):
            files.append(File(f"{stem}.eml", _draft(message)))
    return files


def _stem(message: Message, taken: set[str]) -> str:
    """One that every system takes, and that no other has even where case does not count."""
    name = re.sub(
        r"""[\s<>:"/\\|?*%,.']+""", "-", tidy(f"{message.kind.lower()} {message.id} {message.to}")
    )
    name = name.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore").rstrip("-")
    stems = chain([name], (f"{name}-{number}" for number in count(2)))
    stem = next(stem for stem in stems if name_key(stem) not in taken)
    taken.add(name_key(stem))
    return stem


def _draft(message: Message) -> bytes:
    draft = EmailMessage(policy.SMTP.clone(cte_type="7bit"))
    draft["To"] = ", ".join(addresses_in(message.email))
    draft["Subject"] = message.subject.replace("=?", "= ?")  # or it would be decoded as a header
    draft["X-Unsent"] = "1"
    draft.set_content(message.text)
    return draft.as_bytes()
