"""The sheet Calendar."""

from swabs_xl.domain.calendar import CalendarRow
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.text.wording import day_text
from swabs_xl.workbook import schema
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.rows import Row


def read_calendar(
    rows: list[Row], labs: Directory, findings: list[Finding], *, has_date: bool
) -> tuple[CalendarRow, ...]:
    if rows and not has_date:
        message = "Calendar needs to know which day it is. Type the Date on Parameters."
        findings.append(rows[0].finding("lab", message))
    calendar = []
    for row in rows if labs.names else []:
        lab = labs.find(row, "lab", findings)
        start, until = row.values.get("start"), row.values.get("until")
        for key in "start", "until":
            if doubt := schema.DATE.kind.doubt(row.values.get(key)):
                findings.append(row.finding(key, f"{schema.CALENDAR.header_of(key)} {doubt}"))
        if start and until and until < start:
            message = f"Until is before From, which is {day_text(start)}. Correct one of them."
            findings.append(row.finding("until", message))
        if lab and row.sound:
            weekdays = row.values.get("weekdays", frozenset())
            calendar.append(CalendarRow(lab, row.values["capacity"], start, until, weekdays))
    return tuple(calendar)
