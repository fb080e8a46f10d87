"""Keep a synthetic store of the present format: ``python -m tests.store.make_fixture NUMBER``.

A fixture that has been released is never made again.
"""

import shutil
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from portquake.i18n import ENGLISH
from portquake.intensities import IntensityStation
from portquake.journal.stations import StationsImported
from portquake.journal.tsunami import FeedTurned
from portquake.records import Position
from portquake.service.briefing.drills import drill_from_event
from portquake.service.briefing.notices import set_recipients
from portquake.service.data.uploads import check_rejections
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.reports import file_reports
from portquake.service.inspections.team_links import secret_for
from portquake.service.inspections.visits import set_visit
from portquake.service.situation.closing import close_event, reopen_event
from portquake.service.situation.tsunami_settings import set_areas
from portquake.service.upkeep.backup import back_up
from portquake.service.upkeep.event_file import export_event
from portquake.service.upkeep.health import Reporter
from portquake.service.workspace import Workspace
from portquake.store import accounts
from portquake.triage.reports import Report
from tests.busy_event import make_busy_event
from tests.helpers import upload
from tests.night import NEXT_DAY, table
from tests.telegram_files import vtse41, vxse53

PASSWORD = "only for this fixture"


def add_early_word(workspace, drill):
    """Add what format 3 first held, to the drill, so that the real event stays as in every fixture."""
    station = IntensityStation("1799999", "合成観測点", Position(37.4, 136.9), "390", True)
    workspace.database.record(None, StationsImported("synthetic", (station,)))
    workspace.database.record(None, FeedTurned(is_heard=False))
    Reporter(workspace, "watch").report(None)
    telegrams = {"a.xml": vxse53([("390", station.code, station.name, "7")]), "b.xml": vtse41({"360": "51"})}
    upload(workspace, drill.id, telegrams | {"typed.csv": "port,intensity\n那覇港,6弱\n", "junk": b"\1\2"})
    check_rejections(workspace, drill.id, workspace.event(drill.id).revision)
    set_areas(workspace, drill.situation, ["800"], "advisory", ENGLISH)
    set_visit(workspace.database, drill.id, "JPKIJ", "assigned", "Team C")
    secret_for(workspace, drill.situation, "Team C")
    file_reports(workspace, drill.id, [Draft(Report("JPKIJ", berth="West", use="limited"))])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        with closing(Workspace(Path(scratch, "store"))) as workspace:
            event = make_busy_event(workspace)
            close_event(workspace, event)
            reopen_event(workspace, event)
            drill = drill_from_event(workspace, event, 0)
            upload(workspace, drill.id, {"aftershock.csv": table(NEXT_DAY, JPKNZ=30)})
            add_early_word(workspace, drill)
            set_recipients(workspace.database, "duty@example.jp", "ja")
            accounts.add_user(workspace.database, "duty", "officer", PASSWORD)
            back_up(workspace, Path(scratch, "backup.zip"))
            export_event(workspace, event, Path(scratch, "event.portquake"))
        shutil.make_archive(str(Path(__file__).parent / "fixtures" / f"format-{sys.argv[1]}"), "zip", scratch)
