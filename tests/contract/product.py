"""Portquake as its users reach it: the command, and a real server on loopback."""

import importlib.util
import io
import os
import re
import subprocess
import sys
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import requests


def checkout():
    """Return the folder of the Portquake under test, which the recorder chooses through ``sys.path``."""
    return Path(importlib.util.find_spec("app").origin).parent


def _environment(folder):
    """Keep the machine's own store, database and mail server out of reach."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PORTQUAKE_")}
    return kept | {"PORTQUAKE_LANG": "en", "PORTQUAKE_DATA_DIR": str(folder / "default-store")}


def run_command(words, folder, stdin=""):
    """Return the exit status, standard output and standard error of ``portquake WORDS``."""
    import app

    out, err = io.StringIO(), io.StringIO()
    with (
        chdir(folder),
        mock.patch.dict(os.environ, _environment(folder), clear=True),
        mock.patch.multiple(sys, argv=["portquake", *words], stdin=io.StringIO(stdin)),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            status = app.main()
        except SystemExit as stop:
            status = stop.code
    return status, out.getvalue(), err.getvalue()


@dataclass(frozen=True)
class Server:
    line: str
    folder: Path
    url: str
    pid: int

    def request(self, method, path, **options):
        with requests.Session() as http:
            # A proxy in the environment would take the request off this machine.
            http.trust_env = False
            return http.request(method, self.url + path, allow_redirects=False, timeout=120, **options)


@contextmanager
def serving(line, folder):
    """Run ``portquake serve …`` or ``python app.py …`` in a new folder that holds an empty ``inbox``."""
    (folder / "inbox").mkdir(parents=True)
    program, *words = line.split()
    if program == "python":
        words[0] = str(checkout() / words[0])
    else:
        words = ["-c", "import app; raise SystemExit(app.main())", *words]
    environment = _environment(folder) | {"PYTHONPATH": str(checkout())}
    with subprocess.Popen(
        [sys.executable, *words], cwd=folder, env=environment, stdout=subprocess.PIPE, encoding="utf-8"
    ) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())
            assert address, f"`{line}` did not print an address on loopback"
            yield Server(line, folder, address.group(), process.pid)
        finally:
            process.kill()
