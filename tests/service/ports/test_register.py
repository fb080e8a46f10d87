"""Users' ports on top of the bundled ones. Every reading, report and berth here is invented."""

import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from callbacks.actions import ports as actions
from callbacks.context import Context
from components.pages.ports import Listing, ports_page
from portquake import bundled
from portquake.berths.register import Berth
from portquake.errors import InputError, QuestionError
from portquake.i18n import ENGLISH
from portquake.ports.register import Port
from portquake.ports.scope import Scope
from portquake.records import Position
from portquake.service.berths.states import event_berths, save_berths
from portquake.service.ports.register import load_register, remove_port, save_ports
from portquake.service.workspace import Workspace
from tests.components.test_drawer import words
from tests.helpers import upload

# Made by the release of format 2, which had 131 ports. Its user added 和倉港 as WAKURA, with a station, a berth,
# a reading of PSI 70 and a report of state III; added 萩港 as HAGI; and renamed and moved JPKNZ.
RELEASED = Path(__file__).parent / "own-ports-format-2.zip"
WAKURA = bundled.register().named("和倉港")
NOTO_COAST, KAGA_COAST, OKINAWA_COAST = "360", "361", "800"


def register_of(workspace):
    with workspace.database.read() as journal:
        return load_register(journal)


@pytest.fixture
def save(workspace, event):
    """Send the port form, as it opens on a port, with some fields changed."""

    def send(port, **changes):
        names = ("code", "name_ja", "name_en", "prefecture", "port_class", "bureau")
        values = {name: getattr(port, name) for name in names} | {"is_new": False}
        if isinstance(port, Port):
            values |= {"lat": str(port.position.lat), "lon": str(port.position.lon)}
        actions.save_port(Context(workspace, "ports", event, ENGLISH, {}), values | changes)
        return register_of(workspace)

    return send


def test_a_released_store_keeps_a_users_port_that_is_now_bundled(tmp_path):
    shutil.unpack_archive(RELEASED, tmp_path)
    with closing(Workspace(tmp_path)) as workspace:
        (event,) = workspace.events()
        view = workspace.view(event.id)
        register, result = view.assessment.register, view.assessment.by_code["WAKURA"]
        assert [port.code for port in register.ports if port.name_ja == "和倉港"] == ["WAKURA"]
        assert (len(register.ports), len(register.unplaced)) == (494 + 1, 174 - 1)
        assert (result.basis, result.psi, result.finding) == ("measured", 70, "damaged")
        assert [(s.berth.port, s.downtime_days) for s in event_berths(view).states] == [("WAKURA", 540)]
        assert (result.port.bureau, register.tsunami_areas(result.port)) == ("北陸地方整備局", (NOTO_COAST,))
        assert register.port(WAKURA.code).code == register.assigned("SYN001") == "WAKURA"
        kanazawa = register.port("JPKNZ")
        assert (kanazawa.name_en, kanazawa.reading) == ("Kanazawa Ohama", "かなざわ")


def test_the_same_changes_give_the_same_register(workspace):
    assert register_of(workspace) is bundled.register()
    save_ports(workspace.database, [Port("X1", "甲港", "", Position(37.3, 136.8))])
    assert register_of(workspace) is workspace.view("2024-noto").assessment.register


def test_a_bundled_port_with_a_report_is_not_displaced_by_a_renamed_one(night, workspace, event):
    own = Port("X1", "甲港", "", WAKURA.position)
    save_ports(workspace.database, [own])
    night.report(event, WAKURA.code, confirmed=True)
    save_ports(workspace.database, [replace(own, name_ja="和倉港")])
    assert workspace.view(event).assessment.by_code[WAKURA.code].finding == "damaged"
    assert {WAKURA.code, "X1"} <= register_of(workspace).by_code.keys()


def test_a_second_code_is_refused_unless_the_bundled_port_can_give_way(workspace):
    database, twin = workspace.database, Port("X1", "和倉港", "", WAKURA.position)
    with pytest.raises(InputError, match="already in the register as JPKNZ"):
        save_ports(database, [Port("X2", "金沢港", "", Position(36.62, 136.61))])
    save_berths(database, [berth := Berth(WAKURA.code, "1", "pier", 100, 5)])
    with pytest.raises(InputError, match=WAKURA.code):
        save_ports(database, [twin])
    save_berths(database, [], [berth.key])
    save_ports(database, [twin])
    assert register_of(workspace).find("和倉港").code == "X1"


def test_a_corrected_area_outlasts_an_import_until_the_port_is_restored(workspace, save):
    kanazawa = bundled.register().port("JPKNZ")
    assert save(kanazawa, tsunami_area=NOTO_COAST).port("JPKNZ").tsunami_areas == (NOTO_COAST,)
    save_ports(workspace.database, [Port("JPKNZ", "", "K", Position(36.62, 136.61))])
    assert register_of(workspace).port("JPKNZ").tsunami_areas == (NOTO_COAST,)
    remove_port(workspace.database, "JPKNZ")
    assert register_of(workspace).port("JPKNZ") is kanazawa


def test_a_second_area_never_displaces_the_automatic_one(save):
    register = save(bundled.register().port("JPKNZ"), second_area=NOTO_COAST)
    assert register.port("JPKNZ").tsunami_areas == (KAGA_COAST, NOTO_COAST)


def test_an_own_port_has_the_area_and_the_office_of_where_it_is(save):
    register = save(Port("X1", "甲港", "", Position(37.40, 136.89)), is_new=True)
    port = register.port("X1")
    assert (register.tsunami_areas(port), port.bureau) == ((NOTO_COAST,), "北陸地方整備局")
    register = save(port, lat="36.6", lon="136.6")
    assert register.tsunami_areas(register.port("X1")) == (KAGA_COAST,)


def test_a_far_area_or_position_is_questioned_and_an_unknown_area_refused(save):
    with pytest.raises(QuestionError, match="miss its own warnings") as asked:
        save(WAKURA, tsunami_area=OKINAWA_COAST)
    register = save(WAKURA, tsunami_area=OKINAWA_COAST, answered=[asked.value.token])
    assert register.port(WAKURA.code).tsunami_areas == (OKINAWA_COAST,)
    with pytest.raises(QuestionError, match="another place's shaking"):
        save(WAKURA, lat="34.09")
    with pytest.raises(QuestionError) as asked:
        save(WAKURA, tsunami_area="999")
    with pytest.raises(InputError, match="not one of JMA's"):
        save(WAKURA, tsunami_area="999", answered=[asked.value.token])


def test_a_placed_port_gets_an_answer_under_its_own_code(workspace, event, save):
    hagi = next(port for port in bundled.unplaced_ports() if port.name_ja == "萩港")
    register = save(hagi, lat="34.43", lon="131.41")
    assert (len(register.unplaced), register.port(hagi.code).reading) == (173, "はぎ")
    upload(workspace, event, {"t.csv": "port,psi\n萩港,60\n"})
    assert workspace.view(event).assessment.by_code[hagi.code].action == "severe"


def test_the_page_is_scoped_searched_and_paged():
    def page(scope="", query="", **pages):
        return words(ports_page(bundled.register(), Listing(Scope(scope), query, pages.get), ENGLISH))

    assert "about 930 ports. 494 are placed" in page()
    assert ("1 to 40 of 494" in page(), "481 to 494 of 494" in page(listed=12)) == (True, True)
    assert ("JPKNZ" in page("石川県"), "JPWKJ" in page("石川県")) == (True, False)
    assert "JPKNZ" in page(query="かなざ", listed=5)
    assert "Ports to place (1)" in page(query="hagi")
    unverified = next(p for p in bundled.register().ports if p.coord_source == "model_placed_unverified")
    assert ("unverified" in page(query=unverified.code), "unverified" in page(query="JPKNZ")) == (True, False)
