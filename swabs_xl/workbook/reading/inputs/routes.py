"""The sheets Blocked routes and Usual trips."""

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.text.names import quoted
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.rows import Row

_MOST_BLOCKED_PAIRS = 1_000_000


def read_blocked_routes(
    rows: list[Row],
    districts: Directory,
    labs: Directory,
    homes: dict[str, str | None],
    findings: list[Finding],
) -> frozenset[tuple[str, str]]:
    labs_in: dict[str | None, list[str]] = {}
    for lab_id, home in homes.items():
        labs_in.setdefault(home, []).append(lab_id)
    blocked: set[tuple[str, str]] = set()
    for row in rows if districts.names and labs.names else []:
        source = districts.find(row, "source", findings)
        district = districts.find(row, "district", findings)
        lab = labs.find(row, "lab", findings)
        if not row.sound or source is None:
            continue
        column = "lab" if lab else "district"
        if not (lab or district):
            fault = "This row blocks nothing. Fill in To district or To lab, or delete it."
        elif lab and district and homes.get(lab) not in (None, district):
            fault = "This lab is not in the To district. Use one row for each."
        elif source == (homes.get(lab) if lab else district):
            fault = "A district cannot be blocked from its own labs. Set the lab's Open to No."
        else:
            blocked.update((source, key) for key in ([lab] if lab else labs_in.get(district, [])))
            if len(blocked) <= _MOST_BLOCKED_PAIRS:
                continue
            message = (
                f"Over {grouped(_MOST_BLOCKED_PAIRS)} routes are blocked. Set a Maximum trip "
                "instead."
            )
            findings.append(row.finding(column, message))
            break
        findings.append(row.finding(column, fault))
    return frozenset(blocked)


def read_usual_trips(
    rows: list[Row], districts: Directory, findings: list[Finding], *, may_be_outdated: bool
) -> dict[tuple[str, str], bool]:
    """Each with whether it is Standing. `may_be_outdated` says that Next day wrote them, but the
    names of that day are unknown."""
    pairs: dict[tuple[str, str], bool] = {}
    for row in rows if districts.names else []:
        names = [row.values[key] for key in ("source", "district") if key in row.values]
        is_standing = row.values.get("standing", False)
        has_gone = any(map(districts.is_gone, names))
        if has_gone and not is_standing:
            continue
        if (may_be_outdated or has_gone) and (
            unknown := [n for n in names if not districts.matches(n)]
        ):
            message = (
                f"There is no district {quoted(unknown[0])} now, so this trip is passed over. "
                "If it was renamed, type the new name. If not, delete the row."
            )
            findings.append(row.finding("source", message, "warning"))
            continue
        source, target = (districts.find(row, key, findings) for key in ("source", "district"))
        if source and source == target:
            message = "A trip goes to another district. Change To district, or delete the row."
            findings.append(row.finding("district", message))
        elif source and target:
            pairs[source, target] = is_standing or pairs.get((source, target), False)
    return pairs
