"""The map and the charts, drawn with matplotlib. Import late: it takes a second to load."""

import logging

# On macOS, xlwings shows anything on standard error as a failure, even a note about fonts.
logging.getLogger("matplotlib").setLevel(logging.ERROR)
