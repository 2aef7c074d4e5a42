"""One job for each thing that a user asks for: `new_workbook`, `upgrade`, `solve`, `check`,
`check_edits`, `compare`, `next_day`, `locate`, `fetch_roads` and `own_links`. The other names let
a door get a book, and report."""

from swabs_xl.jobs.checking import Checked, check, check_edits
from swabs_xl.jobs.comparing import Comparison, compare
from swabs_xl.jobs.crash_log import log_crash
from swabs_xl.jobs.creating import new_workbook
from swabs_xl.jobs.locating import Located, book_of_lists, locate
from swabs_xl.jobs.opening import (
    Day,
    day_in_new_book,
    open_book,
    open_day,
    read,
    read_csv_files,
    read_day,
    wants_macros,
)
from swabs_xl.jobs.roads import fetch_roads
from swabs_xl.jobs.round_trip import UnusableEditsError, keep_edits, tomorrow_of
from swabs_xl.jobs.self_test import Link, own_links
from swabs_xl.jobs.solving import Solved, solve
from swabs_xl.jobs.start_sheet import require_unprotected, show_start
from swabs_xl.jobs.tomorrow import next_day, next_day_in_place, require_results
from swabs_xl.jobs.upgrading import upgrade
from swabs_xl.jobs.watcher import Watcher
from swabs_xl.jobs.writing import write_problems
from swabs_xl.solver import solve as solve_problem
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.file.package import looks_like_workbook
from swabs_xl.workbook.books.live.excel import Caller, add_in_file, mac_script_file
from swabs_xl.workbook.books.live.live_book import ProtectedError
from swabs_xl.workbook.editing.status import set_last_run
from swabs_xl.workbook.reading.csv_files import CsvFile, kind_of_list, plan_csv, read_csv_pair
from swabs_xl.workbook.reading.parameters import Values, read_overrides
from swabs_xl.workbook.results import sentences
from swabs_xl.workbook.results.tables import plan_tables
from swabs_xl.workbook.schema import METHOD, SEED, TIME_LIMIT
from swabs_xl.workbook.schema.kinds import Kind
from swabs_xl.workbook.schema.numbers import CellError

__all__ = [
    "METHOD",
    "SEED",
    "TIME_LIMIT",
    "Caller",
    "CellError",
    "Checked",
    "Comparison",
    "CsvFile",
    "Day",
    "FileBook",
    "Kind",
    "Link",
    "Located",
    "ProtectedError",
    "Solved",
    "UnusableEditsError",
    "Values",
    "Watcher",
    "add_in_file",
    "book_of_lists",
    "check",
    "check_edits",
    "compare",
    "day_in_new_book",
    "fetch_roads",
    "keep_edits",
    "kind_of_list",
    "locate",
    "log_crash",
    "looks_like_workbook",
    "mac_script_file",
    "new_workbook",
    "next_day",
    "next_day_in_place",
    "open_book",
    "open_day",
    "own_links",
    "plan_csv",
    "plan_tables",
    "read",
    "read_csv_files",
    "read_csv_pair",
    "read_day",
    "read_overrides",
    "require_results",
    "require_unprotected",
    "sentences",
    "set_last_run",
    "show_start",
    "solve",
    "solve_problem",
    "tomorrow_of",
    "upgrade",
    "wants_macros",
    "write_problems",
]
