"""Names for the files of a reply: each says what it is for, and no two are one on Windows."""

import re
from itertools import chain, count

from swabs_xl.domain.text.names import name_key

SOLVED, TO_FILL_IN = "solved", "to-fill-in"

# A download adds a number, and a Save As may change the hyphens.
_OUR_PURPOSE = re.compile(rf"(?i)[- _](?:(?:{SOLVED}|located)(?: ?\(\d+\))*$|to.fill.in\b.*)")
_OUR_DAY = re.compile(r"-(?:\d{4}-\d\d-\d\d|day-\d+)(?: \(\d+\))?$")


def names_a_day(received: str) -> bool:
    """As our workbook for tomorrow does."""
    return bool(_OUR_PURPOSE.search(_stem(received)) and _OUR_DAY.search(_bare(received)))


def _stem(name: str) -> str:
    return re.sub(r"\.\w{1,5}$", "", name)


def _bare(name: str) -> str:
    return _OUR_PURPOSE.sub("", _stem(name))


class Names:
    def __init__(self) -> None:
        self._taken: set[str] = set()

    def of_copy(self, received: str, purpose: str, ending: str, day: str | None = None) -> str:
        """`day` takes the place of any day that we put into the received name."""
        stem = _bare(received)
        if day:
            stem = f"{_OUR_DAY.sub('', stem)}-{day}"
        stems = chain([stem], (f"{stem} ({number})" for number in count(2)))
        names = (f"{stem}-{purpose}.{ending}" for stem in stems)
        name = next(name for name in names if name_key(name.upper()) not in self._taken)
        self._taken.add(name_key(name.upper()))
        return name
