"""The live back end: an open workbook, through xlwings. See docs/xlwings.md."""
