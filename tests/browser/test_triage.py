import itertools
import re

import pytest
from playwright.sync_api import expect

from portquake.ports.register import Port
from portquake.records import Position
from portquake.service.ports.register import save_ports
from tests.helpers import upload

ROWS = "button.port-row"


@pytest.mark.parametrize(("locale", "mark"), [("ja-JP", "過去の事例"), ("en-GB", "Past example")])
def test_the_first_start_shows_noto_as_a_past_example(visit, locale, mark):
    page = visit(locale=locale)
    expect(page.locator(".banner.example")).to_contain_text(mark)
    expect(page.locator("#event-picker")).to_have_value("2024-noto")
    expect(page.locator("#event-picker optgroup option")).to_have_count(5)
    expect(page.locator(".marker[data-port]")).to_have_count(131)
    expect(page.locator(".marker.epicentre")).to_be_visible()
    expect(page.locator(".map")).to_contain_text("© OpenStreetMap contributors")
    expect(page.locator(ROWS)).to_have_count(9)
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
    expect(page.locator(ROWS).first).to_contain_text("Onahama")
    expect(page.locator(f"{ROWS}[data-port=JPTYO]")).to_have_count(0)
    page.get_by_placeholder("Search ports").fill("八戸")
    expect(page.locator(ROWS)).to_have_text([re.compile("Hachinohe")])


def test_selection_is_in_the_address_and_shared_by_map_and_list(visit):
    page = visit("/?event=2011-tohoku&port=JPTYO")
    drawer = page.locator("#drawer")
    expect(drawer).to_contain_text("no mooring facility was damaged")
    expect(drawer).to_contain_text("Far from a great earthquake")
    expect(drawer.locator(".js-plotly-plot .point").last).to_be_attached()
    page.click(".marker[data-port=JPHHE]")
    expect(drawer.locator("h2")).to_contain_text("Hachinohe")
    expect(page.locator(f"{ROWS}[data-port=JPHHE]")).to_have_css("--selected", "1")
    page.go_back()
    expect(drawer.locator("h2")).to_contain_text("Tokyo")
    page.keyboard.press("Escape")
    expect(drawer).to_be_empty()
    page.click(".chips [data-port=JPUKB]")
    expect(drawer).to_contain_text("That does not mean it is safe")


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


def test_new_data_appears_and_a_newer_event_is_announced(visit, workspace, event):
    page = visit()
    expect(page.locator(".empty")).to_contain_text("no readings yet")
    upload(workspace, event, {"a": "port,psi\nKushiro,60\n"})
    expect(page.locator(ROWS)).to_contain_text("Kushiro")
    workspace.create_event("Later")
    expect(page.locator("#newer")).to_be_visible()
