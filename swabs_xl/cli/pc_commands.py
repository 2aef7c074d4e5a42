"""The commands that prepare a PC."""

from argparse import Namespace

from swabs_xl import jobs
from swabs_xl.button import excel_setup
from swabs_xl.cli.reporting import Report
from swabs_xl.domain.text.wording import counted

_NO_EXCEL = (
    "There is no Excel for this system, so the buttons cannot work here. Use: swabs-xl solve"
)


def setup(arguments: Namespace, report: Report) -> int:
    excel = excel_setup.excel_setup()
    if arguments.undo:
        report.say("\n".join(excel.undo() if excel else ()) or "There was nothing to undo.")
        return 0
    if excel:
        for line in list(excel.install()) or ["Excel was set up already."]:
            report.say(line)
    report.say("Trying everything out. The first time takes about half a minute.")
    return doctor(arguments, report)


def doctor(_: Namespace, report: Report) -> int:
    excel, faults = excel_setup.excel_setup(), 0
    for links in (jobs.own_links(), excel.links() if excel else ()):
        for link in links:
            report.say(
                f"BROKEN  {link.name}. {link.fault}" if link.fault else f"ok      {link.name}"
            )
            faults += bool(link.fault)
    if faults:
        report.say(f"{counted(faults, 'thing')} to mend.")
    else:
        report.say("All is well. Restart Excel if it is open." if excel else _NO_EXCEL)
    return 1 if faults else 0
