"""Two real servers on one PostgreSQL, with a feed and a mail server on loopback. All is invented."""

import time
from contextlib import closing

import requests

from portquake.journal.briefing import NoticeTried
from portquake.service.workspace import Workspace
from tests.feed_server import FeedServer
from tests.serving import Server
from tests.telegram_files import vtse41, vxse53

STRONG = (("390", "1720400", "輪島市鳳至町", "7"),)


def until(is_met):
    deadline = time.monotonic() + 90
    while not is_met():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def test_each_telegram_is_fetched_and_mailed_once_whichever_dies(tmp_path, new_database, inbox, monkeypatch):
    monkeypatch.setenv("PORTQUAKE_FEED_SECONDS", "1")
    monkeypatch.setenv("PORTQUAKE_MAIL_TO", "duty@example.jp")
    with FeedServer() as feed:
        options = (tmp_path / "shared", "--database", new_database(), "--jma-feed", feed.url)
        with Server(*options) as first, Server(*options) as second:
            paths = [feed.publish(vxse53(STRONG))]
            until(lambda: inbox.mails)
            # The first to start does the work. A mail that it had sent but not yet noted would go again.
            until(lambda: is_noted(tmp_path / "shared", options[2]))
            first.stop()
            paths.append(feed.publish(vtse41({"360": "51"})))
            until(lambda: any("Tsunami Warning" in body or "津波警報" in body for body in inbox.bodies[1:]))
            first.start()
            assert [feed.asked(path) for path in paths] == [[200], [200]]
            for server in (first, second):
                assert len(requests.get(f"{server.url}/api/v1/situation", timeout=30).json()["events"]) == 1
                assert requests.get(f"{server.url}/healthz", timeout=30).json()["problems"] == []
    assert len(inbox.mails) == 2
    assert len(list(inbox.mails[0][1].iter_attachments())) == 1


def is_noted(folder, url):
    with closing(Workspace(folder, url)) as workspace, workspace.database.read() as journal:
        return bool(journal.of_all_events(NoticeTried))
