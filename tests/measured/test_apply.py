"""A measurement into a study. Expected values are by hand."""

import cmath
import json
import math

import numpy as np
import pytest

import quietbus
from quietbus import apply_measurement, compare_measurements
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
    assert [value for value, _ in answer["asked"].choices] == ["A", "%"]
    assert [column.heading for column in answer["columns"]] == ["h", "Current"]
    assert meters.read(1, {"frequency_hz": "1,234"}, {"a": b""})["findings"][0].field == "frequency_hz"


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
    solution = Solution(Network(quietbus.load(study)))
    network = solution.network
    times = np.arange(1280) / 12_800 + 0.003
    columns = []
    for probe in ("voltage", "current"):
        values = solution.phasors((probe, "lv"))[:, :, 0].sum(axis=0)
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
    assert "could not see order 3" in " ".join(proposal["notes"])


def test_triplens_with_no_path_are_refused_before_the_study_changes():
    study = plant({**SUPPLY, "connection": "delta"})
    with pytest.raises(InputError, match="no return path"):
        applied("h,I (A)\n1,100\n3,2\n5,20\n", study)
    assert list(drawn(applied("h,I (A)\n1,100\n3,2\n5,20\n", study, without_triplens=True))) == [5]


SECOND_FEED = [
    {**FEEDER[0], "id": "grid2", "bus": "mv2", "short_circuit_mva": 120, "background": BACKGROUND},
    {**FEEDER[1], "id": "t2", "from": "mv2", "kva": 630, "tap_pct": 2.5},
    {"type": "cable", "id": "tie", "from": "mv", "to": "mv2", "r_ohm": 0.2, "x_ohm": 0.1},
]
MESHED = {
    **TRUE_PLANT,
    "version": 2,
    "load_flow": True,
    "buses": [*TRUE_PLANT["buses"], {"id": "mv2", "kv": 11}],
    "elements": [*TRUE_PLANT["elements"], *SECOND_FEED],
}
VFD = {"type": "drive", "id": "vfd", "bus": "lv", "rated_kw": 250, "reactor_pct": 3}
WITH_A_DRIVE = {**MESHED, "elements": [*MESHED["elements"], VFD]}


@pytest.mark.parametrize("true_plant", [MESHED, WITH_A_DRIVE], ids=["meshed", "drive"])
@pytest.mark.parametrize(("name", "position", "key"), [("Ia", 3, "spectrum"), ("Va", 0, "background")])
def test_a_meshed_plant_with_load_flow_gives_the_unknown_back(true_plant, name, position, key):
    text, _ = waveform_of(true_plant, "current")
    guess = json.loads(json.dumps(true_plant))
    # The verdict's margin for unknown angles is no part of what the meter saw.
    guess["elements"][0]["background_angles"] = "worst"
    guess["elements"][position][key] = {"unit": "%", "harmonics": [[5, 9, 0], [11, 1, 0]]}
    proposal = apply_measurement(
        guess, text.encode(), bus="lv", channel=name, element="drives", with_plant=True, switched_on=["bank"]
    )
    found, true = (
        {h: phasor(size, degrees) for h, size, degrees in study["elements"][position][key]["harmonics"]}
        for study in (proposal["study"], true_plant)
    )
    assert found == pytest.approx({h: true.get(h, 0) for h in found}, abs=0.01 * abs(true[5]))
    assert {5, 7} <= found.keys()


@pytest.mark.parametrize("summation", ["phasor", "iec61000-3-6"])
@pytest.mark.parametrize("table_text", ["h,I (A)\n5,900\n7,900\n", "h,U (%)\n5,9\n7,16\n"])
def test_magnitudes_alone_are_given_back_beside_a_drive(summation, table_text):
    study = {**WITH_A_DRIVE, "summation": summation}
    use = {"bus": "lv", "element": "drives", "with_plant": True, "switched_on": ["bank"]}
    [compared] = compare_measurements(apply_measurement(study, table_text.encode(), **use)["study"])
    for row in compared["orders"]:
        assert row["calculated"] == pytest.approx(row["measured"], rel=2e-3)


@pytest.mark.parametrize("element", ["drives", "vfd"])
def test_under_load_flow_a_feeders_amperes_are_those_measured(element):
    data = b"h,I (A)\n1,400\n5,120\n7,40\n"
    study = apply_measurement(WITH_A_DRIVE, data, bus="lv", element=element)["study"]
    assert quietbus.solve(study)[f"elements.{element}.current_a"][:3] == pytest.approx(
        [400, 120, 40], rel=1e-3
    )


def test_a_replaced_drive_keeps_its_power():
    study = apply_measurement(WITH_A_DRIVE, b"h,%\n5,30\n", bus="lv", quantity="current", element="vfd")[
        "study"
    ]
    assert study["elements"][-1]["kw"] == pytest.approx(250, rel=0.02)
    assert [load["id"] for load in meters.targets(WITH_A_DRIVE)["loads"]] == ["drives", "vfd"]
    with pytest.raises(InputError, match="not a drive or a harmonic source"):
        apply_measurement(WITH_A_DRIVE, b"h,I (%)\n5,30\n", bus="lv", element="bank")


def test_the_voltage_beside_a_current_is_kept_and_checks_the_study(tmp_path):
    (tmp_path / "site.csv").write_text(waveform_of(TRUE_PLANT, "current")[0])
    use = {"bus": "lv", "element": "drives", "with_plant": True, "switched_on": ["bank"]}

    def compared(study):
        changed = apply_measurement(study, tmp_path / "site.csv", **use)["study"]
        assert apply_measurement(changed, tmp_path / "site.csv", **use)["study"] == changed
        return compare_measurements(quietbus.link(changed))

    current, voltage = compared(TRUE_PLANT)
    assert (current["applied"], voltage["applied"], voltage["file"]) == (True, False, "site.csv")
    assert voltage["calculated_thd_pct"] == pytest.approx(voltage["measured_thd_pct"], rel=1e-3)
    _, voltage = compared(quietbus.edit(TRUE_PLANT, {"elements.t.z_pct": 4}))
    assert voltage["calculated_thd_pct"] < 0.9 * voltage["measured_thd_pct"]


def test_a_measurement_of_a_load_that_has_gone_says_so():
    study = apply_measurement(plant(SUPPLY, DRIVES), b"h,I (A)\n1,90\n5,20\n", bus="lv")["study"]
    [compared] = compare_measurements({**study, "elements": study["elements"][:-1]})
    assert (compared["orders"][0]["calculated"], "no live load" in compared["problem"]) == (None, True)
