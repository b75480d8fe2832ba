"""At their defaults the networks learn real effects, and only those.

SOTTO_SLOW=1 adds several minutes: training in PyTorch, and four FEIS participants rather than one.
"""

import os

import network_peers as peers
import numpy as np
import pandas as pd
import pytest
import torch
import trainer_bridge as ours
from scipy import signal
from sklearn.metrics import balanced_accuracy_score
from test_honesty import FEIS, mean

SLOW = bool(os.environ.get("SOTTO_SLOW"))
torch.set_num_threads(1)
pytestmark = pytest.mark.filterwarnings("ignore:Using padding")


def train_on_ssvep(sotto, data, name):
    result = sotto.json("train", data / "muse" / "ssvep", "--window", "0:3", "--classifier", name)
    assert (result["split"], len(result["folds"])) == ("files", 6)
    print(name, round(result["balanced_accuracy"], 3))
    return result["balanced_accuracy"]


def read_ssvep(path):
    """The trials at 1 to 45 Hz and 128 Hz, as [trial][1][channel][step], and their labels."""
    table = pd.read_csv(path).to_numpy()
    band = signal.butter(4, [1, 45], "bandpass", fs=256, output="sos")
    samples, markers = signal.sosfiltfilt(band, table[:, 1:-1].T), table[:, -1]
    starts = np.flatnonzero(markers[:-767])
    trials = np.stack([samples[None, :, start : start + 768 : 2] for start in starts])
    return torch.from_numpy(trials).float(), torch.from_numpy(markers[starts] - 1).long()


def predict_in_pytorch(runs, held_out):
    """As in Sotto, the last training file is the validation part. This is `rhythms=0` alone."""
    known = [run for run in runs if run is not held_out]
    spread, centre = torch.std_mean(torch.cat([x for x, _ in known]), (0, 3), keepdim=True)
    *training, validation, test = [
        (((x - centre) / spread).clamp(-10, 10), y) for x, y in [*known, held_out]
    ]
    model = peers.EEGNet(channels=5, length=384, classes=2, kernel=64, dropout=0.25)
    training = tuple(map(torch.cat, zip(*training, strict=True)))
    peers.fit(model, training, validation, passes=100, patience=25, batch=16, rate=0.003)
    with torch.no_grad():
        return model(test[0]).argmax(1)


@pytest.mark.skipif(not SLOW, reason="PyTorch takes minutes; set SOTTO_SLOW=1")
def test_eegnet_decodes_ssvep_as_well_as_pytorch(sotto, data):
    score = train_on_ssvep(sotto, data, "eegnet")
    torch.manual_seed(0)
    runs = [read_ssvep(path) for path in sorted((data / "muse" / "ssvep").glob("*.csv"))]
    predicted = torch.cat([predict_in_pytorch(runs, run) for run in runs])
    theirs = balanced_accuracy_score(torch.cat([labels for _, labels in runs]), predicted)
    print("PyTorch", round(theirs, 3))
    assert abs(score - theirs) <= 0.05


@pytest.mark.parametrize("name", ["eegnet", "deep4net"])
def test_ssvep_is_decoded(sotto, data, name):
    assert train_on_ssvep(sotto, data, name) >= 0.85


def test_eegnet_decodes_imagined_movement(sotto, data):
    """A rhythm with no fixed phase, from 15 trials a file. `auto` scores 0.955."""
    paths = [data / "eegmmidb" / f"S001R{run:02}.edf" for run in (6, 10, 14)]
    flags = "--labels", "T1,T2", "--window", "0.5:4", "--classifier", "eegnet"
    score = sotto.json("train", *paths, *flags)["balanced_accuracy"]
    print(round(score, 3))
    assert score >= 0.8


def test_the_video_cnn_finds_where_on_the_scalp_a_rhythm_lies(sotto, tmp_path):
    path = ours.save(tmp_path / "session.csv", *ours.session(3, 15, 1, 128, effect=15), 128)
    result = sotto.json("train", path, "--classifier", "video-cnn")
    print(round(result["balanced_accuracy"], 3))
    assert result["verdict"] == "above_chance"
    assert result["balanced_accuracy"] >= 0.8


@pytest.mark.parametrize("name", ["eegnet", "deep4net", "video-cnn"])
def test_feis_is_chance(sotto, data, name):
    participants = FEIS if SLOW else FEIS[-1:]
    paths = [data / "feis" / participant / "articulators.zip" for participant in participants]
    results = [sotto.json("train", path, "--classifier", name) for path in paths]
    chance, trials = results[0]["chance"], sum(result["trials"] for result in results)
    print(name, f"{mean(results):.3f}", [round(r["balanced_accuracy"], 3) for r in results])
    assert all(result["verdict"] == "chance" for result in results)
    assert abs(mean(results) - chance) < 3 * np.sqrt(chance * (1 - chance) / trials)
