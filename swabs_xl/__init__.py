"""Decide which lab tests which district's samples each day.

These names are the public API. Every other module is private.
"""

from swabs_xl.api import Result, solve
from swabs_xl.button import run_button
from swabs_xl.domain.checker import check
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import District, Lab, Parameters, Problem, Settings
from swabs_xl.domain.result import Progress
from swabs_xl.domain.verdict import Verdict
from swabs_xl.jobs import read

__all__ = [
    "District",
    "Finding",
    "InputError",
    "Lab",
    "Parameters",
    "Plan",
    "Problem",
    "Progress",
    "Result",
    "Settings",
    "Verdict",
    "check",
    "read",
    "run_button",
    "solve",
]
