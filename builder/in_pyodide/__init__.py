"""Python that runs inside Pyodide. web/tools/python.mjs starts the scripts, with their folder at /job."""
