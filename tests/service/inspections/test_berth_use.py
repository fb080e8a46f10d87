"""A berth's use, from the report to the ship. Every berth and reading is invented."""

import io
from datetime import datetime

import pytest
from PIL import Image

from portquake.berths.register import Berth
from portquake.errors import QuestionError
from portquake.exports.berth_words import berth_text, berths_of, usability_text
from portquake.i18n import ENGLISH, Translator
from portquake.ports.scope import Scope
from portquake.readers.source import Source
from portquake.records import JST
from portquake.service.berths.ships import Ship, berths_for
from portquake.service.berths.states import save_berths
from portquake.service.data.imports import preview
from portquake.service.data.previews import Destination
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.reports import berth_names, file_reports
from portquake.service.situation.views import shown
from portquake.triage.reports import Report
from tests.helpers import causes, write
from tests.night import AFTERSHOCK, KANAZAWA, MAIN, NEXT_DAY, NIIGATA
from tests.telegram_files import vtse41


@pytest.fixture
def main(night):
    rows = (f"{MAIN[0]},{MAIN[1]},{port},45,200\n" for port in (KANAZAWA, NIIGATA))
    return night.send("origin_time,magnitude,port,psi,pga_gal\n" + "".join(rows))["filed"][0]["event"]


@pytest.fixture
def counts(night):
    return lambda: [night.port(KANAZAWA)[f"berths_{use}"] for use in ("usable", "limited", "unusable")]


@pytest.fixture
def where(workspace):
    """Give the group of each berth, for a ship that needs 100 m of quay and 7.7 m of water."""

    def find(scope=""):
        groups = berths_for(shown(workspace, "situation"), Ship(100, 7), Scope(scope))
        return {c.state.berth.name if c.state else c.use.name: g for g in groups for c in groups[g]}

    return find


def register(workspace, *names):
    save_berths(workspace.database, [Berth(KANAZAWA, name, "gravity", 200, 10, 0.15, True) for name in names])


def test_one_sound_berth_is_a_whole_report_and_clears_nothing(night, main, counts):
    before = night.port(KANAZAWA)["probability"]
    port = night.report(main, KANAZAWA, berth="Ohama", state=0, use="usable").json["port"]
    assert (port["action"], port["probability"], port["finding"]) == ("substantial", before, None)
    assert counts() == [1, 0, 0]


def test_the_latest_word_on_each_berth_counts(night, main, counts):
    night.report(main, KANAZAWA, berth="Ｎｏ．１", usable=False)
    night.report(main, KANAZAWA, berth="1-2号", use="unusable")
    night.report(main, KANAZAWA, berth="12号", usable=True)
    assert counts() == [1, 0, 2]
    night.report(main, KANAZAWA, berth="no 1", use="limited")
    assert counts() == [1, 1, 1]


def test_a_limited_berth_rules_out_clear_without_calling_for_a_response(night, main):
    night.report(main, KANAZAWA, berth="A", use="limited", surveyed_m=1000, total_m=1000, found=0)
    assert night.action(KANAZAWA) == "damaged"


@pytest.mark.parametrize("fields", [{"use": "fine"}, {"use": "limited", "usable": False}, {"use": 1}])
def test_a_use_that_is_unknown_or_contradicted_is_refused(night, main, fields):
    answer = night.report(main, KANAZAWA, berth="A", **fields)
    assert (answer.status_code, "use" in answer.json["error"]) == (400, True)


def test_a_shock_undoes_usable_and_limited_but_not_unusable(night, workspace, main, counts):
    for berth, use in (("A", "usable"), ("B", "limited"), ("C", "unusable")):
        first = night.report(main, KANAZAWA, berth=berth, use=use).json["id"]
    night.shock(AFTERSHOCK, JPKNZ=1, JPKIJ=1)
    assert counts() == [1, 1, 1]
    night.shock(NEXT_DAY, JPKNZ=30)
    assert counts() == [0, 0, 1]
    # A correction speaks for the time of what it corrects.
    port = night.report(main, KANAZAWA, berth="C", use="usable", replaces=first).json["port"]
    assert (counts(), port["berths_usable"]) == ([0, 0, 0], 0)
    night.report(main, KANAZAWA, berth="A", use="usable")
    result = shown(workspace, "situation").assessment.by_code[KANAZAWA]
    assert usability_text(result, ENGLISH, with_time=False) == "Check again 2 · Usable 1"
    assert "要再確認" in berth_text(berths_of(result)[0], Translator("ja"))


def test_later_damage_undoes_usable(night, main, counts):
    night.report(main, KANAZAWA, berth="A", use="usable")
    night.report(main, KANAZAWA, berth="A", state=2)
    assert counts() == [0, 0, 0]


def test_a_report_that_waited_vouches_for_nothing_after_it_was_written(night, workspace, main, counts):
    written = datetime.now(JST)
    night.report(main, KANAZAWA, berth="A", use="unusable")
    night.shock(NEXT_DAY, JPKNZ=30)
    late = [Draft(Report(KANAZAWA, berth=berth, use="usable"), made_at=written) for berth in "AB"]
    file_reports(workspace, main, late)
    night.report(main, KANAZAWA, berth="C", use="usable", age_s=3600)
    assert counts() == [0, 0, 1]


def test_a_form_asks_before_it_reopens_a_berth_that_was_closed_meanwhile(night, workspace, main):
    opened = workspace.event(main).revision
    night.report(main, KANAZAWA, berth="A", use="unusable")
    draft = Draft(Report(KANAZAWA, berth="A", use="usable"), seen=opened, answered=[])
    with pytest.raises(QuestionError, match="damage or a limit at A"):
        file_reports(workspace, main, [draft])


def test_a_multipart_report_may_have_a_photograph_or_none(client, workspace, main):
    photo = io.BytesIO()
    Image.new("RGB", (4, 3)).save(photo, "JPEG")
    for berth, files in (("A", []), ("B", [(io.BytesIO(photo.getvalue()), "quay.jpg")])):
        fields = {"port": KANAZAWA, "berth": berth, "use": "usable", "files": files}
        answer = client.post(
            f"/api/v1/events/{main}/reports", data=fields, content_type="multipart/form-data"
        )
        assert answer.status_code == 201
    berths = berths_of(shown(workspace, "situation").assessment.by_code[KANAZAWA])
    assert [len(berth.photos) for berth in berths] == [0, 1]


def test_a_berth_named_on_the_spot_is_offered_next_time(night, workspace, main):
    register(workspace, "No. 1")
    for berth in ("no 1", "Old pier"):
        night.report(main, KANAZAWA, berth=berth, use="usable")
    assert berth_names(shown(workspace, "situation"), KANAZAWA) == ["No. 1", "Old pier"]


def test_only_a_reported_berth_of_known_size_is_offered_to_a_ship(night, workspace, main, where):
    register(workspace, "sound", "limited", "closed", "unseen", "wrecked", "seen", "cracked")
    sizes = {"exact": (100, 7.7), "short": (99, 10), "shallow": (200, 7.6), "pier": (200, 10)}
    save_berths(workspace.database, [Berth(KANAZAWA, name, "pier", *size) for name, size in sizes.items()])
    for berth in ("sound", "exact", "short", "shallow", "unlisted"):
        night.report(main, KANAZAWA, berth=berth, use="usable")
    night.report(main, KANAZAWA, berth="limited", use="limited")
    night.report(main, KANAZAWA, berth="closed", use="unusable")
    night.report(main, KANAZAWA, berth="wrecked", use="usable", state=4)
    night.report(main, KANAZAWA, berth="seen", state=0)
    night.report(main, KANAZAWA, berth="cracked", confirmed=True)
    assert where() == {
        **dict.fromkeys(("sound", "exact"), "fit"),
        **dict.fromkeys(("limited", "wrecked", "unlisted"), "check"),
        **dict.fromkeys(("pier", "seen", "cracked"), "unknown"),
        **dict.fromkeys(("short", "shallow"), "too_small"),
        "unseen": "estimated",
        "closed": "closed",
    }
    assert where("新潟県") == {}


def test_unnamed_damage_a_tsunami_and_a_shock_each_end_the_offer(night, workspace, main, where):
    register(workspace, "A")
    night.report(main, KANAZAWA, berth="A", use="usable")
    assert where() == {"A": "fit"}
    night.report(main, KANAZAWA, confirmed=True)
    assert where() == {"A": "check"}
    night.send({"a.xml": vtse41({"361": "62"})})
    assert where() == {"A": "held"}
    night.shock(NEXT_DAY, JPKNZ=30)
    assert where() == {"A": "unknown"}


def test_a_sheet_gives_uses_in_either_language_and_cannot_soften_one(workspace, tmp_path, main, counts):
    def take(rows):
        path = write(tmp_path, {"a": "港名,施設名,利用可否\n" + "".join(f"金沢港,{row}\n" for row in rows)})[
            0
        ]
        found = preview("reports", Destination(workspace, "situation", ENGLISH), Source("a", path)).understood
        found.store()
        return causes(found.rejections)

    cells = [
        "○",
        "利用可能",
        "△",
        "制限付き利用可",
        "可（条件付き）",
        "Limited",
        "×",
        "使用不可",
        "未確認",
        "被害あり",
    ]
    assert take([f"B{number},{cell}" for number, cell in enumerate(cells)]) == [(11, "not_a_use")]
    assert counts() == [2, 4, 2]
    assert take(["B0,×", "B2,○", "B6,△"]) == [(3, "row_milder"), (4, "row_milder")]
    assert counts() == [1, 4, 3]


def test_a_closure_under_another_name_may_be_of_the_same_berth(night, workspace, main, where):
    register(workspace, "No. 1", "No. 2")
    night.report(main, KANAZAWA, berth="No. 1", use="usable")
    night.report(main, KANAZAWA, berth="No. 2", use="unusable")
    assert where()["No. 1"] == "fit"
    night.report(main, KANAZAWA, berth="First quay", use="unusable")
    assert where()["No. 1"] == "check"
