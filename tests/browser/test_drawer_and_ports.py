from playwright.sync_api import expect

from tests.helpers import upload

SCROLL = "document.getElementById('drawer').scrollTop"


def test_another_ports_drawer_opens_at_its_top_and_a_redraw_stays_put(visit, workspace, event):
    upload(workspace, event, {"1.csv": "port,psi\nWakkanai,60\nNaha,55\n"})
    page = visit("/?port=JPWKJ", size=(1366, 600))
    expect(page.locator("#drawer .js-plotly-plot")).to_be_visible()
    page.evaluate(f"{SCROLL} = 150")
    upload(workspace, event, {"2.csv": "port,psi\nWakkanai,70\n"})
    expect(page.locator("#drawer .sentence")).to_contain_text("70.0")
    assert page.evaluate(SCROLL) > 0
    page.get_by_role("button", name="Next port").click()
    expect(page.locator("#drawer h2")).to_contain_text("Naha")
    assert page.evaluate(SCROLL) == 0


def test_a_bureau_places_a_port_and_corrects_its_tsunami_area(visit):
    page = visit("/ports?bureau=山口県&q=hagi")
    page.get_by_role("button", name="Place Hagi").click()
    page.locator("[name=lat]").fill("34.43")
    page.locator("[name=lon]").fill("131.41")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("495 are placed")).to_be_visible()
    page.get_by_role("button", name="Edit Hagi").click()
    page.locator("[name=tsunami_area]").select_option("800")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Yes, use this area").click()
    expect(page.locator("tr", has_text="P35-02")).to_contain_text("Okinawa Island regioncorrected")
