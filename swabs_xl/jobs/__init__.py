"""Read, solve, write: the work that every door shares."""

from swabs_xl.jobs.comparing import Comparison, compare, write_comparison
from swabs_xl.jobs.next_day import next_day
from swabs_xl.jobs.opening import book_for, open_book, read, wants_macros
from swabs_xl.jobs.plans import Checked, check_plan, starting_plan
from swabs_xl.jobs.results import write_checked, write_problems, write_result

__all__ = [
    "Checked",
    "Comparison",
    "book_for",
    "check_plan",
    "compare",
    "next_day",
    "open_book",
    "read",
    "starting_plan",
    "wants_macros",
    "write_checked",
    "write_comparison",
    "write_problems",
    "write_result",
]
