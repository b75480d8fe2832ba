"""`sotto features`, from a file to the matrix that NumPy and a spreadsheet read."""

import csv

import numpy as np
import pytest
from scipy import signal

LABELS = ["=1+1", "ʃ, long"]
SETS = "raw linear nonlinear mfcc dwt duration clayton spectrum bandpower waveform covariance csp"


@pytest.fixture(scope="module")
def samples():
    """Six trials of 2 s at 128 Hz. The last of three channels is flat."""
    noise = np.random.default_rng(0).normal(4200, 10, (6, 256, 3)).round(2)
    noise[..., 2] = 4200
    return noise


@pytest.fixture(scope="module")
def recording(samples, tmp_path_factory):
    path = tmp_path_factory.mktemp("features") / "thinking.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["Time:128Hz", "Epoch", "O1", "O2", "F3", "Label", "Stage", "Flag"])
        for i, row in enumerate(samples.reshape(-1, 3)):
            table.writerow([i / 128, i // 256, *row, LABELS[i // 256 % 2], "thinking", ""])
    return path


@pytest.mark.parametrize("name", SETS.split())
def test_csv_and_npy_hold_the_same_finite_matrix(sotto, recording, tmp_path, name):
    request = "features", recording, "--features", name, "--out"
    sotto.run(*request, tmp_path / "out.csv", "--threads", 1)
    report = sotto.json(*request, tmp_path / "out.npy", "--threads", 3)
    matrix = np.load(tmp_path / "out.npy")
    header, *rows = csv.reader((tmp_path / "out.csv").read_text("utf-8").splitlines())
    assert header == ["file", "trial", "round", "label", *report["columns"]]
    assert len(set(header)) == len(header)
    assert report["labels"] == LABELS * 3
    assert [row[3] for row in rows] == ["'=1+1", "ʃ, long"] * 3
    assert matrix.shape == (report["trials"], report["features"])
    assert np.isfinite(matrix).all()
    assert np.array_equal(np.array([row[4:] for row in rows], np.float32), matrix)
    assert any("inflated" in warning for warning in report["warnings"]) == (name == "csp")


def test_columns_hold_what_their_names_say(sotto, recording, samples, tmp_path):
    out = tmp_path / "out.npy"
    flags = "--features", "linear,spectrum", "--preprocess", "none", "--windows", "1:0.5"
    columns = sotto.json("features", recording, *flags, "--out", out)["columns"]
    values = dict(zip(columns, np.load(out).T, strict=True))
    second = samples[:, 64:192, 1]
    assert values["linear/O2/w2/median"] == pytest.approx(np.median(second, 1))
    power = signal.welch(second, 128, nperseg=128)[1]
    assert values["spectrum/O2/w2/10Hz"] == pytest.approx(np.log(power[:, 10]), abs=1e-3)


def test_an_export_replaces_only_an_export(sotto, recording, tmp_path):
    before = recording.read_bytes()
    request = "features", recording, "--features", "dwt", "--out"
    assert "Choose another name" in sotto.refusal(*request, recording)
    assert recording.read_bytes() == before
    for _ in range(2):
        assert "6 trials by 36 features" in sotto.run(*request, tmp_path / "out.csv").stdout


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("--out out.csv", 2, "--features"),
        ("--features dwt --out out.txt", 2, ".csv or .npy"),
        ("--features wavelet --out out.csv", 2, "Choose from: raw"),
        ("--features dwt --preprocess ica --out out.csv", 2, "Choose from: none"),
        ("--features csp --windows clayton --out out.csv", 2, "whole trials"),
        ("--features clayton --window 0:0.1 --out out.csv", 1, "need 20 samples"),
        ("--features csp --labels =1+1 --out out.csv", 1, "two or more labels"),
        ("--features dwt --out missing/out.csv", 1, "missing/out.csv"),
    ],
)
def test_bad_requests_write_nothing(sotto, recording, tmp_path, flags, status, words):
    assert words in sotto.refusal(
        "features", recording, *flags.split(), status=status, cwd=tmp_path
    )
    assert not list(tmp_path.iterdir())


def test_real_recordings_with_and_without_labels(sotto, data, tmp_path):
    request = "--features", "clayton", "--out", tmp_path / "out.npy"
    report = sotto.json("features", data / "feis/01/articulators.zip", *request)
    assert (report["trials"], report["features"]) == (160, 14 * 3 * 84)
    assert set(sotto.json("features", data / "feis/chinese-1", *request)["labels"]) == {""}
