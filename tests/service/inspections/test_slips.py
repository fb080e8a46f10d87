"""The field outranks the statistics, and a slip in a report does not clear a port."""

import pytest

from portquake.berths.register import Berth
from portquake.errors import QuestionError
from portquake.i18n import ENGLISH
from portquake.readers.source import Source
from portquake.service.berths.losses import weights_with_losses
from portquake.service.berths.states import save_berths, vouch_for_register
from portquake.service.data.imports import preview
from portquake.service.data.previews import Destination
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.reports import file_reports
from portquake.service.inspections.visits import check_visit_unchanged, set_visit
from portquake.service.situation.views import shown
from portquake.triage.priority import ranks
from portquake.triage.reports import Report
from tests.helpers import causes, write
from tests.night import KANAZAWA, MAIN, NEXT_DAY, NIIGATA


@pytest.fixture
def main(night):
    return night.shock(MAIN, JPKNZ=45, JPKIJ=41.3)


@pytest.fixture
def from_page(workspace, main):
    """Send a report as the form does, saying yes to each question. Return the questions' names."""

    def send(report, seen=None, most=5):
        draft, asked = Draft(report, seen=seen or workspace.event(main).revision, answered=[]), []
        while len(asked) < most:
            try:
                file_reports(workspace, main, [draft])
                break
            except QuestionError as question:
                draft.answered.append(question.token)
                asked.append((question.message.key.partition(".")[2], str(question)))
        return dict(asked)

    return send


@pytest.fixture
def take_sheet(workspace, tmp_path):
    def take(text):
        found = preview(
            "reports",
            Destination(workspace, "situation", ENGLISH),
            Source("a", write(tmp_path, {"a": text})[0]),
        )
        found.understood.store()
        return causes(found.understood.rejections)

    return take


@pytest.mark.parametrize(
    "fields",
    [{"found": 1, "state": 4, "usable": False}, {"found": 0, "usable": False}, {"found": 1, "state": 3}],
)
def test_an_unusable_or_badly_damaged_berth_calls_for_a_response(night, main, fields):
    port = night.report(main, KANAZAWA, surveyed_m=5000, total_m=5000, **fields).json["port"]
    assert (port["action"], port["verdict"], port["first_verdict"], port["probability"]) == (
        "respond",
        "respond",
        "respond",
        1,
    )


def test_bad_news_after_a_clear_survey_is_never_turned_away(night, main):
    night.clear(main, KANAZAWA)
    assert (
        night.report(main, KANAZAWA, surveyed_m=100, found=0, usable=False).json["port"]["action"]
        == "respond"
    )


def test_clearing_a_port_on_the_page_takes_a_confirmation_that_names_the_length(night, from_page):
    assert "all 300 m" in from_page(Report(KANAZAWA, 300, 0, 300), most=1)["ask_clear"]
    assert night.action(KANAZAWA) == "substantial"
    assert from_page(Report(KANAZAWA, 300, 0, 5000)) == {}
    assert "5,000 m" in from_page(Report(KANAZAWA, 400, 0, 700))["ask_clear_shorter"]
    assert night.action(KANAZAWA) == "clear"


def test_a_program_cannot_clear_a_port_by_shrinking_its_total(night, main):
    night.report(main, KANAZAWA, note="on our way", total_m=5000)
    assert "5,000 m" in night.report(main, KANAZAWA, surveyed_m=300, total_m=300, found=0).json["error"]


def test_only_a_register_marked_complete_gives_a_total(night, workspace, main):
    berth = Berth(KANAZAWA, "No. 1", "gravity", 100, 9)
    save_berths(
        workspace.database, [berth, Berth(NIIGATA, "A", "pier", 100, 9), Berth(NIIGATA, "B", "pier", 900, 9)]
    )
    assert night.report(main, KANAZAWA, surveyed_m=100, found=0).json["port"]["action"] == "substantial"
    assert (
        night.report(main, NIIGATA, surveyed_m=100, total_m=100, found=0).json["port"]["action"]
        == "substantial"
    )
    second = night.shock(NEXT_DAY, JPKNZ=30)
    vouch_for_register(workspace.database, KANAZAWA, is_complete=True)
    night.report(second, KANAZAWA, surveyed_m=100, found=0)
    assert night.action(KANAZAWA) == "clear"
    vouch_for_register(workspace.database, KANAZAWA, is_complete=False)
    assert night.action(KANAZAWA) != "clear"


@pytest.mark.both_databases
def test_a_mistyped_total_goes_with_its_report(night, client, main):
    wrong = night.report(main, KANAZAWA, surveyed_m=100, total_m=300, found=0).json["id"]
    night.report(main, KANAZAWA, surveyed_m=200, found=0)
    client.delete(f"/api/v1/events/{main}/reports/{wrong}")
    assert night.port(KANAZAWA)["total_m"] is None
    client.post(f"/api/v1/events/{main}/close")
    later = night.shock(("2031-01-01 10:00", 7.0), JPKNZ=60)
    assert "total_m" in night.report(later, KANAZAWA, surveyed_m=300, found=0).json["error"]


def test_the_same_stretch_from_two_tabs_asks_first(workspace, main, from_page):
    opened = workspace.event(main).revision
    assert from_page(Report(KANAZAWA, 500, 0, 1000), opened) == {}
    assert list(from_page(Report(KANAZAWA, 500, 0, 1000), opened)) == ["ask_newer", "ask_twin", "ask_clear"]


def test_a_form_that_was_open_through_a_shock_asks_when_the_survey_was(night, workspace, main, from_page):
    opened = workspace.event(main).revision
    night.shock(NEXT_DAY, JPKNZ=60)
    assert list(from_page(Report(KANAZAWA, 500, 0, 5000), opened)) == ["ask_shaken"]


def test_a_second_tabs_team_does_not_replace_the_firsts_in_silence(workspace, main):
    opened = workspace.event(main).revision
    set_visit(workspace.database, main, KANAZAWA, "assigned", "Team A")
    with pytest.raises(QuestionError, match="Assigned Team A"):
        check_visit_unchanged(shown(workspace, "situation"), KANAZAWA, opened, [], ENGLISH)


def test_a_sheet_imported_again_with_a_note_is_counted_once(night, main, take_sheet):
    head = "port,surveyed_m,found,total_m,note\n"
    assert take_sheet(head + "Kanazawa,500,0,1000,\nNiigata,200,2,1000,\n") == []
    assert take_sheet(head + "Kanazawa,500,0,1000,checked\nNiigata,200,0,1000,\n") == [(3, "row_milder")]
    assert (night.port(KANAZAWA)["surveyed_m"], night.action(KANAZAWA), night.port(NIIGATA)["found"]) == (
        500,
        "substantial",
        2,
    )


def test_yesterdays_sheet_does_not_clear_a_port_that_was_shaken_since(night, main, take_sheet):
    sheet = "port,surveyed_m,found,total_m,note\nKanazawa,1000,0,1000,{}\n"
    take_sheet(sheet.format(""))
    night.shock(NEXT_DAY, JPKNZ=60)
    assert (take_sheet(sheet.format("")), take_sheet(sheet.format("filed"))) == ([(2, "already_in")], [])
    assert night.action(KANAZAWA) == "reinspect"


@pytest.mark.both_databases
def test_a_known_key_is_a_retry_a_correction_or_a_refusal_and_never_dropped(night, main):
    clean = {"surveyed_m": 1000, "total_m": 1000, "found": 0, "key": "k"}
    first = night.report(main, KANAZAWA, **clean).json["id"]
    assert night.report(main, KANAZAWA, **clean).json["id"] == first
    changed = night.report(main, KANAZAWA, **clean | {"found": 3})
    assert (changed.status_code, f"replaces”: {first}" in changed.json["error"]) == (400, True)
    corrected = night.report(main, KANAZAWA, **clean | {"found": 3, "replaces": first}).json
    assert corrected["port"]["found"] == 3
    assert (
        night.report(main, KANAZAWA, **clean | {"found": 3, "replaces": first}).json["id"] == corrected["id"]
    )
    assert (night.report(main, KANAZAWA, **clean).status_code, night.port(KANAZAWA)["found"]) == (400, 3)
    assert night.report(main, NIIGATA, confirmed=True, key="k").json["port"]["action"] == "damaged"


def test_a_correction_cannot_delete_another_ports_damage(night, main):
    damage = night.report(main, NIIGATA, confirmed=True).json["id"]
    assert night.report(main, KANAZAWA, note="fine", replaces=damage).status_code == 400
    assert night.action(NIIGATA) == "damaged"


def test_the_loss_rule_ranks_no_port_low_for_lack_of_berth_data(night, workspace):
    event = night.send("port,psi,pga_gal\nWakkanai,30,200\nNaha,2,200\n")["filed"][0]["event"]
    save_berths(
        workspace.database,
        [
            Berth("JPWKJ", "A", "gravity", 20, 5, 0.25, True),
            Berth("JPNAH", "A", "gravity", 900, 12, 0.1, False),
        ],
    )
    vouch_for_register(workspace.database, "JPNAH", is_complete=True)
    night.report(event, "JPWKJ", confirmed=True)
    view = shown(workspace, "situation")
    assert ranks(view.assessment, "loss", weights_with_losses(view))["JPWKJ"] == 1


def test_a_berth_is_not_usable_under_its_own_earthquake_after_a_later_one(night):
    first = night.shock(MAIN, JPKNZ=45)
    night.report(first, KANAZAWA, berth="A", use="usable")
    night.shock(NEXT_DAY, JPKNZ=120)
    port = night.port(KANAZAWA, first)
    assert (port["berths_usable"], port["berths_recheck"]) == (0, 1)
