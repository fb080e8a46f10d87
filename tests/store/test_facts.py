import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from portquake.i18n import LANGUAGES, Translator, catalogue
from portquake.journal.entry import Fact
from portquake.journal.inspections import ReportChange, Reported, ReportWithdrawn
from portquake.service.briefing.news import names_in
from portquake.store import facts
from tests.busy_event import make_busy_event

FIXTURES = sorted((Path(__file__).parent / "fixtures").glob("format-*.zip"))


def holds(new, old):
    """Whether stored JSON is all there again, under the same keys. Keys may have been added."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.stem)
def test_what_a_release_stored_is_stored_again_under_the_same_keys(tmp_path, fixture):
    shutil.unpack_archive(fixture, tmp_path)
    with closing(sqlite3.connect(tmp_path / "store" / "portquake.sqlite")) as database:
        rows = [(kind, json.loads(data)) for kind, data in database.execute("SELECT kind, data FROM entries")]
    assert len({kind for kind, _ in rows}) > 20
    for kind, data in rows:
        assert holds(facts.dump(facts.load_fact(kind, data)), data), kind


def test_a_withdrawn_report_is_stored_as_the_release_stored_it():
    stored = {"port": "JPKNZ", "report": None, "replaces": 7}
    assert facts.load_fact("report", stored) == ReportWithdrawn("JPKNZ", None, 7)
    assert facts.dump(ReportWithdrawn("JPKNZ", None, 7)) == stored
    assert facts.renumbered(ReportWithdrawn("JPKNZ", None, 7), {7: 12}).replaces == 12


def test_no_two_subjects_have_taken_one_kind():
    kinds = [member.kind for member in facts.fact_classes() if not issubclass(member, ReportChange)]
    assert len(set(kinds)) == len(kinds)
    assert Reported.kind not in kinds


def test_every_kind_on_the_timeline_has_its_words(workspace):
    plain = {m.kind for m in facts.fact_classes() if m.is_history and m.words is Fact.words}
    assert plain <= catalogue("entry").keys()
    view = workspace.view(make_busy_event(workspace))
    for t in map(Translator, LANGUAGES):
        assert all(entry.fact.words(names_in(view, t)) for entry in view.history)
