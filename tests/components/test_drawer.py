"""The drawer gives one message. Every reading here is invented."""

import re
from dataclasses import replace
from datetime import datetime

import pytest

from components.pages.drawer.port import drawer
from portquake.i18n import LANGUAGES, Translator
from portquake.intensities import AreaIntensity, Felt, Intensity
from portquake.jma.tsunami_states import AreaState
from portquake.readers.jma_tables import network
from portquake.records import JST, Origin, Position
from portquake.service.situation.views import shown
from portquake.store.events import SITUATION
from tests.helpers import assessed, reading
from tests.night import AFTERSHOCK, KANAZAWA, MAIN, NEXT_DAY

MILD = "very unlikely|Slight or no damage|No emergency|May wait|past cases were damaged"
NOTO = Origin(datetime(2030, 1, 1, 16, 10, tzinfo=JST), 7.6, Position(37.5, 137.2), 10)
NEAR_WAJIMA = Position(37.39, 136.90)


def words(part):
    """Return the text of a layout, in reading order."""
    if isinstance(part, list | tuple):
        return " ".join(filter(None, map(words, part)))
    if part is None or isinstance(part, str | int | float):
        return "" if part is None else str(part)
    return words(getattr(part, "children", None))


def said(view, code, lang="en"):
    return words(drawer(view, view.assessment.by_code[code], Translator(lang)))


@pytest.fixture
def view_of(workspace, event):
    """Put an assessment in an empty event's view."""

    def make(*readings, **evidence):
        return replace(workspace.view(event), assessment=assessed(*readings, **evidence))

    return make


def test_an_overruled_port_shows_the_governing_figures_and_lists_its_own(night, workspace):
    night.shock(MAIN, JPKNZ=64.5)
    text = said(shown(workspace, night.shock(AFTERSHOCK, JPKNZ=3.2)), KANAZAWA)
    top, listing = text.split("In each earthquake")
    assert "another open earthquake, 1/1 16:10 M7.6" in top
    assert ("64.5" in top, "3.2" in top, re.search(MILD.rpartition("|")[0], text)) == (True, False, None)
    assert re.search("M7.6 64.5 Measured Governs .*M4.5 3.2 Measured No stronger", listing)


def test_a_port_to_reinspect_is_told_nothing_mild(night, workspace):
    night.clear(night.shock(MAIN, JPKNZ=64.5), KANAZAWA)
    night.shock(NEXT_DAY, JPKNZ=12)
    text = said(shown(workspace, SITUATION), KANAZAWA)
    assert "needs inspecting again" in text
    assert re.search("M6.4 12.0 Measured Governs .*M7.6 64.5 Measured Inspected in full since", text)
    assert not re.search(MILD, text)


def test_a_port_in_doubt_shows_the_row_and_no_comfort(night, workspace, event):
    night.send("port,psi\nKanazawa,2\nKanazawa,6x4\n", event)
    text = said(shown(workspace, event), KANAZAWA)
    assert all(part in text for part in ("cannot be ruled out", "Uncertain", "6x4"))
    assert not re.search(MILD, text)


def test_a_doubt_from_a_lesser_earthquake_shows_its_row_too(night, workspace):
    night.shock(MAIN, JPKNZ=5, JPKIJ=40)
    night.send("port,psi\nKanazawa,6x4\n", night.shock(AFTERSHOCK, JPKNZ=2))
    text = said(shown(workspace, SITUATION), KANAZAWA)
    assert "6x4" in text
    assert "2.0 Measured May be stronger than shown" in text


def test_intensities_are_listed_with_their_classes_and_the_unreported_named(view_of):
    stations = (
        Intensity("Far", "5+", Position(37.2, 136.9)),
        Intensity("Near", "6+", NEAR_WAJIMA),
        Intensity("Silent", "5-", Position(37.3, 136.8), at_least=True),
    )
    areas = (AreaIntensity("390", "石川県能登", "7"),)
    view = view_of(origin=NOTO, felt=Felt(stations, areas, network=network().stations))
    text = said(view, "JPWJM")
    assert "From the stations' intensities" in text
    assert "石川県能登: 7" in text
    assert re.search(r"Near [\d.]+ 6 Upper \d+% .*Far [\d.]+ 5 Upper", text)
    assert re.search(r"Estimated PGA: about [\d,]+ gal", text)
    assert "未入電（5弱以上と推定）" in said(view, "JPWJM", "ja")


@pytest.mark.parametrize("lang", LANGUAGES)
def test_a_figure_from_the_source_alone_has_no_stations(view_of, lang):
    text, t = said(view_of(origin=NOTO), "JPWJM", lang), Translator(lang)
    assert t("drawer.rests_on_source") in text
    assert t("drawer.stations") not in text


def test_a_contradicted_reading_is_shown_after_those_that_count(view_of):
    view = view_of(reading("輪島-U", 0.4), reading("ISK003", 90, 37.39, 136.95), origin=NOTO)
    text = said(view, "JPWJM")
    assert "instrument read 0.40, but everything else implies" in text
    assert re.search("that count .*ISK003 .*do not count .*輪島-U .*contradicted", text)


def test_the_station_that_counts_comes_before_a_weaker_one_and_a_borehole(view_of):
    view = view_of(reading("金沢-UB", 90, sensor="borehole"), reading("金沢-G", 20), reading("金沢-U", 40))
    assert re.findall(r"金沢-\w+", said(view, KANAZAWA)) == ["金沢-U", "金沢-G", "金沢-UB"]


def test_a_tsunami_warning_comes_before_any_advice(view_of):
    view, t = view_of(reading("金沢-U", 64.5)), Translator("en")
    area = AreaState(
        "361", "warning", "jma", NOTO.time, arrival=NOTO.time.replace(minute=40), height_words="３ｍ"
    )
    text = words(drawer(view, replace(view.assessment.by_code[KANAZAWA], tsunami=area), t))
    assert re.search(
        "stay off the quays .*16:10.*16:40.*3 m.*measured a PSI.*once it is lifted Inspect at once", text
    )
