import pytest
from playwright.sync_api import expect

from portquake import bundled
from portquake.berths.register import Berth
from portquake.readers.model_file import load_surrogate
from portquake.service.berths.states import save_berths
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.reports import file_reports
from portquake.triage.reports import Report
from tests.helpers import ROOT, upload, write
from tests.sliding_blocks import NODES, run_files
from tests.synthetic import damage_records, damage_table, zipped


@pytest.fixture
def shaken(workspace, event):
    upload(workspace, event, {"t.csv": "port,psi,pga_gal\nKobe,83.27,400\n"})


def add(page, button, path):
    page.get_by_role("button", name=button, exact=True).click()
    with page.expect_file_chooser() as chooser:
        page.click("[data-pick=files]")
    chooser.value.set_files(path)
    page.click("[data-action=store]")
    expect(page.locator("[data-action=store]")).to_be_hidden()


def tab(page, name):
    page.locator(".segments").get_by_text(name, exact=True).click()
    expect(page.locator(".segment.current")).to_have_text(name)


def test_from_an_imported_register_to_states_losses_and_the_loss_rule(visit, shaken, tmp_path):
    page = visit("/berths")
    page.get_by_text("Show the illustrative example").click()
    expect(page.locator(".notice")).to_contain_text("These berths are invented")
    page.get_by_text("Hide them").click()
    rows = "神戸港,<b>1</b>,重力式,300,-12,0.15,無,5000\n神戸港,2,桟橋,200,-10,0.15,無,\n"
    (table,) = write(tmp_path, {"b.csv": f"港湾,岸壁,構造形式,延長,水深,設計震度,地盤改良,取扱能力\n{rows}"})
    add(page, "Import berths", table)
    expect(page.locator(".state-bar span")).to_have_text(["28%", "41%", "26%", "", ""])
    expect(page.locator(".states tbody tr")).to_contain_text(["<b>1</b>", "for gravity quays only"])

    tab(page, "Losses")
    expect(page.locator(".notice")).to_contain_text("Indicative")
    expect(page.locator(".diversions tbody")).to_contain_text("Osaka")
    expect(page.locator(".diversions .leaflet-lines-pane :is(path, canvas)").first).to_be_attached()

    files = {
        "flows.csv": "port,teu_day,zone,overseas\nKobe,4000,Kyoto,Busan\nNagoya,9000,,\n",
        "distances.csv": "from,to,road_km,sea_nm\nKyoto,Kobe,75,\nKyoto,Nagoya,130,\nBusan,Kobe,,360\nBusan,Nagoya,,560\n",
    }
    for button, path in zip(("Import cargo flows", "Import distances"), write(tmp_path, files), strict=True):
        add(page, button, path)
    expect(page.locator(".diversions tbody tr")).to_contain_text(["Nagoya"])
    expect(page.locator(".notice")).to_have_count(0)

    tab(page, "Berth register")
    page.get_by_role("button", name="Edit").first.click()
    page.get_by_label("Length, m").fill("600")
    page.keyboard.press("Enter")
    expect(page.locator(".card tbody").first).to_contain_text("600")

    page = visit("/compare?rule=loss")
    expect(page.locator(".intervals tbody tr", has_text="Kobe")).to_contain_text("million")
    expect(page.locator(".intervals tbody tr", has_text="Osaka")).to_contain_text("no berth data")


def test_berthing_from_the_example_section_and_then_from_measurements(visit, shaken, workspace, event):
    save_berths(workspace.database, [Berth("JPUKB", "1", "gravity", 300, 12)])
    page = visit("/berths?tab=berthing")
    expect(page.locator(".stats")).to_contain_text("68%")
    expect(page.locator(".notice")).to_contain_text("Sakaiminato")
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    page.get_by_role("textbox", name="Ship").fill("5000")
    page.keyboard.press("Enter")
    expect(page.locator(".notice")).to_contain_text("Give a ship of 1 to 1,000 m")
    page.get_by_role("textbox", name="Ship").fill("40")
    page.keyboard.press("Enter")
    expect(page.locator(".stats")).to_contain_text("a 40 m ship")

    page.get_by_text("Enter measured displacements").click()
    page.get_by_label("Each caisson's displacement").fill("0 1.0 1.2 1.3 1.9")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".stats")).to_contain_text("45 m")
    file_reports(workspace, event, [Draft(Report("JPUKB", confirmed=True, berth="1", usable=False))])
    expect(page.locator(".notice.alarm")).to_contain_text("This berth was reported unusable")


def test_fitted_curves_and_a_model_from_a_users_runs(visit, shaken, workspace, tmp_path):
    save_berths(workspace.database, [Berth("JPUKB", "1", "gravity", 300, 12)])
    files = {"synthetic.csv": damage_table(500, (400, 500, 700, 900)), "blocks.zip": zipped(run_files("npy"))}
    damage, runs = write(tmp_path, files)
    page = visit("/berths?tab=curves")
    add(page, "Fit a table", damage)
    expect(page.locator(".card tbody tr")).to_have_count(4)
    page.click("[data-action=use_curves]")
    expect(page.get_by_text("Go back to the bundled curves")).to_be_visible()
    tab(page, "Damage states")
    expect(page.locator(".states")).to_contain_text("From your fitted set “synthetic.csv”")

    tab(page, "Quay model")
    add(page, "Add a quay model", runs)
    expect(page.get_by_text("3 nodes: seaward, landward, fill")).to_be_visible()
    page.get_by_label("Minus this node").fill("landward")
    page.get_by_label("New borings").fill("base,fill\n40,35\n41,36")
    page.get_by_role("button", name="Show").click()
    expect(page.locator(".stats")).to_contain_text("passing 0.5 m")
    expect(page.locator(".notice")).to_contain_text("base is 40.5, outside the 28 to 32")
    with page.expect_download() as download:
        page.get_by_text(".npz", exact=True).click()
    assert load_surrogate(download.value.path().read_bytes()).nodes == NODES


def test_curves_are_fitted_to_stored_inspections_and_saved(visit, workspace, event):
    seen = list(zip(bundled.register().ports, *damage_records(120), strict=False))
    upload(
        workspace,
        event,
        {"t.csv": "port,psi,pga_gal\n" + "".join(f"{p.code},30,{gal}\n" for p, gal, _ in seen)},
    )
    save_berths(workspace.database, [Berth(port.code, "1", "gravity", 300, 12) for port, *_ in seen])
    file_reports(
        workspace,
        event,
        [Draft(Report(p.code, 50, min(int(s), 1), berth="1", state=int(s))) for p, _, s in seen],
    )
    page = visit("/berths?tab=curves")
    expect(page.locator(".card")).to_contain_text("the 120 records")
    page.get_by_text("Save this set").click()
    page.click("[data-action=use_curves]")
    expect(page.get_by_text("Berths need a set with states 0 to 4")).to_be_visible()


def test_the_design_level_moves_with_the_hazard_in_japanese(visit):
    page = visit("/berths?tab=planning&lang=ja&hazard_a=5")
    expect(page.locator(".notice")).to_contain_text("架空")
    expect(page.get_by_text("設計震度0.00で総コスト最小")).to_be_visible()
    page.locator("[name=hazard_a]").fill("150")
    page.locator("[name=perception]").select_option("fitted")
    page.get_by_role("button", name="表示").click()
    expect(page.locator(".card", has_text="AIC").locator("tbody tr")).to_have_count(10)
    expect(page.get_by_text("設計震度0.00で総コスト最小")).to_be_hidden()
    add(page, "取り込み", ROOT / "data" / "example-plans.csv")
    expect(page.locator(".notice")).to_have_count(0)
