"""What the browser tests do to the page, whichever part of it they are about."""

import json
import re
from typing import Any, Self

from playwright.sync_api import Browser, ConsoleMessage, Page, expect

import quietbus
from builder.common import NODE_MODULES

PATIENCE_MS = 30_000
BOOT_PATIENCE_MS = 90_000

_LOCAL = ("http://127.0.0.1:", "file:", "data:", "blob:", "about:")


class Profile:
    """A browser profile whose tabs are watched for errors and for requests to other hosts."""

    def __init__(self, browser: Browser, **options: Any) -> None:
        defaults: dict[str, Any] = {
            "viewport": {"width": 1440, "height": 900},
            "locale": "en-GB",
            "permissions": ["clipboard-read", "clipboard-write"],
            "service_workers": "block",
        }
        self.context = browser.new_context(**{**defaults, **options})
        self.context.set_default_timeout(PATIENCE_MS)
        self.requests: list[str] = []
        self._errors: list[str] = []
        self._expected: list[re.Pattern[str]] = []
        self.context.on("request", lambda request: self.requests.append(request.url))
        self.context.on("weberror", lambda event: self._errors.append(str(event.error)))
        self.context.on("console", self._hear)

    def _hear(self, line: ConsoleMessage) -> None:
        if line.type == "error":
            self._errors.append(line.text)

    def new_page(self) -> Page:
        return self.context.new_page()

    def allow_errors(self, pattern: str) -> None:
        """For a test that causes a fault on purpose: console errors that match are no failure."""
        self._expected.append(re.compile(pattern))

    def check(self) -> None:
        errors = [text for text in self._errors if not any(p.search(text) for p in self._expected)]
        foreign = [url for url in self.requests if not url.startswith(_LOCAL)]
        self._errors.clear()
        self.requests.clear()
        assert not errors, "The console shows errors:\n" + "\n".join(errors)
        assert not foreign, f"The page asked other hosts: {foreign}"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.context.close()
        self.check()


def wait_ready(page: Page) -> Page:
    """Waits for the first live result."""
    html = page.locator("html")
    expect(html).not_to_have_attribute("data-engine", "loading", timeout=BOOT_PATIENCE_MS)
    assert html.get_attribute("data-engine") == "ready", page.locator("body").inner_text()[:2000]
    return page


def settle(page: Page) -> None:
    """Waits until what is on screen answers the last edit."""
    expect(page.locator("html")).not_to_have_attribute("data-results", "pending")


def fragment(study: dict[str, Any]) -> str:
    """The link to a study, from "#" on."""
    return quietbus.link(study)


def open_study(page: Page, study: dict[str, Any]) -> None:
    """Pastes a study's link into a tab that already shows the site, and waits for its results."""
    page.evaluate(
        """(hash) => new Promise((heard) => {
            history.replaceState(history.state, "", location.pathname);
            addEventListener("hashchange", () => heard(), { once: true });
            location.hash = hash;
        })""",
        fragment(study),
    )
    settle(page)


def indices(page: Page) -> dict[str, Any]:
    """Every index on screen by path, unrounded. One that is shown twice must agree with itself."""
    pairs = page.locator("[data-index]").evaluate_all(
        "(shown) => shown.map(({ dataset }) => [dataset.index, dataset.value])"
    )
    values: dict[str, Any] = {}
    for path, text in pairs:
        value = json.loads(text or "null")
        assert values.setdefault(path, value) == value, f"{path} is shown with two values"
    return values


def axe_violations(page: Page) -> list[str]:
    """What axe-core finds serious or critical in the present view."""
    # What waits for an answer is faded meanwhile.
    expect(page.locator("main [aria-busy=true]:visible")).to_have_count(0)
    if not page.evaluate("'axe' in window"):
        page.evaluate((NODE_MODULES / "axe-core/axe.min.js").read_text(encoding="utf-8"))
    found = page.evaluate("axe.run({ resultTypes: ['violations'] }).then((result) => result.violations)")
    return [
        f"{rule['id']}: {node['html'][:150]} {node.get('failureSummary', '')}"
        for rule in found
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]
