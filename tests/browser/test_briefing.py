import re
import socket

from playwright.sync_api import expect

from portquake.service.briefing.notices import set_recipients
from tests.helpers import NOTO, upload
from tests.night import KANAZAWA, MAIN
from tests.serving import Server


def test_a_drill_from_first_reading_to_second_bulletin(visit):
    page = visit("/brief")
    page.context.grant_permissions(["clipboard-read"])
    page.get_by_text("New drill").click()
    page.get_by_label("Earthquake").select_option("own")
    expect(page.get_by_label("Magnitude")).to_be_visible()
    page.get_by_label("Earthquake").select_option("nankai")
    expect(page.get_by_label("Magnitude")).to_have_count(0)
    page.get_by_label("Pace").select_option("60")
    page.get_by_text("Start the drill").click()
    expect(page.locator(".banner.drill")).to_contain_text("訓練 / DRILL")
    page.get_by_role("button", name="Brief", exact=True).click()
    page.get_by_role("button", name="Prepare No. 1").click()
    page.get_by_label("Issuing office").fill("Ports Division")
    page.get_by_role("button", name="Preview").click()
    page.get_by_text("Issue No. 1").dblclick()
    expect(page.get_by_role("button", name="Prepare No. 2")).to_be_visible()
    page.get_by_text("Release the next now").click()
    expect(page.locator("#page")).to_contain_text("Still to come: 8 steps")
    page.get_by_role("button", name="Prepare No. 2").click()
    expect(page.get_by_label("Issuing office")).to_have_value("Ports Division")
    page.get_by_role("button", name="Preview").click()
    page.get_by_text("Issue No. 2").click()
    page.locator("tr", has_text="No. 2").get_by_text("Copy as text").click()
    assert re.match(
        r"\[訓練 / DRILL\] Nankai Trough No. 2\n.*Changes since No. 1\n.* → ",
        page.evaluate("navigator.clipboard.readText()"),
        re.S,
    )


def test_an_outdated_preview_is_shown_again_and_not_issued(visit, night):
    main = night.shock(MAIN, JPKNZ=64)
    page = visit("/brief")
    page.get_by_role("button", name="Prepare No. 1").click()
    page.get_by_label("Officer's comment").fill("Roads are cut.")
    page.get_by_role("button", name="Preview").click()
    preview = page.get_by_role("region", name="PREVIEW")
    expect(preview).to_contain_text("Roads are cut.")
    night.report(main, KANAZAWA, confirmed=True)
    page.get_by_text("Issue No. 1").click()
    expect(page.get_by_role("dialog")).to_contain_text("Not issued: the situation has changed")
    expect(preview).to_contain_text("Damage is confirmed at 1 port: Kanazawa")
    page.get_by_text("Issue No. 1").click()
    expect(page.get_by_role("button", name="Prepare No. 2")).to_be_visible()


def test_a_mail_failure_is_shown_and_the_ranking_is_not_held_up(visit, workspace, event, monkeypatch):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PORTQUAKE_SMTP_URL", f"smtp://127.0.0.1:{unanswered.getsockname()[1]}")
        monkeypatch.setenv("PORTQUAKE_MAIL_FROM", "portquake@example.jp")
        set_recipients(workspace.database, "a@example.jp", "ja")
        with Server(workspace.folder) as mailing:
            page = visit(at=mailing)
            upload(workspace, event, {"noto": NOTO.read_bytes()})
            expect(page.locator(".port-row[data-port=JPKNZ]")).to_contain_text("64.5")
            expect(page.locator("#masthead")).to_contain_text("Mail is not being delivered")
            page.close()
