"""Every input sheet, column and parameter.

The template, the reader, the cell validation and docs/inputs.md all come from here.
"""

from swabs_xl.workbook.schema.parameters import (
    COUNT,
    METHOD,
    PARAMETER_GROUPS,
    PARAMETER_ROWS,
    SEED,
    TIME_LIMIT,
    Parameter,
    is_group_heading,
    parameter_called,
)
from swabs_xl.workbook.schema.start import (
    FORMAT_LABEL,
    FORMAT_VERSION,
    LAST_RUN_LABEL,
    NO_RESULTS,
    RESULTS_LABEL,
    START,
)
from swabs_xl.workbook.schema.tables import (
    ASSIGNMENTS,
    BLOCKED_ROUTES,
    DISTANCES,
    DISTRICTS,
    INPUT_TABLES,
    LABS,
    PARAMETERS,
    PLAN_CSV,
    SCENARIOS,
    TEMPLATE_TABLES,
    USUAL_TRIPS,
    YES_NO,
    Column,
    Table,
)

__all__ = [
    "ASSIGNMENTS",
    "BLOCKED_ROUTES",
    "COUNT",
    "DISTANCES",
    "DISTRICTS",
    "FORMAT_LABEL",
    "FORMAT_VERSION",
    "INPUT_TABLES",
    "LABS",
    "LAST_RUN_LABEL",
    "METHOD",
    "NO_RESULTS",
    "PARAMETERS",
    "PARAMETER_GROUPS",
    "PARAMETER_ROWS",
    "PLAN_CSV",
    "RESULTS_LABEL",
    "SCENARIOS",
    "SEED",
    "START",
    "TEMPLATE_TABLES",
    "TIME_LIMIT",
    "USUAL_TRIPS",
    "YES_NO",
    "Column",
    "Parameter",
    "Table",
    "is_group_heading",
    "parameter_called",
]
