"""The record, in and out of the workbook. Its types are in `domain/days/record.py`."""

from swabs_xl.workbook.record.loading import Loaded, load_record
from swabs_xl.workbook.record.storing import RECORD, record_page, record_title

__all__ = ["RECORD", "Loaded", "load_record", "record_page", "record_title"]
