import json
from dataclasses import asdict, replace

import numpy as np
import pytest
import statsmodels.api as sm

from portquake.i18n import LANGUAGES, Translator
from portquake.ports.field.hindcast import hindcast
from portquake.ports.field.relations import fitted
from scripts import fit_field
from scripts.field import accuracy, calls, samples
from scripts.field.fit import fit, fit_scatter
from scripts.field.records import PORT_INTENSITIES, records
from tests.helpers import real_files


def test_the_coefficients_are_what_their_command_writes():
    assert fit_field.FILE.read_text(encoding="utf-8") == fit_field.text()
    assert json.loads(json.dumps(asdict(fitted()))) == json.loads(fit_field.text())


def test_the_source_relation_agrees_with_statsmodels():
    used = [r for r in records() if r.origin.magnitude >= 5 and r.event != "2021-fukushima"]
    m, r, h = np.transpose([(x.origin.magnitude, x.hypocentral_km, x.origin.depth_km) for x in used])
    x = np.max([r - 10 ** (m / 2 - 1.85) / 2, np.full(len(r), 3), h / 2], axis=0)
    terms = np.column_stack(
        (m - 7, (m - 7) ** 2, np.log((x + 0.0028 * 10 ** (m / 2)) / 100), x - 100, h - 30)
    )
    counts = np.array([sum(other.event == each.event for other in used) for each in used])
    theirs = sm.WLS(np.log([x.psi for x in used]), sm.add_constant(terms), 1 / (1 + 0.1 * (counts - 1))).fit()
    assert fit("2021-fukushima").psi.from_source == pytest.approx(theirs.params)


def test_a_left_out_earthquake_has_no_part_in_the_ports_offset():
    assert fit("2003-tokachi").psi.from_class == fit().psi.from_class
    assert fit("2003-tokachi").psi.offset != fit().psi.offset


def test_a_planted_scatter_is_recovered():
    random, kept = np.random.default_rng(1), [r for r in records() if r.event == "2021-fukushima"]
    flat = np.array([(111.2 * r.position.lat, 88 * r.position.lon) for r in kept])
    apart = np.linalg.norm(flat[:, None] - flat, axis=2)
    covariance = 0.09 * np.exp(-((apart / 300) ** 2)) + 0.25 * np.exp(-apart / 45) + 0.16 * np.eye(len(kept))
    residuals = random.multivariate_normal(np.zeros(len(kept)), covariance, 80).ravel()
    copies = [replace(r, event=str(number)) for number in range(80) for r in kept]
    scatter, _ = fit_scatter(copies, residuals, 45)
    assert (scatter.region, scatter.field, scatter.site) == pytest.approx((0.3, 0.5, 0.4), abs=0.06)


def test_the_hindcast_on_the_bundled_records_is_up_to_date():
    stored = {row.case: row for row in hindcast().accuracy}
    fresh = accuracy.from_records()
    assert [stored[row.case] for row in fresh] == fresh
    assert set(accuracy.record_checks()) <= set(hindcast().checks)


def test_what_is_worked_out_from_the_samples_is_up_to_date(tmp_path):
    real_files("PORTQUAKE_SAMPLES", "JMA's intensities")
    samples.write_port_intensities(tmp_path / "fresh.csv")
    assert (tmp_path / "fresh.csv").read_text(encoding="utf-8") == PORT_INTENSITIES.read_text(
        encoding="utf-8"
    )
    stored = hindcast()
    assert {*accuracy.from_samples(), *accuracy.port_checks()} <= {*stored.accuracy, *stored.checks}
    assert (tuple(calls.by_rule()), tuple(calls.by_earthquake())) == (stored.calls, stored.earthquakes)


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_row_of_the_hindcast_has_a_title(lang):
    t, found = Translator(lang), hindcast()
    assert all(row.title(t) for row in (*found.accuracy, *found.calls, *found.checks))
    assert str(found.undamaged) in found.caveat(t)
