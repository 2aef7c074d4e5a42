"""A short code for the inputs that a plan depends on.

Solved workbooks hold it, so the same inputs must give the same code in every release. The fields
of workbook format 1 count by their position. A later field counts, by its name, only while it
differs from its default.
"""

import hashlib
from collections.abc import Mapping, Set
from dataclasses import MISSING, Field, fields
from numbers import Real
from typing import Any

NO_EFFECT_ON_PLANS = {"fingerprinted": False}  # a field's metadata

# How many of its first fields each type had in format 1
_DISTRICT, _LAB, _PARAMETERS, _PROBLEM = 6, 9, 10, 6


def fingerprint(problem: Any, *, with_names: bool = True) -> str:
    left_out = None if with_names else "name"
    rows = [
        *(_row(district, _DISTRICT, left_out) for district in problem.districts),
        *(_row(lab, _LAB, left_out) for lab in problem.labs),
        _row(problem.parameters, _PARAMETERS),
    ]
    text = repr((sorted(rows), sorted(problem.blocked_routes), *_additions(problem, _PROBLEM)))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _row(item: Any, original: int, left_out: str | None = None) -> str:
    names = [field.name for field in fields(item)[:original] if field.name != left_out]
    values = [_plain(getattr(item, name)) for name in names]
    return repr([*values, *_additions(item, original)])


def _additions(item: Any, original: int) -> list[tuple[str, object]]:
    values = {
        field.name: _plain(getattr(item, field.name))
        for field in fields(item)[original:]
        if field.metadata != NO_EFFECT_ON_PLANS and getattr(item, field.name) != _default(field)
    }
    return sorted(values.items())


def _default(field: Field[Any]) -> object:
    return field.default if field.default_factory is MISSING else field.default_factory()


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return sorted((key, _plain(entry)) for key, entry in value.items())
    if isinstance(value, Set):
        return sorted(value)
    # Spreadsheets keep 15 digits, and do not tell 800 from 800.0.
    return f"{value:.12g}" if isinstance(value, Real) else value
