"""Look inside a workbook's zip, without the product's help."""

import posixpath
import re
import zipfile
from xml.etree import ElementTree


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        assert len(set(map(str.lower, archive.namelist()))) == len(archive.namelist())
        return {name: archive.read(name) for name in archive.namelist()}


def repacked(path, change):
    parts = parts_of(path)
    change(parts)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def identity_of(part):
    return posixpath.join(posixpath.dirname(part), "_rels", posixpath.basename(part) + ".rels")


def targets_of(parts, part):
    """By link ID. One outside the file is None."""
    links = ElementTree.fromstring(parts[identity_of(part)]) if identity_of(part) in parts else []
    folder = f"/{posixpath.dirname(part)}"
    return {
        link.get("Id"): None
        if link.get("TargetMode")
        else posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/")
        for link in links
    }


def sheet_parts(parts):
    targets = targets_of(parts, "xl/workbook.xml")
    sheets = ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind("{*}sheets/*")
    return {
        s.get("name"): next(targets[v] for k, v in s.items() if k.endswith("}id")) for s in sheets
    }


def assert_sound(parts):
    in_use = [""]
    for part in in_use:
        targets = targets_of(parts, part)
        in_use += [t for t in dict.fromkeys(targets.values()) if t and t not in in_use]
        keys = (
            re.findall(rb' r:(?:id|embed)="([^"]+)', parts[part]) if part.endswith(".xml") else []
        )
        assert {key.decode() for key in keys} <= set(targets), part
    listings = {identity_of(part) for part in in_use} & set(parts)
    assert set(parts) == {*in_use[1:], *listings, "[Content_Types].xml"}, (
        "A part is lost or orphaned."
    )

    types = ElementTree.fromstring(parts["[Content_Types].xml"])
    named = [entry.get("PartName")[1:] for entry in types.iterfind("{*}Override")]
    endings = {entry.get("Extension") for entry in types.iterfind("{*}Default")} - {"xml"}
    assert len(named) == len(set(named) & set(parts))
    assert all(part in named or part.rpartition(".")[2] in endings for part in in_use[1:])

    styles = ElementTree.fromstring(parts["xl/styles.xml"])
    assert all(int(listing.get("count", len(listing))) == len(listing) for listing in styles)
    for style in styles.find("{*}cellXfs"):
        for kind in "font", "fill", "border":
            assert int(style.get(f"{kind}Id")) < len(styles.find(f"{{*}}{kind}s"))

    book, sheets = ElementTree.fromstring(parts["xl/workbook.xml"]), sheet_parts(parts)
    assert len({sheet.get("sheetId") for sheet in book.find("{*}sheets")}) == len(sheets)
    for name in book.iterfind("{*}definedNames/*[@localSheetId]"):
        assert list(sheets)[int(name.get("localSheetId"))] in name.text
    selected = [
        k for k, part in enumerate(sheets.values()) if re.search(rb'tabSelected="[1t]', parts[part])
    ]
    assert selected == [int(book.find("{*}bookViews/*").get("activeTab", 0))]
    for part in sheets.values():
        cells = list(ElementTree.fromstring(parts[part]).iterfind("{*}sheetData/*/*"))
        assert all(int(cell.get("s", 0)) < len(styles.find("{*}cellXfs")) for cell in cells)
        places = [re.fullmatch(r"(\D+)(\d+)", cell.get("r")).groups() for cell in cells]
        order = [(int(row), len(letters), letters) for letters, row in places]
        assert order == sorted(set(order))
