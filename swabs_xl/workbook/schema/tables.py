"""Every sheet that is read, and its columns."""

from dataclasses import dataclass

from swabs_xl.workbook.schema.dates import Date, Weekdays
from swabs_xl.workbook.schema.kinds import (
    Choice,
    Coordinate,
    Identifier,
    Kind,
    Number,
    Reference,
    Remark,
    Samples,
    Text,
)
from swabs_xl.workbook.schema.lab_type import LAB_CATEGORY, LAB_TYPE
from swabs_xl.workbook.schema.parameters import (
    COUNT,
    DISTANCE,
    METHOD,
    PARAMETER_ROWS,
    PLAIN_YES_NO,
    SAMPLE_FACTOR,
)
from swabs_xl.workbook.schema.prices import LabPrice


@dataclass(frozen=True)
class Column:
    """A column with an `if_empty` text may be left empty, or left out."""

    key: str
    header: str
    kind: Kind | None  # None: the reader decides row by row
    help: str = ""
    aliases: tuple[str, ...] = ()
    if_empty: str = ""
    width: int = 11
    on_request: bool = False  # the template has it only where a row fills it
    stand_ins: tuple[str, ...] = ()  # headers that count only where it has none of its own
    stand_in_kind: Kind | None = None  # where less can be assumed under those
    if_missing: int | None = None  # each row's value, if the whole column is left out

    @property
    def required(self) -> bool:
        return not self.if_empty

    @property
    def must_be_there(self) -> bool:
        return self.required and self.if_missing is None

    @property
    def other_remedy(self) -> str:
        """For a cell or a column that is missing."""
        if self.key == "id":
            return " Or have IDs given out: swabs-xl locate."
        return " Or have it found: swabs-xl locate." if isinstance(self.kind, Coordinate) else ""

    @property
    def is_remark(self) -> bool:
        return isinstance(self.kind, Remark)


@dataclass(frozen=True)
class Table:
    name: str
    purpose: str
    columns: tuple[Column, ...]
    most_rows: int
    aliases: tuple[str, ...] = ()
    needs_headers: bool = False  # its name alone is not enough, since users have such sheets too
    if_too_long: str = "Split the work into smaller regions."
    example: str = ""  # for a sheet that starts empty

    @property
    def lists_places(self) -> bool:
        return any(isinstance(column.kind, Coordinate) for column in self.columns)

    @property
    def refers_to_places(self) -> bool:
        return isinstance(self.columns[0].kind, Reference)

    def column(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)

    def header_of(self, key: str) -> str:
        return self.column(key).header


_LATITUDE, _LONGITUDE = Coordinate("ns", 90), Coordinate("ew", 180)
_LONGITUDE_ALIASES = ("lon", "long", "lng")
YES_NO = Choice(
    {"Yes": (True, ("Y", "TRUE", "1", "Open")), "No": (False, ("N", "FALSE", "0", "Closed"))}
)
_LOAD = Number(most=200_000_000_000, whole=True)

_DETAILS = (
    Column(
        "phone",
        "Phone",
        Remark(),
        "For a link on Messages.",
        ("mobile", "phone number", "whatsapp"),
        "no link",
        10,
    ),
    Column(
        "email",
        "Email",
        Remark(),
        "For a link on Messages.",
        ("e-mail", "email address"),
        "no link",
        10,
    ),
    Column(
        "other_names",
        "Other names",
        Remark(),
        "What else people call it, in any script, with commas between.",
        ("other name",),
        "none",
        13,
    ),
)

DISTRICTS = Table(
    "Districts",
    "One row for each district, with today's samples.",
    (
        Column(
            "id", "District ID", Identifier(), "Different for each district.", ("id",), width=13
        ),
        Column(
            "name", "District", Text(), "The district's name.", ("district_name", "name"), width=24
        ),
        Column("latitude", "Latitude", _LATITUDE, "Of the headquarters.", ("lat",)),
        Column(
            "longitude",
            "Longitude",
            _LONGITUDE,
            "Of the headquarters.",
            _LONGITUDE_ALIASES,
            width=12,
        ),
        Column(
            "samples",
            "Samples",
            Samples(most=COUNT.most, whole=True),
            "Collected today.",
            ("sample", "swabs"),
            stand_ins=("collected", "collected today", "samples collected", "swabs collected"),
        ),
        Column(
            "carried_over",
            "Carried over",
            COUNT,
            "Left at the headquarters from yesterday.",
            ("carry over", "carried forward"),
            if_empty="0",
            width=17,
        ),
        Column(
            "urgent",
            "Urgent",
            COUNT,
            "How many of Samples are urgent. They go first.",
            ("urgent samples",),
            if_empty="0",
        ),
        *_DETAILS,
    ),
    most_rows=5000,
    aliases=("District",),
)

LABS = Table(
    "Labs",
    "One row for each lab, with its capacity and its backlog.",
    (
        Column("id", "Lab ID", Identifier(), "Different for each lab.", ("id",), width=8),
        Column(
            "name",
            "Lab",
            Text(),
            "The lab's name.",
            ("lab_name", "name", "testing lab name", "name of lab"),
            "its ID is shown",
            42,
        ),
        Column(
            "district",
            "District",
            Reference(),
            "The district that the lab is in.",
            ("district_id", "district_name"),
            width=16,
        ),
        Column(
            "private",
            "Type",
            LAB_TYPE,
            "Sets the cost of a test.",
            ("lab_type",),
            stand_ins=(
                "category",
                "lab category",
                "type of lab",
                "ownership",
                "authority",
                "sector",
                "govt/pvt",
                "govt/private",
                "government/private",
            ),
            stand_in_kind=LAB_CATEGORY,
            width=13,
        ),
        Column("latitude", "Latitude", _LATITUDE, "Of the lab.", ("lat",), width=10),
        Column("longitude", "Longitude", _LONGITUDE, "Of the lab.", _LONGITUDE_ALIASES),
        Column("capacity", "Capacity", COUNT, "Tests that it can do in a day.", width=10),
        Column(
            "backlog",
            "Backlog",
            COUNT,
            "Samples already waiting at the lab.",
            ("backlogs",),
            stand_ins=("pending", "pendency", "samples pending", "pending samples"),
            if_missing=0,
            width=10,
        ),
        Column("open", "Open", YES_NO, "A closed lab takes nothing.", ("open?",), "Yes", 8),
        Column(
            "price",
            "Price",
            LabPrice(most=10_000_000),
            "Of one test at this lab.",
            ("price per test", "test price"),
            "the test cost of its Type",
            8,
        ),
        Column("address", "Address", Remark(), "Printed on Dispatch.", ("lab address",), "none", 9),
        *_DETAILS,
        # Where there is no Date, these keep what a line that is only for today has replaced.
        Column("next_capacity", "Capacity tomorrow", COUNT, if_empty="the same", on_request=True),
        Column("next_open", "Open tomorrow", YES_NO, if_empty="the same", on_request=True),
    ),
    most_rows=15_000,
    aliases=("Lab", "Laboratories"),
)

PARAMETERS = Table(
    "Parameters",
    "The date, prices, limits, and how long to search.",
    (
        Column("name", "Parameter", Text(), width=24),
        Column("value", "Value", None, if_empty="the default"),
    ),
    most_rows=200,
    aliases=("Parameter", "Params"),
    if_too_long="Keep one row for each parameter, and move the rest to another sheet.",
)

CALENDAR = Table(
    "Calendar",
    "Optional. A lab's closures, and days on which it can do more or less than usual.",
    (
        Column("lab", "Lab", Reference(noun="lab"), "Of its rows, the last wins.", width=42),
        Column("start", "From", Date(), "The first day.", if_empty="no limit", width=16),
        Column("until", "Until", Date(), "The last day.", if_empty="no limit", width=16),
        Column("weekdays", "Weekdays", Weekdays(), "Only on these.", if_empty="all", width=18),
        Column("capacity", "Capacity", COUNT, "Tests on each such day. 0 closes the lab."),
    ),
    most_rows=20_000,
    if_too_long="Use Weekdays, or From and Until, instead of a row for each day.",
    example="a Lab, Weekdays Sun and Capacity 0 close that lab every Sunday.",
    needs_headers=True,
)

BLOCKED_ROUTES = Table(
    "Blocked routes",
    "Optional. Where a district may not send its samples.",
    (
        Column("source", "From district", Reference(), "The sender.", width=24),
        Column(
            "district",
            "To district",
            Reference(),
            "Blocks every lab of this district.",
            if_empty="fill in To lab",
            width=24,
        ),
        Column(
            "lab",
            "To lab",
            Reference(noun="lab"),
            "Blocks this one lab.",
            if_empty="fill in To district",
            width=42,
        ),
    ),
    most_rows=50_000,
    aliases=("Blocked route", "Blocked"),
    if_too_long="Block whole districts instead of single labs, or set a Maximum trip.",
    example="From district Kodagu and To district Mysuru keep Kodagu's van out of Mysuru.",
)

DISTANCES = Table(
    "Distances",
    "Optional. Road distances, for Trip pricing = Route. Other legs go by the straight line.",
    (
        Column(
            "district",
            "From district",
            Reference(),
            "The leg starts at its headquarters.",
            if_empty="fill in From lab",
            width=24,
        ),
        Column(
            "lab",
            "From lab",
            Reference(noun="lab"),
            "Also serves for the way back, unless that has its own row.",
            if_empty="fill in From district",
            width=42,
        ),
        Column("end", "To lab", Reference(noun="lab"), "Where the leg ends.", width=42),
        Column("km", "Distance (km)", DISTANCE, "By road.", width=17),
    ),
    most_rows=60_000,
    aliases=("Distance",),
    if_too_long="Delete the longest legs: those that are not listed go by the straight line.",
    example="From district Kodagu, a To lab, and Distance 118.",
    needs_headers=True,
)

USUAL_TRIPS = Table(
    "Usual trips",
    "Optional. Who usually sends to whom. Any other trip pays the Change cost.",
    (
        Column("source", "From district", Reference(), "The sender.", width=24),
        Column("district", "To district", Reference(), "A district whose labs it uses.", width=24),
        Column(
            "standing",
            "Standing",
            PLAIN_YES_NO,
            "Part of the standing order, which Summary compares each plan with. Next day keeps it.",
            ("standing order",),
            if_empty="No",
        ),
    ),
    most_rows=60_000,
    aliases=("Usual trip",),
    if_too_long="Keep only the trips that are really driven.",
    example="From district Kodagu, To district Hassan. Next day fills this in for you.",
    needs_headers=True,
)

SCENARIOS = Table(
    "Scenarios",
    "Optional. What-ifs to compare, one in each row. To change a parameter, add a column with its "
    "name.",
    (
        Column("name", "Scenario", Text(), "Any name.", ("name",), width=30),
        Column("method", "Method", METHOD, "How to search.", if_empty="as on Parameters"),
        Column(
            "sample_factor",
            "Sample factor",
            SAMPLE_FACTOR,
            "Multiplies each district's Samples.",
            if_empty="as on Parameters",
            width=17,
        ),
        Column(
            "emptied",
            "Emptied districts",
            Text(longest=5000),
            "Districts with no samples to place: names or IDs, with commas between.",
            if_empty="none",
            width=22,
        ),
        Column(
            "closed",
            "Closed labs",
            Text(longest=5000),
            "Labs that take nothing: names or IDs, with commas between.",
            if_empty="none",
            width=34,
        ),
        Column(
            "extra",
            "Extra capacity",
            Text(longest=30_000),
            "More tests a day, in districts or at labs, such as: Haridwar 2000, Mela Hospital 500.",
            if_empty="none",
            width=34,
        ),
        *(
            Column(
                p.key,
                p.name,
                p.kind,
                (f"In {p.unit}." if p.unit else ""),
                p.aliases,
                "as on Parameters",
                18,
                on_request=True,
            )
            for p in PARAMETER_ROWS
            if p.key not in ("method", "sample_factor", "currency", "confirmed", "same_day")
        ),
    ),
    most_rows=30,
    aliases=("Scenario",),
    if_too_long="Compare the others in a second run.",
)

# Those that make a Problem
INPUT_TABLES = (DISTRICTS, LABS, PARAMETERS, CALENDAR, BLOCKED_ROUTES, DISTANCES, USUAL_TRIPS)
TEMPLATE_TABLES = (*INPUT_TABLES, SCENARIOS)

RETURNS = Table(
    "Returns",
    "Optional. Paste the morning's messages in column A. Solve takes their figures.",
    (
        Column("text", "Paste the messages here", Remark(), width=58),
        Column("remark", "What was made of it", Remark(), width=58),
    ),
    most_rows=20_000,
    example="Mysuru 2,150, urgent 40. Or: River Lab closed today.",
)

ASSIGNMENTS = Table(
    "Assignments",
    "Which lab gets how many of each district's samples.",
    (
        Column("district_id", "District ID", Identifier(), if_empty="fill in District"),
        Column("district", "District", Reference(), if_empty="fill in District ID"),
        Column("lab_id", "Lab ID", Identifier(), if_empty="fill in Lab"),
        Column("lab", "Lab", Reference(noun="lab"), if_empty="fill in Lab ID"),
        Column("samples", "Samples", _LOAD),
        Column("fixed", "Fixed", PLAIN_YES_NO, if_empty="No"),
    ),
    most_rows=100_000,
    if_too_long="Delete the rows without samples.",
)

# Its other columns, which are worked out and never read
ASSIGNMENTS_WORDS = ("Lab's district", "Type", "Route")
ASSIGNMENTS_FIGURES = ("Whole trip (km)", "Stop", "Leg (km)", "Urgent")

PLAN_CSV = Table(
    "Plan",
    "The hackathon's plan format.",
    (
        Column("stays", "transfer_type", Choice({"0": (False, ()), "1": (True, ())})),
        Column("source", "source", Reference()),
        Column("destination", "destination", Identifier()),
        Column("samples", "samples_transferred", _LOAD),
    ),
    most_rows=ASSIGNMENTS.most_rows,
    if_too_long=ASSIGNMENTS.if_too_long,
)
