"""Finding a table on a sheet, whatever it holds: its header, its rows and the places they name."""
