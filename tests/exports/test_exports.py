import csv
import io
import re

import geopandas
import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from portquake.ports.register import Port
from portquake.records import Flag, Position
from portquake.service.briefing.drills import drill_from_scenario
from portquake.service.compare.priority import set_pin
from portquake.service.ports.register import save_ports
from portquake.triage.drill import NANKAI
from tests.helpers import NOTO, PORTS, causes, upload

HOSTILE = '=HYPERLINK("x")<b>&amp;😀'


def fetch(client, event, path):
    with client.get(f"/api/v1/events/{event}/{path}") as answer:
        assert answer.status_code == 200
        return answer.data


def pages(pdf):
    return [re.sub(r"\s+", " ", page.extract_text()) for page in PdfReader(io.BytesIO(pdf)).pages]


def test_each_form_holds_the_ranking(client):
    ports = client.get("/api/v1/events/2024-noto/ports").json["ports"]
    niigata = [port["code"] for port in ports].index("JPKIJ")
    data = fetch(client, "2024-noto", "export.csv")
    assert data.startswith(b"\xef\xbb\xbfmark,code") and data.endswith(b"\r\n")  # noqa: PT018
    header, *cells = load_workbook(io.BytesIO(fetch(client, "2024-noto", "export.xlsx"))).active.values
    layer = geopandas.read_file(io.BytesIO(fetch(client, "2024-noto", "export.geojson")))
    for rows in (
        list(csv.DictReader(io.StringIO(data.decode("utf-8-sig")))),
        [dict(zip(header, c, strict=True)) for c in cells],
        layer.to_dict("records"),
    ):
        assert [(row["name_ja"], row["basis"], row["mark"]) for row in rows] == [
            (p["name_ja"], p["basis"], "Past example") for p in ports
        ]
        assert float(rows[niigata]["probability"]) == pytest.approx(0.718, abs=0.001)
    assert layer.geometry[niigata].coords[0] == (139.0611, 37.9406)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_imports_again_with_its_doubts_and_without_its_estimates(client, workspace, event, form):
    upload(workspace, event, {"noto": NOTO.read_bytes(), "half": "port,psi_ns,psi_ew\nIshigaki,3,\n"})
    again = workspace.create_event("Again").id
    receipt = upload(workspace, again, {"export": fetch(client, event, f"export.{form}")})
    measured = {r.port.code: r for r in workspace.view(again).assessment.ports if r.basis == "measured"}
    assert {code: r.psi for code, r in measured.items()} == {
        "JPFTX": 78.2,
        "JPKNZ": 64.5,
        "JPKIJ": 41.3,
        "JPISG": 3,
    }
    assert Flag.MISSING_HORIZONTAL in measured["JPISG"].flags
    assert {cause for _, cause in causes(receipt.rejections)} == {"not_measured"}


def test_users_text_stays_text(client, workspace):
    event = workspace.create_event(HOSTILE).id
    save_ports(workspace.database, [Port("X1", HOSTILE, "", Position(37.4, 137))])
    upload(workspace, event, {"noto": NOTO.read_bytes()})
    set_pin(workspace.database, event, "X1", HOSTILE)
    row = next(csv.DictReader(io.StringIO(fetch(client, event, "export.csv").decode("utf-8-sig"))))
    assert row["name_ja"] == row["pinned"] == row["event"] == f"'{HOSTILE}"
    cell = load_workbook(io.BytesIO(fetch(client, event, "export.xlsx"))).active["B2"]
    assert (cell.value, cell.data_type) == (HOSTILE, "s")
    assert HOSTILE[:-1] in pages(fetch(client, event, "export.pdf"))[0]


def test_bulletins_are_numbered_frozen_and_tell_what_changed(client, workspace, event):
    def issue():
        return client.post(f"/api/v1/events/{event}/bulletins").json

    upload(workspace, event, {"noto": NOTO.read_bytes()})
    first = issue()
    frozen = fetch(client, event, "bulletins/1.pdf")
    client.post(f"/api/v1/events/{event}/reports", json={"port": "JPKIJ", "confirmed": True})
    second = issue()
    assert (first["number"], second["number"], fetch(client, event, "bulletins/1.pdf")) == (1, 2, frozen)

    one, *rest = pages(fetch(client, event, "bulletins/2.pdf"))
    unknown = len(PORTS) - len(workspace.view(event).assessment.ranked)
    for words in (
        "No. 2",
        "Damage is confirmed at 1 port: Niigata",
        "OpenStreetMap",
        f"{unknown} ports: unknown",
    ):
        assert words in one
    for words in (
        "Niigata: Inspect promptly → Damage confirmed",
        "Wajima",
        "Tsunami",
        f"data revision {second['revision']}",
        "Logistic curve",
    ):
        assert words in " ".join(rest)
    assert "Niigata: Inspect promptly → Damage confirmed" in second["text"]
    japanese = PdfReader(io.BytesIO(fetch(client, event, "bulletins/2.pdf?lang=ja"))).pages[0]
    assert "第2報" in japanese.extract_text().replace(" ", "")
    assert (round(japanese.mediabox.width), round(japanese.mediabox.height)) == (595, 842)
    assert client.get(f"/api/v1/events/{event}/bulletins/3.pdf").status_code == 404


def test_a_bulletin_with_no_data_does_not_say_that_all_is_well(client, event):
    text = pages(fetch(client, event, "export.pdf"))[0]
    assert ("Nothing is known of any port" in text, "at no port" in text) == (True, False)


def test_a_drill_is_marked_on_every_export_and_cannot_enter_a_real_event(client, workspace, event):
    drill = drill_from_scenario(workspace, NANKAI, 1, 0).id
    data = fetch(client, drill, "export.csv")
    assert data.decode().count("\n訓練 / DRILL,") == len(PORTS)
    assert all("訓練 / DRILL" in page for page in pages(fetch(client, drill, "export.pdf")))
    assert load_workbook(io.BytesIO(fetch(client, drill, "export.xlsx"))).active["A2"].value == "訓練 / DRILL"
    assert "訓練 / DRILL" in fetch(client, drill, "export.geojson").decode()
    upload(workspace, event, {"drill.csv": data})
    assert (workspace.view(event).assessment.ranked, causes(workspace.view(event).rejections)) == (
        [],
        [(None, "drill_data")],
    )


def test_the_commands_export_too(command, workspace, tmp_path):
    assert (
        command(
            "export", tmp_path / "stored.geojson", "--event", "1995-kobe", "--data-dir", workspace.folder
        )[0]
        == 0
    )
    assert command("assess", NOTO, "--output", tmp_path / "loose.xlsx")[0] == 0
    assert geopandas.read_file(tmp_path / "stored.geojson")["code"][0] == "JPAMX"
    assert load_workbook(tmp_path / "loose.xlsx").active["A2"].value == "JPFTX"
    assert "does not end in" in command("export", tmp_path / "a.doc", "--data-dir", workspace.folder)[2]
    assert "no Portquake data" in command("export", tmp_path / "a.csv", "--data-dir", tmp_path / "typo")[2]
