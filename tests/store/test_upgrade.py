"""What the upgrade from format 2 decides. The store is the released fixture, with its entries aged."""

import json
import shutil
import sqlite3
from contextlib import ExitStack, closing
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from portquake.records import JST
from portquake.service.inspections.reports import total_m_of
from portquake.service.situation.closing import reopen_event
from portquake.service.situation.views import shown
from portquake.service.workspace import Workspace

# The fixture's real event, and its one report in force: 2,500 m of Wakkanai's 5,000 m.
EVENT, REPORT, WAKKANAI = "20261220-53a99a34", 16, "JPWKJ"
OLD, RECENT = timedelta(days=7, hours=1), timedelta(days=6, hours=23)


class Released:
    """A store of format 2, written to as the release did."""

    def __init__(self, folder, stack):
        shutil.unpack_archive(Path(__file__).parent / "fixtures" / "format-2.zip", folder)
        self.folder, self.stack = folder / "store", stack

    def run(self, statement, *values):
        with closing(sqlite3.connect(self.folder / "portquake.sqlite")) as connection, connection:
            return connection.execute(statement, values).fetchall()

    def age(self, by):
        self.run("UPDATE entries SET at = ?", (datetime.now(JST) - by).isoformat())

    def append(self, event_id, kind, data):
        ((revision,),) = self.run("UPDATE counter SET revision = revision + 1 RETURNING revision")
        row = revision, event_id, datetime.now(JST).isoformat(), "", kind, json.dumps(data)
        self.run("INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?)", *row)

    def withdraw_report(self):
        self.append(EVENT, "report", {"port": WAKKANAI, "report": None, "replaces": REPORT})

    def upgraded(self):
        return self.stack.enter_context(closing(Workspace(self.folder)))


@pytest.fixture
def released(tmp_path):
    with ExitStack() as stack:
        yield Released(tmp_path, stack)


def next_earthquakes_total_m(workspace):
    return total_m_of(workspace.view(workspace.create_event("Next").id), WAKKANAI)


@pytest.mark.parametrize(("age", "is_open"), [(OLD, False), (RECENT, True)])
def test_events_with_no_entry_for_a_week_start_closed(released, age, is_open):
    released.age(age)
    workspace = released.upgraded()
    assert [(event.kind, event.is_open) for event in workspace.events()] == [
        ("real", is_open),
        ("drill", is_open),
    ]
    assert [part.event.id for part in shown(workspace, "situation").parts] == ([EVENT] if is_open else [])


def test_an_events_own_last_entry_counts_and_a_setting_does_not(released):
    released.age(OLD)
    released.append(EVENT, "visit", {"port": WAKKANAI, "status": "assigned", "team": "Team C"})
    released.append(None, "quay_length", {"port": "JPKNZ", "total_m": 900})
    events = released.upgraded().events()
    assert [(event.kind, event.is_open) for event in events] == [("real", True), ("drill", False)]


def test_an_event_that_started_closed_is_whole_and_stays_open_once_reopened(released):
    released.age(OLD)
    workspace = released.upgraded()
    assert shown(workspace, EVENT).assessment.by_code[WAKKANAI].psi == 41.3
    reopen_event(workspace, EVENT)
    workspace.close()
    port = shown(released.upgraded(), "situation").assessment.by_code[WAKKANAI]
    assert (port.psi, port.inspection.surveyed_m) == (41.3, 2500)


def test_a_total_whose_report_stands_is_kept(released):
    assert next_earthquakes_total_m(released.upgraded()) == 5000


def test_a_total_whose_report_was_withdrawn_is_forgotten(released):
    released.withdraw_report()
    assert next_earthquakes_total_m(released.upgraded()) is None


def test_a_total_is_forgotten_although_a_later_report_took_it_over(released):
    ((data,),) = released.run("SELECT data FROM entries WHERE revision = ?", REPORT)
    released.append(EVENT, "report", json.loads(data) | {"replaces": None})
    released.withdraw_report()
    assert next_earthquakes_total_m(released.upgraded()) is None
