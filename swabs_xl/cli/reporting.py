"""What a command prints: plain words, or one JSON object."""

import json
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TextIO

from swabs_xl.domain.days.revisions import Revision, calls_to_make, revised_districts
from swabs_xl.domain.findings import Finding, plain
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.reports import sentences
from swabs_xl.domain.reports.briefing import Briefing
from swabs_xl.domain.result import Result
from swabs_xl.domain.text.currency import RUPEE
from swabs_xl.domain.text.wording import counted, currency, money
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.waits import Waits, waits_of
from swabs_xl.jobs import Checked, Comparison, Planned, Taken

_COST_KEYS = ("testing_cost", "overload_cost", "transport_cost", "backlog_cost", "total_cost")
_VERDICT_KEYS = (
    *_COST_KEYS,
    "backlog",
    "trip_km",
    "change_cost",
    "fairness_cost",
    "tested",
    "waiting",
)
_OTHER_KEYS = (
    "output",
    "revised",
    "estimated",
    "mean_wait",
    "oldest_wait",
    "outlook",
    "extra_capacity",
    "standing_order",
    "expected_tested",
    "expected_waiting",
    "urgent_waiting",
    "trend",
    "review",
)
_RESULT_KEYS = ("status", "method", "loose_bound", "tight_bound", "lower_bound", "gap", "seconds")


def printable(text: str, stream: TextIO) -> str:
    encoding, sign = stream.encoding or "utf-8", currency().sign
    if sign.encode(encoding, "replace").decode(encoding) == sign:
        return text
    return text.replace(sign, "Rs " if sign == RUPEE.sign else f"{currency().code} ")


class Report:
    def __init__(self, *, as_json: bool) -> None:
        self._as_json = as_json

    def say(self, text: str) -> None:
        if not self._as_json:
            print(printable(text, sys.stdout))

    def findings(self, findings: Sequence[Finding]) -> None:
        for finding in findings:
            line = f"{finding.severity.capitalize()}: {finding}"
            print(printable(line, sys.stderr), file=sys.stderr)

    def failure(self, status: str, findings: Sequence[Finding]) -> None:
        self._finish(findings, status=status)

    def taken(self, taken: Taken, output: Path) -> None:
        self._finish(
            [*taken.warnings, *taken.left_out],
            status="finished",
            output=str(output),
            estimated=taken.not_reported,
        )
        self.say("\n".join([*taken.figures, taken.summary, f"Wrote {output}"]))

    def solved(self, solved: Planned, output: Path) -> None:
        result, revised = solved.result, list(revised_districts(solved.revisions))
        self._finish(
            solved.warnings,
            output=str(output),
            revised=revised,
            estimated=_estimated(result.problem),
            **_figures(result, solved.briefing.waits),
            **_prospects(solved.briefing),
        )
        self._say_calls(solved.revisions)
        self.say(sentences.headline(result.verdict))
        self.say("\n".join(solved.briefing.main_points()))
        if solved.briefing.has_baseline:
            self.say(solved.briefing.against_baseline())
        self._say_costs(result.verdict)
        self.say(f"{sentences.gap_sentence(result)} {sentences.stop_reason(result)}")
        self.say(f"Wrote {output}")

    def checked(self, checked: Checked, output: Path | None, seconds: float) -> None:
        problem, verdict, planned = checked.day.problem, checked.verdict, checked.planned
        issued = checked.day.record.issued
        revisions = planned.revisions if planned else issued.revisions if issued else ()
        figures: dict[str, object] = {**checked.bounds(), "output": output and str(output)}
        figures |= {"estimated": _estimated(problem), "revised": list(revised_districts(revisions))}
        if planned:
            figures |= _figures(planned.result, planned.briefing.waits) | {"method": None}
            figures |= _prospects(planned.briefing)
        status = "invalid" if verdict and not verdict.valid else "valid"
        self._finish(checked.findings, **figures | {"status": status, "seconds": seconds})
        if verdict is None:
            sizes = counted(len(problem.districts), "district"), counted(len(problem.labs), "lab")
            self.say(f"The input is ready to solve: {' and '.join(sizes)}. It holds no plan.")
        elif verdict.valid:
            self.say(f"The plan keeps every rule. {sentences.headline(verdict)}")
            self._say_costs(verdict)
            self.say(sentences.against_solver(verdict.total_cost, checked.solver_cost))
        else:
            self.say(sentences.unusable(verdict, checked.solver_cost))
        if output:
            self._say_calls(planned.revisions if planned else ())
            self.say(f"Wrote {output}")

    def compared(self, comparison: Comparison, output: Path) -> None:
        pairs = list(zip(comparison.names, comparison.results, strict=True))
        self._finish(
            comparison.warnings,
            status="interrupted" if pairs[-1][1].status == "interrupted" else "finished",
            seconds=sum(result.seconds for _, result in pairs),
            output=str(output),
            estimated=_estimated(pairs[0][1].problem),
            scenarios=[
                {"scenario": name, **_figures(result, waits_of(result.problem, result.verdict))}
                for name, result in pairs
            ],
        )
        for name, result in pairs:
            self.say(f"{name} ({result.method}): {sentences.headline(result.verdict)}")
        self.say(f"Wrote {output}")

    def _say_calls(self, revisions: Sequence[Revision]) -> None:
        if calls := calls_to_make(revisions):
            self.say(calls)

    def _say_costs(self, verdict: Verdict) -> None:
        for key in _COST_KEYS:
            label = key.removesuffix("_cost").capitalize()
            self.say(f"  {label:<10}{money(getattr(verdict, key)):>20}")

    def _finish(self, findings: Sequence[Finding], **figures: object) -> None:
        self.findings(findings)
        if self._as_json:
            unknown = dict.fromkeys((*_RESULT_KEYS, *_VERDICT_KEYS, *_OTHER_KEYS))
            problems = [asdict(plain(finding)) for finding in findings]
            print(json.dumps({**unknown, **figures, "problems": problems}, allow_nan=False))


def _figures(result: Result, waits: Waits) -> dict[str, object]:
    return {
        **{key: getattr(result, key) for key in _RESULT_KEYS},
        **{key: getattr(result.verdict, key) for key in _VERDICT_KEYS},
        "expected_tested": waits.total.tested,
        "expected_waiting": waits.total.waiting,
        "urgent_waiting": waits.total.urgent_waiting,
        "mean_wait": waits.total.mean_wait,
        "oldest_wait": waits.total.oldest,
    }


def _prospects(briefing: Briefing) -> dict[str, object]:
    order, keys = briefing.by_the_order, ("tested", "waiting", "money_paid")
    labs = {
        lab.id: {"sent": lab.sent, "planned": lab.planned, "done": lab.done, "owed": lab.owed}
        for lab in briefing.review.labs
    }
    return {
        "trend": briefing.trend,
        "review": {"days": len(briefing.review.days), "labs": labs},
        "outlook": briefing.outlook.nights,
        "extra_capacity": briefing.outlook.extra_by_district(briefing.problem),
        "standing_order": order and {key: getattr(order, key) for key in keys},
    }


def _estimated(problem: Problem) -> list[str]:
    return [district.id for district in problem.districts if district.estimated]
