"""The Usual trips sheet."""

from swabs_xl.domain.findings import Finding
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.rows import Row


def read_usual_trips(
    rows: list[Row], districts: Directory, findings: list[Finding]
) -> frozenset[tuple[str, str]]:
    pairs = set()
    for row in rows if districts.names else []:
        if any(map(districts.is_gone, row.values.values())):
            continue
        source, target = (districts.find(row, key, findings) for key in ("source", "district"))
        if source and source == target:
            message = "A trip goes to another district. Change To district, or delete the row."
            findings.append(row.finding("district", message))
        elif source and target:
            pairs.add((source, target))
    return frozenset(pairs)
