"""The part of a letter or a chat that belongs in the workbook. The rest may be private."""

from collections.abc import Sequence

from swabs_xl.workbook.reading.returns.grammar import ParsedLine
from swabs_xl.workbook.reading.returns.lines import read_lines, source_line
from swabs_xl.workbook.reading.returns.targets import Targets

_LEFT_OUT = "Some words are left out"
_A_LETTER = source_line("your email")


def excerpt_of(lines: Sequence[str], targets: Targets) -> tuple[list[str], list[tuple[str, str]]]:
    """A line that names no place stays only if the others would read otherwise without it. The
    first line names the source. Also gives the refused lines that go, each with its reason."""
    whole = read_lines(lines, targets.index, targets.date)
    needed = {k for k, one in enumerate(whole) if one.names_a_place or one.statements or one.total}
    kept: list[str | None] = list(lines)

    def reads_the_same() -> bool:
        numbers = [k for k, line in enumerate(kept) if line is not None]
        again = read_lines(filter(None, kept), targets.index, targets.date)
        pairs = (pair for pair in zip(numbers, again, strict=True) if pair[0] in needed)
        return all(_meaning(whole[k]) == _meaning(parsed) for k, parsed in pairs)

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

    replace_if_idle([k for k in range(1, len(lines)) if k not in needed], None)
    # Unknown words can head a list or end one, and any others do that as well.
    replace_if_idle([k for k, line in enumerate(kept) if k and line and k not in needed], _LEFT_OUT)
    if lines and lines[0].startswith(_A_LETTER[:-2]):
        replace_if_idle([0], _A_LETTER)  # without its subject
    gone = (k for k, line in enumerate(lines) if kept[k] != line)
    refused = [(lines[k], refusal) for k in gone for refusal in whole[k].refusals]
    return list(filter(None, kept)) if any(kept[1:]) else [], refused


def _meaning(parsed: ParsedLine) -> tuple[object, ...]:
    return parsed.statements, parsed.refusals, parsed.total, parsed.stamp
