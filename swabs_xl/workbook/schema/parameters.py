"""Every row of the Parameters sheet. A row's key is a field of `Parameters` or `Settings`."""

from dataclasses import dataclass
from typing import Any

from swabs_xl.domain.problem import METHODS, Parameters, Settings
from swabs_xl.workbook.schema.kinds import Choice, Factor, Kind, Number, Percent
from swabs_xl.workbook.schema.labels import label_key


@dataclass(frozen=True)
class Parameter:
    key: str
    name: str
    kind: Kind
    unit: str
    meaning: str
    aliases: tuple[str, ...] = ()

    @property
    def is_setting(self) -> bool:
        return hasattr(Settings, self.key)

    @property
    def default(self) -> Any:
        return getattr(Settings if self.is_setting else Parameters, self.key)


COUNT = Number(most=1_000_000_000, whole=True)
_PRICE = Number(most=10_000_000, rupees=True)
_KM = "kms?"
METHOD = Choice({method: (method, ()) for method in METHODS})
SAMPLE_FACTOR = Factor(most=100, unit="x|×|times")
TIME_LIMIT = Number(most=86_400, unit="s|secs?|seconds?")
SEED = Number(most=2_000_000_000, whole=True)

PARAMETER_ROWS = (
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
        "For each sample left at a district's headquarters.",
    ),
    Parameter(
        "transport_cost",
        "Transport cost",
        _PRICE,
        "₹ a km",
        "For a trip to labs outside the district, whatever the load.",
    ),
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
        Number(most=20_000, unit=_KM),
        "km",
        "The labs of one trip must all be this close to each other.",
    ),
    Parameter(
        "minimum_batch",
        "Minimum batch",
        Number(least=1, most=COUNT.most, whole=True),
        "samples",
        "The fewest samples worth leaving at a lab on a trip. At 1, a plan may leave single "
        "swabs at extra labs, because that shortens the trip as it is priced.",
    ),
    Parameter(
        "maximum_trip",
        "Maximum trip",
        Number(most=20_000, unit=_KM, or_none=True),
        "km",
        "No lab on a trip may be farther than this from the headquarters. Type none for no limit.",
        ("Max trip",),
    ),
    Parameter(
        "sample_factor",
        "Sample factor",
        SAMPLE_FACTOR,
        "times",
        "For what-ifs: multiplies each district's Samples, rounded down.",
    ),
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
        "The search stops after this long, and keeps the best plan so far.",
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

_BY_LABEL = {label_key(name): row for row in PARAMETER_ROWS for name in (row.name, *row.aliases)}


def parameter_called(name: str) -> Parameter | None:
    return _BY_LABEL.get(label_key(name))
