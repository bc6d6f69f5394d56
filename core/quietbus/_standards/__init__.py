"""The limits of each standard."""
