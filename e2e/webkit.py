"""Drives WebKitGTK, which has Safari's engine, by plain WebDriver on a virtual display."""

import http.client
import json
import os
import signal
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from e2e.driver import BOOT_PATIENCE_MS

_PATIENCE_S = 2 * BOOT_PATIENCE_MS / 1000
_BROWSERS = ("lib/*/webkit2gtk-4.*/MiniBrowser", "lib*/webkit2gtk-4.*/MiniBrowser")


class Window:
    """One WebDriver session."""

    def __init__(self, port):
        self._port, self._path = port, "/session"
        browser = next(path for pattern in _BROWSERS for path in Path("/usr").glob(pattern))
        options = {"binary": str(browser), "args": ["--automation"]}
        wanted = {"webkitgtk:browserOptions": options, "timeouts": {"script": int(1000 * _PATIENCE_S)}}
        self._path += "/" + self._post("", capabilities={"alwaysMatch": wanted})["sessionId"]

    def _post(self, path, **body):
        connection = http.client.HTTPConnection("127.0.0.1", self._port, timeout=_PATIENCE_S + 10)
        try:
            connection.request("POST", self._path + path, json.dumps(body))
            response = connection.getresponse()
            value = json.load(response)["value"]
        finally:
            connection.close()
        assert response.status == 200, value
        return value

    def goto(self, url):
        self._post("/url", url=url)

    def evaluate(self, expression):
        return self._post("/execute/sync", script=f"return {expression}", args=[])

    def wait_for(self, selector):
        script = """const [selector, seen] = arguments;
            const look = () => document.querySelector(selector) && seen();
            const changes = { subtree: true, childList: true, attributes: true };
            new MutationObserver(look).observe(document, changes);
            look();"""
        self._post("/execute/async", script=script, args=[selector])


@contextmanager
def _running(*command, **options):
    """A program that is ended afterwards, with all that it has started."""
    with subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGTERM)


def _wait_until_listening(port, process):
    """The driver gives no sign that it is ready."""
    deadline = time.monotonic() + _PATIENCE_S
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as attempt:
            if attempt.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise RuntimeError("WebKitWebDriver did not start.")


@contextmanager
def window(driver, xvfb, home):
    """A fresh browser that keeps its files under `home`."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with ExitStack() as stack:
        screen = ("-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1440x900x24")
        display = stack.enter_context(_running(xvfb, *screen, stdout=subprocess.PIPE)).stdout.readline()
        environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(home),
            "DISPLAY": f":{int(display)}",
            "WEBKIT_DISABLE_COMPOSITING_MODE": "1",
        }
        _wait_until_listening(port, stack.enter_context(_running(driver, f"--port={port}", env=environment)))
        yield Window(port)
