"""Solve a message's workbooks, and say what came of each."""

import re
from collections.abc import Callable, Sequence
from email.message import Message

from swabs_xl import jobs
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.result import Progress, Result
from swabs_xl.domain.wording import counted, grouped
from swabs_xl.jobs import sentences
from swabs_xl.mail.attachments import Attachment, workbooks_in
from swabs_xl.mail.letter import Section
from swabs_xl.mail.limits import Limits

_MOST_POINTS = 40


def answer(
    message: Message,
    limits: Limits,
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> list[Section]:
    """`time_limit` is the operator's own, and overrides both the workbook's and the limit."""
    workbooks, sections = workbooks_in(message), []
    for workbook in workbooks[: limits.workbooks]:
        try:
            day = jobs.read_day(jobs.FileBook(workbook.content, workbook.name))
        except InputError as error:
            sections.append(_to_fix(workbook.name, error.problems))
            continue
        asked = day.problem.settings.time_limit
        seconds = min(asked, limits.solve_seconds) if time_limit is None else time_limit
        if seconds < asked:
            cut_short = f"By email, the search runs for at most {counted(seconds, 'second')}."
            day = day.with_warnings([Finding("warning", cut_short)])
        solved = jobs.solve(day, jobs.Watcher(on_progress), time_limit=seconds)
        sections.append(_solved(workbook.name, day.book, solved.result, solved.warnings))
    if left_out := workbooks[limits.workbooks :]:
        advice = f"One email may hold {counted(limits.workbooks, 'workbook')}. Send these again:"
        names = _first_of([workbook.name for workbook in left_out])
        sections.append(Section("Not solved", [advice], names))
    return sections or [_how_to_start()]


def too_large(limits: Limits) -> list[Section]:
    advice = f"It is over {limits.message_mb:g} MB. Send the workbook alone, in a new email."
    return [Section("Your email is too large", [advice])]


def set_aside() -> list[Section]:
    advice = (
        "It failed several times, and is set aside for whoever runs this mailbox. Please tell "
        "them. It may help to copy your figures into a fresh template, and send that alone."
    )
    return [Section("Your email could not be answered", [advice])]


def _solved(name: str, book: jobs.FileBook, result: Result, warnings: list[Finding]) -> Section:
    stem = re.sub(r"(-solved)?(\.\w{1,5})?$", "", name)
    copy = Attachment(f"{stem}-solved.{'xlsm' if book.has_macros else 'xlsx'}", book.to_bytes())
    verdict = result.verdict
    trips = len(verdict.senders)
    points = [f"{counted(trips, 'trip')} to other districts."]
    if trips:
        points.append(sentences.against_own_labs(result))
    if worst := verdict.worst_served:
        share = f"{grouped(worst.backlog)} of {grouped(worst.samples)}"
        points.append(f"The largest share left waiting is in {worst.district.name}: {share}.")
    points += _first_of([f"Warning: {warning}" for warning in warnings])
    paragraphs = [
        *filter(None, [sentences.what_if_notice(result.problem)]),
        sentences.headline(verdict),
        sentences.gap_sentence(result),
        f"The plan is in {copy.name}. Its Dispatch sheet tells each district what to do.",
    ]
    return Section(f"{name} is solved", paragraphs, points, copy)


def _to_fix(name: str, findings: Sequence[Finding]) -> Section:
    points = [f"Warning: {f}" if f.severity == "warning" else str(f) for f in findings]
    return Section(
        f"{name} is not solved", ["Please fix this, and send it again:"], _first_of(points)
    )


def _how_to_start() -> Section:
    steps = [
        "Open the attached template. Its labs and counts are invented.",
        "Enter your own on the Districts and Labs sheets, and save it.",
        "Send it here as an attachment: not as a link, and not in a zip file.",
    ]
    template = Attachment("swabs-xl-template.xlsx", jobs.new_workbook(macros=False))
    return Section("Your email had no workbook", ["To get a plan:"], steps, template)


def _first_of(points: list[str]) -> list[str]:
    rest = len(points) - _MOST_POINTS
    return [*points[:_MOST_POINTS], f"And {grouped(rest)} more."] if rest > 0 else points
