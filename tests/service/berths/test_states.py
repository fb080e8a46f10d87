"""Invented berths in an event."""

import pytest

from portquake.berths.register import Berth
from portquake.errors import InputError
from portquake.service.berths import states as berths
from portquake.service.berths.losses import event_losses, weights_with_losses
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.reports import file_reports
from portquake.triage.priority import ranks
from portquake.triage.reports import Report
from tests.helpers import upload
from tests.synthetic import damage_records

SMALL = Berth("JPWKJ", "North", "gravity", 100, 5, 0.25, True)
LARGE = Berth("JPNAH", "No. 1", "gravity", 900, 12, 0.15, False)


@pytest.fixture
def shaken(workspace, event):
    upload(workspace, event, {"t.csv": "port,psi,pga_gal\nWakkanai,90,400\nKobe,60,400\nNaha,40,400\n"})
    return lambda: workspace.view(event)


def test_the_example_enters_a_real_event_only_when_asked(shaken):
    assert (berths.event_berths(shaken()).states, event_losses(shaken()).ports) == ((), ())
    assert "loss" not in weights_with_losses(shaken()).rules
    assert berths.event_berths(shaken(), wants_example=True).is_illustrative


def test_the_example_is_never_mixed_with_the_users_berths(workspace):
    assert berths.event_berths(workspace.view("2024-noto")).is_illustrative
    berths.save_berths(workspace.database, [SMALL])
    assert [state.berth for state in berths.event_berths(workspace.view("2024-noto")).states] == [SMALL]


def test_an_inspected_state_replaces_the_estimate_and_its_cost(workspace, event, shaken):
    berths.save_berths(workspace.database, [LARGE])
    assert berths.event_berths(shaken()).states[0].downtime_days == pytest.approx(191.8, abs=0.1)
    file_reports(workspace, event, [Draft(Report("JPNAH", 100, 1, berth="Ｎｏ．１", state=4))])
    (loss,) = event_losses(shaken()).ports
    assert (loss.repair_kyen.low, loss.repair_kyen.high, loss.days_out.mean) == (9e6, 9e6, 720)
    assert berths.inspected_observations(workspace) == ((400, 4, 1),)


def test_under_the_loss_rule_a_port_with_no_berths_keeps_its_place(workspace, shaken):
    berths.save_berths(workspace.database, [SMALL, LARGE])
    # Only a port whose berths are all known can fall.
    assert ranks(shaken().assessment, "loss", weights_with_losses(shaken()))["JPWKJ"] == 1
    berths.vouch_for_register(workspace.database, "JPWKJ", is_complete=True)
    by_loss = ranks(shaken().assessment, "loss", weights_with_losses(shaken()))
    by_chance = {result.port.code: result.rank for result in shaken().assessment.ranked}
    assert "JPUKB" in by_chance
    assert by_loss == by_chance | {"JPNAH": 1, "JPWKJ": by_chance["JPNAH"]}


def test_a_saved_set_is_used_only_if_it_has_all_five_states(workspace, shaken):
    database = workspace.database
    berths.save_berths(database, [LARGE])
    for medians in ((449, 701, 895), (400, 500, 700, 900)):
        rows = tuple((float(x), int(s), 1.0) for x, s in zip(*damage_records(4000, medians), strict=True))
        name = berths.save_curves(database, "synthetic", rows)
    with pytest.raises(InputError, match="states 0 to 4"):
        berths.use_curves(database, shaken(), "synthetic")
    berths.use_curves(database, shaken(), name)
    assert berths.event_berths(shaken()).states[0].probabilities[0] == pytest.approx(0.5, abs=0.03)


def test_a_complete_register_gives_a_port_its_quay_length(workspace, event, shaken):
    berths.save_berths(workspace.database, [LARGE, Berth("JPNAH", "No. 2", "pier", 350, 9)])
    berths.vouch_for_register(workspace.database, "JPNAH", is_complete=True)
    with pytest.raises(InputError, match="1,250"):
        file_reports(workspace, event, [Draft(Report("JPNAH", 1251, 0))])
    file_reports(workspace, event, [Draft(Report("JPNAH", 1250, 0))])
    assert shaken().assessment.by_code["JPNAH"].finding == "clear"


def test_an_estimate_is_doubted_when_its_record_is_suspect_or_the_field_says_otherwise(workspace, event):
    upload(workspace, event, {"t.csv": "port,psi,pga_gal\nNaha,0,400\n"})
    assert berths.doubts(workspace.view(event), LARGE) == ["berths.may_understate"]
    file_reports(workspace, event, [Draft(Report("JPNAH", confirmed=True, berth="No. 2", usable=False))])
    assert berths.doubts(workspace.view(event), LARGE) == ["berths.port_damaged", "berths.may_understate"]


@pytest.mark.parametrize(
    ("psi", "pga_gal", "expected"), [(78.2, 147, ["berths.psi_disagrees"]), (78.2, 400, []), (12, 147, [])]
)
def test_a_berth_that_pga_calls_sound_is_doubted_where_psi_says_to_inspect(
    workspace, event, psi, pga_gal, expected
):
    upload(workspace, event, {"t.csv": f"port,psi,pga_gal\nNaha,{psi},{pga_gal}\n"})
    berths.save_berths(workspace.database, [LARGE])
    view = workspace.view(event)
    assert berths.state_doubts(view, berths.event_berths(view).states[0]) == expected
