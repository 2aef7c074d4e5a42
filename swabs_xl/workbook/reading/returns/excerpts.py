"""The part of a letter or a chat that belongs in the workbook. The rest may be private."""

from collections.abc import Sequence

from swabs_xl.workbook.reading.returns.lines import (
    DATES_OTHERS,
    NOTHING_SAID,
    REPEATS,
    read_lines,
    source_line,
)
from swabs_xl.workbook.reading.returns.statements import Said
from swabs_xl.workbook.reading.returns.targets import Targets

_IDLE = NOTHING_SAID, DATES_OTHERS, REPEATS
_LEFT_OUT = "Some other words stood here, and were left out."
_A_LETTER = source_line("your email")


def excerpt_of(lines: Sequence[str], targets: Targets) -> list[str]:
    """A line without a figure or a place stays only if the others would read otherwise without it.
    The first line names the source."""
    whole = read_lines(lines, targets.index, targets.date)
    needed = {k for k, said in enumerate(whole) if _meaning(said) or said.note not in _IDLE}
    kept: list[str | None] = list(lines)

    def reads_the_same() -> bool:
        numbers = [k for k, line in enumerate(kept) if line is not None]
        again = read_lines(filter(None, kept), targets.index, targets.date)
        return all(
            _meaning(whole[k]) == _meaning(said) for k, said in zip(numbers, again, strict=True)
        )

    def replace_if_idle(numbers: Sequence[int], text: str | None) -> None:
        before = [kept[k] for k in numbers]
        for k in numbers:
            kept[k] = text
        if reads_the_same():
            return
        for k, line in zip(numbers, before, strict=True):
            kept[k] = line
        if numbers[1:]:
            replace_if_idle(numbers[: len(numbers) // 2], text)
            replace_if_idle(numbers[len(numbers) // 2 :], text)

    replace_if_idle([k for k in range(len(lines)) if k not in needed], None)
    # A sentence can end a list or a form, and any other sentence does that as well.
    replace_if_idle([k for k, line in enumerate(kept) if line and k not in needed], _LEFT_OUT)
    if lines and lines[0].startswith(_A_LETTER[:-2]):
        replace_if_idle([0], _A_LETTER)  # without its subject
    return list(filter(None, kept)) if any(kept[1:]) else []


def _meaning(said: Said) -> tuple[object, ...] | None:
    if said.statements or said.refusals or said.total is not None:
        return said.statements, said.refusals, said.total, said.stamp
    return None
