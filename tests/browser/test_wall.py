import re

import psutil
import pytest
from playwright.sync_api import expect

from portquake.service.briefing.drills import drill_from_event
from tests.helpers import NOTO, upload

ROWS = ".wall-row"


@pytest.fixture
def outage(complaints):
    """Failed requests are what these tests cause; any other complaint still counts."""
    yield
    # A script that fails to load is thrown as a bare "Event".
    caused = "net::ERR_|Failed to fetch|server did not respond|Loading chunk|^Event$"
    complaints[:] = [text for text in complaints if not re.search(caused, text)]


def test_the_wall_follows_real_events_and_never_a_drill(visit, workspace):
    page = visit("/briefing")
    expect(page.locator(ROWS)).to_have_count(9)
    assert page.locator("button:visible, select:visible, a:visible, input:visible").count() == 0
    page.evaluate("window.map = document.querySelector('.map')")
    event = workspace.create_event("Real one").id
    upload(workspace, event, {"1": "port,psi\nWakkanai,30\n"})
    expect(page.locator("h1")).to_have_text("Real one")
    drill_from_event(workspace, "1995-kobe", 0)
    upload(workspace, event, {"2": "port,psi\nWakkanai,60\n"})
    expect(page.locator("#wall-news")).to_contain_text("Wakkanai: Inspect promptly → Inspect at once")
    expect(page.locator("h1")).to_have_text("Real one")
    assert page.evaluate("window.map.isConnected")


@pytest.mark.parametrize("size", [(1920, 1080), (3840, 2160)])
def test_the_wall_fits_its_screen_and_its_bureau(visit, size):
    page = visit("/briefing?event=2011-tohoku&bureau=関東地方整備局&theme=light&lang=ja", size=size)
    expect(page.locator(ROWS).first).to_contain_text("東京港")
    expect(page.locator("#wall-list")).not_to_contain_text("小名浜港")
    expect(page.locator(f"{ROWS} .name").first).to_have_css("font-size", f"{35 * size[0] // 1920}px")
    assert page.locator("#wall-news").bounding_box()["y"] < size[1] - 60


@pytest.mark.parametrize("trouble", ["stopped", "hung"])
def test_both_screens_announce_a_lost_server_and_recover(visit, server, workspace, event, outage, trouble):
    pages = visit("/briefing"), visit("/")
    for page in pages:
        expect(page.locator(".empty")).to_be_visible()
    process = psutil.Process(server.process.pid)
    server.stop() if trouble == "stopped" else process.suspend()
    for page in pages:
        expect(page.locator("#lost")).to_have_text(re.compile(r"no answer.* \d\d:\d\d:\d\d JST"))
    upload(workspace, event, {"noto": NOTO.read_bytes()})
    server.start() if trouble == "stopped" else process.resume()
    for page in pages:
        expect(page.locator("#page")).to_contain_text("Inspect promptly")
        expect(page.locator("#lost")).to_be_empty()


def test_a_lost_redraw_is_announced_and_asked_for_again(visit, workspace, event, outage):
    page = visit("/briefing")
    expect(page.locator(".empty")).to_be_visible()
    page.route("**/_dash-update-component*", lambda route: route.abort())
    upload(workspace, event, {"noto": NOTO.read_bytes()})
    expect(page.locator("#lost")).to_contain_text("newer data could not be shown")
    page.unroute_all()
    expect(page.locator(ROWS)).to_have_count(9, timeout=30_000)
    expect(page.locator("#lost")).to_be_empty()


def test_charts_come_back_after_their_script_was_lost(visit, outage):
    page = visit("/healthz")
    page.route("**/plotly*.js*", lambda route: route.abort(), times=1)
    page.goto(page.url.replace("healthz", "model"))
    expect(page.locator("#page .scatterlayer .point").first).to_be_attached()


def test_a_new_build_reloads_the_page(visit):
    page = visit("/briefing")
    expect(page.locator(ROWS)).to_have_count(9)
    with page.expect_event("load"):
        page.evaluate("document.getElementById('masthead').dataset.build = 'older'")
    expect(page.locator(ROWS)).to_have_count(9)
