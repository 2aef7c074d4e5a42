"""A result in plain words, the same on the sheet, the terminal and in mail."""

from datetime import datetime

from swabs_xl.domain.problem import District, Problem
from swabs_xl.domain.result import Progress, Result
from swabs_xl.domain.text.wording import (
    counted,
    day_text,
    grouped,
    listed,
    money,
    percent,
    rough_money,
    rounded_money,
)
from swabs_xl.domain.verdict import Verdict


def headline(verdict: Verdict) -> str:
    split = f" ({grouped(verdict.backlog)} at headquarters)" if verdict.backlog else ""
    waiting = grouped(verdict.waiting) if verdict.waiting else "none"
    return (
        f"{counted(verdict.tested, 'test')} planned today, which would leave {waiting} waiting "
        f"tonight{split}. Money to pay: {rough_money(verdict.money_paid)}."
    )


def cost_sentence(result: Result) -> str:
    cost = rough_money(result.total_cost)
    penalties = ", with penalties" if cost != rough_money(result.verdict.money_paid) else ""
    return f"Total cost{penalties}: {cost}. {gap_sentence(result)}"


def edits_replaced(edited_cost: float, new_cost: float) -> str:
    direction = "more" if new_cost > edited_cost else "less"
    difference = f"{money(abs(new_cost - edited_cost))} {direction}"
    return (
        f"The edits on Assignments were replaced by a new plan, which costs {difference}. "
        "To keep edits, mark them Fixed, or use Check my changes instead of Solve."
    )


def gap_sentence(result: Result) -> str:
    plan = "plan with these fixed rows" if result.problem.fixed else "plan"
    if result.status == "optimal":
        return f"This plan is proven optimal: no {plan} is cheaper."
    room = rough_money(result.total_cost - result.lower_bound, round_up=True)
    gap = "" if result.gap is None else f" (a gap of {percent(result.gap)})"
    sentence = f"No {plan} can be more than {room} cheaper{gap}."
    if rounded_money(result.kept_trips_cost):
        saving = money(result.kept_trips_cost)
        sentence += f" Changing more would save {saving}, which is less than its Change cost."
    return sentence


def stop_reason(result: Result) -> str:
    if result.faults:
        return "A part of the search failed."
    if result.status == "time_limit" and result.problem.settings.auto_time:
        return "Stopped at the time limit, so solving again can give another plan."
    if (
        result.status == "finished"
        and result.method == "best"
        and result.problem.settings.auto_time
    ):
        return "Stopped because the plan had settled: more time was unlikely to pay."
    return {
        "optimal": "Stopped because no cheaper plan exists.",
        "target_gap": "Stopped on reaching the target gap.",
        "time_limit": "Stopped at the time limit.",
        "interrupted": "Stopped early, on request.",
        "finished": "The method ran to its end.",
    }[result.status]


def what_if_notice(problem: Problem) -> str | None:
    if (factor := problem.parameters.sample_factor) == 1:
        return None
    return f"This is a what-if: every district's samples were multiplied by {factor:g}."


def against_solver(cost: float, solver_cost: float | None) -> str:
    if solver_cost is None:
        return "The solver has made no plan from these inputs to compare it with."
    if not rounded_money(cost - solver_cost):
        return "It costs the same as the solver's plan."
    direction = "more" if cost > solver_cost else "less"
    return f"It costs {money(abs(cost - solver_cost))} {direction} than the solver's plan."


def unusable(verdict: Verdict, solver_cost: float | None) -> str:
    return (
        f"The plan breaks {counted(len(verdict.broken_rules), 'rule')}, so it cannot be used. "
        f"As written, it comes to {money(verdict.total_cost)}. "
        f"{against_solver(verdict.total_cost, solver_cost)}"
    )


def progress_line(progress: Progress) -> str:
    if progress.is_preparing:
        return "preparing the search for this PC; that is done once, and is not in the time limit"
    gap = "unknown" if progress.gap is None else percent(progress.gap)
    return f"{progress.seconds:.0f} s, best cost {money(progress.total_cost)}, gap {gap}"


def timestamp(moment: datetime) -> str:
    return f"{day_text(moment)}, {moment:%H:%M}"


def plan_day(problem: Problem) -> str:
    day = problem.parameters.date
    return day_text(day) if day else ""


def heading(problem: Problem, dated: str, undated: str) -> str:
    day = problem.parameters.date
    return f"{dated} {day:%A}, {day_text(day)}" if day else undated


def marked_name(district: District) -> str:
    """For wherever its samples are shown."""
    return district.name + (" (estimate)" if district.estimated else "")


def estimates_notice(problem: Problem) -> str | None:
    if not (
        guesses := [f"{d.name} ({grouped(d.samples)})" for d in problem.districts if d.estimated]
    ):
        return None
    return f"Samples are an estimate for {listed(guesses, 15)}, from which no figure has come."


def of_them_urgent(count: int) -> str:
    """To follow a load."""
    return f", {grouped(count)} of them URGENT" if count else ""
