"""The input sheets, as a Problem and its scenarios."""
