import re

import psutil
import pytest
from playwright.sync_api import expect

from components.pages.briefing.wall import TOP
from portquake.service.briefing.drills import drill_from_event
from tests.helpers import NOTO, upload
from tests.night import AFTERSHOCK, FORESHOCK, KANAZAWA, MAIN, NANAO, NEXT_DAY, NIIGATA, WAJIMA
from tests.telegram_files import vtse41, vxse53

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
    expect(page.locator(ROWS)).to_have_count(TOP)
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
    expect(page.locator("#wall-list")).to_contain_text("東京港")
    expect(page.locator("#wall-counts")).to_contain_text("範囲外に被害あり・要点検")
    expect(page.locator("#wall-list")).not_to_contain_text("小名浜港")
    type_px = page.locator(f"{ROWS} .name").first.evaluate("e => parseFloat(getComputedStyle(e).fontSize)")
    assert 30 <= type_px * 1920 / size[0] <= 35
    assert page.locator("#wall-news").bounding_box()["y"] < size[1] - 60


def test_a_foreshock_a_main_shock_and_an_aftershock(visit, night):
    page = visit("/briefing?paging=off", size=(1920, 1080))
    wajima, kanazawa = (page.locator(ROWS, has_text=name) for name in ("Wajima", "Kanazawa"))
    night.shock(FORESHOCK, **{KANAZAWA: 2, WAJIMA: 4})
    expect(page.locator(".wall-bar p")).to_contain_text("M5.5")
    expect(page.locator(".count.severe")).to_have_count(0)

    event = night.shock(MAIN, **{KANAZAWA: 64.5, WAJIMA: 150, NANAO: 120, NIIGATA: 14})
    expect(kanazawa).to_contain_text(re.compile("Inspect at once.*16:10 M7.6"))
    night.clear(event, NIIGATA)
    assert night.report(event, WAJIMA, surveyed_m=200, total_m=2000, found=3).status_code == 201
    expect(page.locator(".count.clear > strong")).to_have_text("1")
    expect(page.locator(".count").first).to_have_text("1Damaged")

    night.shock(AFTERSHOCK, **{KANAZAWA: 1, WAJIMA: 2, NIIGATA: 0.5})
    revision = night.client.get("/ui/pulse").json["revision"]
    expect(page.locator("#wall-list > div")).to_have_attribute("data-revision", str(revision))
    expect(page.locator(".wall-bar p")).to_contain_text(re.compile("M7.6.*more earthquake.*M5.5"))
    expect(kanazawa).to_contain_text(re.compile("Inspect at once.*16:10 M7.6"))
    expect(wajima).to_contain_text("Damage confirmed")
    expect(wajima).not_to_contain_text("shaken again")
    expect(page.locator(".count.clear > strong")).to_have_text("1")

    night.shock(NEXT_DAY, **{WAJIMA: 60, NIIGATA: 30})
    expect(wajima).to_contain_text(re.compile("shaken again.*worst: 1/1 16:10 M7.6"))
    expect(page.locator(".count.reinspect > strong")).to_have_text("1")
    expect(page.locator(".count.clear")).to_have_count(0)


def test_the_wall_turns_its_pages_and_holds_still_when_asked(visit):
    page = visit("/healthz")
    page.emulate_media(reduced_motion="reduce")
    page.clock.install()
    page.goto(page.url.replace("healthz", "briefing?event=2011-tohoku"))
    pager = page.locator(".wall-pager")
    expect(pager.locator(".still")).to_be_visible()
    worst = page.locator(ROWS).first.text_content()
    page.clock.run_for(11_000)
    page.keyboard.press("ArrowRight")
    expect(pager).to_contain_text("Page 2 of")
    expect(page.locator(ROWS).first).to_have_text(worst)
    page.keyboard.press("Space")
    expect(pager.locator(".turning")).to_be_visible()
    expect(pager).to_contain_text("Page 3 of")
    page.keyboard.press("Space")
    expect(page).to_have_url(re.compile("paging=off"))


@pytest.mark.parametrize("lang", ["ja", "en"])
def test_every_row_is_whole_under_a_warning(visit, night, lang):
    night.send({"a.xml": vxse53(), "b.xml": vtse41({"360": "52"})})
    assert (
        night.report(night.port(WAJIMA)["event"], WAJIMA, surveyed_m=200, found=3, usable=False).status_code
        == 201
    )
    page = visit(f"/briefing?lang={lang}", size=(1920, 1080))
    expect(page.locator(f"{ROWS} .quay-line").first).to_contain_text("12:20")
    expect(page.locator("#wall-news")).not_to_be_empty()
    assert page.locator("#wall-list").evaluate("e => e.scrollHeight <= e.clientHeight + 1")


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
    expect(page.locator(ROWS)).to_have_count(TOP, timeout=30_000)
    expect(page.locator("#lost")).to_be_empty()


def test_charts_come_back_after_their_script_was_lost(visit, outage):
    page = visit("/healthz")
    page.route("**/plotly*.js*", lambda route: route.abort(), times=1)
    page.goto(page.url.replace("healthz", "model"))
    expect(page.locator("#page .scatterlayer .point").first).to_be_attached()


def test_a_new_build_reloads_the_page(visit):
    page = visit("/briefing")
    expect(page.locator(ROWS)).to_have_count(TOP)
    with page.expect_event("load"):
        page.evaluate("document.getElementById('masthead').dataset.build = 'older'")
    expect(page.locator(ROWS)).to_have_count(TOP)
