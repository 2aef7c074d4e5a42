"""Whole files: those that cannot be read, those that are too large, and losing nothing."""

import io
import re
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter
from openpyxl.packaging.custom import StringProperty

import swabs_xl
from swabs_xl.workbook.books.file import size_limits
from tests import invented
from tests.support import (
    DISTRICT_ROWS,
    FIXTURES,
    LAB_ROWS,
    rows_of,
    saved,
    small_book,
    small_problem,
    workbook_of,
)
from tests.workbook.packages import repacked

SHEET = "xl/worksheets/sheet1.xml"
needs_limits = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's resource limits")


def patched(path, part, old, pieces):
    """A copy in which `old` is replaced by the pieces, which may add up to a lot."""
    target = path.with_name("patched.xlsx")
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w", 8, compresslevel=1) as copy:
        for name in source.namelist():
            before, found, after = source.read(name).partition(old)
            with copy.open(name, "w") as stream:
                assert found or name != part
                for piece in [before, *(pieces if name == part else [found]), after]:
                    stream.write(piece)
    return target


def under_limits(prelude, *arguments):
    imports = "import os, resource as r, signal, sys; from swabs_xl.cli import main"
    code = f"{imports}; {prelude}; sys.exit(main())"
    command = [sys.executable, "-B", "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


def check_with_little_memory_and_time(path):
    in_use = "int(open('/proc/self/statm').read().split()[0]) * r.getpagesize()"
    caps = f"r.setrlimit(r.RLIMIT_AS, [{in_use} + 2**29] * 2); r.setrlimit(r.RLIMIT_CPU, [40, 40])"
    return under_limits(caps, "check", path)


def written_by_xlsxwriter(path, decorate):
    with xlsxwriter.Workbook(path) as book:
        for title, rows in ("Districts", DISTRICT_ROWS), ("Labs", LAB_ROWS):
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        decorate(book, sheet)
    return path


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("password.xlsx", "password"),
        ("libreoffice.xls", "97-2003"),
        ("libreoffice.ods", "OpenDocument"),
    ],
)
def test_other_formats_are_named(name, words):
    with pytest.raises(swabs_xl.InputError, match=f"{words}.*(save it|Save As)"):
        swabs_xl.read(FIXTURES / name)


def test_an_xls_under_a_newer_ending_must_first_be_renamed(tmp_path):
    (tmp_path / "day.xlsm").write_bytes((FIXTURES / "libreoffice.xls").read_bytes())
    with pytest.raises(swabs_xl.InputError, match=r"Rename it to end in \.xls\. Open it"):
        swabs_xl.read(tmp_path / "day.xlsm")


def test_what_is_no_whole_workbook_is_named(day):
    content, other = day.read_bytes(), io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("word/document.xml", "")
    strict = [b"purl.oclc.org/ooxml/spreadsheetml/main"]
    old = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    entity = [b'<!DOCTYPE w [<!ENTITY e SYSTEM "secret.txt">]><worksheet']
    for data, words in [
        (b"", "is empty"),
        (content[:-300], "cut short"),
        (b"%PDF-1.7", "not a workbook"),
        (other.getvalue(), "not a workbook"),
        (patched(day, "xl/workbook.xml", old, strict).read_bytes(), "Strict Open XML"),
        (patched(day, SHEET, b"<worksheet", entity).read_bytes(), "XML entities"),
        (patched(day, SHEET, b"</sheetData>", []).read_bytes(), "damaged"),
    ]:
        day.write_bytes(data)
        with pytest.raises(swabs_xl.InputError, match=words):
            swabs_xl.read(day)


def test_a_placeholder_for_a_formulas_value_is_not_a_zero(tmp_path):
    path = written_by_xlsxwriter(tmp_path / "x.xlsx", lambda _, labs: labs.write("G2", "=250*2"))
    with pytest.raises(swabs_xl.InputError, match=r"G2.*never calculated"):
        swabs_xl.read(path)


@needs_limits
def test_formatting_down_to_the_last_row_costs_little(day):
    row = b'<row r="%d" ht="15"><c r="A%d" s="0"/><c r="E%d" s="0"/></row>'
    rows = (b"".join(row % (n, n, n) for n in range(k, k + 4)) for k in range(5, 1_048_577, 4))
    path = patched(day, SHEET, b"</sheetData>", [b"".join(rows), b"</sheetData>"])
    assert "3 districts and 4 labs" in check_with_little_memory_and_time(path).stdout


@needs_limits
@pytest.mark.parametrize(
    ("pieces", "words"),
    [
        ([b" " * 2**20] * 401, "over 400 MB"),
        ([b" " * 2**20] * 121, "over 120 MB"),
        ([b"<row><c><v>1</v></c></row>" * 1001] * 1000, "10,00,000 cells"),
        (
            [b'</sheetData><mergeCells><mergeCell ref="H1:XFD1048576"/></mergeCells><sheetData>'],
            "Merged",
        ),
        ([b"<row><c><v>1</v></c></row>" * 5001], "the limit is 5,000"),
    ],
    ids=["unpacked", "kept", "cells", "merge", "rows"],
)
def test_past_a_limit_comes_a_quick_refusal(day, pieces, words):
    path = patched(day, SHEET, b"</sheetData>", [*pieces, b"</sheetData>"])
    refused = check_with_little_memory_and_time(path)
    assert (refused.returncode, words in refused.stderr) == (2, True), refused.stderr


def test_only_cells_of_sheets_count_towards_the_limit(day, monkeypatch):
    monkeypatch.setattr(size_limits, "MOST_CELLS", 100)
    repacked(
        day,
        lambda parts: parts.update(
            {"xl/calcChain.xml": b"<chain>%b</chain>" % (b'<c r="A1"/>' * 99)}
        ),
    )
    assert swabs_xl.read(day) == small_problem()


def test_the_results_of_the_largest_day_fit_into_a_copy(run, tmp_path, monkeypatch):
    """At a hundredth of the size: 5,000 districts and 15,000 labs are the most."""
    monkeypatch.setattr(size_limits, "MOST_CELLS", size_limits.MOST_CELLS // 100)
    book = tmp_path / "country.xlsx"
    book.write_bytes(workbook_of(invented.country(1, 50, 150), macros=False))
    assert run("solve", book, "--method", "greedy").code == 0


def test_a_huge_file_is_not_read(tmp_path):
    with (tmp_path / "huge.xlsx").open("wb") as file:
        file.truncate(51 * 2**20)
    with pytest.raises(swabs_xl.InputError, match="over 50 MB"):
        swabs_xl.read(tmp_path / "huge.xlsx")


@needs_limits
@pytest.mark.parametrize(
    "mishap",
    [
        "os.fsync = lambda _: os.kill(os.getpid(), 9)",
        "signal.signal(signal.SIGXFSZ, signal.SIG_IGN); r.setrlimit(r.RLIMIT_FSIZE, [40_000] * 2)",
    ],
    ids=["kill", "full disk"],
)
def test_a_mishap_while_saving_leaves_the_earlier_output_whole(day, mishap):
    output = day.with_name("out.xlsx")
    output.write_bytes(b"earlier")
    failed = under_limits(mishap, "solve", day, "-o", output, "--method", "local")
    assert failed.returncode == -9 or "Check the disk" in failed.stderr
    assert output.read_bytes() == b"earlier"
    assert sorted(day.parent.glob("*.xlsx")) == [day, output]


def test_an_output_that_is_open_is_saved_under_another_name(run, day):
    for name in "day-solved.xlsx", "~$day-solved.xlsx":
        day.with_name(name).write_bytes(b"open")
    solved = run("solve", day, "--json").json
    assert solved["output"].endswith("day-solved (2).xlsx")
    assert "open in another program" in solved["problems"][0]["message"]
    assert day.with_name("day-solved.xlsx").read_bytes() == b"open"


def test_a_formula_on_old_results_does_not_keep_its_old_value(run, tmp_path):
    def decorate(book, _):
        book.add_worksheet("Mine").write_formula("A1", "=Costs!C2", None, 77)

    output = run("solve", written_by_xlsxwriter(tmp_path / "x.xlsx", decorate), "--json")
    assert rows_of(output.json["output"], "Mine") == [[None]]


def test_a_solved_workbook_of_format_1_still_checks_and_carries_forward(run, tmp_path):
    path = FIXTURES / "format-1-results.xlsm"
    assert swabs_xl.read(path) == small_problem()
    assert "same as the solver's plan" in run("check", path).out
    assert run("next-day", path, "-o", tmp_path / "next.xlsm").code == 0
    assert len(run("compare", path, "-o", tmp_path / "all.xlsm", "--json").json["scenarios"]) == 5


def test_formulas_that_were_saved_without_calculating_are_refused(tmp_path):
    def spoil(parts):
        sheet, workbook = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
        parts[sheet] = re.sub(
            rb'<c r="E2".*?</c>', b'<c r="E2"><f>G9</f><v>3</v></c>', parts[sheet]
        )
        manual = b'<calcPr calcMode="manual" calcCompleted="0" calcOnSave="0"/>'
        parts[workbook] = re.sub(rb"<calcPr[^>]*/>", manual, parts[workbook])
        linked = b'<c r="B3" t="e" vm="1"><v>#VALUE!</v></c>'
        parts[sheet] = re.sub(rb'<c r="B3".*?</c>', linked, parts[sheet])

    with pytest.raises(
        swabs_xl.InputError, match=r"E2: .*without calculating.*\n.*B3: .*data type"
    ):
        swabs_xl.read(repacked(saved(small_book(), tmp_path), spoil))


def test_a_sensitivity_label_is_named_whether_it_encrypts_or_stays_behind(run, tmp_path):
    stream = "DRMEncryptedTransform".encode("utf-16-le")
    (tmp_path / "sealed.xlsx").write_bytes((FIXTURES / "password.xlsx").read_bytes() + stream)
    assert "encrypted by a sensitivity label" in run("check", tmp_path / "sealed.xlsx").err
    book = small_book()
    book.custom_doc_props.append(StringProperty("MSIP_Label_1_Enabled", "true"))
    upgraded = run("new", tmp_path / "new.xlsx", "--from", saved(book, tmp_path))
    assert "sensitivity label was left behind" in upgraded.err
