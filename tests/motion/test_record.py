import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import fft

from portquake.errors import InputError
from portquake.motion.filters import fast_length
from portquake.motion.record import measure_record
from portquake.records import Flag, Site, Trace
from tests.synthetic import burst, components


def measure(channels, dt=0.01):
    return measure_record([Trace(Site("X"), name, gal, dt) for name, gal in channels.items()])


@pytest.mark.parametrize("dt", [0.005, 0.01, 0.02])
def test_psi_of_a_burst_matches_its_closed_form(dt):
    waveform = measure(components(40, dt=dt), dt)
    assert waveform.reading.psi == pytest.approx(40, rel=0.001)
    assert waveform.cumulative_psi[-1] == pytest.approx(40, rel=0.001)
    assert not waveform.reading.flags


def test_the_filter_has_its_stated_gain_at_its_own_frequency():
    # At f0 the first factor is 1/(2h), and the second 1/sqrt(1 + 0.6²).
    gal = burst(100, seconds=1200, dt=0.05, hz=1 / 6)
    assert measure({"NS": gal}, 0.05).reading.psi == pytest.approx(100 / 1.104 / np.sqrt(1.36), rel=0.002)


def test_the_larger_horizontal_counts_and_the_vertical_never():
    waveform = measure({"NS": burst(10), "EW": burst(20), "UD": burst(90)})
    assert (waveform.component, round(waveform.reading.psi)) == ("EW", 20)
    assert waveform.reading.pga_gal == pytest.approx(np.abs(burst(20)).max(), rel=1e-4)


def test_intensity_of_circular_motion():
    # At 1 Hz JMA's filter has a gain of 0.9964, so the vector's length is 99.64 gal: 4.937.
    phase = 2 * np.pi * np.arange(3000) * 0.01
    channels = {"NS": 100 * np.sin(phase), "EW": 100 * np.cos(phase), "UD": 3 * np.sin(phase)}
    assert measure(channels).reading.intensity == 4.9


@given(st.integers(0, 2**32), st.floats(0.01, 30), st.floats(-2000, 2000))
def test_psi_scales_with_amplitude_and_ignores_an_offset(seed, factor, offset):
    gal = np.random.default_rng(seed).normal(0, 20, 1234)
    changed = measure({"NS": factor * gal + offset}).reading.psi
    assert changed == pytest.approx(factor * measure({"NS": gal}).reading.psi, rel=1e-4)


@given(st.integers(2, 10**6))
def test_fast_length_agrees_with_scipy(samples):
    assert fast_length(samples) == 2 * fft.next_fast_len(-(-samples // 2), real=True)


def spiked(gal):
    return np.where(np.arange(len(gal)) == 2700, 3000, gal)


@pytest.mark.parametrize(
    ("change", "flag"),
    [
        ({"EW": None}, Flag.MISSING_HORIZONTAL),
        ({"UD": None}, Flag.MISSING_VERTICAL),
        ({"EW": np.full(3000, 7.0)}, Flag.DEAD_CHANNEL),
        ({"NS": np.clip(burst(30), -300, 300)}, Flag.CLIPPED),
        ({"UD": spiked(burst(9))}, Flag.SPIKE),
        ({name: gal[:1300] for name, gal in components(30).items()}, Flag.ENDS_WHILE_SHAKING),
        (
            {name: np.pad(gal[:1300], (0, 3000)) for name, gal in components(30).items()},
            Flag.ENDS_WHILE_SHAKING,
        ),
        ({"EW": burst(20)[:900]}, Flag.ENDS_WHILE_SHAKING),
    ],
)
def test_faults_are_flagged(change, flag):
    channels = {name: gal for name, gal in (components(30) | change).items() if gal is not None}
    assert measure(channels).reading.flags == {flag}


@pytest.mark.parametrize(
    ("channels", "words"),
    [
        ({"UD": burst(30)}, "no horizontal"),
        ({"NS": np.zeros(3000), "EW": np.ones(3000), "UD": burst(5)}, "not a PSI of zero"),
        ({"NS": burst(30) * 100}, "Check the unit"),
    ],
)
def test_a_record_that_cannot_give_a_psi_is_refused(channels, words):
    with pytest.raises(InputError, match=words):
        measure(channels)
