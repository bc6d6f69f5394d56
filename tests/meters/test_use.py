"""A measurement into a study, and a log against a standard. Expected values are by hand."""

import cmath
import json
import math

import numpy as np
import pytest

from quietbus._api import meters
from quietbus._errors import InputError
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from tests.meter_files import DRIVE, MAINS, comtrade, stamps, table, wave

SUPPLY = {"type": "source", "id": "grid", "bus": "lv", "r_ohm": 0.002, "x_ohm": 0.01}
BANK = {"type": "capacitor", "id": "bank", "bus": "lv", "xc_ohm": 0.3}
DRIVES = {
    "type": "harmonic_source",
    "id": "drives",
    "bus": "lv",
    "typical": "six_pulse_dc_choke",
    "kw": 90,
    "dpf": 0.9,
}
FEEDER = [
    {"type": "source", "id": "grid", "bus": "mv", "short_circuit_mva": 200, "x_r": 10},
    {
        "type": "transformer",
        "id": "t",
        "from": "mv",
        "to": "lv",
        "kva": 1000,
        "z_pct": 6,
        "x_r": 6,
        "eddy_pu": 0.1,
        "vector_group": "Dyn11",
    },
]


def plant(*elements):
    buses = [{"id": "lv", "kv": 0.4}]
    if any(element.get("bus") == "mv" for element in elements):
        buses.insert(0, {"id": "mv", "kv": 11})
    return {
        "format": "quietbus-study",
        "version": 1,
        "frequency_hz": 50,
        "buses": buses,
        "elements": list(elements),
    }


def opened(files):
    answer = meters.read(1, {}, files if isinstance(files, dict) else {"a.csv": files.encode()})
    assert answer["recording"], answer
    return answer


def applied(files, study, channel=0, **use):
    opened(files)
    use = {"bus": "lv", "with_plant": False, "element": "drives", **use}
    return meters.apply(1, channel, {}, "current", study, use)


def drawn(proposal):
    return Network(proposal["study"]).drawn_a["drives"]


def phasor(size, degrees):
    return cmath.rect(size, math.radians(degrees))


def test_preview_gives_the_published_k_factor():
    shares = [0.2, 0.14, 0.091, 0.077, 0.058, 0.056, 0.043, 0.04]
    opened(table([("h", "pu"), *zip((5, 7, 11, 13, 17, 19, 23, 25), shares, strict=True)]))
    preview = meters.preview(1, 0, {})
    assert (preview["k_factor"], preview["k_rating"]) == (pytest.approx(8.3476, abs=1e-4), 9)
    assert meters.preview(2, 0, {}) is None


def test_questions_and_findings_come_as_data():
    answer = meters.read(1, {}, {"a": b"h,Current\n5,30\n"})
    assert [value for value, _ in answer["asked"]["choices"]] == ["A", "%"]
    assert [column["heading"] for column in answer["columns"]] == ["h", "Current"]
    assert meters.read(1, {"frequency_hz": "1,234"}, {"a": b""})["findings"][0]["field"] == "frequency_hz"


def test_a_waveform_is_drawn_again_behind_a_phase_shift():
    proposal = applied(
        dict(zip(("a.cfg", "a.dat"), comtrade(), strict=True)), plant(*FEEDER, DRIVES), channel=1
    )
    element = proposal["study"]["elements"][-1]
    assert "typical" not in element
    assert element["dpf"] == pytest.approx(math.cos(math.radians(20)), abs=1e-4)
    assert element["kw"] == pytest.approx(math.sqrt(3) * 0.4 * 200 * element["dpf"], rel=1e-4)
    # Dyn11 puts the low side's voltage at +30°, so order h moves on by 30h.
    expected = {h: phasor(rms, degrees + 30 * h) for h, (rms, degrees) in DRIVE.items() if h > 1}
    assert drawn(proposal) == pytest.approx(expected, rel=2e-3)


def test_a_measurement_of_another_plant_is_pointed_out():
    record = dict(zip(("a.cfg", "a.dat"), comtrade(), strict=True))
    assert applied(record, plant(*FEEDER), channel=1)["warnings"] == []
    frequency, voltage = applied(record, {**plant(*FEEDER), "frequency_hz": 60}, channel=1, bus="mv")[
        "warnings"
    ]
    assert ("50.0 Hz" in frequency, "230 V" in voltage) == (True, True)


def test_a_reversed_probe_gives_the_same_load():
    times = np.arange(640) / 6400
    spectrum = {**DRIVE, 2: (8, 40)}

    def recorded(sign):
        columns = (times, wave(MAINS, times, 50), sign * wave(spectrum, times, 50))
        return applied(table([("t", "Va", "Ia"), *zip(*columns, strict=True)]), plant(SUPPLY), channel=1)

    assert drawn(recorded(-1))[2] == pytest.approx(phasor(8, 40), rel=1e-3)
    assert recorded(-1)["study"] == recorded(1)["study"]


def test_a_sine_series_becomes_the_bridges_cosine_series():
    # A 120° block is sin ωt − sin 5ωt/5 − sin 7ωt/7, or cos ωt − cos 5ωt/5 + cos 7ωt/7.
    proposal = applied("h,%,Angle\n1,100,0\n5,20,180\n7,14,180\n", plant(SUPPLY), kw=100, sine_reference=True)
    rows = proposal["study"]["elements"][-1]["spectrum"]["harmonics"]
    assert [phasor(size, degrees) for _, size, degrees in rows] == pytest.approx([-20, 14])


def test_percentages_need_the_loads_power():
    with pytest.raises(InputError, match="Give its power"):
        applied("h,%\n5,30\n", plant(SUPPLY))
    assert abs(drawn(applied("h,%\n5,30\n", plant(SUPPLY, DRIVES)))[5]) == pytest.approx(
        0.3 * 100 / (0.4 * 3**0.5)
    )


def test_a_log_in_percent_is_ranked_in_amperes():
    # Half the time 80 % of 10 A, and half 30 % of 100 A: the load's fifth is 30 A, not 80 A.
    rows = [[stamp, *((10, 80) if i % 2 else (100, 30))] for i, stamp in enumerate(stamps(40))]
    proposal = applied(table([("Time", "I1 H1 (A)", "I1 H5 (%)"), *rows]), plant(SUPPLY))
    assert abs(drawn(proposal)[5]) == pytest.approx(30, rel=1e-5)


@pytest.mark.parametrize("in_service_now", [True, False])
def test_working_back_removes_the_capacitors_resonance(in_service_now):
    # The supply takes Zc/(Zs + Zc) of the load's current: 5.9 times it at order 5, 1.6 times at order 7.
    gains = {h: abs(-0.3j / h / (0.002 + 0.01j * h - 0.3j / h)) for h in (5, 7)}
    text = table([("h", "I (A)"), (5, 40 * gains[5]), (7, 20 * gains[7])])
    study = plant(SUPPLY, {**BANK, "in_service": in_service_now}, DRIVES)
    proposal = applied(text, study, with_plant=True, switched_on=["bank"])
    assert [abs(value) for value in drawn(proposal).values()] == pytest.approx([40, 20], rel=1e-5)
    assert "Near a resonance" in " ".join(proposal["notes"])
    assert proposal["study"]["elements"][1].get("in_service", True) == in_service_now
    assert abs(drawn(applied(text, study, with_plant=True))[5]) == pytest.approx(40 * gains[5], rel=1e-5)


def waveform_of(study, kind):
    """What a recorder at the low-voltage incomer would save."""
    network = Network(study)
    times = np.arange(640) / 6400 + 0.003
    columns = []
    for probe in ("voltage", "current"):
        values = Solution(network).phasors((probe, "lv"))[0, :, 0]
        polar = {
            h: (abs(x), math.degrees(cmath.phase(x))) for h, x in zip(network.order_list, values, strict=True)
        }
        columns.append(wave(polar, times, 50))
    return table([("t", "Va", "Ia"), *zip(times, *columns, strict=True)]), ("voltage", "current").index(kind)


BACKGROUND = {"unit": "%", "harmonics": [[5, 2, 40], [7, 1, -70]]}
OWN = {"unit": "%", "harmonics": [[5, 30, 150], [7, 12, 20]]}
DRIVE_WITH = {"type": "harmonic_source", "id": "drives", "bus": "lv", "kw": 300, "dpf": 0.95}
TRUE_PLANT = plant({**FEEDER[0], "background": BACKGROUND}, FEEDER[1], BANK, {**DRIVE_WITH, "spectrum": OWN})


@pytest.mark.parametrize(
    ("kind", "position", "key"), [("current", 3, "spectrum"), ("voltage", 0, "background")]
)
def test_a_recording_with_everything_running_gives_the_unknown_back(kind, position, key):
    text, channel = waveform_of(TRUE_PLANT, kind)
    guess = json.loads(json.dumps(TRUE_PLANT))
    guess["elements"][position][key] = {"unit": "%", "harmonics": [[5, 9, 0], [11, 1, 0]]}
    proposal = applied(text, guess, channel, with_plant=True, switched_on=["bank"])
    found = proposal["study"]["elements"][position][key]["harmonics"]
    assert np.array(found) == pytest.approx(
        np.array(TRUE_PLANT["elements"][position][key]["harmonics"]), abs=0.02
    )


@pytest.mark.parametrize("summation", ["phasor", "iec61000-3-6", "arithmetic"])
def test_without_angles_the_study_still_gives_the_measurement_back(summation):
    study = {**TRUE_PLANT, "summation": summation}
    proposal = applied("h,I (A)\n5,900\n7,200\n", study, with_plant=True, switched_on=["bank"])
    currents = np.sqrt(Solution(Network(proposal["study"])).squared(("current", "lv"))[1:, 0])
    assert currents == pytest.approx([900, 200], rel=1e-3)


def test_background_is_carried_back_through_the_transformer():
    # On the low side, order 5 stands at 10° + 5 × 30°; Dyn11 turned it by −30° on the way.
    proposal = applied("h,U (V),Angle\n1,230,0\n3,1,0\n5,6.9,10\n", plant(*FEEDER, BANK, DRIVES))
    assert proposal["study"]["elements"][0]["background"]["harmonics"] == [[5, 3, -170]]
    assert "left out: 3" in " ".join(proposal["notes"])


def test_triplens_with_no_path_are_refused_before_the_study_changes():
    study = plant({**SUPPLY, "connection": "delta"})
    with pytest.raises(InputError, match="no return path"):
        applied("h,I (A)\n1,100\n3,2\n5,20\n", study)
    assert list(drawn(applied("h,I (A)\n1,100\n3,2\n5,20\n", study, without_triplens=True))) == [5]


def judged(headings, rows, minutes=10, **basis):
    times = stamps(len(rows), minutes=minutes)
    opened(table([("Time", *headings), *([time, *row] for time, row in zip(times, rows, strict=True))]))
    return meters.judge(1, {}, basis)


@pytest.mark.parametrize(("high", "passes"), [(50, True), (51, False)])
def test_en_50160_allows_five_per_cent_of_a_week(high, passes):
    assert judged(["U1 H5 (%)"], [[7]] * high + [[6]] * (1008 - high), standard="en50160")["passes"] is passes


def test_each_week_is_judged_on_its_own():
    verdict = judged(["U1 H5 (%)"], [[1]] * 1940 + [[7]] * 76, standard="en50160")
    assert "fails EN 50160" in verdict["sentence"]
    assert "order 5" in verdict["sentence"]


def test_ieee_519_currents_are_of_demand_and_have_a_99th_percentile():
    rows = [[50, 44]] * 20 + [[100, 12]] * 988
    basis = {"standard": "ieee519-2022", "kv": 0.4, "short_circuit_ratio": 30, "demand_current_a": "200,0"}
    [channel] = judged(["I1 H1 (A)", "I1 H5 (%)"], rows, **basis)["channels"]
    fifth = {(c["value_pct"], c["limit_pct"], c["passes"]) for c in channel["checks"] if c["order"] == 5}
    assert fifth == {(6, 7, True), (11, 10.5, False)}


def test_three_second_values_are_joined_by_rms_and_judged_daily():
    rows = ([[8]] * 8 + [[0]] * 192) * 3
    verdict = judged(["U1 H5 (%)"], rows, minutes=0.05, standard="ieee519-2014", kv=0.4)
    fifth = [(c["value_pct"], c["limit_pct"]) for c in verdict["channels"][0]["checks"] if c["order"] == 5]
    assert fifth == [(8, 7.5), (pytest.approx(1.6), 5)]
    assert "only indicates" in " ".join(verdict["notes"])


def test_what_cannot_be_judged_does_not_pass():
    verdict = judged(["I1 H5 (%)"], [[30]] * 3, standard="ieee519-2022", kv=0.4, short_circuit_ratio=30)
    assert verdict["passes"] is None
    assert "need amperes" in verdict["notes"][0]
    with pytest.raises(InputError, match="depend on the voltage"):
        judged(["U1 H5 (%)"], [[3]] * 3, standard="ieee519-2022")
