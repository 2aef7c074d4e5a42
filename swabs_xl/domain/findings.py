"""What we tell the user about their input."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Finding:
    """One thing to fix or to know. For CSV input, `sheet` is the file's name."""

    severity: Literal["error", "warning"]
    message: str
    sheet: str | None = None
    cell: str | None = None

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.sheet, self.cell and f"cell {self.cell}"]))
        return f"{place}: {self.message}" if place else self.message


class Gap(Finding):
    """An error that only says that something is still to be filled in."""


Topic = Literal["counts", "positions", "duplicates", "distances", "parameters", "sheets"]


@dataclass(frozen=True)
class Doubt(Finding):
    """A plan made from this input is probably wrong, so for a plan it is an error. A user who is
    right follows the message, or else names its topic beside Confirmed."""

    topic: Topic | None = None


def doubted(finding: Finding, topic: Topic | None = None) -> Doubt:
    return Doubt("warning", finding.message, finding.sheet, finding.cell, topic)


def settled(findings: Iterable[Finding], confirmed: str | None = None) -> list[Finding]:
    """Each doubt becomes an error, or a warning if its topic is confirmed."""

    def settle(doubt: Doubt) -> Finding:
        if doubt.topic and doubt.topic in (confirmed or ""):
            return Finding("warning", doubt.message, doubt.sheet, doubt.cell)
        message = doubt.message
        if doubt.topic:
            message += f" If all is right, set Confirmed to {doubt.topic}, on Parameters."
        return Finding("error", message, doubt.sheet, doubt.cell)

    return [settle(found) if isinstance(found, Doubt) else found for found in findings]


class InputError(ValueError):
    """The input cannot be used. `problems` lists everything that was found."""

    def __init__(self, problems: Iterable[Finding] | str) -> None:
        self.problems = (
            (Finding("error", problems),) if isinstance(problems, str) else tuple(problems)
        )
        super().__init__("\n".join(map(str, self.problems)))


def refusal(file_name: str, message: str) -> InputError:
    return InputError([Finding("error", message, file_name)])


def plain(finding: Finding) -> Finding:
    """As programs get it."""
    return Finding(finding.severity, finding.message, finding.sheet, finding.cell)


def raise_if_errors(findings: list[Finding]) -> None:
    if any(finding.severity == "error" for finding in findings):
        raise InputError(sorted(map(plain, findings), key=lambda finding: finding.severity))
