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


class InputError(ValueError):
    """The input cannot be used. `problems` lists everything that was found."""

    def __init__(self, problems: Iterable[Finding] | str) -> None:
        self.problems = (
            (Finding("error", problems),) if isinstance(problems, str) else tuple(problems)
        )
        super().__init__("\n".join(map(str, self.problems)))


def refusal(file_name: str, message: str) -> InputError:
    return InputError([Finding("error", message, file_name)])


def raise_if_errors(findings: list[Finding]) -> None:
    if any(finding.severity == "error" for finding in findings):
        plain = (Finding(**vars(finding)) for finding in findings)  # programs compare them
        raise InputError(sorted(plain, key=lambda finding: finding.severity))
