"""Run one command, and put whatever stops it into words."""

import io
import sys
from collections.abc import Sequence

from swabs_xl.cli.arguments import parser
from swabs_xl.cli.reporting import Report
from swabs_xl.disk.crash_log import explain
from swabs_xl.domain.findings import Finding, InputError


def run(argv: Sequence[str], *, is_stopped: bool) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # old code pages have no Kannada
    report = Report(as_json="--json" in argv)
    try:
        if is_stopped:
            raise KeyboardInterrupt
        arguments = parser().parse_args(argv)
        exit_code: int = arguments.run(arguments, report)
    except InputError as error:
        report.failure("invalid", error.problems)
        return 2
    except KeyboardInterrupt:
        report.failure("error", [Finding("error", "Stopped before anything was finished.")])
        return 1
    except BrokenPipeError:  # whoever read our output has gone, and the disk is not at fault
        return 1
    except Exception as error:
        report.failure("error", [Finding("error", explain(error))])
        return 1
    return exit_code
