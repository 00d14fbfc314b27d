"""Questions to a finished run: supply curves, demands, differences and losses."""
