"""What a minister would ask about a plan, and the answers in plain words."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from swabs_xl.domain.days.review import Pace, Review
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.outlook import NIGHTS, Outlook
from swabs_xl.domain.problem import Lab, Problem, fixed_loads, labs_on
from swabs_xl.domain.queues import PlaceKey, urgent_in
from swabs_xl.domain.text.wording import (
    counted,
    day_text,
    grouped,
    listed,
    rough_money,
    rounded_money,
)
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.waits import Waits

_MOST_NAMED = 3


class EarlierDay(NamedTuple):
    """A figure that cannot be read on Past days is None."""

    morning: int | None  # waiting from before
    collected: int | None
    tested: int | None
    waiting: int | None
    money: float | None


@dataclass(frozen=True)
class Briefing:
    problem: Problem
    verdict: Verdict
    waits: Waits
    outlook: Outlook
    baseline: Verdict  # the plan by the standing order; without one, by own labs only
    earlier: Mapping[int, EarlierDay]  # by how many days ago
    missing: int  # samples that were left waiting, and are not in the inputs
    paces: Mapping[str, Pace]
    review: Review

    @property
    def last_day(self) -> tuple[str, EarlierDay] | None:
        """With when it was, in words."""
        if not (age := min(self.earlier, default=0)):
            return None
        date = self.date_in(-age)
        return "yesterday" if age == 1 or not date else f"on {day_text(date)}", self.earlier[age]

    @property
    def trend(self) -> str | None:
        """It holds one fact against another: this morning's waiting against the last one's."""
        now, then = self.verdict.waiting_from_before, self.last_day and self.last_day[1].morning
        if not isinstance(then, int) or self.missing:
            return None
        return "growing" if now > then else "shrinking" if now < then else "steady"

    def trend_sentence(self) -> str:
        now = f"{counted(self.verdict.waiting_from_before, 'sample')} waited this morning"
        if self.missing:
            return f"{now}, but {grouped(self.missing)} more are missing: see Problems."
        if not (self.trend and self.last_day):
            return f"{now}."
        when, day = self.last_day
        then = f"{grouped(day.morning or 0)} {when.replace('yesterday', 'yesterday morning')}"
        return f"The number waiting is {self.trend}: {now}, against {then}."

    def pace_sentence(self) -> str:
        """Empty while the labs are expected to do as planned."""
        if (expected := self.waits.total).tested == self.verdict.tested:
            return ""
        return (
            f"At the labs' recent pace, expect {counted(expected.tested, 'test')} today, and "
            f"{grouped(expected.waiting)} waiting tonight."
        )

    def slow_labs_sentences(self, most: int) -> Iterator[str]:
        """Those that have stalled come first."""
        slow = [(lab, self.paces[lab.id]) for lab in self.problem.labs if lab.id in self.paces]
        slow = [(lab.as_usual, pace) for lab, pace in slow if lab.open]
        stalled = sorted((lab for lab, p in slow if p.has_stalled), key=lambda lab: -lab.backlog)
        if stalled:
            labs = (f"{lab.label} (holding {grouped(lab.backlog)})" for lab in stalled)
            yield (
                f"{counted(len(stalled), 'lab')} tested nothing on the last two days: "
                f"{listed(labs, most)}. Phone, and close any that is not at work."
            )
        short = [(lab, p.share) for lab, p in slow if p.falls_short and not p.has_stalled]
        short.sort(key=lambda pair: pair[0].capacity * (pair[1] - 1))
        if short:
            labs = (
                f"{grouped(lab.capacity * share)} at {lab.label} (not {grouped(lab.capacity)})"
                for lab, share in short
            )
            yield (
                f"{counted(len(short), 'lab')} did under 80 % of the tests planned. A true "
                f"Capacity would be {listed(labs, most)}."
            )

    def warnings(self) -> list[Finding]:
        slow = [Finding("warning", text, "Labs") for text in self.slow_labs_sentences(40)]
        urgent = [Finding("warning", text) for text in [self.urgent_sentence()] if text]
        return [*urgent, *slow, *shelf_life_warnings(self.problem, self.waits)]

    def urgent_sentence(self) -> str:
        """Empty unless some are expected to wait."""
        urgent = Counter({place: urgent_in(queue) for place, queue in self.waits.left.items()})
        if not urgent.total():
            return ""
        where = _by_place(self.problem, urgent)
        return f"{counted(urgent.total(), 'urgent sample')} would wait tonight: {where}."

    def calendar_sentence(self) -> str:
        """Empty unless today or tomorrow is unusual."""
        problem = self.problem
        today = [lab for lab in problem.labs if lab.capacity != lab.as_usual.capacity]
        pairs = zip(problem.labs, labs_on(problem, self.date_in(1)), strict=True)
        tomorrow = [new for lab, new in pairs if new.capacity != lab.capacity]
        return " ".join(
            f"{when}, {listed(map(_by_the_calendar, labs), 4)}."
            for when, labs in (("Today", today), ("Tomorrow", tomorrow))
            if labs
        )

    @property
    def by_the_order(self) -> Verdict | None:
        return self.baseline if self.problem.standing_order else None

    @property
    def baseline_name(self) -> str:
        return "the standing order" if self.by_the_order else "own labs only"

    @property
    def has_baseline(self) -> bool:
        """Trips that are fixed are in both plans, so they would make own labs seem as good."""
        fixed = {key for key, stops in fixed_loads(self.problem).trips.items() if stops}
        senders = {account.district.id for account in self.verdict.senders}
        if self.by_the_order:
            return not fixed or bool(senders - fixed)
        return bool(senders) and not fixed

    def main_points(self) -> list[str]:
        outlook = " ".join(filter(None, [self.outlook_sentence(), self.extra_sentence()]))
        points = [self.pace_sentence(), self.waits_sentence(), outlook, self.closed_labs_sentence()]
        if self.trend:
            points.insert(1, self.trend_sentence())
        return list(filter(None, [self.urgent_sentence(), self.calendar_sentence(), *points]))

    def against_baseline(self) -> str:
        plan, other = self.verdict, self.baseline
        tested, waiting = plan.tested - other.tested, plan.waiting - other.waiting
        paid = rounded_money(plan.money_paid - other.money_paid)
        price = f"{rough_money(abs(paid))} {'less' if paid < 0 else 'more'}" if paid else "the same"
        return (
            f"Against {self.baseline_name}, and at the labs' stated capacity, this plan would test "
            f"{_more_or_fewer(tested)} today, leave {_more_or_fewer(waiting)} waiting, and pay "
            f"{price}."
        )

    def baseline_meaning(self) -> str:
        if not self.by_the_order:
            return "That is the best plan in which no sample leaves its district."
        fixed = " Fixed rows stay in it." if fixed_loads(self.problem).trips else ""
        return f"That is the order at its best, as far as a short search finds.{fixed}"

    def waits_sentence(self) -> str:
        total, parts = self.waits.total, []
        if total.mean_wait is not None:
            parts.append(f"The mean wait for today's tests should be {total.mean_wait:.1f} days.")
        if total.oldest is not None:
            homes = self.problem.district_by_id
            names = listed(
                (d.name for d in homes.values() if self.waits.of(d.id).oldest == total.oldest), 3
            )
            parts.append(
                f"The oldest expected to wait tonight are {_age_text(total.oldest)}, from {names}."
            )
        return " ".join(parts)

    def outlook_sentence(self) -> str:
        outlook, stuck = self.outlook, sum(self.outlook.at_closed_labs.values())
        but = f", but for {counted(stuck, 'sample')} at closed labs" if stuck else ""
        if outlook.clears_on is None:
            return (
                f"At best, with {grouped(sum(outlook.collected.values()))} collected a day, "
                f"{counted(outlook.nights[-1], 'sample')} would be waiting "
                f"{self._when(NIGHTS, 'on', 'in')}."
            )
        if self.waits.total.waiting > stuck or outlook.clears_on > 1:
            return f"At best, nothing would be waiting {self._when(outlook.clears_on)}{but}."
        if stuck:
            return f"{counted(stuck, 'sample')} would wait at closed labs. Others can keep up."
        return "Nothing should wait tonight, and the labs can keep up."

    def extra_sentence(self) -> str:
        """Empty if what waits clears by itself in time."""
        if not (tests := self.outlook.extra_by_district(self.problem)):
            return ""
        homes, total = self.problem.district_by_id, sum(tests.values())
        parts = [(count, f"in {homes[key].name}") for key, count in tests.items()]
        where = f": {_largest(parts, 'in {} other districts')}" if parts[1:] else f", {parts[0][1]}"
        return (
            f"{counted(total, 'more test')} a day would clear all that waits "
            f"{self._when(self.problem.parameters.clear_within)}{where}."
        )

    def closed_labs_sentence(self) -> str:
        stuck = self.outlook.at_closed_labs
        labs = _largest(
            [(n, f"at {self.problem.lab_by_id[key].label}") for key, n in stuck.items()],
            "at {} other labs",
        )
        return (
            f"Samples at a closed lab wait until it opens or they are moved: {labs}."
            if stuck
            else ""
        )

    def shelf_life_sentence(self) -> str:
        return _past_shelf_life(self.problem, self.waits)

    def date_in(self, days: int) -> datetime.date | None:
        date = self.problem.parameters.date
        return datetime.date.fromordinal(date.toordinal() + days) if date else None

    def _when(self, days: int, dated: str = "by", undated: str = "within") -> str:
        date = self.date_in(days)
        if date:
            return f"{dated} {day_text(date)}"
        return "by tomorrow night" if days == 1 else f"{undated} {days} days"


def shelf_life_warnings(problem: Problem, waits: Waits) -> Iterator[Finding]:
    if sentence := _past_shelf_life(problem, waits):
        yield Finding("warning", f"{sentence} Have them tested today, or collect them again.")


def _past_shelf_life(problem: Problem, waits: Waits) -> str:
    life, old = problem.parameters.shelf_life, Counter[PlaceKey]()
    for place, queue in waits.left.items():
        old[place] = sum(batch.samples for batch in queue if batch.age >= life)
    if not old.total():
        return ""
    return (
        f"{counted(old.total(), 'waiting sample')} would be past the Shelf life of "
        f"{counted(life, 'day')} tomorrow: {_by_place(problem, old)}."
    )


def _by_place(problem: Problem, counts: Counter[PlaceKey]) -> str:
    def where(kind: str, key: str) -> str:
        if kind == "lab":
            return f"at {problem.lab_by_id[key].label}"
        return f"at the headquarters of {problem.district_by_id[key].name}"

    return _largest([(n, where(*place)) for place, n in (+counts).items()], "at {} other places")


def _by_the_calendar(lab: Lab) -> str:
    if not lab.open:
        return f"{lab.label} is closed"
    if lab.capacity == lab.as_usual.capacity:
        return f"{lab.label} is back at {counted(lab.capacity, 'test')}"
    usual = grouped(lab.as_usual.capacity)
    return f"{lab.label} can do {counted(lab.capacity, 'test')} (usually {usual})"


def _largest(parts: list[tuple[int, str]], others: str) -> str:
    """Each part is a count and its place. Past a few, the rest are added up."""
    parts = sorted(parts, key=lambda part: -part[0])
    if len(rest := parts[_MOST_NAMED:]) > 1:
        parts[_MOST_NAMED:] = [(sum(count for count, _ in rest), others.format(len(rest)))]
    return listed(f"{grouped(count)} {place}" for count, place in parts)


def _age_text(days: int) -> str:
    return f"{counted(days, 'day')} old" if days else "today's"


def _more_or_fewer(difference: int) -> str:
    return (
        f"{grouped(abs(difference))} {'fewer' if difference < 0 else 'more'}"
        if difference
        else "as many"
    )
