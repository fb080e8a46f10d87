"""From a feed on loopback to the situation. The telegrams are invented."""

from datetime import datetime, timedelta

import pytest

from portquake.intake.feed import Feed
from portquake.journal.data import Uploaded
from portquake.records import JST
from portquake.service.data.feed import Listener, doubt_untended_feed
from portquake.service.upkeep.health import Reporter
from tests.feed_server import LONG, FeedServer
from tests.night import NIIGATA, WAJIMA
from tests.telegram_files import vtse41, vxse51, vxse53

NOTO = "360"
STRONG = (("390", "1720400", "輪島市鳳至町", "7"),)


def ago(**time):
    return {"event_id": f"{datetime.now(JST) - timedelta(**time):%Y%m%d%H%M%S}"}


class Station:
    """A server's part, with its own clock for when to poll."""

    def __init__(self, workspace, server):
        self.listener = Listener(workspace, Feed(server.url, timeout_s=1))
        self.reporter, self.now = Reporter(workspace, "feed"), datetime.now(JST)

    def poll(self, times=1):
        for _ in range(times):
            self.now += timedelta(seconds=61)
            self.listener.tick(self.now)
            self.reporter.report(self.listener.problem)


@pytest.fixture
def server():
    with FeedServer() as running:
        yield running


@pytest.fixture
def station(workspace, server):
    listening = Station(workspace, server)
    listening.poll()
    return listening


def tsunami(night, code=WAJIMA):
    return night.port(code)["tsunami"]


def problems(night):
    return [problem["name"] for problem in night.client.get("/healthz").json["problems"]]


def test_an_earthquake_opens_with_nobody_at_a_keyboard(night, server, station):
    assert (tsunami(night), problems(night)) == ("none", [])
    quake = ago(minutes=5)
    paths = [server.publish(vxse51({"390": "7"}, **quake)), server.publish(vtse41({NOTO: "51"}, **quake))]
    station.poll(3)
    assert len(night.situation()["events"]) == 1
    assert (night.action(WAJIMA), tsunami(night), tsunami(night, NIIGATA)) == ("severe", "warning", "none")
    assert [server.asked(path) for path in paths] == [[200], [200]]


def test_a_stopped_feed_makes_calm_unknown_but_lifts_nothing_and_recovers(night, server, station):
    server.publish(vtse41({NOTO: "51"}, **ago(minutes=5)))
    station.poll()
    server.outage = 503
    station.poll()
    assert problems(night) == []
    station.poll()
    assert (tsunami(night), tsunami(night, NIIGATA), problems(night)) == ("warning", "unknown", ["feed"])
    server.outage = None
    station.poll()
    assert (tsunami(night, NIIGATA), problems(night)) == ("none", [])


def test_a_feed_that_has_never_answered_is_a_problem_at_once(night, workspace, server):
    server.outage = "drop"
    Station(workspace, server).poll()
    assert (tsunami(night), problems(night)) == ("unknown", ["feed"])


def test_a_warning_that_is_listed_but_comes_cut_is_not_calm(night, server, station):
    server.fail(server.publish(vtse41({NOTO: "51"}, **ago(minutes=5))), "cut")
    station.poll()
    assert tsunami(night) == "unknown"
    station.poll()
    assert tsunami(night) == "warning"


def test_a_warning_that_cannot_be_read_is_not_calm_and_is_fetched_once(night, server, station):
    path = server.publish(vtse41({NOTO: "51"}, **ago(minutes=5)).replace(b"InfoType>", b"Other>"))
    station.poll(3)
    assert (tsunami(night), problems(night), server.asked(path)) == ("unknown", ["feed"], [200])


def test_a_restart_rebuilds_the_warnings_and_marks_old_earthquakes(night, workspace, server, station):
    first = server.publish(vxse51({"390": "3"}, **ago(minutes=5)))
    station.poll()
    quake = ago(hours=5)
    for content in (vxse53(STRONG, **quake), vtse41({NOTO: "51"}, **quake)):
        server.publish(content, feeds=(LONG,))
    Station(workspace, server).poll()
    assert (tsunami(night), server.asked(first)) == ("warning", [200])
    (event,) = night.situation()["events"]
    uploads = [entry.fact for entry in workspace.view(event).entries if isinstance(entry.fact, Uploaded)]
    assert [upload.is_old for upload in uploads] == [True]


def test_a_second_server_takes_over_without_filing_anything_twice(night, workspace, server, station):
    server.publish(vxse53(STRONG, **ago(minutes=8)))
    station.poll()
    before = night.situation()
    Station(workspace, server).poll()
    assert night.situation() == before


def test_a_server_that_died_does_not_leave_its_word_of_calm(night, workspace, station):
    Reporter(workspace, "feed").report(None, datetime.now(JST) - timedelta(minutes=4))
    doubt_untended_feed(workspace, datetime.now(JST))
    assert (tsunami(night), problems(night)) == ("unknown", ["feed"])
