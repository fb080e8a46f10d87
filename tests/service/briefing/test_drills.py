from datetime import timedelta

import numpy as np
import pytest

from portquake import bundled
from portquake.errors import InputError
from portquake.records import Position
from portquake.service.briefing.drills import (
    DrillClock,
    drill_from_event,
    drill_from_scenario,
    waiting_batches,
)
from portquake.service.data.uploads import withdraw
from portquake.service.model.outcomes import select_outcomes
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


def test_a_past_event_is_released_over_time_and_ends_as_it_was(workspace):
    drill = drill_from_event(workspace, "2024-noto", 10)

    def stations_after(minutes):
        for _ in range(6):
            DrillClock(workspace).tick(drill.origin.time + timedelta(minutes=minutes))
        return [station.name for station in workspace.view(drill.id).assessment.stations]

    assert (stations_after(0), len(stations_after(5)), len(stations_after(10))) == (["ISK002"], 3, 5)
    played, past = (workspace.view(name).assessment.ranked for name in (drill.id, "2024-noto"))
    assert [(r.port, r.basis, r.chance) for r in played] == [(r.port, r.basis, r.chance) for r in past]
    withdraw(workspace, drill.id, workspace.view(drill.id).uploads[0].entry.revision)
    assert waiting_batches(workspace.view(drill.id)) == []


def test_a_drill_never_comes_before_a_real_event(workspace, event):
    drill_from_event(workspace, "1995-kobe", 0)
    assert [e.kind for e in workspace.events()[:3]] == ["real", "drill", "example"]


def test_an_earthquake_that_shakes_nothing_makes_no_drill(workspace):
    with pytest.raises(InputError, match="no reading"):
        drill_from_scenario(workspace, Scenario(5, Position(20, 150)), 1, 0)
