import re

from playwright.sync_api import expect

ROWS = ".intervals tbody tr"


def test_rules_teams_and_side_by_side(visit):
    page = visit("/compare")
    expect(page.locator(ROWS)).to_have_count(9)
    expect(page.locator(".side-by-side th .port-link")).to_have_text(["Fushiki-Toyama", "Iida"])
    page.get_by_role("button", name="Most to learn").click()
    expect(page.locator(ROWS).first).to_contain_text(re.compile("Niigata.*9▼8"))
    page.select_option("[data-param=teams]", "1")
    expect(page.locator(".team-ports li")).to_have_text(["Niigata"])
    expect(page.locator(".teams")).to_contain_text("0.7 of 8.6 expected")
    for count in range(3, 7):
        page.locator(".chooser:not(.current)").first.click()
        expect(page.locator(".side-by-side th .port-link")).to_have_count(count)
    expect(page.locator(".chooser:not(.current)").first).to_be_disabled()
    page.get_by_text("日本語").click()
    expect(page.locator(ROWS).first).to_contain_text("新潟港")


def test_weights_are_editable(visit):
    page = visit("/compare?rule=consequence")
    expect(page.locator(ROWS).nth(1)).to_contain_text("Niigata")
    page.get_by_text("Edit the weights").click()
    page.get_by_label("Local port").fill("100")
    page.click("[data-action=save_weights]")
    expect(page.locator(ROWS).first).to_contain_text("Iida")
    page.get_by_text("Edit the weights").click()
    page.get_by_label("Weigh by").select_option("cargo")
    page.get_by_label("Anamizu").fill("900,000,000")
    page.click("[data-action=save_weights]")
    expect(page.locator(ROWS).first).to_contain_text("Anamizu")


def test_everyone_sees_a_pin(visit):
    officer, other = visit("/compare"), visit("/")
    officer.locator(ROWS, has_text="Niigata").get_by_role("button", name="Pin").click()
    officer.click("[data-action=pin]")
    expect(officer.locator("#dialog-error")).to_contain_text("Reason is missing")
    officer.get_by_label("Reason").fill("Ferry due")
    officer.click("[data-action=pin]")
    expect(other.locator("button.port-row").first).to_contain_text(re.compile("Niigata.*Pinned: Ferry due"))
    officer.get_by_role("button", name="Unpin").click()
    expect(other.locator("button.port-row").last).to_contain_text("Niigata")


def test_the_shaking_layer_comes_and_goes(visit):
    page = visit("/?event=2021-fukushima")
    page.get_by_role("button", name="Estimated shaking").click()
    expect(page.locator(".leaflet-image-layer")).to_have_js_property("complete", True)
    page.get_by_role("button", name="Estimated shaking").click()
    expect(page.locator(".leaflet-image-layer")).to_have_count(0)


def test_the_model_page_fits_and_recalibrates(visit, workspace):
    page = visit("/model")
    expect(page.locator(".js-plotly-plot:visible")).to_have_count(3)
    expect(page.locator(".matrices h3")).to_have_text(["PSI 20.4", "PSI 19.0", "PSI 34.2"])
    page.get_by_text("Recalibrate with your records").click()
    page.fill("[name=text]", "psi,damaged,pga_gal\n30,1,300\n4,0,50\n")
    page.click("[data-action=paste]")
    expect(page.locator(".preview")).to_contain_text("Row 3: Left out")
    page.click("[data-action=store]")
    expect(page.locator(".model")).to_have_count(4)
    assert len(workspace.view("2024-noto").model.data.cases) == 264
    page.locator(".model").nth(2).get_by_text("Use for this event").click()
    page.click("[data-action=use_model]")
    expect(page.locator(".stats")).to_contain_text("265")
    page.get_by_text("Run the samplers").click()
    expect(page.locator(".js-plotly-plot:visible")).to_have_count(5, timeout=60_000)
