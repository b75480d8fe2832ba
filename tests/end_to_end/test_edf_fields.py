"""The fields that EDF+ and BIDS ask for, as EDFlib, MNE and the bytes themselves show them."""

import json
import subprocess

import mne
import numpy as np
import pytest
from recorded import record_words, simulate


def fields(path, offset, width):
    """One field of each signal. `offset` is the width of the fields before it."""
    header = path.read_bytes()
    count = int(header[252:256])
    starts = 256 + count * offset + width * np.arange(count)
    return [header[at : at + width].decode().strip() for at in starts]


def write_table(path, rate, channels, start=0):
    samples = np.random.default_rng(0).normal(size=(round(2.3 * rate), channels)).cumsum(axis=0)
    times = start + np.arange(len(samples)) / rate
    header = ",".join([f"Time:{rate}Hz", *(f"E{number}" for number in range(1, channels + 1))])
    np.savetxt(path, np.c_[times, samples], "%.6f", ",", header=header, comments="")
    return samples.T


@pytest.mark.parametrize(("rate", "channels"), [(2048, 64), (1000, 40), (256, 120)])
def test_no_record_is_larger_than_edf_allows(sotto, tmp_path, rate, channels):
    samples = write_table(tmp_path / "wide.csv", rate, channels)
    edf = tmp_path / "out.edf"
    sotto.run("convert", tmp_path / "wide.csv", edf)
    assert 2 * sum(map(int, fields(edf, 216, 8))) <= 61440
    raw = mne.io.read_raw_edf(edf, verbose="error")
    assert raw.info["sfreq"] == rate
    np.testing.assert_allclose(raw.get_data(units="uV")[:, : samples.shape[1]], samples, atol=0.01)
    dump = subprocess.check_output([sotto.build / "tests/end_to_end/edflib_dump", edf], text=True)
    assert int(dump.split()[0]) == channels
    info = sotto.json("info", edf)
    assert (info["rate"], info["samples"]) == (rate, samples.shape[1])


def test_the_start_is_local_time_and_a_conversion_keeps_it(sotto, tmp_path):
    write_table(tmp_path / "a.csv", 128, 2, start=1720000000)  # 3 July 2024, 09:46:40 UTC
    zone = {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"}
    sotto.run("convert", tmp_path / "a.csv", tmp_path / "b.edf", env=zone)
    sotto.run("convert", tmp_path / "b.edf", tmp_path / "c.edf", env=zone)
    for name in "b.edf", "c.edf":
        assert (tmp_path / name).read_bytes()[168:184] == b"03.07.2411.46.40"


def mains_in(folder):
    paths = sorted(folder.rglob("*_eeg.json"))
    return [json.loads(path.read_text())["PowerLineFrequency"] for path in paths]


def test_the_mains_frequency_is_the_users_and_is_never_guessed(sotto, tmp_path, quick):
    simulate(sotto, tmp_path / "a", "--paradigm", quick)
    assert mains_in(tmp_path / "a") == ["n/a", "n/a"]
    assert "50" in sotto.run(*record_words(tmp_path, "--mains", 55), status=2).stderr
    words = "--source", "sim:outage_at=6,outage=1000", "--speed", 1e5, "--mains", 50, "--json"
    sotto.refusal(*record_words(tmp_path / "b", *words, "--prompts", "p,f", "--repetitions", 1))
    simulate(sotto, tmp_path / "b", "--resume")
    assert mains_in(tmp_path / "b") == [50, 50]


def test_the_window_remembers_the_mains_frequency(sotto, desktop):
    window = desktop.launch(sotto)
    for label in "New session", "Simulator", "Details", "60 Hz":
        window.click(label)
    window.screenshot("setup-details")
    window.quit()
    window = desktop.launch(sotto)
    window.click("New session")
    window.type("07")
    for label in "Continue", "Start run 1 of 3", "Begin":
        window.click(label)
    window.quit()
    assert mains_in(desktop.folder) == [60]


def test_the_filter_field_has_the_headsets_filters_and_a_conversion_keeps_it(sotto, data, tmp_path):
    firmware = "HP:0.2Hz LP:45Hz N:50Hz N:60Hz"
    sotto.run("convert", data / "captures/epocplus-1.txt", tmp_path / "a.edf")
    assert fields(tmp_path / "a.edf", 136, 80) == 14 * [firmware] + [""]
    sotto.run("convert", tmp_path / "a.edf", tmp_path / "b.edf")
    info = mne.io.read_raw_edf(tmp_path / "b.edf", verbose="error").info
    assert (info["highpass"], info["lowpass"]) == (0.2, 45)
