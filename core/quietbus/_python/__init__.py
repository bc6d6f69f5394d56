"""The public Python functions. Each calls the same `_api` function as the commands and the page."""
