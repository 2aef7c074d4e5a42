"""Lower bounds from a relaxation that SCIP solves. docs/bounds.md has the arguments."""
