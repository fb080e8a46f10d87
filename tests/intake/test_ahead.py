"""Measuring while files arrive must give what measuring afterwards gives. The records are synthetic."""

import hashlib

import pytest
import requests

from tests.serving import Server
from tests.synthetic import knet_station


def test_a_large_upload_to_a_real_server_keeps_every_file_and_refusal(workspace):
    files = {}
    for number in range(90):
        files |= knet_station(10 + number, f"S{number:05}")
    files["S00070.EW"] = files["S00070.EW"][:-2000]
    # A second copy comes long after its record was taken to be whole.
    files["late.NS"] = knet_station(99, "S00003")["S00003.NS"]
    with Server(workspace.folder) as server:
        parts = [("files", item) for item in files.items()]
        receipt = requests.post(f"{server.url}/api/v1/files", files=parts, timeout=300).json()
    assert [row["file"] for row in receipt["rejected"]] == ["S00070.EW"]
    view = workspace.view(receipt["filed"][0]["event"])
    psi = {station.name: station.psi for station in view.assessment.stations}
    assert psi.pop("S00003") == pytest.approx(99, rel=0.005)
    expected = {f"S{number:05}": 10 + number for number in range(90) if number != 3}
    assert psi == pytest.approx(expected, rel=0.005)
    stored = {file.name: workspace.originals.path(file.sha256).read_bytes() for file in view.files}
    assert stored == files
    assert all(file.sha256 == hashlib.sha256(files[file.name]).hexdigest() for file in view.files)
