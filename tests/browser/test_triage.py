import itertools
import re

import pytest
from playwright.sync_api import expect

from portquake import bundled
from portquake.ports.register import Port
from portquake.records import Position
from portquake.service.ports.register import save_ports
from tests.helpers import upload
from tests.night import KANAZAWA, MAIN, NANAO, NIIGATA, WAJIMA
from tests.telegram_files import vtse41, vxse53

ROWS = "button.port-row"


@pytest.mark.parametrize(("locale", "mark"), [("ja-JP", "過去の事例"), ("en-GB", "Past example")])
def test_the_first_start_shows_noto_as_a_past_example(visit, locale, mark):
    page = visit(locale=locale)
    expect(page.locator(".banner.example")).to_contain_text(mark)
    expect(page.locator("#event-picker")).to_have_value("2024-noto")
    expect(page.locator("#event-picker optgroup option")).to_have_count(5)
    expect(page.locator(".marker.epicentre")).to_be_visible()
    expect(page.locator(".map")).to_contain_text("© OpenStreetMap contributors")
    expect(page.locator(ROWS).first).to_be_visible()
    counted = page.locator(".count:not(.held) > strong").all_inner_texts()
    assert sum(map(int, counted)) == len(bundled.register().ports)
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")

    expect(page.locator(".marker[data-port=JPFTX][data-side]")).to_be_visible()
    boxes = [label.bounding_box() for label in page.locator(".marker[data-side] .label").all()]
    for a, b in itertools.combinations(boxes, 2):
        gaps = [
            max(a[at] - b[at] - b[size], b[at] - a[at] - a[size])
            for at, size in (("x", "width"), ("y", "height"))
        ]
        assert max(gaps) > -1


def test_search_and_the_bureau_filter(visit):
    page = visit("/?event=2011-tohoku")
    page.select_option("[data-param=bureau]", label="Tohoku Bureau")
    expect(page.locator("#triage-top")).to_contain_text("Tohoku Bureau only")
    expect(page.locator(f"{ROWS}[data-port=JPONA]")).to_be_attached()
    expect(page.locator(f"{ROWS}[data-port=JPTYO]")).to_have_count(0)
    page.get_by_placeholder("Search ports").fill("八戸")
    expect(page.locator(ROWS)).to_have_text([re.compile("Hachinohe")])


def test_selection_is_in_the_address_and_shared_by_map_and_list(visit):
    page = visit("/?event=2011-tohoku&port=JPTYO")
    drawer = page.locator("#drawer")
    expect(drawer).to_contain_text("no mooring facility was damaged")
    expect(drawer).to_contain_text("Far from a great earthquake")
    expect(drawer.locator(".js-plotly-plot .point").last).to_be_attached()
    page.locator(".marker[data-port=JPHHE]").dispatch_event("click")
    expect(drawer.locator("h2")).to_contain_text("Hachinohe")
    expect(page.locator(f"{ROWS}[data-port=JPHHE]")).to_have_attribute("data-selected", "")
    page.go_back()
    expect(drawer.locator("h2")).to_contain_text("Tokyo")
    page.keyboard.press("Escape")
    expect(drawer).to_be_empty()


def test_ports_without_data_are_counted_as_unknown_and_unfold(visit, workspace, event):
    upload(workspace, event, {"a": "port,psi\nKushiro,60\n"})
    page = visit()
    fold = page.locator("[data-fold=no_data]")
    expect(fold).to_contain_text("do not assume they are safe")
    expect(page.locator(".chips")).to_have_count(0)
    fold.click()
    page.click(".chips [data-port=JPUKB]")
    expect(page.locator("#drawer h2")).to_contain_text("Kobe")
    expect(page.locator(".marker.no_data[data-port=JPUKB]")).to_be_in_viewport()


def test_a_quiet_port_is_folded_away_but_is_found_and_clicked(visit, night):
    night.send({"a.xml": vxse53()})
    page = visit("/?bureau=九州地方整備局")
    expect(page.locator("[data-fold=none]")).to_be_visible()
    expect(page.locator("[data-port=JPNAH]")).to_have_count(0)
    page.get_by_placeholder("Search ports").fill("なは")
    page.click(f"{ROWS}[data-port=JPNAH]")
    marker = page.locator(".marker.quiet[data-port=JPNAH]")
    expect(marker).to_be_in_viewport()
    page.wait_for_function("() => !document.querySelector('.leaflet-pan-anim')")
    # With its element gone, what is left to click is the dot on the canvas.
    box = marker.bounding_box()
    page.keyboard.press("Escape")
    expect(marker).to_have_count(0)
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("#drawer h2")).to_contain_text("Naha")


def test_the_scope_is_remembered_always_shown_and_never_the_walls(visit, night):
    night.shock(MAIN, **{WAJIMA: 150})
    page = visit()
    home, top = page.url.partition("?")[0], page.locator("#triage-top")
    page.select_option("select.scope", label="Okinawa")
    expect(top).to_contain_text(re.compile(r"Okinawa only. Elsewhere: \d+ ports? damaged or to inspect"))
    page.get_by_role("button", name="Compare", exact=True).click()
    expect(page).to_have_url(re.compile("/compare.*bureau="))
    page.goto(home + "briefing")
    expect(page.locator(".wall-row").first).to_contain_text("Wajima")
    page.goto(home + "?bureau=石川県")
    expect(top).to_contain_text("Ishikawa only")
    page.goto(home)
    expect(top).to_contain_text("Okinawa only")
    page.get_by_text("Show all Japan").click()
    expect(page.locator("select.scope")).to_have_value("")
    page.goto(home)
    expect(page.locator(ROWS).first).to_contain_text("Wajima")


def test_the_list_is_one_tab_stop_and_leads_into_the_drawer(visit, night):
    night.shock(MAIN, **{WAJIMA: 70, NANAO: 60, KANAZAWA: 55})
    page = visit()
    first, code = page.locator(ROWS).first, page.locator(ROWS).nth(1).get_attribute("data-port")
    second = page.locator(f"{ROWS}[data-port={code}]")
    page.focus("select.scope")
    page.keyboard.press("Tab")
    expect(first).to_be_focused()
    page.keyboard.press("ArrowDown")
    expect(second).to_be_focused()
    night.shock(MAIN, **{NIIGATA: 120})
    expect(page.locator(ROWS).first).to_contain_text("Niigata")
    expect(second).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator(f"#drawer:focus-within [data-drawer={code}]")).to_be_visible()
    tiles, drawer = page.locator(".counts").bounding_box(), page.locator("#drawer").bounding_box()
    assert tiles["x"] + tiles["width"] <= drawer["x"] + 1
    page.keyboard.press("Escape")
    expect(second).to_be_focused()
    page.keyboard.press("Tab")
    expect(page.locator(".map")).to_be_focused()
    expect(page.locator(".leaflet-marker-pane [tabindex]")).to_have_count(0)


def test_a_warning_comes_first_on_the_marker_and_its_tooltip(visit, night):
    night.send({"a.xml": vxse53(), "b.xml": vtse41({"360": "52"})})
    page = visit()
    marker = page.locator(".marker[data-order='0']")
    expect(marker.locator(".hold")).to_have_attribute("stroke", "#c800ff")
    expect(page.locator(".legend .holds")).to_contain_text("Major Tsunami Warning")
    marker.hover()
    expect(page.locator(".tip")).to_contain_text(re.compile("stay off the quays.*12:20.*5 m.*Once lifted"))


def test_users_text_stays_text(visit, workspace):
    markup = "<img src=x onerror=alert(1)>"
    event = workspace.create_event(markup).id
    save_ports(workspace.database, [Port('X"]', "", markup, Position(37.8, 141.0), bureau=markup)])
    upload(workspace, event, {markup: f"station,psi,lat,lon\n{markup}2,70,37.8,141\n"})
    page = visit()
    page.locator(".marker", has_text=markup).click()
    expect(page.locator("#drawer h2")).to_contain_text(markup)
    expect(page.locator(".leaflet-tooltip")).to_contain_text(markup)
    assert page.locator("img[src=x]").count() == 0


def test_new_data_appears(visit, workspace, event):
    page = visit()
    expect(page.locator(".empty")).to_contain_text("no readings yet")
    upload(workspace, event, {"a": "port,psi\nKushiro,60\n"})
    expect(page.locator(ROWS).first).to_contain_text("Kushiro")


def test_an_earthquake_is_announced_to_a_page_that_shows_something_else(visit, workspace):
    page = visit("/?event=1995-kobe")
    expect(page.locator(".map[data-revision]")).to_be_visible()
    page.wait_for_event("response", lambda response: "/ui/pulse" in response.url)
    workspace.create_event("Later")
    expect(page.locator("#newer")).to_be_visible()
