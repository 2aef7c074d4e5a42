"""Every input sheet, column and parameter."""
