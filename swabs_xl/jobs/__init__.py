"""One job for each thing that a user asks for, and what comes of it. Doors use only these names."""

from swabs_xl.jobs.check import Checked, UnusableEditsError, check, check_edits, keep_edits
from swabs_xl.jobs.click import Click
from swabs_xl.jobs.compare import Comparison, compare
from swabs_xl.jobs.day import Day, Watcher
from swabs_xl.jobs.doctor import Link, own_links
from swabs_xl.jobs.for_programs import find_plan, frames_of, read
from swabs_xl.jobs.loading import load_day
from swabs_xl.jobs.locate import Located, locate, locate_by_letter
from swabs_xl.jobs.messages import messages
from swabs_xl.jobs.new import new_workbook, upgrade
from swabs_xl.jobs.next_day import Tomorrow, next_day, next_day_after
from swabs_xl.jobs.opening import (
    Overrides,
    in_new_book,
    is_list_of_labs,
    open_book,
    problem_in,
    read_lists,
)
from swabs_xl.jobs.returns import Taken
from swabs_xl.jobs.roads import Fetched, fetch_roads
from swabs_xl.jobs.solve import solve
from swabs_xl.jobs.take import is_day, take, take_by_letter
from swabs_xl.jobs.writing import Planned
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.file.package import looks_like_workbook
