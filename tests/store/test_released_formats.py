"""What each released format stored must open whole. The expected values are what ``make_busy_event`` put in."""

import shutil
from contextlib import closing
from pathlib import Path

import pytest

from portquake.journal.entry import facts_of
from portquake.journal.team_links import LinkMade
from portquake.service.berths import states as berths
from portquake.service.berths.losses import event_losses, own_plans
from portquake.service.berths.sections import find_section, section_names
from portquake.service.briefing.notices import recipients
from portquake.service.situation.views import shown
from portquake.service.upkeep.backup import restore
from portquake.service.upkeep.event_file import import_event
from portquake.service.workspace import Workspace
from portquake.store import accounts
from tests.busy_event import all_about
from tests.helpers import ROOT, upload
from tests.store.make_fixture import PASSWORD

FIXTURES = sorted((Path(__file__).parent / "fixtures").glob("format-*.zip"))


def test_the_present_format_has_a_fixture():
    present = len(list(ROOT.glob("portquake/store/migrations/versions/v*.py")))
    assert f"format-{present}" in [path.stem for path in FIXTURES]


@pytest.mark.parametrize("way", ["store", "backup.zip", "event.portquake"])
@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.stem)
def test_it_opens_whole_and_takes_more(tmp_path, fixture, way):
    shutil.unpack_archive(fixture, tmp_path)
    with closing(Workspace(tmp_path / ("store" if way == "store" else "new"))) as workspace:
        if way != "store":
            (restore if way == "backup.zip" else import_event)(workspace, tmp_path / way)
        (event,) = [event.id for event in workspace.events() if event.kind == "real"]
        view = workspace.view(event)
        ports, about = view.assessment.by_code, all_about(workspace, event)

        assert (view.event.name, view.policy.beta, len(view.model.data.cases)) == (
            "合成 synthetic",
            0.01,
            265,
        )
        assert [ports[code].shaking.psi for code in ("X1", "JPWKJ")] == pytest.approx([35, 41.3], rel=0.005)
        # Kobe's reading was withdrawn, which leaves it only what the source implies.
        assert (ports["JPUKB"].shaking.evidence, ports["JPSMA"].pin.reason, len(view.rejections)) == (
            "source",
            "ship due",
            1,
        )
        assert about["visits"]["X1"] == ("assigned", "Team B")
        assert [(f.report.surveyed_m, f.report.found, len(f.report.photos)) for f in view.reports] == [
            (2500, 0, 1)
        ]
        assert [content[:4] for content in about["bytes"]].count(b"%PDF") == 2

        assert berths.event_berths(view).curves_name == "synthetic"
        assert berths.measured_caissons(view, "JPWKJ/North") == [0.1, 0.2, 0.9]
        assert (list(event_losses(view).moved), len(own_plans(view))) == ([("JPWKJ", "JPRMI")], 1)
        (digest,) = section_names(view)
        assert find_section(workspace, view, digest).inputs == ("fill_n", "foundation_n")

        if way != "event.portquake":
            assert accounts.sign_in(workspace.database, "duty", PASSWORD, "here").role == "officer"
            assert recipients(view.entries) == (["duty@example.jp"], "ja")
            assert "drill" in [event.kind for event in workspace.events()]
        upload(workspace, event, {"more.csv": "port,psi\nKobe,12\n"})
        assert workspace.view(event).assessment.by_code["JPUKB"].shaking.psi == 12


@pytest.mark.parametrize("fixture", FIXTURES[1:], ids=lambda path: path.stem)
def test_telegrams_warnings_and_berths_use_open_too(tmp_path, fixture):
    shutil.unpack_archive(fixture, tmp_path)
    with closing(Workspace(tmp_path / "store")) as workspace:
        (key,) = {event.situation for event in workspace.events() if event.kind == "drill"}
        view = shown(workspace, key)
        wajima, naha, niigata = (view.assessment.by_code[code] for code in ("JPWJM", "JPNAH", "JPKIJ"))
        assert [support.station.name for support in wajima.shaking.intensities] == ["合成観測点"]
        assert (wajima.tsunami.state, naha.tsunami.state) == ("warning", "advisory")
        assert naha.shaking.evidence == "intensity"
        assert [(berth.name, berth.use) for berth in niigata.inspection.berths] == [("West", "limited")]
        assert [link.team for link in facts_of(view.entries, LinkMade)] == ["Team C"]
