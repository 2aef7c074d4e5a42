"""Cells and CSV to a Problem, a Plan or scenarios, and doubts about them."""
