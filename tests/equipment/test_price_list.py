"""The user's price list: reading it however it was saved, and what it does to the bill and to rounding."""

import json

import pytest

import quietbus
from quietbus._cli import main
from quietbus._equipment.bill import bill
from quietbus._equipment.price_list import price_list_csv, with_price_list
from tests.equipment.banks import bank, designed, named, stiff

LIST = """item,part_number,price,kv,kvar,current_a,l_mh,currency
capacitor,007,1250.5,0.48,33.3,,,EUR
capacitor,C-525,300,0.525,40,,,EUR
reactor,R-25,410,,,45,1.54,EUR
contactor,K-small,60,,,50,,EUR
contactor,K-large,95,,,80,,EUR
fuse,F-63,9,,,63,,EUR
energy_per_kwh,,0.21,,,,,EUR
"""
PLANT = designed(stiff(), bank(kvar=100, detuning_pct=7, steps=4))


def read(text, encoding="utf-8"):
    return with_price_list(PLANT, "ours.csv", text.encode(encoding))


def test_rounding_takes_the_users_sizes_and_the_bill_their_parts():
    rounded = quietbus.round_to_catalogue(read(LIST)[0])["study"]
    assert (named(rounded)["capacitor_kvar"], named(rounded)["rated_kv"]) == (4 * 33.3, 0.48)
    found = bill(rounded)
    listed = {
        x["part_number"]: (x["quantity"], x["price"]) for x in found["lines"] if not x["placeholder_price"]
    }
    # 1.43 × 40.05 A is 57.3 A, which the smaller contactor cannot switch.
    assert listed == {"007": (4, 1250.5), "R-25": (4, 410), "K-large": (4, 95), "F-63": (12, 9), "": (4, 0)}
    assert (found["currency"], found["placeholder_prices"]) == ("EUR", True)
    assert found["yearly_loss_cost"] == pytest.approx(0.21 * 6000 * found["loss_kw"])
    assert any("not converted to EUR" in text for text in found["basis"])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (LIST.replace(",", ";").replace(".", ",").replace("1250,5", "1.250,50 €"), "cp1252"),
        ("Prices for 2026\r\n\r\n" + LIST.replace(",", "\t").replace("\n", "\r\n\r\n"), "utf-16"),
        (LIST.replace("1250.5", '"1,250.50"').replace("007", '="007"').replace("0.48", "480 V"), "utf-8-sig"),
        (LIST.replace(",kv,", ",Rated voltage (V),").replace("0.48", "480").replace("0.525", "525"), "utf-8"),
        (
            LIST.replace("l_mh", "Inductance [µH]")
            .replace("1.54", "1540")
            .replace("fuse", "Fuses")
            .replace("410", "\uff14\uff11\uff10"),
            "utf-8",
        ),
    ],
)
def test_the_same_list_as_spreadsheets_save_it(text, encoding):
    assert read(text, encoding) == read(LIST)


def test_the_exported_list_reads_back_the_same():
    study = read(LIST.replace("R-25", "=R+25"))[0]
    assert read(price_list_csv(study))[0] == study


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('item,price,current_a\nfuse,"1,250",63', "line 2, price.*thousands or decimals"),
        ("item;price;current_a\nfuse;1.250;63", "thousands or decimals"),
        (LIST.replace("410", "-410"), "line 4, price.*at least 0"),
        (LIST.replace("0.48,33.3", ",33.3"), "line 2, kv.*missing"),
        (LIST.replace(",45,", ",45 kW,"), "line 4, current_a.*not a current"),
        (LIST.replace("63,,EUR", "63,,GBP"), "both EUR and GBP"),
        (LIST.replace("1250.5", "1250,5"), "Line 2 has more cells"),
        (LIST.replace("currency", "cost"), "give the same thing"),
        ("kvar,kv\n50,0.48", "headings"),
        ("item,price\nwidget,5", "no priced part.*not an item"),
        ("PK\x03\x04", "Save it as CSV"),
    ],
)
def test_a_bad_list_is_refused_with_its_line(text, words):
    with pytest.raises(quietbus.InputError, match=words):
        read(text)


def test_the_command_says_what_it_left_out(tmp_path, capsys):
    given, ours, priced = (tmp_path / name for name in ("given.json", "ours.csv", "priced.json"))
    quietbus.save(PLANT, given)
    ours.write_text(LIST + "capacitr,,5,0.48,10,,,\nfuse,F-80,POA,,,80,,\n", encoding="utf-8")
    assert main(["prices", str(given), str(ours), "-o", str(priced), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == quietbus.apply_price_list(given, ours)
    assert printed["study"] == quietbus.load(priced) == read(LIST)[0]
    assert printed["notes"] == [
        "Took 6 parts and 1 rate, in EUR.",
        'Left out line 9: "capacitr" is not an item. Did you mean "capacitor"?',
        "Left out line 10, with no price.",
    ]
