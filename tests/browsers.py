"""Debian's Chromium and Firefox. Playwright cannot drive the second, so that gets the same few methods."""

import json
import socket
import subprocess
from contextlib import contextmanager

from playwright.sync_api import sync_playwright
from programs import program, wait_for

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# It picks a free port on loopback, and can look up no host.
PREFERENCES = {"marionette.port": 0, "network.dns.disabled": True, "general.smoothScroll": False}
KEYS = {"Enter": "\ue007", "Escape": "\ue00c", "Tab": "\ue004", "ArrowUp": "\ue013", "ArrowRight": "\ue014"}


@contextmanager
def chromium():
    path = program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@contextmanager
def firefox(profile):
    command = [program("firefox-esr"), "--headless", "--marionette", "--no-remote", "--profile", profile]
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port = profile / "MarionetteActivePort"
            wait_for(lambda: port.exists() and port.read_text().strip(), 180)
            address = "127.0.0.1", int(port.read_text())
            with socket.create_connection(address) as connection, connection.makefile("rwb") as stream:
                yield FirefoxPage(stream)
        finally:
            process.terminate()


class FirefoxPage:
    """Speaks Marionette, in which each message is JSON after its length and a colon."""

    def __init__(self, stream):
        self._stream, self.keyboard, self.mouse = stream, self, self
        self._receive()
        self._ask("NewSession")

    def _receive(self):
        size = b"".join(iter(lambda: self._stream.read(1) or b":", b":"))
        return json.loads(self._stream.read(int(size)))

    def _ask(self, command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, answer = self._receive()
        assert error is None, error
        return answer.get("value") if isinstance(answer, dict) else answer

    def _element(self, selector):
        return next(iter(self._ask("FindElement", using="css selector", value=selector).values()))

    def _act(self, kind, *actions):
        self._ask("PerformActions", actions=[{"type": kind, "id": kind, "actions": actions}])

    def set_viewport_size(self, screen):
        """A window of Firefox is at least 500 pixels wide."""
        self._ask("SetWindowRect", width=screen["width"], height=screen["height"] + 90)

    def goto(self, url):
        self._ask("Navigate", url="about:blank")
        self._ask("Navigate", url=url)

    def evaluate(self, expression):
        return self._ask("ExecuteScript", script=f"return {expression}", args=[])

    def inner_text(self, selector):
        return self.evaluate(f"document.querySelector({json.dumps(selector)}).innerText")

    def get_attribute(self, selector, name):
        return self._ask("GetElementAttribute", id=self._element(selector), name=name)

    def click(self, selector):
        self._ask("ElementClick", id=self._element(selector))

    def focus(self, selector):
        self.evaluate(f"document.querySelector({json.dumps(selector)}).focus()")

    def fill(self, selector, text):
        self._ask("ElementClear", id=self._element(selector))
        self._ask("ElementSendKeys", id=self._element(selector), text=text)

    def press(self, key):
        self._act("key", *({"type": kind, "value": KEYS.get(key, key)} for kind in ("keyDown", "keyUp")))

    def move(self, x, y):
        self._act("pointer", {"type": "pointerMove", "x": round(x), "y": round(y)})

    def down(self):
        self._act("pointer", {"type": "pointerDown", "button": 0})

    def up(self):
        self._act("pointer", {"type": "pointerUp", "button": 0})
