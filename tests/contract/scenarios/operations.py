"""Accounts and their tokens, the doctor, and a server whose disk or database has failed."""

import socket
import sqlite3
import sys
from collections import namedtuple
from contextlib import closing
from unittest import mock

import pytest

from tests.contract.session import only

SERVER = "portquake serve --port 0 --data-dir store"

_EVENT = "/api/v1/events/{id}"


def _token(s, name, role):
    line = f"account token {name} --role {role} --data-dir {{store}} --format json"
    s.values[name] = s.run(line)["token"]
    return {"Authorization": f"Bearer {{{name}}}"}


def accounts(s):
    s.run("account add duty --role admin --data-dir own --format json", stdin="an invented password\n")
    s.run("account password duty --data-dir own", stdin="another invented password\n")
    s.run("account token mailer --role officer --data-dir own")
    s.run("account link room --data-dir own --format json")
    s.run("account list --data-dir own --format json")
    s.run("account remove mailer --data-dir own --format json")
    s.run("account remove absent --data-dir own")


def tokens(s):
    officer, viewer = _token(s, "writer", "officer"), _token(s, "reader", "viewer")
    s.ask("GET /healthz")
    s.ask("GET /api/v1/events")
    s.ask("GET /api/v1/events", headers={"Authorization": "Bearer wrong"})
    s.ask("POST /api/v1/events", {"name": "Refused"}, headers=viewer)
    s.new_event("Tokens", officer)
    s.ask(f"POST {_EVENT}/files", files=["naha.csv"], headers=viewer)
    s.ask(f"POST {_EVENT}/files", files=["naha.csv"], headers=officer)
    s.ask(f"POST {_EVENT}/reports", {"port": "JPNAH", "confirmed": True}, headers=viewer)
    s.ask(f"POST {_EVENT}/reports", {"port": "JPNAH", "confirmed": True}, headers=officer, pick=only("id"))
    s.ask(f"POST {_EVENT}/bulletins", headers=viewer)
    s.ask(f"GET {_EVENT}/reports", headers=viewer)
    s.ask(f"GET {_EVENT}/ports", headers=viewer)
    s.run("account remove reader --data-dir {store} --format json", pick=only())
    s.ask(f"GET {_EVENT}/ports", headers=viewer)


def a_link_opens_the_wall_screen(s):
    s.values["link"] = s.run("account link wall --data-dir {store} --format json")["link"]
    s.ask("GET {link}")
    s.ask("GET /briefing")


def doctor(s):
    def the_released_checks(document):
        checks = {check["name"]: check for check in document["checks"]}
        return document | {"checks": [checks[name] for name in ("chain", "disk", "store", "mail", "extras")]}

    # The doctor wants 4 GB free, which is the machine's affair.
    usage = namedtuple("usage", "total used free")(2**41, 2**40, 2**40)
    with mock.patch("shutil.disk_usage", return_value=usage):
        s.run("doctor --data-dir {store} --format json", pick=the_released_checks)


def serve_says_why_it_cannot_start(s):
    # With its port taken it cannot start, and so cannot hang the test, whatever it makes of the URL.
    with socket.create_server(("127.0.0.1", 0)) as taken:
        s.values["taken"] = taken.getsockname()[1]
        assert str(s.values["taken"]) in s.run("serve --port {taken} --data-dir own")
        assert "postgresql" in s.run("serve --port {taken} --data-dir own --database not-a-url").lower()
    usage = s.run("serve --help")
    assert "127.0.0.1" in usage
    assert "8050" in usage


def a_full_disk(s):
    if sys.platform != "linux":
        pytest.skip("Only Linux can cap the files of a running process")
    import resource

    officer = _token(s, "filler", "officer")
    s.new_event("Full disk", officer)
    before = resource.prlimit(s.server.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(s.server.pid, resource.RLIMIT_FSIZE, (1000, before[1]))
    try:
        s.ask(f"POST {_EVENT}/files", files=["burst.csv"], headers=officer)
    finally:
        resource.prlimit(s.server.pid, resource.RLIMIT_FSIZE, before)


def no_database(s):
    viewer = _token(s, "prober", "viewer")
    with closing(sqlite3.connect(s.values["store"] / "portquake.sqlite", timeout=60)) as database:
        query = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
        tables = [name for (name,) in database.execute(query)]
        database.executescript("".join(f'ALTER TABLE "{name}" RENAME TO "away_{name}";' for name in tables))
        try:
            s.ask("GET /healthz")
            s.ask("GET /api/v1/events", headers=viewer)
        finally:
            database.executescript(
                "".join(f'ALTER TABLE "away_{name}" RENAME TO "{name}";' for name in tables)
            )
    s.ask("GET /healthz")
