"""Cells in and out: a Book hands over Grids, and takes Pages. It knows no schema."""
