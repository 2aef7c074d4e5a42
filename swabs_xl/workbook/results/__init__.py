"""A Result to pages, and to sentences."""
