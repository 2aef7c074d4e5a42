"""Decide which lab tests which district's samples each day.

These names are the public API. Every other module is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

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

_HOMES = {
    "api": ["Result", "solve"],
    "button": ["run_button"],
    "domain.checker": ["check"],
    "domain.findings": ["Finding", "InputError"],
    "domain.plan": ["Plan"],
    "domain.problem": ["District", "Lab", "Parameters", "Problem", "Settings"],
    "domain.result": ["Progress"],
    "domain.verdict": ["Verdict"],
    "jobs": ["read"],
}

if TYPE_CHECKING:
    from swabs_xl.api import Result, solve
    from swabs_xl.button import run_button
    from swabs_xl.domain.checker import check
    from swabs_xl.domain.findings import Finding, InputError
    from swabs_xl.domain.plan import Plan
    from swabs_xl.domain.problem import District, Lab, Parameters, Problem, Settings
    from swabs_xl.domain.result import Progress
    from swabs_xl.domain.verdict import Verdict
    from swabs_xl.jobs import read
else:
    # Loaded on first use, so that a command is ready for Ctrl-C before the libraries load.
    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
