"""Files from real instruments. They are other people's data, so they are not in the repository.

Expected values come with the files: an independent least-squares fit of each whole record.
"""

from pathlib import Path

import numpy as np
import pytest

from quietbus._errors import InputError
from quietbus._meters import read_measurement

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "meter-files"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the instruments' files are not here")


def channels(name, **options):
    return {channel.name: channel for channel in read_measurement(FOLDER / name, **options).channels}


@pytest.mark.parametrize(
    ("name", "frequency_hz", "expected"),
    [
        ("schneider_ion7650_keating.cfg", 59.97, {"I1": (125.1, 7.02), "U1": (348.9, 1.34)}),
        ("modaq_3phase_waveform.csv", 59.96, {"MODAQ_Ia_I": (17.67, 2.56), "MODAQ_Va_V": (8038, 1.92)}),
    ],
)
def test_waveforms(name, frequency_hz, expected):
    measurement = read_measurement(FOLDER / name)
    assert measurement.frequency_hz == pytest.approx(frequency_hz, abs=0.01)
    found = {channel.name: (channel.magnitudes[0], channel.thd_pct) for channel in measurement.channels}
    for channel, (fundamental, thd_pct) in expected.items():
        assert found[channel] == (pytest.approx(fundamental, rel=0.005), pytest.approx(thd_pct, abs=0.3))


def test_relay_offers_waveforms_in_primary_values():
    found = channels("relay850_binary.cfg")
    assert not any("Angle" in name or name == "J1 Ia" for name in found)
    # The tenth analogue channel is the relay's own figure for this current, in primary amperes.
    words = np.fromfile(FOLDER / "relay850_binary.dat", "<i2").reshape(8000, 32)
    assert found["J1 -IA"].fundamental == pytest.approx(words[:, 4 + 9].mean() * 1.207038e-3, rel=0.005)


def test_twenty_samples_a_cycle():
    assert channels("comtrade2013_latin1.cfg")["IA"].orders[-1] == 9


def test_log_without_units():
    with pytest.raises(InputError, match="volts or %"):
        channels("tabular_report_V1_harmonics.csv")
    [channel] = channels("tabular_report_V1_harmonics.csv", unit="%", at="2025-05-05T17:50").values()
    assert channel.orders == (1, *range(5, 40, 2))
    assert (channel.fundamental, channel.magnitudes[1]) == pytest.approx((276.44284, 0.6773362))


def test_pqdif_waveform():
    measurement = read_measurement(FOLDER / "waveforms.pqd")
    found = {channel.name: (channel.fundamental, channel.thd_pct) for channel in measurement.channels}
    assert measurement.frequency_hz == pytest.approx(59.98, abs=0.01)
    assert found["Waveform VAB"] == (pytest.approx(34_861, rel=0.005), pytest.approx(0.90, abs=0.3))
    assert found["Waveform IA"] == (pytest.approx(599, rel=0.005), pytest.approx(2.0, abs=0.3))


def test_pqdif_trends():
    current = channels("harmonic_trends.pqd")["Ia Harmonic RMS avg"]
    assert (current.fundamental, current.magnitudes[4]) == pytest.approx((444.5, 38.10), rel=0.001)
    first = channels("harmonic_trends.pqd", at="2022-06-21T00:00")[current.name]
    assert (first.fundamental, first.thd_pct) == pytest.approx((357.96, 9.38), abs=0.01)


def test_spectra():
    [percentages] = channels("opendss_spectrum.csv").values()
    assert (percentages.unit, percentages.thd_pct) == ("%", pytest.approx(75.91, abs=0.005))
    [amperes] = channels("dax_spectrum_pt.xlsx").values()
    assert (amperes.unit, amperes.orders[0], amperes.magnitudes[0]) == ("A", 1, pytest.approx(1004.0874))


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("rigol_ds1054z.csv", "shorter than one mains cycle"),
        ("analyser_trend_no_harmonics.csv", "no harmonic col"),
    ],
)
def test_refusals(name, reason):
    with pytest.raises(InputError, match=reason):
        channels(name)
