"""A sheet's notes and threaded comments."""

from collections import defaultdict

from openpyxl.utils.cell import coordinate_to_tuple

from swabs_xl.workbook.books.file.cell_editing import Place
from swabs_xl.workbook.books.file.parts import Parts


def comments_on(parts: Parts, sheet: str) -> dict[Place, str]:
    """A thread is also stored as a note, for older programs, so it takes that note's place."""
    found: dict[Place, str] = {}
    for kind, name in ("comments", "comment"), ("threadedComment", "threadedComment"):
        texts = defaultdict(list)
        if part := parts.linked(sheet, kind):
            for entry in parts.tree(part).iter(f"{{*}}{name}"):
                place = coordinate_to_tuple(entry.get("ref").partition(":")[0])
                texts[place].append(entry.xpath("string(*[local-name() = 'text'])"))
        found.update({place: " ".join(thread) for place, thread in texts.items()})
    return found
