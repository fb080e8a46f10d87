"""What a bulletin says in both of its files. Every reading, report and photograph is invented."""

import io
import re
from datetime import datetime

import docx
import pytest
from PIL import Image
from pypdf import PdfReader

from portquake.exports.quakes import Quake
from portquake.exports.reported import berth_rows
from portquake.i18n import ENGLISH
from portquake.journal.briefing import BulletinIssued, Letterhead
from portquake.journal.inspections import VisitSet
from portquake.ports.scope import Scope
from portquake.records import JST, Origin
from portquake.service.briefing.bulletins import OutdatedError, issue_bulletin, keep_file, summary_of
from portquake.service.briefing.drafts import draft_bulletin, letterhead_for
from portquake.service.briefing.drills import drill_from_event, drill_from_scenario
from portquake.service.situation.views import shown
from portquake.store.events import SITUATION
from portquake.triage.drill import NANKAI
from tests import telegram_files as jma
from tests.night import AFTERSHOCK, KANAZAWA, MAIN, NEXT_DAY, NIIGATA, WAJIMA

BULLETINS = "/api/v1/events/situation/bulletins"
ISHIKAWA = "石川県"


def fetch(client, address):
    with client.get(address) as answer:
        assert answer.status_code == 200, answer.json
        return answer.data


def pages(content):
    return [re.sub(r"\s+", " ", page.extract_text()) for page in PdfReader(io.BytesIO(content)).pages]


def words(content):
    if content.startswith(b"%PDF"):
        return " ".join(pages(content))
    return " ".join(docx.Document(io.BytesIO(content)).element.xpath("//w:t/text()"))


def told(workspace, key="situation", scope=""):
    return summary_of(shown(workspace, key), ENGLISH, Scope(scope)).text()


@pytest.mark.parametrize("form", ["pdf", "docx"])
def test_both_files_hold_everything_in_order(night, client, workspace, form):
    main = night.shock(MAIN, JPKNZ=64, JPWJM=90, JPKIJ=41)
    night.send({"a.xml": jma.vtse41({"360": "51"}, event_id="20300101161022")})
    client.post(BULLETINS, json={"office": "Ports Division", "contact": "Duty desk"})
    photo = io.BytesIO()
    Image.new("RGB", (2000, 1500), "grey").save(photo, "JPEG")
    report = {"port": WAJIMA, "berth": "Marine Quay", "use": "unusable", "files": (io.BytesIO(photo.getvalue()), "a.jpg")}  # fmt: skip
    assert client.post(f"/api/v1/events/{main}/reports", data=report).status_code == 201
    workspace.database.record(main, VisitSet(NIIGATA, "assigned", "Team B"))
    client.post(BULLETINS, json={"comment": "Roads are cut.\n<b>&"})

    content = fetch(client, f"{BULLETINS}/2.{form}")
    order = (
        "Ports Division", "Duty desk", "No. 2", "1 Jan 2030, 16:10 JST", "Tsunami Warning", "Roads are cut.", "<b>&",
        "3. Damage confirmed", "stay off the quays", "Marine Quay", "Unusable", "4. Ports still to inspect", "Niigata",
        "Team B", "5. Changes since No. 1", "Marine Quay: Not reported → Unusable",
    )  # fmt: skip
    assert re.search(".*?".join(f"(?>{re.escape(part)})" for part in order), words(content), re.I)
    assert "Wajima" not in words(content).partition("4. Ports still")[2].partition("5. Changes")[0]
    if form == "pdf":
        assert sum(len(page.images) for page in PdfReader(io.BytesIO(content)).pages) == 1
    else:
        assert len(docx.Document(io.BytesIO(content)).inline_shapes) == 2
    assert "令和12年1月1日16時10分頃" in words(fetch(client, f"{BULLETINS}/2.{form}?lang=ja")).replace(
        " ", ""
    )
    night.shock(NEXT_DAY, JPKNZ=120)
    assert fetch(client, f"{BULLETINS}/2.{form}") == content


def test_each_scope_has_its_own_numbers_and_changes(night, client):
    main = night.shock(MAIN, JPKNZ=64, JPKIJ=41)
    first = client.post(f"{BULLETINS}?bureau={ISHIKAWA}", json={"office": "Ishikawa Ports"}).json
    night.report(main, KANAZAWA, confirmed=True)
    night.report(main, NIIGATA, confirmed=True)
    whole, second = client.post(BULLETINS).json, client.post(f"{BULLETINS}?bureau={ISHIKAWA}").json
    assert [issued["number"] for issued in (first, whole, second)] == [1, 1, 2]
    assert "Kanazawa: Inspect at once → Damage confirmed" in second["text"]
    assert ("Niigata" in second["text"], "Outside Ishikawa" in second["text"]) == (False, True)
    assert ("Ishikawa Ports" in second["text"], "Ishikawa Ports" in whole["text"]) == (True, False)
    assert len(client.get(BULLETINS).json["bulletins"]) == 1
    assert "Ishikawa Ports" in words(fetch(client, f"{BULLETINS}/1.pdf?bureau={ISHIKAWA}"))
    assert client.post(f"{BULLETINS}?bureau=Ishikwa").status_code == 400


def test_what_is_issued_is_what_was_previewed(night, client, workspace):
    main, scope, head = night.shock(MAIN, JPKNZ=64), Scope(), Letterhead("Office", "Desk", "A comment")
    draft = draft_bulletin(workspace, "situation", scope, head)
    night.report(main, KANAZAWA, confirmed=True)
    with pytest.raises(OutdatedError):
        issue_bulletin(workspace, "situation", scope, head, draft.fact.fingerprint)
    preview = pages(fetch(client, f"{BULLETINS}/preview-{draft.revision}.pdf"))
    assert all("PREVIEW" in page and "Damage is confirmed" not in page for page in preview)
    assert letterhead_for(workspace, shown(workspace, "situation"), scope) == head

    previewed = draft_bulletin(workspace, "situation", scope, head).fact.fingerprint
    twice = [issue_bulletin(workspace, "situation", scope, head, previewed) for _ in range(2)]
    assert twice[0] == twice[1]
    assert "PREVIEW" not in words(fetch(client, f"{BULLETINS}/1.pdf"))
    assert letterhead_for(workspace, shown(workspace, "situation"), scope) == Letterhead("Office", "Desk")
    assert client.get(f"{BULLETINS}/preview-{10**30}.pdf").status_code == 404


def test_a_bulletin_with_no_word_file_still_opens_and_is_numbered_on(night, client, workspace):
    main, digest = night.shock(MAIN, JPKNZ=64), keep_file(workspace, b"%PDF old")
    workspace.database.record(main, BulletinIssued({}, 1, 1, {"en": digest}, {"en": "Old"}))
    address = f"/api/v1/events/{main}/bulletins"
    assert fetch(client, f"{address}/1.pdf") == b"%PDF old"
    assert (client.get(f"{address}/1.docx").status_code, client.post(address).json["number"]) == (404, 2)


def test_nothing_reassures_about_a_port_that_the_situation_does_not(night, workspace):
    main = night.shock(MAIN, JPKNZ=64, JPKIJ=41)
    night.clear(main, NIIGATA)
    assert "Niigata" not in told(workspace).partition("Ports still to inspect")[2]
    night.shock(NEXT_DAY, JPKIJ=30)
    small = night.shock(AFTERSHOCK, JPKNZ=2, JPKIJ=1)
    for text in (told(workspace), told(workspace, small), told(workspace, main)):
        assert "Kanazawa: Inspect at once" in text
        assert "Niigata: Shaken again: inspect again" in text
        assert "Inspection found" not in text


def test_a_finished_port_is_no_priority_but_is_not_called_safe(night, workspace):
    main = night.shock(MAIN, JPKNZ=64)
    night.report(main, KANAZAWA, berth="A", use="usable")
    workspace.database.record(main, VisitSet(KANAZAWA, "done", "Team A"))
    summary, _, priorities = told(workspace).partition("Ports still to inspect")
    assert ("damage is not ruled out: Kanazawa" in summary, "Kanazawa" in priorities) == (True, False)


def test_the_summary_says_what_was_left_out_and_what_it_rests_on(night, workspace):
    night.send("port,psi\nJPKNZ,64\nJPKIJ,lots\n", night.create())
    assert re.search(r"Data was left out: 1 .*\n.*rest on.*Measured \(1\)", told(workspace))


def test_a_drills_bulletin_is_marked_on_every_page(client, workspace):
    address = f"/api/v1/events/{drill_from_event(workspace, '1995-kobe', 0).id}/bulletins"
    client.post(address)
    assert all("訓練 / DRILL" in page for page in pages(fetch(client, f"{address}/1.pdf")))
    (section,) = docx.Document(io.BytesIO(fetch(client, f"{address}/1.docx"))).sections
    assert (section.header.paragraphs[0].text, section.different_first_page_header_footer) == (
        "訓練 / DRILL",
        False,
    )


def test_a_berth_s_earlier_no_damage_is_not_repeated_beside_its_damage(night, workspace):
    main = night.shock(MAIN, JPKNZ=45)
    night.report(main, KANAZAWA, berth="A", state=0, use="usable")
    night.report(main, KANAZAWA, berth="A", state=3, use="unusable")
    (row,) = berth_rows(shown(workspace, SITUATION).assessment.by_code[KANAZAWA], ENGLISH)
    assert ("III" in row.report, "No damage" in row.report) == (True, False)


def test_an_aftershock_leads_the_changes_and_only_once(night, client, workspace):
    night.shock(MAIN, JPKNZ=64, JPWJM=90)
    client.post(BULLETINS)
    night.shock(NEXT_DAY, JPKNZ=30, JPWJM=40)
    first = summary_of(shown(workspace, SITUATION), ENGLISH).change_lines()[0]
    assert re.match(r"New: An earthquake .* struck on 2 Jan", first)
    client.post(BULLETINS)
    assert "New:" not in told(workspace)


def test_a_typed_intensity_is_not_passed_off_as_the_highest(night, workspace):
    night.send({"a.csv": "port,intensity\nWajima,5+\nKanazawa,4\n"})
    assert "The highest intensity was" not in told(workspace)
    felt = shown(workspace, SITUATION).parts[0].assessment.felt
    assert "highest intensity entered so far is 5 Upper" in Quake(Origin(datetime.now(JST)), felt=felt).text(
        ENGLISH
    )


def test_a_great_earthquakes_bulletin_is_short_and_still_names_every_port_to_inspect(client, workspace):
    key = drill_from_scenario(workspace, NANKAI, 0, 0).situation
    assert client.post(f"/api/v1/events/{key}/bulletins").status_code == 201
    address = f"/api/v1/events/{key}/bulletins/1"
    sheets = pages(fetch(client, f"{address}.pdf?lang=en"))
    assert len(sheets) <= 8
    assert "The highest intensity was 7" in sheets[0]
    said = words(fetch(client, f"{address}.docx?lang=en"))
    called = [r for r in shown(workspace, key).assessment.ports if r.action in ("severe", "substantial")]
    assert len(called) > 200
    assert [r.port.code for r in called if r.port.title(ENGLISH) not in said] == []
