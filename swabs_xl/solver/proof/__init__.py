"""Lower bounds from a relaxation. docs/bounds.md has the arguments."""
