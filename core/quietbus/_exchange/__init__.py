"""A study in another program's language."""

from .opendss import Export, opendss_script

__all__ = ["Export", "opendss_script"]
