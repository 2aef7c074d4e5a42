"""The workbook's buttons, and the set-up that they need."""

from swabs_xl.button.clicking import run_button
