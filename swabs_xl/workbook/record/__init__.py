"""The record, in and out of the workbook. Its types are in `domain/days/record.py`."""

from swabs_xl.workbook.record.loading import Loaded, load_record
from swabs_xl.workbook.record.storing import RECORD, RECORD_FORMAT, record_page, record_title

__all__ = ["RECORD", "RECORD_FORMAT", "Loaded", "load_record", "record_page", "record_title"]
