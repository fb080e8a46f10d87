"""The dialog, the text fields and the picker. The earthquake and the warning are invented."""

from playwright.sync_api import expect

from tests.night import KANAZAWA, MAIN, WAJIMA
from tests.telegram_files import vtse41, vxse53


def open_port_picker(visit):
    page = visit("/inspections?event=2024-noto")
    page.get_by_role("button", name="Enter a report").click()
    picker = page.get_by_role("dialog").get_by_role("combobox")
    expect(picker).to_be_focused()
    return page, picker


def test_a_port_is_picked_by_its_reading_with_the_keyboard_alone(visit):
    page, picker = open_port_picker(visit)
    page.keyboard.insert_text("ナナオ")
    page.keyboard.press("Escape")
    expect(picker).to_have_attribute("aria-expanded", "false")
    page.keyboard.insert_text("ナナオ")
    page.keyboard.press("Enter")
    expect(picker).to_have_value("Nanao · 七尾港")
    page.keyboard.press("Enter")
    expect(page.locator("#modal-title")).to_contain_text("Nanao")
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Enter a report")).to_be_focused()


def test_a_half_typed_name_does_not_leave_the_earlier_port_chosen(visit):
    page, picker = open_port_picker(visit)
    picker.fill("nanao")
    page.locator("#modal [role=option]").first.click()
    picker.fill("wajim")
    page.get_by_role("button", name="Next").click()
    expect(page.locator("#dialog-error")).to_contain_text("“wajim” is typed but not chosen")


def test_new_data_wipes_no_typing_and_a_dialog_hides_no_warning(visit, night):
    night.shock(MAIN, **{KANAZAWA: 64.5, WAJIMA: 150})
    page = visit("/inspections?tab=ships")
    page.locator("[name=length_m]").fill("120")
    page.click("#bar [data-action=open_add]")
    page.locator("#modal textarea").fill("half a mail")
    night.send({"a.xml": vtse41({"360": "52"})})
    expect(page.locator("#tsunami")).to_be_visible()
    revision = night.client.get("/ui/pulse").json["revision"]
    expect(page.locator("#page-body > div")).to_have_attribute("data-revision", str(revision))
    banner, shade = (page.locator(part).bounding_box() for part in ("#tsunami", "#shade"))
    assert banner["y"] + banner["height"] <= shade["y"]
    expect(page.locator("#modal textarea")).to_have_value("half a mail")
    expect(page.locator("[name=length_m]")).to_have_value("120")
    expect(page.locator("#modal .overtaken")).to_contain_text("have changed")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Go back").click()
    expect(page.locator("#modal textarea")).to_have_value("half a mail")
    page.keyboard.press("Escape")
    page.click("#question-yes")
    expect(page.locator("#modal")).to_have_count(0)


def test_an_area_that_was_typed_but_not_chosen_stops_a_warning_from_being_set_without_it(visit, night):
    night.shock(MAIN, **{KANAZAWA: 64.5})
    page = visit("/")
    page.click("#tsunami-unknown [data-action=open_tsunami]")
    page.select_option("[name=state]", "warning")
    picker = page.locator("#modal input[role=combobox]")
    picker.fill("Shizuoka")
    page.keyboard.press("Enter")
    picker.fill("Miyaz")
    page.click("[data-action=set_tsunami]")
    expect(page.locator("#dialog-error")).to_contain_text("Miyaz")
    page.keyboard.press("Enter")
    page.click("[data-action=set_tsunami]")
    expect(page.locator("#tsunami")).to_contain_text("Shizuoka; Miyazaki")


def test_a_warning_for_coasts_unknown_is_an_alarm_even_over_an_example(visit, night):
    night.send({"a.xml": vxse53(comments="0211")})
    expect(visit("/").locator("#tsunami-unknown.danger[role=alert]")).to_contain_text("is in force")
    expect(visit("/?event=1995-kobe").locator("#real-tsunami")).to_contain_text("is in force now")


def test_the_televisions_words_open_an_earthquake_with_no_false_alarm(visit, workspace):
    page = visit("/")
    page.click("#bar [data-action=open_add]")
    page.click("#modal [data-action=open_event]")
    for name, words in {"origin_time": "0:05", "magnitude": "Ｍ７．４", "depth_km": "ごく浅い"}.items():
        page.fill(f"[name={name}]", words)
    page.click("[data-action=create_event]")
    expect(page.locator("#tsunami-unknown")).to_be_visible()
    page.locator("#modal textarea").fill(mixed := "震度3 金沢市, 輪島市 震度7")
    page.click("[data-action=paste]")
    expect(page.locator("#dialog-error")).to_contain_text("one intensity to a line")
    expect(page.locator("#modal textarea")).to_have_value(mixed)
    page.locator("#modal textarea").fill("震度7 志賀町\n震度6強 七尾市 輪島市")
    page.wait_for_timeout(600)
    expect(page.locator("#modal .overtaken")).to_have_count(0)
    page.click("[data-action=paste]")
    page.click("[data-action=store]")
    expect(page.locator("button.port-row").first).to_contain_text("Inspect at once")
    (origin,) = (event.origin for event in workspace.events() if event.kind == "real")
    assert (origin.magnitude, origin.depth_km) == (7.4, 0)
