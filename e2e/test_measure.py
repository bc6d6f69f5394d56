"""From a meter's file to an optimised filter. Expected values are those the files were made from."""

import math
import re

import pytest
from playwright.sync_api import expect

from e2e.driver import axe_violations, indices, open_study, settle, wait_ready
from tests import pqdif_files
from tests.meter_files import DRIVE, DRIVE_THD_PCT, comtrade, stamps, table, workbook
from tests.meters.test_pqdif import RECORDS, waveform

STUDY = {
    "format": "quietbus-study",
    "version": 1,
    "frequency_hz": 50,
    "buses": [{"id": "lv", "kv": 0.4}],
    "elements": [{"type": "source", "id": "grid", "bus": "lv", "r_ohm": 0.004, "x_ohm": 0.03}],
    "design": {
        "branches": [
            {
                "id": "trap",
                "bus": "lv",
                "topology": "single_tuned",
                "kvar": [20, 80],
                "order": [4.2, 4.9],
                "quality": 40,
            }
        ],
        "minimise": "buses.lv.thd_v_pct",
        "limits": [],
        "method": "grid",
    },
}
#: Each harmonic's current through the supply, over the voltage that the fundamental's current leaves.
LOAD_OHM = 400 / math.sqrt(3) / 200 * complex(math.cos(math.radians(20)), math.sin(math.radians(20)))
BARE_THD_V_PCT = (
    100
    * math.hypot(*(rms * abs(0.004 + 0.03j * h) for h, (rms, _) in DRIVE.items() if h > 1))
    / abs(400 / math.sqrt(3) * LOAD_OHM / (LOAD_OHM + 0.004 + 0.03j))
)
RECORD = dict(zip(("a.cfg", "a.dat"), comtrade("BINARY"), strict=True))
BOOK = {
    "a.xlsx": workbook({"Drive": [("Ordem", "Corrente [A]"), *((h, rms) for h, (rms, _) in DRIVE.items())]})
}
LOG = table([("Time", "U1 H1 (V)", "U1 H5 (%)"), *([t, 230, i / 10] for i, t in enumerate(stamps(101)))])


def drop(page, files):
    page.evaluate(
        """(files) => {
            const dataTransfer = new DataTransfer();
            for (const [name, bytes] of files) {
                dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
            }
            const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
            document.body.dispatchEvent(event);
        }""",
        [[name, list(data)] for name, data in files.items()],
    )


def expect_thd(page, thd_pct):
    expect(page.locator('[data-measured="thd_pct"]')).to_have_text(re.compile(rf"^{thd_pct:.2f}\s%"))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def from_file_to_filter(page, files, dpf=None):
    open_study(page, STUDY)
    drop(page, files)
    expect(page.get_by_role("heading", name=next(iter(files)))).to_be_visible()
    expect_thd(page, DRIVE_THD_PCT)
    if dpf:
        page.get_by_label("Its displacement factor").fill(dpf)
        expect(page.get_by_text("factor of 0.94,")).to_be_visible()
    press(page, "Apply as load")
    expect(page.get_by_text("The study has this load")).to_be_visible()
    settle(page)
    assert indices(page)["buses.lv.thd_v_pct"] == pytest.approx(BARE_THD_V_PCT, rel=1e-3)
    shown = page.locator('[data-index="buses.lv.thd_v_pct"]').first
    bare = shown.get_attribute("data-value")
    press(page, "Optimise")
    expect(shown).to_have_attribute("data-value", re.compile(rf"^(?!{re.escape(bare)}$)\d"))
    settle(page)
    assert indices(page)["buses.lv.thd_v_pct"] < 0.6 * BARE_THD_V_PCT


def test_from_comtrade_to_a_filter(shared_app):
    from_file_to_filter(shared_app, RECORD)


def test_from_a_workbook_to_a_filter(shared_app):
    from_file_to_filter(shared_app, BOOK, dpf="0,9397")


def test_the_same_in_the_saved_copy(shared_app, new_profile, tmp_path):
    with shared_app.expect_download() as saving:
        press(shared_app, "Save offline copy")
    saving.value.save_as(tmp_path / "copy.html")
    page = new_profile(offline=True).new_page()
    page.goto((tmp_path / "copy.html").as_uri())
    wait_ready(page)
    from_file_to_filter(page, RECORD)
    from_file_to_filter(page, BOOK, dpf="0,9397")


def test_a_pasted_table_asks_for_its_unit(shared_app):
    page = shared_app
    drop(page, {"old.xls": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"})
    expect(page.get_by_role("alert").filter(has_text="save it as .xlsx")).to_be_visible()
    press(page, "Close")
    page.get_by_label("Table", exact=True).fill("Order\tCurrent\n5\t30\n7\t40")
    press(page, "Read the table")
    press(page, "% of the fundamental")
    expect_thd(page, 50)
    press(page, "Amperes")
    expect(page.get_by_text("Without a fundamental there is no THD")).to_be_visible()


def test_the_column_picker(shared_app):
    page = shared_app
    drop(page, {"a.txt": "値\t次数\n250.5\t1\n50.1\t5\n".encode()})
    page.get_by_label("Column 1 holds").select_option(label="Current")
    page.get_by_label("Column 2 holds").select_option(label="Harmonic order")
    assert axe_violations(page) == []
    press(page, "Read with these columns")
    expect_thd(page, 20)


def test_the_halves_of_a_record_may_come_one_by_one(shared_app):
    drop(shared_app, {"a.dat": RECORD["a.dat"]})
    expect(shared_app.get_by_text("Give the .cfg and the .dat together")).to_be_visible()
    drop(shared_app, {"a.cfg": RECORD["a.cfg"]})
    expect_thd(shared_app, DRIVE_THD_PCT)


def test_a_pqdif_file_offers_its_measurements(shared_app):
    page = shared_app
    open_study(page, STUDY)
    drop(page, {"site.pqd": pqdif_files.chain([*RECORDS, waveform(120), waveform(180)])})
    expect_thd(page, 50)
    page.get_by_label("Which of the file's measurements").select_option(
        label="Waveform of 2025-03-17 00:01:00"
    )
    expect_thd(page, DRIVE_THD_PCT)
    press(page, "Apply as load")
    page.get_by_text(re.compile("^Voltage at lv: THD 3.00")).click()
    assert axe_violations(page) == []
    press(page, "Forget this measurement")
    expect(page.get_by_text("Voltage at lv")).to_be_hidden()


def test_names_in_a_chinese_code_page(shared_app):
    drop(shared_app, {**RECORD, "a.cfg": RECORD["a.cfg"].replace(b"Feeder", "进线电流".encode("gbk"))})
    expect(shared_app.get_by_label("Channel", exact=True)).to_contain_text("进线电流")


def test_a_log_is_narrowed_judged_and_applied_as_background(shared_app):
    page = shared_app
    open_study(page, STUDY)
    drop(page, {"log.csv": LOG.encode()})
    expect_thd(page, 9.5)
    page.get_by_label("Standard", exact=True).select_option(label="EN 50160")
    expect(page.get_by_text("The log fails EN 50160")).to_be_visible()
    page.get_by_label("Statistic").select_option(label="Maximum")
    page.get_by_label("To", exact=True).fill("2025-03-17T05:00")
    expect_thd(page, 3)
    expect(page.get_by_text("The log meets EN 50160")).to_be_visible()
    page.get_by_label("How was it measured").select_option(label="Plant disconnected")
    press(page, "Apply as background")
    expect(page.get_by_text("The study has this background")).to_be_visible()
    settle(page)
    assert indices(page)["buses.lv.thd_v_pct"] == pytest.approx(3)
    assert axe_violations(page) == []
