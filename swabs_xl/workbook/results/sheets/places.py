"""The Places sheet, on which `locate` shows its guesses."""

from collections.abc import Sequence

from swabs_xl.places.gazetteer import CREDIT
from swabs_xl.places.place import Place
from swabs_xl.workbook.books.page import GREY, TITLE, Page, Style

_ADVICE = (
    "An arrow joins each lab to its district's headquarters, so a long one is worth a look. On "
    "Districts and Labs, each guess is explained in the last column. Correct it there, and locate "
    "again to redo the guesses that hang on it."
)


def places_page(districts: Sequence[Place], labs: Sequence[Place], summary: str) -> Page:
    from swabs_xl.workbook.results.pictures.maps import place_map

    page = Page("Places", [17] * 6)
    page.add(["Check these places"], TITLE)
    page.add_sentences(summary, Style(bold=True))
    page.add_sentences(f"{_ADVICE} {CREDIT}", Style(colour=GREY))
    if any(place.point for place in (*districts, *labs)):
        page.add_picture(place_map(districts, labs).picture())
    return page
