"""The inspector's page on a phone that loses its signal. Every reading and telegram is invented."""

import io

import pytest
from PIL import Image
from playwright.sync_api import expect

from portquake.i18n import ENGLISH
from portquake.service.inspections.team_links import revoke_links, secret_for
from portquake.service.situation.tsunami_settings import set_areas
from portquake.service.situation.views import shown
from portquake.store.accounts import add_secret
from tests.night import MAIN, NANAO, NEXT_DAY, WAJIMA
from tests.phones import TEAM, link_for, photo

NOTO_COAST = "360"
ORIENTATION = 0x0112


@pytest.fixture
def main(night):
    return night.shock(MAIN, **{WAJIMA: 90, NANAO: 60})


@pytest.fixture
def open_phone(browser, server, workspace, main, complaints):
    secret, contexts = link_for(workspace, main, WAJIMA, NANAO), []

    def open_page(locale="en-GB", before="", **options):
        size = {"width": 320, "height": 640}
        contexts.append(
            browser.new_context(locale=locale, viewport=size, is_mobile=True, has_touch=True, **options)
        )
        page = contexts[-1].new_page()
        page.add_init_script(before)
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on(
            "request", lambda r: secret in r.url + r.headers.get("referer", "") and complaints.append(r.url)
        )
        page.on(
            "request", lambda r: r.url.startswith((server.url, "blob:", "data:")) or complaints.append(r.url)
        )
        page.goto(f"{server.url}/report?event={main}#key={secret}")
        expect(page.locator("#form")).to_be_visible()
        return page

    yield open_page
    for context in contexts:
        context.close()


def fill(page, damage="none", use="usable"):
    page.check(f"[name=port][value={NANAO}]")
    page.fill("#berth", "矢田新第1岸壁")
    page.check(f"[name=damage][value={damage}]")
    page.check(f"[name=use][value={use}]")


def attach(page, content, name="quay.jpg"):
    page.set_input_files("#files", {"name": name, "mimeType": "image/jpeg", "buffer": content})


def wake(page):
    page.evaluate("dispatchEvent(new Event('online'))")


def reports(workspace):
    return shown(workspace, "situation").reports


def test_a_report_waits_through_a_reload_with_no_signal_and_arrives_once(
    open_phone, server, workspace, night
):
    set_areas(workspace, "situation", [NOTO_COAST], "none", ENGLISH)
    page = open_phone()
    expect(page.locator("#waves")).to_contain_text("No tsunami warning")
    expect(page.locator("#keeping")).to_contain_text("opens with no signal")
    server.stop()
    page.context.set_offline(True)
    fill(page)
    sideways = Image.Exif()
    sideways[ORIENTATION] = 6
    attach(page, original := photo((4000, 3000), exif=sideways))
    expect(page.locator("#photos img")).to_have_count(1)
    page.reload()
    expect(page.locator("#berth")).to_have_value("矢田新第1岸壁")
    page.dblclick("#send")
    expect(page.locator("#tally")).to_contain_text("1 report not sent yet")

    page.click("#language")
    expect(page.locator("#reports .waiting")).to_contain_text("未送信")
    expect(page.locator("#waves")).to_contain_text("津波情報を確認できていません")
    expect(page.locator("#waves")).not_to_contain_text("なし")
    expect(page.locator("#checked")).to_contain_text("たった今")

    night.shock(NEXT_DAY, **{NANAO: 70})
    server.start()
    page.context.set_offline(False)
    expect(page.locator("#reports .sent")).to_have_count(1)
    (filed,) = reports(workspace)
    assert (filed.author, filed.report.berth, filed.report.use) == (TEAM, "矢田新第1岸壁", "usable")
    assert night.port(NANAO)["berths_usable"] == 0
    kept = night.client.get(f"/ui/photo/{filed.event_id}/{filed.report.photos[0]}").data
    assert (Image.open(io.BytesIO(kept)).size, len(kept) < len(original) / 10) == ((1200, 1600), True)


def test_a_lost_answer_or_a_hotspots_page_loses_and_doubles_nothing(open_phone, workspace):
    page = open_phone(service_workers="block")
    expect(page.locator("#keeping")).to_contain_text("Do not close or reload")
    lost = []

    def lose_answer(route):
        if route.request.method != "POST":
            return route.continue_()
        lost.append(route.fetch().status)
        return route.abort() if len(lost) == 1 else route.fulfill(body="<h1>Free Wi-Fi</h1>")

    page.route("**/ui/report?*", lose_answer)
    fill(page, "found", "unusable")
    with page.expect_event("requestfailed"):
        page.click("#send")
    with page.expect_response(lambda response: response.request.method == "POST"):
        page.reload()
    expect(page.locator("#reports .waiting")).to_have_count(1)
    page.unroute("**/ui/report?*")
    page.reload()
    expect(page.locator("#reports .sent")).to_have_count(1)
    assert (lost[:2], [filed.report.is_grave for filed in reports(workspace)]) == ([201, 201], [True])


def test_a_refused_report_stays_with_its_reason_until_a_new_link_sends_it(
    open_phone, workspace, server, main
):
    add_secret(workspace.database, "so that accounts are on", "admin", "token")
    page = open_phone()
    fill(page, "found", "limited")
    attach(page, b"not a picture", "notes.jpg")
    expect(page.locator("#problem")).to_contain_text("notes.jpg could not be read")
    attach(page, photo())
    revoke_links(workspace, main, TEAM)
    page.click("#send")
    expect(page.locator("#reports .refused")).to_contain_text("has been revoked")
    page.reload()
    expect(page.locator("#reports .refused")).to_contain_text("1 photograph")
    expect(page.locator("#waves")).to_contain_text("could not be checked")
    assert reports(workspace) == []
    with page.expect_event("load"):
        page.goto(f"{server.url}/report?event={main}#key={secret_for(workspace, main, TEAM)}")
    expect(page.locator("#checked")).to_contain_text("Checked with")
    page.get_by_role("button", name="Send again").click()
    expect(page.locator("#reports .sent")).to_have_count(1)
    assert [(f.report.use, len(f.report.photos)) for f in reports(workspace)] == [("limited", 1)]


def test_calm_goes_stale_and_a_warning_comes_to_the_top_and_stays(open_phone, workspace):
    set_areas(workspace, "situation", [NOTO_COAST], "none", ENGLISH)
    page = open_phone(
        before="{ const now = Date.now; Date.now = () => now() + (window.sleptMs ?? 0); }",
        service_workers="block",
    )
    expect(page.locator("#waves")).to_contain_text("No tsunami warning")
    held = []
    page.route("**/ui/report?*", lambda route: held.append(route))
    page.evaluate("window.sleptMs = 5 * 60_000")
    expect(page.locator("#checked")).to_contain_text("5 minutes ago")
    expect(page.locator("#waves")).not_to_contain_text("No tsunami warning")

    page.locator("#send").scroll_into_view_if_needed()
    set_areas(workspace, "situation", [NOTO_COAST], "major_warning", ENGLISH)
    page.unroute("**/ui/report?*")
    wake(page)
    warning = page.locator(".wave.major_warning")
    expect(warning).to_be_in_viewport(ratio=1, timeout=35_000)
    page.context.set_offline(True)
    expect(page.locator("#waves")).to_contain_text("could not be checked")
    expect(warning).to_contain_text("stay off the quays")


def test_a_browser_that_stores_nothing_says_so_and_still_sends(open_phone, workspace):
    page = open_phone(before="IDBFactory.prototype.open = () => { throw new Error('blocked'); }")
    expect(page.locator("#keeping")).to_contain_text("not storing reports")
    page.context.set_offline(True)
    fill(page, use="unjudged")
    page.click("#send")
    expect(page.locator("#reports .waiting")).to_contain_text("loses any that is unsent")
    page.context.set_offline(False)
    expect(page.locator("#reports .sent")).to_have_count(1)
    assert [filed.report.use for filed in reports(workspace)] == [None]


@pytest.mark.parametrize("locale", ["ja-JP", "en-GB"])
def test_it_fits_a_small_phone_with_large_targets(open_phone, workspace, locale):
    set_areas(workspace, "situation", [NOTO_COAST], "major_warning", ENGLISH)
    page = open_phone(locale)
    page.context.set_offline(True)
    fill(page)
    page.click("#send")
    expect(page.locator("#reports .waiting")).to_have_count(1)
    attach(page, photo())
    expect(page.locator("#photos img")).to_have_count(1)
    assert page.evaluate("[document.documentElement.lang, document.documentElement.scrollWidth]") == [
        locale[:2],
        320,
    ]
    boxes = [
        each.bounding_box()
        for each in page.locator(":is(a, button, .choices label, #berth, #files):visible").all()
    ]
    assert min(min(box["width"], box["height"]) for box in boxes) >= 48


def test_the_board_shows_a_link_and_revokes_it(visit, workspace, main):
    link_for(workspace, main, NANAO)
    board = visit("/inspections")
    board.click("[data-action=open_team_link]")
    expect(board.get_by_role("dialog")).to_contain_text("A phone cannot open this link")
    address = board.inner_text("#team-link")
    assert address.endswith(f"/report?event={main}#key={secret_for(workspace, main, TEAM)}")
    board.click("#dialog-body [data-action=close]")
    board.click("[data-action=open_revoke_link]")
    board.click("[data-action=revoke_link]")
    expect(board.locator(".timeline")).to_contain_text(f"Link revoked for {TEAM}")
    assert address.partition("#key=")[2] not in board.inner_html("#page")
