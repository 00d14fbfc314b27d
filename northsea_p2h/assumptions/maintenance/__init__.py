"""Reads the files that `[parts.vessels]` names, and hands their values to the cost model."""
