"""The format version, and the labels by which the Start sheet is read."""

FORMAT_VERSION = 4
START = "Start"
# On Start, each of these labels has its value in the next cell to the right.
FORMAT_LABEL = "swabs-xl format"
LAST_RUN_LABEL = "Last run"
RESULTS_LABEL = "Results"
NO_RESULTS = "None yet."
EXAMPLE_LABEL = "Example"
UNFINISHED = "WARNING: Next day did not finish."  # how Results starts, until it has
MIXED = "WARNING: the result sheets are partly old and partly new. Do not use them. Solve again."
HALF_CHECKED = "WARNING: the check did not finish. Do not use the results. Use Check my changes."
XLWINGS_SETTINGS = "xlwings.conf"  # a hidden sheet, which the add-in reads
