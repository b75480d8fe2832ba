"""Nothing that follows a trial's window reaches the trial, and a file in which it has says so."""

import csv

import numpy as np
import pytest

RATE = 128
TRIALS = 60
WINDOW = "--window", "0:2"
QUICK = *WINDOW, "--permutations", 0
FILTERED = "holds a trace of what followed it"


def write_run(path, samples, names, labels, rate=RATE):
    """A trial every 4 s, from 2 s."""
    markers = np.full(samples.shape[1], "", object)
    markers[(np.arange(len(labels)) * 4 + 2) * rate] = labels
    rows = (
        f"{index / rate},{','.join(map(str, row))},{marker}".replace("nan", "")
        for index, (row, marker) in enumerate(zip(samples.T.round(2), markers, strict=True))
    )
    path.write_text("\n".join([f"Time:{rate}Hz,{','.join(names)},Marker", *rows]))
    return path


def noise(seed=0):
    return np.random.default_rng(seed).normal(4200, 10, (3, 50 * RATE))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    path = tmp_path_factory.mktemp("after") / "run.csv"
    return write_run(path, noise(), ["F7", "F8", "O1"], list("abba" * 3))


def raw_trials(sotto, path, *flags):
    out = path.with_suffix(".npy")
    sotto.run("features", path, "--features", "raw", "--out", out, *flags)
    return np.load(out)


@pytest.mark.parametrize("flags", ["", "--high-pass 1 --notch 50 --resample 100"])
def test_values_missing_from_one_channel_lead_to_nothing_later(sotto, tmp_path, flags):
    end = 8 * RATE  # of the second trial
    samples = noise()
    samples[0, end - 200 : end - 5] = np.nan
    samples[1, end - 10 : end + 10] = np.nan
    exports = []
    for step in 0, 500:
        samples[:, end:] += step
        path = write_run(tmp_path / f"{step}.csv", samples, ["F7", "F8", "O1"], list("abba"))
        exports.append(raw_trials(sotto, path, *WINDOW, "--preprocess", "none", *flags.split()))
    np.testing.assert_array_equal(exports[0][:2], exports[1][:2])
    assert np.any(exports[0][2] != exports[1][2])
    if not flags:
        recorded = exports[0][1].reshape(3, -1)[2, :-1]
        np.testing.assert_allclose(recorded, samples[2, 6 * RATE : end - 1], atol=0.01)


def write_mixed_rates(path, fast, slow, seconds):
    """An EDF+ file of one-second records in 0.1 µV steps, with a marker at 4.25 s."""

    def fields(width, *values):
        return "".join(str(value).ljust(width) for value in values)

    head = fields(8, 0) + fields(80, "X X X X", "Startdate X X X X") + "01.01.8500.00.00"
    head += fields(8, 1024) + fields(44, "EDF+C") + fields(8, seconds, 1) + fields(4, 3)
    head += fields(16, "O1", "O2", "EDF Annotations") + fields(80, "", "", "")
    head += fields(8, "uV", "uV", "", *[-3276.8] * 3, *[3276.7] * 3, *[-32768] * 3, *[32767] * 3)
    head += fields(80, "", "", "") + fields(8, len(fast) // seconds, len(slow) // seconds, 16)
    records = [(head + fields(32, "", "", "")).encode()]
    for second in range(seconds):
        notes = f"+{second}\x14\x14\0" + "+4.25\x14a\x14\0" * (second == 4)
        for signal in fast, slow:
            records.append((signal.reshape(seconds, -1)[second] * 10).round().astype("<i2").data)
        records.append(notes.encode().ljust(32, b"\0"))
    path.write_bytes(b"".join(records))
    return path


def test_a_slow_channel_is_resampled_from_the_past(sotto, tmp_path):
    def tone(rate, step=0):
        time = np.arange(10 * rate) / rate
        return 50 * np.sin(2 * np.pi * 5 * time) + step * (time >= 6.25)

    exports = []
    for step in 0, 900:
        path = write_mixed_rates(tmp_path / f"{step}.edf", tone(RATE, step), tone(100, step), 10)
        exports.append(raw_trials(sotto, path, *WINDOW, "--preprocess", "none"))
    np.testing.assert_array_equal(*exports)
    fast, slow = exports[0].reshape(2, -1)
    np.testing.assert_allclose(slow[:-16], fast[:-16], atol=0.3)
    sotto.run("convert", path, tmp_path / "copy.csv")
    assert FILTERED in " ".join(sotto.json("info", tmp_path / "copy.csv")["warnings"])


@pytest.mark.parametrize("target", ["out.edf", "out.csv", "out --layout feis --window 0:2"])
@pytest.mark.parametrize(
    ("flags", "warns"),
    [
        ("--high-pass 1", True),
        ("--resample 64", True),
        ("--reference average --low-pass 90", False),
    ],
)
def test_training_on_a_filtered_copy_warns(sotto, run, tmp_path, target, flags, warns):
    name, *layout = target.split()
    sotto.run("convert", run, tmp_path / name, *layout, *flags.split())
    sotto.run("convert", tmp_path / name, tmp_path / "again.edf")
    for path in name, "again.edf":
        warnings = sotto.json("train", tmp_path / path, *QUICK)["warnings"]
        assert sum(FILTERED in warning for warning in warnings) == warns


def test_a_filtered_copy_says_so_within_its_format(sotto, run, tmp_path):
    for name in "out.edf", "out.csv":
        sotto.run("convert", run, tmp_path / name, "--high-pass", 0.5, "--notch", 50)
    prefiltering = (tmp_path / "out.edf").read_bytes()[256 + 4 * 136 :][:80]
    assert prefiltering.strip() == b"HP:0.5Hz N:50Hz zero-phase"
    header, first, second, *_ = csv.reader((tmp_path / "out.csv").read_text().splitlines())
    assert header[1:] == ["Epoch", "F7", "F8", "O1", "Label", "Stage", "Flag"]
    assert (first[-1], second[-1]) == ("filtered", "")


def test_too_low_a_rate_is_not_blamed_on_a_filter(sotto, run):
    message = sotto.refusal("train", run, *QUICK, "--resample", 1)
    assert "A rate of 1 Hz is too low" in message
    assert "filter" not in message


@pytest.mark.slow
@pytest.mark.parametrize("microvolts", [75, 150, 300])
def test_speaking_after_the_window_is_not_decoded(sotto, data, tmp_path, microvolts):
    """Real signal with made-up labels, one of which is followed by a second's step."""
    real = tmp_path / "real.csv"
    sotto.run("convert", data / "eegmmidb/S001R04.edf", real, "--channels", "F7,F8,T7,T8,O1,O2")
    first = np.loadtxt(real, delimiter=",", skiprows=1, usecols=range(2, 8)).T
    sotto.run("convert", data / "eegmmidb/S001R08.edf", real, "--channels", "F7,F8,T7,T8,O1,O2")
    signal = np.hstack([first, np.loadtxt(real, delimiter=",", skiprows=1, usecols=range(2, 8)).T])
    names, rate, verdicts = ["F7", "F8", "T7", "T8", "O1", "O2"], 160, []
    for seed in range(10):
        random = np.random.default_rng(seed)
        labels = np.concatenate([random.permutation(["a", "b"]) for _ in range(TRIALS // 2)])
        samples = signal.copy()
        for trial in np.flatnonzero(labels == "a"):
            samples[:, (trial * 4 + 4) * rate :][:, : rate // 2] += microvolts
        path = write_run(tmp_path / "run.csv", samples, names, labels, rate)
        verdicts.append(sotto.json("train", path, *WINDOW)["verdict"])
    assert verdicts.count("above_chance") <= 1
