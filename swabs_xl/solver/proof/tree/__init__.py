"""Branch, cut and price on SCIP's LP solver, for a day of a state's size. See docs/bounds.md."""
