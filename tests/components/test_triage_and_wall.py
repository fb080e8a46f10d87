"""What Triage, the map and the wall say, without a browser. Every reading is invented."""

import json
import re
from dataclasses import replace

import pytest
from dash.development.base_component import Component

from components.pages import triage
from components.pages.briefing import wall
from components.widgets import port_map, tiles
from components.widgets.chance import chance_bar
from portquake import bundled
from portquake.exports.ramp import ramp
from portquake.exports.words import band_words, class_text, footing_text
from portquake.fragility.posterior import Chance
from portquake.i18n import ENGLISH, Translator
from portquake.ports.scope import Scope
from portquake.service.situation.views import shown
from portquake.store.events import SITUATION
from tests.night import KANAZAWA, MAIN, NANAO, NEXT_DAY, WAJIMA, table
from tests.telegram_files import STATIONS, vtse41, vxse51, vxse52, vxse53

JAPANESE, ALL = Translator("ja"), Scope()
NAHA, OKINAWA_MAIN_ISLAND, NOTO_COAST = "JPNAH", "800", "360"


def walk(node):
    if isinstance(node, list | tuple):
        for child in node:
            yield from walk(child)
    elif node is not None:
        yield node
        if isinstance(node, Component):
            yield from walk(getattr(node, "children", None))


def text(node):
    return " ".join(str(part) for part in walk(node) if not isinstance(part, Component))


def having(node, name):
    return [part for part in walk(node) if name in (getattr(part, "className", None) or "").split()]


def rows(node):
    return {getattr(row, "data-port"): row for row in having(node, "port-row") if hasattr(row, "data-port")}


@pytest.fixture
def now(workspace):
    return lambda: shown(workspace, SITUATION)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"a.xml": vxse52()}, "Estimated: source"),
        ({"a.xml": vxse51()}, "Estimated: area intensity"),
        ({"a.xml": vxse53()}, "Estimated: intensity"),
        ({"a.csv": table(**{NANAO: 80})}, "Estimated: nearby PSI"),
        ({"a.csv": table(**{WAJIMA: 80})}, "Measured"),
    ],
)
def test_a_port_says_what_its_figure_rests_on(night, now, files, words):
    night.send(files)
    assert footing_text(now().assessment.by_code[WAJIMA], ENGLISH) == words
    assert words in text(rows(triage.ranked_list(now(), ALL, "", ENGLISH))[WAJIMA])


def test_every_port_is_listed_or_counted_and_is_on_the_map(night, now):
    night.send({"a.xml": vxse53(), "b.xml": vtse41({OKINAWA_MAIN_ISLAND: "62"})})
    view = now()
    codes = view.assessment.by_code.keys()
    listing = triage.ranked_list(view, ALL, "", ENGLISH)
    folds = having(listing, "port-fold")
    assert len(rows(listing)) + sum(int(re.search(r"\d+", text(fold))[0]) for fold in folds) == len(codes)
    unfolded = [triage.ranked_list(view, ALL, getattr(fold, "data-fold"), ENGLISH) for fold in folds]
    assert {getattr(part, "data-port") for part in walk(unfolded) if hasattr(part, "data-port")} == codes

    drawn = port_map.features(view, ALL, ENGLISH)
    dots, *markers = (feature["properties"] for feature in drawn["features"])
    assert sorted([row[2] for row in dots["ports"]] + [m["code"] for m in markers if "code" in m]) == sorted(
        codes
    )
    assert len(json.dumps(dots)) < 60 * len(codes)


def test_a_quiet_port_under_a_warning_does_not_read_as_fine(night, now):
    night.send({"a.xml": vxse53(), "b.xml": vtse41({OKINAWA_MAIN_ISLAND: "51"})})
    view, order = now(), "Tsunami Warning: stay off the quays"
    assert view.assessment.by_code[NAHA].action == "none"
    assert f'"{NAHA}"' not in repr(triage.ranked_list(view, ALL, "none", ENGLISH)).replace("'", '"')
    assert order in text(having(triage.ranked_list(view, ALL, "", ENGLISH), "port-fold"))
    assert re.search(
        f"{order}.*No emergency.*From shaking alone",
        text(rows(triage.search_list(view, ALL, "naha", ENGLISH))[NAHA]),
    )
    dots = port_map.features(view, ALL, ENGLISH)["features"][0]["properties"]
    _, ring, lines = dots["looks"][next(row[4] for row in dots["ports"] if row[2] == NAHA)]
    assert (ring, lines[0]) == ("#ff2800", order)
    okinawa = Scope("沖縄県")
    assert "Tsunami" in text(having(tiles.heading(view, okinawa, ENGLISH), "count")[0])
    assert order in text(having(wall.sheets(view, None, okinawa, ENGLISH)[0], "wall-row")[0])


def test_a_warning_keeps_the_order_comes_first_and_is_news_both_ways(night, now):
    night.send({"a.xml": vxse53()})
    before = now()
    night.send({"b.xml": vtse41({NOTO_COAST: "52"})})
    during = now()
    listed = [rows(triage.ranked_list(view, ALL, "", JAPANESE)) for view in (before, during)]
    assert list(listed[0]) == list(listed[1])
    assert re.search(
        "大津波警報：岸壁に近づかないこと.*12:02発表.*12:20到達予想.*５ｍ.*解除後：", text(listed[1][WAJIMA])
    )
    assert "→ Major Tsunami Warning" in text(wall.news(during, before.assessment, ALL, ENGLISH))
    night.send({"c.xml": vtse41({NOTO_COAST: "52>50"}, after_s=9000)})
    assert "→ No tsunami warning" in text(wall.news(now(), during.assessment, ALL, ENGLISH))
    assert "解除後" not in text(triage.ranked_list(now(), ALL, "", JAPANESE))


def test_a_warning_with_no_earthquake_is_on_both_screens(night, now):
    night.send({"b.xml": vtse41({OKINAWA_MAIN_ISLAND: "51"}, coordinate="-36.1-072.6/", magnitude=8.6)})
    for screen in (triage.ranked_list(now(), ALL, "", ENGLISH), wall.sheets(now(), None, ALL, ENGLISH)[0]):
        assert "stay off the quays" in text(screen)


def test_a_scope_counts_what_it_hides_and_search_looks_past_it(night, now):
    night.send(table(**{"JPKUH": 80, NAHA: 1}))
    view, scope = now(), Scope("沖縄県")
    urgent = sum(port["action"] in ("severe", "substantial") for port in night.situation()["ports"])
    assert f"Okinawa only. Elsewhere: {urgent} port" in text(tiles.heading(view, scope, ENGLISH))
    assert "Hokkaido only" in text(tiles.heading(view, Scope("北海道"), ENGLISH))
    assert "JPKUH" not in rows(triage.ranked_list(view, scope, "", ENGLISH))
    assert "Outside your area" in text(rows(triage.search_list(view, scope, "くしろ", ENGLISH))["JPKUH"])


def test_no_tile_reads_zero_over_a_damaged_port_or_an_unknown_one(night, now):
    event = night.create()
    assert [text(t).split(" ", 1)[1] for t in having(tiles.heading(now(), ALL, ENGLISH), "count")] == [
        "No data: unknown"
    ]
    night.report(event, KANAZAWA, surveyed_m=100, found=1)
    counts = [text(tile) for tile in having(tiles.heading(now(), ALL, ENGLISH), "count")]
    assert counts[0] == "1 Damaged"
    assert not any(count.startswith("0") for count in counts)


def test_unplaced_stations_and_a_refuted_epicentre_are_said(night, now):
    stations = (*STATIONS, ("390", "9999998", "架空の町", "5+"), ("390", "9999999", "架空の村", "4"))
    night.send({"a.xml": vxse53(stations, coordinate="+26.0+127.0-10000/", magnitude=5.0)})
    said = text(tiles.data_notice(now(), ENGLISH))
    assert "2 intensity stations of unknown position" in said
    assert "1 stated epicentre that cannot explain the shaking" in said


@pytest.mark.parametrize(("count", "psi"), [(10, 15), (22, 60)])
def test_the_walls_pages_show_every_port_to_inspect_and_the_rest_while_there_is_room(
    night, workspace, count, psi
):
    ports = bundled.register().ports[::20]
    readings = {port.code: 60 + index for index, port in enumerate(ports[:2])}
    night.shock(
        MAIN, **readings, **{port.code: psi + index / 10 for index, port in enumerate(ports[2:count])}
    )
    view = shown(workspace, "situation")
    urgent = [result for result in view.assessment.queue if result.action in ("severe", "substantial")]
    assert (len(urgent) > 10) == (psi == 60)
    listed = urgent if psi == 60 else [result for result in view.assessment.queue if result.affected]
    affected = [result.port.title(ENGLISH) for result in listed]
    counts = []
    for banners in (0, 4):
        sheets = wall.sheets(view, None, ALL, ENGLISH, banners)
        pages = [[name.children[0].children for name in having(sheet, "name")] for sheet in sheets]
        assert all(page[:3] == affected[:3] for page in pages)
        assert [name for page in pages for name in page[3:]] == affected[3:]
        counts.append(len(pages[0]))
    assert counts == [10, 8]


def test_the_worst_bar_is_the_longest():
    worst, mild = (
        chance_bar(Chance(value=value, low=low, high=high), ENGLISH).style
        for value, low, high in ((0.998, 0.99, 0.999), (0.16, 0.01, 0.9))
    )
    assert (worst["--at"], mild["--at"], mild["--low"], mild["--high"]) == ("99.8%", "16.0%", "1.0%", "90.0%")


def test_no_colour_sinks_into_the_dark_wall():
    def luminance(colour):
        channels = [value / 255 for value in bytes.fromhex(colour[1:])]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
        return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True)) + 0.05

    # WCAG's 3:1 for graphics, against the lightest ground that they are drawn on: an empty bar.
    assert min(luminance(ramp(p / 100, on_dark=True)) for p in range(101)) / luminance("#33465a") >= 3


def test_no_mild_phrase_stands_beside_a_wide_band(night, now):
    night.send({"a.xml": vxse53()})
    quiet = now().assessment.by_code[NAHA]
    assert class_text(quiet, ENGLISH) == "Damage very unlikely"
    wide = replace(quiet, curve_chance=Chance(value=0.05, low=0.002, high=0.53))
    assert class_text(wide, ENGLISH) == "A low estimate, with a wide band"


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [(0.53, 0.87, "53～87%"), (0.002, 0.53, "53%以下"), (0.96, 0.999, "96%以上"), (0.002, 0.999, "1～99%")],
)
def test_bands_in_japanese(low, high, words):
    assert band_words(Chance(value=high, low=low, high=high), JAPANESE) == words


def test_nothing_on_the_japanese_screens_is_in_english(night, now):
    event = night.shock(MAIN, **{WAJIMA: 150, NANAO: 30})
    night.send({"b.xml": vtse41({NOTO_COAST: "52"})})
    night.report(event, WAJIMA, surveyed_m=100, found=1, usable=False)
    view = now()
    screens = [
        triage.skeleton(view, "", "", JAPANESE),
        tiles.heading(view, Scope("石川県"), JAPANESE),
        triage.ranked_list(view, ALL, "none", JAPANESE),
        wall.sheets(view, None, ALL, JAPANESE)[0],
    ]
    assert set(re.findall("[A-Za-z]{2,}", text(screens))) <= {"PSI"}


def test_the_use_of_berths_is_in_the_list_and_on_the_wall_and_goes_stale(night, now):
    event = night.shock(MAIN, **{WAJIMA: 150})
    for berth, use in (("No. 1", "usable"), ("No. 2", "unusable")):
        assert night.report(event, WAJIMA, berth=berth, use=use).status_code == 201

    def lines():
        screens = triage.ranked_list(now(), ALL, "", ENGLISH), wall.sheets(now(), None, ALL, ENGLISH)[0]
        return [text(having(screen, "use-line")) for screen in screens]

    assert all(re.match(r"× Berths: Unusable 1.*Usable 1.*\d\d:\d\d", line) for line in lines())
    night.shock(NEXT_DAY, **{WAJIMA: 60})
    assert all("Check again 1" in line and "Usable" not in line for line in lines())
