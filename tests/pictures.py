"""Play the guide's worked day, and draw docs/images again: python -m tests.pictures"""

import datetime
import re
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

from PIL import Image, ImageOps

from swabs_xl import District, Lab
from swabs_xl.domain.problem import with_date
from swabs_xl.workbook.template.builder import blank_problem, build_example
from tests.days.desks import FileDesk
from tests.support import ROOT, program, through_libreoffice, workbook_of

DISTRICTS = (
    District("1", "Mysuru", 12.30, 76.65, 1900),
    District("2", "Mandya", 12.52, 76.90, 450),
    District("3", "Kodagu", 12.42, 75.74, 250),
    District("4", "Hassan", 13.01, 76.10, 500),
)
LABS = (
    Lab("1", "Palace Lab", "1", False, 12.31, 76.64, 1200),
    Lab("2", "Sugar Town Lab", "2", False, 12.53, 76.89, 600),
    Lab("3", "River Lab", "2", True, 12.42, 76.70, 400),
    Lab("4", "Hassan Lab", "4", False, 13.00, 76.11, 800),
)
RETURNS = "Mysuru 2,150 samples", "Mandya: collected 420, positive 31", "Kodagu 260"


def worked_day(folder):
    """Gives the workbook after each of Tuesday's steps."""
    monday = with_date(
        replace(blank_problem(), districts=DISTRICTS, labs=LABS), datetime.date(2027, 1, 4)
    )
    (folder / "office.xlsx").write_bytes(workbook_of(monday, macros=False))
    desk, steps = FileDesk(folder / "office.xlsx"), {}
    (folder / "chat.txt").write_text("\n".join(RETURNS), "utf-8")
    for step in ["solve"], ["next-day"], ["take", folder / "chat.txt"], ["solve"]:
        assert desk.press(*step), desk.said
        steps[step[0]] = desk.path
    for row, cells in enumerate(desk.rows("Assignments"), 1):
        if cells[1] == "Kodagu":
            desk.put("Assignments", row, 12, "Yes")
    desk.put("Labs", 4, 9, "No")
    assert desk.press("solve"), desk.said
    return steps | {"again": desk.path}


def picture_of(book, title, folder):
    """The sheet's first printed page, without its footer and margins."""
    pdf = through_libreoffice(book, "pdf")
    pages = subprocess.check_output([program("pdftotext"), "-layout", pdf, "-"], text=True)
    number = 1 + [
        bool(re.search(rf"(?m)^ *{title}\b.*Page \d", p)) for p in pages.split("\f")
    ].index(True)
    options = ["-r", "100", "-f", str(number), "-l", str(number), "-singlefile", "-png"]
    subprocess.run([program("pdftoppm"), *options, pdf, folder / "page"], check=True)
    page = Image.open(folder / "page.png").convert("RGB")
    page = page.crop((0, 0, page.width, int(page.height * 0.93)))
    return ImageOps.expand(page.crop(ImageOps.invert(page).getbbox()), 10, "white")


def main(folder):
    steps, template = worked_day(folder), folder / "template.xlsm"
    with ZipFile(ROOT / "workbook_template.xlsm") as source, ZipFile(template, "w") as copy:
        for name in source.namelist():  # buttons are not printed unless they are told to be
            part = source.read(name).replace(b"PrintObject>False", b"PrintObject>True")
            copy.writestr(name, part.replace(b'size="220"', b'size="150"'))  # nor are they scaled
    example = FileDesk(folder / "example" / "day.xlsx")
    example.path.parent.mkdir()
    example.path.write_bytes(build_example(macros=False))
    assert example.press("solve", "--set", "Sample factor=1.2"), example.said
    pictures = {
        "start": picture_of(template, "Start", folder),
        "map": picture_of(example.path, "Map", folder),
        "summary": picture_of(steps["solve"], "Summary", folder),
        "revision": picture_of(steps["again"], "Dispatch", folder),
    }
    for name, picture in pictures.items():
        picture.quantize(256, Image.Quantize.FASTOCTREE).save(
            ROOT / "docs" / "images" / f"{name}.png", optimize=True
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
