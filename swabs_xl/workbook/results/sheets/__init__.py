"""One file for each result sheet, or family of them."""
