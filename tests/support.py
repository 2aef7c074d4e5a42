"""Small problems, workbooks and real programs for the tests."""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

import openpyxl
import pytest

from swabs_xl import District, Lab, Parameters, Problem
from swabs_xl.domain.scenario import offices_scenarios, reports_scenarios
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.template.builder import build_workbook, input_rows

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"  # where .ci/run puts programs that Debian lacks
FIXTURES = ROOT / "tests" / "fixtures"
CASES = ROOT.parent / "shared" / "cases"
DAYS = [f"karnataka-{number}" for number in range(1, 6)]
needs_cases = pytest.mark.skipif(not CASES.is_dir(), reason="../shared/cases is not here")

DISTRICT_ROWS = [
    ["District ID", "District", "Latitude", "Longitude", "Samples"],
    [1, "Mysuru", 12.3, 76.65, 1500],
    [2, "Mandya", 12.52, 76.9, 100],
    [3, "Kodagu", 12.42, 75.74, 0],
]
CONFIRMED = ["Confirmed", "counts, positions, duplicates, distances, parameters, sheets"]
LAB_ROWS = [
    ["Lab ID", "Lab", "District", "Type", "Latitude", "Longitude", "Capacity", "Backlog"],
    [1, "Palace", "Mysuru", "Government", 12.31, 76.64, 500, 100],
    [2, "Sugar", "Mandya", "Government", 12.53, 76.89, 600, 0],
    [3, "River", "Mandya", "Private", 12.42, 76.7, 400, 0],
    [4, "Hill", "Kodagu", "Private", 12.43, 75.73, 50, 0],
]


def figures_for(case):
    """The reference figures in its row of ../shared/cases/README.md."""
    row = re.search(rf"^\| {case} \|(.*)", (CASES / "README.md").read_text("utf-8"), re.M)
    return [int(figure.replace(",", "")) for figure in re.findall(r"\d[\d,]{5,}", row[1])]


def small_problem(**parameters):
    """The same as DISTRICT_ROWS and LAB_ROWS. Its best plan sends Mysuru's surplus to Mandya."""
    ids = {row[1]: str(row[0]) for row in DISTRICT_ROWS[1:]}
    return Problem(
        tuple(District(str(key), *rest) for key, *rest in DISTRICT_ROWS[1:]),
        tuple(
            Lab(str(key), name, ids[district], kind == "Private", *rest)
            for key, name, district, kind, *rest in LAB_ROWS[1:]
        ),
        Parameters(**parameters),
    )


def office_problem(**parameters):
    """The small problem under every office rule. Mysuru's van calls at Sugar, then at River."""
    rules = {"trip_pricing": "route", "change_cost": 50_000, "fairness_penalty": 2000}
    return replace(
        small_problem(**{**rules, "road_factor": 1.25, **parameters}),
        km_from_districts={("1", "2"): 40, ("1", "3"): 42},
        km_between_labs={("2", "3"): 25, ("3", "2"): 30},
        usual_trips=frozenset({("2", "3")}),
    )


def parameter_cell(name):
    """Where the template has that parameter's value."""
    sheet = openpyxl.load_workbook(ROOT / "workbook_template.xlsm", read_only=True)["Parameters"]
    names = [row[0] for row in sheet.iter_rows(values_only=True)]
    return "Parameters", names.index(name) + 1, 2


def small_book(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in {"Districts": DISTRICT_ROWS, "Labs": LAB_ROWS, **sheets}.items():
        if rows is not None:
            sheet = book.create_sheet(title.replace("_", " "))
            for row in rows:
                sheet.append(row)
    return book


def saved(book, folder, name="day.xlsx"):
    book.save(folder / name)
    return folder / name


def write_csv(folder, layout=list, separator=",", encoding="utf-8"):
    for name, rows in ("districts", DISTRICT_ROWS), ("labs", LAB_ROWS):
        lines = [separator.join("" if v is None else str(v) for v in row) for row in layout(rows)]
        (folder / f"{name}.csv").write_bytes("\r\n".join(lines).encode(encoding))
    return folder


@lru_cache(maxsize=4)
def opened_to_read(content, *, formulas):
    """Tests read the same bytes many times, and opening them costs more than reading a sheet."""
    return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)


def rows_of(path, title, *, formulas=False):
    """It parses that sheet alone."""
    content = Path(path).read_bytes() if isinstance(path, str | Path) else path.getvalue()
    sheet = opened_to_read(content, formulas=formulas)[title]
    sheet.reset_dimensions()
    rows = list(sheet.values)
    width = max(map(len, rows), default=0)
    return [[*row, *[None] * (width - len(row))] for row in rows]


def reasons_in(rows):
    """Each Why among rows of Dispatch, with the lines on which it runs on."""
    reasons, is_running = [], False
    for label, text, *_ in rows:
        if label == "Why":
            reasons.append(text)
        elif is_running and text and not label:
            reasons[-1] += f" {text}"
        is_running = label == "Why" or (is_running and bool(text) and not label)
    return reasons


def labelled(rows_on):
    """Summary's large figures, and the lines of Costs and Bounds. `rows_on` reads a sheet."""
    summary = rows_on("Summary")
    top = next(k for k, row in enumerate(summary) if row[0] == "Collected today")
    lines = {row[0]: row[1] for title in ("Costs", "Bounds") for row in rows_on(title)}
    return lines | dict(zip(summary[top], summary[top + 1], strict=True))


def figures_of(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return labelled(lambda title: list(book[title].values))


def program(name):
    """Its path. Without it a test is skipped, except in CI, where it fails."""
    found = shutil.which(name) or shutil.which(
        name, path=f"/usr/sbin:{BUILD}/node_modules/.bin:{BUILD}/osrm/bin"
    )
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return value


@cache
def _own_profile():
    """Two LibreOffices cannot share one."""
    return tempfile.TemporaryDirectory(prefix="swabs-xl-test-", ignore_cleanup_errors=True)


def through_libreoffice(path, ending):
    """Open the file in LibreOffice and save it again."""
    folder = Path(tempfile.mkdtemp(dir=path.parent))
    profile = Path(_own_profile().name).as_uri()
    options = [f"-env:UserInstallation={profile}", "--headless", "--convert-to", ending]
    command = [program("soffice"), *options, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    return next(folder.iterdir())


@contextmanager
def files_of_at_most(size):
    """As a disk that fills up."""
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    writes_none, sys.dont_write_bytecode = sys.dont_write_bytecode, True  # it would be cut short
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
        sys.dont_write_bytecode = writes_none


def workbook_of(problem, **options):
    """With its optional sheets too, which the product only ever copies from another workbook."""
    districts, labs = Directory.of_districts(problem), Directory.of_labs(problem)
    district, lab = districts.reference_to, labs.reference_to
    scenarios = offices_scenarios if options.get("for_office") else reports_scenarios
    usual = replace(problem, labs=tuple(lab.as_usual for lab in problem.labs))
    rows = input_rows(usual, scenarios(problem))
    rows["Calendar"] = [{**row._asdict(), "lab": lab(row.lab_id)} for row in problem.calendar]
    rows["Blocked routes"] = [
        {"source": district(start), "lab": lab(end)}
        for start, end in sorted(problem.blocked_routes)
    ]
    rows["Distances"] = [
        {key: named(start), "end": lab(end), "km": km}
        for key, named, legs in (
            ("district", district, problem.km_from_districts),
            ("lab", lab, problem.km_between_labs),
        )
        for (start, end), km in legs.items()
    ]
    rows["Usual trips"] = [
        {
            "source": district(start),
            "district": district(end),
            "standing": (start, end) in problem.standing_order or None,
        }
        for start, end in sorted(problem.usual_trips | problem.standing_order)
    ]
    return build_workbook(problem, rows=rows, **options)
