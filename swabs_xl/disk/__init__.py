"""Whole files, for doors and jobs alike."""
