"""Every row of the Parameters sheet. A row's key is a field of `Parameters` or `Settings`."""

from dataclasses import dataclass, replace
from typing import Any

from swabs_xl.domain.problem import (
    AUTO,
    DAYS_ON_RECORD,
    FARTHEST_NIGHT,
    METHODS,
    MOST_STOPS_LIMIT,
    Parameters,
    Problem,
    Settings,
)
from swabs_xl.domain.text.currency import RUPEE
from swabs_xl.domain.text.wording import currency, grouped
from swabs_xl.workbook.schema.dates import Date
from swabs_xl.workbook.schema.kinds import (
    Choice,
    Factor,
    Kind,
    Number,
    Percent,
    Seconds,
    Share,
    Topics,
)
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.schema.prices import CurrencyName, Price


@dataclass(frozen=True)
class Parameter:
    key: str
    name: str
    kind: Kind
    unit: str
    meaning: str
    aliases: tuple[str, ...] = ()
    doubt_below: tuple[float, str] | None = None  # a lower value earns this doubt
    in_template: object = None  # where that differs from the default

    @property
    def is_setting(self) -> bool:
        return hasattr(Settings, self.key)

    @property
    def affects_results(self) -> bool:
        return not self.is_setting and self is not DATE

    def value_in(self, problem: Problem) -> Any:
        if self.kind is TIME_LIMIT and problem.settings.auto_time:
            return AUTO
        return getattr(problem.settings if self.is_setting else problem.parameters, self.key)

    @property
    def is_price(self) -> bool:
        return isinstance(self.kind, Price)

    @property
    def unit_now(self) -> str:
        """In the currency that is in force."""
        return self.unit.replace(RUPEE.sign, currency().sign)

    def in_words(self, value: Any) -> str:
        shown = self.kind.shown(value)
        if not isinstance(shown, int | float):
            return f"{self.name} {shown}"
        figure = grouped(shown) if shown == round(shown) else f"{shown:.12g}"
        if self.is_price:
            figure = f"{shown:.2f}" if shown % 1 and shown == round(shown, 2) else figure
            return f"{self.name} {self.unit.replace(RUPEE.sign, currency().prefix + figure)}"
        return f"{self.name} {figure} {self.unit.replace('times', '')}".strip()

    @property
    def default(self) -> Any:
        return getattr(Settings if self.is_setting else Parameters, self.key)


COUNT = Number(most=1_000_000_000, whole=True)
_PRICE = Price(most=10_000_000)
PLAIN_YES_NO = Choice({"Yes": (True, ("Y", "TRUE", "1")), "No": (False, ("N", "FALSE", "0"))})
_TIMES = "x|×|times"
DISTANCE = Number(most=20_000, unit="kms?")
_TRIP_PRICING = Choice({"Centre": ("centre", ("Center", "Centroid")), "Route": ("route", ())})
METHOD = Choice({method: (method, ()) for method in METHODS})
SAMPLE_FACTOR = Factor(most=100, unit=_TIMES)
TIME_LIMIT = Seconds(most=86_400, unit="s|secs?|seconds?")
SEED = Number(most=2_000_000_000, whole=True)

DATE = Parameter(
    "date",
    "Date",
    Date(),
    "",
    "The day that the plan is for, such as 24 Dec 2026. It is printed on the results, and Next "
    "day moves it on. Only Calendar needs it.",
    ("Plan date",),
)

SAME_DAY = Parameter(
    "same_day",
    "Same day",
    PLAIN_YES_NO,
    "",
    "Leave it empty, unless swabs-xl cannot tell which day it is. Yes corrects the day that was "
    "last solved, and No begins a new one. It is emptied once it has been used.",
)
CURRENCY = Parameter(
    "currency",
    "Currency",
    CurrencyName(),
    "",
    "Of all the prices. It converts nothing: it decides the sign, the commas, lakh or million, and "
    "the decimals.",
)

CONFIRMED = Parameter(
    "confirmed",
    "Confirmed",
    Topics(),
    "",
    "Leave it empty, unless a problem tells you what to type here. What you have confirmed is "
    "remembered, and this cell is emptied again.",
)
_PRICES = (
    Parameter(
        "government_test_cost",
        "Government test cost",
        _PRICE,
        "₹ a sample",
        "One test at a government lab.",
        ("Govt test cost", "Public test cost"),
    ),
    Parameter(
        "private_test_cost",
        "Private test cost",
        _PRICE,
        "₹ a sample",
        "One test at a private lab.",
        ("Pvt test cost",),
    ),
    Parameter(
        "overload_penalty",
        "Overload penalty",
        _PRICE,
        "₹ a sample",
        "Added to the test cost for each sample above a lab's free capacity.",
    ),
    Parameter(
        "backlog_penalty",
        "Backlog penalty",
        _PRICE,
        "₹ a sample",
        "For each sample left at a district's headquarters. "
        "Nobody pays a penalty: it steers the plan.",
    ),
    Parameter(
        "transport_cost",
        "Transport cost",
        _PRICE,
        "₹ a km",
        "For a trip to labs outside the district, whatever the load.",
    ),
)

_LIMITS = (
    Parameter(
        "overload_limit",
        "Overload limit",
        COUNT,
        "samples a lab",
        "How far a district may push one of its own labs past its capacity.",
    ),
    Parameter(
        "cluster_distance",
        "Cluster distance",
        DISTANCE,
        "km",
        "The labs of one trip must all be this close to each other.",
    ),
)

_RULES = (
    Parameter(
        "change_cost",
        "Change cost",
        _PRICE,
        "₹ a district",
        "Keeps plans steady: a trip pays it for each district on it that Usual trips does not list "
        "for the sender. While that sheet is empty, nothing is charged.",
        in_template=50_000,
    ),
    Parameter(
        "fairness_penalty",
        "Fairness penalty",
        _PRICE,
        "₹ a sample",
        "Shares out the waiting: added to the backlog penalty for each sample above a district's "
        "fair backlog.",
        in_template=2000,
    ),
    Parameter(
        "urgent_penalty",
        "Urgent penalty",
        _PRICE,
        "₹ a sample",
        "Added to the backlog penalty for each urgent sample left at a headquarters.",
    ),
    Parameter(
        "trip_pricing",
        "Trip pricing",
        _TRIP_PRICING,
        "",
        "Route: a trip is priced as it is driven, from stop to stop. Centre: by the straight line "
        "to the middle of its labs, as in the 2020 contest.",
        in_template="route",
    ),
    Parameter(
        "most_stops",
        "Most stops",
        Number(least=1, most=MOST_STOPS_LIMIT, whole=True),
        "labs a trip",
        "Under Route, a trip calls at no more labs than this.",
        ("Max stops", "Maximum stops"),
    ),
    Parameter(
        "road_factor",
        "Road factor",
        Factor(most=10, unit=_TIMES),
        "times",
        "Under Route, a leg that is not on Distances is this many times the straight line.",
        doubt_below=(1, "No road is shorter than the straight line. For 30 % longer, type 1.3."),
    ),
    Parameter(
        "maximum_trip",
        "Maximum trip",
        replace(DISTANCE, or_none=True),
        "km",
        "No lab on a trip may be farther than this from the headquarters. Type none for no limit.",
        ("Max trip",),
    ),
    Parameter(
        "minimum_batch",
        "Minimum batch",
        Number(least=1, most=COUNT.most, whole=True),
        "samples",
        "The fewest samples worth leaving at a lab on a trip. Under Centre, at 1, a plan may "
        "leave single swabs at extra labs, only to move the middle.",
    ),
    Parameter(
        "overload_share",
        "Overload share",
        Share(most=1000, unit="%", or_none=True),
        "%",
        "A lab's overload is also at most this share of its Capacity, so a small lab is not "
        "swamped. "
        "Type none for no such limit.",
        in_template=0.2,
    ),
    Parameter(
        "fairness_margin",
        "Fairness margin",
        Percent(most=100, unit="%"),
        "%",
        "A district's fair backlog is the share of all samples that the labs cannot take, plus "
        "this much, of its own samples.",
    ),
    Parameter(
        "sample_factor",
        "Sample factor",
        SAMPLE_FACTOR,
        "times",
        "For what-ifs: multiplies each district's Samples, rounded down.",
    ),
)

_WAITING = (
    Parameter(
        "shelf_life",
        "Shelf life",
        Number(most=365, whole=True, unit="days?"),
        "days",
        "How long a swab keeps. Samples that will be older tomorrow earn a warning.",
    ),
    Parameter(
        "clear_within",
        "Clear within",
        Number(least=1, most=FARTHEST_NIGHT, whole=True, unit="days?"),
        "days",
        "Review says how many more tests a day would clear all that waits in this time.",
    ),
    Parameter(
        "review_days",
        "Review days",
        Number(least=1, most=DAYS_ON_RECORD, whole=True, unit="days?"),
        "days",
        "How many finished days Review adds up.",
    ),
)

_SETTINGS = (
    Parameter(
        "method",
        "Method",
        METHOD,
        "",
        "How to search. For daily use, leave it at best. The others are for comparison: local uses "
        "only own labs, greedy the nearest, and cliques and grid are the 2020 report's models.",
    ),
    Parameter(
        "time_limit",
        "Time limit",
        TIME_LIMIT,
        "seconds",
        "auto stops when more time is unlikely to pay, within a minute, and gives the same plan "
        "each time. With a number, the search runs that long, and proves more about its plan.",
        in_template=AUTO,
    ),
    Parameter(
        "target_gap",
        "Target gap",
        Percent(most=100, unit="%"),
        "%",
        "The search stops early once the plan is proven this close to the cheapest possible.",
    ),
    Parameter("seed", "Seed", SEED, "", "Another number makes the search take another path."),
)

ADVANCED = "Advanced"  # the groups below it are folded away
PARAMETER_GROUPS = {
    "The day": (DATE,),
    "Prices": (*_PRICES, CURRENCY),
    "Limits": _LIMITS,
    "Checks": (SAME_DAY, CONFIRMED),
    ADVANCED: (),
    "Office rules": _RULES,
    "Waiting": _WAITING,
    "Search settings": _SETTINGS,
}
PARAMETER_ROWS = tuple(row for rows in PARAMETER_GROUPS.values() for row in rows)

_BY_LABEL = {label_key(name): row for row in PARAMETER_ROWS for name in (row.name, *row.aliases)}


def parameter_called(name: str) -> Parameter | None:
    return _BY_LABEL.get(label_key(name))


def is_group_heading(name: str) -> bool:
    return label_key(name) in map(label_key, PARAMETER_GROUPS)
