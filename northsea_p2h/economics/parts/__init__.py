"""The links of a supply chain. `assumptions.year.MODELS` gives each its name in a set."""
