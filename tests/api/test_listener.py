"""The real server on loopback: what it does with a body before, and instead of, reading it."""

import errno
import json
import socket
import threading
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path

import pytest
from flask import request

from portquake import limits
from portquake.api import create_server, waiting
from portquake.api.guard import Reach
from portquake.api.listener import Listener, behind_proxy, listen
from portquake.api.multipart import receive
from portquake.service.staging import temporary_staging
from portquake.store import accounts

FORM = {"Content-Type": "multipart/form-data; boundary=edge"}
TABLE = b"port,psi\nKobe,50\n"


def form(content, name="a.csv"):
    head = f'--edge\r\nContent-Disposition: form-data; name="files"; filename="{name}"\r\n\r\n'
    return head.encode() + content + b"\r\n--edge--\r\n"


@contextmanager
def serving(application):
    listening = listen("127.0.0.1", 0)
    listener, port = Listener(listening, application), listening.getsockname()[1]
    thread = threading.Thread(target=listener.run)
    thread.start()
    try:
        ask(port, "GET", "/healthz")
        yield port
    finally:
        listener.stop()
        thread.join()


@pytest.fixture
def port(workspace):
    with serving(create_server(workspace, Reach())) as number:
        yield number


def ask(port, method, path, body=None, headers=FORM):
    """Send all of a request before reading the answer, as browsers do."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request(method, path, body, headers)
        answer = connection.getresponse()
        return answer.status, json.load(answer)


def announce(port, path, length, **headers):
    """Send only the headers of a POST."""
    connection = socket.create_connection(("127.0.0.1", port), timeout=60)
    lines = {"Host": f"127.0.0.1:{port}", "Content-Length": length, **FORM, **headers}
    head = "".join(f"{name}: {value}\r\n" for name, value in lines.items())
    connection.sendall(f"POST {path} HTTP/1.1\r\n{head}\r\n".encode())
    return connection


def answer_on(connection):
    answer = HTTPResponse(connection)
    answer.begin()
    assert answer.headers["Content-Type"] == "application/json"
    return answer.status, json.load(answer)["error"]


def staged(workspace):
    return [path for path in (workspace.folder / "staging").rglob("*") if path.is_file()]


def test_a_stranger_or_a_viewer_is_refused_before_a_byte_of_the_body_is_sent(workspace, event, port):
    token = accounts.add_secret(workspace.database, "reader", "viewer", "token")
    for status, headers in (
        (401, {}),
        (403, {"Authorization": f"Bearer {token}"}),
        (403, {"Origin": "http://localhost:1"}),
    ):
        with announce(port, f"/api/v1/events/{event}/files", 10**9, **headers) as connection:
            assert answer_on(connection)[0] == status


@pytest.mark.parametrize(
    ("path", "length", "words"),
    [
        ("/api/v1/files", limits.UPLOAD_BYTES + 1, "larger than 4 GB"),
        ("/api/v1/files?lang=ja", limits.UPLOAD_BYTES + 1, "4 GBを超えて"),
        ("/api/v1/events", 33 * limits.MB, "32,768 KB"),
        ("/login", 5000, "4 KB"),
    ],
)
def test_an_oversized_body_is_refused_on_its_length(port, path, length, words):
    with announce(port, path, length) as connection:
        status, error = answer_on(connection)
    assert status == 413
    assert words in error


def test_a_client_that_sends_everything_first_still_reads_its_refusal(workspace, port):
    accounts.add_secret(workspace.database, "reader", "viewer", "token")
    assert ask(port, "POST", "/api/v1/files", form(b"0" * 40 * limits.MB))[0] == 401
    assert staged(workspace) == []


def test_a_body_is_invited_only_once_it_is_wanted(event, port):
    with announce(port, "/api/v1/events/none/files", 10**9, Expect="100-continue") as connection:
        assert connection.recv(12) == b"HTTP/1.1 404"
    with announce(
        port, f"/api/v1/events/{event}/files", len(form(TABLE)), Expect="100-continue"
    ) as connection:
        assert connection.recv(25) == b"HTTP/1.1 100 Continue\r\n\r\n"
        connection.sendall(form(TABLE))
        assert connection.recv(12) == b"HTTP/1.1 200"


def test_a_connection_serves_one_body_after_another(event, port):
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.connect()
        connection.auto_open = False
        for psi in (b"50", b"60"):
            connection.request("POST", f"/api/v1/events/{event}/files", form(TABLE.replace(b"50", psi)), FORM)
            assert json.load(connection.getresponse())["readings"] == 1


def test_a_chunked_upload_is_taken_up_to_the_limit(event, port, monkeypatch):
    path, body = f"/api/v1/events/{event}/files", form(TABLE)
    assert ask(port, "POST", path, iter([body[:30], body[30:]]))[1]["readings"] == 1
    monkeypatch.setattr(limits, "UPLOAD_BYTES", limits.MB)
    assert ask(port, "POST", path, iter([form(b"0" * 2 * limits.MB)]))[0] == 413


def test_an_upload_that_is_cut_off_stores_nothing(workspace, event, port):
    revision = workspace.event(event).revision
    with announce(port, f"/api/v1/events/{event}/files", len(form(TABLE))) as connection:
        connection.sendall(form(TABLE)[:-14])
        connection.shutdown(socket.SHUT_WR)
        status, error = answer_on(connection)
    assert (status, workspace.event(event).revision) == (400, revision)
    assert "cut off" in error


def test_a_full_disk_is_answered_and_the_half_upload_is_cleared(workspace, port, monkeypatch):
    token, real_open = ask(port, "POST", "/ui/staging")[1]["token"], Path.open

    def full(path, mode="r", *words, **options):
        if mode == "wb" and staged(workspace):
            raise OSError(errno.ENOSPC, "No space left on device")
        return real_open(path, mode, *words, **options)

    monkeypatch.setattr(Path, "open", full)
    body = form(TABLE).removesuffix(b"--edge--\r\n") + form(b"0" * 20 * limits.MB)
    status, answer = ask(port, "POST", f"/ui/staging/{token}", body)
    assert (status, staged(workspace)) == (507, [])
    assert "disk is full" in answer["error"]


@pytest.mark.parametrize("length", ["-5", "many"])
def test_what_is_not_http_is_answered_in_json_too(port, length):
    with announce(port, "/api/v1/files", length) as connection:
        assert answer_on(connection)[0] == 400


def test_a_form_may_come_without_files_where_none_are_needed(workspace, client):
    body = b'--edge\r\nContent-Disposition: form-data; name="port"\r\n\r\nKobe\r\n' + form(b"", name="")
    with (
        client.application.test_request_context(method="POST", data=body, headers=FORM),
        temporary_staging(workspace.folder) as staging,
    ):
        received = receive(staging, needs_files=False)
    assert (received.sources, received.fields) == ([], {"port": "Kobe"})
    assert client.post("/api/v1/files", data=body, headers=FORM).status_code == 400


def test_two_hundred_screens_keep_six_connections_each(port):
    with ExitStack() as stack:
        connections = [
            stack.enter_context(closing(HTTPConnection("127.0.0.1", port, timeout=60))) for _ in range(1200)
        ]
        for connection in connections:
            connection.connect()
            connection.auto_open = False
        for connection in (*connections[::6], *connections):
            connection.request("GET", "/healthz")
            assert json.load(connection.getresponse())["status"] == "ok"


def test_past_the_last_seat_a_silent_connection_gives_way(workspace, monkeypatch):
    monkeypatch.setattr(waiting, "_SEATS", 2)
    with serving(create_server(workspace, Reach())) as port, ExitStack() as stack:
        for _ in range(60):
            stack.enter_context(socket.create_connection(("127.0.0.1", port)))
        assert ask(port, "GET", "/healthz")[0] == 200


def test_a_second_server_cannot_take_the_port(port):
    with pytest.raises(OSError, match=r"in use|10048|10013"):
        listen("127.0.0.1", port)


@pytest.mark.parametrize(
    ("proxy", "headers", "seen"),
    [
        ("127.0.0.1", {"X-Forwarded-For": "127.0.0.8, 127.0.0.9"}, ["127.0.0.9", "https"]),
        ("127.0.0.1", {"X-Forwarded-For": "127.0.0.9:50123"}, ["127.0.0.9", "https"]),
        ("127.0.0.1", {"X-Forwarded-For": "[::1]:50123", "X_Forwarded_For": "127.0.0.8"}, ["::1", "https"]),
        ("127.0.0.2", {"X-Forwarded-For": "127.0.0.9"}, ["127.0.0.1", "http"]),
    ],
)
def test_only_the_proxy_is_believed(workspace, proxy, headers, seen):
    server = create_server(workspace, Reach())
    server.view_functions["events.health"] = lambda: [request.remote_addr, request.scheme]
    with serving(behind_proxy(server, proxy)) as port:
        assert ask(port, "GET", "/healthz", headers=headers | {"X-Forwarded-Proto": "https"})[1] == seen
