"""A chain's export pipe in other sizes: for reuse, and for the size of least cost."""
