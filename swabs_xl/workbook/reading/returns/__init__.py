"""The morning's figures, as people send them. docs/returns.md gives the rules in words."""
