"""Keep a synthetic store of the present format: ``python -m tests.store.make_fixture NUMBER``.

A fixture that has been released is never made again.
"""

import shutil
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from portquake.service.briefing.drills import drill_from_event
from portquake.service.briefing.notices import set_recipients
from portquake.service.situation.closing import close_event, reopen_event
from portquake.service.upkeep.backup import back_up
from portquake.service.upkeep.event_file import export_event
from portquake.service.workspace import Workspace
from portquake.store import accounts
from tests.busy_event import make_busy_event
from tests.helpers import upload
from tests.night import NEXT_DAY, table

PASSWORD = "only for this fixture"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        with closing(Workspace(Path(scratch, "store"))) as workspace:
            event = make_busy_event(workspace)
            close_event(workspace, event)
            reopen_event(workspace, event)
            drill = drill_from_event(workspace, event, 0)
            upload(workspace, drill.id, {"aftershock.csv": table(NEXT_DAY, JPKNZ=30)})
            set_recipients(workspace.database, "duty@example.jp", "ja")
            accounts.add_user(workspace.database, "duty", "officer", PASSWORD)
            back_up(workspace, Path(scratch, "backup.zip"))
            export_event(workspace, event, Path(scratch, "event.portquake"))
        shutil.make_archive(str(Path(__file__).parent / "fixtures" / f"format-{sys.argv[1]}"), "zip", scratch)
