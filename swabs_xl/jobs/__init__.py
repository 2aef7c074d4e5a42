"""One job for each thing that a user asks for, and what comes of it. Doors use only these names."""

from swabs_xl.jobs.checking import Checked, check, check_edits
from swabs_xl.jobs.clicking import Click
from swabs_xl.jobs.comparing import Comparison, compare
from swabs_xl.jobs.creating import new_workbook
from swabs_xl.jobs.for_programs import find_plan, frames_of, read
from swabs_xl.jobs.locating import Located, locate, locate_by_letter
from swabs_xl.jobs.messaging import messages
from swabs_xl.jobs.roads import Fetched, fetch_roads, open_places
from swabs_xl.jobs.round_trip import UnusableEditsError, keep_edits
from swabs_xl.jobs.self_test import Link, own_links
from swabs_xl.jobs.solving import Solved, solve
from swabs_xl.jobs.steps.opening import (
    FileDay,
    day_of_files,
    is_list_of_labs,
    is_workbook,
    open_day,
    open_lists,
    read_lists,
)
from swabs_xl.jobs.steps.overrides import Overrides
from swabs_xl.jobs.steps.returns import Taken
from swabs_xl.jobs.steps.watcher import Watcher
from swabs_xl.jobs.taking import is_day, take, take_by_letter
from swabs_xl.jobs.tomorrow import Tomorrow, next_day
from swabs_xl.jobs.upgrading import upgrade

__all__ = [
    "Checked",
    "Click",
    "Comparison",
    "Fetched",
    "FileDay",
    "Link",
    "Located",
    "Overrides",
    "Solved",
    "Taken",
    "Tomorrow",
    "UnusableEditsError",
    "Watcher",
    "check",
    "check_edits",
    "compare",
    "day_of_files",
    "fetch_roads",
    "find_plan",
    "frames_of",
    "is_day",
    "is_list_of_labs",
    "is_workbook",
    "keep_edits",
    "locate",
    "locate_by_letter",
    "messages",
    "new_workbook",
    "next_day",
    "open_day",
    "open_lists",
    "open_places",
    "own_links",
    "read",
    "read_lists",
    "solve",
    "take",
    "take_by_letter",
    "upgrade",
]
