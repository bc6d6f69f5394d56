"""Finds, or installs, the programs that the tests drive: browsers, ngspice and pdftotext."""

import os
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Browser, Playwright, sync_playwright

from builder.common import BuildError, lock, run, say

# By Debian package: the names that its program has on any system.
_NAMES = {
    "chromium": ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"],
    "firefox-esr": ["firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox"],
    "ngspice": ["ngspice"],
    "poppler-utils": ["pdftotext"],
    "webkit2gtk-driver": ["WebKitWebDriver"],
    "xvfb": ["Xvfb"],
}
_FONTS = ["fonts-dejavu-core", "fonts-liberation"]


def find(package: str) -> str | None:
    return next(filter(None, map(shutil.which, _NAMES[package])), None)


def install_missing() -> None:
    """As root on Debian, installs everything. Elsewhere gets Playwright's Chromium, and names the rest."""
    with lock("programs"):
        try:
            if _missing() and _is_root_on_debian():
                _install_debians(_missing())
            elif "chromium" in _missing():
                say("Downloading Chromium for the tests")
                run("download Chromium", sys.executable, "-m", "playwright", "install", "chromium")
        except BuildError as error:
            say(str(error))
        if missing := _missing():
            remedy = f"sudo apt-get install {' '.join(missing)}"
            if os.environ.get("CI"):
                raise BuildError(f"In CI every test must run. Install what they need, on Debian by: {remedy}")
            say(f"Some tests will be skipped. To run them, on Debian: {remedy}")


def _missing() -> list[str]:
    missing = [package for package in _NAMES if not find(package)]
    if "chromium" in missing:
        with sync_playwright() as playwright:
            if has_chromium(playwright):
                missing.remove("chromium")
    return missing


def _install_debians(packages: list[str]) -> None:
    say(f"Installing {', '.join(packages)}")
    quiet = {"DEBIAN_FRONTEND": "noninteractive"}
    run("update the list of packages", "apt-get", "update")
    options = ["--yes", "--no-install-recommends"]
    run("install the test programs", "apt-get", "install", *options, *packages, *_FONTS, env=quiet)


def _is_root_on_debian() -> bool:
    if sys.platform != "linux" or os.geteuid() != 0:
        return False
    release = Path("/etc/os-release")
    return release.exists() and "ID=debian" in release.read_text().splitlines()


def has_chromium(playwright: Playwright) -> bool:
    return bool(find("chromium")) or Path(playwright.chromium.executable_path).exists()


def launch_chromium(playwright: Playwright) -> Browser:
    """The system's Chromium if there is one, otherwise Playwright's own."""
    only_this_computer = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    arguments = ["--disable-gpu", "--disable-quic", only_this_computer]
    return playwright.chromium.launch(executable_path=find("chromium"), args=arguments)
