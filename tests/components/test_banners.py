"""What every screen says above its page, and what a lesser earthquake's map shows. All is invented."""

from components.banners import banners
from components.widgets import port_map
from portquake.i18n import ENGLISH
from portquake.ports.scope import Scope
from portquake.service.briefing.drills import drill_from_event
from portquake.service.situation.views import shown
from portquake.store.events import SITUATION
from tests.night import KANAZAWA, MAIN, NEXT_DAY
from tests.telegram_files import vtse41


def said(workspace, key=SITUATION):
    parts = banners(shown(workspace, key), shown(workspace, SITUATION), ENGLISH)
    return {part.id: str(part) for part in parts if part is not None and hasattr(part, "id")}


def test_a_real_warning_shows_over_a_drill_and_a_past_example(night, workspace):
    drill = drill_from_event(workspace, "1995-kobe", 0)
    night.send(vtse41({"360": "51"}))
    for key in (drill.situation, "1995-kobe"):
        assert "Not a drill: a Tsunami Warning" in said(workspace, key)["real-tsunami"]
    assert "real-tsunami" not in said(workspace)


def test_closing_an_earthquake_with_ports_to_inspect_stays_on_every_screen(night, workspace):
    main = night.shock(MAIN, JPKNZ=64.5)
    second = night.shock(NEXT_DAY, JPKNZ=2, JPNAH=30)
    night.client.post(f"/api/v1/events/{main}/close")
    assert "still to inspect" in said(workspace)["closed-early"]
    before = said(workspace)["closed-early"]
    night.clear(second, KANAZAWA)
    assert said(workspace).get("closed-early") != before


def test_a_lesser_earthquake_alone_draws_an_urgent_port_by_the_worse_one(night, workspace):
    night.shock(MAIN, JPKNZ=64.5)
    view = shown(workspace, night.shock(NEXT_DAY, JPKNZ=1, JPNAH=30))
    markers = (feature["properties"] for feature in port_map.features(view, Scope(), ENGLISH)["features"])
    (marker,) = (each for each in markers if each.get("code") == KANAZAWA)
    assert (marker["label"], marker["rank"]) == ("Kanazawa 98%", 1)


def test_a_port_that_a_lesser_earthquake_has_no_figure_for_still_leads_its_list(night, workspace):
    night.shock(MAIN, JPKNZ=64.5)
    view = shown(workspace, night.shock(NEXT_DAY, JPNAH=30))
    assert view.assessment.queue[0].port.code == KANAZAWA
