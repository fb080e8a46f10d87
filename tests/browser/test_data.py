import pytest
from playwright.sync_api import expect

from tests.helpers import assert_matches_fukushima, real_files, upload, write
from tests.readers.test_psi_table import OTHER_ROW, SEARCH
from tests.serving import choose_files
from tests.synthetic import components, knet_station, rows

ADD = "#bar [data-action=open_add]"
STORE = "[data-action=store]"


def port_row(page, code):
    return page.locator(f".port-row[data-port={code}]")


def test_from_a_table_and_a_waveform_to_a_port_in_both_languages(visit, tmp_path):
    page = visit()
    page.select_option("#event-picker", "+")
    page.get_by_label("Name").fill("Night quake")
    page.click("[data-action=create_event]")
    expect(page.locator("#event-picker option:checked")).to_have_text("Situation: 1 open earthquake")
    files = knet_station(55) | {
        "mail.csv": "観測地点,PSI値\n小名浜事-O,31.7\n".encode("cp932"),
        "cut.NS": b"Origin Time        2",
    }
    choose_files(page, write(tmp_path, files))
    page.click(STORE)
    expect(page.locator("#dialog-body .warn .problems")).to_contain_text("cut.NS")
    page.get_by_text("Show the map").click()

    expect(port_row(page, "JPONA")).to_contain_text("Inspect promptly")
    expect(page.locator("#triage-top .notice")).to_contain_text("1 rejected file or row")
    port_row(page, "JPSMA").click()
    expect(page.locator("#drawer")).to_contain_text("From the PSI measured around it, Soma is estimated")
    expect(page.locator("#waveform .scatterlayer .trace")).to_have_count(3)
    page.get_by_text("日本語").click()
    expect(page.locator("#drawer")).to_contain_text("相馬港のPSI値は、周辺の観測値から")
    expect(page.locator("#waveform")).to_contain_text("累積PSI値")
    expect(page.locator(".marker[data-port=JPSMA]")).to_contain_text("相馬港")


def test_the_real_fukushima_files_give_the_reference_values(visit, workspace):
    folder = real_files("PORTQUAKE_FUKUSHIMA", "NIED's 195 files")
    page = visit()
    page.click(ADD)
    choose_files(page, sorted(folder.iterdir()))
    page.click(STORE)
    expect(page.locator("button.port-row").first).to_contain_text("Soma")
    assert_matches_fukushima(s.reading for s in workspace.view(workspace.events()[0].id).assessment.stations)


def test_columns_are_corrected_in_the_preview_before_anything_is_stored(visit, workspace, event):
    page = visit()
    page.click(ADD)
    page.fill("[name=text]", "場所\t値\t参考\n金沢港\t64.5\t3\n")
    page.click("[data-action=paste]")
    expect(page.locator(".preview")).to_contain_text("No column was found")
    page.get_by_label("Column 1").select_option("port")
    expect(page.locator(".preview")).to_contain_text("No column was found for: psi.")
    page.get_by_label("Column 3").select_option("psi")
    expect(page.locator(".understood")).to_contain_text("3.0")
    page.get_by_label("Column 2").select_option("psi")
    expect(page.locator(".understood")).to_contain_text("Kanazawa64.5")
    assert workspace.view(event).files == ()
    page.click(STORE)
    expect(port_row(page, "JPKNZ")).to_contain_text("64.5")


def test_the_page_asks_for_the_earthquake_and_what_columns_do_not_say(visit, tmp_path):
    page = visit()
    page.click(ADD)
    choose_files(
        page, write(tmp_path, {"search.csv": SEARCH + OTHER_ROW, "wave.csv": rows(*components(30).values())})
    )
    page.click(STORE)
    expect(page.locator("#dialog-error")).to_contain_text("wave.csv")
    page.get_by_label("Time step").fill("０.０１")
    page.get_by_label("Station of wave.csv").fill("敦賀-U")
    page.get_by_label("The list has several earthquakes").select_option(index=1)
    expect(page.locator(".understood")).to_contain_text("Niigata")
    page.select_option("[name=unit]", "gal")
    page.click(STORE)
    expect(port_row(page, "JPTRG")).to_contain_text("30.0")
    expect(port_row(page, "JPKSM")).to_have_count(0)


def test_a_psi_is_typed_in_and_a_file_is_dropped(visit, event):
    page = visit()
    page.click(ADD)
    page.get_by_placeholder("Type to search").fill("釧路")
    page.get_by_role("option", name="Kushiro · 釧路港").click()
    page.fill("[name=psi]", "82.9")
    page.keyboard.press("Enter")
    page.click(STORE)
    expect(port_row(page, "JPKUH")).to_contain_text("82.9")
    dropped = page.evaluate_handle(
        "() => { const d = new DataTransfer(); d.items.add(new File(['port,psi\\nKobe,26'], 'a.csv')); return d }"
    )
    page.dispatch_event("#stage", "drop", {"dataTransfer": dropped})
    page.click(STORE)
    expect(port_row(page, "JPUKB")).to_contain_text("26.0")


def test_a_station_is_assigned_and_an_upload_withdrawn(visit, workspace, event):
    upload(workspace, event, {"mail.csv": "station,psi\n小木-G,70\n"})
    page = visit()
    page.get_by_text("Review the data").click()
    page.get_by_text("It is Ogi (Noto)").click()
    expect(page.locator(".port-link")).to_have_text("Ogi (Noto)")
    page.click("[data-action=open_withdraw]")
    page.get_by_text("Withdraw the upload").click()
    expect(page.locator("#page")).to_contain_text("Readings (0)")


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_ports_are_imported_and_edited(visit, tmp_path, workspace, lang):
    page = visit(f"/ports?lang={lang}")
    page.locator("[data-action=open_add][data-args*=ports]").click()
    choose_files(page, write(tmp_path, {"ports.csv": "code,name_ja,lat,lon\nX1,甲港,37.3,136.8\n"}))
    page.click(STORE)
    page.locator("tr", has_text="甲港").get_by_role("button").click()
    page.fill("[name=lat]", "north")
    page.click("[data-action=save_port]")
    expect(page.locator("#dialog-error")).to_contain_text("north")
    page.fill("[name=lat]", "37.35")
    page.click("[data-action=save_port]")
    expect(page.locator("tr", has_text="甲港")).to_contain_text("37.350")
    assert workspace.view("2024-noto").assessment.by_code["X1"].basis == "estimated"
