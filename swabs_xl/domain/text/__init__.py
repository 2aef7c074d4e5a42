"""Names, figures and money as people write them."""
