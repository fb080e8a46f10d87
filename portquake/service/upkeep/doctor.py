"""Check an installation, and run a known record through the whole chain."""

import importlib.util
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from wsgiref.types import WSGIApplication

from werkzeug.test import Client

from portquake import limits
from portquake.errors import InputError
from portquake.i18n import Translator
from portquake.readers.source import Source
from portquake.records import JST
from portquake.resources import shipped
from portquake.service.briefing.mail import MailServer
from portquake.service.data.examples import add_examples
from portquake.service.ports.register import assign_stations
from portquake.service.staging import temporary_staging
from portquake.service.upkeep.health import health_of, heard_text
from portquake.service.workspace import Workspace
from portquake.store.database import FILE_NAME

# The known record is a synthetic burst whose PSI has a closed form. The probability at that PSI was
# computed independently from the note's records.
_KNOWN_PSI, _KNOWN_PROBABILITY = 35.0, 0.526
_EXTRAS = {"obspy": "obspy", "nuts": "mici", "postgres": "psycopg"}


@dataclass(frozen=True)
class Check:
    name: str
    ok: bool
    detail: str


def examine(
    folder: Path, url: str | None, make_app: Callable[[Workspace], WSGIApplication], t: Translator
) -> Iterator[Check]:
    examinations: dict[str, Callable[[], str]] = {
        "chain": lambda: _chain(make_app, t),
        "disk": lambda: _disk(folder, t),
        "store": lambda: _store(folder, url, t),
        "mail": lambda: _mail(folder, url, t),
        "extras": lambda: (
            ", ".join(name for name, module in _EXTRAS.items() if importlib.util.find_spec(module)) or "–"
        ),
    }
    examinations |= {name: partial(_input, name, folder, url, t) for name in ("feed", "watch")}
    for name, examination in examinations.items():
        try:
            yield Check(name, True, examination())
        except InputError as error:
            yield Check(name, False, error.text(t))
        except Exception as error:  # noqa: BLE001 - a broken installation can fail in any way
            yield Check(name, False, f"{type(error).__name__}: {error}")


def _chain(make_app: Callable[[Workspace], WSGIApplication], t: Translator) -> str:
    """Upload, measure, store, assess, export and draw, in a store that is thrown away."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        closing(Workspace(Path(folder))) as workspace,
    ):
        add_examples(workspace)
        assign_stations(workspace.database, [("SYN001", "JPWKJ")])
        client, address = Client(make_app(workspace)), f"/api/v1/events/{workspace.create_event().id}"
        with (shipped("data") / "known-record.tar.gz").open("rb") as record:
            client.post(f"{address}/files", data={"files": (record, "known")})
        for path in (
            "/",
            "/_dash-layout",
            "/assets/map.js",
            "/ui/shapes/land.geojson",
            f"{address}/export.pdf",
            f"{address}/export.xlsx",
        ):
            with client.get(path) as answer:
                if answer.status_code != 200:
                    raise InputError("doctor.not_served", path=path, status=answer.status_code)
        for path in re.findall(r'<script src="([^"]+)"', client.get("/").text):
            with client.get(path) as answer:
                if answer.mimetype != "text/javascript":
                    raise InputError("doctor.not_served", path=path, status=str(answer.mimetype))
        port = next(p for p in client.get(f"{address}/ports").get_json()["ports"] if p["code"] == "JPWKJ")
    psi, probability = port["psi"] or 0, port["probability"] or 0
    if abs(psi / _KNOWN_PSI - 1) > 0.005 or abs(probability - _KNOWN_PROBABILITY) > 0.005:
        raise InputError("doctor.wrong_answer", psi=psi, probability=probability)
    return t("doctor.right_answer", psi=psi, probability=probability)


def _disk(folder: Path, t: Translator) -> str:
    existing = next(path for path in (folder.resolve(), *folder.resolve().parents) if path.exists())
    free = shutil.disk_usage(existing).free
    if free < limits.UPLOAD_BYTES:
        raise InputError("doctor.little_room", free=free / 1024**3)
    return t("doctor.room", free=free / 1024**3)


def _mail(folder: Path, url: str | None, t: Translator) -> str:
    server, running = MailServer.configured(), _input("mail", folder, url, t)
    return server.host if server else running if running != t("health.no_mail") else t("doctor.no_mail")


def _input(name: str, folder: Path, url: str | None, t: Translator) -> str:
    """Say what a running server last found. With none running there is nothing wrong."""
    state = None
    if url or (folder / FILE_NAME).exists():
        with closing(Workspace(folder, url)) as workspace:
            state = health_of(workspace).inputs.get(name)
    if state and not state.is_tended(datetime.now(JST)):
        return t("doctor.not_running", heard=heard_text(name, state, t))
    if state and state.problem:
        raise InputError(state.problem.key, row=None, **state.problem.values)
    return heard_text(name, state, t)


def _store(folder: Path, url: str | None, t: Translator) -> str:
    if not url and not (folder / FILE_NAME).exists():
        return t("doctor.no_store", path=folder)
    with closing(Workspace(folder, url)) as workspace:
        with temporary_staging(folder), workspace.database.write() as journal:
            if (
                not url
                and (state := journal.connection.exec_driver_sql("PRAGMA quick_check").scalar()) != "ok"
            ):
                raise InputError("read.damaged", cause=str(state))
        events = workspace.events()
        named = {file.sha256 for event in events for file in workspace.view(event.id).files}
        present = set(workspace.originals.digests())
        spoilt = {d for d in present if Source(d, workspace.originals.path(d)).sha256() != d}
    if lost := (named - present) | spoilt:
        raise InputError("doctor.lost_files", count=len(lost), first=min(lost))
    return t("doctor.whole", events=len(events), files=len(present))
