"""Progress, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from swabs_xl.cli.reporting import printable
from swabs_xl.domain.reports import sentences
from swabs_xl.domain.result import Progress

_LOG_EVERY_SECONDS = 5
tqdm.monitor_interval = 0  # its thread would outlive the command


@contextmanager
def search_progress() -> Iterator[Callable[[Progress], None]]:
    """One line that is rewritten on a terminal; in a log, a line every few seconds."""
    logged: set[tuple[bool, float]] = set()

    def show(progress: Progress) -> None:
        line = printable(sentences.progress_line(progress), sys.stderr)
        moment = progress.is_preparing, progress.seconds // _LOG_EVERY_SECONDS
        if not bar.disable:
            bar.set_description_str(f"{line} (Ctrl-C keeps this plan)")
        elif moment not in logged:
            logged.add(moment)
            print(line, file=sys.stderr, flush=True)

    with tqdm(bar_format="{desc}", leave=False, disable=None) as bar:
        yield show


@contextmanager
def progress_bar(unit: str) -> Iterator[Callable[[int, int], None]]:
    def show(done: int, total: int) -> None:
        bar.total = total
        bar.update(done - bar.n)

    with tqdm(unit=f" {unit}", disable=None) as bar:
        yield show
