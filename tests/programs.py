"""Outside programs that tests need. Where one is missing its tests are skipped, but never in CI."""

import os

import pytest

from builder import programs


def missing(package):
    """Ends a test that cannot run without this Debian package."""
    reason = f"needs {package}, which is not installed (on Debian: sudo apt-get install {package})"
    if os.environ.get("CI"):
        pytest.fail(f"This test {reason}. In CI no test is skipped for that.", pytrace=False)
    pytest.skip(reason)


def needed(package):
    """The path of this Debian package's program."""
    return programs.find(package) or missing(package)
