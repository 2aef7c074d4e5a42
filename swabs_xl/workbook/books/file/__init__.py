"""The file back end. openpyxl reads cells and draws our sheets, which are grafted into the file."""
