import io

import numpy as np
import pytest
from PIL import Image

from portquake import bundled
from portquake.exports.shaking_image import SHADES, extent, shaking_png
from portquake.fragility.selection import Case
from portquake.service.model.calibration import choose_model, extended, save_model
from tests.helpers import ROOT, assessed, reading, upload, write

OWN = """port,origin_time,psi,pga_gal,damaged
Kobe,2030-01-01 03:00,60,400,1
神戸港島-D,2030-01-01 03:00,55,380,1
Kobe,2030-01-05 03:00,12,150,0
Osaka,2030-01-05 03:00,11,150,0
Kobe,2030-01-09 03:00,9,120,0
Nagoya,2030-01-01 03:00,8,99,0
Kanazawa,2024-01-01 16:10,64.5,251,1
Kanazawa,2024-01-03 10:00,6,120,0
Naha,,5,,0
"""


def test_calibrate_gives_the_notes_figures(command):
    _, found, _ = command("calibrate", "--format", "json")
    assert (found["n"], found["damaged"], found["cutoffs"]) == (
        264,
        42,
        {"youden": 20.4, "roc01": 20.4, "equal": 19.0},
    )
    assert [found[key] for key in ("beta0", "beta1", "auc", "loo_log_loss")] == pytest.approx(
        [-4.523, 0.13216, 0.97689, 0.189], rel=0.003
    )
    assert command("calibrate", ROOT / "data" / "calibration.csv", "--format", "json")[1] == found
    assert command("calibrate", "--method", "mh", "--format", "json")[1]["r_hat"] < 1.01
    assert "0.153" in command("calibrate", "--model", "lognormal")[1]


def test_own_records_are_added_under_the_notes_rules(command, tmp_path):
    status, found, errors = command(
        "calibrate", *write(tmp_path, {"own.csv": OWN}), "--add", "--format", "json"
    )
    assert (status, found["n"], found["damaged"]) == (0, 264 + 5, 42 + 2)
    reasons = {row["row"]: row["reason"] for row in found["rejected"]}
    assert reasons.keys() == {4, 7, 8, 9}
    assert all(
        words in reasons[row] for row, words in {4: "week", 7: "99 gal", 8: "already", 9: "week"}.items()
    )
    assert "could not be checked for 1 record " in errors


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OWN, "too few"),
        ("psi,damaged\n" + "".join(f"{n},{int(n > 20)}\n" for n in range(1, 40)), "separable"),
    ],
)
def test_records_that_cannot_fix_a_curve_get_a_clear_refusal(command, tmp_path, text, words):
    status, out, errors = command("calibrate", *write(tmp_path, {"own.csv": text}))
    assert (status, out, errors.count("\n")) == (1, "", 1)
    assert "own.csv" in errors
    assert words in errors


def test_a_new_model_changes_no_old_event_unasked(workspace, event):
    def chance(event_id):
        upload(workspace, event_id, {"a": "port,psi\nKushiro,35\n"})
        return workspace.view(event_id).assessment.ports[0].chance.value

    model = extended(workspace.view(event).model, [Case(30, True)] * 20, "own")
    save_model(workspace, model)
    choose_model(workspace, None, model)
    later = workspace.create_event("Later")
    assert chance(event) == pytest.approx(0.526, abs=0.001)
    assert (later.model_id, chance(later.id) > 0.65) == (model.id, True)
    choose_model(workspace, event, model)
    assert chance(event) == chance(later.id)


def test_an_event_keeps_its_records_if_the_bundled_ones_change(workspace, event, monkeypatch):
    fewer = type(bundled.calibration())(bundled.calibration().cases[5:])
    monkeypatch.setattr(bundled, "calibration", lambda: fewer)
    assert len(workspace.view(event).model.data.cases) == 264


def test_the_shaking_layer_is_coloured_within_reach_and_clear_beyond():
    assessment = assessed(reading("N", 70, 40, 140), reading("S", 70, 34, 140))
    pixels = np.asarray(Image.open(io.BytesIO(shaking_png(assessment))))
    box = extent(assessment)

    def at(lat):
        top, here, bottom = np.arcsinh(np.tan(np.radians((box.north, lat, box.south))))
        return pixels[int((top - here) / (top - bottom) * len(pixels)), pixels.shape[1] // 2].tolist()

    assert at(39.6) == at(34.4) == [*bytes.fromhex(SHADES[50][1:]), 255]
    assert at(39.5) == at(34.5) == [0, 0, 0, 0]
