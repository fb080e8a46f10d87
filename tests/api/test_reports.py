import io
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from PIL import Image

from portquake.errors import InputError
from portquake.i18n import ENGLISH
from portquake.readers.source import Source
from portquake.service.data.imports import preview
from portquake.service.data.previews import Destination
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.reports import file_reports
from portquake.service.inspections.visits import set_visit
from portquake.service.model.calibration import choose_model
from portquake.service.model.outcomes import add_outcomes, select_outcomes
from portquake.triage.reports import Report
from tests.helpers import causes, upload, write

pytestmark = pytest.mark.both_databases

TABLE = "port,psi,pga_gal\nNiigata,41.3,144\nKanazawa,30,250\nKushiro,12,80\n"


@pytest.fixture
def address(workspace, event):
    upload(workspace, event, {"a": TABLE})
    return f"/api/v1/events/{event}"


@pytest.fixture
def report(client, address):
    return lambda **fields: client.post(f"{address}/reports", json={"port": "JPKIJ", **fields})


def niigata(client, address, **query):
    return next(
        p for p in client.get(f"{address}/ports", query_string=query).json["ports"] if p["code"] == "JPKIJ"
    )


def test_a_report_changes_the_probability_and_the_order(client, address, report):
    def leads_kanazawa():
        ranks = {port["code"]: port["rank"] for port in client.get(f"{address}/ports").json["ports"]}
        return ranks["JPKIJ"] < ranks["JPKNZ"]

    assert report(surveyed_m=2500, total_m=5000, found=0).status_code == 201
    assert niigata(client, address)["probability"] == pytest.approx(0.443, abs=0.003)
    assert leads_kanazawa()
    # At 0.288 it falls behind.
    assert report(port="新潟港", surveyed_m=1000, found=0).status_code == 201
    assert not leads_kanazawa()
    assert report(confirmed=True).json["port"]["probability"] == 1


def test_the_total_is_asked_once_for_all_events(client, workspace, report):
    assert "total_m" in report(surveyed_m=100, found=0).json["error"]
    report(surveyed_m=100, total_m=5000, found=0)
    later = workspace.create_event("Later").id
    answer = client.post(
        f"/api/v1/events/{later}/reports", json={"port": "JPKIJ", "surveyed_m": 5000, "found": 0}
    )
    assert answer.json["port"]["finding"] == "clear"


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"surveyed_m": 4001, "found": 0}, "would pass the port's total of 5,000 m"),
        ({"surveyed_m": 1, "found": 0, "total_m": 900}, "would pass"),
        ({"surveyed_m": 100}, "Enter 0 if there were none"),
        ({"surveyed_m": -1, "found": 0}, "outside"),
        ({"found": 1.5}, "whole number"),
        ({"found": True}, "finite number"),
        ({"confirmed": "perhaps"}, "true or false"),
        ({}, "says nothing"),
        ({"port": "小木", "found": 1}, "JPOII"),
    ],
)
def test_a_bad_report_is_refused_and_changes_nothing(client, address, report, fields, words):
    revision = report(surveyed_m=1000, total_m=5000, found=0).json["revision"]
    answer = report(**fields)
    assert (answer.status_code, client.get(f"{address}/ports").json["revision"]) == (400, revision)
    assert words in answer.json["error"]


def test_corrections_and_withdrawals_are_later_entries(client, workspace, event, address, report):
    before = niigata(client, address)
    wrong = report(surveyed_m=100, total_m=5000, found=50, by="Team A").json["id"]
    right = report(surveyed_m=100, found=0, replaces=wrong).json
    assert (right["port"]["found"], right["port"]["first_verdict"]) == (0, None)
    assert report(surveyed_m=100, found=1, replaces=wrong).status_code == 404
    assert client.delete(f"{address}/reports/{right['id']}").status_code == 200
    assert (niigata(client, address), client.get(f"{address}/reports").json["reports"]) == (before, [])
    assert [entry.author for entry in workspace.view(event).history if entry.kind == "report"] == [
        "Team A",
        "",
        "",
    ]


def test_the_ranking_can_be_replayed(client, workspace, event, address, report):
    before, uploaded = niigata(client, address), workspace.view(event).data_at
    report(found=2)
    assert (
        workspace.view(event, workspace.view(event).revision_at(uploaded)).assessment.ports[0].finding is None
    )
    assert niigata(client, address, at=(uploaded + timedelta(hours=1)).isoformat()) != before
    assert client.get(f"{address}/ports?at=2020-01-01 00:00").status_code == 400


def test_a_double_submit_counts_once_and_simultaneous_reports_lose_nothing(workspace, event):
    def send(key):
        try:
            return file_reports(workspace, event, [Draft(Report("JPKIJ", 100, 0, 1000), key)])[0]
        except InputError:
            return None

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(send, ["same"] * 8))) == 1
        assert len(set(pool.map(send, "abcdefghijkl")) - {None}) == 9
    assert workspace.view(event).assessment.by_code["JPKIJ"].inspection.surveyed_m == 1000


def test_photographs_are_kept_as_they_came(client, event, address):
    picture = io.BytesIO()
    Image.new("RGB", (8, 8)).save(picture, "JPEG")

    def send(content):
        return client.post(
            f"{address}/reports",
            data={"port": "JPKIJ", "confirmed": "true", "files": (io.BytesIO(content), "a.jpg")},
        )

    assert "not a JPEG" in send(b"<svg onload=alert(1)>").json["error"]
    send(picture.getvalue())
    (digest,) = client.get(f"{address}/reports").json["reports"][0]["photos"]
    with client.get(f"/ui/photo/{event}/{digest}") as served:
        assert (served.data, served.mimetype) == (picture.getvalue(), "image/jpeg")
    assert client.get(f"/ui/photo/2024-noto/{digest}").status_code == 404


def test_a_table_of_reports_can_grow_and_be_imported_again(workspace, event, tmp_path):
    def take(text):
        found = preview(
            "reports", Destination(workspace, event, ENGLISH), Source("a", write(tmp_path, {"a": text})[0])
        )
        found.understood.store()
        return causes(found.understood.rejections)

    text = "港湾名,調査延長(km),被害箇所数,総延長(m),利用可否\n新潟港,0.5,0,2000,可\n新潟港,0.5,0,2000,可\n"
    assert take(text) == []
    assert take(text + "新潟港,0.6,2,,不可\n新潟港,0.6,0,,\n") == [
        (2, "already_in"),
        (3, "already_in"),
        (5, "past_total"),
    ]
    inspection = workspace.view(event).assessment.by_code["JPKIJ"].inspection
    assert (inspection.surveyed_m, inspection.found) == (1600, 2)


def test_reports_move_a_port_along_the_board(workspace, event, report):
    def visit():
        found = workspace.view(event).visits["JPKIJ"]
        return found.status, found.team

    set_visit(workspace.database, event, "JPKIJ", "assigned", "A")
    report(surveyed_m=500, total_m=1000, found=0)
    assert visit() == ("under_way", "A")
    set_visit(workspace.database, event, "JPKIJ", "unreachable", "A")
    assert visit() == ("unreachable", "A")
    report(surveyed_m=500, found=0)
    assert visit() == ("done", "A")


def test_a_finished_events_outcomes_at_measured_ports_enter_a_model_once(workspace, event, report):
    for port, found in (("JPKIJ", 3), ("JPKNZ", 0), ("JPKUH", 0), ("JPNNO", 2)):
        report(port=port, surveyed_m=1000 if port != "JPKIJ" else 500, total_m=1000, found=found)
    with pytest.raises(InputError, match="not finished"):
        select_outcomes(workspace, workspace.view(event))
    set_visit(workspace.database, event, "JPKIJ", "done", "")
    assert causes(select_outcomes(workspace, workspace.view(event)).excluded) == [(None, "too_weak")]
    model = add_outcomes(workspace, workspace.view(event), "Test")
    assert model.data.cases[264:] == ((41.3, True), (30, False))
    choose_model(workspace, None, model)
    assert select_outcomes(workspace, workspace.view(event)).kept == ()
    with pytest.raises(InputError, match="real event"):
        select_outcomes(workspace, workspace.view("2024-noto"))
