"""What to fix first."""

from collections.abc import Mapping

import pandas as pd

from swabs_xl.domain.checker import DistrictAccount, LabAccount, Verdict
from swabs_xl.domain.problem import Problem

EXTRA_TESTS = 100
SAVING = f"{EXTRA_TESTS} more tests a day would save (₹)"


def lab_priorities(
    problem: Problem, verdict: Verdict, savings: Mapping[str, float]
) -> pd.DataFrame:
    """Largest saving first; among equals, the lab with most waiting. Closed labs have none."""
    ranked = sorted(verdict.labs, key=lambda a: (-savings.get(a.lab.id, -1), -a.backlog_tomorrow))
    rows = [
        (
            account.lab.id,
            account.lab.label,
            problem.district_by_id[account.lab.district_id].name,
            account.lab.capacity,
            account.backlog_tomorrow,
            _days_to_clear(account),
            savings.get(account.lab.id),
        )
        for account in ranked
    ]
    columns = ["Lab ID", "Lab", "District", "Capacity", "Backlog tonight", "Days to clear it"]
    return pd.DataFrame(rows, columns=[*columns, SAVING])


def _days_to_clear(account: LabAccount) -> float | str:
    waiting = account.backlog_tomorrow
    if not account.lab.open:
        return "Not while closed" if waiting else "Closed; none waiting"
    if not account.lab.capacity:
        return "Never: no capacity" if waiting else "No capacity; none waiting"
    return waiting / account.lab.capacity


def worst_served(verdict: Verdict) -> DistrictAccount | None:
    """The district with the largest share of its samples left at its headquarters."""
    waiting = [account for account in verdict.districts if account.backlog]
    return max(waiting, key=lambda a: (a.backlog / a.samples, a.backlog), default=None)
