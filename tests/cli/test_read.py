"""`quietbus read`."""

import json

import pytest

from quietbus._cli import main
from tests.meter_files import stamps, table

LOG = table([("Time", "U1 H5 (%)", "U2 H5 (%)"), *([stamp, 3, 7] for stamp in stamps(6))])


@pytest.fixture
def read(tmp_path, capsys):
    def run(text, *flags):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        status = main(["read", str(tmp_path / "a.csv"), *flags])
        return status, *capsys.readouterr()

    return run


def test_json_has_the_fixed_names(read):
    status, out, _ = read("Order,I (A)\n1,5\n5,1.5\n", "--json", "--current-ratio", "400/5")
    [channel] = json.loads(out)["channels"]
    fixed = {"name": "I (A)", "unit": "A", "orders": [1, 5], "magnitudes": [400, 120], "thd_pct": 30}
    assert (status, {key: channel[key] for key in fixed}) == (0, fixed)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Order,Current\n5,30\n", "--unit %"),
        ("h\tI (A)\n1\t1,234\n5\t247\n", "--decimal comma"),
        ("f (Hz),%\n300,4\n600,3\n", "--frequency-hz 60"),
        ("x,y\n1,9\n2,1\n", "--column 1=order --column 2=current"),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_reads_it(read, text, flags):
    status, out, err = read(text, "--json")
    assert (status, out) == (2, "")
    assert flags in err
    assert read(text, *flags.split())[0] == 0


def test_assumptions_go_to_standard_error_with_their_flag(read):
    status, out, err = read("1,100\n5,30\n")
    assert (status, "THD 30.00 %" in out) == (0, True)
    assert "taken as %" in err
    assert "--unit A" in err


def test_judging(read):
    assert json.loads(read(LOG, "--json", "--judge", "en50160")[1])["judgement"]["passes"] is False
    assert "meets EN 50160" in read(LOG, "--judge", "en50160", "--channel", "u1")[1]
    assert "--kv" in read(LOG, "--judge", "ieee519-2022")[2]


def test_a_missing_file_is_bad_input(tmp_path, capsys):
    assert main(["read", str(tmp_path / "none.csv")]) == 2
    assert "cannot be opened" in capsys.readouterr().err
