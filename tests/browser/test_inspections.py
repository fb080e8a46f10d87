import re

from PIL import Image
from playwright.sync_api import expect

from portquake.berths.register import Berth
from portquake.service.berths.states import save_berths
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.reports import file_reports
from portquake.triage.reports import Report
from tests.helpers import NOTO, upload
from tests.night import KANAZAWA, MAIN
from tests.telegram_files import vtse41


def test_a_report_from_a_phone_appears_in_another_browser(visit, workspace, event, tmp_path):
    upload(workspace, event, {"noto": NOTO.read_bytes()})
    desk, phone = visit("/?port=JPKIJ"), visit("/inspections?bureau=新潟県", size=(375, 667))
    phone.get_by_role("button", name="Report: Niigata", exact=True).click()
    phone.get_by_text("Length surveyed and spots").click()
    phone.get_by_label("whole port's quay length").fill("5000")
    phone.get_by_role("textbox", name="Length surveyed").fill("6000")
    phone.get_by_role("textbox", name="Damage spots").fill("0")
    phone.get_by_label("Entered by").fill("Team A")
    Image.new("RGB", (40, 30)).save(tmp_path / "quay.jpg")
    with phone.expect_file_chooser() as chooser:
        phone.get_by_text("Add photos").click()
    chooser.value.set_files(tmp_path / "quay.jpg")
    expect(phone.locator("output")).to_have_text("quay.jpg")
    phone.get_by_role("button", name="Send the report").click()
    expect(phone.locator("#dialog-error")).to_contain_text("would pass")
    phone.get_by_role("textbox", name="Length surveyed").fill("1000")
    phone.get_by_role("button", name="Send the report").dblclick()

    expect(desk.locator("#drawer")).to_contain_text("from 72% to 62%")
    expect(desk.locator("#drawer")).to_contain_text("About 970 m more with no damage")
    expect(desk.locator(".report img")).to_have_js_property("naturalWidth", 40)
    expect(phone.locator("#lane-under_way")).to_contain_text("1,000 of 5,000 m")
    expect(phone.locator(".timeline tbody tr").first).to_contain_text(re.compile("Team A.*Report on Niigata"))
    assert phone.evaluate("document.documentElement.scrollWidth <= innerWidth")

    desk.get_by_role("button", name="Correct").click()
    desk.get_by_role("textbox", name="Damage spots").fill("6")
    desk.get_by_role("button", name="Send the report").click()
    expect(desk.locator(".marker.damaged[data-port=JPKIJ]")).to_be_attached()
    expect(phone.locator("#lane-under_way")).to_contain_text("Respond")
    assert [len(filed.report.photos) for filed in workspace.view(event).reports] == [1]


def test_a_bare_confirmation_a_team_and_a_replay(visit, workspace, event):
    upload(workspace, event, {"noto": NOTO.read_bytes()})
    file_reports(workspace, event, [Draft(Report("JPFTX", 900, 0, 900))])
    page = visit("/inspections")
    expect(page.locator("#lane-waiting .port-link").first).to_have_text("Iida")
    page.get_by_role("button", name="Assign: Wajima").click()
    page.get_by_label("Team", exact=True).fill("North")
    page.keyboard.press("Enter")
    expect(page.locator("#lane-assigned")).to_contain_text(re.compile("Wajima.*North"))
    page.locator(".visit", has_text="Nanao").get_by_role("button", name="Report").click()
    page.get_by_role("button", name="Send first word of damage").click()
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


def test_clearing_a_port_is_confirmed_and_escape_keeps_the_form(visit, night):
    night.shock(MAIN, JPKNZ=45)
    page = visit("/inspections?bureau=石川県")
    page.get_by_role("button", name="Report: Kanazawa").click()
    page.get_by_text("Length surveyed and spots").click()
    for name, value in (("surveyed_m", "300"), ("found", "0"), ("total_m", "300")):
        page.fill(f"[name={name}]", value)
    page.keyboard.press("Enter")
    expect(page.locator("#question")).to_contain_text("This clears Kanazawa: all 300 m")
    expect(page.get_by_role("button", name="Go back")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.locator("#question")).to_have_count(0)
    assert night.action(KANAZAWA) == "substantial"
    page.fill("[name=total_m]", "600")
    page.keyboard.press("Enter")
    expect(page.locator("#lane-under_way")).to_contain_text("300 of 600 m")

    page.get_by_role("button", name="Report: Kanazawa").click()
    page.select_option("[name=damage]", "0")
    page.fill("[name=surveyed_m]", "300")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Yes, a different stretch").click()
    page.get_by_role("button", name="Yes, that is the whole port").click()
    expect(page.locator("#lane-done")).to_contain_text("Kanazawa")
    assert night.action(KANAZAWA) == "clear"


def test_from_a_berths_report_to_a_ship_and_through_a_tsunami(visit, night, workspace):
    night.shock(MAIN, JPKNZ=45)
    save_berths(workspace.database, [Berth(KANAZAWA, "No. 1", "gravity", 200, 10)])
    page = visit("/inspections?bureau=石川県")
    page.get_by_role("button", name="Report: Kanazawa").click()
    page.select_option("[name=damage]", label="No damage")
    page.select_option("[name=use]", label="Usable")
    page.get_by_role("button", name="Send the report").click()
    expect(page.locator("#dialog-error")).to_contain_text("Name the berth")
    page.fill("[name=berth]", "no 1")
    page.get_by_role("button", name="Send the report").click()
    expect(page.locator("#lane-under_way")).to_contain_text("Usable 1")

    page.get_by_role("button", name="Status: Kanazawa").click()
    page.fill("[name=team]", "North")
    night.send({"a.xml": vtse41({"361": "62"})})
    page.click("[data-action=save_visit]")
    expect(page.get_by_role("dialog")).to_contain_text("came while this form was open")
    page.get_by_label("Why a team must go now").fill("From the hill only")
    page.click("[data-action=save_visit]")
    expect(page.locator(".held-teams")).to_contain_text(re.compile("North.*Kanazawa.*From the hill only"))

    page.get_by_role("button", name="Where can a ship go?").click()
    page.get_by_label("Ship's length").fill("120")
    page.get_by_label("Draught").fill("6.5")
    page.keyboard.press("Enter")
    expect(page.locator(".ship-group.held")).to_contain_text("No. 1")
    expect(page.locator(".ship-group.fit")).to_contain_text("No berth is known to be fit")
    night.send({"b.xml": vtse41({"361": "60"}, after_s=4000)})
    expect(page.locator(".ship-group.fit")).to_contain_text("No. 1")
