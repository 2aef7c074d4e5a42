"""Changes to the user's own cells."""
