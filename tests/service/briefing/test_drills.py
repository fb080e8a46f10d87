from datetime import timedelta

import numpy as np
import pytest

from portquake import bundled
from portquake.errors import InputError
from portquake.records import Position
from portquake.service.briefing.drill_script import FIRST_WORD
from portquake.service.briefing.drills import (
    DrillClock,
    drill_from_event,
    drill_from_scenario,
    release_next,
    waiting_batches,
)
from portquake.service.data.uploads import withdraw
from portquake.service.model.outcomes import select_outcomes
from portquake.service.situation.views import shown
from portquake.store.events import SITUATION
from portquake.triage.drill import NANKAI, Scenario, invented_readings, median_psi


def test_the_stated_formula():
    assert median_psi(8, np.array([100.0])) == pytest.approx(7000 * np.exp(-0.4) / 130)


def test_the_scatter_follows_its_seed():
    first, same, other = (invented_readings(NANKAI, bundled.register(), seed) for seed in (1, 1, 2))
    assert first == same != other


def test_nankai_reaches_dozens_of_ports(workspace):
    view = workspace.view(drill_from_scenario(workspace, NANKAI, 1, 0).id)
    assert sum(result.psi_class in ("severe", "substantial") for result in view.assessment.ports) >= 36
    assert (view.rejections, view.assessment.unmatched) == ([], [])
    with pytest.raises(InputError, match="real event"):
        select_outcomes(workspace, view)


def test_a_drill_never_comes_before_a_real_event(workspace, event):
    drill_from_event(workspace, "1995-kobe", 0)
    assert [e.kind for e in workspace.events()[:3]] == ["real", "drill", "example"]


def test_an_earthquake_that_shakes_nothing_makes_no_drill(workspace):
    with pytest.raises(InputError, match="no reading"):
        drill_from_scenario(workspace, Scenario(5, Position(20, 150)), 1, 0)


def test_a_past_event_is_released_over_time_and_ends_as_it_was(workspace):
    drill = drill_from_event(workspace, "2024-noto", 17)

    def stations_after(minutes):
        for _ in range(6):
            DrillClock(workspace).tick(drill.origin.time + FIRST_WORD + timedelta(minutes=minutes))
        return [station.name for station in workspace.view(drill.id).assessment.stations]

    assert (stations_after(6), stations_after(7)[0], len(stations_after(17))) == ([], "ISK002", 5)
    played, past = (workspace.view(name).assessment.ranked for name in (drill.id, "2024-noto"))
    assert [(r.port, r.basis) for r in played[:60]] == [(r.port, r.basis) for r in past[:60]]
    assert [r.chance.value for r in played] == pytest.approx([r.chance.value for r in past])
    withdraw(workspace, drill.id, workspace.view(drill.id).uploads[0].entry.revision)
    assert waiting_batches(workspace.view(drill.id)) == []


def test_nankai_unfolds_as_a_real_night_does(workspace):
    drill = drill_from_scenario(workspace, NANKAI, 1, 60)
    due = [
        (batch.due - drill.origin.time).seconds / 60 for batch in waiting_batches(workspace.view(drill.id))
    ]
    assert (due[:3], due[-1]) == ([3, 6, 10], 62)
    seen = []
    for _ in range(len(due) + 1):
        view = shown(workspace, drill.situation)
        kochi = view.assessment.by_code["JPKCZ"]
        seen.append((kochi.shaking.evidence, kochi.tsunami.state, len(view.parts)))
        release_next(workspace, drill.id)
    assert seen[:3] == [
        ("area", "unknown", 1),
        ("area", "major_warning", 1),
        ("intensity", "major_warning", 1),
    ]
    assert seen[-4:] == [
        ("psi", "major_warning", 1),
        ("psi", "major_warning", 2),
        ("psi", "advisory", 2),
        ("psi", "none", 2),
    ]
    assert (view.tsunami.held, shown(workspace, SITUATION).tsunami.areas) == ((), {})


def test_a_later_lot_of_the_same_earthquakes_psi_is_no_new_shock(night, workspace):
    drill = drill_from_scenario(workspace, NANKAI, 0, 600)
    night.clear(drill.id, "JPSMZ")
    for _ in range(6):
        release_next(workspace, drill.id)
    view = shown(workspace, drill.situation)
    assert len(view.parts) == 1
    port = view.assessment.by_code["JPSMZ"]
    assert (port.basis, port.psi > 25, port.action) == ("measured", True, "clear")
