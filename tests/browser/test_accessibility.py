"""WCAG 2.2 AA, as far as axe-core and a keyboard can tell. No rule is switched off."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from components.pages.berths.frame import TABS
from portquake.i18n import ENGLISH
from portquake.service.briefing.drills import drill_from_event
from portquake.service.situation.tsunami_settings import set_areas
from portquake.store import accounts
from tests.night import KANAZAWA, MAIN, NANAO, WAJIMA
from tests.phones import link_for

TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
AXE = Axe()

_OVERFLOW = """() => [document.documentElement, ...document.querySelectorAll("#bar, #page-body, #drawer, #modal")]
  .filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => `${e.id || e.className || e.localName} scrolls sideways`)"""
_TWINS = """() => [...document.querySelectorAll("[id]")].map((e) => e.id)
  .filter((id, i, all) => all.indexOf(id) !== i).map((id) => `a second #${id}`)"""


@pytest.fixture
def drill(workspace, night):
    """A drill under all three kinds of tsunami warning, with a team out and reports in."""
    event = drill_from_event(workspace, "2024-noto", 0)
    for area, state in (("360", "major_warning"), ("361", "warning"), ("350", "advisory")):
        set_areas(workspace, event.situation, [area], state, ENGLISH)
    for port, state, use in ((WAJIMA, 4, "unusable"), (NANAO, 2, "limited"), (KANAZAWA, 0, "usable")):
        assert night.report(event.id, port, berth="1号岸壁", state=state, use=use).status_code == 201
    link_for(workspace, event.id, NANAO)
    return event


@pytest.fixture
def audit():
    """Check a page as it stands. The faults of all its states are told together, at the end."""
    faults = []

    def check(page, name, *, within=None):
        found = AXE.run(page, within, {"runOnly": TAGS, "resultTypes": ["violations"]}).response["violations"]
        told = [
            f"{rule['id']} at {node['target'][0]}: {node['failureSummary']}"
            for rule in found
            for node in rule["nodes"][:3]
        ]
        faults.extend(
            f"{name}: {fault}" for fault in (*told, *page.evaluate(_TWINS), *page.evaluate(_OVERFLOW))
        )

    yield check
    assert not faults, "\n".join(faults)


def go(page, /, **address):
    """Move as the page's own buttons do, which is quicker than loading it again."""
    with page.expect_response(lambda r: "page-body.children" in (r.request.post_data or "")):
        page.evaluate("(address) => portquake.go({afresh: true, ...address})", address)
    drawn(page)


def drawn(page):
    page.wait_for_selector("#page [data-revision]")
    page.wait_for_function("""() => !document.querySelector("[data-dash-is-loading=true]")
      && [...document.querySelectorAll("#stage .chart")].every((chart) => chart.querySelector(".main-svg"))""")


PAGES = [
    *({"page": name} for name in ("compare", "inspections", "settings", "brief", "model", "data", "ports")),
    {"page": "inspections", "tab": "ships", "length_m": 100, "draught_m": 5},
    *({"page": "berths", "tab": tab, "example": 1} for tab in TABS),
]


def test_every_page_and_the_drawer(visit, drill, audit):
    page = visit(f"/?event={drill.situation}&lang=ja")
    expect(page.locator("#tsunami")).to_be_visible()
    drawn(page)
    audit(page, "triage")
    page.click(f"#triage-list [data-port={NANAO}]")
    page.wait_for_selector("#drawer .main-svg")
    audit(page, "drawer")
    titles = set()
    for address in PAGES:
        go(page, **address)
        audit(page, str(address))
        titles.add(page.title())
    assert len(titles) == len({address["page"] for address in PAGES})
    assert page.get_attribute("html", "lang") == "ja"


DIALOGS = {
    "inspections": ("open_add", "open_tsunami", "open_visit", "open_report", "open_team_link"),
    "brief": ("open_bulletin", "open_drill"),
    "ports": ("open_port",),
}


def test_dialogs_take_the_focus_and_give_it_back(visit, drill, audit):
    page = visit(f"/?event={drill.situation}")
    drawn(page)
    for name, actions in DIALOGS.items():
        go(page, page=name)
        for action in actions:
            opener = page.locator(f"[data-action={action}]").last
            opener.press("Enter")
            expect(page.locator("[role=dialog]:focus-within #dialog-body > *").first).to_be_visible()
            audit(page, action, within="[role=dialog]")
            page.keyboard.press("Escape")
            expect(opener).to_be_focused()

    page.click("#bar [data-action=open_add]")
    page.locator("#dialog-body textarea").first.fill(
        "port,psi\n" + "".join(f"S{n},{n}\n" for n in range(1, 20)) + "Nanao,x\n"
    )
    page.get_by_role("button", name="Check", exact=True).first.click()
    page.wait_for_selector("[data-action=store]")
    audit(page, "review", within="[role=dialog]")


def test_the_wall_in_both_themes(visit, drill, audit):
    page = visit(f"/briefing?event={drill.situation}&paging=off&lang=ja", size=(1920, 1080))
    page.wait_for_selector(".wall-row")
    audit(page, "dark wall")
    page.goto(f"{page.url}&theme=light")
    page.wait_for_selector(".wall-row")
    audit(page, "light wall")


def test_standby(visit, night, audit):
    night.client.post(f"/api/v1/events/{night.shock(MAIN, JPKNZ=1)}/close", json={})
    page = visit("/")
    page.wait_for_selector("#standby")
    audit(page, "standby")


def test_the_plain_pages(visit, server, workspace, drill, audit):
    page = visit(f"/report?event={drill.id}#key={link_for(workspace, drill.id, NANAO)}", size=(320, 640))
    page.wait_for_selector("#ports input", state="attached")
    audit(page, "report")
    page.goto(f"{server.url}/help?lang=ja")
    audit(page, "help")
    accounts.add_user(workspace.database, "duty", "viewer", "a long enough password")
    page.goto(f"{server.url}/login")
    audit(page, "sign-in")


def test_the_keyboard_reaches_the_first_port_and_help(visit, drill):
    page = visit(f"/?event={drill.situation}&lang=ja")
    first = page.locator("#triage-list [data-port]").first
    expect(first).to_be_visible()
    page.keyboard.press("Tab")
    expect(page.get_by_text("本文へ移動")).to_be_in_viewport()
    page.keyboard.press("Enter")
    expect(first).to_be_focused()

    go(page, page="inspections")
    port = page.locator("#page .port-link").first
    port.press("Enter")
    expect(page.locator("#drawer")).to_be_focused()
    page.keyboard.press("Escape")
    expect(port).to_be_focused()

    with page.expect_popup() as opened:
        page.get_by_role("link", name="ヘルプ").press("Enter")
    expect(opened.value.locator("h1")).to_have_text("当直者向け早見表")


def test_pages_reflow_at_400_percent_zoom(visit, drill):
    page = visit(f"/?event={drill.situation}", size=(320, 256))
    first = page.locator("#triage-list [data-port]").first
    first.scroll_into_view_if_needed()
    expect(first).to_be_in_viewport(ratio=0.5)
    faults = page.evaluate(_OVERFLOW)
    for address in PAGES[:9]:
        go(page, **address)
        faults += [f"{address}: {fault}" for fault in page.evaluate(_OVERFLOW)]
    assert faults == []
