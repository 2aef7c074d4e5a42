"""The problem, its plans and their prices. Knows no cell, file or solver."""
