"""The file back end, through openpyxl."""
