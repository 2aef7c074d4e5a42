"""One cell at a time: each way of writing a value gives the right one, or a refusal."""

import datetime
import random

import pytest

import swabs_xl
from swabs_xl.workbook.schema.numbers import CellError, parse_coordinate
from swabs_xl.workbook.schema.prices import Price
from tests.support import CONFIRMED, saved, small_book

PRICE = [["Parameter", "Value"], ["Government test cost", 800], CONFIRMED]
CELLS = {
    "samples": ("Districts", "E2", lambda problem: problem.districts[0].samples),
    "latitude": ("Districts", "C2", lambda problem: problem.districts[0].latitude),
    "id": ("Labs", "A2", lambda problem: problem.labs[0].id),
    "district": ("Labs", "C2", lambda problem: problem.labs[0].district_id),
    "private": ("Labs", "D2", lambda problem: problem.labs[0].private),
    "open": ("Labs", "I2", lambda problem: problem.labs[0].open),
    "price": ("Parameters", "B2", lambda problem: problem.parameters.government_test_cost),
    "parameter": ("Parameters", "A2", None),
}
READ = {
    "samples": {
        123456: ["1,23,456", "123,456", " 123456\xa0", "೧೨೩೪೫೬", "१,२३,४५६"],
        0: ["Nil", "-", "–"],
    },
    "price": {900: ["₹900", "Rs. 900/-", "INR 900", "900.00"]},
    "latitude": {
        12.97: [
            "12,97",
            "12.97° N",
            "12°58'12\"N",
            "N 12.97",
            "1.297E+01",
            "１２．９７",
            "12°58.2′",
        ],
        -12.97: ["12.97 S"],
    },
    "id": {"5": [5, 5.0, "5", "5.0", " ೫ "]},
    "district": {"2": [2, "2", "MANDYA", " mandya\xa0"]},
    "private": {False: ["Govt", "GOVT.", "Public", 0], True: ["Pvt", "pvt.", "PRIVATE", 1]},
    "open": {True: ["Yes", "Y", "TRUE", True, None], False: ["no", "N", False, "Closed"]},
}
REFUSED = [
    ("samples", None, "is empty"),
    ("samples", " ", "is empty"),
    ("samples", "#N/A", "shows the error #N/A"),
    ("samples", "=1+1", "never calculated"),
    ("samples", -3, "negative"),
    ("samples", 2.5, "not a whole number"),
    ("samples", 10**12, "out of range"),
    ("samples", "1.500", "two ways"),
    ("samples", "12,34", "not a number"),
    ("samples", True, "not a number"),
    ("samples", datetime.date(2026, 1, 2), "a date"),
    ("latitude", 120, "off the map"),
    ("latitude", "76.6 E", "swapped"),
    ("district", "Mysore", "Did you mean 'Mysuru'"),
    ("private", "Trust", "Choose Government or Private"),
    ("open", "#REF!", "shows the error"),
    ("parameter", "Goverment test cost", "Did you mean 'Government test cost'"),
]


def read_with(what, value, folder):
    book = small_book(Parameters=PRICE)
    book["Labs"]["I1"] = "Open"
    book[CELLS[what][0]][CELLS[what][1]] = value
    return swabs_xl.read(saved(book, folder))


@pytest.mark.parametrize(
    ("what", "written", "meant"),
    [(what, w, meant) for what in READ for meant, ways in READ[what].items() for w in ways],
)
def test_is_read_as_meant(what, written, meant, tmp_path):
    assert CELLS[what][2](read_with(what, written, tmp_path)) == pytest.approx(meant)


@pytest.mark.parametrize(("what", "written", "words"), REFUSED)
def test_is_refused_with_its_cell(what, written, words, tmp_path):
    with pytest.raises(swabs_xl.InputError) as error:
        read_with(what, written, tmp_path)
    (problem,) = error.value.problems
    assert (problem.sheet, problem.cell) == CELLS[what][:2]
    assert words in problem.message


def test_a_duplicate_id_names_both_cells(tmp_path):
    with pytest.raises(swabs_xl.InputError, match=r"cell A3: The lab ID '2' is also in A2"):
        read_with("id", "2.0", tmp_path)


def test_any_count_survives_any_grouping_script_and_rupee_mark():
    dice = random.Random(0)
    for _ in range(3000):
        number = dice.randrange(10 ** dice.randint(1, 10))
        digits = str(number)
        pairs = [digits[max(0, end - 2) : end] for end in range(len(digits) - 3, 0, -2)]
        text = dice.choice([digits, f"{number:,}", ",".join([*reversed(pairs), digits[-3:]])])
        zero = dice.choice("0೦०")
        text = "".join(chr(ord(zero) + int(c)) if c.isdigit() else c for c in text)
        text = dice.choice(["{}", " {}\xa0", "₹{}", "Rs. {}/-", "{}.00"]).format(text)
        assert Price(most=1e10).read(text) == number, text


def test_any_angle_survives_any_notation():
    dice = random.Random(0)
    for _ in range(3000):
        whole, minutes, seconds = dice.randrange(180), dice.randrange(60), dice.randrange(600) / 10
        angle, sign = whole + minutes / 60 + seconds / 3600, dice.choice([1, -1])
        forms = [
            f"{angle:.8f}",
            f"{angle:.8f}°".replace(".", ","),
            f"{whole}°{minutes}'{seconds}\"",
        ]
        body, letter = dice.choice([*forms, f"{whole}° {minutes + seconds / 60:.7f}′"]), " EW"[sign]
        text = dice.choice([f"{body} {letter}", f"{letter}{body}", f"{' +-'[sign]}{body}"])
        assert parse_coordinate(text, "ew") == pytest.approx(sign * angle, abs=1e-7), text


def test_noise_is_refused_or_keeps_all_its_digits():
    dice, accepted = random.Random(0), 0
    for _ in range(20_000):
        text = "".join(dice.choices("123456789,,.. -°'N₹/", k=dice.randint(1, 7)))
        for parse in (Price(least=-1e9, most=1e9).read, lambda t: parse_coordinate(t, "ns")):
            try:
                value = parse(text)
            except CellError:
                continue
            accepted += 1
            if "°" not in text:
                assert [c for c in f"{value:.12g}" if c in "123456789"] == [
                    c for c in text if c.isdigit()
                ]
    assert accepted > 5000
