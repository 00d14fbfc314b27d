"""A sea with its clusters and prices, and the form in which it is stored."""
