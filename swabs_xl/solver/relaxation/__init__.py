"""Families of trips, and the least that each can cost. docs/bounds.md has the arguments."""
