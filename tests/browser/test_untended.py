"""A wall that nobody touches, fed by a stand-in for JMA's feed on loopback."""

import re

import pytest
from playwright.sync_api import expect

from tests.feed_server import FeedServer
from tests.jma.samples import sample_folder
from tests.serving import Server
from tests.telegram_files import GREAT, at, vtse41, vxse51, vxse53

MIYAGI = "220"
SENDAI = (("222", "0420202", "石巻市泉町", "7"), ("222", "0420321", "塩竈市旭町", "7"))


def samples_of_2011():
    paths = sorted(sample_folder().glob("official/32-39_11_*"))
    areas, warning, *middle, lifting = (path.read_bytes() for path in paths)
    return [areas], [warning], middle, [lifting]


def invented_likeness():
    great = {"magnitude": GREAT, "coordinate": "+38.0+142.9-10000/", "region": "三陸沖"}
    return (
        [vxse51({"222": "6+"})],
        [vtse41({MIYAGI: "53"}, **great)],
        [vxse53(SENDAI, comments="0211", **great)],
        [vtse41({MIYAGI: "52>50"}, after_s=9000, **great)],
    )


@pytest.fixture
def feed():
    with FeedServer() as running:
        yield running


@pytest.fixture
def server(workspace, feed, monkeypatch):
    monkeypatch.setenv("PORTQUAKE_FEED_SECONDS", "1")
    with Server(workspace.folder, "--jma-feed", feed.url) as running:
        yield running


def open_wall(visit):
    page = visit("/briefing?chime=on", size=(1920, 1080))
    page.evaluate("window.chimes = 0; document.addEventListener('portquake-chime', () => window.chimes++)")
    expect(page.locator("#standby [data-input=feed]")).to_contain_text("Last heard")
    expect(page.locator("#standby")).to_contain_text("No tsunami warning or advisory")
    return page


@pytest.mark.parametrize("night", [samples_of_2011, invented_likeness])
def test_from_standby_to_the_lifting(visit, feed, night):
    areas, warning, stations, lifting = night()
    page = open_wall(visit)
    first = page.locator(".wall-row").first

    feed.publish(*areas)
    expect(first).to_contain_text("Inspect at once")
    expect(first).to_contain_text(re.compile("area", re.I))
    expect(page.locator("#tsunami-unknown")).to_contain_text("Check with JMA")
    page.wait_for_function("() => window.chimes === 1")

    feed.publish(*warning)
    expect(page.locator("#tsunami")).to_contain_text("Major Tsunami Warning")
    expect(first).to_contain_text("stay off the quays")
    expect(page.locator("#tsunami-unknown")).to_have_count(0)
    page.wait_for_function("() => window.chimes === 2")

    for telegram in stations:
        feed.publish(telegram)
    expect(first).to_contain_text(re.compile("intensit", re.I))
    expect(first).to_contain_text("stay off the quays")
    expect(page.locator("h1")).to_contain_text("三陸沖")

    feed.publish(*lifting)
    expect(page.locator("#tsunami")).to_have_count(0)
    expect(page.locator("#masthead")).to_contain_text("have been lifted")
    expect(page.locator("#wall-list")).not_to_contain_text("stay off the quays")
    expect(first).to_contain_text("Inspect at once")


def test_what_is_no_alarm_leaves_the_wall_on_standby_and_a_stopped_feed_does_not(visit, feed):
    page = open_wall(visit)
    later = f"{at(3600):%Y%m%d%H%M%S}"
    for telegram in (
        vxse51({"222": "7"}, status="訓練"),
        vtse41({MIYAGI: "53"}, status="訓練"),
        vxse51({"390": "3"}, event_id=later),
        vxse51({}, event_id=later, info_type="取消", after_s=200),
    ):
        feed.publish(telegram)
    expect(page.locator("#standby li")).to_have_count(1)
    assert (page.locator("#tsunami, #real-tsunami").count(), page.evaluate("window.chimes")) == (0, 0)

    feed.outage = 503
    expect(page.locator("#problems")).to_contain_text("HTTP 503")
    expect(page.locator("#standby")).to_contain_text("Tsunami state unknown")
    feed.outage = None
    expect(page.locator("#problems")).not_to_contain_text("HTTP 503")
    expect(page.locator("#standby")).to_contain_text("No tsunami warning or advisory")
