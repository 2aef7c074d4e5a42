"""How the time to read returns grows with lines and with places. See docs/performance.md."""

import random
import time

from swabs_xl.domain.identity import places_in
from swabs_xl.workbook.reading.returns.lines import read_lines
from swabs_xl.workbook.reading.returns.places import PlaceIndex
from tests import invented
from tests.benchmark.measuring import row


def seconds(districts, count):
    dice, day = random.Random(0), invented.state(0, districts, 4 * districts)
    index = PlaceIndex(list(places_in(day)))
    forms = "{d} {n}", "{d} today {n} samples", "{j} backlog {n}", "{d} positive {n}", "Nowhere {n}"
    lines = [
        dice.choice(forms).format(
            d=dice.choice(day.districts).name, j=dice.choice(day.labs).label, n=n
        )
        for n in range(count)
    ]
    started = time.process_time()
    assert sum(len(said.statements) for said in read_lines(lines, index, None)) > count / 2
    return time.process_time() - started


if __name__ == "__main__":
    usual = seconds(30, 2000)
    row("Districts and labs", "2,000 lines", "20,000 lines")
    row(*["--:"] * 3)
    for districts in 30, 750:
        row(
            f"{5 * districts:,}",
            *(f"{seconds(districts, n) / usual:.1f} ×" for n in (2000, 20_000)),
        )
