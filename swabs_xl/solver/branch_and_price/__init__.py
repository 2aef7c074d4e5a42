"""Raise the LP's bound by cuts and by branching."""
