"""What the checker finds: broken rules, an account for each district and lab, and the totals."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from swabs_xl.domain.problem import District, Lab
from swabs_xl.domain.trips import Stop


@dataclass(frozen=True)
class BrokenRule:
    fault: str
    remedy: str = ""
    district_id: str | None = None
    lab_id: str | None = None
    involved: tuple[tuple[str, str | None], ...] = ()  # district and lab; None is the backlog

    @property
    def message(self) -> str:
        return f"{self.fault} {self.remedy}".strip()


@dataclass(frozen=True)
class LabAccount:
    lab: Lab
    own: int
    outside: int

    @property
    def received(self) -> int:
        return self.own + self.outside

    @property
    def overload(self) -> int:
        return max(0, self.received - self.lab.free_capacity)

    @property
    def backlog_tomorrow(self) -> int:
        return max(0, self.lab.backlog + self.received - self.lab.capacity_today)

    @property
    def tested(self) -> int:
        return self.lab.backlog + self.received - self.backlog_tomorrow


@dataclass(frozen=True)
class DistrictAccount:
    district: District
    samples: int
    own: Mapping[Lab, int]
    outside: Mapping[Lab, int]
    backlog: int
    trip_km: float
    testing_cost: float
    overload_cost: float
    transport_cost: float
    backlog_cost: float
    route: tuple[Stop, ...] = ()  # in driving order; empty under Centre
    new_districts: tuple[str, ...] = ()  # IDs of those on the trip that are not usual
    change_cost: float = 0  # a part of transport_cost
    fair_backlog: int = 0
    fairness_cost: float = 0  # a part of backlog_cost
    urgent_cost: float = 0  # likewise

    @property
    def sent(self) -> int:
        return sum(self.own.values()) + sum(self.outside.values())

    @property
    def total_cost(self) -> float:
        return self.testing_cost + self.overload_cost + self.transport_cost + self.backlog_cost


@dataclass(frozen=True)
class Verdict:
    """A plan's broken rules and its costs. The costs are real only if it is `valid`."""

    broken_rules: tuple[BrokenRule, ...]
    districts: tuple[DistrictAccount, ...]
    labs: tuple[LabAccount, ...]
    excused_rules: tuple[BrokenRule, ...] = ()  # that fixed loads would have broken

    @property
    def valid(self) -> bool:
        return not self.broken_rules

    @property
    def testing_cost(self) -> float:
        return math.fsum(account.testing_cost for account in self.districts)

    @property
    def overload_cost(self) -> float:
        return math.fsum(account.overload_cost for account in self.districts)

    @property
    def transport_cost(self) -> float:
        return math.fsum(account.transport_cost for account in self.districts)

    @property
    def backlog_cost(self) -> float:
        return math.fsum(account.backlog_cost for account in self.districts)

    @property
    def total_cost(self) -> float:
        return self.testing_cost + self.overload_cost + self.transport_cost + self.backlog_cost

    @property
    def change_cost(self) -> float:
        return math.fsum(account.change_cost for account in self.districts)

    @property
    def fairness_cost(self) -> float:
        return math.fsum(account.fairness_cost for account in self.districts)

    @property
    def money_paid(self) -> float:
        """The rest of the total is penalties, which only steer the plan."""
        return self.testing_cost + self.transport_cost - self.change_cost

    @property
    def backlog(self) -> int:
        return sum(account.backlog for account in self.districts)

    @property
    def samples(self) -> int:
        """All that were to be placed."""
        return sum(account.samples for account in self.districts)

    @property
    def sent(self) -> int:
        return sum(account.sent for account in self.districts)

    @property
    def waiting_at_labs(self) -> int:
        """Tomorrow morning."""
        return sum(account.backlog_tomorrow for account in self.labs)

    @property
    def tested(self) -> int:
        """By tomorrow morning, the labs' own backlog included."""
        return sum(account.tested for account in self.labs)

    @property
    def waiting(self) -> int:
        """Tonight, at headquarters and at labs."""
        return self.backlog + self.waiting_at_labs

    @property
    def waiting_from_before(self) -> int:
        """This morning, at headquarters and at labs."""
        at_labs = sum(account.lab.backlog for account in self.labs)
        return at_labs + sum(account.district.carried_over for account in self.districts)

    @property
    def pairs(self) -> frozenset[tuple[str, str]]:
        """Who sends to whom, by district ID."""
        return frozenset(
            (a.district.id, lab.district_id) for a in self.districts for lab in a.outside
        )

    @property
    def senders(self) -> list[DistrictAccount]:
        """The districts that make a trip."""
        return [account for account in self.districts if account.outside]

    @property
    def trip_km(self) -> float:
        return math.fsum(account.trip_km for account in self.districts)
