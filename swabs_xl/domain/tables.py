"""A priced plan as pandas tables."""

from collections.abc import Sequence

import pandas as pd

from swabs_xl.domain.checker import Verdict
from swabs_xl.domain.problem import Lab, Problem

_BOUND_MEANINGS = {
    "Loose bound": "The cost if transport were free and any lab could take any district's samples.",
    "Tight bound": "The cost if every trip only had to reach the near edge of its group of labs.",
    "Best proven bound": "The highest figure proven. No valid plan costs less than this.",
}


def assignments(problem: Problem, verdict: Verdict) -> pd.DataFrame:
    order = {lab.id: position for position, lab in enumerate(problem.labs)}
    rows = [
        (
            sender.district.id,
            sender.district.name,
            lab.id,
            lab.label,
            _district_name(problem, lab),
            loads[lab],
            _type_name(lab),
            route,
            km,
        )
        for sender in verdict.districts
        for loads, route, km in (
            (sender.own, "Own lab", None),
            (sender.outside, "Trip", sender.trip_km),
        )
        for lab in sorted(loads, key=lambda lab: order[lab.id])
    ]
    columns = ["District ID", "District", "Lab ID", "Lab", "Lab's district", "Samples"]
    return pd.DataFrame(rows, columns=[*columns, "Type", "Route", "Whole trip (km)"])


def costs(verdict: Verdict) -> pd.DataFrame:
    rows = [
        (
            sender.district.id,
            sender.district.name,
            sender.samples,
            sender.trip_km,
            sender.testing_cost,
            sender.overload_cost,
            sender.transport_cost,
            sender.backlog_cost,
            sender.total_cost,
        )
        for sender in verdict.districts
    ]
    money = ["Testing (₹)", "Overload (₹)", "Transport (₹)", "Backlog (₹)", "Total (₹)"]
    return pd.DataFrame(rows, columns=["District ID", "District", "Samples", "Trip (km)", *money])


def backlog(problem: Problem, verdict: Verdict) -> pd.DataFrame:
    """Only the places where something waits."""
    at_headquarters = [
        (sender.district.id, sender.district.name, None, None, sender.backlog, None)
        for sender in verdict.districts
        if sender.backlog
    ]
    at_labs = [
        (
            account.lab.district_id,
            _district_name(problem, account.lab),
            account.lab.id,
            account.lab.label,
            None,
            account.backlog_tomorrow,
        )
        for account in verdict.labs
        if account.backlog_tomorrow
    ]
    columns = ["District ID", "District", "Lab ID", "Lab", "Left at headquarters", "Left at lab"]
    return pd.DataFrame([*at_headquarters, *at_labs], columns=columns)


def lab_load(problem: Problem, verdict: Verdict) -> pd.DataFrame:
    rows = [
        (
            account.lab.id,
            account.lab.label,
            _district_name(problem, account.lab),
            _type_name(account.lab),
            account.lab.free_capacity,
            account.own,
            account.outside,
            account.overload,
            account.received / account.lab.free_capacity if account.lab.free_capacity else None,
            _state(account.lab, account.received),
        )
        for account in verdict.labs
    ]
    counts = ["Free capacity", "Own samples", "Outside samples", "Overload"]
    return pd.DataFrame(
        rows, columns=["Lab ID", "Lab", "District", "Type", *counts, "Use", "State"]
    )


def bounds(
    cost: float, values: Sequence[float | None], gaps: Sequence[float | None]
) -> pd.DataFrame:
    rows = [
        (name, value, None if value is None else max(0.0, cost - value), gap, meaning)
        for (name, meaning), value, gap in zip(_BOUND_MEANINGS.items(), values, gaps, strict=True)
    ]
    return pd.DataFrame(
        rows, columns=["Bound", "Cost (₹)", "Plan is above it by (₹)", "Gap", "Meaning"]
    )


def _district_name(problem: Problem, lab: Lab) -> str:
    return problem.district_by_id[lab.district_id].name


def _type_name(lab: Lab) -> str:
    return "Private" if lab.private else "Government"


def _state(lab: Lab, received: int) -> str:
    if not lab.open:
        return "Closed"
    if received > lab.free_capacity:
        return "Overloaded"
    return "Full" if received == lab.free_capacity else "Has room"
