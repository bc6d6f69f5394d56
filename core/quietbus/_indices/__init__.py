"""The table of indices: every result of a solved network."""
