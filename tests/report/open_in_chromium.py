"""Opens a page in headless Chromium, and prints its errors, its requests and the value of each expression."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any


class Browser:
    """Speaks the DevTools protocol over pipes, which Chromium expects as descriptors 3 and 4."""

    def __init__(self, profile: str) -> None:
        flags = ["--headless", "--disable-gpu", "--remote-debugging-pipe", f"--user-data-dir={profile}"]
        flags += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")  # it will not start as root otherwise
        command = ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 0</dev/null 1>&2', "sh", *flags]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.events: list[dict[str, Any]] = []
        self.session: dict[str, str] = {}

    def receive(self) -> dict[str, Any]:
        message = bytearray()
        while (byte := self.process.stdout.read(1)) != b"\0":
            if not byte:
                sys.exit("Chromium has ended")
            message += byte
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method: str, **params: Any) -> dict[str, Any]:
        request = {"id": len(self.events), "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while (reply := self.receive()).get("id") != request["id"]:
            pass
        return reply["result"]

    def seen(self, method: str) -> list[dict[str, Any]]:
        return [event["params"] for event in self.events if event.get("method") == method]


def inspect(browser: Browser, page: str, width: int, expressions: list[str]) -> None:
    target = browser.call("Target.createTarget", url="about:blank")
    browser.session = browser.call("Target.attachToTarget", flatten=True, **target)
    for domain in ("Page", "Network", "Runtime", "Log"):
        browser.call(f"{domain}.enable")
    browser.call(
        "Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False
    )
    loads = len(browser.seen("Page.loadEventFired"))
    browser.call("Page.navigate", url=page)
    while len(browser.seen("Page.loadEventFired")) == loads:
        browser.receive()

    for expression in expressions:
        result = browser.call("Runtime.evaluate", expression=expression)["result"]
        print(result.get("value", result.get("description")))
    for event in browser.seen("Network.requestWillBeSent"):
        if (url := event["request"]["url"]) not in (page, "data:,"):
            print("request:", url)
    for event in browser.seen("Runtime.exceptionThrown") + browser.seen("Log.entryAdded"):
        print("error:", event)


def main(file: str, width: str, *expressions: str) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        browser = Browser(profile)
        try:
            inspect(browser, Path(file).resolve().as_uri(), int(width), list(expressions))
        finally:
            browser.process.terminate()
            browser.process.wait()


if __name__ == "__main__":
    main(*sys.argv[1:])
