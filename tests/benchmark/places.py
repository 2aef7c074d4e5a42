"""How well `locate` places real lists, against their true positions. See docs/performance.md."""

import csv
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import swabs_xl
from swabs_xl.domain.geography import distance_km
from tests.benchmark.measuring import row
from tests.support import CASES, rows_of

COORDINATES = ("Latitude", "Longitude", "lat", "lon")


def lists(source, folder, without=()):
    """The flags for a copy of the CSV pair that lacks some columns."""
    for name in "districts", "labs":
        with (source / f"{name}.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            headers = [header for header in rows[0] if header not in without]
            writer = csv.DictWriter(file, headers, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
    return "--districts", folder / "districts.csv", "--labs", folder / "labs.csv"


def errors(path, truth):
    """The km by which each headquarters and each lab is off, and whether each district is right."""
    districts, labs = (rows_of(path, title)[1:] for title in ("Districts", "Labs"))
    off = [
        [
            None if r[at] is None else distance_km(tuple(r[at : at + 2]), place.point)
            for r, place in zip(rows, places, strict=True)
        ]
        for rows, at, places in ((districts, 2, truth.districts), (labs, 4, truth.labs))
    ]
    homes = [truth.district_by_id[lab.district_id] for lab in truth.labs]
    return *off, [
        str(r[2]).lower() in (home.id, home.name.lower())
        for r, home in zip(labs, homes, strict=True)
    ]


def timed(*arguments):
    started = time.monotonic()
    subprocess.run([sys.executable, "-m", "swabs_xl", *arguments], capture_output=True)
    return time.monotonic() - started


def main():
    row(
        "List",
        "True district",
        "Headquarters within 50 km",
        "Labs",
        "Labs over 20 km",
        "Median km",
        "Worst km",
        "Time ÷ check",
    )
    row("---", *["--:"] * 7)
    for name, case, inner, without in (
        ("Karnataka, as published", "karnataka-icmr", "as-published", ()),
        ("The same, without coordinates", "karnataka-icmr", "as-published", COORDINATES),
        ("Rajasthan, only names", "rajasthan-icmr", "", (*COORDINATES, "district_id")),
        ("Uttarakhand, as published", "uttarakhand-icmr", "as-published", ()),
        ("The same, without coordinates", "uttarakhand-icmr", "as-published", COORDINATES),
        ("West Bengal, as published", "west-bengal", "as-published", ()),
    ):
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            check = timed("check", *lists(CASES / case, folder))
            flags = lists(CASES / case / inner, folder, without)
            if "district_id" in without:  # the districts keep their IDs
                flags = (
                    *lists(CASES / case, Path(tempfile.mkdtemp(dir=folder)), COORDINATES)[:2],
                    *flags[2:],
                )
            seconds = timed("locate", *flags, "-o", folder / "out.xlsx")
            *off, homes = errors(folder / "out.xlsx", swabs_xl.read(CASES / case))
        near = [f"{sum(km is not None and km <= 50 for km in kms)} of {len(kms)}" for kms in off]
        placed = [km for kms in off for km in kms if km is not None]
        spread = f"{statistics.median(placed):.1f}", f"{max(placed):.0f}"
        row(
            name,
            f"{sum(homes)} of {len(homes)}",
            *near,
            str(sum(km is None or km > 20 for km in off[1])),
            *spread,
            f"{seconds / check:.1f}",
        )


if __name__ == "__main__":
    main()
