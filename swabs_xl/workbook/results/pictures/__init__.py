"""The map and the charts, drawn with matplotlib. Import late: it takes a second to load."""
