"""All that a workbook remembers. It is stored under these fields' names, so one that is renamed
needs an alias, and a new one a default."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import msgspec

from swabs_xl.domain.checker import check
from swabs_xl.domain.days.backlog import ClosingBacklog
from swabs_xl.domain.days.reasons import reasons_for
from swabs_xl.domain.days.revisions import Revision, revised, revised_districts
from swabs_xl.domain.fingerprint import fingerprint
from swabs_xl.domain.identity import PlaceIdentity, with_places_of
from swabs_xl.domain.plan import Plan, plan_code, with_rest_as_backlog
from swabs_xl.domain.problem import Problem, fixed_loads, without_fixed
from swabs_xl.domain.queues import size_of
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.waits import Waits

_MOST_PROOFS, _MOST_CONFIRMED = 4, 200

Shipments = Mapping[tuple[str, str], int]


def inputs_code(problem: Problem) -> str:
    """Of all that a plan and its cost depend on, but for the fixed rows."""
    return fingerprint(without_fixed(problem), with_names=False)


def holds_for(problem: Problem, fixed_then: Shipments) -> bool:
    """Was every plan that is valid now also valid with those fixed rows?"""
    if fixed_then == problem.fixed:
        return True
    then = replace(problem, fixed=fixed_then)
    old, new = fixed_loads(then), fixed_loads(problem)
    still_fixed = old.trips.items() <= new.trips.items() and all(
        problem.fixed.get(pair, 0) >= count for pair, count in fixed_then.items()
    )
    excused = [
        set(check(day, with_rest_as_backlog(day, day.fixed)).excused_rules)
        for day in (then, problem)
    ]
    return still_fixed and excused[1] <= excused[0]


@dataclass(frozen=True)
class SolverRun:
    inputs: str
    plan: str  # its code, by which edits are told from it
    cost: float
    shipments: Shipments | None = None

    @classmethod
    def of(cls, result: Result) -> "SolverRun":
        plan = result.plan
        return cls(inputs_code(result.problem), plan_code(plan), result.total_cost, plan.shipments)


@dataclass(frozen=True)
class Issued:
    """The plan that was last solved or checked, and the inputs that it had."""

    problem: Problem
    plan: Plan
    solver: SolverRun | None = None
    revisions: tuple[Revision, ...] = ()
    reasons: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # as on each card
    first_solved: datetime.date | None = None  # by the PC's clock; an older release did not note it

    @property
    def date(self) -> datetime.date | None:
        return self.problem.parameters.date or self.first_solved

    @cached_property
    def verdict(self) -> Verdict:
        return check(self.problem, self.plan)


def following(
    earlier: Issued | None, new: Issued, verdict: Verdict, now: datetime.datetime
) -> Issued:
    """With the day's revisions. In one, a card that has not changed keeps its words."""
    reasons = reasons_for(new.problem, verdict)
    if earlier is None:
        return replace(new, reasons=reasons, first_solved=now.date())
    revisions = revised(earlier.revisions, earlier.verdict, verdict, now)
    changed = revised_districts(revisions[-1:] if revisions != earlier.revisions else ())
    if revisions or inputs_code(earlier.problem) == inputs_code(new.problem):
        reasons |= {k: words for k, words in earlier.reasons.items() if words and k not in changed}
    return replace(new, revisions=revisions, reasons=reasons, first_solved=earlier.first_solved)


@dataclass(frozen=True)
class Proof:
    inputs: str
    tight_bound: float | None = None
    lower_bound: float | None = None
    fixed: Shipments = field(default_factory=dict)  # it holds only while these stay fixed


@dataclass(frozen=True)
class Compared:
    fingerprint: str  # of the inputs, without the fixed rows


class LabDay(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """One lab on one finished day."""

    held: int  # its backlog, and what it was sent
    sent: int
    capacity: int  # on that day
    usual_capacity: int
    price: float
    done: int
    is_reported: bool = False  # the next morning's Backlog is not as we wrote it

    @property
    def planned(self) -> int:
        return min(self.held, self.capacity)


@dataclass(frozen=True)
class FinishedDay:
    """What was tested, and what waited at labs, are as planned until the next morning is known."""

    date: datetime.date | None
    collected: Mapping[str, int]  # by district ID
    at_headquarters: Mapping[str, int]  # left that night, by district ID
    at_labs: int
    waiting_before: int
    left_before: int | None  # by the night before, if that is known
    tested: int
    trips: int
    trip_km: float
    money_paid: float
    total_cost: float
    estimated: Mapping[str, str] = field(default_factory=dict)  # those districts' names, by ID
    mean_wait: float | None = None
    unscaled: Mapping[str, int] = field(default_factory=dict)  # only under a Sample factor
    labs: Mapping[str, LabDay] = field(default_factory=dict)  # an older release did not note them
    # By district ID: its samples that were tested, and the days that they waited in all
    tests: Mapping[str, tuple[int, int]] = field(default_factory=dict)

    def with_tests(self, waits: Waits) -> "FinishedDay":
        tallies = {b.district_id: waits.of(b.district_id) for b in waits.tests}
        return replace(
            self,
            tested=waits.total.tested,
            at_labs=size_of(waits.total.at_labs),
            mean_wait=waits.total.mean_wait,
            tests={key: (t.tested, t.days_waited) for key, t in tallies.items()},
        )

    @property
    def reported(self) -> Mapping[str, int]:
        """The Samples as they were typed."""
        return self.unscaled or self.collected


@dataclass(frozen=True)
class Record:
    issued: Issued | None = None
    closing: ClosingBacklog | None = None  # of the last finished day
    proofs: tuple[Proof, ...] = ()
    comparison: Compared | None = None
    recent: tuple[FinishedDay, ...] = ()
    places: tuple[PlaceIdentity, ...] = ()  # under every name that they have had
    has_unknown_names: bool = False  # Usual trips is from a night that was not on record
    # By usual trip: the IDs of the labs at which it last called
    usual_stops: Mapping[tuple[str, str], tuple[str, ...]] = field(default_factory=dict)
    confirmed: tuple[str, ...] = ()  # the messages of doubts that the user has checked

    def with_confirmed(self, messages: Sequence[str]) -> "Record":
        return replace(self, confirmed=(*self.confirmed, *messages)[-_MOST_CONFIRMED:])

    def proof_for(self, problem: Problem) -> Proof:
        inputs = inputs_code(problem)
        holding = [p for p in self.proofs if p.inputs == inputs and holds_for(problem, p.fixed)]
        tight = max((proof.tight_bound or 0 for proof in holding), default=0)
        lower = max((proof.lower_bound or 0 for proof in holding), default=0)
        return Proof(inputs, tight or None, lower or None, problem.fixed)

    def solver_run_for(self, problem: Problem) -> SolverRun | None:
        run = self.issued.solver if self.issued else None
        return run if run and run.inputs == inputs_code(problem) else None

    def with_proof(self, problem: Problem, tight: float | None, lower: float | None) -> "Record":
        known = self.proof_for(problem)
        best = Proof(
            known.inputs,
            float(max(tight or 0, known.tight_bound or 0)) or None,
            float(max(lower or 0, known.lower_bound or 0)),
            problem.fixed,
        )
        others = [p for p in self.proofs if (p.inputs, p.fixed) != (best.inputs, best.fixed)]
        return replace(self, proofs=(best, *others)[:_MOST_PROOFS])

    def with_issued(self, problem: Problem, plan: Plan, solver: SolverRun | None) -> "Record":
        issued = Issued(replace(problem, warnings=(), ages={}, paces={}, calendar=()), plan, solver)
        return replace(self, issued=issued, places=with_places_of(self.places, problem))


def left_waiting(record: Record) -> Callable[[str, str], int]:
    """For a kind and an ID: what we left there, or all that we left if only totals are known."""
    most = {left.key: left.count for left in record.closing.places} if record.closing else {}
    return lambda kind, key: most.get((kind, key), most.get((kind, ""), 0))
