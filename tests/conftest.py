import itertools
import json
import os
import secrets
import shutil
from contextlib import closing, contextmanager

import psycopg
import pytest
from hypothesis import HealthCheck, settings
from sqlalchemy import make_url

from app import _create_app
from portquake import cli
from portquake.api import create_server
from portquake.api.guard import Reach
from portquake.readers.source import ReadOptions
from portquake.service.data.examples import add_examples
from portquake.service.workspace import Workspace
from tests.helpers import read_paths, write
from tests.night import Night

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_settings(monkeypatch):
    for name in ("DATA_DIR", "DATABASE_URL", "SMTP_URL", "MAIL_TO", "HOSTS", "PROXY"):
        monkeypatch.delenv(f"PORTQUAKE_{name}", raising=False)
    monkeypatch.setenv("PORTQUAKE_LANG", "en")


@pytest.fixture
def read(tmp_path):
    """Read files, given by name, as `portquake psi` would."""
    numbers = itertools.count()
    return lambda files, **options: read_paths(
        write(tmp_path / str(next(numbers)), files), ReadOptions(**options)
    )


@contextmanager
def databases():
    """Make PostgreSQL databases, empty or copied, on the server that PORTQUAKE_TEST_POSTGRES names."""
    server, names = os.environ.get("PORTQUAKE_TEST_POSTGRES"), []

    def run(statement):
        with psycopg.connect(server, autocommit=True) as connection:
            connection.execute(statement)

    def make(like=None):
        if not server:
            pytest.skip("PORTQUAKE_TEST_POSTGRES is unset; it is the URL of a PostgreSQL server to test on")
        names.append(f"portquake_test_{secrets.token_hex(6)}")
        run(f"CREATE DATABASE {names[-1]} TEMPLATE {make_url(like).database if like else 'DEFAULT'}")
        return make_url(server).set(database=names[-1]).render_as_string(hide_password=False)

    yield make
    for name in names:
        run(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def new_database():
    with databases() as make:
        yield make


def pytest_generate_tests(metafunc):
    if "database_url" in metafunc.fixturenames and metafunc.definition.get_closest_marker("both_databases"):
        metafunc.parametrize("database_url", ["sqlite", "postgresql"], indirect=True)


@pytest.fixture
def database_url(request, new_database):
    if getattr(request, "param", "") != "postgresql":
        return None
    if "workspace" not in request.fixturenames:
        return new_database()
    return new_database(like=request.getfixturevalue("first_start_on_postgresql")[1])


def started(folder, url=None):
    with closing(Workspace(folder, url)) as opened:
        add_examples(opened)
    return opened.folder


@pytest.fixture(scope="session")
def first_start(tmp_path_factory):
    """A store with the examples in it. Reading them takes longer than most tests do, so it is copied."""
    return started(tmp_path_factory.mktemp("first-start"))


@pytest.fixture(scope="session")
def first_start_on_postgresql(tmp_path_factory):
    with databases() as make:
        url = make()
        yield started(tmp_path_factory.mktemp("first-start"), url), url


@pytest.fixture
def workspace(request, tmp_path, database_url, first_start):
    folder = request.getfixturevalue("first_start_on_postgresql")[0] if database_url else first_start
    shutil.copytree(folder, tmp_path / "store", dirs_exist_ok=True)
    with closing(Workspace(tmp_path / "store", database_url)) as opened:
        yield opened


@pytest.fixture
def event(workspace):
    return workspace.create_event("Test").id


@pytest.fixture
def client(workspace):
    return create_server(workspace, Reach()).test_client()


@pytest.fixture
def night(client):
    return Night(client)


@pytest.fixture
def command(capsys):
    """Run a command, and give its exit status, its output (parsed, if JSON) and its errors."""

    def run(*words):
        try:
            status = cli.run([str(word) for word in words], _create_app)
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, json.loads(out) if out and "json" in words else out, err

    return run
