"""Cells in, cells out: the schema, the readers, the layout and the back ends."""
