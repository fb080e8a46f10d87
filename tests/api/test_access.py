"""Walks every route, callback and action, so that one added without a thought for roles fails here."""

import io
import re
import sys

import pytest

from app import _create_app
from callbacks.actions import ACTIONS
from portquake.api.access import rules_of
from portquake.api.guard import Reach
from portquake.service.data.imports import IMPORTS
from portquake.store import accounts

PASSWORD = "a long enough password"
ROLES = ("anyone", "screen", "viewer", "officer", "admin")
UPDATE = "/_dash-update-component"

# What anyone, and a wall screen, may reach. Every other route needs a viewer, and every write an officer.
PUBLIC = {
    "/healthz",
    "/login",
    "/logout",
    "/report",
    "/report/worker.js",
    "/report/<any('page.css', 'page.js', 'outbox.js', 'photos.js', 'waves.js'):name>",
    "/_favicon.ico",
    "/assets/<path:filename>",
    "/assets/all.<any(css, js):kind>",
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
}
FOR_SCREENS = {
    "/_dash-layout",
    "/_dash-dependencies",
    "/ui/pulse",
    "/ui/shapes/<any(land, outline, borders):name>.geojson",
    UPDATE,
}
VIEWERS_ACTIONS = {"replay", "try_policy", "open_tsunami"}


@pytest.fixture
def app(workspace):
    return _create_app(workspace, Reach(is_shared=True, names=frozenset({"bureau.example"})))


@pytest.fixture
def as_role(app, workspace):
    def make(role):
        client = app.test_client()
        if role == "screen":
            client.get(f"/briefing?key={accounts.add_secret(workspace.database, 'wall', role, 'link')}")
        elif role != "anyone":
            client.environ_base["HTTP_AUTHORIZATION"] = (
                f"Bearer {accounts.add_secret(workspace.database, role, role, 'token')}"
            )
        return client

    return make


def is_refused(answer):
    return answer.status_code in (401, 403) or answer.headers.get("Location", "").startswith("/login?")


def call(client, app, output, **given):
    """Make a callback's request as the browser does, with the values of some stores."""
    wiring = app.extensions["portquake.wiring"].app.callback_map[output]
    given = {"place": {"page": "triage", "event": "2024-noto", "lang": "en"}, "waveform-station": 0} | given
    outputs = [
        dict(zip(("id", "property"), name.split("."), strict=True)) for name in output.strip(".").split("...")
    ]
    wires = {
        kind: [wire | {"value": given.get(wire["id"])} for wire in wiring[kind]]
        for kind in ("inputs", "state")
    }
    return client.post(
        UPDATE,
        json={
            "output": output,
            "outputs": outputs if ".." in output else outputs[0],
            "changedPropIds": [],
            **wires,
        },
    )


def act(client, app, name, **values):
    output = next(key for key in app.extensions["portquake.wiring"].roles if "reply" in key)
    return call(client, app, output, action={"name": name, "values": values, "nonce": 1}).json["response"][
        "reply"
    ]["data"]["error"]


def test_every_route_and_callback_has_a_role(app):
    assert {rule.endpoint for rule in app.url_map.iter_rules()} - rules_of(app).endpoints.keys() == {
        "/_reload-hash"
    }
    wiring = app.extensions["portquake.wiring"]
    assert {
        key for key, found in wiring.app.callback_map.items() if "callback" in found
    } == wiring.roles.keys()


def test_what_has_no_role_is_refused_even_to_an_admin(app, as_role):
    app.add_url_rule("/forgotten", "forgotten", lambda: "secret")
    app.extensions["portquake.wiring"].roles.pop("drawer.children")
    client = as_role("admin")
    assert client.get("/forgotten").status_code == call(client, app, "drawer.children").status_code == 403
    assert client.get("/api/v1/misspelt").status_code == 404


@pytest.mark.parametrize("role", ROLES)
def test_each_route_is_refused_below_its_role(app, as_role, event, role):
    client = as_role(role)
    for rule in app.url_map.iter_rules():
        if (
            rule.rule in PUBLIC
            or rule.endpoint == "/_reload-hash"
            or (rule.rule == UPDATE and role != "anyone")
        ):
            continue
        path = re.sub(r"<any\((\w+).*?>", r"\1", rule.rule.replace("<event_id>", event))
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            least = "screen" if rule.rule in FOR_SCREENS else "viewer" if method == "GET" else "officer"
            with client.open(re.sub("<.*?>", "1", path), method=method) as answer:
                if ROLES.index(role) < ROLES.index(least):
                    assert is_refused(answer), (method, path)
                elif ROLES.index(role) >= ROLES.index("officer"):
                    assert not is_refused(answer) and answer.status_code < 500, (method, path)  # noqa: PT018


@pytest.mark.parametrize("role", ROLES[:3])
def test_each_callback_is_refused_below_a_viewer_but_for_the_wall(app, as_role, role):
    client = as_role(role)
    for output in app.extensions["portquake.wiring"].roles:
        action = {"name": "replay", "values": {}, "nonce": 1}
        assert is_refused(call(client, app, output, action=action, selection="JPKIJ")) == (
            role != "viewer"
        ), output
        on_wall = call(
            client,
            app,
            output,
            action=action,
            selection="JPKIJ",
            place={"page": "briefing", "event": "", "lang": "en"},
        )
        is_walls = output.startswith(("masthead", "page.", "..wall", "drawer"))
        assert is_refused(on_wall) == (role == "anyone" or (role == "screen" and not is_walls)), output
        if role == "screen" and output == "drawer.children":
            assert "Niigata" not in on_wall.text


def test_each_action_is_refused_below_its_role(app, as_role, workspace):
    viewer, officer = as_role("viewer"), as_role("officer")
    before = workspace.events()
    for name, (_, role) in ACTIONS.items():
        assert act(viewer, app, name).startswith("Only an") == (name not in VIEWERS_ACTIONS), name
        if role == "admin":
            assert act(officer, app, name) == "Only an admin may do this.", name
    for kind in (kind for kind, found in IMPORTS.items() if found.role == "admin"):
        assert act(officer, app, "store", kind=kind, token="0" * 32) == "Only an admin may do this."
    assert workspace.events() == before


def test_changes_record_the_account_and_not_a_name_that_was_typed(app, as_role, workspace):
    client = as_role("officer")
    client.post("/api/v1/events/2024-noto/reports", json={"port": "JPKIJ", "found": 1, "by": "somebody else"})
    assert act(client, app, "pin", port="JPKIJ", reason="x", by="somebody else") == ""
    assert [entry.author for entry in workspace.view("2024-noto").entries[-2:]] == ["officer"] * 2


@pytest.mark.both_databases
def test_signing_in_and_out_and_revoking(app, as_role, workspace):
    accounts.add_user(workspace.database, "duty", "viewer", PASSWORD)
    person, script, wall = app.test_client(), as_role("viewer"), as_role("screen")

    def sign_in(password, wanted="/"):
        return person.post(
            "/login", query_string={"next": wanted}, data={"name": "duty", "password": password}
        )

    assert sign_in("wrong").status_code == 401
    assert [sign_in(PASSWORD, wanted).location for wanted in ("/compare?lang=ja", "//other.example")] == [
        "/compare?lang=ja",
        "/",
    ]
    assert [client.get("/ui/pulse").status_code for client in (person, script, wall)] == [200] * 3
    person.post("/logout")
    assert person.get("/ui/pulse").status_code == 401
    sign_in(PASSWORD)
    accounts.set_password(workspace.database, "duty", PASSWORD + "!")
    for name in ("viewer", "wall"):
        accounts.remove_account(workspace.database, name)
    assert [client.get("/ui/pulse").status_code for client in (person, script, wall)] == [401] * 3


@pytest.mark.both_databases
def test_failed_sign_ins_are_throttled(app, workspace, monkeypatch):
    accounts.add_user(workspace.database, "duty", "viewer", PASSWORD)

    def status(password):
        return app.test_client().post("/login", data={"name": "duty", "password": password}).status_code

    assert [status("wrong") for _ in range(5)] + [status(PASSWORD)] == [401] * 5 + [429]
    monkeypatch.setattr(accounts, "THROTTLE_S", -1)
    assert status(PASSWORD) == 303


def test_a_shared_server_stays_closed_with_no_accounts_and_loopback_closes_with_one(app, client, workspace):
    assert (
        app.test_client().get("/api/v1/events").status_code,
        client.get("/api/v1/events").status_code,
    ) == (401, 200)
    accounts.add_secret(workspace.database, "script", "viewer", "token")
    assert client.get("/api/v1/events").status_code == 401


def test_a_shared_server_answers_to_its_own_names_only_and_refuses_other_sites(as_role):
    client = as_role("admin")
    assert [
        client.get("/healthz", headers={"Host": host}).status_code
        for host in ("bureau.example", "other.example")
    ] == [200, 403]
    assert (
        client.post(
            "/api/v1/events", json={"name": "x"}, headers={"Origin": "http://other.example"}
        ).status_code
        == 403
    )
    assert "script-src 'self' 'sha256-" in client.get("/").headers["Content-Security-Policy"]


def test_the_account_command(command, tmp_path, monkeypatch):
    def account(*words, password=PASSWORD):
        monkeypatch.setattr(sys, "stdin", io.StringIO(password + "\n"))
        return command("account", *words, "--data-dir", tmp_path, "--format", "json")

    monkeypatch.setenv("PORTQUAKE_HOSTS", "bureau.example")
    assert "needs accounts" in command("serve", "--data-dir", tmp_path)[2]
    assert "at least 10" in account("add", "duty", password="short")[2]
    account("add", "duty", "--role", "admin")
    assert "already" in account("link", "duty")[2]
    token = account("token", "mail", "--role", "officer")[1]["token"]
    assert account("link", "wall")[1]["link"].startswith("/briefing?key=")
    assert [(row["name"], row["role"]) for row in account("remove", "wall")[1]["accounts"]] == [
        ("duty", "admin"),
        ("mail", "officer"),
    ]
    stored = b"".join(path.read_bytes() for path in tmp_path.glob("portquake.sqlite*"))
    assert (token.encode() in stored, PASSWORD.encode() in stored) == (False, False)
