"""Solve a message's workbooks, and say what came of each."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from email.message import Message
from itertools import zip_longest

from swabs_xl import jobs
from swabs_xl.disk.files import File
from swabs_xl.domain.days.revisions import calls_to_make
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import with_settings, within_seconds
from swabs_xl.domain.reports import sentences
from swabs_xl.domain.reports.messages import district_line
from swabs_xl.domain.result import Progress
from swabs_xl.domain.text.wording import counted, grouped
from swabs_xl.mail.composing import Section, answers_us
from swabs_xl.mail.limits import Limits
from swabs_xl.mail.naming import SOLVED, TO_FILL_IN, Names, names_a_day
from swabs_xl.mail.reading.attachments import enclosures_of
from swabs_xl.mail.reading.own_words import own_words

Files = Sequence[File]  # one day's input: a workbook, or the lists of districts and of labs

_MOST_POINTS = 40
_NAME_FOR_LISTS = "swabs.xlsx"
_OUTDATED = (
    "Any workbook for tomorrow that you had before lacks these changes, so its backlog is wrong, "
    "and so is any plan made from it. Type its Samples into the new one."
)
# Some servers replace our Message-ID, but a mail program quotes our text.
_MAY_BE_A_RETURN = re.compile(r"(?i)\d|closed|shut|open|working")
_OUR_WORDS = re.compile(
    rb"Its Dispatch sheet|Please fix this, and send|on the sheet Places|had no workbook"
    rb"|Nothing was solved"
)


def answer(
    message: Message,
    limits: Limits,
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> list[Section]:
    """`time_limit` is the operator's own, and overrides both the workbook's and the limit."""
    found, desk = enclosures_of(message), _Desk(limits, time_limit, jobs.Watcher(on_progress))
    words, lists = own_words(message), _paired(found.csv_files)
    returns = list(found.notes)
    workbooks, csv_files = found.workbooks, found.csv_files
    solvable = list(filter(jobs.is_day, workbooks)) if workbooks[1:] else workbooks
    if len(solvable) == 1 and not any(pair[1:] for pair in lists):  # all else stands beside it
        returns += [*csv_files, *(file for file in workbooks if file not in solvable)]
        workbooks, csv_files, lists = solvable, [], []
    # Last, so that it can correct its attachments. A date in its subject is that of its figures.
    returns.append(
        File(
            f"your email ({words.subject[:100]})".removesuffix(" ()"),
            words.text.encode("utf-8-sig"),
        )
    )
    days = [*([workbook] for workbook in workbooks), *(pair for pair in lists if pair[1:])]
    sections = [
        section
        for files in days[: limits.workbooks]
        for section in desk.answer(files, returns if len(days) == 1 else [], words.margins)
    ]
    if days[1:] and (found.notes or _MAY_BE_A_RETURN.search(words.text)):
        advice = (
            "With several workbooks, no figure or note is taken from an email's text. Send each "
            "by itself."
        )
        sections.append(Section("Not used", [advice]))
    if days and words.has_unread_text and not _follows_our_reply(message):
        advice = "Quoted and forwarded text is not read. Put any figure of it in your own text."
        sections.append(Section("Not read", [advice]))
    if left_out := days[limits.workbooks :]:
        advice = f"One email may hold {counted(limits.workbooks, 'workbook')}. Send these again:"
        sections.append(Section("Not solved", [advice], _first_of(list(map(_title, left_out)))))
    if alone := [pair[0].name for pair in lists if not pair[1:]]:
        advice = "A plan needs two lists, of districts and of labs, in one email. These came alone:"
        sections.append(Section("Not solved", [advice], _first_of(alone)))
    used = {file for pair in lists for file in pair}
    if sections and (others := [file.name for file in csv_files if file not in used]):
        advice = "Of CSV files, only lists of districts and of labs are read. These were not:"
        sections.append(Section("Not used", [advice], _first_of(others)))
    if found.unopened:
        points = [f"{name}, because {reason}." for name, reason in found.unopened]
        advice = "If your workbook is in one of these, attach it by itself, and send it again:"
        sections.append(Section("Not opened", [advice], _first_of(points)))
    return sections or [_reminder() if _follows_our_reply(message) else _how_to_start()]


def too_large(limits: Limits) -> list[Section]:
    advice = f"It is over {limits.message_mb:g} MB. Send the workbook alone, in a new email."
    return [Section("Your email is too large", [advice])]


def set_aside() -> list[Section]:
    advice = (
        "It failed several times, and is set aside for whoever runs this mailbox. Please tell "
        "them. It may help to copy your figures into a fresh template, and send that alone."
    )
    return [Section("Your email could not be answered", [advice])]


def _paired(files: Files) -> list[Files]:
    files = sorted(files, key=lambda file: file.name.lower())  # Monday's with Monday's
    kinds = [jobs.is_list_of_labs(file) for file in files]
    districts, labs = (
        [file for file, kind in zip(files, kinds, strict=True) if kind is of_labs]
        for of_labs in (False, True)
    )
    if len(labs) == 1 and districts:
        labs *= len(districts)
    return [list(filter(None, pair)) for pair in zip_longest(districts, labs)]


def _title(files: Files) -> str:
    return " with ".join(file.name for file in files)


@dataclass
class _Desk:
    limits: Limits
    time_limit: float | None
    watcher: jobs.Watcher
    names: Names = field(default_factory=Names)

    def answer(self, files: Files, returns: Files, margins: Sequence[str]) -> Iterator[Section]:
        """Figures in the letter and beside the workbook are taken before anything is solved."""
        title, name = _title(files), _NAME_FOR_LISTS if files[1:] else files[0].name
        try:
            day = jobs.in_new_book(jobs.problem_in(files)) if files[1:] else None
            book = day.book if day else jobs.open_book(files[0])
        except InputError as error:
            yield self._located(files, name) or _to_fix(f"{title} is not solved", error.problems)
            return
        try:
            taken = jobs.take_by_letter(book, returns, margins)
        except InputError as error:
            yield _to_fix(f"No figures could be taken, so {title} is not solved", error.problems)
            return
        figures, has_changed = _taken(taken) if taken else None, bool(taken and taken.figures)
        try:
            if has_changed or not day:
                book.recalculate()
                day = jobs.load_day(book)
            sections = self._plan(day, title, name)
        except jobs.UnusableEditsError as error:
            sections = [_to_fix(f"Your edits in {title} cannot be used", error.problems)]
            sections[0].paragraphs.insert(0, "The plan that you were sent before still stands.")
        except InputError as error:
            files = [File(name, book.to_bytes())] if has_changed else files
            sections = [
                self._located(files, name) or _to_fix(f"{title} is not solved", error.problems)
            ]
        if figures and has_changed and not sections[0].attachments:
            copy = self.names.of_copy(name, TO_FILL_IN, book.ending)
            figures.paragraphs.append(f"They are in {copy}, so go on with that one.")
            figures.attachments.append(File(copy, book.to_bytes()))
        yield from filter(None, [sections[0], figures, *sections[1:]])

    def _plan(self, day: jobs.Day[jobs.FileBook], title: str, name: str) -> list[Section]:
        checked = jobs.keep_edits(day)
        planned = checked.planned if checked and checked.planned else self._solve(day)
        date = planned.result.problem.parameters.date
        redated = date.isoformat() if date and names_a_day(name) else None
        copy = File(self.names.of_copy(name, SOLVED, day.book.ending, redated), day.book.to_bytes())
        section = _solved(
            f"Your edits in {title} are kept" if checked else f"{title} is solved", planned, copy
        )
        if checked:
            comparison = sentences.against_solver(planned.result.total_cost, checked.solver_cost)
            section.paragraphs.insert(1, f"Your plan keeps every rule. {comparison}")
        if checked or planned.revisions:
            section.paragraphs.append(_OUTDATED)
        return [section, _by_district(planned), self._next_day(planned, day.book, name, copy)]

    def _located(self, files: Files, name: str) -> Section | None:
        """If what the lists lack is places that can be found by their names."""
        try:
            located = jobs.locate_by_letter(files)
        except InputError:
            return None
        if not located.has_helped:
            return None
        copy = self.names.of_copy(name, "located", located.ending)
        section = _to_fix(f"{_title(files)} is located, but not solved yet", located.findings)
        section.paragraphs = [
            located.summary,
            f"Please check the map on the sheet Places in {copy}, correct what is wrong, and send "
            "that workbook here for the plan.",
        ]
        section.attachments = [File(copy, located.content)]
        return section

    def _solve(self, day: jobs.Day[jobs.FileBook]) -> jobs.Planned:
        given, most = self.time_limit, self.limits.solve_seconds
        asked = day.problem.settings
        if given is None:
            day = replace(day, problem=within_seconds(day.problem, most))
        seconds = with_settings(day.problem, time_limit=given).settings.time_limit
        if seconds < asked.time_limit and not asked.auto_time:
            cut_short = f"By email, the search runs for at most {counted(seconds, 'second')}."
            day = day.with_warnings([Finding("warning", cut_short)])
        return jobs.solve(day, self.watcher, time_limit=given)

    def _next_day(
        self, planned: jobs.Planned, book: jobs.FileBook, received: str, solved: File
    ) -> Section:
        try:
            tomorrow = jobs.next_day_after(planned)
        except InputError as error:
            return _to_fix("Tomorrow's workbook could not be made", error.problems)
        name = self.names.of_copy(received, TO_FILL_IN, book.ending, tomorrow.day)
        paragraphs = [
            f"For tomorrow's plan, fill in {name} and send it here. {tomorrow.carried}",
            f"To change today's plan instead, edit Assignments in {solved.name} and send that. "
            "If vans have left, first type Yes under Fixed in their rows. For tomorrow, always "
            "use the workbook that answers your latest email.",
        ]
        warnings = [f"Warning: {warning}" for warning in tomorrow.warnings]
        return Section("Tomorrow", paragraphs, warnings, [File(name, book.to_bytes())])


def _taken(taken: jobs.Taken) -> Section:
    paragraphs = [taken.summary]
    if taken.figures:
        paragraphs.append(f"Taken: {'; '.join(_first_of(taken.figures))}.")
    warnings = _first_of(
        [f"Warning: {warning.message}" for warning in (*taken.warnings, *taken.left_out)]
    )
    return Section("Figures in your email", paragraphs, warnings)


def _solved(outcome: str, solved: jobs.Planned, copy: File) -> Section:
    """It has one sum of money. The total with penalties stays in the workbook."""
    problem = solved.result.problem
    paragraphs = [
        sentences.headline(solved.result.verdict),
        sentences.what_if_notice(problem),
        calls_to_make(solved.revisions),
        sentences.estimates_notice(problem),
        f"{outcome}. The plan is in {copy.name}. Its Dispatch sheet has a card for each driver.",
    ]
    points = solved.briefing.main_points()
    warnings = [f"Warning: {found}" for found in solved.warnings if found.message not in points]
    heading = sentences.heading(problem, "The plan for", "Today's plan")
    return Section(heading, list(filter(None, paragraphs)), [*_first_of(warnings), *points], [copy])


def _by_district(solved: jobs.Planned) -> Section:
    accounts = (account for account in solved.result.verdict.districts if account.samples)
    lines = [district_line(solved.result.problem, account) for account in accounts]
    return Section("Each district", [], lines)


def _to_fix(heading: str, findings: Sequence[Finding]) -> Section:
    points = [f"Warning: {f}" if f.severity == "warning" else str(f) for f in findings]
    return Section(heading, ["Please fix this, and send it again:"], _first_of(points))


def _follows_our_reply(message: Message) -> bool:
    texts = (
        p.get_payload(decode=True) for p in message.walk() if p.get_content_maintype() == "text"
    )
    return answers_us(message) or any(
        _OUR_WORDS.search(re.sub(rb"[\s>]+", b" ", text))
        for text in texts
        if isinstance(text, bytes)
    )


def _reminder() -> Section:
    text = "No workbook came with your email. If you meant to attach one, please send it now."
    text += " Figures in a letter can be taken only together with the workbook."
    return Section("Nothing was solved", [text], is_reminder=True)


def _how_to_start() -> Section:
    steps = [
        "Open the attached template. Its labs and counts are invented.",
        "Enter your own on the Districts and Labs sheets, and save it.",
        "Send it here as an attachment, not as a link.",
    ]
    template = File("swabs-xl-template.xlsx", jobs.new_workbook(macros=False))
    return Section("Your email had no workbook", ["To get a plan:"], steps, [template])


def _first_of(points: list[str]) -> list[str]:
    rest = len(points) - _MOST_POINTS
    return [*points[:_MOST_POINTS], f"And {grouped(rest)} more."] if rest > 0 else points
