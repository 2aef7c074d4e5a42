"""The commands and their flags."""

import argparse
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from swabs_xl import jobs
from swabs_xl.cli import commands, mail_commands, pc_commands
from swabs_xl.domain.findings import InputError


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a similar flag is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. For help, run: {self.prog} --help")


def parser() -> argparse.ArgumentParser:
    root = _Parser(prog="swabs-xl", description="Decide which lab tests which district's samples.")
    root.add_argument("--version", action="version", version=version("swabs-xl"))
    choices = root.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[..., int], purpose: str) -> argparse.ArgumentParser:
        added = choices.add_parser(name, help=purpose, description=purpose)
        added.set_defaults(run=run)
        return added

    new = command("new", commands.new, "make a workbook to fill in")
    new.add_argument("output", type=Path, metavar="OUT", help="a new .xlsm or .xlsx file")
    _add_csv_pair(new)
    new.add_argument("--blank", action="store_true", help="leave out the example")
    new.add_argument(
        "--from", type=Path, dest="source", metavar="BOOK", help="take the inputs of this workbook"
    )
    _add_office(new)
    _add_set(new)

    take = command("take", commands.take, "fill in figures from the morning's returns")
    take.add_argument("workbook", type=Path, metavar="BOOK")
    take.add_argument(
        "files",
        type=Path,
        nargs="*",
        default=[],
        metavar="FILE",
        help="text, CSV, a workbook, or - for standard input",
    )
    _add_output(take)
    take.add_argument("--json", action="store_true", help="print one JSON object")

    solve = command("solve", commands.solve, "find the cheapest plan, and write a solved copy")
    _add_input(solve)
    _add_output(solve, "NAME-solved, beside the workbook")
    solve.add_argument("--method", type=_cell("method"), help=jobs.Overrides.description("method"))
    _add_time_limit(solve, "or auto; default: as on Parameters, or 60")
    solve.add_argument("--seed", type=_cell("seed"), metavar="N", help="varies the search")
    solve.add_argument("--plan-csv", type=Path, metavar="FILE", help="also write the plan as CSV")
    solve.add_argument("--model", type=Path, metavar="FILE", help="also the model: .lp or .mps")

    check = command("check", commands.check, "check the input, and check and price a plan")
    _add_input(check)
    check.add_argument("--plan", type=Path, metavar="CSV", help="default: the Assignments sheet")
    _add_output(check, "none; with it, a copy is written whose sheets show the edited plan")

    compare = command("compare", commands.compare, "solve each scenario, and write a copy")
    _add_input(compare)
    _add_output(compare, "NAME-compared, beside the workbook")
    _add_time_limit(compare, "for all scenarios together; default: as on Parameters, or 60")

    messages = command("messages", commands.messages, "write a message for each district and lab")
    messages.add_argument("workbook", type=Path, metavar="BOOK")
    messages.add_argument("-o", "--output", type=Path, metavar="FOLDER", required=True)

    next_day = command("next-day", commands.next_day, "make tomorrow's workbook from a solved one")
    next_day.add_argument("workbook", type=Path, metavar="BOOK")
    _add_output(next_day)

    locate = command("locate", commands.locate, "fill in coordinates and districts, offline")
    locate.add_argument("workbook", type=Path, nargs="?", metavar="WORKBOOK")
    _add_csv_pair(locate)
    _add_office(locate)
    _add_output(locate)

    roads = command("roads", commands.roads, "fill Distances from a road server")
    roads.add_argument("workbook", type=Path, metavar="BOOK")
    _add_output(roads)
    roads.add_argument(
        "--server", required=True, metavar="URL", help="an OSRM server; it is sent the coordinates"
    )

    reply = command("reply", mail_commands.reply, "answer a saved email with a draft")
    reply.add_argument("message", type=Path, metavar="MESSAGE.eml")
    _add_output(reply)
    _add_time_limit(reply, "for each workbook; default: as on Parameters, but at most 60")

    mailbox = command("mailbox", mail_commands.mailbox, "answer the mail in an IMAP mailbox")
    mailbox.add_argument("config", type=Path, metavar="CONFIG.toml")
    mailbox.add_argument("--once", action="store_true", help="look once, then stop")

    setup = command("setup", pc_commands.setup, "set this PC up for the workbook's buttons")
    setup.add_argument("--undo", action="store_true", help="put back all that setup changed")
    command("doctor", pc_commands.doctor, "check this PC, and say how to mend what is broken")
    return root


def _add_input(command: argparse.ArgumentParser) -> None:
    command.add_argument("workbook", type=Path, nargs="?", metavar="WORKBOOK")
    _add_csv_pair(command)
    _add_set(command)
    command.add_argument("--json", action="store_true", help="print one JSON object")


def _add_set(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar='"PARAMETER=VALUE"',
        help="change a row of Parameters; may be repeated",
    )


def _add_office(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--office", action="store_true", help="start with the template's rules, not the contest's"
    )


def _add_csv_pair(command: argparse.ArgumentParser) -> None:
    command.add_argument("--districts", type=Path, metavar="CSV", help="read districts from CSV")
    command.add_argument("--labs", type=Path, metavar="CSV", help="read labs from CSV")


def _add_output(command: argparse.ArgumentParser, default: str | None = None) -> None:
    help_text = f"default: {default}" if default else "the file to write"
    command.add_argument(
        "-o", "--output", type=Path, metavar="OUT", required=not default, help=help_text
    )


def _add_time_limit(command: argparse.ArgumentParser, help_text: str) -> None:
    command.add_argument(
        "--time-limit",
        type=_cell("time_limit"),
        metavar="SECONDS",
        help=help_text,
    )


def _cell(key: str) -> Callable[[str], Any]:
    """A flag takes what the matching cell takes."""

    def read(text: str) -> Any:
        try:
            return jobs.Overrides.value_of(key, text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from error

    return read
