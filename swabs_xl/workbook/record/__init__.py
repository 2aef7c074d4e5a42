"""The record, in and out of the workbook. Its types are in `domain/days/record.py`."""
