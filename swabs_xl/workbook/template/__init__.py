"""The workbook that people fill in: its sheets, its macro and its example."""
