import itertools
import json

import pytest
from hypothesis import HealthCheck, settings

from portquake import cli
from portquake.api import create_server
from portquake.intake.batch import read_paths
from portquake.readers.source import ReadOptions
from portquake.service.examples import add_examples
from portquake.service.workspace import Workspace
from tests.helpers import write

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
def _in_english(monkeypatch):
    monkeypatch.setenv("PORTQUAKE_LANG", "en")


@pytest.fixture
def read(tmp_path):
    """Read files, given by name, as `portquake psi` would."""
    numbers = itertools.count()
    return lambda files, **options: read_paths(
        write(tmp_path / str(next(numbers)), files), ReadOptions(**options)
    )


@pytest.fixture
def workspace(tmp_path):
    opened = Workspace(tmp_path / "store")
    add_examples(opened)
    yield opened
    opened.close()


@pytest.fixture
def event(workspace):
    return workspace.create_event("Test").id


@pytest.fixture
def client(workspace):
    return create_server(workspace).test_client()


@pytest.fixture
def command(capsys):
    """Run a command, and give its exit status, its output (parsed, if JSON) and its errors."""

    def run(*words):
        try:
            status = cli.run([str(word) for word in words], create_server)
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, json.loads(out) if out and "json" in words else out, err

    return run
