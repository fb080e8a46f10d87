import re

from PIL import Image
from playwright.sync_api import expect

from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.reports import file_reports
from portquake.triage.reports import Report
from tests.helpers import NOTO, upload


def test_a_report_from_a_phone_appears_in_another_browser(visit, workspace, event, tmp_path):
    upload(workspace, event, {"noto": NOTO.read_bytes()})
    desk, phone = visit("/?port=JPKIJ"), visit("/inspections", size=(375, 667))
    phone.locator(".visit", has_text="Niigata").get_by_role("button", name="Report").click()
    phone.get_by_label("total quay length").fill("5000")
    phone.get_by_label("Length surveyed").fill("6000")
    phone.get_by_label("Damage spots").fill("0")
    phone.get_by_label("Entered by").fill("Team A")
    phone.get_by_text("Berth, note and photos").click()
    Image.new("RGB", (40, 30)).save(tmp_path / "quay.jpg")
    with phone.expect_file_chooser() as chooser:
        phone.get_by_text("Add photos").click()
    chooser.value.set_files(tmp_path / "quay.jpg")
    expect(phone.locator("output")).to_have_text("quay.jpg")
    phone.get_by_role("button", name="Send", exact=True).click()
    expect(phone.locator("#dialog-error")).to_contain_text("would pass")
    phone.get_by_label("Length surveyed").fill("1000")
    phone.get_by_role("button", name="Send", exact=True).dblclick()

    expect(desk.locator("#drawer")).to_contain_text("from 72% to 62%")
    expect(desk.locator("#drawer")).to_contain_text("Another 963 m with no damage")
    expect(desk.locator(".report img")).to_have_js_property("naturalWidth", 40)
    expect(phone.locator("#lane-under_way")).to_contain_text("1,000 of 5,000 m")
    expect(phone.locator(".timeline tbody tr").first).to_contain_text(re.compile("Team A.*Report on Niigata"))
    assert phone.evaluate("document.documentElement.scrollWidth <= innerWidth")

    desk.get_by_role("button", name="Correct").click()
    desk.get_by_label("Damage spots").fill("6")
    desk.get_by_role("button", name="Send", exact=True).click()
    expect(desk.locator(".marker.damaged[data-port=JPKIJ]")).to_be_attached()
    expect(phone.locator("#lane-under_way")).to_contain_text("Respond")
    assert [len(filed.report.photos) for filed in workspace.view(event).reports] == [1]


def test_a_bare_confirmation_a_team_and_a_replay(visit, workspace, event):
    upload(workspace, event, {"noto": NOTO.read_bytes()})
    file_reports(workspace, event, [Draft(Report("JPFTX", 900, 0, 900))])
    page = visit("/inspections")
    expect(page.locator("#lane-waiting .port-link").first).to_have_text("Iida")
    page.locator(".visit", has_text="Wajima").get_by_role("button", name="Assign").click()
    page.get_by_label("Team").fill("North")
    page.keyboard.press("Enter")
    expect(page.locator("#lane-assigned")).to_contain_text(re.compile("Wajima.*North"))
    page.locator(".visit", has_text="Nanao").get_by_role("button", name="Report").click()
    page.get_by_role("button", name="Damage confirmed").click()
    expect(page.locator("#lane-under_way")).to_contain_text("Confirmed damaged")

    page.locator(".timeline tr", has_text="1 file added").get_by_text("Replay").click()
    expect(page.locator("button.port-row").first).to_contain_text("Fushiki-Toyama")
    page.get_by_role("button", name="Later").click()
    expect(page.locator(".marker.clear[data-port=JPFTX]")).to_be_attached()
    page.get_by_text("Back to now").click()
    expect(page.locator("button.port-row").first).to_contain_text("Nanao")
    expect(page.locator("#replay")).to_have_count(0)


def test_settings_are_simulated_before_they_are_saved(visit, workspace):
    page = visit("/settings")
    expect(page.locator(".stats")).to_contain_text("1.96 km")
    page.get_by_label("standing down wrongly").fill("0.01")
    page.get_by_role("button", name="Simulate").click()
    expect(page.locator(".stats")).to_contain_text("3.04 km")
    assert workspace.view("2024-noto").policy.beta == 0.05
    page.get_by_text("Save for everyone").click()
    expect(page.get_by_text("are not saved")).to_have_count(0)
    assert workspace.view("2024-noto").policy.beta == 0.01
