"""The tsunami state of a situation. The telegrams are invented."""

from datetime import datetime, timedelta

import pytest

from portquake.errors import QuestionError
from portquake.i18n import ENGLISH
from portquake.journal.tsunami import FeedTurned
from portquake.records import JST
from portquake.service.situation.closing import settle_all
from portquake.service.situation.tsunami_settings import set_areas
from portquake.service.upkeep.health import Reporter
from portquake.store.events import SITUATION
from tests.night import KANAZAWA, NIIGATA, WAJIMA
from tests.telegram_files import at, foreign, vtse41, vxse51, vxse53

NOTO, KAGA = "360", "361"
STRONG = (("390", "1720400", "輪島市鳳至町", "7"),)
LATER = f"{at(3600):%Y%m%d%H%M%S}"
NOW = (f"{datetime.now(JST):%Y-%m-%d %H:%M:%S}", 7.0)


def states(night, *codes):
    return [night.port(code)["tsunami"] for code in codes]


def listen(workspace):
    Reporter(workspace, "feed").report(None)
    workspace.database.record(None, FeedTurned(is_heard=True))


def test_a_warning_changes_neither_rank_nor_action(night):
    night.send(vxse53(STRONG))
    before = night.port(WAJIMA)
    assert before["tsunami"] == "unknown"
    (share,) = night.send(vtse41({NOTO: "53", KAGA: "62"}))["filed"]
    assert night.port(WAJIMA) == before | {"tsunami": "major_warning"}
    assert states(night, KANAZAWA, NIIGATA) == ["advisory", "none"]
    assert night.port(WAJIMA, share["event"])["tsunami"] == "major_warning"


def test_it_outlasts_aftershocks_and_the_closing_of_its_earthquake(night):
    (share,) = night.send({"a.xml": vxse53(STRONG), "b.xml": vtse41({NOTO: "51"})})["filed"]
    (other,) = night.send(vxse53(STRONG, event_id=LATER, magnitude=6.0, comments="0215"))["filed"]
    assert night.port(WAJIMA, other["event"])["tsunami"] == "warning"
    for event in (share["event"], other["event"]):
        night.client.post(f"/api/v1/events/{event}/close")
        assert states(night, WAJIMA) == ["warning"]
    night.send(vtse41({NOTO: "51>50"}, after_s=9000))
    assert states(night, WAJIMA) == ["none"]


def test_a_warning_with_no_shaking_stays_on_the_wall_until_after_its_lifting(night, workspace):
    abroad = {"coordinate": "-36.1-072.6/", "magnitude": 8.6}
    night.send({"a.xml": foreign(), "b.xml": vtse41({NOTO: "62"}, after_s=2000, **abroad)})
    tomorrow = datetime.now(JST) + timedelta(days=1)
    settle_all(workspace, tomorrow)
    assert len(night.situation()["events"]) == 1
    night.send(vtse41({NOTO: "62>60"}, after_s=9000, **abroad))
    assert (len(night.situation()["events"]), states(night, WAJIMA)) == (1, ["none"])
    settle_all(workspace, tomorrow)
    assert night.situation()["events"] == []


def test_withdrawing_a_lifting_brings_the_warning_back(night):
    night.send(vtse41({NOTO: "51"}))
    (share,) = night.send(vtse41({NOTO: "51>50"}, after_s=9000))["filed"]
    night.client.delete(f"/api/v1/events/{share['event']}/uploads/{share['upload']}")
    assert states(night, WAJIMA) == ["warning"]


def test_a_warning_loaded_for_study_holds_no_real_quay(night):
    event = night.create(study=True)
    night.send(vtse41({NOTO: "51"}), event)
    assert night.port(WAJIMA, event)["tsunami"] == "warning"
    assert states(night, WAJIMA) == ["unknown"]


def test_an_officer_sets_a_warning_with_nothing_open_and_is_asked_before_lifting_it(night, workspace):
    set_areas(workspace, SITUATION, [NOTO], "warning", ENGLISH, answered=())
    assert night.shown() == SITUATION
    assert states(night, WAJIMA, NIIGATA) == ["warning", "unknown"]
    with pytest.raises(QuestionError) as asked:
        set_areas(workspace, SITUATION, [NOTO], "none", ENGLISH, answered=())
    assert "Tsunami Warning" in asked.value.text(ENGLISH)
    assert states(night, WAJIMA) == ["warning"]
    set_areas(workspace, SITUATION, [NOTO], "none", ENGLISH)
    assert states(night, WAJIMA) == ["none"]


def test_a_warning_that_comes_after_a_lifting_by_hand_stands_whatever_the_clocks_say(night, workspace):
    long_ago = {"event_id": "20200101000000"}
    night.send(vtse41({NOTO: "62"}, **long_ago))
    set_areas(workspace, SITUATION, [NOTO], "none", ENGLISH)
    night.send(vtse41({NOTO: "62>51"}, after_s=900, **long_ago))
    assert states(night, WAJIMA) == ["warning"]


@pytest.mark.parametrize(("magnitude", "expected"), [(7.0, "unknown"), (4.5, "none")])
def test_word_of_calm_does_not_outlast_the_next_large_shock(night, workspace, magnitude, expected):
    night.shock(NOW, JPWJM=60)
    set_areas(workspace, SITUATION, [NOTO], "none", ENGLISH)
    # Its year is mistyped.
    night.shock(("2020-01-01 00:00:00", magnitude), JPWJM=30)
    assert states(night, WAJIMA) == [expected]


def test_the_feed_s_silence_means_calm_only_while_it_is_heard_and_jma_has_answered(night, workspace):
    listen(workspace)
    assert states(night, WAJIMA) == ["none"]
    night.send(vxse51({"390": "7"}))
    assert states(night, WAJIMA) == ["unknown"]
    night.send(vxse53(STRONG, comments="0215"))
    assert states(night, WAJIMA) == ["none"]
    workspace.database.record(None, FeedTurned(is_heard=False))
    assert states(night, WAJIMA) == ["unknown"]


def test_a_warning_that_a_telegram_mentions_and_the_feed_missed_is_not_calm(night, workspace):
    listen(workspace)
    now = f"{datetime.now(JST) - timedelta(minutes=10):%Y%m%d%H%M%S}"
    night.send(vxse53(STRONG, event_id=now, comments="0211"))
    assert states(night, WAJIMA) == ["unknown"]


def test_a_telegram_that_comes_cut_after_a_lifting_may_have_been_a_warning(night, workspace):
    night.send(vtse41({NOTO: "51", KAGA: "62"}))
    night.send(vtse41({NOTO: "51>50", KAGA: "62>62"}, after_s=9000))
    warning = vtse41({NOTO: "51"}, after_s=9500)
    night.send(warning[: len(warning) // 2], name="cut.xml")
    assert states(night, WAJIMA, KANAZAWA) == ["unknown", "advisory"]
    night.send(vtse41({NOTO: "51>50", KAGA: "62>60"}, after_s=9900))
    assert states(night, WAJIMA, KANAZAWA) == ["none", "none"]


def test_a_cut_telegram_casts_its_doubt_even_when_nothing_has_come_for_hours(night, monkeypatch):
    night.send(vtse41({NOTO: "51"}))
    night.send(vtse41({NOTO: "51>50"}, after_s=9000))
    monkeypatch.setattr("portquake.service.data.routing.RECENT", timedelta(0))
    assert states(night, WAJIMA) == ["none"]
    warning = vtse41({NOTO: "51"}, after_s=9500)
    night.send(warning[: len(warning) // 2], name="cut.xml")
    assert states(night, WAJIMA) == ["unknown"]
