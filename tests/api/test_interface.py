"""The Python interface and the commands that solve and share."""

import io
import json

import pytest

import quietbus
from quietbus._cli import main

EXAMPLE = "example:resonant-bank"


def run(capsys, *arguments):
    status = main(arguments)
    return status, *capsys.readouterr()


def test_every_public_name_is_there():
    assert all(callable(getattr(quietbus, name)) for name in quietbus.__all__)
    assert not hasattr(quietbus, "checked")


def test_a_failing_plant_still_exits_0_with_one_json_value(capsys):
    status, out, err = run(capsys, "solve", EXAMPLE, "--json")
    assert (status, err) == (0, "")
    assert json.loads(out) == dict(quietbus.solve(EXAMPLE))
    assert json.loads(out)["assessment"]["passes"] is False


def test_the_tables_lead_with_the_verdict(capsys):
    _, out, _ = run(capsys, "solve", EXAMPLE)
    assert out.splitlines()[2].startswith("Fails IEEE 519-2022")
    assert any(
        line.startswith("7th harmonic current") and line.endswith("FAILS") for line in out.splitlines()
    )


def test_a_file_a_link_and_standard_input_are_the_same_study(capsys, tmp_path, monkeypatch):
    path = tmp_path / "plant.json"
    quietbus.save(EXAMPLE, path)
    link = run(capsys, "link", str(path), "--site", "https://example.org/")[1].strip()
    assert link == "https://example.org/" + quietbus.link(EXAMPLE)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    assert len({run(capsys, "solve", source, "--json")[1] for source in (str(path), link, "-", EXAMPLE)}) == 1


@pytest.mark.parametrize(
    ("source", "words"),
    [("absent.json", "cannot be read"), ("example:resonant", "Did you mean"), ("#q1.abc", "cut short")],
)
def test_bad_input_exits_2_with_a_message(capsys, source, words):
    status, out, err = run(capsys, "solve", source, "--json")
    assert (status, out) == (2, "")
    assert words in err


def test_a_title_cannot_command_the_terminal(capsys, tmp_path):
    quietbus.save({**quietbus.load(EXAMPLE), "title": "\x1b[2Jplant"}, tmp_path / "s.json")
    assert run(capsys, "solve", str(tmp_path / "s.json"))[1].startswith(" [2Jplant")


def test_python_and_the_command_export_the_same_script(capsys):
    assert run(capsys, "export", EXAMPLE)[1].strip() == quietbus.to_opendss(EXAMPLE).strip()


def test_an_example_prints_as_a_study(capsys):
    assert "resonant-bank" in run(capsys, "examples")[1]
    assert json.loads(run(capsys, "examples", "resonant-bank")[1]) == quietbus.load(EXAMPLE)


def test_results_are_read_by_index_and_a_wrong_one_suggests_the_near_one():
    results = quietbus.solve(EXAMPLE)
    assert results["buses.plant.ihd_v_pct.7"] == results["buses"]["plant"]["ihd_v_pct"]["7"]
    with pytest.raises(KeyError, match='Did you mean "thd_v_pct"'):
        results["buses.plant.thdv_pct"]


def test_edit_leaves_the_original_and_lets_another_way_displace_the_old():
    study = quietbus.load(EXAMPLE)
    edited = quietbus.edit(study, {"elements.utility.short_circuit_ka": 5})
    assert study == quietbus.load(EXAMPLE)
    assert "short_circuit_mva" not in edited["elements"][0]
    # By hand: Isc is 5 kA, so Isc/IL × IL is too.
    found = quietbus.solve(edited)["assessment"]
    assert found["short_circuit_ratio"] * found["demand_current_a"] == pytest.approx(5000)
