"""Every input sheet, column and parameter.

The template, the reader, the cell validation and docs/inputs.md all come from here.
"""

from swabs_xl.workbook.schema.parameters import (
    COUNT,
    METHOD,
    PARAMETER_ROWS,
    SEED,
    TIME_LIMIT,
    Parameter,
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
    DISTRICTS,
    INPUT_TABLES,
    LABS,
    PARAMETERS,
    PLAN_CSV,
    SCENARIOS,
    TEMPLATE_TABLES,
    Column,
    Table,
)

__all__ = [
    "ASSIGNMENTS",
    "BLOCKED_ROUTES",
    "COUNT",
    "DISTRICTS",
    "FORMAT_LABEL",
    "FORMAT_VERSION",
    "INPUT_TABLES",
    "LABS",
    "LAST_RUN_LABEL",
    "METHOD",
    "NO_RESULTS",
    "PARAMETERS",
    "PARAMETER_ROWS",
    "PLAN_CSV",
    "RESULTS_LABEL",
    "SCENARIOS",
    "SEED",
    "START",
    "TEMPLATE_TABLES",
    "TIME_LIMIT",
    "Column",
    "Parameter",
    "Table",
    "parameter_called",
]
