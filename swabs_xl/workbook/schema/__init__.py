"""Every input sheet, column and parameter.

The template, the reader, the cell validation and docs/inputs.md all come from here.
"""

from swabs_xl.workbook.schema.parameters import (
    ADVANCED,
    CONFIRMED,
    COUNT,
    CURRENCY,
    DATE,
    METHOD,
    PARAMETER_GROUPS,
    PARAMETER_ROWS,
    PLAIN_YES_NO,
    SAME_DAY,
    SEED,
    TIME_LIMIT,
    Parameter,
    is_group_heading,
    parameter_called,
)
from swabs_xl.workbook.schema.start import (
    EXAMPLE_LABEL,
    FORMAT_LABEL,
    FORMAT_VERSION,
    HALF_CHECKED,
    LAST_RUN_LABEL,
    MIXED,
    NO_RESULTS,
    RESULTS_LABEL,
    START,
    UNFINISHED,
    XLWINGS_SETTINGS,
)
from swabs_xl.workbook.schema.tables import (
    ASSIGNMENTS,
    ASSIGNMENTS_FIGURES,
    ASSIGNMENTS_WORDS,
    BLOCKED_ROUTES,
    CALENDAR,
    DISTANCES,
    DISTRICTS,
    INPUT_TABLES,
    LABS,
    PARAMETERS,
    PLAN_CSV,
    RETURNS,
    SCENARIOS,
    TEMPLATE_TABLES,
    USUAL_TRIPS,
    YES_NO,
    Column,
    Table,
)
