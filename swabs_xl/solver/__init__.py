"""Methods, bounds and SCIP models. Sees no cell and no file."""
