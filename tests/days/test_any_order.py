"""Whatever an office does, in any order, each sample is tested, waiting or named as an adjustment.

The machine keeps its own books, from what it typed and from Assignments alone.
For a long run: TIMES=20 pytest tests/days/test_any_order.py
"""

import datetime
import os
import tempfile
from collections import Counter
from copy import deepcopy
from dataclasses import replace
from itertools import count, pairwise, product
from pathlib import Path

from hypothesis import HealthCheck, Phase, note, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    rule,
    run_state_machine_as_test,
)

from swabs_xl import Settings
from swabs_xl.domain.text.wording import day_text, grouped
from tests.button import com
from tests.days.desks import NO, YES, ClickDesk, FileDesk
from tests.support import parameter_cell, small_problem, workbook_of

ONE_DAY, FIRST_DAY, DATE_CELL = (
    datetime.timedelta(1),
    datetime.date(2021, 4, 19),
    parameter_cell("Date"),
)
COLUMNS = {
    "Districts": ["id", "name", "latitude", "longitude", "samples", "waiting", "urgent"],
    "Labs": [
        "id",
        "name",
        "home",
        "type",
        "latitude",
        "longitude",
        "capacity",
        "waiting",
        "open",
        "price",
    ],
}
COUNTS = ("samples", "waiting", "urgent", "capacity", "open")
KINDS_OF_STEP = 19


def by_pair(loads):
    return sum((Counter({(district, lab): count}) for district, lab, count in loads), Counter())


class Office:
    def __init__(self, desk, clock):
        self.clock, self.first_solved, self.today = clock, None, 0
        self.desk, self.date, self.serial = desk, FIRST_DAY, count(11)
        self.places = {
            (title, int(row[0])): {"row": number, **dict(zip(keys, row, strict=False))}
            for title, keys in COLUMNS.items()
            for number, row in enumerate(desk.rows(title)[1:], 2)
        }
        homes = {p["name"]: key for (title, key), p in self.places.items() if title == "Districts"}
        for _, lab in self.those("Labs"):
            lab["home_id"] = homes[lab["home"]]
        self.issued = None  # the inputs and the loads, as last solved or checked
        self.left = None  # by the last finished day
        self.filed, self.labs_yesterday = [], {}
        self.calendar = {}  # capacities, by lab and date
        self.type_samples(0)
        self.solve()

    def those(self, title):
        return [(key, place) for key, place in self.places.items() if key[0] == title]

    def one(self, pick, title=None):
        choices = self.those(title) if title else list(self.places.items())
        return choices[pick % len(choices)]

    def type_in(self, key, **values):
        self.places[key].update(values)
        for name, value in values.items():
            self.desk.put(key[0], self.places[key]["row"], COLUMNS[key[0]].index(name) + 1, value)

    def type_samples(self, pick):
        """Never twice the same."""
        for key, _ in self.those("Districts"):
            size = (2600, 700, 0, 90)[(pick + key[1] - 1) % 4]
            self.type_in(
                key, samples=size + next(self.serial), urgent=size // 12 * (pick % 2) or None
            )

    def move_date(self, days):
        self.date += days * ONE_DAY
        self.desk.put(*DATE_CELL, day_text(self.date))

    def loads(self):
        rows = [row for row in self.desk.rows("Assignments")[1:] if row[0] is not None]
        return [(("Districts", int(row[0])), ("Labs", int(row[2])), row[5]) for row in rows]

    def has_samples(self):
        return all(place["samples"] is not None for _, place in self.those("Districts"))

    def file_day(self, places, loads):
        moved = Counter()
        for district, lab, samples in loads:
            moved.update({district: -samples, lab: samples})
        there = {k: p["waiting"] + p.get("samples", 0) + moved[k] for k, p in places.items()}
        can_test = {
            k: self.calendar.get((k, self.date), p["capacity"]) * (p["open"] != "No")
            for k, p in places.items()
            if "open" in p
        }
        tested = {key: min(there[key], most) for key, most in can_test.items()}
        before = sum(place["waiting"] for place in places.values())
        adjusted = before - self.filed[-1][4] if self.filed else 0
        self.labs_yesterday = {key: (there[key], most) for key, most in can_test.items()}
        self.left = Counter({key: there[key] - tested.get(key, 0) for key in places})
        assert min(self.left.values()) >= 0
        collected = sum(place.get("samples", 0) for place in places.values())
        left = sum(self.left.values())
        self.filed.append((self.date, collected, before, sum(tested.values()), left, adjusted))
        self.issued = self.first_solved = None

    def correct_yesterday(self):
        """By this morning's Backlog, unless samples were only moved about."""
        date, collected, before, _, _, adjusted = self.filed[-1]
        are_moves = sum(p["waiting"] for p in self.places.values()) == sum(self.left.values())
        tested = 0
        for key, (held, capacity) in self.labs_yesterday.items():
            is_known = key in self.places and not are_moves
            backlog = self.places[key]["waiting"] if is_known else self.left[key]
            tested += min(max(0, held - backlog), 2 * capacity)
        self.filed[-1] = date, collected, before, tested, collected + before - tested, adjusted

    def losses_are_named(self):
        """Each shortfall, unless it is a lab's own figure or samples have turned up elsewhere."""
        lost, has_gained = {}, False
        for key in self.left.keys() | self.places.keys():
            now = self.places[key]["waiting"] if key in self.places else 0
            has_gained |= now > self.left[key]
            if now < self.left[key] and not (key[0] == "Labs" and key in self.places):
                lost[key] = self.left[key] - now
        is_also_next_day = "This is a new day" in self.desk.said  # it names that day's losses
        assert lost or is_also_next_day or "no longer in the inputs" not in self.desk.said
        if lost and not has_gained:
            assert any(grouped(number) in self.desk.said for number in lost.values())

    def after_issuing(self):
        self.issued = deepcopy(self.places), self.loads()
        self.first_solved = self.today if self.first_solved is None else self.first_solved
        if self.left is not None:
            self.losses_are_named()
            self.correct_yesterday()
        missed = self.filed and self.date - self.filed[-1][0] > ONE_DAY
        assert bool(missed) == ("no plan was finished for" in self.desk.said)
        assert not missed or day_text(self.filed[-1][0] + ONE_DAY) in self.desk.said

    def solve(self, pick=0):
        if not self.has_samples():
            self.type_samples(pick)
        is_edited = self.issued and self.loads() != self.solver_loads
        fixed, before = self.fixed_loads(), self.loads()
        edits = [load for load in self.loads() if is_edited and load not in self.solver_loads]
        if not self.desk.press("solve"):
            assert self.fixed_loads(), self.desk.said
            assert self.counts_changed() or self.issued[0].keys() - self.places.keys()
            self.free_what_cannot_stay_fixed()
            self.solve(pick)
            return
        assert is_edited or "were replaced" not in self.desk.said
        if (
            is_edited
            and not fixed
            and any(by_pair(self.loads())[e[:2]] != by_pair(before)[e[:2]] for e in edits)
        ):
            assert "were replaced" in self.desk.said
        assert not by_pair(fixed) - by_pair(self.fixed_loads())
        self.solver_loads = self.loads()
        self.after_issuing()

    def edit(self, pick):
        row = pick % len(self.loads())
        self.desk.put("Assignments", row + 2, 6, max(1, self.loads()[row][2] - 7))

    def fix(self, pick):
        self.desk.put("Assignments", pick % len(self.loads()) + 2, self.fixed_column(), "Yes")

    def fixed_column(self):
        return self.desk.rows("Assignments")[0].index("Fixed") + 1

    def fixed_loads(self):
        rows = [row for row in self.desk.rows("Assignments")[1:] if row[0] is not None]
        return [
            load
            for load, row in zip(self.loads(), rows, strict=True)
            if row[self.fixed_column() - 1]
        ]

    def free_what_cannot_stay_fixed(self):
        """As the error says: for a place that is deleted, or a district with too few samples."""
        for row in range(2, len(self.loads()) + 2):
            self.desk.put("Assignments", row, self.fixed_column(), None)

    def check(self, _):
        if self.desk.press("check"):
            self.after_issuing()
        else:
            assert self.counts_changed() or self.issued[0].keys() - self.places.keys()

    def compare(self, _):
        if self.desk.press("compare") and self.filed:
            self.correct_yesterday()
        else:
            assert self.fixed_loads() or not self.filed, self.desk.said

    def rename(self, pick):
        self.type_in(self.one(pick)[0], name=f"New name {next(self.serial)}")

    def add(self, pick):
        key, (_, home) = next(self.serial), self.one(pick, "Districts")
        title = "Labs" if pick % 2 else "Districts"
        self.places[title, key] = {"row": len(self.desk.rows(title)) + 1, "home_id": home["id"]}
        values = {"latitude": 12.2 + key / 1000, "longitude": 76.5, "waiting": 0}
        if title == "Labs":
            values |= {"home": home["id"], "type": "Private", "capacity": 60 + key, "open": "Yes"}
        else:
            values["samples"] = 0 if self.has_samples_elsewhere(key) else None
        self.type_in((title, key), id=key, name=f"Added {key}", **values)

    def has_samples_elsewhere(self, new):
        return any(p.get("samples") is not None for k, p in self.those("Districts") if k[1] != new)

    def remove(self, pick):
        """A district goes with its labs."""
        key, _ = self.one(pick)
        labs = [k for k, lab in self.those("Labs") if key == ("Districts", lab["home_id"])]
        going = {key, *labs}
        if all(len({k for k, _ in self.those(title)} - going) > 1 for title in COLUMNS):
            for gone in going:
                self.type_in(gone, **dict.fromkeys(COLUMNS[gone[0]]))
                del self.places[gone]
            self.write_calendar()

    def close_or_reopen(self, pick):
        key, lab = self.one(pick, "Labs")
        self.type_in(key, open="Yes" if lab["open"] == "No" else "No")

    def set_a_price(self, pick):
        self.type_in(self.one(pick, "Labs")[0], price=500 + 130 * pick)

    def plan_a_closure(self, pick):
        """For tomorrow, and a short day after it."""
        key = self.one(pick, "Labs")[0]
        self.calendar |= {(key, self.date + ONE_DAY): 0, (key, self.date + 2 * ONE_DAY): 30}
        self.write_calendar()

    def write_calendar(self):
        rows = [
            [k[1], day_text(on), day_text(on), None, tests]
            for (k, on), tests in self.calendar.items()
            if k in self.places
        ]
        for row, column in product(range(len(self.calendar)), range(5)):
            self.desk.put(
                "Calendar", row + 2, column + 1, rows[row][column] if row < len(rows) else None
            )

    def correct_what_waits(self, pick):
        key, place = self.one(pick)
        self.type_in(key, waiting=place["waiting"] // 3)

    def hear_from_a_lab(self, pick):
        """It fell short, ran ahead, stalled, or gives a figure that cannot be."""
        key, lab = self.one(pick // 4, "Labs")
        held, capacity = self.labs_yesterday.get(key, (0, lab["capacity"]))
        done = (capacity // 2 + 1, capacity + 23, 0, -61)[pick % 4]
        self.type_in(key, waiting=max(0, held - done))

    def skip_a_day(self, _):
        self.move_date(1)

    def let_a_night_pass(self, _):
        self.today += 1
        self.clock.shift(ONE_DAY)

    def solve_after_answering(self, *, is_new):
        """Unanswered, it changes nothing."""
        before = self.desk.rows("Districts"), self.loads()
        assert not self.desk.press("solve")
        assert (self.desk.rows("Districts"), self.loads()) == before
        if isinstance(self.desk, ClickDesk):
            return self.desk.press("solve", YES if is_new else NO)
        self.desk.put(*parameter_cell("Same day"), "No" if is_new else "Yes")
        return self.desk.press("solve")

    def forget_next_day(self, pick):
        """A new day's Samples, under its Date."""
        self.type_samples(pick)
        self.begin_new_day(lambda: self.desk.press("solve"))

    def move_only_the_date(self, _):
        self.begin_new_day(lambda: self.solve_after_answering(is_new=True))

    def begin_new_day(self, solve):
        places, loads = self.issued[0], self.loads()
        self.file_day(places, loads)
        for key, place in self.places.items():
            if key in places and place["waiting"] == places[key]["waiting"]:
                place["waiting"] = self.left[key]
        self.move_date(1)
        assert solve(), self.desk.said
        assert ("This is a new day" in self.desk.said, self.fixed_loads()) == (True, [])
        self.solver_loads = self.loads()
        self.after_issuing()

    def correct_most_samples(self, _):
        """Upwards, so that what is fixed still fits."""
        for key, place in self.those("Districts"):
            self.type_in(key, samples=place["samples"] + 40)
        fixed = self.fixed_loads()
        if self.first_solved == self.today:
            assert self.desk.press("solve"), self.desk.said
        else:
            assert self.solve_after_answering(is_new=False), self.desk.said
        assert not by_pair(fixed) - by_pair(self.fixed_loads())
        self.solver_loads = self.loads()
        self.after_issuing()

    def counts_changed(self):
        then = self.issued[0]
        return any(
            place.get(name) != then[key].get(name)
            for key, place in self.places.items()
            for name in COUNTS * (key in then)
        )

    def next_day(self, _):
        loads = self.loads()
        assert self.desk.press("next-day") != self.counts_changed(), self.desk.said
        if self.counts_changed():
            assert "use Check my changes" in self.desk.said
            return
        self.file_day(self.issued[0], loads)
        self.date += ONE_DAY
        for key, place in self.places.items():
            place["waiting"] = self.left[key]
            place.update({"samples": None, "urgent": None} if "samples" in place else {})
            shown = self.desk.rows(key[0])[place["row"] - 1]
            assert shown[COLUMNS[key[0]].index("waiting")] == self.left[key]
        assert self.desk.rows("Parameters")[DATE_CELL[1] - 1][1] == day_text(self.date)

    def past_days_accounts_for_every_sample(self):
        rows = [row for row in self.desk.rows("Past days")[1:] if row[0]]
        shown = [(row[0].date(), *row[1:4], row[4] + row[5], row[10]) for row in rows]
        assert shown == self.filed
        for _, collected, before, tested, left, _ in shown:
            assert collected + before == tested + left
        for yesterday, today in pairwise(shown):
            assert yesterday[4] + today[5] == today[2]


def steps_of(office):
    """Those that can be taken now. Some are listed more than once, so that days go by."""
    steps = ["solve"] * 2 + ["rename", "add", "remove", "close_or_reopen", "correct_what_waits"]
    steps += ["set_a_price", "plan_a_closure"]
    steps += ["compare"] * office.has_samples()
    if not office.issued:
        return [*steps, "solve", "skip_a_day", *["hear_from_a_lab"] * 3]
    steps += ["check", "let_a_night_pass"]
    if office.loads():
        steps += ["edit", "fix"]
    if office.issued[0].keys() == office.places.keys():
        steps += ["forget_next_day", "move_only_the_date"]
        if not office.counts_changed():
            steps.append("correct_most_samples")
    return steps + ["next_day"] * (1 if office.counts_changed() else 4)


def first_workbook(folder, *, macros):
    problem = small_problem(date=FIRST_DAY, change_cost=50_000)
    path = Path(tempfile.mkdtemp(dir=folder), "day.xlsm" if macros else "day.xlsx")
    rows = replace(problem, settings=Settings(method="greedy"))
    path.write_bytes(workbook_of(rows, macros=macros))
    return path


def explore(new_desk, clock, examples, steps):
    taken = set()
    clock.move_to(datetime.datetime(2021, 4, 19, 9))

    class Machine(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            desk = new_desk()
            for row, column in product(range(3, 7), range(1, 6)):  # one quick scenario will do
                desk.put("Scenarios", row, column, None)
            self.office = Office(desk, clock)

        # One rule, since Hypothesis would leave most of many out of a short run.
        @rule(dice=st.randoms(use_true_random=True))
        def step(self, dice):
            steps = steps_of(self.office)
            fresh = [name for name in steps if name not in taken]
            name, pick = dice.choice(steps + 4 * fresh), dice.randrange(12)
            note(f"{name}({pick})")
            getattr(self.office, name)(pick)
            taken.add(name)

        @invariant()
        def every_sample_is_accounted_for(self):
            self.office.past_days_accounts_for_every_sample()

    options = settings(
        max_examples=examples * int(os.environ.get("TIMES", 1)),
        stateful_step_count=steps,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(22)(Machine), settings=options)
    return taken


def test_by_commands(tmp_path, time_machine):
    taken = explore(lambda: FileDesk(first_workbook(tmp_path, macros=False)), time_machine, 4, 30)
    assert len(taken) == KINDS_OF_STEP


def test_by_clicks(tmp_path, monkeypatch, time_machine):
    add_in = list(com.add_in_modules(tmp_path))
    taken = explore(
        lambda: ClickDesk(first_workbook(tmp_path, macros=True), monkeypatch, add_in),
        time_machine,
        2,
        30,
    )
    assert len(taken) == KINDS_OF_STEP
