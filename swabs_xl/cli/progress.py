"""Time, best cost and gap, on standard error."""

import sys
from typing import Self

from swabs_xl.cli.reporting import printable
from swabs_xl.domain.result import Progress
from swabs_xl.jobs import sentences

_LOG_EVERY_SECONDS = 5


class ProgressDisplay:
    """One line that is rewritten on a terminal; in a log, a line every few seconds."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._width = 0
        self._next_line_at = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print(f"\r{' ' * (self._width + 2)}\r", end="", file=sys.stderr, flush=True)

    def show(self, progress: Progress) -> None:
        line = printable(sentences.progress_line(progress), sys.stderr)
        if self._live:
            line += " (Ctrl-C keeps this plan)"
            self._width = max(self._width, len(line))
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
        elif not self._next_line_at - _LOG_EVERY_SECONDS <= progress.seconds < self._next_line_at:
            self._next_line_at = (progress.seconds // _LOG_EVERY_SECONDS + 1) * _LOG_EVERY_SECONDS
            print(line, file=sys.stderr, flush=True)
