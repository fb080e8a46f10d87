"""The wheel holds all that the dashboard needs. `.ci/run` also installs from a git URL into a bare venv."""

import subprocess
import sys

from playwright.sync_api import expect

from tests.helpers import ROOT
from tests.serving import Server


def test_the_wheel_serves_the_map_outside_the_checkout(visit, tmp_path):
    def run(*words):
        return subprocess.run([sys.executable, *words], check=True, capture_output=True, cwd=tmp_path).stdout

    run("-m", "build", "--wheel", "--no-isolation", "--outdir", "dist", ROOT)
    run("-m", "zipfile", "--extract", *(tmp_path / "dist").iterdir(), "site")
    with Server("data", program=(sys.executable, tmp_path / "site" / "app.py"), cwd=tmp_path) as installed:
        page = visit(at=installed)
        expect(page.locator(".marker[data-port=JPWJM]")).to_contain_text("Wajima")
        assert "PSI" in page.request.get(f"{installed.url}/help").text()
        assert page.request.get(f"{installed.url}/ui/shapes/land.geojson").json()["features"]
        page.close()
