"""Invented berths at ports whose PGA is estimated, or disagrees with their PSI."""

import numpy as np
import pytest
from scipy import stats

from callbacks.berths import berths_page
from callbacks.context import Context
from portquake.berths.freight import Distances
from portquake.berths.loss import Cargo, estimate_losses
from portquake.berths.register import Berth
from portquake.berths.states import DAYS_OUT, StateCurves, berth_state
from portquake.i18n import ENGLISH, Translator
from portquake.readers.source import Source
from portquake.service.berths import states as berths
from portquake.service.berths.losses import weights_with_losses
from portquake.service.data.imports import preview
from portquake.service.data.previews import Destination
from portquake.service.situation.views import shown
from portquake.store.events import SITUATION
from portquake.triage.priority import ranks
from tests.components.test_drawer import words
from tests.helpers import upload, write
from tests.night import AFTERSHOCK, MAIN

CURVES = StateCurves((200, 400, 600, 900), (0.3,) * 4)
LOSS_TABLE = "port,berth,length_m,depth_m,kh,improved,pga_gal{}\n"


def quay(port, name="1", length_m=300, capacity=None):
    return Berth(port, name, "gravity", length_m, 12, 0.15, False, capacity)


def page(workspace, event, tab, **params):
    return words(berths_page(Context(workspace, "berths", event, ENGLISH, {"tab": tab, **params})))


@pytest.fixture
def osaka_estimated(workspace, event):
    upload(workspace, event, {"t.csv": "port,psi,pga_gal\nKobe,5,40\n"})
    berths.save_berths(workspace.database, [quay("JPUKB"), quay("JPOSA")])


@pytest.mark.parametrize("ln_sd", [0.3, 0.8, 1.6])
def test_the_spread_of_the_estimate_adds_to_the_curves(ln_sd):
    reached = stats.norm.cdf(np.log(250 / np.array(CURVES.medians)) / np.hypot(0.3, ln_sd))
    assert CURVES.averaged(250, ln_sd) == pytest.approx(-np.diff([1, *reached, 0]), abs=1e-6)


def test_a_ports_berths_share_the_error_of_its_estimate():
    """With curves that are steps, every berth is in one state, so the last is back when any is."""
    steps = StateCurves(CURVES.medians, (1e-6,) * 4)
    states = [berth_state(quay("A", str(n)), 250, steps, pga_ln_sd=0.8) for n in range(10)]
    (loss,) = estimate_losses(states, Cargo([], [], Distances(), {})).ports
    reached = stats.norm.cdf(np.log(250 / np.array(CURVES.medians)) / 0.8)
    assert loss.days_out.mean == pytest.approx(DAYS_OUT[1] * reached.sum(), rel=0.03)


def test_an_estimate_is_marked_everywhere_and_calls_no_berth_sound(workspace, event, osaka_estimated):
    view = workspace.view(event)
    by_port = {state.berth.port: state for state in berths.event_berths(view).states}
    assert (by_port["JPOSA"].rests_on_estimate, by_port["JPUKB"].rests_on_estimate) == (True, False)
    assert by_port["JPOSA"].probabilities[0] > 0.9
    assert berths.ESTIMATED_PGA in weights_with_losses(view).loss_doubts["JPOSA"]
    states, losses = (page(workspace, event, tab, bureau="大阪府") for tab in ("states", "losses"))
    assert ("Not known to be sound" in states, "%" in states) == (True, False)
    assert all("from an estimate" in text and "1.6 times too low" in text for text in (states, losses))
    assert "100%" not in losses
    assert ENGLISH("berths.psi_estimated") in page(workspace, event, "berthing", bureau="大阪府")


def test_the_page_follows_the_scope(workspace, event, osaka_estimated):
    for tab in ("states", "losses", "register", "berthing"):
        kobe = "Kobe · 1" if tab == "berthing" else "Kobe"
        assert kobe in page(workspace, event, tab, bureau="兵庫県")
        assert kobe not in page(workspace, event, tab, bureau="大阪府")
    assert "No berth is registered in Ishikawa" in page(workspace, event, "states", bureau="石川県")


def test_an_estimated_pga_is_never_a_record_to_fit_curves_to(night, workspace, event, osaka_estimated):
    for port in ("JPUKB", "JPOSA"):
        assert night.report(event, port, berth="1", state=2).status_code == 201
    assert berths.inspected_observations(workspace) == ((40, 2, 1),)


def test_a_berth_has_the_highest_pga_of_the_situation(night, workspace):
    berths.save_berths(workspace.database, [quay("JPKNZ")])
    for (time, magnitude), psi, pga_gal in ((MAIN, 60, 150), (AFTERSHOCK, 20, 500)):
        receipt = night.send(
            f"origin_time,magnitude,port,psi,pga_gal\n{time},{magnitude},JPKNZ,{psi},{pga_gal}\n"
        )
    assert berths.event_berths(shown(workspace, SITUATION)).states[0].pga_gal == 500
    alone = shown(workspace, receipt["filed"][-1]["event"])
    assert "berths.other_earthquake" in berths.doubts(alone, quay("JPKNZ"))


@pytest.mark.parametrize("lack", ["no berths", "partial", "not gravity", "no pga", "no capacity", "damaged"])
def test_the_loss_rule_never_lowers_a_port_for_what_is_not_known_of_its_berths(night, workspace, event, lack):
    pga_gal = "" if lack == "no pga" else 500
    upload(workspace, event, {"t.csv": f"port,psi,pga_gal\nKanazawa,90,{pga_gal}\nNaha,30,500\n"})
    small = quay("JPKNZ", length_m=10, capacity=None if lack == "no capacity" else 1)
    own = {"no berths": [], "not gravity": [small, Berth("JPKNZ", "2", "pier", 900, 12)]}.get(lack, [small])
    berths.save_berths(workspace.database, [*own, quay("JPNAH", length_m=9000, capacity=2000)])
    for code in ("JPNAH",) if lack == "partial" else ("JPNAH", "JPKNZ"):
        berths.vouch_for_register(workspace.database, code, is_complete=True)
    if lack == "damaged":
        night.report(event, "JPKNZ", berth="1", state=0)
        night.report(event, "JPKNZ", berth="Not listed", confirmed=True)
    view = workspace.view(event)
    assert ranks(view.assessment, "loss", weights_with_losses(view))["JPKNZ"] == 1


def test_losses_say_where_pga_and_psi_disagree(workspace, event):
    upload(workspace, event, {"t.csv": "port,psi,pga_gal\nKobe,78.2,147\n"})
    berths.save_berths(workspace.database, [quay("JPUKB", capacity=5000)])
    costs, diversions = page(workspace, event, "losses").split("Where the containers go")
    assert ENGLISH("berths.psi_disagrees") in costs
    assert "Kobe disagrees with PSI" in diversions


def test_the_command_says_so_too_from_a_psi_on_any_of_the_ports_rows(command, tmp_path):
    rows = "Kobe,A,300,12,0.15,0,147,78.2\nKobe,B,300,12,0.15,0,147,\nNaha,A,300,12,0.15,0,600,4\nOsaka,A,300,12,0.15,0,600,70\n"
    (table,) = write(tmp_path, {"b.csv": LOSS_TABLE.format(",psi") + rows})
    status, found, errors = command("loss", table, "--format", "json")
    assert [berth["flags"] for berth in found["berths"]] == [["psi_disagrees"]] * 2 + [["psi_is_lower"], []]
    assert {p["port"]: p["flags"] for p in found["ports"]}["JPUKB"] == ["psi_disagrees"]
    assert (status, errors.count("do not take this berth as sound")) == (0, 2)
    assert command("loss", table)[1].count("disagrees with PSI") == 3 + 2


def test_the_command_says_when_it_had_no_psi_to_check_against(command, tmp_path):
    (table,) = write(tmp_path, {"b.csv": LOSS_TABLE.format("") + "Kobe,A,300,12,0.15,0,147\n"})
    assert ENGLISH("loss.psi_unchecked") in command("loss", table)[1]


def test_the_preview_of_flows_is_in_japanese(workspace, event, tmp_path):
    (path,) = write(
        tmp_path, {"f.csv": "port,teu_day,route,direction\nKobe,10,trunk,import\nKobe,5,asia,export\n"}
    )
    found = preview("flows", Destination(workspace, event, Translator("ja")), Source(path.name, path))
    assert [row[2:4] for row in found.understood.rows] == [("基幹航路", "輸入"), ("アジア航路", "輸出")]
