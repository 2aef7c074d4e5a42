"""The sheet Not carried forward: samples that were left waiting, and that the inputs lack."""

from collections.abc import Sequence

from swabs_xl.domain.days.night import Missing
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.page import INPUT_YELLOW, Area, Page, Style
from swabs_xl.workbook.results.table_layout import Field, ResultTable, count, table_page

_TABLE = schema.WRITE_OFFS


def not_carried_page(missing: Sequence[Missing]) -> Page:
    header, kinds = _TABLE.header_of, _TABLE.columns[0].kind
    assert kinds is not None
    fields: list[Field[Missing]] = [
        Field(header("kind"), lambda gap: kinds.shown(gap.place.kind)),
        Field(header("id"), lambda gap: gap.place.id or None),
        Field("Place", lambda gap: gap.place.label + " (deleted)" * _is_deleted(gap)),
        count(header("due"), lambda gap: gap.due.count),
        count("Entered now", lambda gap: gap.entered),
        Field(header("is_written_off"), lambda _: None),
    ]
    page = table_page(ResultTable(_TABLE.name, missing, fields))
    page.areas.append(Area(2, len(fields), len(missing) + 1, len(fields), Style(fill=INPUT_YELLOW)))
    return page


def _is_deleted(gap: Missing) -> bool:
    return bool(gap.place.id and not gap.now)
