"""What a model and its readout promise, against what then happens on new trials."""

import numpy as np
import pytest
import trainer_bridge as ours
from scipy import stats


def split_session(folder, rounds, later_rounds, effect, seed):
    """One made-up participant's first rounds, and those that follow."""
    trials, labels = ours.session(2, rounds + later_rounds, 1, 128, effect, seed=seed, channels=6)
    parts = {"first.csv": slice(2 * rounds), "later.csv": slice(2 * rounds, None)}
    return [ours.save(folder / name, trials[at], labels[at], 128) for name, at in parts.items()]


@pytest.fixture(scope="module")
def sessions(tmp_path_factory):
    """Five with no effect, five with a weak one and five with a strong one."""
    designs = [(effect, seed) for effect in (0, 2, 4) for seed in range(5)]
    return [split_session(tmp_path_factory.mktemp("s"), 30, 40, *design) for design in designs]


@pytest.mark.parametrize("words", [(), ("--classifier=nb",), ("--classifier=svm-rbf,knn,forest",)])
def test_accuracy_and_confidence_hold_on_new_trials(sotto, sessions, tmp_path, words):
    model, outcomes = tmp_path / "m", []
    for first, later in sessions:
        readout = sotto.json("train", first, "--model", model, "--permutations", 0, *words)
        result = sotto.json("predict", model, later)
        assert result["trained_trials"] == 0
        claimed = np.mean([prediction["confidence"] for prediction in result["predictions"]])
        outcomes.append((readout["balanced_accuracy"], claimed, result["accuracy"]))
    promised, claimed, found = np.mean(outcomes, 0)
    # Three standard errors of the difference between such means.
    assert promised == pytest.approx(found, abs=0.07)
    assert claimed == pytest.approx(found, abs=0.07)
    assert np.mean(outcomes[:5], 0)[1] < 0.6


def test_the_advised_trials_give_the_stated_power(sotto, tmp_path):
    """By SciPy's binomial test, on trials discounted as cross-validated ones are."""
    advised = 0
    for seed in range(20):
        session, _ = split_session(tmp_path, 15, 1, 2, seed)
        result = sotto.json("train", session, "--classifier", "lda")
        unclear = result["verdict"] == "chance" and result["p_value"] < 0.25
        assert (result["more_trials"] is not None) == unclear
        if unclear:
            advised += 1
            assert f"about {result['more_trials']} more trials" in result["explanation"]
            trials = round((result["trials"] + result["more_trials"]) / 1.8)
            needed = stats.binom.isf(0.05, trials, 0.5)
            assert 0.7 < stats.binom.sf(needed, trials, result["balanced_accuracy"]) < 0.9
    assert advised >= 3


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([f"eegmmidb/S001R{run}.edf" for run in ("06", "10", "14")], ("0.5:4", "--labels=T1,T2")),
        ([f"eegmmidb/S001R{run}.edf" for run in ("04", "08", "12")], ("0.5:4", "--labels=T1,T2")),
        (["muse/ssvep"], ("0:3",)),
        (["muse/p300"], ("0:0.8",)),
    ],
)
def test_the_controls_score_the_same_with_a_model(sotto, data, tmp_path, files, words):
    command = "train", *(data / name for name in files), "--permutations", 0, "--window", *words
    plain, saved = sotto.json(*command), sotto.json(*command, "--model", tmp_path / "m")
    assert saved["verdict"] == "above_chance"
    assert saved["confusion"] == plain["confusion"]
