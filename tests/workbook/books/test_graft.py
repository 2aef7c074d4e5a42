"""The user's workbook comes back untouched."""

import io
import random
import re

import openpyxl
import pytest
import xlsxwriter
from PIL import Image

import swabs_xl
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.page import HEADER, Page, Picture, Style
from tests.support import (
    DISTRICT_ROWS,
    LAB_ROWS,
    ROOT,
    rows_of,
    saved,
    small_book,
    small_problem,
    through_libreoffice,
)
from tests.workbook.packages import assert_sound, parts_of, repacked, sheet_parts

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

INDEXES = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}
DISTRICTS = "xl/worksheets/sheet1.xml"


def png(colour):
    content = io.BytesIO()
    Image.new("RGB", (8, 8), colour).save(content, "png")
    return content.getvalue()


def written(path, decorate):
    with xlsxwriter.Workbook(path) as book:
        for title, rows in ("Districts", DISTRICT_ROWS), ("Labs", LAB_ROWS):
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        decorate(book, *book.worksheets())
    return path


def decorated(path, dice):
    def decorate(book, *_):
        def chart():
            made = book.add_chart({"type": dice.choice(["bar", "pie", "line"])})
            made.add_series({"values": "=Labs!$G$2:$G$5"})
            return made

        for title in dice.sample(["Notes", "Costs", "ಟಿಪ್ಪಣಿ", "A & B"], dice.randint(1, 3)):
            book.add_worksheet(title).write_row(0, 0, [1, 2, 3])
        for sheet in list(book.worksheets()):
            look = book.add_format({"bold": True, "num_format": f"0.{'0' * dice.randint(3, 6)}"})
            features = [
                (sheet.insert_chart, "K2", chart()),
                (sheet.insert_image, "K20", "a.png", {"image_data": io.BytesIO(png("red"))}),
                (sheet.insert_textbox, "M9", "Remember"),
                (sheet.write_comment, "B2", "Ask"),
                (sheet.add_sparkline, "N2", {"range": "A1:C1"}),
                (sheet.write_formula, "P40", "=Labs!G2*2", look, 1000),
                (sheet.write_url, "P41", "https://example.org/"),
                (sheet.add_table, "R30:S33"),
                (sheet.print_area, "A1:H9"),
                (sheet.conditional_format, "G2:G5", {"type": "data_bar", "bar_solid": True}),
                (sheet.activate,),
                (sheet.protect,),
            ]
            for feature, *arguments in dice.sample(features, dice.randint(2, 8)):
                feature(*arguments)

    return written(path, decorate)


def some_pages(dice):
    pages = []
    for name in dice.sample(["Summary", "Costs", "Map", "Lab load"], dice.randint(1, 4)):
        page = Page(name, [10, 20], has_header=dice.random() < 0.5)
        page.add([name, "=1+1"], HEADER)
        page.add(
            [dice.random(), None], Style(number_format=dice.choice(["0.0%", "0.000", '0 "km"']))
        )
        for _ in range(dice.randint(0, 2)):
            page.add_picture(Picture(png("blue"), 1, 1))
        pages.append(page)
    return pages


def unselected(content):
    return re.sub(rb' tabSelected="\w+"', b"", content)


@pytest.mark.parametrize(
    ("writer", "seed"),
    [
        (w, seed)
        for w, n in (("XlsxWriter", 8), ("openpyxl", 4), ("LibreOffice", 1))
        for seed in range(n)
    ],
)
def test_foreign_parts_stay_and_the_package_stays_sound(tmp_path, writer, seed):
    dice = random.Random(f"{writer} {seed}")
    path = decorated(tmp_path / "day.xlsx", dice)
    if writer == "openpyxl":
        openpyxl.load_workbook(path).save(path)
    elif writer == "LibreOffice":
        path = through_libreoffice(path, "xlsx")
    original = parts_of(path)
    for _ in range(4):
        book, pages = FileBook(path.read_bytes(), path.name), some_pages(dice)
        book.replace_outputs(pages, keep=dice.sample(sorted(book.outputs), len(book.outputs) // 2))
        titles = book.outputs
        path.write_bytes(book.to_bytes())
        parts = parts_of(path)
        assert_sound(parts)
        for name in original.keys() - INDEXES:
            assert unselected(parts[name]) == unselected(original[name]), name
        copy = openpyxl.load_workbook(path)
        for page in pages:
            sheet = copy[titles[page.name]]
            assert (sheet["B1"].value, sheet["B1"].data_type, sheet["A1"].font.b) == (
                "=1+1",
                "s",
                True,
            )
            assert sheet["A2"].number_format == page.areas[1].style.number_format
            assert len(sheet._images) == len(page.pictures)
    assert swabs_xl.read(path) == small_problem()


def test_ten_solves_leave_no_orphan_and_no_new_style(run, tmp_path):
    path, seen = written(tmp_path / "day.xlsx", lambda *_: None), set()
    for number in range(10):
        source, path = path, tmp_path / f"{number}.xlsx"
        assert run("solve", source, "-o", path, "--method", "greedy").code == 0
        parts = parts_of(path)
        assert_sound(parts)
        seen.add((len(parts), parts["xl/styles.xml"]))
    assert len(seen) == 1


def test_only_our_lines_of_start_change(run, tmp_path):
    template, path = ROOT / "workbook_template.xlsm", tmp_path / "solved.xlsm"
    run("solve", template, "-o", path, "--method", "local")
    before, after = parts_of(template), parts_of(path)
    start = sheet_parts(before)["Start"]
    changed = {name for name in before if before[name] != after[name]}
    assert changed == {*INDEXES, start, "xl/sharedStrings.xml"}  # it loses the old status lines
    cells = [re.split(rb"(?=<c )|(?<=</c>)", unselected(parts[start])) for parts in (before, after)]
    assert sum(old != new for old, new in zip(*cells, strict=True)) == 2


def tomorrow(run, path):
    solved = run("solve", path, "--method", "local", "--json").json["output"]
    assert run("next-day", solved, "-o", path.with_stem("next")).code == 0
    assert_sound(parts_of(path.with_stem("next")))
    return path.with_stem("next")


def test_a_table_and_a_filter_take_in_the_new_column(run, tmp_path):
    def as_table(_, districts, labs):
        districts.add_table("A1:E4", {"columns": [{"header": h} for h in DISTRICT_ROWS[0]]})
        districts.write("J2", "Ring before noon")

    sheet = openpyxl.load_workbook(tomorrow(run, written(tmp_path / "day.xlsx", as_table)))[
        "Districts"
    ]
    (table,) = sheet.tables.values()
    assert (table.ref, table.autoFilter.ref, table.column_names[-1]) == (
        "A1:F4",
        "A1:F4",
        "Carried over",
    )
    assert [cell.value for cell in sheet["F"]] == ["Carried over", 1000, 0, 0]
    (tmp_path / "next.xlsx").unlink()
    path = written(tmp_path / "day.xlsx", lambda _, districts, labs: districts.autofilter("A1:E4"))
    assert openpyxl.load_workbook(tomorrow(run, path))["Districts"].auto_filter.ref == "A1:F4"


def test_only_a_formula_on_what_changed_loses_its_value(run, tmp_path):
    formulas = {
        "=Districts!E2": None,
        "=A1+1": None,
        "=Districts!E9": 7,
        "=SUM(Sites[Capacity])": 7,
        "=SUM(Sites[Backlog])": None,
        "=SUM(today)": None,
        '="Districts!E2"': 7,
        "=Labs!G2": 7,
    }

    def decorate(book, _, labs):
        labs.add_table("A1:H5", {"name": "Sites", "columns": [{"header": h} for h in LAB_ROWS[0]]})
        book.define_name("Today", "=Districts!$E:$E")
        mine = book.add_worksheet("Mine")
        for row, formula in enumerate(formulas):
            mine.write_formula(row, 0, formula, None, 7)

    path = tomorrow(run, written(tmp_path / "day.xlsx", decorate))
    assert rows_of(tmp_path / "day-solved.xlsx", "Mine") == [[7]] * len(formulas)
    assert rows_of(path, "Mine") == [[value] for value in formulas.values()]


def test_overwriting_a_shared_formula_keeps_its_sharers_and_drops_the_chain(run, tmp_path):
    def share(parts):
        shared = rb'<c r="E2"><f t="shared" ref="E2:G2" si="0">1000+500</f><v>1500</v></c>'
        shared += b'<c r="G2"><f t="shared" si="0"/><v>1500</v></c>'
        parts[DISTRICTS] = re.sub(rb'<c r="E2".*?</c>', shared, parts[DISTRICTS])
        parts["xl/calcChain.xml"] = b'<calcChain><c r="E2" i="1"/></calcChain>'
        kind = b"http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"
        link = b'<Relationship Id="chain" Type="%b" Target="calcChain.xml"/></Rel' % kind
        parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace(
            b"</Rel", link
        )

    path = tomorrow(run, repacked(saved(small_book(), tmp_path), share))
    assert "xl/calcChain.xml" in parts_of(tmp_path / "day-solved.xlsx")
    assert "xl/calcChain.xml" not in parts_of(path)
    assert [cell.value for cell in openpyxl.load_workbook(path)["Districts"][2][4:]] == [
        None,
        1000,
        "=1000+500",
    ]


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: re.sub(rb"<(/?)(?=[a-zA-Z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: xml.replace(b"><row", b">\n  <row").replace(b"><c ", b">\n    <c "),
        lambda xml: xml.decode().encode("utf-16"),
    ],
    ids=["prefixes", "no addresses", "indented", "UTF-16"],
)
def test_cells_are_changed_in_any_dialect_of_xml(run, day, rewrite):
    repacked(day, lambda parts: parts.update({DISTRICTS: rewrite(parts[DISTRICTS])}))
    solved = run("solve", day, "--method", "local", "--json").json["output"]
    assert run("next-day", solved, "-o", day.with_stem("next")).code == 0
    assert [row[3:] for row in rows_of(day.with_stem("next"), "Districts")[:2]] == [
        ["Longitude", "Samples", "Carried over"],
        [76.65, None, 1000],
    ]


def test_formats_far_below_the_data_are_kept_though_they_are_not_read(run, day):
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(9, 60_000))
    repacked(
        day,
        lambda parts: parts.update(
            {DISTRICTS: parts[DISTRICTS].replace(b"</sheetData>", rows + b"</sheetData>")}
        ),
    )
    solved = run("solve", day, "--method", "local", "--json").json["output"]
    assert unselected(parts_of(solved)[DISTRICTS]) == unselected(parts_of(day)[DISTRICTS])


@pytest.mark.parametrize("ending", ["xlsx", "xlsm"])
def test_the_content_type_follows_the_ending(run, day, ending):
    output = day.with_name(f"out.{ending}")
    run("solve", day.rename(day.with_suffix(".xlsm")), "-o", output, "--method", "local")
    assert (b"macroEnabled" in parts_of(output)["[Content_Types].xml"]) == (ending == "xlsm")


def test_a_part_that_openpyxl_cannot_load_is_no_obstacle(run, tmp_path):
    def decorate(book, _, labs):
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Labs!$G$2:$G$5"})
        labs.insert_chart("K2", chart)
        book.add_chartsheet().set_chart(chart := book.add_chart({"type": "pie"}))
        chart.add_series({"values": "=Labs!$G$2:$G$5"})

    path = written(tmp_path / "day.xlsx", decorate)
    repacked(path, lambda parts: parts.update({"xl/charts/chart1.xml": b"<future"}))
    solved = run("solve", path, "--method", "local", "--json").json
    assert (solved["problems"], parts_of(solved["output"])["xl/charts/chart1.xml"]) == (
        [],
        b"<future",
    )


def test_a_spilled_formula_loses_all_its_values(run, tmp_path):
    def decorate(book, *_):
        mine = book.add_worksheet("Mine")
        mine.write_dynamic_array_formula("A1:A2", "=Districts!E2:E3", None, 1500)
        mine.write_number("A2", 100)
        mine.write_formula("B1", "=A2*2", None, 200)
        mine.write_formula("B2", "=SUM(Districts:Labs!E2)", None, 7)

    assert (
        rows_of(tomorrow(run, written(tmp_path / "day.xlsx", decorate)), "Mine") == [[None] * 2] * 2
    )


def test_samples_that_an_array_formula_fills_stay(run, tmp_path):
    def decorate(_, districts, labs):
        districts.write_array_formula("D2:E2", "{=Labs!K1:L1}", None, 76.65)
        districts.write_number("E2", 1500)

    solved = run("solve", written(tmp_path / "day.xlsx", decorate), "--json").json["output"]
    assert "cell E2: Samples is a formula" in run("next-day", solved, "-o", tmp_path / "n.xlsx").err
    assert [row[4] for row in rows_of(tmp_path / "n.xlsx", "Districts")[1:3]] == [1500, None]
