"""The relaxation as an LP, whose columns and rows come in as they are needed."""
