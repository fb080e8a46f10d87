"""Start a real server and a real browser, for the browser tests and the benchmarks."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

from tests.helpers import ROOT

# No graphics card, as on an officer's PC; and none of Chromium's own traffic.
_FLAGS = [
    "--disable-gpu",
    "--disable-3d-apis",
    "--disable-background-networking",
    "--disable-component-update",
]


class Server:
    def __init__(self, data_dir, *options, program=(sys.executable, ROOT / "app.py"), cwd=None):
        self.command, self.cwd = [*program, "--data-dir", data_dir, *options], cwd
        self.port = "0"

    def start(self):
        command = [*map(str, self.command), "--port", self.port]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, cwd=self.cwd)
        self.url, self.port = re.search(
            r"(http://127\.0\.0\.1:(\d+))/", self.process.stdout.readline().decode()
        ).groups()
        return self

    def stop(self):
        """Kill it, as a power cut would."""
        self.process.kill()
        self.process.communicate()

    __enter__ = start

    def __exit__(self, *_):
        self.stop()


def chromium_path():
    names = (
        os.environ.get("PORTQUAKE_CHROMIUM", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
        "msedge",
    )
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    # Imported here, so that a server can be started where no browser is installed.
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_FLAGS)
        yield browser
        browser.close()


def choose_files(page, paths):
    """Hand files to the open Add data dialog, and wait for its review."""
    with page.expect_file_chooser() as chooser:
        page.click("[data-pick=files]")
    chooser.value.set_files(paths)
    page.wait_for_selector("[data-action=store]", timeout=300_000)
