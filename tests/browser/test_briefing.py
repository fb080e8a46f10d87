import re
import socket

from playwright.sync_api import expect

from portquake.service.briefing.notices import set_recipients
from tests.helpers import NOTO, upload
from tests.serving import Server


def test_a_drill_from_first_reading_to_second_bulletin(visit):
    page = visit("/brief")
    page.context.grant_permissions(["clipboard-read"])
    page.get_by_text("New drill").click()
    page.get_by_label("Earthquake").select_option("own")
    expect(page.get_by_label("Magnitude")).to_be_visible()
    page.get_by_label("Earthquake").select_option("nankai")
    expect(page.get_by_label("Magnitude")).to_have_count(0)
    page.get_by_label("Release the readings").select_option("60")
    page.get_by_text("Start the drill").click()
    expect(page.locator(".banner.drill")).to_contain_text("訓練 / DRILL")
    page.get_by_role("button", name="Brief", exact=True).click()
    page.get_by_text("Issue No. 1").dblclick()
    expect(page.get_by_text("Issue No. 2")).to_be_visible()
    page.get_by_text("Release the next now").click()
    expect(page.locator("#page")).to_contain_text("Still to come: 4 lots")
    page.get_by_text("Issue No. 2").click()
    page.locator("tr", has_text="No. 2").get_by_text("Copy as text").click()
    assert re.match(
        r"\[訓練 / DRILL\] Nankai Trough No. 2\n.*No data → ",
        page.evaluate("navigator.clipboard.readText()"),
        re.S,
    )


def test_a_mail_failure_is_shown_and_the_ranking_is_not_held_up(visit, workspace, event, monkeypatch):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PORTQUAKE_SMTP_URL", f"smtp://127.0.0.1:{unanswered.getsockname()[1]}")
        monkeypatch.setenv("PORTQUAKE_MAIL_FROM", "portquake@example.jp")
        set_recipients(workspace.database, "a@example.jp", "ja")
        with Server(workspace.folder) as mailing:
            page = visit(at=mailing)
            upload(workspace, event, {"noto": NOTO.read_bytes()})
            expect(page.locator("button.port-row")).to_have_count(9)
            expect(page.locator("#masthead")).to_contain_text("A notice could not be mailed")
            page.close()
