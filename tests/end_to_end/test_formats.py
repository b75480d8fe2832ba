"""`sotto info` and `sotto convert` on real files, against their known answers and against MNE."""

import csv
import zipfile
from collections import Counter

import mne
import numpy as np
import pytest

EPOC = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
FEIS = ["F3", "FC5", "AF3", "F7", "T7", "P7", "O1", "O2", "P8", "T8", "F8", "AF4", "FC6", "F4"]
TINY = "Time:2Hz,Epoch,Cz,Label,Stage,Flag\n0,0,1,p,{0},\n9,1,2,t,{0},\n"

mne.set_log_level("ERROR")


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def converted_rows(sotto, tmp_path, path, *flags):
    sotto.run("convert", path, tmp_path / "out.csv", *flags)
    return read_rows(tmp_path / "out.csv")


def samples_of(rows):
    return np.array([row[2:-3] for row in rows[1:]], dtype=float).T


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("captures/epocplus-2.txt", dict(rate=256, samples=1376, channels=EPOC, lost_samples=0)),
        ("feis/01/articulators.zip", dict(rate=256, samples=40960, trials=160, channels=FEIS)),
        ("feis/02", dict(trials=160, phases=["prepare"], warnings=[])),
        ("feis/03", dict(trials=160, participants=["03"], warnings=[])),
        ("feis/12/articulators.zip", dict(trials=112, warnings=[])),
        ("feis/chinese-1/articulators.zip", dict(samples=160 * 512, trials=160, labels={})),
        ("muse/p300", dict(rate=256, labels={"1": 976, "2": 185}, lost_samples=0)),
        ("muse/ssvep", dict(rate=256, samples=184368, lost_samples=0)),
        ("formats/emotivpro.csv", dict(rate=128, samples=1369, channels=EPOC, trials=0)),
        ("formats/testbench.csv", dict(rate=128, samples=1574, channels=EPOC, trials=1)),
        ("formats/openvibe1-signal.csv", dict(rate=512, samples=512, trials=10)),
        ("formats/openvibe2-signal.csv", dict(rate=512, samples=512, trials=0)),
        ("formats/openvibe2-events.csv", dict(rate=8, labels={"32000": 1, "32010": 1, "35000": 1})),
    ],
)
def test_info_gives_the_known_answer(sotto, data, name, expected):
    info = sotto.json("info", data / name)
    assert {key: info[key] for key in expected} == expected


def test_emotiv_exports_keep_their_values_and_markers(sotto, data, tmp_path):
    rows = converted_rows(sotto, tmp_path, data / "formats/emotivpro.csv")
    assert float(rows[1][2]) == pytest.approx(4187.820, abs=1e-3)
    rows = converted_rows(sotto, tmp_path, data / "formats/testbench.csv")
    assert float(rows[1][2]) == 4200
    assert [sample for sample, row in enumerate(rows[1:]) if row[-3]] == [1469]
    assert "54 markers" in sotto.refusal("info", data / "formats/emotivpro_intervalMarker.csv")


def test_headerless_columns_ask_for_a_rate(sotto, data, tmp_path):
    path = data / "formats/headerless-14.csv"
    assert "--rate" in sotto.refusal("info", path)
    samples = samples_of(converted_rows(sotto, tmp_path, path, "--rate", 128))
    np.testing.assert_allclose(samples, np.loadtxt(path, delimiter=",").T, rtol=2e-7)


def test_the_wrong_key_is_named_by_every_command(sotto, data, tmp_path):
    words = data / "bath/articulators.csv", "--sequence", data / "bath/sequence_imagined_0.txt"
    for command in (["info"], ["convert"]):
        output = [tmp_path / "out.csv"] if command == ["convert"] else []
        warning = sotto.json(*command, *words, *output)["warnings"][0]
        assert "not EEG" in warning and "wrong decryption key" in warning
    assert read_rows(tmp_path / "out.csv")[1][-3:] == ["v", "prepare", ""]
    assert "wrong decryption key" in sotto.refusal("train", words[0])


def events_of(raw):
    notes = raw.annotations
    found = zip(notes.onset, notes.duration, notes.description, strict=True)
    return [(round(onset, 6), round(length, 6), text) for onset, length, text in found]


def expected_events(raw):
    """Its annotations, and each step of its first trigger channel that leaves the resting code."""
    events = events_of(raw)
    if "stim" in raw:
        codes = raw.get_data("stim")[0]
        codes = np.rint(codes * (1e6 if codes.max() < 1 else 1)).astype(int)  # MNE may give volts
        steps = np.flatnonzero(np.diff(codes)) + 1
        steps = steps[codes[steps] != codes.min()]
        mask = 0xFFFF if raw.filenames[0].suffix == ".bdf" else -1
        events += [(round(at / raw.info["sfreq"], 6), 0, str(codes[at] & mask)) for at in steps]
    return sorted(events)


@pytest.mark.parametrize(
    "name",
    [
        "eegmmidb/S001R04.edf",
        "eegmmidb/S003R02.edf",
        "formats/edf/duplicate_channel_labels.edf",
        "formats/edf/test.bdf",
        "formats/edf/test.edf",
        "formats/edf/test_bdf_stim_channel.bdf",
        "formats/edf/test_edf_stim_channel.edf",
        "formats/edf/test_stim_channel.edf",
        "formats/edf/test_uneven_samp.edf",
    ],
)
def test_edf_and_bdf_equal_mne(sotto, data, tmp_path, name):
    raw = mne.io.read_raw(data / name, infer_types=True, preload=True)
    raw.set_channel_types({channel: "stim" for channel in raw.ch_names if "DTRIG" in channel})
    expected = raw.get_data("eeg", units="uV")
    samples = samples_of(converted_rows(sotto, tmp_path, data / name))
    np.testing.assert_allclose(samples, expected, rtol=2e-7, atol=1e-6)

    result = sotto.json("convert", data / name, tmp_path / "out.edf")
    again = mne.io.read_raw_edf(tmp_path / "out.edf")
    assert again.info["sfreq"] == raw.info["sfreq"]
    written = sorted(event for event in events_of(again) if event[2] != "BAD_ACQ_SKIP")
    assert written == expected_events(raw)
    rounded = any("rounded" in warning for warning in result["warnings"])
    allowed = 1e-6 + rounded * (np.ptp(expected, axis=1, keepdims=True) + 2) / 65535
    error = np.abs(again.get_data(units="uV")[:, : raw.n_times] - expected)
    assert (error <= allowed + 1e-7 * np.abs(expected)).all()


def test_line_ending_damage_to_a_real_file_is_named(sotto, data, tmp_path):
    original = (data / "eegmmidb/S001R04.edf").read_bytes()
    (tmp_path / "x.edf").write_bytes(original.replace(b"\n", b"\r\n"))
    assert "line-ending conversion" in sotto.refusal("info", tmp_path / "x.edf")
    (tmp_path / "x.edf").write_bytes(original[:-101])
    assert sotto.json("info", tmp_path / "x.edf")["samples"] == 124 * 160


def test_feis_comes_back_through_edf_in_its_own_layout(sotto, data, tmp_path):
    source = data / "feis/12/articulators.zip"
    assert sotto.json("convert", source, tmp_path / "x.edf")["warnings"] == []
    sotto.run("convert", tmp_path / "x.edf", tmp_path / "out", "--layout", "feis")
    written = read_rows(tmp_path / "out/articulators.csv")
    published = read_rows(zipfile.ZipFile(source).extract("articulators.csv", tmp_path))
    assert written[0] == published[0]
    assert [row[1:2] + row[-3:] for row in written] == [row[1:2] + row[-3:] for row in published]
    np.testing.assert_allclose(samples_of(written), samples_of(published), atol=1e-3)


def write_session(path):
    """Three trials whose phases stray by a sample or two; the file ends inside the last."""
    rows = [["Time:100Hz", "Epoch", *EPOC, "Label", "Stage", "Flag"]]
    phases = [(0, "p", 49, 101), (1, "t", 51, 99), (2, "p", 50, 98)]
    for epoch, label, prompt, imagine in phases:
        for stage in ["prompt"] * prompt + ["imagine"] * imagine:
            values = [len(rows) % 7 + channel for channel in range(14)]
            rows.append([(len(rows) - 1) / 100, epoch, *values, label, stage, ""])
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def test_the_feis_layout_has_equal_epochs_in_the_published_order(sotto, tmp_path):
    session = write_session(tmp_path / "session.csv")
    result = sotto.json("convert", session, tmp_path / "out", "--layout", "feis")
    assert "Left out 1 trial" in result["warnings"][0]
    for stage, length in (("stimuli", 50), ("thinking", 100)):
        header, *rows = read_rows(tmp_path / "out" / f"{stage}.csv")
        assert header == ["Time:100Hz", "Epoch", *FEIS, "Label", "Stage", "Flag"]
        expected = {("0", "p", stage): length, ("1", "t", stage): length}
        assert Counter((row[1], row[-3], row[-2]) for row in rows) == expected
        assert float(rows[0][2]) - float(rows[0][4]) == EPOC.index("F3")
    info = sotto.json("info", tmp_path / "out")
    assert (info["trials"], info["phases"]) == (2, ["prompt", "imagine"])


def test_flags_choose_trials_and_channels(sotto, tmp_path):
    session = write_session(tmp_path / "session.csv")
    flags = "--labels", "p", "--channels", "o2,AF3", "--phase", "stimuli", "--window", "0.1:0.3"
    info = sotto.json("info", session, *flags)
    assert (info["labels"], info["channels"]) == ({"p": 2}, ["O2", "AF3"])
    sotto.run("convert", session, tmp_path / "x.edf", *flags)
    events = events_of(mne.io.read_raw_edf(tmp_path / "x.edf"))
    assert events[:2] == [(0.1, 0.2, "prompt/p"), (3.1, 0.2, "prompt/p")]
    assert "p (2), t (1)" in sotto.run("info", session).stdout


def test_bad_requests_get_one_message_and_change_nothing(sotto, tmp_path):
    session = write_session(tmp_path / "session.csv")
    before = session.read_bytes()
    assert "replace the original" in sotto.refusal("convert", session, session)
    assert ".edf or .csv" in sotto.refusal("convert", session, tmp_path / "x.mat", status=2)
    assert "feis" in sotto.refusal("convert", session, tmp_path, "--layout", "x", status=2)
    assert "0.5:3" in sotto.refusal("info", session, "--window", "3:1", status=2)
    assert "imagine" in sotto.refusal("info", session, "--phase", "dream", status=2)
    assert "Cannot write" in sotto.refusal("convert", session, tmp_path / "absent/x.edf")
    assert "Cannot open" in sotto.refusal("info", tmp_path / "absent.edf")
    assert session.read_bytes() == before and list(tmp_path.iterdir()) == [session]


def test_a_folder_of_one_trial_files_converts_to_one_edf(sotto, tmp_path):
    for name in ("=up/1.csv", "=up/2.csv", "down/1.csv"):
        path = tmp_path / "words" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("time,Cz\n0,1\n0.1,2\n0.2,3\n", encoding="utf-16")
    sotto.run("convert", tmp_path / "words", tmp_path / "x.edf")
    assert sotto.json("info", tmp_path / "x.edf")["labels"] == {"=up": 2, "down": 1}
    rows = converted_rows(sotto, tmp_path, tmp_path / "x.edf")
    assert [row[-3:] for row in rows[1::3]] == [
        ["'=up", "", ""],
        ["'=up", "", "join"],
        ["down", "", "join"],
    ]


def write_zip(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_zips_hold_a_recording_or_its_phases(sotto, tmp_path):
    members = {f"01/{stage}.csv": TINY.format(stage) for stage in ("thinking", "resting")}
    members |= {"__MACOSX/._thinking.csv": b"\0\5", "README.txt": "Read me."}
    info = sotto.json("info", write_zip(tmp_path / "x.zip", members))
    assert (info["trials"], info["phases"]) == (2, ["imagine", "rest"])
    sotto.run("convert", tmp_path / "x.zip", tmp_path / "x.edf")
    zipped = write_zip(tmp_path / "y.zip", {"x.edf": (tmp_path / "x.edf").read_bytes()})
    assert sotto.json("info", zipped)["labels"] == {"p": 1, "t": 1}


def test_bad_zips_are_refused(sotto, tmp_path):
    def refusal(members):
        return sotto.refusal("info", write_zip(tmp_path / "x.zip", members))

    assert "200 times its size" in refusal({"x.csv": b"0" * 20_000_000})
    assert "several recordings" in refusal(dict.fromkeys(("a.csv", "b.csv"), TINY.format("rest")))
    assert "Save its sheet as CSV" in refusal({"xl/workbook.xml": ""})
    path = write_zip(tmp_path / "x.zip", {"x.csv": TINY.format("rest")}, zipfile.ZIP_STORED)
    whole = path.read_bytes()
    for damaged in (whole.replace(b"9,1,2", b"9,1,3"), whole[:-30]):
        path.write_bytes(damaged)
        assert "Cannot unzip" in sotto.refusal("info", path)


def test_a_large_table_reads_the_same_in_parts_as_in_one_piece(sotto, tmp_path):
    """Files over 4 MB are shared among threads, but a zipped one never is."""
    noise = np.random.default_rng(1).normal(0, 30, (1000, 14))
    values = [",".join(f"{value:.5f}" for value in row) for row in noise]
    lines = [
        f"{i / 250},{i // 700},{values[i % 997]},{'ab'[i // 700 % 2]},rest," for i in range(36000)
    ]
    lines[30000] = lines[30000].replace("rest", "dream")
    text = "\r\n".join(["A title", f"time,Epoch,{','.join(EPOC)},Label,Stage,Flag", *lines])
    path = tmp_path / "large.csv"
    path.write_text(text)
    zipped = write_zip(tmp_path / "large.zip", {"x.csv": text}, zipfile.ZIP_STORED)
    for source in (path, zipped):
        assert "Line 30003" in sotto.json("convert", source, f"{source}.edf")["warnings"][0]
    assert (tmp_path / "large.csv.edf").read_bytes() == (tmp_path / "large.zip.edf").read_bytes()
    path.write_text(text.replace(lines[33000], "oops" + lines[33000]))
    assert "Line 33003" in sotto.refusal("info", path)
