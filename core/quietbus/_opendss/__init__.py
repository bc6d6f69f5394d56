"""The language of OpenDSS, in which each element writes itself."""
