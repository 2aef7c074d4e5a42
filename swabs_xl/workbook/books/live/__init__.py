"""The live back end: an open workbook, through xlwings. docs/xlwings.md explains each call."""
