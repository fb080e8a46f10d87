import re

from playwright.sync_api import expect

ROWS = ".intervals tbody tr"


def test_rules_teams_and_side_by_side(visit):
    page = visit("/compare")
    names = page.locator(f"{ROWS} .port-link")
    expect(names).to_have_count(40)
    expect(page.locator(".intervals")).to_contain_text("rank lower")
    expect(page.locator(".side-by-side th .port-link")).to_have_text(names.all_inner_texts()[:2])
    page.get_by_role("button", name="Most to learn").click()
    # The port nearest to even odds comes first.
    expect(page.locator(f"{ROWS} td:nth-child(4) b").first).to_have_text(re.compile(r"^[45]\d%$"))
    page.select_option("[data-param=teams]", "1")
    expect(page.locator(".team-ports li")).to_have_text([names.first.inner_text()])
    for count in range(3, 7):
        page.locator(".chooser:not(.current)").first.click()
        expect(page.locator(".side-by-side th .port-link")).to_have_count(count)
    expect(page.locator(".chooser:not(.current)").first).to_be_disabled()
    page.select_option("select.scope", "新潟県")
    page.get_by_text("日本語").click()
    expect(names.filter(has_text="新潟港")).to_have_count(1)
    expect(names.filter(has_text="飯田港")).to_have_count(0)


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
    officer.locator(ROWS, has=officer.locator("[data-port=JPKIJ]")).get_by_role("button", name="Pin").click()
    officer.click("[data-action=pin]")
    expect(officer.locator("#dialog-error")).to_contain_text("Reason is missing")
    officer.get_by_label("Reason").fill("Ferry due")
    officer.click("[data-action=pin]")
    expect(other.locator("button.port-row").first).to_contain_text(re.compile("Niigata.*Pinned: Ferry due"))
    officer.get_by_role("button", name="Unpin").click()
    expect(other.locator("button.port-row").first).not_to_contain_text("Niigata")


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
