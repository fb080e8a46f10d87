import io

import pytest

import portquake
from portquake import limits
from tests.helpers import NOTO, as_bytes
from tests.synthetic import components, knet_station, rows

EVENTS = "/api/v1/events"


def post(client, event, files, **fields):
    parts = [(io.BytesIO(as_bytes(content)), name) for name, content in files.items()]
    return client.post(f"{EVENTS}/{event}/files", data={"files": parts, **fields})


def test_from_a_new_event_to_its_ports(client):
    assert client.get("/healthz").status_code == 200
    created = client.post(EVENTS, json={"name": "<b>能登</b>"}).json
    assert post(client, created["id"], {"noto.csv": NOTO.read_bytes()}).json["rejected"] == []
    listed = client.get(EVENTS).json["events"][0]
    assert (listed["id"], listed["name"]) == (created["id"], "<b>能登</b>")
    assert listed["revision"] > created["revision"]
    assert client.get(f"{EVENTS}/{created['id']}/ports").json["ports"] == portquake.assess([NOTO])["ports"]


def test_rejections_are_named_in_the_language_asked_for(client, event):
    (rejected,) = post(client, event, knet_station(30) | {"空.csv": b""}).json["rejected"]
    assert (rejected["file"], rejected["reason"][:17]) == ("空.csv", "The file is empty")
    assert "空です" in client.get(f"{EVENTS}/{event}/ports?lang=ja").json["rejected"][0]["reason"]


def test_fields_say_what_a_file_does_not_and_an_upload_can_be_withdrawn(client, event):
    answer = post(
        client, event, {"a": rows(*components(30).values())}, unit="gal", dt="0.01", station="釧路-G"
    ).json
    assert client.get(f"{EVENTS}/{event}/ports").json["ports"][0]["psi"] == pytest.approx(30, rel=0.001)
    assert client.delete(f"{EVENTS}/{event}/uploads/{answer['upload']}").status_code == 200
    assert client.get(f"{EVENTS}/{event}/ports").json["ports"][0]["basis"] == "no_data"


def test_more_files_than_flask_takes_by_default(client, event):
    answer = post(client, event, {f"{n}.csv": f"station,psi\nS{n},1\n" for n in range(1100)})
    assert answer.json["readings"] == 1100


@pytest.mark.parametrize(("limit", "value"), [("FILES", 2), ("UPLOAD_BYTES", 1000)])
def test_an_upload_past_a_limit_stores_nothing(client, workspace, event, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    answer = post(client, event, knet_station(30))
    assert (answer.status_code, "smaller lots" in answer.json["error"]) == (413, True)
    assert (workspace.view(event).files, list((workspace.folder / "staging").iterdir())) == ((), [])


def test_an_upload_that_is_cut_off_stores_nothing(client, workspace, event):
    body = b'--x\r\nContent-Disposition: form-data; name="files"; filename="a"\r\n\r\nport,psi\nKobe,6'
    answer = client.post(f"{EVENTS}/{event}/files", data=body, content_type="multipart/form-data; boundary=x")
    assert (answer.status_code, workspace.view(event).files) == (400, ())


@pytest.mark.parametrize(
    "body",
    [None, [], {}, {"name": " "}, {"name": 3}, {"name": "x" * 300}, {"name": "a", "origin_time": "soon"}],
)
def test_a_bad_event_is_refused_with_a_reason(client, body):
    answer = client.post(EVENTS, json=body)
    assert (answer.status_code, bool(answer.json["error"])) == (400, True)


def test_what_cannot_be_done_says_why(client, event):
    assert client.get(f"{EVENTS}/nothing/ports").status_code == 404
    assert client.delete(f"{EVENTS}/{event}/uploads/999").status_code == 404
    assert "files" in client.post(f"{EVENTS}/{event}/files", json={}).json["error"]
    assert "past example" in post(client, "2024-noto", {"a": "port,psi\nKobe,6\n"}).json["error"]


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example:8050"},
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:9999"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_other_sites_and_names_are_refused(client, headers):
    assert client.post(EVENTS, json={"name": "x"}, headers=headers).status_code == 403
    assert client.get(EVENTS, headers=headers).status_code == 403
    assert len(client.get(EVENTS, headers={"Origin": "http://localhost"}).json["events"]) == 5
