"""Say a fault that is in many rows once, with its rows."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.text.names import HINT
from swabs_xl.domain.text.wording import listed

_FEWEST_SAME, _FEWEST_ALIKE = 3, 6
_MOST_RANGES = 30
_PARTICULARS = re.compile(r"'.*'|[A-Z]*\d[\d,.]*")


def said_once(findings: list[Finding]) -> list[Finding]:
    """Those that differ only in the value that they quote count too, unless they have a hint."""

    def pattern(message: str) -> str:
        return message if HINT in message else _PARTICULARS.sub("", message)

    groups: list[list[Finding]] = [[finding] for finding in findings]
    groups = _joined(groups, str, _FEWEST_SAME)
    return [_summary(group) for group in _joined(groups, pattern, _FEWEST_ALIKE)]


def _joined(
    groups: list[list[Finding]], key: Callable[[str], str], fewest: int
) -> list[list[Finding]]:
    alike = defaultdict(list)
    for position, (first, *_) in enumerate(groups):
        column = first.cell.rstrip("0123456789") if first.cell else position
        alike[first.severity, first.sheet, column, key(first.message)].append(position)
    joined = dict(enumerate(groups))
    for first_position, *others in alike.values():
        if len(others) + 1 >= fewest:
            joined[first_position] += [finding for k in others for finding in joined.pop(k)]
    return list(joined.values())


def _summary(group: list[Finding]) -> Finding:
    first = group[0]
    rows = sorted({_row(finding) for finding in group[1:]} - {_row(first)}) if group[1:] else []
    if not rows:
        return first
    ranges = []
    for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        numbers = [str(row) for _, row in run]
        ranges += numbers if len(numbers) < 3 else [f"{numbers[0]} to {numbers[-1]}"]
    same = "The same holds for" if len({f.message for f in group}) == 1 else "Look for the same in"
    return replace(first, message=f"{first.message} {same} rows {listed(ranges, _MOST_RANGES)}.")


def _row(finding: Finding) -> int:
    return int(re.sub(r"\D", "", finding.cell or ""))
