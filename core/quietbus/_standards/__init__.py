"""The standards: one file each, registered in `limits.py`."""
