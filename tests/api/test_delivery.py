import gzip
import mimetypes
import re

import pytest

from app import _create_app
from portquake.api.guard import Reach
from tests.helpers import ROOT

GZIP = {"Accept-Encoding": "gzip, br"}


@pytest.fixture
def site(workspace):
    return _create_app(workspace, Reach()).test_client()


def scripts_of(site):
    return re.findall(r'"(/[^"]+\.js(?:\?[^"]*)?)"', site.get("/").text)


def test_the_scripts_of_a_first_visit_come_to_less_than_a_megabyte(site):
    answers = [site.get(path, headers=GZIP) for path in scripts_of(site)]
    assert len(answers) > 10
    assert {answer.status_code for answer in answers} == {200}
    assert sum(len(answer.data) for answer in answers) < 10**6


def test_the_polyfill_is_on_offer_while_dashs_charts_load_through_it(site):
    texts = [site.get(path).text for path in scripts_of(site)]
    assert any("regeneratorRuntime.mark" in text for text in texts)
    assert any("regeneratorRuntime=" in text for text in texts)


def test_a_file_is_compressed_once_and_only_for_those_who_can_read_it(site, monkeypatch):
    content, first = (ROOT / "assets" / "map.js").read_bytes(), site.get("/assets/map.js", headers=GZIP)
    monkeypatch.delattr(gzip, "compress")
    assert gzip.decompress(first.data) == content
    assert site.get("/assets/map.js", headers=GZIP).data == first.data
    assert site.get("/assets/map.js").data == content
    assert "Accept-Encoding" in first.vary
    assert (
        site.get("/assets/map.js", headers=GZIP | {"If-None-Match": first.headers["ETag"]}).status_code == 304
    )


def test_only_what_is_named_by_its_build_is_kept_without_asking(site):
    named = next(path for path in scripts_of(site) if path.startswith("/assets/all.js"))
    assert site.get(named).cache_control.max_age == 365 * 24 * 3600
    for path in ("/assets/map.js?build=older", "/", "/api/v1/events?" + named.partition("?")[2]):
        assert site.get(path).cache_control.no_cache


def test_large_answers_are_compressed_and_the_land_is_not_compressed_twice(site):
    for path in ("/api/v1/events/2024-noto/ports", "/ui/shapes/land.geojson"):
        assert gzip.decompress(site.get(path, headers=GZIP).data) == site.get(path).data


def test_scripts_and_styles_keep_their_types_whatever_the_registry_says(site, monkeypatch):
    mimetypes.guess_type("load the tables")
    for suffix in (".js", ".css"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    assert {site.get(path).mimetype for path in scripts_of(site)} == {"text/javascript"}
    assert site.get("/assets/base.css").mimetype == "text/css"
